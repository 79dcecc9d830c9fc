"""Temporaries and labels, and the escape that keeps a program's own names apart from them."""

import re
from functools import lru_cache

ESCAPE = "$"
_WORDS = """
    and arg begin_args call entry goto halt if ifFalse if_false iffalse label minus mod not or
    param read return write var par rec true false TRUE FALSE NULL _ __ PUSH POP CALL RETURN
"""
KEYWORDS = frozenset(_WORDS.split())

_GENERATED = re.compile(r"[tL]\d+")


class Generated(str):
    """A name that the translator made up."""

    __slots__ = ()


class Temporary(Generated):
    """`Temporary(3)` is t3."""

    __slots__ = ()

    def __new__(cls, number: int | str) -> "Temporary":
        return super().__new__(cls, number if isinstance(number, str) else f"t{number}")


@lru_cache(maxsize=4096)
def escaped(name: str) -> str:
    """A source program's name, as it stands in the code."""
    return ESCAPE + name if name in KEYWORDS or _GENERATED.fullmatch(name) else name


def is_temporary(operand: object) -> bool:
    return isinstance(operand, str) and operand[0] == "t" and operand[1:].isdecimal()
