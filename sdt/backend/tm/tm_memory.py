"""Where TM keeps each variable.

Globals lie upward from 0, and after them the stack of PUSH and POP. Frames grow down from the top.
A frame has the return address at FP, and below it the parameters and then the other variables.
"""

from sdt.backend.explicit_stack import STACK
from sdt.backend.flow.routines import Routine, Unit
from sdt.backend.pointers import undeclared_arrays
from sdt_runtime.tm import FP, GP

UNDECLARED_LENGTH = 100


class Layout:
    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self.globals: dict[str, int] = {}
        self.size_of_globals = 0
        self.undeclared_arrays = [name for name in undeclared_arrays(unit) if name != STACK]
        self._frames: dict[str, dict[str, int]] = {}
        self.frame_sizes = {"": 0}
        for routine in unit.routines:
            names = (name for quad in routine.body for name in quad.names() if name != STACK)
            self._allocate(routine, [*dict.fromkeys([*routine.parameters, *names])])
        self.globals[STACK] = self.size_of_globals

    def _allocate(self, routine: Routine, names: list[str]) -> None:
        frame, depth = self._frames.setdefault(routine.name, {}), 0
        for name in names:
            if routine.name and routine.is_local(name):
                depth += self.size(routine, name)
                frame[name] = -depth
            elif name not in self.globals:
                self.globals[name] = self.size_of_globals
                self.size_of_globals += self.size(routine, name)
        if routine.name:
            self.frame_sizes[routine.name] = depth + 1

    def size(self, routine: Routine, name: str) -> int:
        if shape := self._unit.shape(routine, name):
            return shape.size
        return UNDECLARED_LENGTH if name in self.undeclared_arrays else 1

    def locals(self, routine: Routine) -> dict[str, int]:
        return self._frames[routine.name]

    def place(self, routine: Routine, name: str) -> tuple[int, int]:
        """An offset and a base register."""
        frame = self._frames[routine.name]
        return (frame[name], FP) if name in frame else (self.globals[name], GP)
