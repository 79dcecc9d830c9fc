# sly's metaclasses supply `_`.
# ruff: noqa: F821, RUF012
import io

from sly import Lexer, Parser
from sly.yacc import SlyLogger

from bench.places.rules import LITERALS, RULES
from bench.quads.helpers import begin, emit

# In lower case, since sly's class bodies read an upper-case name as that of a token.
characters = set(LITERALS)
silent_rules = [f"{left} : {right}" for left, rights in RULES.items() for right in rights]


class CMinusLexer(Lexer):
    tokens = {"NUM", "ID", "RELATION", "ELSE", "IF", "INT", "RETURN", "VOID", "WHILE"}
    literals = characters
    ignore = " \t"
    NUM = r"[0-9]+"
    RELATION = r"[<>]=?|[=!]="
    ID = r"[A-Za-z]\w*"
    ID["else"], ID["if"], ID["int"] = "ELSE", "IF", "INT"
    ID["return"], ID["void"], ID["while"] = "RETURN", "VOID", "WHILE"

    @_(r"\n+|/\*[\s\S]*?\*/")
    def ignore_skipped(self, t):
        self.lineno += t.value.count("\n")


class CMinusParser(Parser):
    tokens = CMinusLexer.tokens
    start = "program"
    track_positions = False
    log = SlyLogger(io.StringIO())

    @_(*silent_rules)
    def silent(self, p):
        pass

    @_("ID")
    def name(self, p):
        return p[0], p.lineno, p.index - self.text.rfind("\n", 0, p.index)

    @_("INT name", "VOID name")
    def declared(self, p):
        emit("declare", *p[1])

    @_("ID")
    def used(self, p):
        at = p.index
        emit("use", p[0], p.lineno, at - self.text.rfind("\n", 0, at))


def translate(text: str) -> object:
    code, parser = begin(), CMinusParser()
    parser.text = text
    parser.parse(CMinusLexer().tokenize(text))
    return code
