"""The calls in progress. The machine keeps them apart from its stack, which has no fixed frames."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sdt_runtime.machine.risc.byte_memory import CALLS, CALLS_END, ByteMemory

# A jump that goes back into one of so many calls ends it, and those that it made.
SEARCHED = 8
MOST_CALLS = 1 << 20
FIXED_WORDS = 3


class Call(NamedTuple):
    """As it lies in the buffer, a word for each number."""

    returns_to: int  # an index, as the next is
    callee: int
    stack_pointer: int
    saved: Sequence[int]


class CallStack:
    """Below the first call lie blank ones, so that a search needs no test for the bottom."""

    def __init__(self, memory: ByteMemory, saved: int) -> None:
        self._memory = memory
        self.call_size = call_size(saved)
        self.bottom = CALLS + SEARCHED * self.call_size
        self.limit = memory.stack_at - self.call_size
        self._end = self.bottom

    @property
    def _end(self) -> int:
        return self._memory.words[CALLS_END // 4]

    @_end.setter
    def _end(self, place: int) -> None:
        self._memory.words[CALLS_END // 4] = place

    def push(self, *words: int) -> None:
        if self._end > self.limit:
            self._forget_the_older_half()
        first = self._end // 4
        for offset, word in enumerate(words):
            self._memory.words[first + offset] = word
        self._end += self.call_size

    def _forget_the_older_half(self) -> None:
        """Calls that never return, as when one serves for a jump, would fill any room."""
        kept = (self._end - self.bottom) // self.call_size // 2 * self.call_size
        buffer = self._memory.buffer
        buffer[self.bottom : self.bottom + kept] = buffer[self._end - kept : self._end]
        self._end = self.bottom + kept

    def depth_of_return(self, index: int) -> int:
        """How many calls a jump to this instruction ends."""
        words, end = self._memory.words, self._end
        for depth in range(1, SEARCHED + 1):
            if words[(end - depth * self.call_size) // 4] == index:
                return depth if index else 0
        return 0

    def pop(self, depth: int) -> None:
        self._end -= depth * self.call_size

    def __iter__(self) -> Iterator[Call]:
        """The innermost first."""
        for end in range(self._end, self.bottom, -self.call_size):
            words = self._memory.words[(end - self.call_size) // 4 : end // 4].tolist()
            yield Call(words[0], words[1], words[2], words[FIXED_WORDS:])


def call_size(saved: int) -> int:
    return 4 * (FIXED_WORDS + saved)
