"""What all machines share: stepping, running, limits, and the report of a fault."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from sdt_runtime.machines.outcomes import Fault, Halt, MachineFault, StepLimitReached
from sdt_runtime.machines.ports import Ports
from sdt_runtime.text.diagnostics import Diagnostic, counted
from sdt_runtime.text.source import Source, diagnose

LARGEST_MEMORY = 1 << 27
_SLICE = 100_000


class Machine(ABC):
    """A loaded program and its state. Loading raises TranslationError for a wrong file."""

    memory_for_files: ClassVar[int]
    memory_for_translations: ClassVar[int] = 1 << 20

    def __init__(self, listing: Source, ports: Ports, memory: int) -> None:
        if not 1 <= memory <= LARGEST_MEMORY:
            raise ValueError(f"memory takes 1 to {LARGEST_MEMORY:,} words, not {memory:,}")
        self.listing = listing
        self.ports = ports
        self.memory_size = memory
        self.steps = 0
        self.last = 0  # the address of the last instruction that was begun

    @staticmethod
    @abstractmethod
    def recognises(text: str) -> bool:
        """Whether a file with no telling ending is code for this machine."""

    @abstractmethod
    def execute(self, budget: int) -> None:
        """Carry out so many instructions, unless Halt or Fault is raised first.

        Either way `steps` and `last` count the instruction that raised it.
        """

    @property
    @abstractmethod
    def pc(self) -> int: ...

    @abstractmethod
    def instruction_text(self, address: int) -> str: ...

    @abstractmethod
    def line_of(self, address: int) -> int | None:
        """The listing's line for an instruction, if it has one."""

    @abstractmethod
    def registers(self) -> dict[str, Any]: ...

    @abstractmethod
    def cells(self) -> dict[Any, Any]:
        """Every cell of memory that was set."""

    def step(self, count: int = 1) -> bool:
        """Carry out instructions; False if the program halted. Raises MachineFault."""
        try:
            self.execute(count)
        except Halt:
            return False
        except Fault as fault:
            raise MachineFault(self.diagnose(self.last, *fault.args), self.steps) from None
        return True

    def run(self, max_steps: int | None = None) -> None:
        """Run until the program halts. Raises MachineFault or StepLimitReached."""
        while max_steps is None or self.steps < max_steps:
            if not self.step(_SLICE if max_steps is None else min(_SLICE, max_steps - self.steps)):
                return
        message = f"the program is still running after {counted(self.steps, 'step')}"
        raise StepLimitReached(self.diagnose(self.pc, message), self.steps)

    def diagnose(self, address: int, message: str, *details: str) -> Diagnostic:
        line = self.line_of(address)
        if line is None:
            where = f"at instruction {address}, after {counted(self.steps, 'step')}"
            return Diagnostic("error", message, self.listing.name, details=(where, *details))
        where = f"at instruction {address}, {self.instruction_text(address)}"
        where += f", after {counted(self.steps, 'step')}"
        return diagnose("error", message, self.listing.line_place(line), where, *details)

    def state(self, ends: str) -> dict[str, Any]:
        """What `--state` writes."""
        memory = {str(address): value for address, value in sorted(self.cells().items())}
        return {"ends": ends, "steps": self.steps, "registers": self.registers(), "memory": memory}
