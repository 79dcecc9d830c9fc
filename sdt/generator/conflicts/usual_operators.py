"""How operators group in most languages, by their spelling or their token's name."""

import re
from typing import NamedTuple

from sdt.generator.lowering.grammar import Symbol
from sdt.generator.reading.written import Associativity

# The loosest first.
_LEVELS: list[tuple[Associativity, str]] = [
    ("left", "; semi semicolon"),
    ("left", ", comma"),
    ("right", "= := += -= *= /= %= <- assign assignment asgn"),
    ("right", "? : question colon"),
    ("left", "|| or oror"),
    ("left", "&& and andand"),
    ("right", "not"),
    ("left", "| bitor pipe"),
    ("left", "xor"),
    ("left", "& bitand amp"),
    ("left", "== != <> eq ne neq equ equal equals eqeq notequal"),
    ("left", "< > <= >= lt gt le ge leq geq lte gte rel less greater"),
    ("left", "<< >> shl shr lshift rshift"),
    ("left", "+ - plus minus add sub subtract"),
    ("left", "* / % // times star mul mult multiply div divide slash mod modulo"),
    ("right", "! ~ ++ -- inc dec incr decr uminus neg unary"),
    ("right", "^ ** pow power"),
    ("left", ". -> ( [ dot arrow lparen lbracket lbrack"),
]
_DECORATION = re.compile(r"^(?:_|t_|tk_|tok_|token_|op_|oper_|kw_)|_?op$|_(?:t|tok|token)$")


class Usual(NamedTuple):
    rank: int
    associativity: Associativity


_BY_SPELLING = {
    spelling: Usual(rank, associativity)
    for rank, (associativity, spellings) in enumerate(_LEVELS)
    for spelling in spellings.split()
}
UNARY = _BY_SPELLING["unary"]


def usual_level(token: Symbol) -> Usual | None:
    name = _DECORATION.sub("", token.name.lower())
    return _BY_SPELLING.get((token.text or "").lower()) or _BY_SPELLING.get(name)
