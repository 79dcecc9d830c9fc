"""The P-machine on the shared core."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.description import imported
from sdt_runtime.machine.dispatching import DispatchingMachine
from sdt_runtime.machine.outcomes import OutsideCode
from sdt_runtime.machine.state import Frame, cell_number
from sdt_runtime.targets.pmachine import haifa
from sdt_runtime.targets.pmachine.arithmetic import COMPARISONS, LOGICAL, NUMERIC
from sdt_runtime.targets.pmachine.cells import BOOLEAN, CHARACTER, REAL, UNSET
from sdt_runtime.targets.pmachine.consoles import Console, StreamConsole
from sdt_runtime.targets.pmachine.dialects import (
    ANTWERP,
    BOOK,
    DIALECTS,
    dialect_of,
    is_pmachine_code,
    may_be_haifas,
)
from sdt_runtime.targets.pmachine.p_reader import Instruction, Program
from sdt_runtime.targets.pmachine.p_statements import MATHS, OUTPUT
from sdt_runtime.targets.pmachine.processor import DYNAMIC_LINK, RETURN_ADDRESS, Processor
from sdt_runtime.text.code_listing import CodeListing
from sdt_runtime.text.source import Source

if TYPE_CHECKING:
    from sdt_runtime.machine.native.accelerator import Accelerator

_ECNU = frozenset(("mod", "xor", "pop"))
_ROLES = ("result", "static link", "dynamic link", "caller's EP", "return address")
_TOP_CELLS = 5
_LISTED_CELLS = 20


def machine_for(listing: Source, dialect: str | None) -> type[CoreMachine]:
    if dialect is None and not isinstance(listing, CodeListing):
        dialect = dialect_of(listing).name if may_be_haifas(listing.text) else None
    if not (dialect or "").startswith(str(haifa.dialect)):
        return PMachine
    machine: type[CoreMachine] = imported(f"{__package__}.haifa_machine:HaifaMachine")
    return machine


class PMachine(DispatchingMachine):
    processor_class, console_class = Processor, Console
    memory_for_files = memory_for_translations = 1 << 22
    long_run = 70_000

    @staticmethod
    def recognises(text: str) -> bool:
        return is_pmachine_code(text)

    def load(self, dialect: str | None) -> None:
        if isinstance(self.listing, CodeListing):
            dialect = BOOK.name
        self.dialect = dialect_of(self.listing) if dialect is None else DIALECTS[dialect]
        self.take(Program(self.listing, self.dialect))

    def take(self, program: Program) -> None:
        self.program = program
        self.labels = self.program.labels
        self.code_size = len(self.program.instructions)
        self._ops = {instruction.op for instruction in self.program.instructions}

    def start(self) -> None:
        self.pc = 0
        self.processor = self.processor_class(self, self.memory_size, self.dialect)
        self._console = self.console_class(self.processor, self.ports)
        if self.dialect is ANTWERP:
            self._console = StreamConsole(self.processor, self.ports, bool(self._ops & _ECNU))
        self._handlers = {op: self._handler(op) for op in self._ops}
        self.code = [*[self._first_time] * self.code_size, self._run_off_the_end]

    def _handler(self, op: str) -> Callable[..., None]:
        processor = self.processor
        families = [
            (NUMERIC, processor.numeric),
            (LOGICAL, processor.logical),
            (COMPARISONS, processor.compare),
        ]
        for operations, method in families:
            if op in operations:
                return partial(method, operations[op])
        handler: Callable[..., None] | None = getattr(processor, f"op_{op}", None)
        if handler is None and op in MATHS:
            return partial(processor.function, op)
        return handler or getattr(self._console, f"op_{op}")

    def _first_time(self) -> None:
        """An instruction is bound to its operands when it is first reached."""
        op, tag, operands, _ = self.instruction(self.last)
        self.code[self.last] = action = partial(self._handlers[op], tag, *operands)
        action()

    def _run_off_the_end(self) -> None:
        self.pc, self.last = self.code_size, max(self.code_size - 1, 0)
        stop = "hlt" if self.dialect is ANTWERP else "stp"
        raise OutsideCode(f"the program runs past its last instruction; end it with {stop}")

    def accelerate(self) -> "Accelerator":
        from sdt_runtime.machine.native.accelerator import Accelerator
        from sdt_runtime.targets.pmachine.p_native import PCompiler

        return Accelerator(self, PCompiler(self.program, self.processor, self._console))

    def finish(self) -> None:
        self._console.finish()
        if not self.dialect.has_io:
            self.ports.write("".join(f"{line}\n" for line in self._dump()))

    def _dump(self) -> Iterator[str]:
        """The state in the notation of Madrid's emulator."""
        registers = self.registers() | {"code size": self.code_size}
        yield "Final P-machine state:"
        yield "   ".join(f"{name} = {value}" for name, value in registers.items())
        yield "STORE ="
        for address, value in self.cells().items():
            kind = {bool: "Bool", int: "Int", float: "Real", str: "Char"}[type(value)]
            text = f"({value})" if kind != "Char" and value < 0 else repr(value)
            yield f"({address},{kind} {text})"

    def summary(self) -> str:
        if not self.dialect.has_io or not self._ops.isdisjoint(OUTPUT):
            return ""
        memory = self.processor
        cells = [f"[{at}] = {memory.shown(at)}" for at in self.cells() if at <= memory.sp]
        return ", ".join(cells[:_LISTED_CELLS]) + (", ..." if cells[_LISTED_CELLS:] else "")

    def instruction(self, address: int) -> Instruction:
        return self.program.instructions[address]

    def instruction_text(self, address: int) -> str:
        return self.instruction(address).text if 0 <= address < self.code_size else "(the end)"

    def line_of(self, address: int) -> int | None:
        if not 0 <= address < self.code_size:
            return None
        if self.program.lines:
            return self.program.lines[address]
        return self.listing.position(self.program.offsets[address])[0]

    def registers(self) -> dict[str, Any]:
        memory = self.processor
        return {"PC": self.pc, "MP": memory.mp, "SP": memory.sp, "EP": memory.ep, "NP": memory.np}

    def _addresses(self) -> range:
        memory = self.processor
        lowest = 1 - memory.words if self.dialect.negative_heap else 0
        return range(lowest, max(memory.words, memory.sp + 1))

    def _is_hidden(self, address: int) -> bool:
        memory = self.processor
        return self.dialect.negative_heap and not memory.np <= address <= memory.sp

    def cells(self) -> dict[Any, Any]:
        memory = self.processor
        heap = memory.ceiling if self.dialect.negative_heap else memory.cells
        addresses = sorted(at if at < heap else at - memory.cells for at in memory.set_cells())
        return {at: self._plain_value(at) for at in addresses if not self._is_hidden(at)}

    def _plain_value(self, at: int) -> Any:
        tag, value = self.processor.tags[at], self.processor.value(at)
        if tag == CHARACTER:
            return self._console.text(tag, value)
        return bool(value) if tag == BOOLEAN else value

    def cell_text(self, where: str) -> str:
        address = cell_number(where, self._addresses())
        return "unset" if self._is_hidden(address) else self.processor.shown(address)

    def number_in(self, where: int | str) -> int:
        address, memory = cell_number(str(where), self._addresses()), self.processor
        if memory.tags[address] in (UNSET, REAL) or memory.shown(address) == "nil":
            raise LookupError(f"cell {address} is {memory.shown(address)}")
        return int(memory.values[address])

    def call_before(self, return_address: int) -> int:
        return return_address + self.dialect.return_bias - 1

    def value_text(self, where: Any, value: Any) -> str:
        return self.processor.shown(where)

    def stack_start(self) -> int:
        return 0

    def _top_of_stack(self) -> str:
        memory, start = self.processor, self.stack_start()
        first = max(memory.sp + 1 - _TOP_CELLS, start)
        return " ".join(
            ["..."] * (first > start) + [*map(memory.shown, range(first, memory.sp + 1))]
        )

    def effect(self) -> str:
        return f"SP = {self.processor.sp:<4} {self._top_of_stack()}"

    def circumstances(self) -> tuple[str, ...]:
        memory = self.processor
        ending = self._top_of_stack().removeprefix("... ")
        stack = f"ends with {ending}" if ending else "is empty"
        return (f"the stack {stack} (SP = {memory.sp}, MP = {memory.mp})",)

    @cached_property
    def _label_at(self) -> dict[int, str]:
        return {address: label for label, address in reversed(self.program.labels.items())}

    def frames(self) -> Iterator[Frame]:
        memory = self.processor
        start, stop = memory.mp, memory.sp + 1
        while (call := self._call_of(start)) is not None:
            instruction = self.instruction(call)
            name = "a procedure parameter"
            if instruction.op == "cup":
                target = instruction.operands[1]
                name = self._label_at.get(target, f"the procedure at {target}")
            yield Frame(name, call, partial(self._frame_cells, start, stop, _ROLES))
            start, stop = memory.values[start + DYNAMIC_LINK], start
            if start >= stop:
                break
        yield Frame("the main program", None, partial(self._frame_cells, 0, stop, ()))

    def _call_of(self, frame: int) -> int | None:
        """The instruction that made a frame, if its cells are whole."""
        memory = self.processor
        if not 0 <= frame <= memory.sp - RETURN_ADDRESS:
            return None
        if {memory.tags[frame + DYNAMIC_LINK], memory.tags[frame + RETURN_ADDRESS]} & {UNSET, REAL}:
            return None
        call = self.call_before(memory.values[frame + RETURN_ADDRESS])
        is_call = 0 <= call < self.code_size and self.instruction(call).op in ("cup", "cupi")
        return call if is_call else None

    def _frame_cells(self, start: int, stop: int, roles: tuple[str, ...]) -> dict[Any, str]:
        cells = {at: self.processor.shown(at) for at in range(start, stop)}
        for at, role in enumerate(roles[: stop - start], start):
            cells[at] += f"  ({role})"
        return cells
