"""IEEE 754 arithmetic on bits, with every rounding mode and flag, as RISC-V defines it.

It works with fractions, so it is slow. The instructions' meanings do the usual cases themselves.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.words import HIGHEST, LOWEST, wrap, wrap_to

INEXACT, UNDERFLOW, OVERFLOW, DIVIDED_BY_ZERO, INVALID = 1, 2, 4, 8, 16
TO_EVEN, TO_ZERO, DOWN, UP, AWAY_FROM_ZERO = range(5)

_ROOT_BITS = 1200  # after the point: more than the root of the least double needs


class Number(NamedTuple):
    is_negative: bool
    size: Fraction | float  # a float only for infinity and NaN
    is_signalling: bool = False

    @property
    def value(self) -> Fraction | float:
        return -self.size if self.is_negative else self.size

    @property
    def is_nan(self) -> bool:
        return self.size != self.size

    @property
    def is_infinite(self) -> bool:
        return self.size == math.inf


def _rounded(size: Fraction, is_negative: bool, mode: int) -> int:
    if mode == TO_EVEN:
        return round(size)
    if mode == AWAY_FROM_ZERO:
        return math.floor(size + Fraction(1, 2))
    return math.ceil(size) if mode == (DOWN if is_negative else UP) else math.floor(size)


def _checked(mode: int) -> int:
    if mode > AWAY_FROM_ZERO:
        raise Fault(f"frm holds {mode}, and the rounding modes go from 0 to 4")
    return mode


class Precision:
    """Operands and results are as a 64-bit register holds them: a single has ones above it."""

    def __init__(self, width: int, fraction_bits: int, signal: Callable[[int], None]) -> None:
        self._signal = signal
        self._fraction_bits = fraction_bits
        self._sign = 1 << width - 1
        self._infinity = self._sign - (1 << fraction_bits)
        self._least_exponent = 2 - (1 << width - fraction_bits - 2)
        self._box = -1 << width if width < 64 else 0
        self._nan = self._infinity | 1 << fraction_bits - 1

    def number(self, register: int) -> Number:
        bits = register if register & self._box == self._box else self._nan
        is_negative, magnitude = bool(bits & self._sign), bits & self._sign - 1
        if magnitude >= self._infinity:
            is_nan = magnitude > self._infinity
            return Number(
                is_negative, math.nan if is_nan else math.inf, is_nan and magnitude < self._nan
            )
        steps = max((magnitude >> self._fraction_bits) - 1, 0)  # above the least exponent
        significand = magnitude - (steps << self._fraction_bits)
        return Number(is_negative, significand * self._unit(self._least_exponent + steps))

    def _unit(self, exponent: int) -> Fraction:
        """What the last bit is worth."""
        return Fraction(2) ** (exponent - self._fraction_bits)

    def _register(self, is_negative: bool, magnitude: int) -> int:
        return wrap_to(64, self._box | self._sign * is_negative | magnitude)

    def _not_a_number(self, *operands: Number) -> int:
        """With no NaN among the operands, it is the operation that is invalid."""
        has_nan = any(each.is_nan for each in operands)
        if not has_nan or any(each.is_signalling for each in operands):
            self._signal(INVALID)
        return self._register(False, self._nan)

    def _result(self, mode: int, is_negative: bool, size: Fraction | float) -> int:
        _checked(mode)
        if not size or isinstance(size, float):
            return self._register(is_negative, self._infinity if size else 0)
        exponent = size.numerator.bit_length() - size.denominator.bit_length()
        exponent -= size < Fraction(2) ** exponent
        # It is tiny if it would still be so after rounding with an unbounded exponent.
        unbounded = _rounded(size / self._unit(exponent), is_negative, mode) * self._unit(exponent)
        is_tiny = unbounded < Fraction(2) ** self._least_exponent
        exponent = max(exponent, self._least_exponent)
        significand = _rounded(units := size / self._unit(exponent), is_negative, mode)
        magnitude = (exponent - self._least_exponent << self._fraction_bits) + significand
        if magnitude >= self._infinity:
            self._signal(OVERFLOW | INEXACT)
            is_cut = mode in (TO_ZERO, UP if is_negative else DOWN)
            return self._register(is_negative, self._infinity - is_cut)
        if significand != units:
            self._signal(INEXACT | UNDERFLOW * is_tiny)
        return self._register(is_negative, magnitude)

    def _sum(self, mode: int, one: Number, other: Number) -> int:
        infinite = [each for each in (one, other) if each.is_infinite]
        are_opposed = one.is_negative != other.is_negative
        if one.is_nan or other.is_nan or (len(infinite) == 2 and are_opposed):
            return self._not_a_number(one, other)
        total = infinite[0].value if infinite else one.value + other.value
        zero_is_negative = mode == DOWN if are_opposed else one.is_negative
        return self._result(
            mode, total < 0 if total else zero_is_negative, -total if total < 0 else total
        )

    def add(self, mode: int, left: int, right: int) -> int:
        return self._sum(mode, self.number(left), self.number(right))

    def sub(self, mode: int, left: int, right: int) -> int:
        return self.add(mode, left, self._negated(right))

    def _negated(self, register: int) -> int:
        return wrap_to(64, register ^ self._sign)

    def _product(self, left: int, right: int) -> Number:
        """Zero times infinity is a signalling NaN, since it is invalid whatever is done with it."""
        one, other = self.number(left), self.number(right)
        is_negative = one.is_negative != other.is_negative
        if one.is_nan or other.is_nan:
            return Number(False, math.nan, one.is_signalling or other.is_signalling)
        if one.is_infinite or other.is_infinite:
            is_valid = bool(one.size and other.size)
            return Number(is_negative, math.inf if is_valid else math.nan, not is_valid)
        return Number(is_negative, one.size * other.size)

    def _converted(self, mode: int, number: Number) -> int:
        if number.is_nan:
            return self._not_a_number(number)
        return self._result(mode, number.is_negative, number.size)

    def mul(self, mode: int, left: int, right: int) -> int:
        return self._converted(mode, self._product(left, right))

    def madd(self, mode: int, left: int, right: int, addend: int) -> int:
        return self._sum(mode, self._product(left, right), self.number(addend))

    def msub(self, mode: int, left: int, right: int, addend: int) -> int:
        return self.madd(mode, left, right, self._negated(addend))

    def nmsub(self, mode: int, left: int, right: int, addend: int) -> int:
        return self.madd(mode, self._negated(left), right, addend)

    def nmadd(self, mode: int, left: int, right: int, addend: int) -> int:
        return self.msub(mode, self._negated(left), right, addend)

    def div(self, mode: int, left: int, right: int) -> int:
        one, other = self.number(left), self.number(right)
        is_negative = one.is_negative != other.is_negative
        if one.is_nan or other.is_nan or (one.size == other.size and one.size in (0, math.inf)):
            return self._not_a_number(one, other)
        if not other.size and not one.is_infinite:
            self._signal(DIVIDED_BY_ZERO)
        if one.is_infinite or not other.size:
            return self._result(mode, is_negative, math.inf)
        return self._result(mode, is_negative, 0.0 if other.is_infinite else one.size / other.size)

    def sqrt(self, mode: int, operand: int) -> int:
        number = self.number(operand)
        if number.is_nan or number.value < 0:
            return self._not_a_number(number)
        if number.is_infinite:
            return operand
        root = math.isqrt(square := int(number.size * (1 << 2 * _ROOT_BITS)))
        # Half a unit more stands for all the bits that are left.
        size = Fraction(2 * root + (root * root != square), 2 << _ROOT_BITS)
        return self._result(mode, number.is_negative, size)

    def _chosen(self, choose: Callable[..., int], left: int, right: int) -> int:
        numbers = {register: self.number(register) for register in (left, right)}
        self.compare_quietly(left, right)
        ranks = {x: (y.value, not y.is_negative) for x, y in numbers.items() if not y.is_nan}
        return choose(ranks, key=ranks.get, default=self._register(False, self._nan))

    def min(self, left: int, right: int) -> int:
        return self._chosen(min, left, right)

    def max(self, left: int, right: int) -> int:
        return self._chosen(max, left, right)

    def compare_quietly(self, left: int, right: int) -> None:
        if self.number(left).is_signalling or self.number(right).is_signalling:
            self._signal(INVALID)

    def classify(self, operand: int) -> int:
        number = self.number(operand)
        if number.is_nan:
            return 1 << 9 - number.is_signalling
        is_normal = number.size >= Fraction(2) ** self._least_exponent
        rank = bool(number.size) + is_normal + number.is_infinite
        return 1 << (3 - rank if number.is_negative else 4 + rank)

    def from_integer(self, mode: int, value: int) -> int:
        return self._result(mode, value < 0, Fraction(abs(value)))

    def from_other(self, mode: int, operand: int) -> int:
        other = Precision(*(DOUBLE if self._box else SINGLE), self._signal)
        return self._converted(mode, other.number(operand))

    def to_integer(self, mode: int, operand: int, is_signed: int) -> int:
        lowest, highest = (LOWEST, HIGHEST) if is_signed else (0, 0xFFFF_FFFF)
        number = self.number(operand)
        if isinstance(number.size, Fraction):
            size = _rounded(number.size, number.is_negative, _checked(mode))
            if lowest <= (value := -size if number.is_negative else size) <= highest:
                self._signal(INEXACT * (size != number.size))
                return wrap(value)
        self._signal(INVALID)
        return wrap(lowest if number.is_negative and not number.is_nan else highest)


SINGLE, DOUBLE = (32, 23), (64, 52)  # the bits in all, and those of the fraction
