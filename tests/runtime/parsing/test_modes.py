"""Scanner modes, and token actions that change a token's kind."""

import sys
from types import SimpleNamespace

import pytest

from sdt_runtime import pop_mode, push_mode, set_token
from sdt_runtime.translating.translator import translator_of
from support import build, emitted, errors, failure, said_of, with_words

COMMENTS = """
    %mode comment
    %ignore <*> "(*" { push_mode("comment") }
    %ignore <comment> "*)" { pop_mode() }
    %ignore <comment> /./s
"""


def test_nested_comments():
    module = with_words("s : (ID { emit($1, @1.line, @1.column) })* ;", COMMENTS)
    assert emitted(module, "a (* 1 (* \n *) ? *) b") == ["a 1 1", "b 2 10"]


@pytest.mark.parametrize("rules", ["s : ID* ;", "s : ID ID ;", "s : ID ID | error ID ;"])
def test_input_that_ends_inside_a_mode_is_one_error(rules):
    module = with_words(rules, COMMENTS)
    wanted = [(1, 3, "the input ends inside the comment that begins here")]
    assert errors(module, "a (* (* *) b") == wanted
    assert module.translate("a b").warnings == []


def test_later_errors_are_found_through_modes():
    module = with_words("s : (ID '=' NUM ';')* ;", COMMENTS)
    assert [line for line, _, _ in errors(module, "a 1;\nb = (* ? *) 2;\nc = 3; d = ;")] == [1, 3]


def test_a_rule_action_switches_before_the_next_token_is_read():
    module = with_words(
        """s : ( ID | '<' { push_mode("raw") } TEXT? { pop_mode() } '>' { $$ = $3 }
                    | '#' { set_mode("line") } REST { set_mode("INITIAL") } { $$ = $3 } )* ;""",
        "%mode raw\n%open-mode line\n%token <raw> TEXT /[^>]+/\n%token <*> '>'\n"
        "%token <line> REST /.+/",
    )
    assert module.translate("a < b 1 > c <> # d e\nf").value == [
        "a",
        " b 1 ",
        "c",
        None,
        " d e",
        "f",
    ]
    assert len(errors(module, "1 <?> 2")) == 1


@pytest.mark.parametrize(
    "declaration",
    [
        "%{ def enter(name): push_mode(name) %}",
        "%{ from sdt_runtime import push_mode as enter %}",
        "%{ from steering import enter %}",
        "%param enter = __import__('steering').enter",
        "%init { enter = None }\n%ignore '!' { enter = push_mode }",
    ],
)
def test_so_does_one_that_switches_through_a_function(declaration, monkeypatch):
    monkeypatch.setitem(sys.modules, "steering", SimpleNamespace(enter=push_mode))
    module = with_words(
        "s : '<' { enter('raw') } TEXT { $$ = $3 } ;",
        f"%open-mode raw\n%token <raw> TEXT /.+/\n{declaration}",
    )
    assert module.translate("!" * ("!" in declaration) + "< b 1").value == " b 1"


def test_token_actions_in_modes_run_after_the_reductions_that_need_no_token():
    module = with_words(
        "s : (ID { emit($1, @$.column) })* ;",
        "%mode c\n%ignore '<' { push_mode('c'); emit('in') }\n%ignore <c> '>' { pop_mode() }",
    )
    assert translator_of(module).lexicon.feedback == "only tokens"
    assert emitted(module, "a b <> c<>") == ["a 1", "b 3", "in", "c 8", "in"]


def test_a_token_action_changes_the_kind():
    module = with_words(
        "s : (KEY { emit('key') } | WORD { emit($1) } | LINE { emit('line') })* ;",
        """
        %token KEY LINE
        %token WORD /[A-Z]+/ { if $$ == "IF": set_token("KEY") }
        %ignore /;+/ { if len($$) > 1: set_token("LINE") }
        """,
    )
    assert emitted(module, "A; IF;; B") == ["A", "key", "line", "B"]


def test_a_token_action_reports_at_its_token():
    module = with_words("s : ID* ;", "%ignore /./ { error(f'stray {$$}') }")
    assert [each.excerpt.before for each in failure(module, "a ? b !").diagnostics] == [
        "a ",
        "a ? b ",
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("push_mode('coment')", "did you mean comment"),
        ("pop_mode()", "no mode to go back to"),
        ("set_token('NUMM')", "did you mean NUM"),
    ],
)
def test_misuse(call, message):
    with pytest.raises((ValueError, RuntimeError), match=message):
        with_words("s : ;", f"{COMMENTS}\n    %ignore '!' {{ {call} }}").translate("!")


@pytest.mark.parametrize("helper", ["set_token", "push_mode", "set_mode"])
@pytest.mark.parametrize(("given", "shown"), [("None", "None"), ("3", "3"), ("[]", "a value of")])
@pytest.mark.parametrize("modes", ["", "%mode other"])
def test_what_is_not_a_name_is_refused_with_an_example(helper, given, shown, modes):
    module = with_words("s : ;", f"{modes}\n%ignore '!' {{ {helper}({given}) }}")
    with pytest.raises(ValueError, match=rf'in quotes, as in {helper}\("\w+"\), not {shown}'):
        module.translate("!")


