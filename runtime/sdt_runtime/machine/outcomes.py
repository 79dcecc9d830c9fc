"""The ways in which a run ends."""

from typing import Any, NamedTuple

from sdt_runtime.text.diagnostics import Diagnostic


class Run(NamedTuple):
    """A run that halted: what it wrote, and how many instructions it took."""

    output: str
    steps: int


class MachineFault(Exception):
    """The program could not go on. `output` and `steps` tell how far it came."""

    def __init__(self, diagnostic: Diagnostic, steps: int, output: str = "") -> None:
        super().__init__(str(diagnostic))
        self.diagnostic = diagnostic
        self.steps = steps
        self.output = output

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.diagnostic, self.steps, self.output)


class StepLimitReached(MachineFault):
    """The program was still running after `max_steps` instructions."""


class NoSingleSteps(ValueError):
    """The machine is an outside program, which runs a listing from start to end."""

    def __init__(self, name: str, wanted: str) -> None:
        super().__init__(f"{name} code is run by an outside program, so {wanted} cannot work")


class Halt(Exception):
    """Inside a machine: the program has stopped by itself."""


class Fault(Exception):
    """Raised by a machine: the instruction cannot be carried out. sdt adds its place."""


class OutsideCode(Fault):
    pass


class OutsideMemory(Fault):
    pass


class DivisionByZero(Fault):
    pass
