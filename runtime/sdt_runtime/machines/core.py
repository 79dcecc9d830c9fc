"""What all machines share: stepping, running, limits, and what can be asked of their state."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from sdt_runtime.machines.outcomes import Fault, Halt, MachineFault, StepLimitReached
from sdt_runtime.machines.ports import Ports
from sdt_runtime.machines.reports import describe
from sdt_runtime.text.diagnostics import counted
from sdt_runtime.text.source import Place, Source

if TYPE_CHECKING:
    from sdt_runtime.machines.native.accelerator import Accelerator

LARGEST_MEMORY = 1 << 27
_SLICE = 50_000
_NO_LIMIT = 1 << 62


class Frame(NamedTuple):
    """A call in progress. `call` is the address of the instruction that made it."""

    name: str
    call: int | None
    cells: Callable[[], Mapping[Any, str]]


class Machine(ABC):
    """A loaded program and its state. Loading raises TranslationError for a wrong file."""

    memory_for_files: ClassVar[int] = 1 << 20
    memory_for_translations: ClassVar[int] = 1 << 20
    has_names: ClassVar[bool] = False  # whether its cells have names rather than addresses
    # Up to here, interpreting costs less than loading the compiler of native code would.
    long_run = 150_000

    pc: int
    code_size: int

    def __init__(
        self, listing: Source, ports: Ports, memory: int | None = None, dialect: str | None = None
    ) -> None:
        memory = self.memory_for_files if memory is None else memory
        if not 1 <= memory <= LARGEST_MEMORY:
            raise ValueError(f"memory takes 1 to {LARGEST_MEMORY:,} words, not {memory:,}")
        self.listing = listing
        self.memory_size = memory
        self.labels: Mapping[str, int] = {}
        # For a translated program, the source that each line of the listing was emitted for.
        self.origins: Sequence[Place | None] = ()
        self.load(dialect)
        self.reset(ports)

    def reset(self, ports: Ports) -> None:
        self.ports = ports
        self.steps = 0
        self.last = 0  # the address of the last instruction that was begun
        self.accelerator: Accelerator | None = None
        self.ending: Halt | MachineFault | None = None
        self.start()

    # Each machine supplies these.

    @staticmethod
    @abstractmethod
    def recognises(text: str) -> bool:
        """Whether a file with no telling ending is code for this machine."""

    @abstractmethod
    def load(self, dialect: str | None) -> None:
        """Read the listing."""

    @abstractmethod
    def start(self) -> None:
        """Put registers and memory in their first state."""

    @abstractmethod
    def execute(self, budget: int) -> None:
        """Interpret so many instructions, unless Halt or Fault is raised first.

        Either way `steps` and `last` count the instruction that raised it.
        """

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

    @abstractmethod
    def cell_text(self, where: str) -> str:
        """What a cell holds, for a reader. Raises LookupError, with the reason, for no cell."""

    @abstractmethod
    def effect(self) -> str:
        """What the last instruction left behind, in a few words."""

    def frames(self) -> Iterator[Frame]:
        """The calls in progress, innermost first, on a machine that has frames."""
        return iter(())

    def value_text(self, where: Any, value: Any) -> str:
        """An entry of `cells()`, for a reader."""
        return str(value).lower() if isinstance(value, bool) else str(value)

    def circumstances(self) -> tuple[str, ...]:
        """What the report of a fault adds about the state."""
        return ()

    def finish(self) -> None:  # noqa: B027  (most machines have nothing to do)
        """The program has halted or faulted."""

    def summary(self) -> str:
        """The results of a program that halted without writing any."""
        return ""

    def is_step(self, address: int) -> bool:
        """False for a label or a directive, at which the machine never stands."""
        return True

    def accelerate(self) -> "Accelerator | None":
        """What runs this program as native code, on a machine that has it."""
        return None

    # The same for all.

    def step(self, count: int = 1) -> bool:
        """Interpret instructions; False if the program halted. Raises MachineFault."""
        return self._guarded(self.execute, count)

    def run(self, max_steps: int | None = None, pause: Callable[[], object] | None = None) -> None:
        """Run until the program halts. Raises MachineFault or StepLimitReached.

        `pause` is called several times a second, when the state is whole.
        """
        limit = _NO_LIMIT if max_steps is None else max_steps
        while self._guarded(self._advance, max(limit - self.steps, 0)):
            if self.steps >= limit:
                message = f"the program is still running after {counted(self.steps, 'step')}"
                raise StepLimitReached(describe(self, self.pc, message), self.steps)
            if pause:
                pause()

    def _advance(self, budget: int) -> None:
        if self.accelerator is None and self.steps >= self.long_run:
            self.accelerator = self.accelerate()
        if self.accelerator and self.accelerator.works:
            self.accelerator.advance(budget)
        else:
            self.execute(min(budget, _SLICE))

    def _guarded(self, proceed: Callable[[int], None], budget: int) -> bool:
        if self.ending is None:
            try:
                proceed(budget)
                return True
            except Halt as halt:
                self.ending = halt
            except Fault as fault:
                report = describe(self, self.last, *fault.args, *self.circumstances())
                self.ending = MachineFault(report, self.steps)
                self.ending.__cause__ = fault
            self.finish()
        if isinstance(self.ending, MachineFault):
            raise self.ending
        return False

    def origin_of(self, address: int) -> Place | None:
        line = self.line_of(address)
        return self.origins[line - 1] if line and line <= len(self.origins) else None

    def state(self, ends: str) -> dict[str, Any]:
        """What `--state` writes."""
        memory = {str(address): _for_json(value) for address, value in self.cells().items()}
        registers = {name: _for_json(value) for name, value in self.registers().items()}
        return {"ends": ends, "steps": self.steps, "registers": registers, "memory": memory}


def _for_json(value: Any) -> Any:
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def cell_number(where: str, cells: range) -> int:
    """The address that a user typed."""
    if not (where.removeprefix("-").isdecimal() and len(where) < 20 and int(where) in cells):
        raise LookupError(f"there is no cell {where}; they are {cells[0]} to {cells[-1]}")
    return int(where)
