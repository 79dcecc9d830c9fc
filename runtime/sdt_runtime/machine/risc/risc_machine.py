"""Runs an assembled program. The core's addresses are the indexes of its instructions."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import islice
from typing import TYPE_CHECKING, ClassVar, NoReturn

from sdt_runtime.machine.outcomes import Fault, Halt, OutsideCode
from sdt_runtime.machine.reports import describe, position, warning_at
from sdt_runtime.machine.risc.architecture import Architecture
from sdt_runtime.machine.risc.asm_operands import Register
from sdt_runtime.machine.risc.assembler import assemble
from sdt_runtime.machine.risc.byte_console import ByteConsole
from sdt_runtime.machine.risc.byte_memory import ByteMemory, NotAligned, hexadecimal
from sdt_runtime.machine.risc.image import Image
from sdt_runtime.machine.risc.interpreting import Interpreter, Step
from sdt_runtime.machine.risc.java_random import RandomStreams
from sdt_runtime.machine.risc.lost_return import lost_return
from sdt_runtime.machine.risc.meanings import Meanings
from sdt_runtime.machine.risc.open_calls import MOST_CALLS, SEARCHED, CallStack, call_size
from sdt_runtime.machine.risc.primitives import PRIMITIVES, Primitive
from sdt_runtime.machine.risc.risc_state import RiscState
from sdt_runtime.machine.risc.slots import GENERAL
from sdt_runtime.text.diagnostics import Diagnostic, diagnose, listed, quoted
from sdt_runtime.words import HIGHEST, wrap

if TYPE_CHECKING:
    from sdt_runtime.machine.native.accelerator import Accelerator

NO_FILES = "a program cannot reach the host's files"

_MOST_DOUBTS = 5


class RiscMachine(RiscState):
    """A subclass has these attributes, `enter`, and the methods that its meanings call."""

    primitives: ClassVar[Sequence[Primitive]] = PRIMITIVES
    saved_registers: ClassVar[str]  # what a function has to restore, besides the stack pointer

    memory_for_files = memory_for_translations = 1 << 22
    long_run = 50_000

    @abstractmethod
    def enter(self) -> None:
        """Set the registers and `pc` for the start of the program."""

    def assembled(self, dialect: str | None) -> Image:
        return assemble(self.architecture, self.listing)

    def load(self, dialect: str | None) -> None:
        self.image = self.assembled(dialect)
        self.architecture = self.image.architecture
        self.code_size = len(self.image.operations)
        self.labels = self.image.code_labels
        self.meanings = _meanings(self.architecture, self.primitives)
        self.stack_pointer = self.architecture.register_named("sp").number
        self.return_address = self.architecture.register_named("ra").number
        self.checked = []

    def check_calls(self) -> None:
        self.checked = [
            *map(self.architecture.register_named, ["sp", *self.saved_registers.split()])
        ]
        self.reset(self.ports)

    def start(self) -> None:
        saved = len(self.checked)
        calls = min(self.memory_size, MOST_CALLS) + 4 * SEARCHED
        self.memory = ByteMemory(self.image, self.memory_size, calls * call_size(saved))
        self.calls = CallStack(self.memory, saved)
        self.console = ByteConsole(self.ports, self.doubt)
        self.has_run_off = False
        self.random, self._clock = RandomStreams(), 0
        self._doubts: dict[str, int] = {}
        self._interpreter = Interpreter(self, self.meanings, {"transfer": self.transfer})
        self._interpreter.names.update(self.memory.views)
        self._code: list[Step | None] = [None] * self.code_size
        self.pc = 0
        self.enter()
        self.first_stack_pointer = self.general[self.stack_pointer]
        self.note_state()

    def set_register(self, name: str, value: int) -> None:
        self.general[self.architecture.register_named(name).number] = wrap(value)

    def execute(self, budget: int) -> None:
        if budget == 1:  # as in a trace
            self.note_state()
        code, end, at, last, steps = self._code, self.code_size, self.pc, self.last, 0
        try:
            while steps < budget and at != end:
                steps += 1
                last = self.last = at
                at = (code[at] or self._bind(at))()
        finally:
            self.steps += steps
            self.pc, self.last = at, last
        if at == end:
            self.has_run_off = True
            raise Halt

    def _bind(self, index: int) -> Step:
        operation, address = self.image.operations[index], self.image.address_of(index)
        step = self._code[index] = self._interpreter.step_for(operation, index, address)
        return step

    def accelerate(self) -> "Accelerator":
        from sdt_runtime.machine.native.accelerator import Accelerator
        from sdt_runtime.machine.risc.risc_native import RiscCompiler

        accelerator = Accelerator(self, RiscCompiler(self))
        self._interpreter.names.update(self.memory.views)  # which have moved
        return accelerator

    # Jumps, calls and returns.

    def transfer(self, index: int, address: int, link: int, base: int | None) -> int:
        """The index that a jump leads to. `base` is the register with the address, if one is."""
        target, misalignment = divmod(address - self.architecture.text_start, 4)
        if misalignment or not 0 <= target <= self.code_size:
            raise OutsideCode(self._why_no_code(address, base))
        if link:
            self.call(index, target, link)
        elif base is not None:
            depth = self.calls.depth_of_return(target)
            if self.checked:
                self._check_return(depth, base)
            self.calls.pop(depth)
        return target

    def call(self, index: int, target: int, link: int) -> None:
        saved = map(self.bits_of, self.checked)
        self.calls.push(index + 1, target, self.general[self.stack_pointer], *saved)
        self.general[link] = self.image.address_of(index + 1)

    def bits_of(self, register: Register) -> int:
        bank = self.general if register.bank == GENERAL else self.memory.views["word"]
        return int(bank[register.number])

    def _why_no_code(self, address: int, base: int | None) -> str:
        message = f"the program jumps to {hexadecimal(address)}, where it has no instruction"
        if label := self.data_label_at(address):
            return f"{message}: {label} is a label of data"
        if base != self.return_address:
            return message
        name = self.register_name(GENERAL, base)
        if next(iter(self.calls), None):
            return f"{message}; was {name} restored from the place where it was saved?"
        return f"{message}; no call is in progress, so {name} holds no return address"

    def _check_return(self, depth: int, base: int) -> None:
        call = next(islice(self.calls, max(depth - 1, 0), None), None)
        if call is None or not (depth or base == self.return_address):
            return
        function = self.name_at(call.callee)
        if not depth:
            name = self.register_name(GENERAL, base)
            caller = call.returns_to - 1
            back = f"to {position(self, caller)}" if self.line_of(caller) else "to its caller"
            raise Fault(
                f"{function} did not restore {name}, so it does not return {back};"
                f" a function that makes a call has to save {name} first"
            )
        pairs = zip(self.checked, call.saved, strict=True)
        if changed := [(each, was) for each, was in pairs if self.bits_of(each) != was]:
            names = listed([self.register_name(x.bank, x.number) for x, _ in changed], "and")
            details = (self._change(*each) for each in changed)
            raise Fault(f"{function} returns without restoring {names}", *details)

    def _change(self, register: Register, was: int) -> str:
        name, now = self.register_name(register.bank, register.number), self.bits_of(register)
        if register.bank != GENERAL:
            return f"{name} was {hexadecimal(was)} at the call, and is {hexadecimal(now)}"
        if register.number == self.stack_pointer:
            way = "lower" if now < was else "higher"
            return f"{name} is {abs(now - was):,} bytes {way} than at the call"
        return f"{name} was {was} at the call, and is {now}"

    # What meanings call.

    def print_string(self, address: int) -> None:
        self.console.write(self.memory.load_string(address))

    def print_real(self, value: float, style: int) -> None:
        self.console.print_text(self.real_styles[style](value))

    def read_string(self, address: int, size: int) -> None:
        """As C's fgets."""
        if size > 0:
            self.memory.store_bytes(address, self.console.read_line(size - 1) + b"\0")

    def read_file(self, descriptor: int, address: int, size: int) -> int:
        if descriptor != 0:
            raise Fault(f"the program reads file {descriptor}, and {NO_FILES}; its input is 0")
        self.memory.store_bytes(address, line := self.console.read_line(size))
        return len(line)

    def write_file(self, descriptor: int, address: int, size: int) -> int:
        if descriptor not in (1, 2):
            raise Fault(f"the program writes file {descriptor}, and {NO_FILES}; its output is 1")
        content = self.memory.load_bytes(address, size)
        if descriptor == 1:
            self.console.write(content)
        else:
            self.doubt(f"the program reports {quoted(content.decode(errors='replace'), 200)}")
        return len(content)

    def print_digits(self, word: int, style: str) -> None:
        self.console.print_text(style.format(word & 0xFFFF_FFFF))

    def read_clock(self) -> int:
        """It counts sleep and its own readings, in milliseconds, so that a run can be repeated."""
        self.sleep(1)
        return self._clock

    def sleep(self, milliseconds: int) -> None:
        self._clock = min(self._clock + max(milliseconds, 0), HIGHEST)

    def exit(self, status: int) -> NoReturn:
        if status:
            self.doubt(f"the program exits with status {status}")
        raise Halt

    def fault(self, message: str, *values: int) -> NoReturn:
        raise Fault(message.format(*values))

    # Warnings.

    def doubt(self, message: str) -> None:
        """Something that the run goes on after, and that is told at its end."""
        if len(self._doubts) < _MOST_DOUBTS and self.last not in self._doubts.values():
            self._doubts.setdefault(message, self.last)

    def doubts(self) -> Iterator[Diagnostic]:
        for message, line in islice(self.image.doubts.items(), _MOST_DOUBTS):
            origin = self.origins[line - 1] if line <= len(self.origins) else None
            details = [f"on line {line} of the listing"] if origin else []
            yield diagnose("warning", message, origin or self.listing.line_place(line), *details)
        if "main" in self.image.data_labels or self.code_size == self.image.first_own:
            cause = "main is a label of data; put .text before it"
            message = cause if "main" in self.image.symbols else "this file holds no instructions"
            yield Diagnostic("warning", message, self.listing.name)

    def doubts_of_halt(self) -> Iterator[Diagnostic]:
        return map(partial(warning_at, self), self._doubts.values(), self._doubts)

    def report(self, fault: Fault) -> Diagnostic:
        if self._is_deliberate() and (reason := self._comment_of_last()):
            return describe(self, self.last, f"the program stops itself: {reason}")
        report = super().report(fault)
        tokens = self.image.written[self.last].tokens if isinstance(fault, NotAligned) else ()
        labels = (name for name in tokens if name in self.image.data_labels)
        cures = [f"put .align 2 before {x}:" for x in labels if self.address_named(x) % 4]
        return report._replace(details=(*report.details, *cures))

    def _is_deliberate(self) -> bool:
        """Whether the last instruction is one that compilers emit for a check that has failed."""
        return self.instruction_text(self.last) in ("break", "break 0", "lw zero, 0(zero)")

    def _comment_of_last(self) -> str:
        line = self.line_of(self.last) or 1
        return self.listing.text.split("\n", line)[line - 1].partition("#")[2].strip()

    def why_endless(self) -> tuple[str, ...]:
        return tuple(filter(None, [lost_return(self)]))

    def circumstances(self) -> tuple[str, ...]:
        earlier = (f"earlier, at {position(self, at)}, {text}" for text, at in self._doubts.items())
        return (*self.operand_values(), *self.emitted_comment(" # "), *earlier)

    def finish(self) -> None:
        self.console.flush()


@cache
def _meanings(architecture: Architecture, primitives: Sequence[Primitive]) -> Meanings:
    return Meanings(architecture, primitives)
