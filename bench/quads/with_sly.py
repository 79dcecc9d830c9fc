# sly's metaclasses supply `_` and take a repeated method name as another alternative.
# ruff: noqa: F811, F821, RUF012
from sly import Lexer, Parser

from bench.quads.helpers import Quad, begin, emit, genLabel, newtemp


class TinyLexer(Lexer):
    tokens = {
        "NUM",
        "ID",
        "ASSIGN",
        "IF",
        "THEN",
        "ELSE",
        "END",
        "REPEAT",
        "UNTIL",
        "READ",
        "WRITE",
    }
    literals = set("<=+-*/();")
    ignore = " \t\n"
    ignore_comment = r"\{[^}]*\}"
    ID = r"[A-Za-z]+"
    ID["if"] = "IF"
    ID["then"] = "THEN"
    ID["else"] = "ELSE"
    ID["end"] = "END"
    ID["repeat"] = "REPEAT"
    ID["until"] = "UNTIL"
    ID["read"] = "READ"
    ID["write"] = "WRITE"
    NUM = r"[0-9]+"
    ASSIGN = r":="


class TinyParser(Parser):
    tokens = TinyLexer.tokens
    track_positions = False

    @_("sequence")
    def program(self, p):
        emit("halt", "_", "_", "_")

    @_("sequence ';' stmt", "stmt")
    def sequence(self, p):
        pass

    @_("test THEN sequence END", "otherwise sequence END")
    def stmt(self, p):
        emit("lab", p[0], "_", "_")

    @_("top sequence UNTIL exp")
    def stmt(self, p):
        emit("if_f", p[3], p[0], "_")

    @_("ID ASSIGN exp")
    def stmt(self, p):
        emit("asn", p[2], p[0], "_")

    @_("READ ID")
    def stmt(self, p):
        emit("rd", p[1], "_", "_")

    @_("WRITE exp")
    def stmt(self, p):
        emit("wri", p[1], "_", "_")

    @_("IF exp")
    def test(self, p):
        label = genLabel()
        emit("if_f", p[1], label, "_")
        return label

    @_("test THEN sequence ELSE")
    def otherwise(self, p):
        label = genLabel()
        emit("goto", label, "_", "_")
        emit("lab", p[0], "_", "_")
        return label

    @_("REPEAT")
    def top(self, p):
        label = genLabel()
        emit("lab", label, "_", "_")
        return label

    @_("sum '<' sum")
    def exp(self, p):
        result = newtemp()
        emit("lt", p[0], p[2], result)
        return result

    @_("sum '=' sum")
    def exp(self, p):
        result = newtemp()
        emit("eq", p[0], p[2], result)
        return result

    @_("sum")
    def exp(self, p):
        return p[0]

    @_("sum '+' term")
    def sum(self, p):
        result = newtemp()
        emit("add", p[0], p[2], result)
        return result

    @_("sum '-' term")
    def sum(self, p):
        result = newtemp()
        emit("sub", p[0], p[2], result)
        return result

    @_("term")
    def sum(self, p):
        return p[0]

    @_("term '*' factor")
    def term(self, p):
        result = newtemp()
        emit("mul", p[0], p[2], result)
        return result

    @_("term '/' factor")
    def term(self, p):
        result = newtemp()
        emit("div", p[0], p[2], result)
        return result

    @_("factor")
    def term(self, p):
        return p[0]

    @_("'(' exp ')'")
    def factor(self, p):
        return p[1]

    @_("NUM", "ID")
    def factor(self, p):
        return p[0]


LEXER, PARSER = TinyLexer(), TinyParser()


def translate(text: str) -> list[Quad]:
    code = begin()
    PARSER.parse(LEXER.tokenize(text))
    return code
