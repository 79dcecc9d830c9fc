"""Reads the parts of a three-address `emit` once for each shape, rather than once each time.

A shape is the parts with every name and number taken out, as in `NAME = NAME + NUMBER`.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from sdt_runtime.emission.code import Parts
from sdt_runtime.machine.named.outline import Role
from sdt_runtime.targets.tac.names import KEYWORDS, Generated, Temporary
from sdt_runtime.targets.tac.quad import Quad
from sdt_runtime.targets.tac.tac_tokens import is_name, name, tokens_of_parts
from sdt_runtime.text.listings import BadLine
from sdt_runtime.words import HIGHEST

_NAME, _NUMBER, _OTHER = object(), object(), object()
_STAND_IN = re.compile(r"v?([0-9]+)")


class _Shape(NamedTuple):
    quad: Quad  # its names are v0, v1, ... and its numbers 0, 1, ..., by their order in the parts
    role: Role
    subject: int | None
    template: str


class Notation:
    """`outline` and `line` give what `quad_of` would lead to, and raise BadLine where it does."""

    def __init__(
        self, quad_of: Callable[[Parts], Quad], text_of: Callable[[Quad], str], op_first: bool
    ) -> None:
        self.quad_of = quad_of
        self._text_of = text_of
        self._op_first = op_first
        self._shape = lru_cache(maxsize=1024)(self._read_shape)

    def outline(self, parts: Parts) -> tuple[str, Role, Any]:
        """The operator, the role and the subject."""
        shape, values = self._split(parts)
        if shape is None:
            quad = self.quad_of(parts)
            return quad.op, quad.role, quad.subject
        if shape.subject is None:
            return shape.quad.op, shape.role, None
        return shape.quad.op, shape.role, type(shape.quad.subject)(values[shape.subject])

    def line(self, parts: Parts) -> str:
        shape, values = self._split(parts)
        return shape.template.format(*values) if shape else self._text_of(self.quad_of(parts))

    def _split(self, parts: Parts) -> tuple[_Shape | None, list[Any]]:
        key: list[Any] = [str(parts[0])] if self._op_first else []
        values: list[Any] = []
        slot: Any
        for part in parts[len(key) :]:
            kind = type(part)
            if kind is str:
                slot, part = _sorted_out(part)
            elif kind is Temporary or kind is Generated:
                slot = _NAME
            elif kind is int and 0 <= part <= HIGHEST:
                slot = _NUMBER
            else:
                slot = None if part is None and self._op_first else _OTHER
            if slot is _OTHER:
                return None, values
            key.append(slot)
            if part is not None:
                values.append(part)
        return self._shape(*key), values

    def _read_shape(self, *key: Any) -> _Shape | None:
        slots = [at for at, slot in enumerate(key) if slot is _NAME or slot is _NUMBER]
        parts = list(key)
        for number, at in enumerate(slots):
            parts[at] = Generated(f"v{number}") if key[at] is _NAME else number
        try:
            quad = self.quad_of(tuple(parts))
        except BadLine:
            return None
        subject = _STAND_IN.fullmatch(str(quad.subject))
        if quad.subject is not None and not subject:
            return None
        template = _STAND_IN.sub(r"{\1}", self._text_of(quad))
        return _Shape(quad, quad.role, int(subject[1]) if subject else None, template)


@lru_cache(maxsize=4096)
def _sorted_out(part: str) -> tuple[object, str | int | None]:
    """What stands for the part in a shape, and the name or number that it holds."""
    try:
        tokens = tokens_of_parts([part])
    except BadLine:
        return _OTHER, None
    match tokens:
        case [int(number)] if number >= 0:
            return _NUMBER, number
        case [token] if is_name(token) and token not in KEYWORDS:
            return (_NAME, name(token)) if is_name(part) else (_OTHER, None)
    is_fixed = all(type(x) is str and (x in KEYWORDS or not is_name(x)) for x in tokens)
    return part if is_fixed else _OTHER, None
