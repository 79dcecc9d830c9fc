"""Where each name lives: in a register, in its routine's frame, or at a label.

Upward from sp, a frame has the arguments of the calls that it makes, the registers that it saves,
and its variables, the smallest first.
"""

import re
from collections.abc import Iterable

from sdt.backend.allocating.colouring import Colouring, Palette
from sdt.backend.allocating.interference import Graph
from sdt.backend.explicit_stack import STACK
from sdt.backend.flow.routines import Routine, Unit, addresses_taken
from sdt.backend.pointers import undeclared_arrays
from sdt.backend.risc.risc_assembly import WORD, RiscAssembly
from sdt_runtime.machine.named.declarations import Shape

UNDECLARED_LENGTH = 1000
STACK_LENGTH = 65_536
_ADDRESSED = "it is indexed, or its address is taken"


def label_for(prefix: str, name: str) -> str:
    """The prefix keeps it apart from instructions and registers. No two names get one label."""
    return prefix + re.sub(r"\W", lambda found: f".{ord(found[0]):x}.", name, flags=re.ASCII)


def _names(routine: Routine) -> list[str]:
    used = (name for quad in routine.body for name in quad.names())
    return [*dict.fromkeys([*routine.parameters, *used])]


class Data:
    """The variables of the main program that a pointer or a function can reach."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self.reasons = dict.fromkeys(addresses_taken(unit.main.body), _ADDRESSED)
        for routine in unit.routines[1:]:
            for name in _names(routine):
                if not routine.is_local(name):
                    self.reasons.setdefault(name, "it is global, and a function uses it")
        self.undeclared = [x for x in undeclared_arrays(unit) if x != STACK and x in self.reasons]
        self.lengths = {name: self._length(name) for name in sorted(self.reasons)}

    def kept_in_memory(self, routine: Routine) -> dict[str, str]:
        """The names of a routine that can have no register, and why."""
        own = dict.fromkeys(filter(routine.is_local, addresses_taken(routine.body)), _ADDRESSED)
        reasons = (
            (name, (own if routine.name and routine.is_local(name) else self.reasons).get(name))
            for name in _names(routine)
        )
        return {name: reason for name, reason in reasons if reason}

    def private_names(self, routine: Routine) -> list[str]:
        in_memory = self.kept_in_memory(routine)
        return [name for name in _names(routine) if name not in in_memory]

    def _length(self, name: str) -> int:
        if shape := self._unit.main.variables.get(name):
            return shape.size
        return (
            STACK_LENGTH if name == STACK else UNDECLARED_LENGTH if name in self.undeclared else 1
        )


class Frame:
    def __init__(self, routine: Routine, data: Data, code: RiscAssembly, palette: Palette) -> None:
        self._data = data
        self.reasons = data.kept_in_memory(routine)
        graph = Graph(routine, data.private_names(routine))
        self.colouring = Colouring(graph, palette)
        self.registers = self.colouring.registers
        addressed = [name for name in self.reasons if routine.name and routine.is_local(name)]
        spilled = [name for name in data.private_names(routine) if name not in self.registers]
        self.lengths = dict.fromkeys(spilled, 1)
        self.lengths |= {name: routine.variables.get(name, Shape()).size for name in addressed}
        self.live_at_start = graph.live_at_start + addressed  # may be read before they are set
        calls = [len(quad.args) for quad in routine.body if quad.op == "invoke"]
        self.size = max(map(code.argument_offset, calls), default=0)
        is_leaf = all(quad.op not in ("invoke", "read") for quad in routine.body)
        kept = [code.ra] if routine.name and not is_leaf else []
        self.saved = self._lay_out((each, 1) for each in kept + self.colouring.saved_registers())
        self._offsets = self._lay_out(sorted(self.lengths.items(), key=lambda item: item[1]))
        self.size += -self.size % code.stack_alignment

    def _lay_out(self, lengths: Iterable[tuple[str, int]]) -> dict[str, int]:
        offsets = {}
        for name, length in lengths:
            offsets[name] = self.size
            self.size += WORD * length
        return offsets

    def place(self, name: str) -> int | str:
        """Of a name that has no register: an offset from sp, or a label."""
        return self._offsets[name] if name in self._offsets else label_for("var_", name)

    def length(self, name: str) -> int:
        return self.lengths[name] if name in self.lengths else self._data.lengths[name]
