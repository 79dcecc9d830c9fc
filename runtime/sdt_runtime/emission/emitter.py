"""The code of one translation while it is being emitted."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, NamedTuple

from sdt_runtime.emission.code import Code, Parts, joined
from sdt_runtime.emission.holes import Holes, indexes_of


class Flaw(NamedTuple):
    """Something unfinished in the code, and the site of the `emit` that is to blame."""

    message: str
    site: Any


class Emitter:
    """Serves grammars with no `%target`; each target refines it."""

    def __init__(self, site: Callable[[], Any]) -> None:
        self.instructions: list[Parts] = []
        self.site = site
        self.open_holes: dict[int, Any] = {}
        # These are called for every instruction, so each is the cheapest callable that will do.
        self.emit: Callable[..., int] = self.make_emit()
        self.nextquad: Callable[[], int] = self.instructions.__len__
        self.newtemp: Callable[[], str] = (f"t{n}" for n in count(1)).__next__
        self.genLabel: Callable[[], str] = (f"L{n}" for n in count(1)).__next__

    def make_emit(self) -> Callable[..., int]:
        instructions, open_holes, site = self.instructions, self.open_holes, self.site

        def emit(*parts: Any) -> int:
            if not parts:
                raise TypeError("emit() needs an operation, as in emit('halt')")
            index = len(instructions)
            instructions.append(parts)
            for part in parts:
                if part is ...:
                    open_holes[index] = site()
            return index

        return emit

    def remember_places(self, here: Callable[[], Any], places: list[Any]) -> None:
        """From now on, keep `places` beside the instructions: the input that each came from."""
        emit = self.emit

        def emit_with_place(*parts: Any, **options: Any) -> int:
            index = emit(*parts, **options)
            places.append(here())
            return index

        self.emit = emit_with_place

    def backpatch(self, holes: Holes, target: Any) -> None:
        if target is ...:
            raise ValueError("backpatch() needs a target, and ... is a hole")
        for index in dict.fromkeys(indexes_of(holes)):
            if index not in self.open_holes:
                raise ValueError(self._why_not_open(index))
            parts = self.instructions[index]
            first, *others = [at for at, part in enumerate(parts) if part is ...]
            self.fill(index, (*parts[:first], target, *parts[first + 1 :]))
            if not others:
                del self.open_holes[index]

    def fill(self, index: int, parts: Parts) -> None:
        self.instructions[index] = parts

    def _why_not_open(self, index: int) -> str:
        if not 0 <= index < len(self.instructions):
            return f"cannot backpatch instruction {index}: it has not been emitted"
        shown = joined(self.instructions[index])
        return f"cannot backpatch instruction {index} ({shown}): it has no open hole"

    def flaws(self) -> Iterator[Flaw]:
        for index, site in self.open_holes.items():
            shown = joined(self.instructions[index])
            message = f"instruction {index} ({shown}) still has a hole; pass its index to backpatch"
            yield Flaw(message, site)

    def finish(self) -> Code:
        return Code(self.instructions)
