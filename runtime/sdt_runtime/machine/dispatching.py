"""The plainest way to write a machine: a method for each instruction."""

from collections.abc import Callable

from sdt_runtime.machine.core import CoreMachine


class DispatchingMachine(CoreMachine):
    # For each address, a method with its operands bound. One more handles running off the end.
    code: list[Callable[[], object]]

    def execute(self, budget: int) -> None:
        code = self.code
        step = 0
        try:
            for step in range(1, budget + 1):  # noqa: B007  (it is read below)
                self.last = at = self.pc
                self.pc = at + 1
                code[at]()
        finally:
            self.steps += step
