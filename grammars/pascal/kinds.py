# The types, and the other things that a name can stand for.
from typing import NamedTuple

from sdt_runtime import Place, error
from sdt_runtime.symbols import Array, Pointer, Record, Type

MAXINT = 2**31 - 1
LARGEST_VARIABLE = 1 << 27


class Ordinal(Type):
    """`letter` is its type on the machine. A subrange has a `host`; any other is its own."""

    def __init__(self, name: str, letter: str, low: int, high: int, host: "Ordinal | None" = None):
        super().__init__(name)
        self.letter, self.low, self.high = letter, low, high
        self.host: Ordinal = host or self


class Table(Array):
    """An array of one dimension. One of more is an array of arrays."""

    def __init__(self, index: Ordinal, element: Type) -> None:
        super().__init__(element, (index.low, index.high))
        self.index = index


INTEGER = Ordinal("integer", "i", -MAXINT - 1, MAXINT)
BOOLEAN = Ordinal("Boolean", "b", 0, 1)
CHAR = Ordinal("char", "c", 0, 255)
REAL = Type("real")
UNKNOWN = Type("unknown")  # after an error, so that no other follows from it
NIL = Pointer(Type("nothing"))
NIL.name = "nil"
STRUCTURED = Array, Record


class Constant(NamedTuple):
    type: Type
    value: int | float | str


class Variable(NamedTuple):
    """`field` is for a name that `with` has opened: its offset from the address in the cell."""

    type: Type
    level: int
    offset: int
    holds_address: bool = False
    field: int | None = None


class Refused(NamedTuple):
    feature: str


def refuse(feature: str, at: Place) -> Type:
    error(f"this Pascal has no {feature}", at)
    return UNKNOWN


def host_of(type: Type) -> Type:
    return type.host if isinstance(type, Ordinal) else type


def letter_of(type: Type) -> str:
    return type.letter if isinstance(type, Ordinal) else "r" if type is REAL else "a"


def is_structured(type: Type) -> bool:
    return isinstance(type, STRUCTURED)


def text_type(length: int) -> Table:
    return Table(Ordinal(f"1..{length}", "i", 1, length, INTEGER), CHAR)


def is_text(type: Type) -> bool:
    return isinstance(type, Table) and type.element is CHAR


def is_same(one: Type, other: Type) -> bool:
    """Arrays with the same bounds and elements are the same, as are pointers to one type."""
    while isinstance(one, Table) and isinstance(other, Table) and one.bounds == other.bounds:
        one, other = one.element, other.element
    if isinstance(one, Pointer) and isinstance(other, Pointer):
        one, other = one.target, other.target
    if isinstance(one, Ordinal) and isinstance(other, Ordinal):
        return (one.host, one.low, one.high) == (other.host, other.low, other.high)
    return one is other or UNKNOWN in (one, other)


def is_compatible(one: Type, other: Type) -> bool:
    if one is other:
        return True
    if isinstance(one, Pointer) and isinstance(other, Pointer) and NIL in (one, other):
        return True
    return is_same(host_of(one), host_of(other))
