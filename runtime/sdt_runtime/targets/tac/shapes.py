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
_MOST_ENTRIES = 1 << 18
_STAND_IN = re.compile(r"v?([0-9]+)")


class _Shape(NamedTuple):
    quad: Quad  # its names are v0, v1, ... and its numbers 0, 1, ..., by their order in the parts
    role: Role
    subject: int | None
    template: str


# How the parts of a shape make its line: before, the separator's `join`, and after; or where no
# separator will do, a template. Then what the emitter has to look at, if anything.
Form = tuple[str, Callable[[Parts], str] | None, str, "Care | None"]


class Care(NamedTuple):
    """A Form has one unless its line is all that has to be kept."""

    numbers: list[int]  # the positions of the parts that are ints, and so may be out of range
    label: int | None  # the position of the label that it places
    target: int | None  # or of the label or the index that it jumps to


class _Nowhere(dict[Any, Any]):
    """Where a part leads that has to be read in full."""

    def __missing__(self, key: object) -> Any:
        return None if key is None else self


_NOWHERE = _Nowhere()


class Shapes:
    """`outline` and `line` give what `quad_of` would lead to, and raise BadLine where it does."""

    def __init__(
        self, quad_of: Callable[[Parts], Quad], text_of: Callable[[Quad], str], op_first: bool
    ) -> None:
        self.quad_of = quad_of
        self._text_of = text_of
        self._op_first = op_first
        self._shape = lru_cache(maxsize=1024)(self._read_shape)
        # Each str leads on by itself, and any other part by its type. Under None is the Form.
        self.tree: dict[Any, Any] = {}
        self._entries = 0

    def learn(self, parts: Parts) -> None:
        """Add the way to these parts' Form to the tree."""
        if self._entries > _MOST_ENTRIES:
            self.tree.clear()
            self._entries = 0
        self._entries += len(parts)
        node = self.tree
        for at, part in enumerate(parts):
            slot = part if type(part) is str and self._op_first and not at else self._slot(part)
            key = part if type(part) is str else type(part)
            if slot is _OTHER or (self._op_first and not at and key is not part):
                node[key] = _NOWHERE
                return
            # An int does not share a numeral's branch, since its value is not known to be good.
            node[key] = node.setdefault((slot, key is int), {})
            node = node[key]
        if None not in node:
            node[None] = self._form(parts)

    def _slot(self, part: Any) -> object:
        """As in `_split`, but only for a part that is written as it is."""
        if type(part) is str:
            slot, value = _sorted_out(part)
            return slot if value is None or str(value) == part else _OTHER
        if part is None and self._op_first:
            return None
        return {Temporary: _NAME, Generated: _NAME, int: _NUMBER}.get(type(part), _OTHER)

    def _form(self, parts: Parts) -> Form | None:
        shape, _ = self._split(tuple(0 if type(part) is int else part for part in parts))
        if shape is None:
            return None
        slots = [self._slot(part) for part in parts]
        varying = [at for at, slot in enumerate(slots) if slot is _NAME or slot is _NUMBER]
        varying = [at for at in varying if at or not self._op_first]
        subject = None if shape.subject is None else varying[shape.subject]
        is_label, is_jump = shape.role is Role.LABEL, shape.role in (Role.JUMP, Role.BRANCH)
        if (
            subject is not None
            and slots[subject] is _NUMBER
            and (is_label or type(parts[subject]) is str)
        ):
            return None  # its type is not the subject's
        numbers = [at for at, part in enumerate(parts) if type(part) is int]
        care = Care(numbers, subject if is_label else None, subject if is_jump else None)
        template = shape.template.format(*(f"{{{at}}}" for at in varying))
        if not numbers and None not in parts:
            fields = [f"{{{at}}}" if at in varying else part for at, part in enumerate(parts)]
            for separator in " ,":
                before, found, after = template.partition(separator.join(fields))
                if found and "{" not in before + after:
                    is_told = self.parts_of(before + separator.join(parts) + after) == parts
                    is_plain = is_told and not (is_label or is_jump)
                    return before, separator.join, after, None if is_plain else care
        return template, None, "", care

    def parts_of(self, line: str) -> Parts:
        """The parts again, for a Form with no Care. Keeping them would slow the collector."""
        words = line[1:-1].split(",") if self._op_first else line.split(" ")
        return tuple(_as_generated(word) for word in words if word != "NULL" or not self._op_first)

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


def _as_generated(word: str) -> str:
    """A program's own t1 or L1 is written with a $."""
    if word[1:].isdecimal() and word[0] in "tL":
        return Temporary(word) if word[0] == "t" else Generated(word)
    return word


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
