"""From an annotation to the way in which such an operand is read."""

import enum
import math
import re
import types
from collections.abc import Callable, Mapping
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from sdt_runtime.machine.definition import Label
from sdt_runtime.text.diagnostics import listed

LABEL_NAME = r"(?:[^\W\d]|[.$@])[\w.$@-]*+"

_INTEGER = re.compile(r"[-+]?(?:[0-9]+|0[xX](?P<hex>[0-9a-fA-F]+))")
_REAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


class Reference(NamedTuple):
    """A `Label` operand before the program is linked: a label's name, or an index."""

    to: str | int


class Kind(NamedTuple):
    wanted: str  # for a message: "an integer"
    read: Callable[[str], Any]  # raises ValueError


def kind_of(annotation: Any) -> Kind | None:
    """None for an annotation that no operand can have."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _annotated(*arguments)
    if origin in (Union, types.UnionType):
        return _any_of([kind_of(each) for each in arguments if each is not type(None)])
    if origin is Literal:
        return _one_of({str(each): each for each in arguments})
    if isinstance(annotation, enum.EnumType):
        return _one_of(annotation.__members__)
    return _PLAIN.get(annotation) if isinstance(annotation, type) else None


def _annotated(plain: Any, *notes: Any) -> Kind | None:
    """`Annotated[int, "a count", read_count]`"""
    inner = kind_of(plain)
    wanted = next((note for note in notes if isinstance(note, str)), inner and inner.wanted)
    read = next((note for note in notes if callable(note)), inner and inner.read)
    return Kind(wanted or "another operand", read) if read else None


def _any_of(kinds: list[Kind | None]) -> Kind | None:
    # Any text is a str, so that is tried last.
    known = sorted(filter(None, kinds), key=lambda kind: kind.read is str)
    if len(known) < len(kinds):
        return None
    return Kind(", or ".join(kind.wanted for kind in known), partial(_first_that_reads, known))


def _first_that_reads(kinds: list[Kind], text: str) -> Any:
    for kind in kinds:
        try:
            return kind.read(text)
        except ValueError:
            continue
    raise ValueError


def _one_of(values: Mapping[str, Any]) -> Kind:
    folded = {name.lower(): value for name, value in values.items()}

    def read(text: str) -> Any:
        if text not in values and text.lower() not in folded:
            raise ValueError
        return values[text] if text in values else folded[text.lower()]

    return Kind(listed([*values]), read)


def _integer(text: str) -> int:
    if not (numeral := _INTEGER.fullmatch(text)):
        raise ValueError
    return int(text, 16 if numeral["hex"] else 10)


def _real(text: str) -> float:
    if not _REAL.fullmatch(text) or math.isinf(float(text)):
        raise ValueError
    return float(text)


def _reference(text: str) -> Reference:
    if text.isascii() and text.isdigit():
        return Reference(int(text))
    if not re.fullmatch(LABEL_NAME, text):
        raise ValueError
    return Reference(text)


_PLAIN: dict[type, Kind] = {
    int: Kind("an integer", _integer),
    float: Kind("a number", _real),
    str: Kind("text", str),
    bool: _one_of({"true": True, "false": False}),
    Label: Kind("a label or an instruction's index", _reference),
}
