"""The P-machine of the University of Haifa's compiler course."""

from typing import TYPE_CHECKING, Any

from sdt_runtime.machine.outcomes import Halt
from sdt_runtime.targets.pmachine.cells import UNSET
from sdt_runtime.targets.pmachine.dialects import DIALECTS, HAIFA_PAGE, haifas_version
from sdt_runtime.targets.pmachine.haifa_processor import HaifaConsole, HaifaProcessor
from sdt_runtime.targets.pmachine.haifa_reader import HaifaProgram
from sdt_runtime.targets.pmachine.p_machine import PMachine
from sdt_runtime.text.source import Source

if TYPE_CHECKING:
    from sdt_runtime.machine.native.accelerator import Accelerator

_RESERVED_CELLS = 512


class HaifaMachine(PMachine):
    processor_class, console_class = HaifaProcessor, HaifaConsole

    def load(self, dialect: str | None) -> None:
        listing = Source(self.listing.text, self.listing.name)  # emitted code is read as text too
        version = haifas_version(listing.text)
        self.dialect = DIALECTS.get(dialect or "", version)
        self._has_ssp = version is not HAIFA_PAGE
        self.take(HaifaProgram(listing, self.dialect))

    def start(self) -> None:
        super().start()
        self.processor.sp = self.stack_start() - 1

    def execute(self, budget: int) -> None:
        if self.pc < self.code_size:
            super().execute(budget)
        if self.pc == self.code_size:
            raise Halt

    def _run_off_the_end(self) -> None:
        self.pc, self.last = self.code_size, self.code_size - 1
        self.steps -= 1  # the end is no instruction
        raise Halt

    def accelerate(self) -> "Accelerator":
        from sdt_runtime.machine.native.accelerator import Accelerator
        from sdt_runtime.targets.pmachine.haifa_native import HaifaCompiler

        return Accelerator(self, HaifaCompiler(self.program, self.processor, self._console))

    def stack_start(self) -> int:
        """With no ssp to make room for variables, the stack starts above them."""
        return 0 if self._has_ssp else min(_RESERVED_CELLS, self.memory_size)

    def _frame_cells(self, start: int, stop: int, roles: tuple[str, ...]) -> dict[Any, str]:
        if self._has_ssp or roles:
            return super()._frame_cells(start, stop, roles)
        memory = self.processor
        return {at: memory.shown(at) for at in range(start, stop) if memory.tags[at] != UNSET}
