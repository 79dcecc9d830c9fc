from typing import NamedTuple

from sdt_runtime import Place, emit, error, newtemp
from sdt_runtime.symbols import Array, Pointer, Record, Type

LARGEST_VARIABLE = 1 << 27
INT = Type("int")
UNKNOWN = Type("unknown")  # after an error, so that no other follows from it


class Location(NamedTuple):
    name: str | int
    type: Type
    is_indirect: bool = False  # whether the name holds the address rather than the value
    is_variable: bool = True


def compute(*value: object) -> str:
    result = newtemp()
    emit(result, "=", *value)
    return result


def wrong(found: Type, wanted: str, at: Place) -> Location:
    if found is not UNKNOWN:
        error(f"{wanted} is needed here, and this has the type {found}", at)
    return Location(0, UNKNOWN, is_indirect=True)


def checked_range(low: int, high: int) -> tuple[int, int]:
    if high < low:
        error("an array needs one element or more")
    return low, max(low, high)


def add_field(record: Record, name: str, type: Type, at: Place) -> None:
    inner = type.element if isinstance(type, Array) else type
    if name in record.fields:
        error(f"{record} already has a field {name}", at)
    elif inner is record:
        error(f"{record} cannot hold itself; use a pointer", at)
    else:
        record.add(name, type)


def reserve(name: str, type: Type) -> None:
    if type.size > LARGEST_VARIABLE:
        error(f"a variable has {LARGEST_VARIABLE:,} cells at most")
    else:
        emit("var", name, *[type.size] if type.size > 1 else [])


def value(location: Location) -> str | int:
    return compute("*", location.name) if location.is_indirect else location.name


def address(location: Location) -> tuple[str | int, ...]:
    """The parts of an operand."""
    return (location.name,) if location.is_indirect else ("&", location.name)


def integer(location: Location, at: Place) -> str | int:
    return value(location if location.type is INT else wrong(location.type, "an int", at))


def arithmetic(left: str | int, op: str, right: str | int) -> Location:
    return Location(compute(left, op, right), INT, is_variable=False)


def element(array: Location, indexes: list[str | int], at: Place) -> Location:
    type = array.type
    if not isinstance(type, Array) or len(indexes) != len(type.bounds):
        return wrong(type, f"an array with {len(indexes)} subscripts", at)
    base = address(array)
    for index, stride in zip(indexes, type.strides, strict=True):
        base = (compute(*base, "+", index if stride == 1 else compute(index, "*", stride)),)
    name = compute(*base, "-", type.origin) if type.origin else base[0]
    return Location(name, type.element, is_indirect=True)


def field(record: Location, name: str, at: Place) -> Location:
    type = record.type
    if not isinstance(type, Record) or name not in type.fields:
        return wrong(type, f"a struct with a field {name}", at)
    return Location(
        compute(*address(record), "+", type.field_offset(name)), type.fields[name], True
    )


def pointed_to(pointer: Location, at: Place) -> Location:
    if not isinstance(pointer.type, Pointer):
        return wrong(pointer.type, "a pointer", at)
    return Location(value(pointer), pointer.type.target, is_indirect=True)


def pointer_to(location: Location, at: Place) -> Location:
    if not location.is_variable:
        error("only a variable has an address", at)
    elif location.type is not UNKNOWN:
        return Location(compute(*address(location)), Pointer(location.type), is_variable=False)
    return wrong(UNKNOWN, "", at)


def assign(target: Location, source: Location, at: Place) -> None:
    if not target.is_variable or isinstance(target.type, Array | Record):
        error("only an int variable or a pointer can be assigned to")
    elif str(source.type) != str(target.type) and target.type is not UNKNOWN:
        wrong(source.type, f"a value of the type {target.type}", at)
    else:
        emit(*["*"] * target.is_indirect, target.name, "=", value(source))
