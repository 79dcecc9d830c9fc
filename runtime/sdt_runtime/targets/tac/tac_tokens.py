"""Cuts a line of three-address code, or the arguments of an `emit`, into tokens."""

import math
import re
from collections.abc import Iterable
from typing import Any

from sdt_runtime.machine.named.declarations import MEASURE, NAME, Measure, read_measure
from sdt_runtime.targets.tac.names import ESCAPE, KEYWORDS, Generated, escaped
from sdt_runtime.targets.tac.quad import Operand, Real, Ref
from sdt_runtime.text.diagnostics import character_name, quoted
from sdt_runtime.text.listings import BadLine
from sdt_runtime.words import parse_word, wrap

_NUMERAL = r"[0-9](?:[\w.]|(?<=[0-9][eE])[-+])*"
_TOKEN = re.compile(rf"({MEASURE}|{NAME}|{_NUMERAL}|[<>=!:]=|<>|&&|\|\||--(?=\s*[,)])|\S)")
_REAL = re.compile(r"[-+]?[0-9]++(?:\.[0-9]*+)?(?:[eE][-+]?[0-9]++)?")
_NAME = re.compile(NAME)
_IF_FALSE = re.compile(r"^(\s*)if\s+false\s+(?!goto\b|[<>=!])")
_SPELLINGS = {
    ":=": "=",
    "<>": "!=",
    "&&": "and",
    "||": "or",
    "!": "not",
    "mod": "%",
    "minus": "-",
    "ifFalse": "if_false",
    "iffalse": "if_false",
    "true": 1,
    "false": 0,
}
_PUNCTUATION = frozenset([*"=+-*/%<>[](),:&", "==", "!=", "<=", ">=", "--", "\u2013"])


def is_name(token: object) -> bool:
    return isinstance(token, str) and _NAME.fullmatch(token) is not None


def tokens_of(text: str) -> list[Any]:
    tokens: list[Any] = []
    for word, *_ in _TOKEN.findall(_IF_FALSE.sub(r"\1if_false ", text).replace("\u2212" * 2, "--")):
        token: Any = _SPELLINGS.get(word, word)
        if word[0] in "0123456789":
            if (token := parse_word(word)) is None and (token := read_real(word)) is None:
                raise BadLine(f"found {quoted(word)}; a constant is an integer or a real")
            # A minus that follows no operand is the number's sign.
            if tokens[-1:] == ["-"] and not (len(tokens) > 1 and _ends_operand(tokens[-2])):
                token = Real(-token.value) if isinstance(token, Real) else wrap(-token)
                tokens.pop()
        elif word.endswith(")") and len(word) > 1:
            token = read_measure(word)
        elif token == word and word not in _PUNCTUATION and not is_name(word):
            raise BadLine(f"found {character_name(word[0])}, which is in no instruction")
        tokens.append(token)
    return tokens


def read_real(word: str) -> Real | None:
    return Real(float(word)) if _REAL.fullmatch(word) and math.isfinite(float(word)) else None


def _ends_operand(token: object) -> bool:
    return not isinstance(token, str) or (is_name(token) and token not in KEYWORDS)


def tokens_of_parts(parts: Iterable[Any]) -> list[Any]:
    """A part that is one name is the source program's own, unless newtemp or genLabel made it."""
    tokens: list[Any] = []
    for part in parts:
        if isinstance(part, Generated):
            tokens.append(str(part))
        elif isinstance(part, int):
            tokens.append(part if type(part) is not bool and wrap(part) == part else wrap(part))
        elif is_name(text := str(part)):
            tokens.append(text if text in KEYWORDS else escaped(text))
        else:
            tokens += tokens_of(text)
    return tokens


def name(token: object) -> str:
    """A variable, a label or a function. Where only a name can stand, a keyword is one."""
    if not isinstance(token, str) or not is_name(token):
        raise BadLine(f"found {quoted(str(token))}; expected a name")
    if token in KEYWORDS:
        return escaped(token)
    return escaped(token[1:]) if token[0] == ESCAPE and is_name(token[1:]) else token


def operand(token: object) -> Operand:
    return token if isinstance(token, int | Ref | Measure | Real) else name(token)


def target(token: object) -> int | str:
    return token if isinstance(token, int) else name(token)


def with_addresses(tokens: list[Any]) -> list[Any]:
    """Joins each & to its name."""
    while "&" in tokens[:-1]:
        at = tokens.index("&")
        tokens[at : at + 2] = [Ref(name(tokens[at + 1]))]
    return tokens
