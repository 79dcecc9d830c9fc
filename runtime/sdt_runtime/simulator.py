"""The machines, for Python programs."""

from typing import Any

from sdt_runtime.emission.code import Code
from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.description import Target
from sdt_runtime.machine.outcomes import MachineFault, NoSingleSteps, Run
from sdt_runtime.machine.ports import Ports
from sdt_runtime.targets import MACHINES, bundled_target
from sdt_runtime.targets.guessing import recognise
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
        machine: Target | str | None = None,
        dialect: str | None = None,
        memory: int | None = None,
        check_calls: bool = False,
    ) -> None:
        if not isinstance(code, Code | str):
            kind = type(code).__name__
            raise TypeError(f"a machine takes a translation's .code or a listing, not {kind}")
        self._target = target = _target_for(code, machine, dialect)
        if check_calls and not target.has_calling_convention:
            raise ValueError(f"{target.name} has no calling convention to check")
        if isinstance(code, Code):
            self._listing = target.listing_of(code, "<listing>", dialect)
        else:
            self._listing = Source(code, "<listing>")
        self._input = Source(input, "<input>").text
        self._written: list[str] = []
        self._loaded: CoreMachine | None = None
        self._outside_ending: Run | MachineFault | None = None
        if not target.toolchain:
            if memory is None and isinstance(code, Code):
                memory = target.memory_for_translations()
            ports = Ports(self._input.splitlines(keepends=True), self._written.append)
            self._loaded = target.load(self._listing, ports, memory, dialect)
            if check_calls:
                self._loaded.check_calls()

    @property
    def _machine(self) -> CoreMachine:
        if self._loaded is None:
            raise NoSingleSteps(self._target.name, "single steps and a look at the state")
        return self._loaded

    def step(self, count: int = 1) -> bool:
        """Carry out instructions. False if the program has halted. Raises MachineFault."""
        try:
            return self._machine.step(max(count, 0))
        except MachineFault as fault:
            fault.output = self.output
            raise

    def run(self, max_steps: int | None = None) -> Run:
        """Go on until the program halts. Raises MachineFault, or StepLimitReached."""
        if self._loaded is None:
            return self._run_outside(max_steps)
        try:
            self._machine.run(max_steps)
        except MachineFault as fault:
            fault.output = self.output
            raise
        return Run(self.output, self.steps)

    def _run_outside(self, max_steps: int | None) -> Run:
        from sdt_runtime.machine.outside_run import OutsideRun

        if max_steps is not None:
            raise NoSingleSteps(self._target.name, "max_steps")
        if self._outside_ending is None:
            try:
                output = OutsideRun(self._target, self._listing).captured(self._input)
                self._outside_ending = Run(output, 0)
            except MachineFault as fault:
                self._outside_ending = fault
            self._written.append(self._outside_ending.output)
        if isinstance(self._outside_ending, MachineFault):
            raise self._outside_ending
        return self._outside_ending

    @property
    def steps(self) -> int:
        return self._loaded.steps if self._loaded else 0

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


def _target_for(code: Code | str, machine: Target | str | None, dialect: str | None) -> Target:
    if machine is None and isinstance(code, Code):
        machine = code._runs_on
        if machine is None:
            raise ValueError("this code has no machine to run on: its grammar has no %target")
    machine = machine or recognise(Source(str(code), "<listing>"), dialect)
    target = (
        bundled_target(machine) if isinstance(machine, str) and machine in MACHINES else machine
    )
    if isinstance(target, str) and target.lower().endswith(".py"):
        raise ValueError(f"machine= takes no file; import `target` from {target}, and give that")
    if not isinstance(target, Target):
        choices = listed([*MACHINES, "a Target"])
        if target is not None:
            raise ValueError(f"there is no machine {target!r}: machine= takes {choices}")
        raise ValueError(f"say which machine this is for: machine= takes {choices}")
    if dialect is not None and dialect not in target.dialects:
        raise ValueError(f"{target.name} has no dialect {dialect!r}")
    return target


def run(
    code: Code, input: str = "", max_steps: int | None = None, *, memory: int | None = None
) -> Run:
    """Run translated code on its grammar's `%target`. Raises MachineFault."""
    if not isinstance(code, Code):
        raise TypeError(f"run() takes a translation's .code, not {type(code).__name__}")
    return Simulator(code, input, memory=memory).run(max_steps)
