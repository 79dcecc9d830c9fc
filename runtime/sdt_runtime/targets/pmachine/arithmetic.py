"""The instructions that compute with the top of the stack."""

import math
import operator
from collections.abc import Callable
from typing import Any

from sdt_runtime.machine.outcomes import DivisionByZero, Fault
from sdt_runtime.targets.pmachine.cells import (
    ANY,
    BOOLEAN,
    CHARACTER,
    INTEGER,
    REAL,
    UNSET,
    Value,
)
from sdt_runtime.targets.pmachine.memory import Memory
from sdt_runtime.targets.pmachine.p_reader import HIGHEST_CHARACTER
from sdt_runtime.words import quotient, remainder, wrap_to

Operation = Callable[..., Any]

NUMERIC: dict[str, Operation] = {"add": operator.add, "sub": operator.sub, "mul": operator.mul}
LOGICAL: dict[str, Operation] = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}
COMPARISONS: dict[str, Operation] = {
    "equ": operator.eq,
    "neq": operator.ne,
    "les": operator.lt,
    "leq": operator.le,
    "grt": operator.gt,
    "geq": operator.ge,
}
FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "sin": math.sin,
    "cos": math.cos,
    "atan": math.atan,
    "exp": math.exp,
    "ln": math.log,
}


class Arithmetic(Memory):
    def fit(self, tag: int, value: Value) -> Value:
        """The value as a cell of this type holds it."""
        if tag == REAL:
            return float(value)
        if tag == BOOLEAN:
            return int(value != 0)
        half = 1 << (self.dialect.bits - 1)
        if isinstance(value, float):
            if not -half - 1 < value < half:
                raise Fault(f"the real {value!r} is too large for an integer")
            value = int(value)
        if tag != CHARACTER:
            return value if -half <= value < half else wrap_to(self.dialect.bits, value)
        if self.dialect.byte_characters:
            return wrap_to(8, value)
        if not 0 <= value <= HIGHEST_CHARACTER:
            raise Fault(f"there is no character with the code {value}")
        return value

    def number_tag(self, tag: int) -> int:
        """With no type letter, an instruction works on reals if the top is one, else integers."""
        return tag or (REAL if self.tags[self.operand(ANY)] == REAL else INTEGER)

    def _pair(self, tag: int) -> tuple[Any, Any]:
        under = self.operand(tag, 1)
        return self.value(under), self.value(self.operand(tag))

    def _replace_pair(self, tag: int, value: Value) -> None:
        self.put(self.sp - 1, tag, self.fit(tag, value))
        self.sp -= 1

    def numeric(self, operation: Operation, tag: int) -> None:
        tag = self.number_tag(tag)
        self._replace_pair(tag, operation(*self._pair(tag)))

    def logical(self, operation: Operation, tag: int) -> None:
        self._replace_pair(BOOLEAN, operation(*self._pair(BOOLEAN)))

    def _dividing(self, tag: int) -> tuple[Any, Any]:
        dividend, divisor = self._pair(tag)
        if not divisor:
            raise DivisionByZero(f"division by zero: {dividend} is divided by {divisor}")
        return dividend, divisor

    def op_div(self, tag: int) -> None:
        tag = self.number_tag(tag)
        whole: Operation = operator.floordiv if self.dialect.floors else quotient
        self._replace_pair(tag, (operator.truediv if tag == REAL else whole)(*self._dividing(tag)))

    def op_mod(self, tag: int) -> None:
        rest: Operation = operator.mod if self.dialect.floors else remainder
        self._replace_pair(INTEGER, rest(*self._dividing(INTEGER)))

    def compare(self, operation: Operation, tag: int) -> None:
        if not tag:
            under, top = self.tags[self.operand(ANY, 1)], self.tags[self.sp]
            if not self.dialect.equates_anything:
                tag = top or under or INTEGER
            elif operation not in (operator.eq, operator.ne):
                tag = self.number_tag(tag)
            elif under != top or top == UNSET:
                return self._replace_pair(BOOLEAN, operation(under, top))
        self._replace_pair(BOOLEAN, operation(*self._pair(tag)))

    def op_cmp(self, tag: int, count: int) -> None:
        left, right = (self.block(self.integer(self.dialect.address_tag, n), count) for n in (1, 0))
        first, second = (
            [self.values[self.cell(at, CHARACTER)] for at in range(start, start + count)]
            for start in (left, right)
        )
        self._replace_pair(INTEGER, (first > second) - (first < second))

    def _change_top(self, tag: int, change: Operation, result: int = ANY) -> None:
        at, result = self.operand(tag), result or tag
        self.put(at, result, self.fit(result, change(self.value(at))))

    def op_neg(self, tag: int) -> None:
        self._change_top(self.number_tag(tag), operator.neg)

    def op_abs(self, tag: int) -> None:
        self._change_top(self.number_tag(tag), abs)

    def op_not(self, tag: int) -> None:
        self._change_top(BOOLEAN, operator.not_)

    def op_inc(self, tag: int, amount: int) -> None:
        tag = tag or self.tags[self.operand(ANY)] or INTEGER
        if tag == BOOLEAN and not self.dialect.has_io:
            tag = INTEGER  # Madrid's emulator does no arithmetic on Booleans
        self._change_top(tag, lambda value: value + amount)

    def op_dec(self, tag: int, amount: int) -> None:
        self.op_inc(tag, -amount)

    def op_conv(self, tag: int, result: int) -> None:
        self._change_top(tag, lambda value: value, result)

    def op_flo(self, tag: int) -> None:
        self.put(self.sp - 1, REAL, float(self.integer(INTEGER, 1)))

    def op_round(self, tag: int) -> None:
        def away_from_zero(value: float) -> float:
            fraction, whole = math.modf(value)
            return whole + math.copysign(1, value) if abs(fraction) >= 0.5 else whole

        self._change_top(REAL, away_from_zero, INTEGER)

    def function(self, name: str, tag: int) -> None:
        try:
            self._change_top(REAL, FUNCTIONS[name])
        except (ValueError, OverflowError):
            raise Fault(f"{name} has no real result for {self.shown(self.sp)}") from None

    def op_ixa(self, tag: int, size: int) -> None:
        base = self.integer(self.dialect.address_tag, 1)
        self._replace_pair(self.dialect.address_tag, base + self.integer(INTEGER) * size)

    def op_chk(self, tag: int, lowest: int, highest: int) -> None:
        if not lowest <= (value := self.integer(INTEGER)) <= highest:
            raise Fault(f"{value} is outside the range {lowest} to {highest}")

    def op_chd(self, tag: int, offset: int) -> None:
        bounds = self.integer(self.dialect.address_tag, 3) + offset
        self.op_chk(tag, *(self.values[self.cell(bounds + n, INTEGER)] for n in (0, 1)))
