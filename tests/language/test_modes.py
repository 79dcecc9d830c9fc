"""Scanner modes, and token actions that change a token's kind."""

import sys
from types import SimpleNamespace

import pytest

from sdt_runtime import push_mode
from sdt_runtime.translating.translator import translator_of
from support import emitted, errors, failure, with_words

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
