"""A cure must leave the emitted code as it was meant."""

import pytest

from support import WORDS, said_of

GRAMMAR = f"""{WORDS}%%
s : "if" FIRST b "end" | "if" SECOND b "else" b "end" ;
b : ID NUM {{ BODY }} ;
M : %empty {{ $$ = nextquad() }} ;
%%
def put(x): emit(x)
"""


def cure(first, second, body="emit($1)"):
    text = GRAMMAR.replace("FIRST", first).replace("SECOND", second).replace("BODY", body)
    return " ".join(said_of(text).split())


@pytest.mark.parametrize("second", ["{ $$ = nextquad() }", "{ start = nextquad() }", ""])
def test_alternatives_share_the_marker_that_has_a_name(second):
    assert 's : "if" M b "else" b "end"' in cure("M", second)


@pytest.mark.parametrize("body", ["emit($1)", "put($1)", "$$ = nextquad()"])
def test_an_action_that_emits_is_not_moved_past_code(body):
    said = cure("{ emit(1) }", "{ put(2) }", body)
    assert "Move" not in said
    assert "Write one empty rule" in said


def test_it_is_moved_past_symbols_that_emit_nothing():
    assert "Cure: Move" in cure("{ emit(1) }", "{ emit(2) }", "$$ = $2")
