"""Numbered cells in one flat buffer, which the interpreter and native code can share."""

import mmap
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Literal

# Native code keeps its registers, input and output in front of the cells.
HEADER = 1 << 20
_STRETCH = 1 << 12
_BLANK = bytes(_STRETCH)


class Movable(ABC):
    """Memory that native code can take over."""

    size: int  # in bytes, with the header

    @abstractmethod
    def move_to(self, buffer: memoryview) -> None:
        """Go on in another buffer, which is all zeros."""


class Store(Movable):
    """Each cell has a one-byte tag, which is 0 until the cell is set, and a value."""

    def __init__(self, cells: int, kind: Literal["i", "q"]) -> None:
        self.cells = cells
        self._kind = kind
        self.width = 4 if kind == "i" else 8
        self.tags_at = HEADER
        self.values_at = HEADER + -(-cells // 8) * 8
        self.size = self.values_at + cells * self.width
        # The system hands these pages out only when they are touched.
        self._view(memoryview(mmap.mmap(-1, self.size, access=mmap.ACCESS_COPY)))

    def _view(self, buffer: memoryview) -> None:
        self.buffer = buffer
        self.tags = buffer[self.tags_at : self.tags_at + self.cells]
        values = buffer[self.values_at : self.size]
        self.values = values.cast(self._kind)
        self.reals = values[: len(values) // 8 * 8].cast("d")

    def move_to(self, buffer: memoryview) -> None:
        tags, values, used = self.tags, self.values, list(self._used_stretches())
        self._view(buffer)
        for stretch in used:
            self.tags[stretch] = tags[stretch]
            self.values[stretch] = values[stretch]

    def set_cells(self) -> Iterator[int]:
        for stretch in self._used_stretches():
            yield from (at for at, tag in enumerate(self.tags[stretch], stretch.start) if tag)

    def _used_stretches(self) -> Iterator[slice]:
        for start in range(0, self.cells, _STRETCH):
            stretch = slice(start, start + _STRETCH)
            if not _BLANK.startswith(self.tags[stretch]):
                yield stretch
