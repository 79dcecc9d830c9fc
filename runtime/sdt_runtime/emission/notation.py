"""How a target reads what is emitted. Each distinct instruction is read once, not each time."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import Enum
from functools import lru_cache

from sdt_runtime.emission.code import Parts
from sdt_runtime.emission.operands import PLAIN, refuse_non_operands
from sdt_runtime.hints import Any
from sdt_runtime.words import HIGHEST

KEPT = 4096

# The label that an instruction places, the labels and indexes that it names, and whether it has a
# hole. These are plain tuples, since one is made for every jump.
Links = tuple[str | None, tuple[int | str, ...], bool]
# The instruction as it is kept, its line if that is known already, and its links if it has any.
Reading = tuple[Parts, str | None, Links | None]

OPEN: Links = (None, (), True)
UNLINKED: Links = (None, (), False)  # for an instruction that must not be a shared Line
UNREAD: Reading = ((), None, None)  # stands for an instruction that has to be read in full


class Line(str):
    """The line of an instruction that has no links. All that are equal to it share the object."""

    __slots__ = ("parts",)
    parts: Parts


class Notation(ABC):
    """It serves every translation, since a reading depends on the parts alone."""

    value_types = PLAIN  # of the parts that always read the same
    sure_label = re.compile(r"L[0-9]+")  # names that can be nothing else, wherever a label stands

    def __init__(self) -> None:
        # By type too, since 1, 1.0 and True are equal.
        self.known = lru_cache(KEPT, typed=True)(self._known)
        self._shapes: Callable[..., list[Any]] = lru_cache(KEPT, typed=True)(_no_shape_yet)
        # Most are an operation and a label, and a dict finds those in a fifth of the time.
        self._shapes_with_label: dict[str, list[Any]] = {}
        self._is_sure_label = self.sure_label.fullmatch

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), ()

    @abstractmethod
    def read(self, parts: Parts) -> Reading:
        """Raises ValueError if the target has no such instruction."""

    def check_operands(self, parts: Parts) -> None:
        refuse_non_operands(parts)

    def in_full(self, parts: Parts) -> Reading:
        """For any parts. An object of the user's may read otherwise by the time it is listed."""
        self.check_operands(parts)
        kept, line, links = self.read(parts)
        return kept, line if self._are_values(kept) else None, links

    def parts_of(self, line: Any) -> Parts:
        """For a line that the emitter has kept with nothing else."""
        parts: Parts = line.parts
        return parts

    def _known(self, *parts: Any) -> Line | Reading:
        """It raises nothing, so that a mistake is reported from one place."""
        try:
            if reading := self.by_shape(parts):
                return reading
            return self._read_and_learn(parts) if parts and self._are_values(parts) else UNREAD
        except (ValueError, TypeError):
            return UNREAD

    # Jumps and labels differ only in their last part, and hardly ever repeat.

    def by_shape(self, parts: Parts) -> Reading | None:
        """If one like it, but for another label or index, has been read. Raises TypeError."""
        last: Any = parts[-1] if parts else None
        if (kind := type(last)) is int:
            if not 0 <= last <= HIGHEST:
                return None
        elif kind is not str or not self._is_sure_label(last):
            return None
        is_pair = kind is str and len(parts) == 2 and type(parts[0]) is str
        shape = self._shapes_with_label.get(parts[0]) if is_pair else None
        if not (shape := shape or self._shapes(kind, *parts[:-1])):
            return None
        head, around, defines = shape
        lasts = (last,)
        line = around and (last if kind is str else str(last)).join(around)
        return head + lasts, line, (last, (), False) if defines else (None, lasts, False)

    def _read_and_learn(self, parts: Parts) -> Line | Reading:
        reading = kept, line, links = self.read(parts)
        if links is None and line is not None:
            shared = Line(line)
            shared.parts = kept
            return shared
        last = parts[-1]
        defines = links == (last, (), False)
        is_jump = links == (None, (last,), False)
        is_index = type(last) is int and 0 <= last <= HIGHEST
        varies = is_index or (type(last) is str and self._is_sure_label(last))
        if (defines or is_jump) and varies and kept[-1] == last:
            around = line.rpartition(str(last))[::2] if line else None
            shape = self._shapes(type(last), *parts[:-1])
            shape[:] = kept[:-1], around, defines
            if [*map(type, parts)] == [str, str] and len(self._shapes_with_label) < KEPT:
                self._shapes_with_label[parts[0]] = shape
        return reading

    def _are_values(self, parts: Parts) -> bool:
        """Whether equal parts always read the same. 0.0 and -0.0 do not."""
        for part in parts:
            if type(part) not in self.value_types:
                if not isinstance(part, Enum):
                    return False
            elif type(part) is float and not part:
                return False
        return True


def _no_shape_yet(*key: Any) -> list[Any]:
    return []
