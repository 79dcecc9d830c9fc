"""How the debugger shows a machine."""

from collections.abc import Iterator
from itertools import islice

from sdt_runtime.machine.core import Machine
from sdt_runtime.machine.outcomes import (
    DivisionByZero,
    MachineFault,
    OutsideCode,
    OutsideMemory,
)
from sdt_runtime.machine.reports import position, traced
from sdt_runtime.targets.tm.tm_machine import HALT, LD, TinyMachine
from sdt_runtime.targets.tm.tm_reader import OPS
from sdt_runtime.text.diagnostics import counted
from sdt_runtime.words import parse_word

_FRAMES_SHOWN = 20
_CELLS_SHOWN = 40


class View:
    """For every machine but TM."""

    input_prompt = "Enter the program's input: "
    resumes = False
    traces_before_the_step = False

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.addresses = range(machine.code_size)

    def output(self, text: str) -> str:
        return text

    def accepts_input(self, line: str) -> bool:
        return True

    def instruction(self, address: int) -> str:
        return f"{address:5}: {self.machine.instruction_text(address)}"

    def trace(self) -> str:
        return traced(self.machine)

    def place_to_list(self) -> int:
        return self.machine.pc

    def registers(self) -> Iterator[str]:
        yield "   ".join(f"{name} = {value}" for name, value in self.machine.registers().items())

    def cell(self, where: str) -> str:
        return f"{where:>5}: {self.machine.cell_text(where):>5}"

    def halted(self) -> Iterator[str]:
        if summary := self.machine.summary():
            yield f"The program left {summary}"
        yield "Halted"

    def fault(self, fault: MachineFault) -> str:
        return "Fault"

    def standing(self) -> str:
        machine = self.machine
        where = "" if machine.line_of(machine.pc) is None else f" ({position(machine, machine.pc)})"
        next_one = f"{machine.pc}: {machine.instruction_text(machine.pc)}"
        return f"After {counted(machine.steps, 'step')}, next is {next_one}{where}"

    def frames(self) -> Iterator[str]:
        frames = self.machine.frames()
        number = -1
        for number, (name, call, cells) in enumerate(islice(frames, _FRAMES_SHOWN)):
            caller = "" if call is None else f", called from {position(self.machine, call)}"
            yield f"#{number} {name}{caller}"
            held = cells()
            yield from (f"  {at:>5}: {text}" for at, text in islice(held.items(), _CELLS_SHOWN))
            if len(held) > _CELLS_SHOWN:
                yield f"  and {counted(len(held) - _CELLS_SHOWN, 'more cell')}"
        if number < 0:
            yield "This machine has no frames; r and d show its registers and memory."
        elif outer := sum(1 for _ in frames):
            yield f"and {counted(outer, 'more frame')}"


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


def view_of(machine: Machine) -> View:
    return LoudenView(machine) if isinstance(machine, TinyMachine) else View(machine)