@pytest.mark.parametrize("other", ["%mode m", "%mode m\n%param p = 0", "%ignore /^#/"])
def test_stop_iteration_is_told_at_the_action_that_raised_it(other):
    module = with_words("s : ID* ;", f"%ignore '!' {{ next(iter('')) }}\n{other}")
    with pytest.raises(RuntimeError, match="StopIteration") as caught:
        module.translate("a !")
    assert caught.value.__notes__ == ["in the grammar at g.sdt:4, while translating <input>:1:3"]


def name_types(word):
    if word.istitle():
        set_token("TYPE")


@pytest.mark.parametrize("anchor", ["", r"\b"])
@pytest.mark.parametrize(
    ("declaration", "call"),
    [
        ("%{ from steering import name_types %}", "name_types($$)"),
        ("%{ from steering import * %}", "name_types($$)"),
        ("%{ import steering as s %}\n%init { f = s.name_types }", "f($$)"),
        ("%{ import steering\ndef f(x): steering.name_types(x) %}", "f($$)"),
        ("%param f = __import__('steering').name_types", "f($$)"),
        ("%{ from sdt_runtime import set_token as be %}", "$$.istitle() and be('TYPE')"),
    ],
)
def test_a_kind_set_elsewhere_holds_after_an_error(declaration, call, anchor, monkeypatch):
    monkeypatch.setitem(sys.modules, "steering", SimpleNamespace(name_types=name_types))
    grammar = f"{declaration}\n%token TYPE\n%token W /{anchor}\\w+/ {{ {call} }}\n%ignore /\\s/\n"
    grammar += "%%\ns : (TYPE W ';')* ;"
    assert "no pattern" not in said_of(grammar)
    module = build(grammar)
    assert [line for line, _, _ in errors(module, "Real x\nReal y;\nReal z;\nReal ;")] == [2, 4]
    assert [line for line, _, _ in errors(module, ";\nReal y;\nReal z;")] == [1]


@pytest.mark.parametrize(
    "declaration",
    [
        "%{ def enter(name): push_mode(name)\ndef leave(): pop_mode() %}",
        "%{ from sdt_runtime import push_mode as enter, pop_mode as leave %}",
        "%{ from steering import enter, leave %}",
        '%include "switches.py"',
    ],
)
@pytest.mark.parametrize("text", ["1 <?> a <?!> b", "<?> 1 <?> a <?!>"])
def test_text_that_rules_would_steer_through_is_not_blamed(declaration, text, monkeypatch, folder):
    monkeypatch.setitem(sys.modules, "steering", SimpleNamespace(enter=push_mode, leave=pop_mode))
    (folder / "switches.py").write_text("def enter(m): push_mode(m)\ndef leave(): pop_mode()\n")
    module = with_words(
        "s : (ID | '<' { enter('raw') } TEXT { leave() } '>')* ;",
        f"%mode raw\n%token <raw> TEXT /[^>]+/\n{declaration}",
    )
    assert [column for _, column, _ in errors(module, text)] == [text.index("1") + 1]


def test_an_import_that_steers_nothing_costs_no_later_errors(monkeypatch):
    monkeypatch.setitem(sys.modules, "tools", SimpleNamespace(keep=str))
    declarations = f"{COMMENTS}\n    %{{ from tools import keep %}}"
    module = with_words("s : (ID '=' NUM ';' { keep($1) })* ;", declarations)
    assert [line for line, _, _ in errors(module, "a 1;\n(* ? *)\nd = ;")] == [1, 3]


@pytest.mark.parametrize("anchor", ["", r"\b"])
def test_a_token_action_that_fails_further_on_hides_no_syntax_error(anchor):
    module = with_words("s : ID* ;", f"%ignore /{anchor}X/ {{ set_token('NOTHING') }}")
    first, second = errors(module, "a 1 b X c")
    assert (first[1], second[1]) == (3, 7)
    assert second[2].startswith("this token's action failed with ValueError: there is no token")


def test_a_literal_that_another_mode_ignores_is_still_a_token():
    module = build(
        "%mode note\n%ignore '#' { push_mode('note') }\n%ignore <note> '(' { pop_mode() }\n"
        "%%\ns : '('+ ;"
    )
    assert module.translate("(#((").value == ["(", "("]


def test_a_token_that_is_pieced_together_in_a_mode_is_asked_for_by_its_name():
    module = build(
        """%mode text
        %ignore '"' { push_mode("text") }
        %ignore <text> /[^"]+/
        %token <text> STRING '"' { pop_mode() }
        %%
        s : 'a' STRING 'b' 'c' ;"""
    )
    assert "STRING" in errors(module, "acc")[0][2]
