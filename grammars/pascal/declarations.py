# Constants, types, variables and routines, and the code at the start of each body.
from typing import NamedTuple

from sdt_runtime import Piece, Place, debug_info, error
from sdt_runtime.symbols import Pointer, Record, Type

from .calls import Parameter, Routine
from .dynamic import Bound, DynamicArray, DynamicRange, allocate_arrays
from .frames import MARK_SIZE, Frame, Unit
from .kinds import (
    INTEGER,
    LARGEST_VARIABLE,
    REAL,
    UNKNOWN,
    Constant,
    Ordinal,
    Refused,
    Table,
    Variable,
    host_of,
    is_compatible,
    is_structured,
    refuse,
)
from .operands import Operand, as_integer, ordinal, wrong

Names = list[tuple[str, Place]]
Fields = list[tuple[str, Place, Type]]


def constant_of(code: Piece, operand: Operand) -> Constant:
    code.discard()
    if operand.constant is None and operand.type is not UNKNOWN:
        error("a constant is needed here", operand.at)
    return (
        Constant(UNKNOWN, 0)
        if operand.constant is None
        else Constant(operand.type, operand.constant)
    )


# Types


def type_named(code: Piece, operand: Operand) -> Type:
    code.discard()
    return operand.symbol if isinstance(operand.symbol, Type) else wrong(operand, "a type").type


def type_called(unit: Unit, name: str, at: Place) -> Type:
    symbol = unit.names.lookup(name, at)
    if isinstance(symbol, Refused):
        return refuse(symbol.feature, at)
    if symbol is not None and not isinstance(symbol, Type):
        error(f"a type is needed here, and {name} is not one", at)
    return symbol if isinstance(symbol, Type) else UNKNOWN


def static(type: Type, at: Place) -> Type:
    if isinstance(type, DynamicRange | DynamicArray):
        error("these bounds have to be constant; only a routine's own array may have others", at)
        return UNKNOWN
    return type


def declare_type(unit: Unit, name: str, at: Place, type: Type, type_at: Place) -> None:
    type = static(type, type_at)
    if type.name in ("record", "enumeration"):
        type.name = name
    unit.names.declare(name, type, at)


def enumeration(unit: Unit, before: tuple[int, int], names: Names) -> Type:
    unit.end_aside(before).discard()
    type = Ordinal("enumeration", "i", 0, len(names) - 1)
    for value, (name, at) in enumerate(names):
        unit.names.declare(name, Constant(type, value), at)
    return type


def bound(unit: Unit, before: tuple[int, int], operand: Operand) -> Bound:
    operand = ordinal(unit, operand)
    as_integer(unit, operand.type)
    code = unit.end_aside(before)
    if operand.constant is not None:
        code.discard()
    return Bound(operand.type, operand.at, code if operand.constant is None else operand.constant)


def subrange(low: Bound, high: Bound) -> Type:
    host = host_of(low.type)
    if not is_compatible(host, high.type):
        return wrong(Operand(high.type, high.at), f"a bound of the type {host}").type
    if not isinstance(host, Ordinal) or high.type is UNKNOWN:
        return UNKNOWN
    if isinstance(low.value, Piece) or isinstance(high.value, Piece):
        return DynamicRange(host, low.value, high.value)
    if high.value < low.value:
        error("the lower bound is greater than the upper", low.at)
        return UNKNOWN
    name = f"{low.value}..{high.value}" if host is INTEGER else f"subrange of {host}"
    return Ordinal(name, host.letter, low.value, high.value, host)


def array_of(indexes: list[tuple[Type, Place]], element: Type, element_at: Place) -> Type:
    type = element if isinstance(element, DynamicArray) else static(element, element_at)
    for index, at in reversed(indexes):
        if not isinstance(index, Ordinal | DynamicRange):
            return wrong(Operand(index, at), "an ordinal type").type
        if isinstance(index, Ordinal) and not isinstance(type, DynamicArray):
            type = within_limit(Table(index, type), at)
            continue
        if isinstance(index, Ordinal):
            index = DynamicRange(index.host, index.low, index.high)
        inner, type = (type.ranges, type.element) if isinstance(type, DynamicArray) else ([], type)
        type = DynamicArray([index, *inner], type)
    return type


def within_limit(type: Type, at: Place) -> Type:
    if type.size > LARGEST_VARIABLE:
        error(f"this takes more than {LARGEST_VARIABLE:,} cells", at)
        return UNKNOWN
    return type


def fields_of(names: Names, type: Type, type_at: Place) -> Fields:
    type = static(type, type_at)
    return [(name, at, type) for name, at in names]


def record_of(fields: Fields) -> Type:
    record = Record()
    for name, at, type in fields:
        if name.lower() in record.fields:
            error(f"the field {name} is already declared", at)
        else:
            record.add(name.lower(), type)
    return within_limit(record, fields[0][1]) if fields else record


def pointer_to(unit: Unit, name: str, at: Place) -> Type:
    """The target may be declared later in the same section."""
    pointer = Pointer(UNKNOWN)
    pointer.name = f"^{name}"
    unit.open_pointers.append((pointer, name, at))
    return pointer


def resolve_pointers(unit: Unit) -> None:
    for pointer, name, at in unit.open_pointers:
        pointer.target = type_called(unit, name, at)
    unit.open_pointers.clear()


# Variables


