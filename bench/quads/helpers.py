"""The peers' `emit`, `newtemp` and `genLabel`, as cheap as plain Python functions can be."""

from itertools import count

KEYWORDS = ("if", "then", "else", "end", "repeat", "until", "read", "write")

Quad = tuple[str, ...]

_code: list[Quad] = []
_temporaries = _labels = count(1)


def begin() -> list[Quad]:
    global _code, _temporaries, _labels
    _code, _temporaries, _labels = [], count(1), count(1)
    return _code


def emit(*parts: str) -> int:
    _code.append(parts)
    return len(_code) - 1


def newtemp() -> str:
    return f"t{next(_temporaries)}"


def genLabel() -> str:
    return f"L{next(_labels)}"
