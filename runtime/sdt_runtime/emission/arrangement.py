"""Where each instruction goes when the code that was set aside is put in its place."""

from collections.abc import Iterable

from sdt_runtime.hints import Any


class Arrangement:
    """Each stretch ends with a seam, which is dropped. Its index goes to what follows it."""

    def __init__(self, stretches: Iterable[range]) -> None:
        self._stretches = [*stretches]
        self.length_before = max(stretch.stop for stretch in self._stretches)
        self._goals: list[int | None] = [None] * self.length_before
        goal = 0
        for stretch in self._stretches:
            self._goals[stretch.start : stretch.stop] = range(goal, goal + len(stretch))
            goal += len(stretch) - 1

    def moved(self, index: int) -> int | None:
        """None for code that was discarded."""
        return self._goals[index] if 0 <= index < len(self._goals) else None

    def of_list(self, entries: list[Any]) -> list[Any]:
        arranged = []
        for stretch in self._stretches:
            arranged += entries[stretch.start : stretch.stop - 1]
        return arranged

    def of_dict(self, by_index: dict[int, Any]) -> dict[int, Any]:
        arranged = {self._goals[index]: value for index, value in by_index.items()}
        arranged.pop(None, None)
        return arranged  # type: ignore[return-value]
