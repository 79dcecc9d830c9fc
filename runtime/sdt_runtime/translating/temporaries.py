"""Temporaries that are used again once their value has been."""

from heapq import heappop, heappush

from sdt_runtime.translating.helpers import newtemp


class Temporaries:
    """Make one in `%init`. It suits values that are used once, as those of an expression are."""

    def __init__(self) -> None:
        self._in_use: dict[int, tuple[int, str]] = {}
        self._free: list[tuple[int, str]] = []

    def release(self, *operands: object) -> None:
        """Operands that `take` did not give, such as variables, are passed over."""
        for operand in operands:
            # By identity, since a source variable may be spelled like a temporary.
            if numbered := self._in_use.pop(id(operand), None):
                heappush(self._free, numbered)

    def take(self, *used: object) -> str:
        """Release the operands that an instruction uses, and give a temporary for its result."""
        self.release(*used)
        numbered = heappop(self._free) if self._free else (len(self._in_use), newtemp())
        self._in_use[id(numbered[1])] = numbered
        return numbered[1]
