"""A watch tells what has changed since it was last asked."""

from itertools import islice

from sdt.tools.debugging.source_names import Path, SourceNames
from sdt_runtime.machine.core import CoreMachine

_MOST_WATCHED = 1000  # each is read after every step
_SCALARS_SHOWN = 12
_NOTHING = "nothing"


class CellWatch:
    def __init__(self, machine: CoreMachine, cell: str) -> None:
        self._machine, self._cell = machine, cell
        self.now = machine.cell_text(cell)

    def changes(self, has_stepped: bool) -> list[str]:
        before, self.now = self.now, self._machine.cell_text(self._cell)
        return [_change(self._cell, before, self.now)] if before != self.now else []


class VariableWatch:
    """A local variable is watched in the latest call of its function, whenever there is one."""

    def __init__(self, names: SourceNames, path: Path) -> None:
        self._machine, self._stack, self._path = names.machine, names.stack, path
        self._is_local = path.variable.is_in_frame
        self._check()
        self._frame = self._latest_frame()
        self._remember()

    def _check(self) -> None:
        """By its type alone, since it need not exist yet."""
        value = self._path.imagined(self._machine)
        if value and next(islice(value.scalars(), _MOST_WATCHED, None), None):
            raise LookupError(
                f"there are over {_MOST_WATCHED:,} cells in {value.name}; watch a part"
            )

    def _exists(self) -> bool:
        return self._frame is not None or not self._is_local

    def _latest_frame(self) -> int | None:
        stack = self._stack
        return stack.frame_for(self._path.variable, stack.standing()) if self._is_local else None

    def _remember(self) -> None:
        self._held, self.now = self._read(), self._summary()

    def _summary(self) -> str:
        if not self._exists():
            return "not in scope"
        try:
            return self._path.stored(self._machine, self._frame).text(_SCALARS_SHOWN)
        except LookupError:
            return _NOTHING

    def _read(self) -> dict[str, str]:
        if not self._exists():
            return {}
        try:
            scalars = self._path.stored(self._machine, self._frame).scalars()
            return {each.name: each.text() for each in scalars}
        except LookupError:  # a pointer on the way leads nowhere
            return {}

    def changes(self, has_stepped: bool) -> list[str]:
        """`has_stepped` says that the machine has taken just one step since the last time."""
        changes = []
        at = self._machine.last if has_stepped else self._stack.standing()
        if (now := self._read()) != self._held:
            if self._is_local and not self._is_alive(at):
                self._frame = None
            elif not self._stack.is_displaced(self._path.variable, at):
                for name in self._held | now:
                    texts = self._held.get(name, _NOTHING), now.get(name, _NOTHING)
                    changes += [_change(name, *texts)] if texts[0] != texts[1] else []
            self._remember()
        if self._is_local:
            self._follow_calls(has_stepped)
        return changes

    def _is_alive(self, at: int) -> bool:
        """Once a call has returned, its cells are used for other things."""
        return any(
            each.frame == self._frame and each.sees(self._path.variable)
            for each in self._stack.activations(at)
        )

    def _follow_calls(self, has_stepped: bool) -> None:
        if has_stepped:
            innermost = self._stack.innermost(self._machine.pc)
            if innermost.frame is None or not innermost.sees(self._path.variable):
                return
        frame = innermost.frame if has_stepped else self._latest_frame()
        if frame != self._frame:
            self._frame = frame
            self._remember()


def _change(name: str, before: str, now: str) -> str:
    return f"Cell {name} changed from {before} to {now}"
