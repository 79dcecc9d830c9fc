"""The debugger's wording for TM."""

from collections.abc import Iterator

from sdt_runtime.machine.outcomes import DivisionByZero, MachineFault, OutsideCode, OutsideMemory
from sdt_runtime.machine.view import View
from sdt_runtime.targets.tm.operations import LOUDEN, OPS
from sdt_runtime.targets.tm.tm_machine import HALT, LD, TinyMachine
from sdt_runtime.words import parse_word


def view_of(machine: TinyMachine) -> View:
    return LoudenView(machine) if machine.dialect is LOUDEN else View(machine)


class LoudenView(View):
    """TM, word for word as Louden's simulator shows it."""

    input_prompt = "Enter value for IN instruction: "
    resumes = True
    traces_before_the_step = True

    machine: TinyMachine

    def __init__(self, machine: TinyMachine) -> None:
        super().__init__(machine)
        self.addresses = range(machine.slots)

    def output(self, text: str) -> str:
        return f"OUT instruction prints: {text}"

    def accepts_input(self, line: str) -> bool:
        return bool(line.split()) and None not in map(parse_word, line.split())

    def instruction(self, address: int) -> str:
        if address not in self.addresses:
            return f"{address:5}: "
        op, r, s, t = self.machine.instruction(address)
        return f"{address:5}: {OPS[op]:>6}{r:3}," + (f"{s},{t}" if op < LD else f"{t:3}({s})")

    def trace(self) -> str:
        return self.instruction(self.machine.pc)

    def place_to_list(self) -> int:
        return self.machine.last

    def registers(self) -> Iterator[str]:
        cells = [f"{number}: {value:4}    " for number, value in enumerate(self.machine.reg)]
        yield "".join(cells[:4])
        yield "".join(cells[4:])

    def halted(self) -> Iterator[str]:
        op, r, s, t = self.machine.instruction(self.machine.last)
        assert op == HALT
        yield f"HALT: {r},{s},{t}"
        yield "Halted"

    def fault(self, fault: MachineFault) -> str:
        words = {
            OutsideCode: "Instruction Memory Fault",
            OutsideMemory: "Data Memory Fault",
            DivisionByZero: "Division by 0",
        }
        return next((w for kind, w in words.items() if isinstance(fault.__cause__, kind)), "Fault")
