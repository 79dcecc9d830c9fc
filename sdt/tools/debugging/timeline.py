"""A run that can go backwards: it starts again, and replays the input that it has read."""

import contextlib
from collections.abc import Callable, Iterator
from itertools import count

from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.outcomes import MachineFault
from sdt_runtime.machine.ports import Ports


class Timeline:
    def __init__(
        self,
        machine: CoreMachine,
        read_line: Callable[[], str],
        write: Callable[[str], object],
        resumes: bool,
    ) -> None:
        self.machine = machine
        self._read_line = read_line
        self._write = write
        self._resumes = resumes  # whether the machine goes on after a halt or a fault
        self._lines_read: list[str] = []
        self._is_replaying = False
        self.restart()

    def restart(self) -> None:
        self._is_reading = False
        self.machine.reset(Ports(self._lines(), self._write_unless_replaying))

    def forget_input(self) -> None:
        self._lines_read.clear()

    def _lines(self) -> Iterator[str]:
        numbers = count()

        def next_line() -> str:
            number = next(numbers)
            if number == len(self._lines_read):
                self._is_reading = True
                self._lines_read.append(self._read_line())
                self._is_reading = False
            return self._lines_read[number]

        return iter(next_line, "")

    def _write_unless_replaying(self, text: str) -> None:
        if not self._is_replaying:
            self._write(text)

    def recover(self) -> None:
        """After Ctrl-C. If it came during a wait for input, that instruction is only half done."""
        if self._is_reading:
            self.go_to(self.machine.steps - 1)

    def resume(self) -> None:
        if self._resumes:
            self.machine.ending = None

    @contextlib.contextmanager
    def excursion(self) -> Iterator[None]:
        """Whatever steps are taken inside, the machine is as before afterwards."""
        steps, ending = self.machine.steps, self.machine.ending
        try:
            yield
        finally:
            self.go_to(steps)
            self.machine.ending = ending

    def step_silently(self) -> bool:
        """False if that ends the program."""
        self._is_replaying = True
        try:
            return self.machine.step()
        except MachineFault:
            return False
        finally:
            self._is_replaying = False

    def go_to(self, steps: int) -> None:
        """Be as after so many steps, which have been taken before."""
        self.restart()
        self._is_replaying = True
        try:
            while self.machine.steps < steps and self.machine.ending is None:
                with contextlib.suppress(MachineFault):
                    self.machine.run(steps)
                self.resume()
        finally:
            self._is_replaying = False
