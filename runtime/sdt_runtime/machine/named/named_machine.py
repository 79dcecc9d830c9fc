"""What P-code's machine and three-address code's share: variables, calls and jumps."""

import re
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Generic, NamedTuple

from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.named.declarations import Measure
from sdt_runtime.machine.named.named_cells import UNDECLARED_SIZE, Address, Variable, shown
from sdt_runtime.machine.named.outline import PASSIVE, AnInstruction, Function, Program
from sdt_runtime.machine.outcomes import Fault, Halt, OutsideCode, OutsideMemory
from sdt_runtime.machine.state import Frame
from sdt_runtime.text.diagnostics import counted, suggestion

_CELL = re.compile(r"(.+?)(?:\[([0-9]{1,9})\])?")
_LISTED_CELLS = 20


class Activation(NamedTuple):
    function: Function
    call: int | None
    variables: dict[str, Variable]
    size: int


class NamedMachine(CoreMachine, Generic[AnInstruction]):
    """An instruction's address is its number. Labels and directives have one, but take no step."""

    @abstractmethod
    def read(self) -> Program[AnInstruction]: ...

    @abstractmethod
    def bind(self, at: int, instruction: AnInstruction) -> Callable[[], object]:
        """What carries the instruction out."""

    def load(self, dialect: str | None) -> None:
        self.program = program = self.read()
        self.code_size = len(program.instructions)
        self._past_function = self.code_size + 1
        self._landing = self._landings()
        self._following = [self.destination(at, at + 1) for at in range(self.code_size)]
        self.labels = {name: self._landing[at] for name, at in program.labels.items()}
        self.labels |= {name: self._entry(each) for name, each in program.functions.items()}
        self._code: list[Callable[[], object] | None] = [None] * self.code_size

    def _landings(self) -> list[int]:
        """For each address, the first instruction from there on that acts."""
        program = self.program
        landing = [*range(self.code_size + 1)]
        for at in reversed(range(self.code_size)):
            function = program.owners[at]
            if function is not program.main and at == function.addresses.start:
                landing[at] = landing[function.addresses.stop]  # the main program steps over it
            elif program.instructions[at].role in PASSIVE:
                landing[at] = (
                    landing[at + 1] if self._stays_inside(at, at + 1) else self._past_function
                )
        return landing

    def _stays_inside(self, source: int, target: int) -> bool:
        function = self.program.owners[source]
        return function is self.program.main or target in function.addresses

    def destination(self, source: int, target: int) -> int:
        if self._stays_inside(source, target):
            function = self.program.owners[source]
            is_restart = function.name and target == function.addresses.start
            return self._entry(function) if is_restart else self._landing[target]
        return self._past_function

    def _entry(self, function: Function) -> int:
        return self.destination(function.addresses.start, function.addresses.start + 1)

    def start(self) -> None:
        self.globals: dict[str, Variable] = {}
        self.locals: dict[str, Variable] = {}
        self.activations: list[Activation] = []
        self.has_written = False
        self._cells_in_frames = 0
        self._next_base = 1
        self.pc = self._landing[0]
        if self.program.starts_in_main_function:
            self._activate(self.program.functions["main"], None, {})

    def execute(self, budget: int) -> None:
        code, end = self._code, self.code_size
        steps = 0
        try:
            while (at := self.pc) != end:
                if at > end:
                    self.run_past_function()
                    continue
                if steps == budget:
                    return
                steps += 1
                self.last, self.pc = at, self._following[at]
                action = code[at]
                if action is None:
                    action = code[at] = self.bind(at, self.program.instructions[at])
                action()
        finally:
            self.steps += steps
        raise Halt

    def run_past_function(self) -> None:
        name = self.activations[-1].function.name
        raise OutsideCode(f"function {name} runs past its end without returning")

    def halt(self) -> None:
        self.pc = self.last
        raise Halt

    def write(self, value: int) -> None:
        self.has_written = True
        self.ports.write_integer(value)

    def constant(self, operand: int | Measure, at: int) -> int:
        return self.program.measure(operand, at) if isinstance(operand, Measure) else operand

    # Variables.

    def variable(self, name: str) -> Variable:
        return self.locals.get(name) or self.globals.get(name) or self._new_global(name)

    def _new_global(self, name: str) -> Variable:
        shape = self.program.main.variables.get(name)
        variable = self.globals[name] = Variable(name, shape.size if shape else None)
        return variable

    def address(self, name: str) -> Address:
        variable = self.variable(name)
        if not variable.base:
            variable.base = self._next_base
            self._next_base += variable.size or UNDECLARED_SIZE
        return Address(variable, 0)

    def need_room(self, cells: int) -> None:
        if self._cells_in_frames + cells > self.memory_size:
            raise OutsideMemory(
                f"the stack overflows its {self.memory_size:,} cells; --memory gives it more"
            )

    # Calls.

    def own_names(self, function: Function) -> Sequence[str]:
        """What each call has to itself without declaring it."""
        return ()

    def call(self, function: Function, arguments: Sequence[int]) -> None:
        names = function.candidates if function.parameters is None else function.parameters
        if function.parameters is not None and len(arguments) != len(names):
            raise Fault(
                f"{function.name} has {counted(len(names), 'parameter')},"
                f" and is called with {counted(len(arguments), 'argument')}"
            )
        self._activate(function, self.last, dict(zip(names, arguments, strict=False)))

    def _activate(self, function: Function, call: int | None, arguments: dict[str, int]) -> None:
        sizes = dict.fromkeys([*arguments, *self.own_names(function)], 1)
        sizes |= {name: shape.size for name, shape in function.variables.items()}
        size = 2 + sum(sizes.values())  # as if there were a return address and a link
        if call is not None:
            self.need_room(size)
        self._cells_in_frames += size
        self.locals = {name: Variable(name, cells) for name, cells in sizes.items()}
        for name, value in arguments.items():
            self.locals[name].cells[0] = value
        self.activations.append(Activation(function, call, self.locals, size))
        self.pc = self._entry(function)

    def leave(self) -> int | None:
        """Return, and give the address of the call."""
        ended = self.activations.pop()
        self._cells_in_frames -= ended.size
        self.locals = self.activations[-1].variables if self.activations else {}
        self.pc = self.code_size if ended.call is None else self._following[ended.call]
        return ended.call

    # The state.

    def has_names(self) -> bool:
        return True

    def instruction_text(self, address: int) -> str:
        is_real = 0 <= address < self.code_size
        return str(self.program.instructions[address]) if is_real else "(the end)"

    def line_of(self, address: int) -> int | None:
        return self.program.lines[address] if 0 <= address < self.code_size else None

    def is_step(self, address: int) -> bool:
        return self.program.instructions[address].role not in PASSIVE

    def cells(self) -> dict[Any, Any]:
        return {name: +value for name, value in _cells_of(self.globals)}

    def cell_text(self, where: str) -> str:
        found = _CELL.fullmatch(where)
        name, offset = (found[1], int(found[2] or 0)) if found else (where, 0)
        if variable := self.locals.get(name) or self.globals.get(name):
            return shown(variable.cells.get(offset, 0))
        known = {*self.variable_names()}
        if name not in known:
            raise LookupError(f"there is no variable {name}{suggestion(name, known)}")
        return "0"

    def variable_names(self) -> Iterator[str]:
        yield from self.program.main.variables
        for instruction in self.program.instructions:
            yield from (each for each in instruction.mentions() if isinstance(each, str))

    def frames(self) -> Iterator[Frame]:
        for function, call, variables, _ in reversed(self.activations):
            yield Frame(function.name, call, partial(_shown_cells, variables))
        yield Frame("the main program", None, partial(_shown_cells, self.globals))

    def is_worth_showing(self, name: str) -> bool:
        return True

    def left_over(self) -> list[str]:
        """What the summary says after the variables."""
        return []

    def summary(self) -> str:
        if self.has_written:
            return ""
        chosen = {name: each for name, each in self.globals.items() if self.is_worth_showing(name)}
        cells = [f"{name} = {text}" for name, text in _shown_cells(chosen).items()]
        more = ["..."] if cells[_LISTED_CELLS:] else []
        return ", ".join([*cells[:_LISTED_CELLS], *more, *self.left_over()])


def _cells_of(variables: Mapping[str, Variable]) -> Iterator[tuple[str, int]]:
    for variable in variables.values():
        for offset, value in sorted(variable.cells.items()):
            yield variable.cell_name(offset), value


def _shown_cells(variables: Mapping[str, Variable]) -> dict[Any, str]:
    return {name: shown(value) for name, value in _cells_of(variables)}
