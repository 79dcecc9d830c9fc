# The P-code for a reference to a variable, an element or a field.
from typing import NamedTuple

from sdt_runtime import Place, emit
from sdt_runtime.symbols import Array, Pointer, Record, Type

from .types import (
    LARGEST_VARIABLE,
    element_type,
    field_type,
    is_integer,
    pointer_type,
    target_type,
    wrong_type,
)


class Reference(NamedTuple):
    """The last step of its code is held back, until it is known whether the value is wanted.

    A plain variable has no code yet. Anything else has an address on the stack, to which `offset`
    is still to be added; or, if it is no variable, its value.
    """

    type: Type
    variable: str | None = None
    offset: int | str = 0
    is_variable: bool = True
    called: str | None = None  # `x` or `*p`, if a directive has told the machine of its parts


def variable(name: str, type: Type) -> Reference:
    """`lod TRUE` loads a constant, so a variable of that name is given another."""
    name = f"${name}" if name in ("TRUE", "FALSE") else name
    return Reference(type, name, called=name)


def reserve(reference: Reference) -> set[str]:
    """Gives `*p`, if field_offset can then be asked of it."""
    name, type = reference.variable, reference.type
    if isinstance(type, Record):
        emit("rec", name, *field_sizes(type))
    elif isinstance(type, Array):
        stride = type.strides[0]
        emit("var", name, type.size // stride, *[stride] if stride > 1 else [])
    else:
        emit("var", name)
    target = type.target if isinstance(type, Pointer) else None
    if isinstance(target, Record) and 0 < target.size <= LARGEST_VARIABLE:
        emit("rec", f"*{name}", *field_sizes(target))
        return {f"*{name}"}
    return set()


def field_sizes(record: Record) -> list[str]:
    return [name + f":{type.size}" * (type.size > 1) for name, type in record.fields.items()]


def load_address(reference: Reference) -> Reference:
    if reference.variable:
        emit("lda", reference.variable)
    elif reference.offset:
        emit("lod" if isinstance(reference.offset, str) else "ldc", reference.offset)
        emit("ixa", 1)
    return reference._replace(variable=None, offset=0)


def load_value(reference: Reference) -> Type:
    if reference.variable:
        emit("lod", reference.variable)
    elif reference.is_variable:
        emit("ind", reference.offset)
    return reference.type


def load_integer(reference: Reference, at: Place) -> None:
    if not is_integer(load_value(reference)):
        wrong_type(reference.type, "an int", at)


def subscript(array: Reference, given: int) -> None:
    """The stack has an address, and the subscript that follows so many in the same brackets."""
    if isinstance(array.type, Array) and given < len(array.type.bounds):
        if low := array.type.bounds[given][0]:
            emit("ldc", low)
            emit("sbi")
        is_known = array.called and not given
        emit("ixa", f"elem_size({array.called})" if is_known else array.type.strides[given])


def element(array: Reference, subscripts: int, at: Place) -> Reference:
    return Reference(element_type(array.type, subscripts, at))


def field(record: Reference, name: str, at: Place) -> Reference:
    load_address(record)
    type = field_type(record.type, name, at)
    if not isinstance(record.type, Record) or name not in record.type.fields:
        return Reference(type)
    symbolic = record.called and f"field_offset({record.called},{name})"
    return Reference(type, offset=symbolic or record.type.field_offset(name))


def pointed_to(pointer: Reference, at: Place, declared: set[str]) -> Reference:
    called = f"*{pointer.variable}"
    type = target_type(load_value(pointer), at)
    return Reference(type, called=called if called in declared else None)


def pointer_to(reference: Reference, at: Place) -> Reference:
    load_address(reference)
    return Reference(pointer_type(reference.type, reference.is_variable, at), is_variable=False)
