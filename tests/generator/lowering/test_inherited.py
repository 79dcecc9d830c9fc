"""Inherited attributes."""

import pytest

from support import analysis, emitted, failure, with_words

SHOW = "x : ID { emit($1, $depth) } ;"


def inheriting(rules):
    return with_words(rules + SHOW, "%inherit depth = 0\n%inherit break = 'none'")


@pytest.mark.parametrize(
    ("rules", "text", "lines"),
    [
        ("s : t* ; t : x | '(' s(depth = $depth + 1) ')' ;", "a (b (c) d) e", "a0 b1 c2 d1 e0"),
        ("s : x(depth = 1) x x(depth = $depth + 5) x ;", "a b c d", "a1 b0 c5 d0"),
        ("s : x(depth = 1) { emit('m', $depth) } x { emit('z', $depth) } ;", "a b", "a1 m0 b0 z0"),
        ("s : NUM x+(depth = $1) ';' (x) ;", "7 a b ; c", "a7 b7 c0"),
        ("s : NUM x(depth = $1 + newtemp())+ ;", "7 a b", "a7t1 b7t2"),
        ("s : y(break = 'L', depth = max(1, 2)) ; y : x { emit($break) } ;", "a", "a2 L"),
        ("s : NUM y(depth = 1) ; y : ID { emit($0, $depth) } ;", "9 a", "91"),
        ("s : x(depth = (lambda: 3)()) { emit($$) } ;", "a", "a3 a"),
        ("s : y x ; y : x(depth = 4) ;", "a b", "a4 b0"),
    ],
)
def test_flow(rules, text, lines):
    assert [line.replace(" ", "") for line in emitted(inheriting(rules), text)] == lines.split()


def test_restored_after_recovery():
    module = inheriting(
        """
        s : t* { warning(str(seen)) } ;
        t : ID ';' { seen.append($depth) } | '(' u(depth = $depth + 1) ')'
          | error ';' { yyerrok() } ;
        u : ID | '[' t* ']' ;
        %init { seen = [] }
        """
    )
    assert failure(module, "(1 ; a; ([ (2 ; b; ]) c;").warnings[-1].message == "[0, 1, 0]"


def test_alternatives_that_begin_alike_share_a_marker():
    automaton = analysis(
        """
        %inherit v = 0
        %%
        s : 'w'[a] t(v = $a) 'x' | 'w' t(v=$1) 'y' t ;
        t : 't' ;
        """
    ).automaton
    assert len(automaton.grammar.rules) - 1 == 4
    assert automaton.reduce_reduce_count == automaton.shift_reduce_count == 0
