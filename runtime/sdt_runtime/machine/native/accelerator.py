"""Shares a run between native code and the interpreter, and compiles what gets hot."""

import sys
from collections import Counter

from sdt_runtime.machine.native.chunks import Compiler
from sdt_runtime.machine.native.exchange import Exchange
from sdt_runtime.machine.state import MachineState

_SLICE = 50_000_000  # a small part of a second, so that Ctrl-C is felt
_LONGEST_PAUSE = 4096
_LONGEST_WALK = 200
_SHORT_RUN = 10_000  # steps that take native code less time than calling it does


class Accelerator:
    # Compile time grows faster than a function's length, so a program is compiled in pieces.
    chunk_size = 2048
    # Compiling an instruction takes as long as interpreting so many.
    cost_of_compiling = 100
    # So does one call of native code.
    cost_of_calling = 150
    # So does compiling a chunk again, however short it is.
    cost_of_adapting = 5000

    def __init__(self, machine: MachineState, compiler: Compiler) -> None:
        self._machine = machine
        self._compiler = compiler
        self._compiled: set[int] = set()
        self._heat = Counter({machine.pc // self.chunk_size: machine.steps})
        self._cost_of_stops = Counter[int]()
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
        self._exchange = Exchange(self._engine.buffer, self._compiler)
        for name, call in self._exchange.host_calls().items():
            self._engine.offer(name, call)
        return True

    def advance(self, budget: int) -> None:
        """Take some steps, at most `budget`: natively while that goes, then a few interpreted."""
        machine = self._machine
        end = machine.steps + budget
        # Where native code keeps stopping, as for input that trickles in, it is tried less often.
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
        machine = self._machine
        if not self._compiler.can_enter(machine.pc) or not self._is_compiled(machine.pc):
            return 0
        self._exchange.hand_over(budget)
        machine.pc = self._engine.run(machine.pc)
        steps = budget - self._exchange.take_back()
        machine.steps += steps
        self.native_steps += steps
        self._exchange.write_output()
        # A chunk that native code keeps leading to costs a call each time.
        self._heat[machine.pc // self.chunk_size] += self.cost_of_calling
        if steps < _SHORT_RUN and budget - steps >= self.chunk_size:
            self._note_stop(machine.pc)
        return steps

    def _note_stop(self, address: int) -> None:
        """Compiles its code afresh, once stopping at an address has cost as much as that will."""
        number = address // self.chunk_size
        if number not in self._compiled or address >= self._machine.code_size:
            return
        self._cost_of_stops[address] += self.cost_of_calling + self._pause
        if self._cost_of_stops[address] >= self.cost_of_adapting + self._cost_of(number):
            del self._cost_of_stops[address]
            outdated = {at // self.chunk_size for at in self._compiler.adapt(address)}
            for number in outdated & self._compiled:
                self._compile(number)

    def _addresses(self, number: int) -> range:
        start = number * self.chunk_size
        return range(start, min(start + self.chunk_size, self._machine.code_size))

    def _cost_of(self, number: int) -> int:
        return self.cost_of_compiling * len(self._addresses(number))

    def _is_compiled(self, address: int) -> bool:
        """Compiles the address's chunk, once interpreting it has cost as much as that will."""
        number = address // self.chunk_size
        if number not in self._compiled and self._heat[number] >= self._cost_of(number):
            self._compile(number)
        return number in self._compiled

    def _compile(self, number: int) -> None:
        self._engine.install(number, self._compiler.module(self._addresses(number)))
        self._compiled.add(number)