def declare_variables(unit: Unit, names: Names, type: Type, type_at: Place) -> None:
    resolve_pointers(unit)
    frame = unit.frame
    if not (isinstance(type, DynamicArray) and frame.level):
        type = static(type, type_at)
    offsets = [unit.allocate(type.size, at) for _, at in names]
    for (name, at), offset in zip(names, offsets, strict=True):
        unit.names.declare(name, Variable(type, frame.level, offset), at)
        frame.variables.append((offset, type))
    if isinstance(type, DynamicArray):
        allocate_arrays(unit, type, offsets)
        debug_info.begin_scope()  # until here, the descriptors hold nothing that can be shown
        frame.scopes += 1
    if unit.is_debugged:
        for (name, _), offset in zip(names, offsets, strict=True):
            tell_debugger(name, Variable(type, frame.level, offset))


def tell_debugger(name: str, variable: Variable) -> None:
    type, level, offset, holds_address, _ = variable
    shown = type.as_allocated if isinstance(type, DynamicArray) else type
    register = "MP" if level else None
    debug_info.variable(name, offset, register, type=shown, by_reference=holds_address)


def push_zeros(unit: Unit, variables: list[tuple[int, Type]]) -> None:
    """Globals start at 0, false and nil. Their cells are pushed, an array's by doubling."""
    done: dict[Type, int] = {}
    top = MARK_SIZE
    pending = [(offset, type, False) for offset, type in reversed(variables)]
    while pending:
        start, type, has_first_element = pending.pop()
        if top < start:  # cells that a declaration took for itself
            unit.emit("ssp", top := start)
        if has_first_element:
            while count := min(top - start, start + type.size - top):
                unit.emit("ldc", "a", start)
                unit.emit("movs", count)
                top += count
        elif type in done:
            unit.emit("ldc", "a", done[type])
            unit.emit("movs", type.size)
            top += type.size
        elif isinstance(type, Table):
            pending += [(start, type, True), (start, type.element, False)]
        elif isinstance(type, Record):
            fields = reversed(type.fields.items())
            pending += [(start + type.field_offset(name), each, False) for name, each in fields]
        elif isinstance(type, Pointer):
            unit.emit("ldc", "a", "nil")
            top += 1
        else:
            unit.load_constant(type, 0.0 if type is REAL else 0)
            top += 1
        if is_structured(type):
            done.setdefault(type, start)


def begin_body(unit: Unit) -> None:
    frame = unit.frame
    for routine, at in frame.awaited.items():
        error(f"{routine.name} is declared forward, but its body never comes", at)
    unit.resume_own_code()
    if frame.level == 0:
        push_zeros(unit, frame.variables)
        frame.size_holes.append(unit.emit("ssp", ...))
    frame.depth = frame.deepest = 0
    frame.sep = unit.emit("sep", ...)


# Routines


class Heading(NamedTuple):
    name: str
    at: Place
    parameters: list[Parameter] | None
    result: Type | None
    is_function: bool

    def routine(self) -> Routine:
        result = self.result
        if self.is_function and (result is None or is_structured(result)):
            error(f"{self.name} needs a result type that is neither an array nor a record", self.at)
            result = UNKNOWN
        return Routine(self.name, self.parameters or [], result)


def parameters_of(names: Names, type: Type, by_reference: bool) -> list[Parameter]:
    return [Parameter(name, at, type, by_reference) for name, at in names]


def routine_parameter(heading: Heading) -> Parameter:
    return Parameter(heading.name, heading.at, UNKNOWN, routine=heading.routine())


def end_heading(unit: Unit, heading: Heading, is_forward: bool) -> None:
    frame, routine = unit.frame, unit.names.find(heading.name, innermost=True)
    if isinstance(routine, Routine) and routine in frame.awaited and not is_forward:
        del frame.awaited[routine]
        again = Routine(
            heading.name, heading.parameters or routine.parameters, heading.result or routine.result
        )
        if heading.is_function != bool(routine.result) or not again.fits(routine):
            error(f"this heading of {heading.name} differs from its forward one", heading.at)
        routine.parameters = again.parameters
    else:
        routine = unit.names.declare(heading.name, heading.routine(), heading.at)
        routine.level, routine.label = frame.level, unit.label_for(heading.name)
    if is_forward:
        frame.awaited[routine] = heading.at
    else:
        begin_routine(unit, routine)


def begin_routine(unit: Unit, routine: Routine) -> None:
    unit.skip_nested_routine()
    unit.begin_frame(frame := Frame(routine, routine.level + 1))
    unit.names.enter()
    if unit.is_debugged:
        debug_info.begin_function(routine.name, static_link=1, dynamic_link=2, return_address=4)
        if routine.result:
            tell_debugger(routine.name, Variable(routine.result, frame.level, 0))
    for parameter in routine.parameters:
        cell = unit.allocate(parameter.size, parameter.at)
        if formal := parameter.routine:
            formal.level, formal.cell = frame.level, cell
        symbol = formal or Variable(parameter.type, frame.level, cell, parameter.by_reference)
        unit.names.declare(parameter.name, symbol, parameter.at)
        if unit.is_debugged and isinstance(symbol, Variable):
            tell_debugger(parameter.name, symbol)
    unit.place(routine.label)
    frame.size_holes.append(unit.emit("ssp", ...))
    debug_info.frame_at("MP")


def end_routine(unit: Unit) -> None:
    unit.names.leave()
    frame = unit.frame
    unit.end_frame("retf" if frame.routine.result else "retp")
    if unit.is_debugged:
        for _ in range(frame.scopes):
            debug_info.end_scope()
