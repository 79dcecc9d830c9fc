"""Cells by their addresses, as native code sees them while one block is compiled.

A stretch assumes that no address leads into the part of the stack that it works on, and tests
that. A careful stretch is one instruction, with all in memory, and assumes nothing.
"""

from sdt_runtime.targets.pmachine.cells import UNSET
from sdt_runtime.targets.pmachine.native_stack import (
    MP,
    NP,
    TOP,
    Cell,
    NativeStack,
    Slot,
    const,
    op,
)

ORIGIN = const(0)


class StackNeeded(Exception):
    """The stack has to be written out before this instruction."""


def _within(value: str, start: str, stop: str) -> str:
    return f"(i32.and {op('ge_s', value, start)} {op('lt_s', value, stop)})"


class NativeCells(NativeStack):
    def begin_stretch(self, is_careful: bool = False) -> None:
        super().begin_stretch()
        self.is_careful = is_careful
        self.places = {MP: Cell(MP)}  # the values that are known to be a variable's address
        self._variables: dict[Cell, Slot] = {}
        self._offsets: dict[str, list[int]] = {}  # of the variables, from MP and from ORIGIN
        self._floor, self._span = self.new_local(), self.new_local()
        # The tests for the whole stretch go here, once its reach is known.
        self._head = len(self.chunk.lines), self.way_back
        self.add("")

    def end_stretch(self) -> None:
        line, way_back = self._head
        tests = self.room_tests()
        for base, offsets in self._offsets.items():
            tests += self._variable_tests(base, min(offsets), max(offsets))
        self.chunk.lines[line] = " ".join(
            [
                f"(local.set {self._floor} {op('add', TOP, self.lowest)})",
                f"(local.set {self._span} {const(self.highest - self.lowest)})",
                *(f"(br_if {self.label_of(way_back)} {test})" for test in tests),
            ]
        )
        self.add(self.settled())
        self.height = 0

    def _variable_tests(self, base: str, first: int, last: int) -> list[str]:
        is_in_the_way = op("ge_s", op("add", base, last - self.lowest), TOP)
        if not self.dialect.guards_the_gap:
            starts_below = op("lt_s", op("add", base, first - self.highest), TOP)
            is_in_the_way = f"(i32.and {is_in_the_way} {starts_below})"
        return [is_in_the_way] + [op("ge_u", MP, self.memory.words - last)] * (base == MP)

    def variable(self, base: str, offset: int, operands: int = 0) -> Cell:
        """A cell at a fixed distance from MP or ORIGIN, which is tested once for the stretch.

        From TOP, it is in the frame of a call that this stretch has made.
        """
        if base == TOP and offset < self.height - operands:
            if self.dialect.slack:
                self.give_up_if(op("ge_s", op("add", TOP, offset), self.memory.words))
            return Cell(TOP, offset)
        if self.is_careful or base == TOP or not 0 <= offset < self.memory.words:
            return Cell(self.index(op("add", base, offset), operands))
        self._offsets.setdefault(base, []).append(offset)
        return Cell(base, offset)

    def cell(self, address: str, offset: int = 0, operands: int = 0) -> Cell:
        if place := self.places.get(address):
            return self.variable(place.base, place.offset + offset, operands)
        return Cell(self.index(op("add", address, offset), operands))

    def index(self, address: str, operands: int = 0) -> str:
        """Where a cell is in the store, if `Memory.cell` would allow the address."""
        if self.mp != MP:  # it may well lead into the new frame
            raise StackNeeded
        address, words = self.keep(address), self.memory.words
        floor = f"(local.get {self._floor})"
        if self.dialect.negative_heap:
            stop = self.top(-operands) if self.is_careful else floor
            self.give_up_if(op("ge_u", op("sub", address, NP), op("sub", stop, NP)))
            return self.keep(op("add", address, op("and", op("shr_s", address, 63), words)))
        self.give_up_if(op("ge_u", address, words))
        if self.dialect.guards_the_gap:
            self.give_up_if(_within(address, self.top(), NP))
        if not self.is_careful:
            self.give_up_if(op("lt_u", op("sub", address, floor), f"(local.get {self._span})"))
        # A local of its own, so that it is never taken for ORIGIN.
        return self.keep(op("add", address, 0))

    def read(self, cell: Cell, tag: int) -> Slot:
        if cell.base == TOP:
            return self.operand(tag, self.height - 1 - cell.offset)
        self._variables[cell] = slot = self.typed(self._variables.get(cell) or self.load(cell), tag)
        return slot

    def write(self, cell: Cell, slot: Slot) -> None:
        if cell.base == TOP:
            return self.put(cell.offset - self.height, slot)
        before = self._variables.get(cell)
        if before is None or before.tag != slot.tag:
            self.act(op("store8", self.tag_place(cell), slot.tag))
        self.act(op("store", self.value_place(cell), slot.value))
        # From another base, it may be the same cell.
        self._variables = {at: held for at, held in self._variables.items() if at.base == cell.base}
        self._variables[cell] = slot

    def tags_from(self, index: str) -> str:
        return op("add", index, self.memory.tags_at)

    def values_from(self, index: str) -> str:
        return op("add", op("mul", index, 8), self.memory.values_at)

    def prepare_clearing(self, count: str) -> None:
        if self.dialect.clears_new_cells:
            self.add(f"(if {op('gt_s', count, 0)} (then")
            self.spend(count)
            self.add("))")

    def clearing(self, start: str, count: str) -> str:
        """Code that unsets the cells from an index on, where the dialect does that."""
        if not self.dialect.clears_new_cells:
            return ""
        place = f"(i32.wrap_i64 {self.tags_from(start)})"
        fill = f"(memory.fill {place} (i32.const {UNSET}) (i32.wrap_i64 {count}))"
        # Up to 7 are shifted out of one word, as a call would slow every procedure's entry.
        bits = op("mul", count, 8)
        word = op("shl", op("shr_u", op("load", place), bits), bits)
        few = op("store", place, word)
        return f"""(if {op("gt_s", count, 0)}
            (then (if {op("lt_s", count, 8)} (then {few}) (else {fill}))))"""
