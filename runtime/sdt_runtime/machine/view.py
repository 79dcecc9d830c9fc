"""How the debugger shows a machine."""

from collections.abc import Iterator
from itertools import islice

from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.outcomes import (
    MachineFault,
)
from sdt_runtime.machine.reports import position, traced
from sdt_runtime.machine.state import Frame
from sdt_runtime.text.diagnostics import counted

_FRAMES_SHOWN = 20
_CELLS_SHOWN = 40


class View:
    """A target may refine this, to match the simulator that its course uses."""

    input_prompt = "Enter the program's input: "
    resumes = False
    traces_before_the_step = False

    def __init__(self, machine: CoreMachine) -> None:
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

    def cells_meant(self, words: list[str]) -> list[str]:
        """By the words after `d`, where cells have names."""
        return words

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

    def frames(self, frames: Iterator[Frame]) -> Iterator[str]:
        number = -1
        for number, (name, call, cells) in enumerate(islice(frames, _FRAMES_SHOWN)):
            caller = "" if call is None else f", called from {position(self.machine, call)}"
            yield f"#{number} {name}{caller}"
            held = cells()
            yield from (f"  {at:>5}: {text}" for at, text in islice(held.items(), _CELLS_SHOWN))
            if len(held) > _CELLS_SHOWN:
                yield f"  and {counted(len(held) - _CELLS_SHOWN, 'more cell')}"
        if number < 0 and self.machine.has_frames():
            yield "No call is in progress."
        elif number < 0:
            yield "This machine has no frames; r and d show its registers and memory."
        elif outer := sum(1 for _ in frames):
            yield f"and {counted(outer, 'more frame')}"
