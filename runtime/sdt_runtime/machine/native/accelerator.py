"""Shares a run between native code and the interpreter, and compiles what gets hot."""

import sys
from array import array
from collections import Counter

from sdt_runtime.machine.native.chunks import BUDGET_SLOT, FIRST_REGISTER_SLOT, Compiler
from sdt_runtime.machine.state import MachineState

_SLICE = 50_000_000  # a small part of a second, so that Ctrl-C is felt
_LONGEST_PAUSE = 4096
_LONGEST_WALK = 200


class Accelerator:
    # Compile time grows faster than a function's length, so a program is compiled in pieces.
    chunk_size = 2048
    # Compiling an instruction takes as long as interpreting so many.
    cost_of_compiling = 100
    # So does one call of native code.
    cost_of_calling = 150

    def __init__(self, machine: MachineState, compiler: Compiler) -> None:
        self._machine = machine
        self._compiler = compiler
        self._compiled: set[int] = set()
        self._heat = Counter({machine.pc // self.chunk_size: machine.steps})
        self._pause = 1
        self.native_steps = 0
        self.works = sys.byteorder == "little" and self._start_engine()

    def _start_engine(self) -> bool:
        store = self._compiler.store
        chunks = self._machine.code_size // self.chunk_size + 1
        try:
            from sdt_runtime.machine.native.engine import Engine

            self._engine = Engine(store.size, chunks, self.chunk_size)
        except Exception:  # not installed, not for this processor, or short of address space
            return False
        store.move_to(self._engine.buffer)
        slots = FIRST_REGISTER_SLOT + len(self._compiler.register_names)
        self._header = self._engine.buffer[: 8 * slots].cast("q")
        return True

    def advance(self, budget: int) -> None:
        """Take some steps, at most `budget`: natively while that goes, then a few interpreted."""
        machine = self._machine
        end = machine.steps + budget
        # Where native code keeps stopping, as in a loop that prints, it is tried less often.
        if self._run_natively(min(budget, _SLICE)) >= self.cost_of_calling:
            self._pause = 1
        else:
            self._pause = min(2 * self._pause, _LONGEST_PAUSE)
        before = machine.steps
        machine.execute(min(self._pause, end - machine.steps))
        for _ in range(min(_LONGEST_WALK, end - machine.steps)):
            if machine.pc in self._compiler.entries:
                break
            machine.execute(1)
        self._heat[machine.pc // self.chunk_size] += machine.steps - before

    def _run_natively(self, budget: int) -> int:
        machine, header = self._machine, self._header
        if not self._compiler.can_enter(machine.pc) or not self._is_compiled(machine.pc):
            return 0
        header[BUDGET_SLOT] = budget
        header[FIRST_REGISTER_SLOT:] = array("q", self._compiler.registers())
        machine.pc = self._engine.run(machine.pc)
        self._compiler.set_registers(header[FIRST_REGISTER_SLOT:].tolist())
        steps = budget - header[BUDGET_SLOT]
        machine.steps += steps
        self.native_steps += steps
        # A chunk that native code keeps leading to costs a call each time.
        self._heat[machine.pc // self.chunk_size] += self.cost_of_calling
        return steps

    def _is_compiled(self, address: int) -> bool:
        """Compiles the address's chunk, once interpreting it has cost as much as that will."""
        number = address // self.chunk_size
        if number not in self._compiled:
            start = number * self.chunk_size
            addresses = range(start, min(start + self.chunk_size, self._machine.code_size))
            if not addresses or self._heat[number] < self.cost_of_compiling * len(addresses):
                return False
            self._engine.install(number, self._compiler.module(addresses))
            self._compiled.add(number)
        return True
