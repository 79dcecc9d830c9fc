"""sly programs do the same after conversion as under sly itself."""

import textwrap

import pytest

from ply_programs import alike
from support import build

pytestmark = pytest.mark.usefixtures("folder")

WORDS = r"""
from sly import Lexer, Parser
class Words(Lexer):
    tokens = {ID, NUM, IF}
    literals = {"+", "-", ",", "(", ")"}
    ignore = " "
    ID = r"[a-z]+"
    ID["if"] = IF
    NUM = r"\d+"
    def NUM(self, t):
        t.value = int(t.value)
        return t
    @_(r"\n+")
    def ignore_newline(self, t):
        self.lineno += len(t.value)
class Rules(Parser):
    tokens = Words.tokens
"""


def with_words(rules, *texts):
    return alike(WORDS + textwrap.indent(textwrap.dedent(rules), "    "), *texts, is_clean=False)


def test_names_state_and_early_returns():
    rules = """
        def __init__(self):
            self.seen = []
        @_("e '+' t", "e '-' t", "t")
        def e(self, p):
            if not hasattr(p, "e"):
                return p.t
            self.seen.append(p[1])
            for each in self.seen:
                if each == "-":
                    return p[-3], p.lineno, p.index, p.end
            return p.e, len(self.seen), getattr(p, "u", 0)
        @_("NUM NUM")
        def t(self, p):
            return p.NUM0 * p.NUM1
        @_("ID")
        def t(self, p):
            pass
        @_("IF ID")
        def t(self, p):
            return p
    """
    grammar, outcomes = with_words(rules, "2 3 + a + a", "\nif x - 1 1", "iffy")
    assert outcomes[1] == ("", (("t", "if", "x"), 2, 1, 11))
    assert '%token IF "if"' in grammar
    parser = (module := build(grammar)).Rules()
    module.translate("a + a", parser=parser)
    assert parser.seen == ["+"]


def test_ebnf():
    rules = """
        @_("a b c")
        def s(self, p):
            return p.a, p.b, p.c
        @_("ID { ',' ID }")
        def a(self, p):
            return [p.ID0, *p.ID1]
        @_("'(' [ NUM ID ] { PLUS NUM } ')'")
        def b(self, p):
            return p.NUM0, p.ID, p[1], p[2], p.NUM1
        @_("[ IF ] { NUM|ID }")
        def c(self, p):
            return p.IF, p[1]
        @_("'+'")
        def PLUS(self, p):
            return p[0]
    """.replace("PLUS", "plus")
    grammar, outcomes = with_words(rules, "a,b,c (1 x + 2 + 3) if 1 z", "a ()")
    assert outcomes[1] == ("", (["a"], (None, None, (None, None), [], []), (None, [])))
    assert "ID ( ',' ID { $$ = $2 } )* { $$ = [$1, *$2] }" in grammar


def test_a_repeat_does_not_bring_a_conflict():
    rules = """
        @_("{ ID } '+'", "ID '-'")
        def s(self, p):
            return p[0]
    """
    grammar, outcomes = with_words(rules, "a b +", "a -", "+")
    assert outcomes == [("", [("a",), ("b",)]), ("", "a"), ("", [])]
    assert "%expect" not in grammar


def test_a_helper_takes_p_and_a_line_passes_over_an_empty_start():
    rules = """
        def show(self, p):
            return p.NUM, p[0], len(p), p.lineno
        @_("names NUM")
        def s(self, p):
            return self.show(p), p.lineno
        @_("names ID", "")
        def names(self, p):
            return len(p)
    """
    assert with_words(rules, "a\nb\n7")[1] == [("", ((7, 2, 2, 3), 3))]


def test_a_name_that_the_alternative_lacks_fails_as_before():
    rules = """
        @_("NUM NUM")
        def s(self, p):
            try:
                return p.NUM
            except AttributeError as failure:
                return str(failure)
    """
    assert with_words(rules, "1 2")[1] == [("", "No symbol NUM. Must be one of {NUM0, NUM1}.")]


def test_an_illegal_character_may_become_a_token():
    handler = "    def error(self, t):\n        self.index += 1\n        return t\n"
    rules = """
    @_("ID")
    def s(self, p):
        pass
    def error(self, t):
        raise ValueError(t.type)
    """
    program = WORDS.replace("class Rules", handler + "class Rules") + rules
    assert alike(program, "a ?", is_clean=False)[1] == [("", (ValueError, ("ERROR",)))]


def test_states_inheritance_and_remapping():
    program = r"""
        import sly
        class Plain(sly.Lexer):
            tokens = {ID, EQ, NUM, OLD}
            ignore = " "
            OLD = "o"
            ID = "[a-zA-Z]+"
            ID["eq"] = EQ
            ID["EQ"] = EQ
        class Words(Plain):
            tokens = {ID, EQ, NUM, ZED}
            ZED = before(ID, "z")
            del OLD
            @_("0x[0-9a-f]+", r"\d+")
            def NUM(self, t):
                t.value = int(t.value, 0)
                return t
            @_("<")
            def opening(self, t):
                self.push_state(Comment)
            def error(self, t):
                print(t.value[0], self.index)
                self.index += 1
        class Comment(sly.Lexer):
            tokens = {NUM}
            ignore_text = "[^>]"
            @_(">")
            def closing(self, t):
                self.pop_state()
        class Rules(sly.Parser):
            tokens = Words.tokens - {OLD}
            @_("s ID", "s EQ", "s NUM", "s ZED")
            def s(self, p):
                return [*p.s, (p._slice[1].type, p[1])]
            @_("")
            def s(self, p):
                return []
    """
    _, outcomes = alike(program, "zoo EQ <eq ?> eq ? 0x10")
    pairs = [("ZED", "z"), ("ID", "oo"), ("EQ", "EQ"), ("EQ", "eq"), ("NUM", 16)]
    assert outcomes == [("? 17\n", pairs)]
