"""The operators of P-code and three-address code, on 32-bit integers."""

import operator
from collections.abc import Callable

from sdt_runtime.words import quotient, remainder, wrap

RELATIONS: dict[str, Callable[[int, int], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
BINARY: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": quotient,
    "%": remainder,
    "and": lambda left, right: bool(left and right),
    "or": lambda left, right: bool(left or right),
    **RELATIONS,
}
UNARY: dict[str, Callable[[int], int]] = {"neg": operator.neg, "not": operator.not_}


def compute(name: str, *operands: int) -> int:
    """Raises ZeroDivisionError."""
    return wrap(UNARY[name](*operands) if len(operands) == 1 else BINARY[name](*operands))
