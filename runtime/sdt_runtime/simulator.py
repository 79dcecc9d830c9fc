"""The machines, for Python programs."""

from typing import Any

from sdt_runtime.emission.code import Code
from sdt_runtime.machine.outcomes import MachineFault, Run
from sdt_runtime.targets.models import MACHINES, recognise
from sdt_runtime.text.diagnostics import listed
from sdt_runtime.text.source import Source


class Simulator:
    """Translated code or the text of a code file, loaded into a machine.

    Raises TranslationError if the text is wrong. Once it has halted or faulted, it stays so.
    """

    def __init__(
        self,
        code: Code | str,
        input: str = "",
        *,
        machine: str | None = None,
        dialect: str | None = None,
        memory: int | None = None,
    ) -> None:
        from sdt_runtime.machine.ports import Ports

        if not isinstance(code, Code | str):
            kind = type(code).__name__
            raise TypeError(f"a machine takes a translation's .code or a listing, not {kind}")
        listing = Source(str(code), "<listing>")
        if machine is None and isinstance(code, Code):
            machine = code.target
            if machine is None:
                raise ValueError("this code has no machine to run on: its grammar has no %target")
        machine = machine or recognise(listing, dialect)
        if machine not in MACHINES:
            raise ValueError(f"say which machine this is for: machine= takes {listed([*MACHINES])}")
        if dialect is not None and dialect not in MACHINES[machine].dialects:
            raise ValueError(f"{machine} has no dialect {dialect!r}")
        model = MACHINES[machine].load()
        if memory is None and isinstance(code, Code):
            memory = model.memory_for_translations
        self._written: list[str] = []
        lines = Source(input, "<input>").text.splitlines(keepends=True)
        self._machine = model(listing, Ports(lines, self._written.append), memory, dialect)

    def step(self, count: int = 1) -> bool:
        """Carry out instructions. False if the program has halted. Raises MachineFault."""
        try:
            return self._machine.step(max(count, 0))
        except MachineFault as fault:
            fault.output = self.output
            raise

    def run(self, max_steps: int | None = None) -> Run:
        """Go on until the program halts. Raises MachineFault, or StepLimitReached."""
        try:
            self._machine.run(max_steps)
        except MachineFault as fault:
            fault.output = self.output
            raise
        return Run(self.output, self.steps)

    @property
    def steps(self) -> int:
        return self._machine.steps

    @property
    def output(self) -> str:
        return "".join(self._written)

    @property
    def registers(self) -> dict[str, Any]:
        return self._machine.registers()

    @property
    def memory(self) -> dict[Any, Any]:
        """Every cell that was set, by address or by name."""
        return self._machine.cells()

    @property
    def next_instruction(self) -> str:
        return self._machine.instruction_text(self._machine.pc)


def run(
    code: Code, input: str = "", max_steps: int | None = None, *, memory: int | None = None
) -> Run:
    """Run translated code on its grammar's `%target`. Raises MachineFault."""
    if not isinstance(code, Code):
        raise TypeError(f"run() takes a translation's .code, not {type(code).__name__}")
    return Simulator(code, input, memory=memory).run(max_steps)
