# Names, subscripts, fields and pointers. The code of each leaves an address.
from typing import NamedTuple

from sdt_runtime import Place, emit, error
from sdt_runtime.symbols import Pointer, Record, Type

from .dynamic import DynamicArray, index_dynamic
from .frames import Unit
from .kinds import NIL, UNKNOWN, Constant, Ordinal, Refused, Table, Variable, is_compatible, refuse
from .operands import Held, Operand, as_address, as_integer, load, wrong


def address_of(unit: Unit, variable: Variable) -> None:
    distance = unit.frame.level - variable.level
    if variable.holds_address:
        emit("lod", "a", distance, variable.offset)
    elif variable.level == 0:
        emit("ldc", "a", variable.offset)  # the main program's frame is at 0
    else:
        emit("lda", distance, variable.offset)
    unit.frame.push()
    if variable.field is not None:
        emit("inc", "a", variable.field)


def named(unit: Unit, name: str, at: Place) -> Operand:
    # Inside a `with` that has an error, any unknown name may be one of its fields.
    symbol = unit.names.find(name) if unit.broken_withs else unit.names.lookup(name, at)
    if isinstance(symbol, Variable):
        address_of(unit, symbol)
        return Operand(symbol.type, at, Held.ADDRESS, is_variable=True)
    if isinstance(symbol, Constant):
        if isinstance(symbol.value, str):
            return Operand(symbol.type, at, Held.TEXT, symbol.value)
        unit.load_constant(symbol.type, symbol.value)
        return Operand(symbol.type, at, constant=symbol.value)
    if isinstance(symbol, Refused):
        return Operand(refuse(symbol.feature, at), at)
    if symbol is None or symbol is UNKNOWN:
        return Operand(UNKNOWN, at)
    return Operand(UNKNOWN, at, Held.NAME, symbol=symbol)


class Subscripts(NamedTuple):
    """`origin` is what the lower bounds have added so far, to be taken off at the end."""

    array: Operand
    origin: int | None = None


def begin_subscripts(unit: Unit, array: Operand) -> Subscripts:
    array = as_address(unit, array if array.held is Held.ADDRESS else load(unit, array))
    if isinstance(array.type, DynamicArray) and not array.type.given:
        unit.emit_all("dpl a; ind a; ldc i 0")
    return Subscripts(array)


def subscript(unit: Unit, so_far: Subscripts, index: Operand) -> Subscripts:
    (array, origin), index = so_far, load(unit, index)
    type = array.type
    if not isinstance(type, Table | DynamicArray):
        return Subscripts(wrong(array, "an array"))
    wanted: Ordinal = type.index if isinstance(type, Table) else type.ranges[type.given].host
    if not is_compatible(index.type, wanted):
        wrong(index, f"a subscript of the type {wanted.host}")
    as_integer(unit, wanted)
    if isinstance(type, DynamicArray):
        return Subscripts(array.of_type(index_dynamic(unit, type)))
    unit.emit("chk", wanted.low, wanted.high)
    unit.emit("ixa", type.elem_size)
    return Subscripts(array.of_type(type.element), (origin or 0) + type.origin)


def end_subscripts(unit: Unit, subscripts: Subscripts) -> Operand:
    if subscripts.origin is not None:
        unit.emit("dec", "a", (subscripts.origin + 2**31) % 2**32 - 2**31)  # addresses wrap too
    return subscripts.array


def field(unit: Unit, record: Operand, name: str, at: Place) -> Operand:
    if not isinstance(record.type, Record):
        return wrong(record, "a record")
    if name.lower() not in record.type.fields:
        fields = ", ".join(record.type.fields) or "none"
        error(f"{record.type} has no field {name}; it has {fields}", at)
        return Operand(UNKNOWN, record.at)
    unit.emit("inc", "a", record.type.field_offset(name.lower()))
    return record.of_type(record.type.fields[name.lower()])


def dereference(unit: Unit, pointer: Operand) -> Operand:
    pointer = load(unit, pointer)
    if not isinstance(pointer.type, Pointer) or pointer.type is NIL:
        return wrong(pointer, "a pointer")
    return Operand(pointer.type.target, pointer.at, Held.ADDRESS, is_variable=True)


def variable_type(operand: Operand) -> Type:
    if operand.is_variable:
        return operand.type
    if operand.type is not UNKNOWN or operand.held is not Held.VALUE:
        error("a variable is needed here", operand.at)
    return UNKNOWN


def open_record(unit: Unit, record: Operand) -> None:
    """For `with`: the record's address is kept in the frame, and its fields become names."""
    unit.names.enter()
    if not isinstance(record.type, Record):
        wrong(record, "a record")
        unit.broken_withs.append(unit.names.depth)
        return
    unit.emit("str", "a", 0, cell := unit.allocate(1))
    for name, type in record.type.fields.items():
        offset = record.type.field_offset(name)
        unit.names.declare(name, Variable(type, unit.frame.level, cell, True, offset))


def close_records(unit: Unit, count: int) -> None:
    for _ in range(count):
        if unit.broken_withs[-1:] == [unit.names.depth]:
            unit.broken_withs.pop()
        unit.names.leave()
