"""A regex as `re` parses it, and the text of the parts that match one character."""

import re
from collections.abc import Iterator
from importlib import import_module
from typing import Any

# Private, but the only parser that is sure to read a pattern as `re` reads it.
_parser = import_module("re._parser")

ANY = "(?s:.)"
ENDLESS = _parser.MAXREPEAT
ATOMS = ("LITERAL", "NOT_LITERAL", "ANY", "IN")
_CATEGORIES = {"DIGIT": "d", "SPACE": "s", "WORD": "w"}


def parse(regex: str) -> Any:
    return _parser.parse(regex)


def atom_text(op: str, argument: Any) -> str:
    """Without the flags that are in force around it."""
    if op == "ANY":
        return "."
    if op == "IN":
        return f"[{''.join(_member(str(kind), value) for kind, value in argument)}]"
    return f"[^{_escaped(argument)}]" if op == "NOT_LITERAL" else _escaped(argument)


def ranges_in(op: str, argument: Any) -> Iterator[tuple[int, int]]:
    """The code points that an atom names."""
    if op == "IN":
        for kind, value in argument:
            yield from ranges_in(str(kind), value)
    elif op == "RANGE":
        yield argument
    elif op.endswith("LITERAL"):
        yield argument, argument


def _member(kind: str, value: Any) -> str:
    if kind == "NEGATE":
        return "^"
    if kind == "CATEGORY":
        letter = _CATEGORIES[str(value).rpartition("_")[2]]
        return "\\" + (letter.upper() if "_NOT_" in str(value) else letter)
    low, high = value if kind == "RANGE" else (value, value)
    return _escaped(low) if low == high else f"{_escaped(low)}-{_escaped(high)}"


def _escaped(code: int) -> str:
    if 0x20 < code < 0x7F:
        return re.escape(chr(code))
    return chr(code).encode("unicode_escape").decode()
