"""TM's interpreter."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.outcomes import DivisionByZero, Halt, OutsideCode, OutsideMemory
from sdt_runtime.machine.reports import warning_at
from sdt_runtime.machine.state import cell_number
from sdt_runtime.machine.store import Store
from sdt_runtime.targets.tm.operations import LOUDEN
from sdt_runtime.targets.tm.tm_reader import Instruction, Program, assembled, load
from sdt_runtime.text.code_listing import CodeListing
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.text.source import Source
from sdt_runtime.tm import PC
from sdt_runtime.words import HIGHEST, LOWEST, quotient, wrap

if TYPE_CHECKING:
    from sdt_runtime.machine.native.accelerator import Accelerator

HALT, IN, OUT, ADD, SUB, MUL, DIV, LD, ST, LDA, LDC, JLT, JLE, JGT, JGE, JEQ, JNE = range(
    len(LOUDEN.ops)
)

_MOST_DOUBTS = 5
_LABEL = re.compile(r"\* (\S+):")
_UNSET = Instruction(HALT, 0, 0, 0)
# For each conditional jump: whether it is taken on zero, on a positive and on a negative value.
_TAKEN = {
    JLT: (False, False, True),
    JLE: (True, False, True),
    JGT: (False, True, False),
    JGE: (True, True, False),
    JEQ: (True, False, False),
    JNE: (False, True, True),
}


class TinyMachine(CoreMachine):
    memory_for_files = 1024
    fewest_slots = 1024
    dialect = LOUDEN

    def load(self, dialect: str | None) -> None:
        if isinstance(self.listing, CodeListing):
            self.program, self.labels = assembled(self.listing.code)
        else:
            self.program = load(self.listing)
            self.labels = labels_in(self.listing, self.program)
        self.fill_slots()

    def fill_slots(self) -> None:
        self.code_size = max(self.program.instructions, default=-1) + 1
        # One slot more than the file sets, so that running off its end always halts.
        self.slots = max(self.fewest_slots, self.code_size + 1)
        self.code: list[tuple[int, ...]] = [tuple(_UNSET)] * self.slots
        for location, instruction in self.program.instructions.items():
            self.code[location] = tuple(instruction)

    def start(self) -> None:
        self.reg = [0] * 8
        self.store = Store(self.memory_size, "i")
        self.store.tags[0], self.store.values[0] = 1, self.memory_size - 1

    def doubts(self) -> Iterator[Diagnostic]:
        for location, line in islice(self.program.replaced.items(), _MOST_DOUBTS):
            message = f"location {location} is given twice, so this replaces line {line}"
            yield warning_at(self, location, message)

    def doubts_of_halt(self) -> Iterator[Diagnostic]:
        """To run off the end of the code is a usual way to stop, unless a HALT stands there."""
        at, size = self.last, self.code_size
        if at in self.program.instructions or not size:
            return
        if at != size or self.instruction(size - 1).op == HALT:
            cause = "d(7) counts from the location after the jump" if at else "it starts at 0"
            message = (
                f"the program stopped at location {at}, where the code has no instruction"
                f" and TM has a HALT; {cause}"
            )
            yield Diagnostic("warning", message, self.listing.name)

    @staticmethod
    def recognises(text: str) -> bool:
        numbered = rf"(?i:[0-9]+[ \t]*:[ \t]*(HALT|({'|'.join(LOUDEN.ops)})\s+[0-7]\s*,))"
        # Idaho's lines need no location.
        output = r"([0-9]+:\s*)?OUT(B|C|NL)\s+[0-7],[0-7],[0-7]"
        return bool(re.search(rf"(?m)^[ \t]*({numbered}|{output})", text))

    def execute(self, budget: int) -> None:
        code, slots, reg, size = self.code, self.slots, self.reg, self.memory_size
        data, is_set = self.store.values, self.store.tags
        step, at = 0, self.last
        try:
            for step in range(1, budget + 1):  # noqa: B007  (it is read below)
                if not 0 <= reg[7] < slots:
                    raise OutsideCode(
                        f"the program jumps to {reg[7]}, outside its code (0 to {slots - 1})"
                    )
                at = reg[7]
                op, r, s, t = code[at]
                reg[7] = at + 1
                if LD <= op <= ST:
                    address = t + reg[s]
                    if not 0 <= address < size:
                        address = self._wrapped_address(t, s)
                    if op == LD:
                        reg[r] = data[address]
                    else:
                        data[address], is_set[address] = reg[r], 1
                    continue
                if op == LDC:
                    value = t
                elif op == LDA:
                    value = t + reg[s]
                elif op > LDC:
                    if not _TAKEN[op][(reg[r] > 0) - (reg[r] < 0)]:
                        continue
                    r, value = 7, t + reg[s]
                elif op == ADD:
                    value = reg[s] + reg[t]
                elif op == SUB:
                    value = reg[s] - reg[t]
                elif op == MUL:
                    value = reg[s] * reg[t]
                elif op == DIV:
                    if not reg[t]:
                        raise DivisionByZero(
                            f"division by zero: {reg[s]} is divided by register {t}, which is 0"
                        )
                    value = quotient(reg[s], reg[t])
                elif op == IN:
                    value = self.ports.read_integer()
                elif op == OUT:
                    self.ports.write_integer(reg[r])
                    continue
                else:
                    raise Halt
                reg[r] = value if LOWEST <= value <= HIGHEST else wrap(value)
        finally:
            self.steps += step
            self.last = at

    def _wrapped_address(self, offset: int, base: int) -> int:
        """The address, if wrapping to 32 bits brings it into memory. Else a fault."""
        address = wrap(offset + self.reg[base])
        if 0 <= address < self.memory_size:
            return address
        raise OutsideMemory(
            self.outside_memory(address),
            f"the address is {offset} plus register {base}, which is {self.reg[base]}",
        )

    def outside_memory(self, address: int) -> str:
        message = f"address {address} is outside data memory (0 to {self.memory_size - 1})"
        return f"{message}; --memory gives the machine more" if self.would_fit(address) else message

    def would_fit(self, address: int) -> bool:
        """Whether more memory could be the cure."""
        return address > 0

    def accelerate(self) -> "Accelerator":
        from sdt_runtime.machine.native.accelerator import Accelerator
        from sdt_runtime.targets.tm.tm_native import TmCompiler

        compiler = TmCompiler(self.program, self.slots, self.reg, self.store, self.ports)
        return Accelerator(self, compiler)

    @property
    def pc(self) -> int:
        return self.reg[PC]

    @pc.setter
    def pc(self, address: int) -> None:
        self.reg[PC] = address

    def instruction(self, address: int) -> Instruction:
        return self.program.instructions.get(address, _UNSET)

    def instruction_text(self, address: int) -> str:
        return str(self.instruction(address))

    def line_of(self, address: int) -> int | None:
        return self.program.lines.get(address)

    def registers(self) -> dict[str, Any]:
        return {str(number): value for number, value in enumerate(self.reg)}

    def cells(self) -> dict[Any, Any]:
        return {address: self.store.values[address] for address in self.store.set_cells()}

    def cell_text(self, where: str) -> str:
        return str(self.store.values[cell_number(where, range(self.memory_size))])

    def circumstances(self) -> tuple[str, ...]:
        return self.emitted_comment(" * ")

    def effect(self) -> str:
        op, r, s, t = self.instruction(self.last)
        if op == ST:
            base = self.last + 1 if s == PC else self.reg[s]
            return f"[{wrap(base + t)}] = {self.reg[r]}"
        if op > LDC:
            return "" if self.pc == self.last + 1 else f"r7 = {self.pc}"
        return "" if op in (HALT, OUT) else f"r{r} = {self.reg[r]}"


def labels_in(listing: Source, program: Program) -> dict[str, int]:
    """The comment lines `* name:`, which `%target tm` writes for labels."""
    labels: dict[str, int] = {}
    if ":\n" in listing.text:
        locations = {line: location for location, line in program.lines.items()}
        waiting = []
        for number, line in enumerate(listing.text.split("\n"), 1):
            if label := _LABEL.fullmatch(line):
                waiting.append(label[1])
            elif waiting and number in locations:
                labels.update(dict.fromkeys(waiting, locations[number]))
                waiting = []
    return labels
