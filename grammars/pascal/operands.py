# What an expression's code has left on the stack, and how that becomes a value.
from dataclasses import dataclass
from typing import Any

from sdt_runtime import Place, emit, error
from sdt_runtime.symbols import Type

from .frames import Unit, quoted
from .kinds import (
    INTEGER,
    REAL,
    STRUCTURED,
    UNKNOWN,
    Ordinal,
    host_of,
    is_compatible,
    is_structured,
    is_text,
    letter_of,
)


class Held:
    """Not an Enum, whose members are slow to look up."""

    VALUE = "a value"
    ADDRESS = "an address"
    TEXT = "a string constant"  # for which there is no code yet
    NAME = "a routine, a type or a file"  # for which there is none either
    NOTHING = "nothing"  # after a call of a procedure


@dataclass(slots=True)
class Operand:
    type: Type
    at: Place
    held: str = Held.VALUE
    constant: Any = None
    symbol: Any = None
    is_variable: bool = False

    def of_type(self, type: Type) -> "Operand":
        return Operand(type, self.at, self.held, self.constant, self.symbol, self.is_variable)


class Call:
    """A call whose arguments are being translated. This one follows an error, and takes any."""

    def __init__(self, unit: Unit, at: Place) -> None:
        self.unit, self.at = unit, at

    def add(self, argument: Operand) -> None:
        pass

    def before_width(self, value: Operand) -> Operand:
        if type(self) is not Call:
            error("only write and writeln take a width", value.at)
            self.add(Operand(UNKNOWN, value.at))
        return value

    def add_with_width(self, value: Operand, has_decimals: bool) -> None:
        pass

    def finish(self) -> Operand:
        return Operand(UNKNOWN, self.at)


class Callee:
    """A procedure or a function."""

    name: str

    def begin(self, unit: Unit, at: Place) -> Call:
        return Call(unit, at)


def wrong(operand: Operand, wanted: str) -> Operand:
    if operand.held is Held.NAME:
        kind = "a type" if isinstance(operand.symbol, Type) else "a routine or a file"
        error(f"{wanted} is needed here, and this is {kind}", operand.at)
    elif operand.held is Held.NOTHING:
        error(f"{wanted} is needed here, and a procedure gives no value", operand.at)
    elif operand.type is not UNKNOWN:
        error(f"{wanted} is needed here, and this has the type {operand.type}", operand.at)
    return Operand(UNKNOWN, operand.at)


def load(unit: Unit, operand: Operand) -> Operand:
    """An array or a record stays an address. A function's name alone is a call."""
    held, type = operand.held, operand.type
    if held is Held.VALUE:
        return operand
    if held is Held.ADDRESS and not isinstance(type, STRUCTURED):
        emit("ind", letter_of(type))
        return Operand(type, operand.at)
    if operand.held is Held.NAME and isinstance(operand.symbol, Callee):
        operand = operand.symbol.begin(unit, operand.at).finish()
    return wrong(operand, "a value") if operand.held in (Held.NAME, Held.NOTHING) else operand


def bracketed(unit: Unit, operand: Operand, at: Place) -> Operand:
    """In brackets, a variable is only its value."""
    operand = load(unit, operand)
    return Operand(operand.type, at, operand.held, operand.constant)


def as_address(unit: Unit, operand: Operand) -> Operand:
    """A string constant is put in the frame, so that it has one."""
    if operand.held is not Held.TEXT:
        return operand
    offset = unit.allocate(operand.type.size, operand.at)
    unit.emit("lda", 0, offset)
    push_whole(unit, operand, operand.type.size)
    store(unit, operand.type)
    unit.emit("lda", 0, offset)
    return Operand(operand.type, operand.at, Held.ADDRESS)


def push_whole(unit: Unit, operand: Operand, size: int) -> None:
    if operand.held is Held.TEXT:
        unit.emit("lds", quoted(operand.constant.ljust(size, "\0")), growth=size)
    else:
        unit.emit("movs", size, growth=size - 1)


def store(unit: Unit, type: Type) -> None:
    if is_structured(type):
        unit.emit("stos", type.size, growth=-type.size - 1)
    else:
        unit.emit("sto", letter_of(type))


def as_integer(unit: Unit, type: Type) -> None:
    if letter_of(type) in "bc":
        unit.emit("conv", letter_of(type), "i")


def from_integer(unit: Unit, type: Type) -> None:
    if letter_of(type) in "bc":
        unit.emit("conv", "i", letter_of(type))


def check_range(unit: Unit, found: Type, wanted: Type) -> None:
    if not (isinstance(found, Ordinal) and isinstance(wanted, Ordinal)):
        return
    if found.low < wanted.low or wanted.high < found.high:
        as_integer(unit, wanted)
        unit.emit("chk", wanted.low, wanted.high)
        from_integer(unit, wanted)


def coerce(unit: Unit, operand: Operand, wanted: Type) -> None:
    """Leave the whole value on the stack, as a variable of the wanted type would hold it."""
    operand = load(unit, operand)
    fits_text = operand.held is Held.TEXT and is_text(wanted) and operand.type.size <= wanted.size
    if wanted is REAL and host_of(operand.type) is INTEGER:
        unit.emit("conv", "i", "r")
    elif not fits_text and not is_compatible(operand.type, wanted):
        wrong(operand, f"a value of the type {wanted}")
    elif is_structured(wanted):
        push_whole(unit, operand, wanted.size)
    else:
        check_range(unit, operand.type, wanted)


def ordinal(unit: Unit, operand: Operand) -> Operand:
    operand = load(unit, operand)
    is_ordinal = isinstance(operand.type, Ordinal)
    return operand if is_ordinal else wrong(operand, "an integer, Boolean, char or enumeration")
