"""Arithmetic in a program that has reals. An operation with a real operand gives a real."""

import math
import operator
from typing import Any

from sdt_runtime.machine.named.named_cells import apply
from sdt_runtime.machine.named.operators import BINARY, compute
from sdt_runtime.machine.outcomes import DivisionByZero, Fault
from sdt_runtime.machine.ports import Ports, wrong_input
from sdt_runtime.targets.tac.tac_tokens import read_real
from sdt_runtime.words import parse_word

_OPERATIONS: dict[str, Any] = {**BINARY, "/": operator.truediv}


def mixed(op: str, *operands: Any) -> Any:
    if float not in map(type, operands):
        return apply(op, *operands) if op in BINARY else compute(op, *operands)
    if op not in BINARY:
        return -operands[0] if op == "neg" else int(not operands[0])
    if op == "%":
        raise Fault("% takes integers, and this has a real")
    if op == "/" and not operands[1]:
        raise DivisionByZero(f"division by zero: {operands[0]} is divided by {operands[1]}")
    value = _OPERATIONS[op](*operands)
    if not math.isfinite(value):
        raise Fault("the result is too large for a real")
    return int(value) if isinstance(value, bool) else value


def read_number(ports: Ports) -> int | float:
    word = ports.read_word()
    if (integer := parse_word(word)) is not None:
        return integer
    if (real := read_real(word)) is None:
        raise wrong_input("a number", word)
    return real.value


def subscript(value: int | float) -> int:
    if isinstance(value, float):
        raise Fault(f"a subscript is an integer, and this is the real {value}")
    return value
