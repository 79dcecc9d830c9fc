# Literals and operators. A constant's value is carried along too, for where one is needed.
import math
import operator
from typing import Any

from sdt_runtime import Place, error

from .dynamic import DynamicArray
from .frames import Unit
from .kinds import (
    BOOLEAN,
    CHAR,
    INTEGER,
    MAXINT,
    REAL,
    UNKNOWN,
    Ordinal,
    host_of,
    is_compatible,
    is_structured,
    is_text,
    letter_of,
    text_type,
)
from .operands import Held, Operand, as_address, load, wrong

ARITHMETIC: dict[str, tuple[str, Any]] = {
    "+": ("add", operator.add),
    "-": ("sub", operator.sub),
    "*": ("mul", operator.mul),
    "/": ("div", operator.truediv),
    "div": ("div", lambda left, right: int(left / right)),
    "mod": ("mod", operator.mod),
}
COMPARISONS = {"=": "equ", "<>": "neq", "<": "les", "<=": "leq", ">": "grt", ">=": "geq"}


def integer_literal(unit: Unit, digits: str, at: Place) -> Operand:
    value = int(digits.lstrip("0")[:11] or 0)
    if value > MAXINT:
        error(f"an integer is {MAXINT} at most", at)
    unit.load_constant(INTEGER, value)
    return Operand(INTEGER, at, constant=min(value, MAXINT))


def real_literal(unit: Unit, digits: str, at: Place) -> Operand:
    if math.isinf(value := float(digits)):
        error("this real is too large", at)
        value = 1.0
    unit.load_constant(REAL, value)
    return Operand(REAL, at, constant=value)


def text_literal(unit: Unit, text: str, at: Place) -> Operand:
    if len(text) != 1:
        return Operand(text_type(len(text)), at, Held.TEXT, text)
    unit.load_constant(CHAR, ord(text))
    return Operand(CHAR, at, constant=ord(text))


def number(unit: Unit, operand: Operand, wanted: str = "a number") -> Operand:
    operand = load(unit, operand)
    allowed = (INTEGER, REAL) if wanted == "a number" else (INTEGER,)
    return operand if host_of(operand.type) in allowed else wrong(operand, wanted)


def signed(unit: Unit, sign: str, operand: Operand, at: Place) -> Operand:
    operand = number(unit, operand)
    type, value = operand.type, operand.constant
    if sign == "-":
        unit.emit("neg", letter_of(type))
    return Operand(host_of(type), at, constant=-value if value and sign == "-" else value)


def make_real(unit: Unit, left: Operand, right: Operand) -> None:
    if right.type is not REAL:
        unit.emit("conv", "i", "r")
    if left.type is not REAL:
        unit.emit("flo")


def arithmetic(unit: Unit, left: Operand, op: str, right: Operand) -> Operand:
    wanted = "an integer" if op in ("div", "mod") else "a number"
    left, right = number(unit, left, wanted), number(unit, right, wanted)
    if UNKNOWN in (left.type, right.type):
        return Operand(UNKNOWN, left.at)
    instruction, compute = ARITHMETIC[op]
    type = REAL if op == "/" or REAL in (left.type, right.type) else INTEGER
    if type is REAL:
        make_real(unit, left, right)
    modulo(unit) if op == "mod" else unit.emit(instruction, letter_of(type))
    value = None
    if None not in (left.constant, right.constant) and (right.constant or op in "+-*"):
        value = compute(left.constant, right.constant)
        if not abs(value) <= (MAXINT if type is INTEGER else 1e308):
            value = None
    return Operand(type, left.at, constant=value)


def modulo(unit: Unit) -> None:
    """Pascal's is never negative, but the machine's has the sign of the dividend."""
    divisor = unit.frame.scratch = unit.frame.scratch or unit.allocate(1)
    unit.emit_all(f"dpl i; str i 0 {divisor}; mod i; dpl i; ldc i 0; les i")
    done = unit.jump("fjp")
    unit.emit_all(f"lod i 0 {divisor}; abs i; add i")
    unit.place(done)


def condition(unit: Unit, operand: Operand) -> Operand:
    operand = load(unit, operand)
    return operand if host_of(operand.type) is BOOLEAN else wrong(operand, "a Boolean")


def negation(unit: Unit, operand: Operand, at: Place) -> Operand:
    operand = condition(unit, operand)
    type, value = operand.type, operand.constant
    unit.emit("not")
    return Operand(host_of(type), at, constant=None if value is None else 1 - value)


def begin_logical(unit: Unit, left: Operand, op: str) -> tuple[Operand, str]:
    """If the left operand decides, it is the result, and the right one is skipped."""
    left = condition(unit, left)
    unit.emit_all("dpl b" if op == "and" else "dpl b; not")
    done = unit.jump("fjp")
    unit.emit("pop")
    return left, done


def end_logical(unit: Unit, begun: tuple[Operand, str], right: Operand) -> Operand:
    left, done = begun
    right = condition(unit, right)
    unit.place(done)
    return Operand(UNKNOWN if UNKNOWN in (left.type, right.type) else BOOLEAN, left.at)


def comparable(unit: Unit, operand: Operand) -> Operand:
    operand = as_address(unit, load(unit, operand))
    if isinstance(operand.type, DynamicArray) or (
        is_structured(operand.type) and not is_text(operand.type)
    ):
        return wrong(operand, "a value that can be compared")
    return operand


def compare(unit: Unit, left: Operand, relation: str, right: Operand) -> Operand:
    if right.held is Held.TEXT and is_text(left.type) and right.type.size < left.type.size:
        right = right.of_type(left.type)  # it is padded, as it would be if it were assigned
    right, letter = comparable(unit, right), letter_of(left.type)
    if {host_of(left.type), host_of(right.type)} == {INTEGER, REAL}:
        make_real(unit, left, right)
        letter = "r"
    elif is_text(left.type) and is_text(right.type) and left.type.size == right.type.size:
        unit.emit_all(f"cmp {left.type.size}; ldc i 0")
        letter = "i"
    elif not is_compatible(left.type, right.type):
        wrong(right, f"a value to compare with {host_of(left.type)}")
        return Operand(UNKNOWN, left.at)
    elif (
        relation not in ("=", "<>") and left.type is not REAL and not isinstance(left.type, Ordinal)
    ):
        wrong(left, "a value with an order")
    unit.emit(COMPARISONS[relation], letter)
    return Operand(BOOLEAN, left.at)
