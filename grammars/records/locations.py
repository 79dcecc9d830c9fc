# The three-address code for a location.
from typing import NamedTuple

from sdt_runtime import Place, emit, newtemp
from sdt_runtime.symbols import Array, Record, Type

from .types import (
    INT,
    UNKNOWN,
    check_assignment,
    element_type,
    field_type,
    is_integer,
    pointer_type,
    target_type,
    wrong_type,
)


class Location(NamedTuple):
    name: str | int
    type: Type
    is_indirect: bool = False  # whether the name holds the address rather than the value
    is_variable: bool = True


WRONG = Location("wrong", UNKNOWN)


def compute(*value: object) -> str:
    result = newtemp()
    emit(result, "=", *value)
    return result


def reserve(name: str, type: Type) -> Location:
    emit("var", name, *[type.size] if type.size > 1 else [])
    return Location(name, type)


def value(location: Location) -> str | int:
    return compute("*", location.name) if location.is_indirect else location.name


def address(location: Location) -> tuple[str | int, ...]:
    """The parts of an operand."""
    return (location.name,) if location.is_indirect else ("&", location.name)


def integer(location: Location, at: Place) -> str | int:
    if not is_integer(location.type):
        wrong_type(location.type, "an int", at)
    return value(location)


def arithmetic(*operation: str | int) -> Location:
    return Location(compute(*operation), INT, is_variable=False)


def element(array: Location, indexes: list[str | int], at: Place) -> Location:
    type = element_type(array.type, len(indexes), at)
    if type is UNKNOWN or not isinstance(array.type, Array):
        return WRONG
    base = address(array)
    for index, stride in zip(indexes, array.type.strides, strict=True):
        base = (compute(*base, "+", index if stride == 1 else compute(index, "*", stride)),)
    name = compute(*base, "-", array.type.origin) if array.type.origin else base[0]
    return Location(name, type, is_indirect=True)


def field(record: Location, name: str, at: Place) -> Location:
    type = field_type(record.type, name, at)
    if type is UNKNOWN or not isinstance(record.type, Record):
        return WRONG
    return Location(compute(*address(record), "+", record.type.field_offset(name)), type, True)


def pointed_to(pointer: Location, at: Place) -> Location:
    type = target_type(pointer.type, at)
    return WRONG if type is UNKNOWN else Location(value(pointer), type, is_indirect=True)


def pointer_to(location: Location, at: Place) -> Location:
    type = pointer_type(location.type, location.is_variable, at)
    if type is UNKNOWN:
        return WRONG
    return Location(compute(*address(location)), type, is_variable=False)


def assign(target: Location, source: Location, at: Place) -> None:
    check_assignment(target.type, target.is_variable, source.type, at)
    if target.is_variable:
        emit(*["*"] * target.is_indirect, target.name, "=", value(source))
