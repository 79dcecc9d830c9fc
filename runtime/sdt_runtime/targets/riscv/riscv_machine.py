"""How a RISC-V program starts, and what its meanings ask of the machine."""

import re
from functools import partial
from typing import NoReturn

from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.machine.risc.assembler import assemble
from sdt_runtime.machine.risc.image import Image
from sdt_runtime.machine.risc.risc_machine import RiscMachine
from sdt_runtime.machine.risc.slots import FLOATING, View
from sdt_runtime.targets.riscv import conventions, riscv_floats
from sdt_runtime.targets.riscv.environment_calls import Heap, RarsConsole, as_java, refusal
from sdt_runtime.targets.riscv.exact_floats import DOUBLE, SINGLE, Precision
from sdt_runtime.targets.riscv.riscv_architecture import RARS, VENUS
from sdt_runtime.text.diagnostics import TranslationError
from sdt_runtime.text.source import Source
from sdt_runtime.words import wrap

_DIALECTS = {"rars": RARS, "venus": VENUS}
_FIRST_POINTERS = {
    RARS: {"sp": 0x7FFF_EFFC, "gp": 0x1000_8000},
    VENUS: {"sp": 0x7FFF_FFF0, "gp": 0x1000_0000},
}
_STACK_ALIGNMENT = 16  # which compilers count on, and RARS does not give
_MEMORY_OF_VENUS = 1 << 24  # words; ChocoPy's programs begin by asking for half of that
_FLAGS = RARS.registers["fflags"].number


def _guessed(listing: Source) -> Image:
    """Only Venus reads #define, so its program may not assemble as RARS's."""
    try:
        image = assemble(RARS, listing)
    except TranslationError:
        if "#define" in listing.text and conventions.is_for_venus(
            image := assemble(VENUS, listing)
        ):
            return image
        raise
    return assemble(VENUS, listing) if conventions.is_for_venus(image) else image


class RiscvMachine(RiscMachine):
    architecture = RARS
    primitives = (*RiscMachine.primitives, *riscv_floats.PRIMITIVES)
    real_styles = (partial(as_java, is_single=True), partial(as_java, is_single=False))
    saved_registers = " ".join(
        [*(f"s{n}" for n in range(12)), *(f"fs{n} fs{n}:high" for n in range(12))]
    )
    console: RarsConsole

    recognises = staticmethod(conventions.is_riscv)

    def assembled(self, dialect: str | None) -> Image:
        image = assemble(_DIALECTS[dialect], self.listing) if dialect else _guessed(self.listing)
        self._counts_steps = any("counter" in each.values for each in image.operations)
        if image.architecture is VENUS and self.memory_size == self.memory_for_files:
            self.memory_size = _MEMORY_OF_VENUS
        return image

    def enter(self) -> None:
        self.console = RarsConsole(self.ports, self.doubt)
        self.single = Precision(*SINGLE, self._signal)
        self.double = Precision(*DOUBLE, self._signal)
        self._line: bytes | None = None
        self.manage_heap = Heap(self.memory).serve
        for register, value in _FIRST_POINTERS[self.architecture].items():
            self.set_register(register, value)
        if conventions.is_for_gnu(self.listing.text):
            self.general[self.stack_pointer] &= -_STACK_ALIGNMENT
        if not conventions.has_doubles(self.image):  # so that each register starts as 0.0
            for number in range(32):
                self.memory.views["pair"][number] = riscv_floats.BOX
        self.pc = conventions.first_instruction(self.image, self.architecture is VENUS)
        if self.pc == self.labels.get("main"):  # so that it can return, as compiled C does
            self.set_register("ra", self.image.address_of(self.code_size))

    def execute(self, budget: int) -> None:
        """A counter needs `steps` to be right before each instruction."""
        for steps in [1] * budget if self._counts_steps else [budget]:
            super().execute(steps)

    def _register(self, number: int, view: View) -> tuple[str, int | float]:
        if view == "general":
            return super()._register(number, view)
        bits = self.memory.views["pair"][number // 2]
        is_single = bits >> 32 == -1
        value = riscv_floats.single(bits) if is_single else riscv_floats.double(bits)
        return self.register_name(FLOATING, number), value

    def circumstances(self) -> tuple[str, ...]:
        main, first = self.labels.get("main"), conventions.first_instruction(self.image, False)
        has_skipped_main = main and not first and not any(self.calls) and self.last < main
        note = "the program has started at its first instruction; .globl main starts it at main"
        is_unasked = has_skipped_main and "main" not in self.image.global_names
        return (*super().circumstances(), *([note] if is_unasked else []))

    # What meanings call.

    def _signal(self, flags: int) -> None:
        self.general[_FLAGS] |= flags

    def divided_by_zero(self, dividend: int, result: int) -> int:
        self.doubt(f"the program divides {dividend} by zero, which on RISC-V gives {result}")
        return result

    def count(self, counter: int) -> int:
        """Each of them counts instructions, so that a run can be repeated."""
        return wrap(self.steps >> 32 if counter & 0x80 else self.steps)

    def refuse_call(self, register: str, number: int) -> NoReturn:
        raise refusal(register, number)

    def read_string(self, address: int, size: int) -> None:
        """What does not fit of the line is lost."""
        line = self.console.whole_line().removesuffix(b"\n") + b"\n"
        if size > 0:
            self.memory.store_bytes(address, line[: size - 1] + b"\0")

    def integer_in_text(self, address: int) -> int:
        if not address:
            cure = "to read an integer as on RARS, put the 5 in a7"
            raise Fault(f"5 in a0 is Venus's call for the integer in the text at a1; {cure}")
        text = self.memory.load_string(address)
        value = int(text) if re.fullmatch(rb"[-+]?[0-9]{1,10}", text) else 0
        return value if wrap(value) == value else 0

    def flush_or_fill(self) -> int:
        """In the Venus that ChocoPy's compilers use, 18 reads a line, and 8 hands that over."""
        if "@fill_line_buffer" not in self.image.symbols:
            return 0
        line = self.console.whole_line()
        self._line = line.removesuffix(b"\n")
        return len(self._line) if line else -1

    def take_line(self, address: int, size: int) -> int:
        if self._line is None:
            raise refusal("a0", 8)
        taken, self._line = self._line[:size], self._line[size:]
        self.memory.store_bytes(address, taken)
        return len(taken)

    def move_break(self, address: int) -> int:
        if address > self.memory.heap_end:
            self.memory.sbrk(address - self.memory.heap_end)
        return self.memory.heap_end
