"""What all machines share: loading, stepping, running, and limits."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, ClassVar

from sdt_runtime.machine.outcomes import Fault, Halt, MachineFault, StepLimitReached
from sdt_runtime.machine.ports import Ports
from sdt_runtime.machine.reports import describe
from sdt_runtime.machine.state import MachineState
from sdt_runtime.text.diagnostics import Diagnostic, counted
from sdt_runtime.text.source import Source

if TYPE_CHECKING:
    from sdt_runtime.machine.native.accelerator import Accelerator

LARGEST_MEMORY = 1 << 27
_SLICE = 10_000
_NO_LIMIT = 1 << 62


class CoreMachine(MachineState):
    """A loaded program and its state. Loading raises TranslationError for a wrong file."""

    memory_for_files: ClassVar[int] = 1 << 20
    memory_for_translations: ClassVar[int] = 1 << 20
    # Up to here, interpreting costs less than loading the compiler of native code would.
    long_run = 150_000

    def __init__(
        self, listing: Source, ports: Ports, memory: int | None = None, dialect: str | None = None
    ) -> None:
        memory = self.memory_for_files if memory is None else memory
        if not 1 <= memory <= LARGEST_MEMORY:
            raise ValueError(f"memory takes 1 to {LARGEST_MEMORY:,} words, not {memory:,}")
        self.listing = listing
        self.memory_size = memory
        self.labels: Mapping[str, int] = {}
        self.load(dialect)
        self.reset(ports)

    def reset(self, ports: Ports) -> None:
        self.ports = ports
        self.steps = 0
        self.last = 0
        self.accelerator: Accelerator | None = None
        self.ending: Halt | MachineFault | None = None
        self.start()

    # Each machine supplies these.

    @abstractmethod
    def load(self, dialect: str | None) -> None:
        """Read the listing."""

    @abstractmethod
    def start(self) -> None:
        """Put registers and memory in their first state."""

    @staticmethod
    def recognises(text: str) -> bool:
        """Whether a file with no telling ending is code for this machine."""
        return False

    @staticmethod
    def line_reader() -> Callable[[str], object] | None:
        """What reads one line of a listing, on a machine where a `;` starts a comment."""
        return None

    def circumstances(self) -> tuple[str, ...]:
        """What the report of a fault adds about the state."""
        return ()

    def emitted_comment(self, mark: str) -> tuple[str, ...]:
        """That of the last instruction, where the report shows the source and not the listing."""
        line = self.line_of(self.last)
        comment = line and self.listing.text.split("\n", line)[line - 1].partition(mark)[2]
        return (f"its comment: {comment}",) if comment and self.origins else ()

    def why_endless(self) -> tuple[str, ...]:
        """What the report adds where the program is stopped, if the state shows a cause."""
        return ()

    def report(self, fault: Fault) -> Diagnostic:
        return describe(self, self.last, *fault.args, *self.circumstances())

    def index_named(self, name: str) -> int | None:
        """The instruction that a word in the debugger stands for. Raises LookupError."""
        return self.labels.get(name)

    def has_names(self) -> bool:
        """Whether its cells have names rather than addresses."""
        return False

    def finish(self) -> None:
        """The program has halted or faulted."""

    def summary(self) -> str:
        """The results of a program that halted without writing any."""
        return ""

    def doubts(self) -> Iterable[Diagnostic]:
        """Warnings about a program that loads, but can hardly mean what it says."""
        return ()

    def doubts_of_halt(self) -> Iterable[Diagnostic]:
        """Warnings about where the program has halted."""
        return ()

    def is_step(self, address: int) -> bool:
        """False for a label or a directive, at which the machine never stands."""
        return True

    def check_calls(self) -> None:
        """Start again, and fault where a function breaks the calling convention."""
        raise ValueError("this machine has no calling convention to check")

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
                report = describe(self, self.pc, message, *self.why_endless())
                raise StepLimitReached(report, self.steps)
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
                self.ending = MachineFault(self.report(fault), self.steps)
                self.ending.__cause__ = fault
            self.finish()
        if isinstance(self.ending, MachineFault):
            raise self.ending
        return False
