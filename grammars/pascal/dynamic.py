# Arrays whose bounds are computed on entry. The frame holds only a descriptor:
#   0  the address that element [0, ..., 0] would have      3...  each dimension's two bounds
#   1  the size                                             then  the lengths of all but the first
#   2  the real start minus the address in cell 0
from collections.abc import Callable
from typing import NamedTuple

from sdt_runtime import Piece, Place, genLabel, place
from sdt_runtime.symbols import Array, Type

from .frames import Unit
from .kinds import MAXINT, Ordinal

ORIGIN, SIZE, SHIFT, BOUNDS = range(4)


class Bound(NamedTuple):
    """A constant, or the code that computes it as an integer."""

    type: Type
    at: Place
    value: int | Piece


class DynamicRange(Type):
    def __init__(self, host: Ordinal, low: int | Piece, high: int | Piece) -> None:
        super().__init__(f"a range of {host}")
        self.host, self.ends = host, (low, high)


class DynamicArray(Array):
    """`given` counts the subscripts that have been applied to it so far."""

    def __init__(self, ranges: list[DynamicRange], element: Type, given: int = 0) -> None:
        super().__init__(element, 1)
        self.ranges, self.given = ranges, given
        self.name, self.size = f"dynamic array of {element}", 3 * len(ranges) + 2

    def length_cell(self, dimension: int) -> int:
        return BOUNDS + 2 * len(self.ranges) + dimension - 1

    def as_allocated(self, descriptor: int, read: Callable[[int], int]) -> tuple[int, Array]:
        """For the debugger: where the array starts, and its type with the bounds of this call."""
        lows = range(descriptor + BOUNDS, descriptor + BOUNDS + 2 * len(self.ranges), 2)
        array = Array(self.element, *((read(low), read(low + 1)) for low in lows))
        return read(descriptor + ORIGIN) + read(descriptor + SHIFT), array


def fill_descriptor(unit: Unit, array: DynamicArray, at: int) -> None:
    ends = [end for each in array.ranges for end in each.ends]
    for cell, end in enumerate(ends, at + BOUNDS):
        place(end) if isinstance(end, Piece) else unit.emit("ldc", "i", end)
        unit.emit("str", "i", 0, cell)
    for dimension in range(len(array.ranges)):
        low = at + BOUNDS + 2 * dimension
        length = at + (array.length_cell(dimension) if dimension else SIZE)
        unit.emit_all(f"lod i 0 {low + 1}; lod i 0 {low}; sub i; inc i 1; chk 0 {MAXINT}")
        unit.emit("str", "i", 0, length)
    # Both the size and the shift are products over the dimensions, by Horner's rule.
    unit.emit_all(f"lod i 0 {at + SIZE}; lod i 0 {at + BOUNDS}")
    for dimension in range(1, len(array.ranges)):
        length, low = at + array.length_cell(dimension), at + BOUNDS + 2 * dimension
        unit.emit_all(f"lod i 0 {length}; mul i; lod i 0 {low}; add i")
    unit.emit_all(f"ldc i {array.elem_size}; mul i; str i 0 {at + SHIFT}")
    for dimension in range(1, len(array.ranges)):
        unit.emit_all(f"lod i 0 {at + array.length_cell(dimension)}; mul i")
    unit.emit_all(f"ldc i {array.elem_size}; mul i; str i 0 {at + SIZE}")


def make_room(unit: Unit, at: int) -> None:
    """The array is said to be just above the stack, so that `movd` copies it onto itself."""
    before, unit.frame.last_descriptor = unit.frame.last_descriptor, at
    if before is None:
        unit.frame.size_holes.append(unit.emit("lda", 0, ...))
    else:
        unit.emit_all(f"lod a 0 {before + ORIGIN}; lod i 0 {before + SHIFT}; ixa 1")
        unit.emit_all(f"lod i 0 {before + SIZE}; ixa 1")
    unit.emit_all(f"lod i 0 {at + SHIFT}; ixa -1; str a 0 {at + ORIGIN}; movd {at}")


def allocate_arrays(unit: Unit, array: DynamicArray, descriptors: list[int]) -> None:
    unit.resume_own_code()
    first = descriptors[0]
    fill_descriptor(unit, array, first)
    for at in descriptors:
        if at != first:
            unit.emit_all(f"lda 0 {at}; lda 0 {first}; movs {array.size}; stos {array.size}")
        make_room(unit, at)


def index_dynamic(unit: Unit, array: DynamicArray) -> Type:
    """The stack has the descriptor's address, the origin, the offset so far and a subscript."""
    unit.emit_all(f"chd {BOUNDS + 2 * array.given}; add i")
    if array.given + 1 < len(array.ranges):
        unit.emit_all(f"ldd {array.length_cell(array.given + 1)}; mul i")
        return DynamicArray(array.ranges, array.element, array.given + 1)
    unit.emit_all(f"ixa {array.elem_size}; sli a")
    return array.element


def copy_dynamic(unit: Unit) -> None:
    """The stack has the addresses of two descriptors for arrays of one size."""
    target, source, left = (unit.allocate(1) for _ in range(3))
    unit.emit_all(f"dpl a; inc a {SIZE}; ind i; str i 0 {left}")
    for cell in source, target:
        unit.emit_all(f"dpl a; str a 0 {cell}; ind a; lod a 0 {cell}; inc a {SHIFT}; ind i; ixa 1")
        unit.emit("str", "a", 0, cell)
    top = unit.place(genLabel())
    unit.emit_all(f"lod i 0 {left}; ldc i 0; grt i")
    done = unit.jump("fjp")
    unit.emit_all(f"lod i 0 {left}; dec i 1; str i 0 {left}")
    for cell in target, source:
        unit.emit_all(f"lod a 0 {cell}; lod i 0 {left}; ixa 1")
    unit.emit_all(f"ind; sto; ujp {top}")
    unit.place(done)
