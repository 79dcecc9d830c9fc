"""TM's interpreter."""

import re
from typing import Any

from sdt_runtime.machines.core import Machine
from sdt_runtime.machines.outcomes import Fault, Halt
from sdt_runtime.machines.ports import Ports
from sdt_runtime.machines.tm.loader import OPS, Instruction, load
from sdt_runtime.text.source import Source
from sdt_runtime.tm import PC
from sdt_runtime.words import HIGHEST, LOWEST, quotient, wrap

HALT, IN, OUT, ADD, SUB, MUL, DIV, LD, ST, LDA, LDC, JLT, JLE, JGT, JGE, JEQ, JNE = range(len(OPS))

_FEWEST_SLOTS = 1024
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


class TinyMachine(Machine):
    memory_for_files = 1024

    def __init__(self, listing: Source, ports: Ports, memory: int) -> None:
        super().__init__(listing, ports, memory)
        self.program = load(listing)
        # One slot more than the file sets, so that running off its end always halts.
        self.slots = max(_FEWEST_SLOTS, max(self.program.instructions, default=0) + 2)
        self.code: list[tuple[int, ...]] = [tuple(_UNSET)] * self.slots
        for location, instruction in self.program.instructions.items():
            self.code[location] = tuple(instruction)
        self.reg = [0] * 8
        self.data = {0: memory - 1}

    @staticmethod
    def recognises(text: str) -> bool:
        return bool(
            re.search(rf"(?im)^[ \t]*[0-9]+[ \t]*:[ \t]*(HALT|({'|'.join(OPS)})\s+[0-7]\s*,)", text)
        )

    def execute(self, budget: int) -> None:
        code, slots, reg, data, size = self.code, self.slots, self.reg, self.data, self.memory_size
        step, at = 0, self.last
        try:
            for step in range(1, budget + 1):  # noqa: B007  (it is read below)
                if not 0 <= reg[7] < slots:
                    raise Fault(
                        f"the program jumps to {reg[7]}, outside its code (0 to {slots - 1})"
                    )
                at = reg[7]
                op, r, s, t = code[at]
                reg[7] = at + 1
                if op == LD:
                    if not 0 <= t + reg[s] < size:
                        data_address = self._wrapped_address(t, s)
                    else:
                        data_address = t + reg[s]
                    reg[r] = data.get(data_address, 0)
                    continue
                if op == ST:
                    if not 0 <= t + reg[s] < size:
                        data[self._wrapped_address(t, s)] = reg[r]
                    else:
                        data[t + reg[s]] = reg[r]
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
                        raise Fault(
                            f"division by zero: {reg[s]} is divided by register {t}, which is 0"
                        )
                    value = quotient(reg[s], reg[t])
                elif op == IN:
                    value = self.ports.read_integer()
                elif op == OUT:
                    self.ports.write(f"{reg[r]}\n")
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
        message = f"address {address} is outside data memory (0 to {self.memory_size - 1})"
        if address > 0:
            message += "; --memory gives the machine more"
        raise Fault(
            message, f"the address is {offset} plus register {base}, which is {self.reg[base]}"
        )

    @property
    def pc(self) -> int:
        return self.reg[PC]

    def instruction_text(self, address: int) -> str:
        return str(self.program.instructions.get(address, _UNSET))

    def line_of(self, address: int) -> int | None:
        return self.program.lines.get(address)

    def registers(self) -> dict[str, Any]:
        return {str(number): value for number, value in enumerate(self.reg)}

    def cells(self) -> dict[Any, Any]:
        return self.data
