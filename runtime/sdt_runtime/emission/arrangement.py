"""Where each instruction goes when the code that was set aside is put in its place."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

from sdt_runtime.hints import Any


class Arrangement:
    """Each stretch ends with a seam, which is dropped. Its index goes to what follows it."""

    def __init__(self, stretches: Iterable[range]) -> None:
        self._stretches = [*stretches]
        goals = accumulate((len(stretch) - 1 for stretch in self._stretches), initial=0)
        moves = sorted(
            zip((x.start for x in self._stretches), self._stretches, goals, strict=False)
        )
        self._starts = [start for start, _, _ in moves]
        self._moves = [(stretch.stop, goal - start) for start, stretch, goal in moves]

    def moved(self, index: int) -> int | None:
        """None for code that was discarded."""
        at = bisect_right(self._starts, index) - 1
        stop, distance = self._moves[at]
        return index + distance if at >= 0 and index < stop else None

    def of_list(self, entries: list[Any]) -> list[Any]:
        arranged = []
        for stretch in self._stretches:
            arranged += entries[stretch.start : stretch.stop - 1]
        return arranged

    def of_dict(self, by_index: dict[int, Any]) -> dict[int, Any]:
        arranged = dict(zip(map(self.moved, by_index), by_index.values(), strict=True))
        arranged.pop(None, None)
        return arranged  # type: ignore[return-value]
