"""Runs a user's `Machine` on the core, which gives it the debugger, the explorer and the rest."""

import json
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any

from sdt_runtime.emission.code import Instruction
from sdt_runtime.machine.assembly import Assembly
from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.definition import Label, Machine
from sdt_runtime.machine.linking import LinkedProgram
from sdt_runtime.machine.mistakes import mistake
from sdt_runtime.machine.operand_kinds import Reference
from sdt_runtime.machine.outcomes import Fault, Halt, OutsideCode
from sdt_runtime.machine.ports import Ports
from sdt_runtime.machine.reports import describe, position
from sdt_runtime.machine.standard_listing import LABEL
from sdt_runtime.machine.state import Frame, cell_number
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, suggestion
from sdt_runtime.text.origins import Origins
from sdt_runtime.text.source import Source

_FEW_REGISTERS = 3
_MOST_CELLS_COMPARED = 1000
_TOP_VALUES = 5
_DEEPEST = 4


class _Crash(Fault):
    """The machine's own code raised its `__cause__`."""


class Adapter(CoreMachine):
    """An instruction's address is its index. A label has one too, but takes no step."""

    def __init__(
        self,
        assembly: Assembly,
        code_origins: Origins | None,
        listing: Source,
        ports: Ports,
        memory: int | None,
    ) -> None:
        self._assembly, self._code_origins = assembly, code_origins
        self._port_failure: Exception | None = None
        super().__init__(listing, ports, memory)

    def load(self, dialect: str | None) -> None:
        with self._own_code():
            program = LinkedProgram(self.listing, self._assembly.read_line)
        self._program: LinkedProgram = program
        self.code_size = len(program.operations)
        self.labels = {name: program.landing[at] for name, at in program.labels.items()}

    def start(self) -> None:
        self._machine = machine = object.__new__(self._assembly.machine)
        machine.registers, machine.memory, machine.pc = {}, {}, 0
        machine.memory_size, machine._surroundings = self.memory_size, self
        self._actions: list[Callable[[], object] | None] = [None] * self.code_size
        self._before: dict[str, str] = {}
        with self._own_code():
            machine.__init__()  # type: ignore[misc]
            machine.start()
            self.pc = self._landed()

    def execute(self, budget: int) -> None:
        machine, actions, landing = self._machine, self._actions, self._program.landing
        if budget == 1:  # as in a trace
            self._before = self._snapshot()
        steps = 0
        try:
            while (at := self.pc) != self.code_size:
                if steps == budget:
                    return
                steps += 1
                self.last, self.pc, machine.pc = at, landing[at + 1], at + 1
                (actions[at] or self._bind(at))()
                if machine.pc != at + 1:
                    self.pc = self._landed()
        except Halt:
            self.pc = self.last
            raise
        except (Exception, SystemExit) as failure:
            if isinstance(failure, Fault | MemoryError) or failure is self._port_failure:
                raise
            raise _Crash from failure
        finally:
            self.steps += steps
        raise Halt

    def _bind(self, at: int) -> Callable[[], object]:
        method, operands, _ = self._program.operations[at]
        bound = getattr(self._machine, str(method))
        action = self._actions[at] = partial(bound, *self._linked(operands))
        return action

    def _linked(self, operands: tuple[Any, ...]) -> list[Any]:
        return [
            Label(self._program.index_of(each.to), str(each.to))
            if type(each) is Reference
            else each
            for each in operands
        ]

    def _landed(self) -> int:
        pc = self._machine.pc
        if not (isinstance(pc, int) and 0 <= pc <= self.code_size):
            raise OutsideCode(f"the program jumps to {pc!r}, outside its code")
        return self._program.landing[pc]

    def finish(self) -> None:
        with self._own_code():
            self._machine.finish()

    def report(self, fault: Fault) -> Diagnostic:
        if isinstance(fault, _Crash) and fault.__cause__ is not None:
            where = describe(self, self.last, "").details
            source = f"the instruction is from {position(self, self.last)}"
            return mistake(fault.__cause__, self._code_origins, *where, source)
        message, *details = map(str, fault.args or ["the machine faults"])
        return describe(self, self.last, message, *details)

    @contextmanager
    def _own_code(self) -> Iterator[None]:
        """Around a call of the user's code, other than an instruction."""
        try:
            yield
        except (Exception, SystemExit) as failure:
            if isinstance(failure, TranslationError) or failure is self._port_failure:
                raise
            raise TranslationError([mistake(failure, self._code_origins)]) from failure

    # What the machine calls. A failure here, such as a closed pipe, is not its mistake.

    @cached_property
    def instructions(self) -> tuple[Instruction, ...]:
        in_full = self._assembly.instructions.in_full
        return tuple(
            Instruction(in_full(method, self._linked(operands)) if method else (LABEL, *operands))
            for method, operands, _ in self._program.operations
        )

    def read_line(self) -> str:
        return str(self._through_ports(self.ports.read_line))

    def read_word(self) -> str:
        return str(self._through_ports(self.ports.read_word))

    def write(self, text: str) -> None:
        self._through_ports(self.ports.write, text)

    def _through_ports(self, port: Callable[..., object], *text: str) -> object:
        try:
            return port(*text)
        except Exception as failure:
            self._port_failure = failure
            raise

    # The state.

    def instruction_text(self, address: int) -> str:
        is_real = 0 <= address < self.code_size
        return self._program.operations[address].text if is_real else "(the end)"

    def line_of(self, address: int) -> int | None:
        return self._program.lines[address] if 0 <= address < self.code_size else None

    def is_step(self, address: int) -> bool:
        return self._program.operations[address].method is not None

    def has_names(self) -> bool:
        cells = _as_mapping(self._machine.memory)
        return any(type(cell) is not int for cell in cells or self._program.names)

    def registers(self) -> dict[str, Any]:
        own = _as_mapping(self._machine.registers)
        return {"PC": self.pc} | {str(name): _plain(value) for name, value in own.items()}

    def cells(self) -> dict[Any, Any]:
        return {cell: _plain(value) for cell, value in _as_mapping(self._machine.memory).items()}

    def cell_text(self, where: str) -> str:
        memory, registers = (
            _as_mapping(x) for x in (self._machine.memory, self._machine.registers)
        )
        cell: Any = where
        if where not in memory and where.removeprefix("-").isdecimal():
            is_set = len(where) < 20 and int(where) in memory
            cell = int(where) if is_set else cell_number(where, range(self.memory_size))
        elif where not in memory and where in registers:
            return _text(registers[where])
        elif where not in memory and where not in self._program.names:
            known = {str(each): each for each in [*memory, *registers, *self._program.names]}
            if where not in known:
                raise LookupError(f"there is no variable {where}{suggestion(where, known)}")
            cell = known[where]
        with self._own_code():
            own = self._machine.show(cell)
        return str(own) if own is not None else _text(memory.get(cell, "unset"))

    def has_frames(self) -> bool:
        return self._assembly.machine.frames is not Machine.frames

    def frames(self) -> Iterator[Frame]:
        with self._own_code():
            for name, call, cells in self._machine.frames():
                yield Frame(str(name), call, partial(_texts, cells))

    def effect(self) -> str:
        """A few registers are all shown. Of many, or of none, what has changed is."""
        registers = _as_mapping(self._machine.registers)
        if 0 < len(registers) <= _FEW_REGISTERS:
            return ", ".join(_register_text(*each, len(registers)) for each in registers.items())
        now = self._snapshot()
        return ", ".join(text for key, text in now.items() if self._before.get(key) != text)

    def _snapshot(self) -> dict[str, str]:
        registers, memory = (
            _as_mapping(x) for x in (self._machine.registers, self._machine.memory)
        )
        if 0 < len(registers) <= _FEW_REGISTERS:
            return {}
        cells = memory if len(memory) <= _MOST_CELLS_COMPARED else {}
        named = [*registers.items(), *((f"[{cell}]", value) for cell, value in cells.items())]
        return {str(name): _register_text(name, value, len(named) + 1) for name, value in named}


def _as_mapping(cells: Any) -> Mapping[Any, Any]:
    """A machine may put a list in place of a dict."""
    return cells if isinstance(cells, Mapping) else dict(enumerate(cells))


def _plain(value: Any, depth: int = _DEEPEST) -> Any:
    """As JSON can hold it."""
    if type(value) in (list, tuple, deque):
        return [_plain(each, depth - 1) for each in value] if depth else "..."
    if isinstance(value, Label):
        return int(value)
    return value if isinstance(value, int | float | str | None) else str(value)


def _text(value: Any) -> str:
    return "null" if value is None else str(value).lower() if type(value) is bool else str(value)


def _traced(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False) if type(value) is str else _text(value)


def _texts(cells: Any) -> dict[Any, str]:
    return {cell: _text(value) for cell, value in _as_mapping(cells).items()}


def _register_text(name: object, value: Any, among: int) -> str:
    if type(value) is not list:
        return f"{name} = {_traced(value)}"
    more = ["..."] if len(value) > _TOP_VALUES else []
    top = " ".join([*more, *map(_traced, value[-_TOP_VALUES:])])
    return top if among == 1 else f"{name} = [{top}]"
