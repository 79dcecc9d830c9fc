"""Haifa's instructions, which check no types: a Boolean is 0 or 1, and any number is a Boolean."""

import math
import operator
from decimal import Decimal
from typing import Any

from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.targets.pmachine.arithmetic import Operation
from sdt_runtime.targets.pmachine.cells import ANY, BOOLEAN, INTEGER, REAL, UNSET, Value
from sdt_runtime.targets.pmachine.consoles import Console
from sdt_runtime.targets.pmachine.dialects import HAIFA_PROC
from sdt_runtime.targets.pmachine.haifa_reader import LARGEST_INTEGER
from sdt_runtime.targets.pmachine.processor import Processor


class HaifaProcessor(Processor):
    def _number(self, depth: int = 0) -> Value:
        at = self.operand(ANY, depth)
        if self.tags[at] == UNSET:
            raise Fault("an operand comes from a cell that was never set")
        return self.value(at)

    def _pair(self, tag: int) -> tuple[Any, Any]:
        return self._number(1), self._number()

    def integer(self, tag: int, depth: int = 0) -> int:
        value = self._number(depth)
        if tag == BOOLEAN:
            return int(value != 0)
        is_whole = abs(value) <= LARGEST_INTEGER and value == int(value)
        return int(value) if is_whole else super().integer(tag, depth)

    def _replace(self, operands: int, value: Value) -> None:
        """The value's own type decides its tag."""
        if not math.isfinite(value):
            raise Fault("the result is too large for a real")
        tag = BOOLEAN if isinstance(value, bool) else INTEGER
        if isinstance(value, float) or abs(value) > LARGEST_INTEGER:
            tag, value = REAL, float(value)
        self.sp -= operands - 1
        self.put(self.sp, tag, value)

    def numeric(self, operation: Operation, tag: int) -> None:
        self._replace(2, operation(*self._pair(tag)))

    compare = numeric

    def logical(self, operation: Operation, tag: int) -> None:
        self._replace(2, operation(*map(bool, self._pair(tag))))

    def op_div(self, tag: int) -> None:
        operands = self._dividing(tag)
        is_whole = self.dialect.floors and float not in map(type, operands)
        self._replace(2, (operator.floordiv if is_whole else operator.truediv)(*operands))

    def op_mod(self, tag: int) -> None:
        for depth in 1, 0:
            self.operand(INTEGER, depth)
        super().op_mod(tag)

    def op_neg(self, tag: int) -> None:
        self._replace(1, -self._number())

    def op_not(self, tag: int) -> None:
        self._replace(1, not self._number())

    def op_inc(self, tag: int, amount: int) -> None:
        self._replace(1, self._number() + amount)

    def op_ssp(self, tag: int, size: int) -> None:
        super().op_ssp(tag, max(size, self.sp + 1 - self.mp))

    def op_pass(self, tag: int) -> None:
        pass


class HaifaConsole(Console):
    def text(self, tag: int, value: Value) -> str:
        if tag != REAL:
            return super().text(tag, value)
        if self.memory.dialect is HAIFA_PROC and abs(value) < LARGEST_INTEGER:
            value = math.floor(value * 10_000 + 0.5) / 10_000
        return _as_in_javascript(value)

    def op_out(self, tag: int, text: str | None = None) -> None:
        super().op_out(tag, text)
        if text is None:
            self.write("\n")


def _as_in_javascript(real: float) -> str:
    """The shortest digits, with an exponent only for the very large and the very small."""
    if not math.isfinite(real):
        return repr(real)
    digits = Decimal(repr(real + 0.0)).normalize()  # the sum turns -0.0 into 0.0
    return f"{digits:f}" if not real or 1e-6 <= abs(real) < 1e21 else f"{digits:e}"
