# sly's metaclasses supply `_` and take a repeated method name as another alternative.
# ruff: noqa: F811, F821, RUF012
from sly import Lexer, Parser

WORDS = {"true": True, "false": False, "null": None}


class JsonLexer(Lexer):
    tokens = {"STRING", "NUMBER", "WORD"}
    literals = set("{}[],:")
    ignore = " \t\n"
    STRING = r'"(?:[^"\\]|\\.)*"'
    NUMBER = r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
    WORD = r"true|false|null"


class JsonParser(Parser):
    tokens = JsonLexer.tokens
    track_positions = False

    @_("'{' pairs '}'", "'{' '}'")
    def value(self, p):
        return dict(p[1]) if len(p) == 3 else {}

    @_("'[' values ']'", "'[' ']'")
    def value(self, p):
        return p[1] if len(p) == 3 else []

    @_("STRING")
    def value(self, p):
        return p[0][1:-1]

    @_("NUMBER")
    def value(self, p):
        return float(p[0])

    @_("WORD")
    def value(self, p):
        return WORDS[p[0]]

    @_("STRING ':' value")
    def pair(self, p):
        return p[0][1:-1], p[2]

    @_("pair")
    def pairs(self, p):
        return [p[0]]

    @_("pairs ',' pair")
    def pairs(self, p):
        (items := p[0]).append(p[2])
        return items

    @_("value")
    def values(self, p):
        return [p[0]]

    @_("values ',' value")
    def values(self, p):
        (items := p[0]).append(p[2])
        return items


LEXER, PARSER = JsonLexer(), JsonParser()


def translate(text: str) -> object:
    return PARSER.parse(LEXER.tokenize(text))
