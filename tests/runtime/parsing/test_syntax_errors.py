"""What is said of a syntax error, and how the later ones are found."""

import itertools

import pytest

from bench.errors import error_counts, spaced_pairs
from sdt_runtime import TranslationError
from sdt_runtime.parsing import trial
from sdt_translators import tiny_tm
from support import build, emitted, errors, failure, with_words

STATEMENTS = """
    prog : stmt+ ;
    stmt : ID '=' e ';' { warning("ran") } | '{' prog '}' ;
    e : e '+' t | t ;
    t : ID | NUM | '(' e ')' | ID '[' e ']' ;
"""


@pytest.fixture(scope="module")
def module():
    return with_words(STATEMENTS)


def test_expected_tokens_are_exactly_those_that_can_follow():
    module = build("%nonassoc '<'\n%%\ns : e | '(' e ')' ; e : e '<' e | t ; t : 'x' | 'x' '!' | ;")
    tokens = "()<x!"

    def error_in(text):
        try:
            module.translate(text)
        except TranslationError as wrong:
            return wrong.diagnostics[0]
        return None

    def fits(text):
        found = error_in(text)
        return found is None or found.column > len(text)

    texts = ("".join(each) for n in range(5) for each in itertools.product(tokens, repeat=n))
    for text in filter(fits, texts):
        wanted = {repr(token) for token in tokens if fits(text + token)}
        wanted |= set() if error_in(text) else {"the end of the input"}
        assert set(error_in(text + "?").expected) == wanted


@pytest.mark.parametrize(
    ("text", "column", "said"),
    [
        ("a = (b + c;", 11, "missing ')' before ';'; expected ')', '+' or '['"),
        ("a 1;", 3, "missing '=' before NUM '1'"),
        ("{ a = (1", 9, "missing ')' ';' '}' at the end of the input; expected ')' or '+'"),
        (
            "a = 1 + + 2;",
            9,
            "unexpected '+'; expected ID, NUM or '('|the input would fit without '+'",
        ),
        (
            "a = ;",
            5,
            "unexpected ';'; expected ID, NUM or '('|the input would fit with ID before ';'",
        ),
        (
            "a = (1];",
            7,
            "unexpected ']'; expected ')' or '+'|the input would fit with ')' in place of ']'",
        ),
        ("a = 1 ???????????? ;", 7, "unexpected character '?'; expected '+' or ';'"),
    ],
)
def test_wording(module, text, column, said):
    (diagnostic,) = failure(module, text).diagnostics
    assert (diagnostic.column, "|".join([diagnostic.message, *diagnostic.details])) == (
        column,
        said,
    )


def test_a_mistake_before_the_place_where_it_shows():
    (diagnostic,) = failure(tiny_tm, "read x;\nx < 1 then write x end").diagnostics
    assert (diagnostic.line, diagnostic.column) == (2, 3)
    assert diagnostic.details == (
        "the input would fit with 'if' before ID 'x', at line 2, column 1",
    )


def test_later_mistakes_are_found_with_no_more_actions(module):
    wrong = failure(module, "a = 1;\nb = ;\nc = ;\nd = 2;\ne = (3;\nf = 4;")
    assert [each.line for each in wrong.diagnostics] == [2, 3, 5]
    assert [each.line for each in wrong.warnings] == [1]


def test_a_long_list_of_tokens_is_cut_but_kept_whole():
    module = build("%%\ns : " + " | ".join(map(repr, "abcdefghijklmnop")))
    (diagnostic,) = failure(module, "?").diagnostics
    assert diagnostic.message.endswith("'g', 'h' or one of 8 more")
    assert len(diagnostic.expected) == 16


def test_input_full_of_errors_stops_at_fifty(module):
    assert len(errors(module, "a = 1 + ; b = 2 ; " * 500)) == 50
    assert 1 <= len(errors(module, ") ( = ] " * 5000)) <= 50
    assert len(errors(module, "a = " + "(" * 50_000)) == 1


@pytest.mark.parametrize("language", ["TINY", "C-Minus"])
def test_one_wrong_token_is_one_error_and_two_are_two(language):
    assert sum(count == 1 for _, count in error_counts(language, 40)) >= 38
    assert spaced_pairs(language, 20).count(2) >= 18


def test_starting_from_another_rule():
    module = with_words(STATEMENTS.replace("| t ;", "| t { emit($1) } ;"), "%start prog e")
    assert emitted(module, "a + 1", start="e") == ["a"]
    assert (module.translate("7", start="e").value, len(module.translate("a = 1;").warnings)) == (
        "7",
        1,
    )
    with pytest.raises(ValueError, match="prog or e"):
        module.translate("a", start="t")


def test_a_deep_stack_is_not_unwound_again_for_every_repair_that_is_tried(monkeypatch):
    module = with_words("s : e ';' ; e : ID '=' e | NUM | '(' e ')' ;")
    reductions, reduced = itertools.count(), trial._reduced
    monkeypatch.setattr(trial, "_reduced", lambda *step: (next(reductions), reduced(*step))[1])
    deep, shallow = (errors(module, "a = " * depth + "\n1 ) 2 2 ;") for depth in (2000, 2))
    assert deep == shallow
    assert next(reductions) < 2000 * 20
