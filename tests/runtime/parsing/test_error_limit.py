"""%max-errors, and what a caller can read from an error without reading its text."""

import copy
import pickle
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sdt_runtime import Diagnostic, TranslationError
from support import WORDS, build, errors, failure, said_of, with_words

RULES = """
s : item ** ',' ;
item : NUM | ID | "if" item "then" item | '(' s ')' | item '+' NUM ;
"""
SCANNERS = {
    "words": "",
    "actions": "%token HEX /#[0-9]+/ { $$ = len($$) }\n%ignore /~/ { pass }",
    "modes": '%mode note\n%ignore "{" { push_mode("note") }\n%ignore <note> "}" { pop_mode() }',
    "soft keywords": '%fallback ID "then"',
    "end pattern": "%token ID <<EOF>>",
    "layout": "%layout NEWLINE INDENT DEDENT",
}
PIECES = [*"(),+?~{} \t\n\r", "1", "11", "#1", "if", "then", "a", "é", "x" * 50]


@pytest.fixture(scope="module", params=SCANNERS)
def pair(request):
    declarations = f"%left \"then\"\n%left '+'\n{SCANNERS[request.param]}"
    return with_words(RULES, declarations), with_words(RULES, f"{declarations}\n%max-errors 1")


def facts(error):
    at = error.place
    place = str(at), at.start, at.end, at.end_column, at.text
    return error[2:6], error.expected, error.unexpected, error.kind, error.found, place


@settings(max_examples=100)
@given(st.lists(st.sampled_from(PIECES), max_size=7).map("".join))
def test_the_one_error_is_the_first_of_all(pair, text):
    repairing, stopping = pair
    try:
        value = repairing.translate(text).value
    except TranslationError as wrong:
        # The second time, the wording is known.
        [once], [again] = (failure(stopping, text).diagnostics for _ in range(2))
        assert facts(once) == facts(again) == facts(wrong.diagnostics[0])
        assert once == again and not once.details
        if wrong.diagnostics[0].message.startswith("unexpected"):
            assert once.message == wrong.diagnostics[0].message
    else:
        assert stopping.translate(text).value == value


def test_kinds_and_found_texts():
    module = with_words("s : (NUM | ID { error('no names') })+ ';' ;")
    found = [(x.kind, x.found) for x in failure(module, "1 abc ? 2 3 4 5; 3").diagnostics]
    assert found == [("action", "abc"), ("character", "?"), ("syntax", "3")]
    assert [(x.kind, x.found) for x in failure(module, "1").diagnostics] == [("syntax", "")]
    names = [failure(module, text).diagnostics[0].unexpected for text in (";", "1; 2", "1", "?")]
    assert names == ["';'", "NUM", "the end of the input", ""]
    module = with_words("s : NUM NUM { error('both') } ;")
    assert failure(module, "1\r\n2").diagnostics[0].found == "1\r\n2"


def test_supplied_tokens_stop_at_the_first():
    module = build("%max-errors 1\n%token NUM\n%%\ns : NUM ;")
    for kind in "A", "B":
        with pytest.raises(TranslationError, match=f"token of type '{kind}'"):
            module.translate_tokens([SimpleNamespace(type=kind, value=0)])


@pytest.mark.parametrize("recovery", ["", "| error ';'"])
@pytest.mark.parametrize("most", [2, 3, 60])
def test_stops_at_the_nth_syntax_error(most, recovery):
    module = with_words(f"s : (ID '=' NUM ';' {recovery})* ;", f"%max-errors {most}")
    found = failure(module, "a = 1; b = = 2;\n" * 70)
    assert [each.line for each in found.diagnostics] == [*range(1, most + 1)]
    assert found.diagnostics[-1].details[-1] == f"stopping after {most} errors"
    assert found.partial is None


def test_no_action_runs_after_the_last_error():
    rules = "s : (ID { seen.append($1); warning('hm'); error('no'); seen.append('.') })* ;"
    module, seen = with_words(rules, "%max-errors 2\n%param seen = None"), []
    with pytest.raises(TranslationError) as caught:
        module.translate("a b c", seen=seen)
    assert seen == ["a", ".", "b"]
    assert (len(caught.value.diagnostics), len(caught.value.warnings)) == (2, 2)


def test_errors_of_token_actions_further_on_hide_no_syntax_error():
    declarations = "%max-errors 2\n%mode m\n%ignore '!' { error('bang'); set_mode('INITIAL') }"
    module = with_words("s : (ID '=' NUM)* ;", declarations)
    assert [column for _, column, _ in errors(module, "a = = 1 ! ! ! b = 2")] == [5, 9]


def test_open_holes_count_too():
    module = with_words("s : ID { emit('a', ...)\n         emit('b', ...) } ;", "%max-errors 1")
    assert len(errors(module, "x")) == 1


def test_yyerror_still_reaches_error_rules():
    grammar = f"{WORDS}%max-errors 1\n%%\ns : (NUM ';' | ID {{ YYERROR }} | error ';')* ;"
    assert said_of(grammar) == ""
    assert len(build(grammar).translate("a 1; 2;").value) == 2
    assert errors(build(grammar), "1 1; 2 2;") == [(1, 3, "unexpected NUM '1'; expected ';'")]


@pytest.mark.parametrize(
    ("declarations", "said"),
    [
        ("%max-errors 0", "error: %max-errors takes 1 or more"),
        ("%max-errors", "a number, as in %max-errors 1"),
        ("%max-errors -1", "a number, as in %max-errors 1"),
        ("%max-errors 2\n%max-errors 3", "error: %max-errors is already 2, at g.sdt:1"),
        ("%max-errors 1", "warning: this stops at the first error, so the rules with `error`"),
    ],
)
def test_misuse(declarations, said):
    assert said in said_of(f"{declarations}\n%%\ns : 'a' | error ;")


@pytest.mark.parametrize("target", ["", "%target tac"])
def test_partial(target):
    rules = """
    s : (NUM ';' { emit("write", $1) } | ID ';' { emit("goto", ...) } | error ';' { $$ = "bad" })* ;
    """
    module = with_words(rules, target)
    partial = failure(module, "1; 2 3; 4;").partial
    assert partial.value == ["1", "bad", "4"]
    assert [line.strip() for line in partial.code.lines()] == ["write 1", "write 4"]
    assert str(failure(module, "a; 2 3; 4;").partial.code) == "goto ...\nwrite 4"
    assert failure(module, "1; 2 3").partial is None


@pytest.mark.parametrize("limit", ["", "%max-errors 1"])
def test_a_diagnostic_is_still_its_eight_fields(limit):
    module = with_words("s : NUM ;", limit)
    wrong = [failure(module, "1 22") for _ in range(2)][-1]
    [error] = wrong.diagnostics
    _severity, _message, _file, _line, column, _excerpt, _details, _expected = error
    made = Diagnostic(*error)
    assert made == error == tuple(error) and hash(made) == hash(error) and column == 3
    assert repr(error).startswith("Diagnostic(severity='error', ")
    [unpickled] = pickle.loads(pickle.dumps(wrong)).diagnostics
    for same in unpickled, copy.deepcopy(error), error._replace(message=error.message):
        assert (same, facts(same)) == (error, facts(error))
    assert str(made.place) == "<input>:1:3" and error._replace(line=7).place.line == 7
    assert wrong.args == (str(wrong),) == (str(error),)
    assert repr(wrong) == f"TranslationError({str(error)!r})"
