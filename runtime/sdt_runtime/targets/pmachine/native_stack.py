"""The stack and the store as native code sees them while one block is compiled.

Every value is written to memory at once, so the interpreter can take over before any instruction.
What is saved is reading it back, testing a type that is known, and moving SP.
"""

from typing import NamedTuple

from sdt_runtime.machine.native.chunks import Chunk
from sdt_runtime.targets.pmachine.cells import ANY, UNSET
from sdt_runtime.targets.pmachine.memory import Memory

TOP, MP, EP, NP, CEILING = (f"(local.get ${name})" for name in ("top", "mp", "ep", "np", "ceiling"))
LONGEST_BLOCK = 64  # more cells than this are moved by the interpreter, which heeds Ctrl-C
_FURTHEST = 1000  # an offset below `top` has to stay within the store's header


class Interpreted(Exception):
    """This instruction is not one for native code."""


class Slot(NamedTuple):
    """`tag` is a number if it is known now; it and `value` are otherwise WebAssembly."""

    tag: int | str
    value: str


class Cell(NamedTuple):
    """A place in the store: an index that is worked out when the code runs, plus a constant."""

    base: str
    offset: int = 0


def const(number: int) -> str:
    return f"(i64.const {number})"


def op(name: str, *operands: str | int) -> str:
    return f"(i64.{name} {' '.join(const(x) if isinstance(x, int) else x for x in operands)})"


class NativeStack:
    """The local `top` is SP + 1 at the start of a stretch, and `height` is the change since."""

    def __init__(self, chunk: Chunk, block: range, memory: Memory) -> None:
        self.chunk = chunk
        self.block = block
        self.memory = memory
        self.dialect = memory.dialect
        self.add = chunk.add
        self.at = block.start
        self._temporaries = 0
        self.begin_stretch()

    def begin_stretch(self) -> None:
        self.height = self._lowest = self._highest = 0
        self._known: dict[int, Slot] = {}
        self._frame_reach: list[tuple[int, int]] = []  # each offset from MP, and the height then
        self.frame_offsets: dict[str, int] = {}  # the values that are known to be MP plus so much
        # One test for the whole stretch goes here, once its reach is known.
        self._test = len(self.chunk.lines), self.give_up()
        self.add("")

    def end_stretch(self) -> None:
        line, give_up = self._test
        tests = [op("lt_s", TOP, -self._lowest)] if self._lowest else []
        if self._highest:
            tests.append(op("gt_s", op("add", TOP, self._highest), CEILING))
        if self._frame_reach:
            tests += self._frame_tests()
        self.chunk.lines[line] = " ".join(f"(if {test} (then {give_up}))" for test in tests)
        self.add(self._move_top())
        self.height = 0

    def _frame_tests(self) -> list[str]:
        furthest = max(offset for offset, _ in self._frame_reach)
        tests = [op("ge_u", MP, max(self.memory.words - furthest, 0))]
        if self.dialect.guards_the_gap:
            excess = max(offset - height for offset, height in self._frame_reach)
            tests.append(op("ge_s", op("add", MP, excess), TOP))
        return tests

    def is_far(self) -> bool:
        return abs(self.height) > _FURTHEST

    def _move_top(self) -> str:
        return f"(local.set $top {self.top()})" if self.height else ""

    def top(self, change: int = 0) -> str:
        return op("add", TOP, self.height + change)

    def give_up(self) -> str:
        refund = self.chunk.count(self.at - self.block.stop)
        return f"{self._move_top()} {refund} {self.chunk.leave(self.at)}"

    def give_up_if(self, condition: str) -> None:
        self.add(f"(if {condition} (then {self.give_up()}))")

    def keep(self, value: str) -> str:
        if value.startswith(("(local.get $v", "(i64.const")):
            return value
        return f"(local.get {self._new_local(value)})"

    def _new_local(self, value: str) -> str:
        number = self._temporaries
        self._temporaries += 1
        self.chunk.temporaries = max(self.chunk.temporaries, self._temporaries)
        self.add(f"(local.set $v{number} {value})")
        return f"$v{number}"

    # Cells, by their index in the store.

    def _tag_place(self, cell: Cell) -> str:
        return f"offset={self.memory.tags_at + cell.offset} (i32.wrap_i64 {cell.base})"

    def _value_place(self, cell: Cell) -> str:
        scaled = f"(i32.shl (i32.wrap_i64 {cell.base}) (i32.const 3))"
        return f"offset={self.memory.values_at + 8 * cell.offset} {scaled}"

    def read(self, cell: Cell, tag: int) -> Slot:
        found = self.keep(f"(i64.load8_u {self._tag_place(cell)})")
        value = self.keep(f"(i64.load {self._value_place(cell)})")
        return self._typed(Slot(found, value), tag)

    def _typed(self, slot: Slot, tag: int) -> Slot:
        if tag == ANY or slot.tag == tag:
            return slot
        if isinstance(slot.tag, int):
            raise Interpreted
        self.give_up_if(op("ne", slot.tag, tag))
        return Slot(tag, slot.value)

    def _write_tag(self, cell: Cell, tag: int | str) -> None:
        self.add(op("store8", self._tag_place(cell), tag))

    def write(self, cell: Cell, slot: Slot) -> None:
        self._write_tag(cell, slot.tag)
        self.add(op("store", self._value_place(cell), slot.value))
        self._known.clear()  # it may have been one of them

    def copy(self, source: str, target: str, count: int) -> None:
        for start, width in (self.memory.tags_at, 1), (self.memory.values_at, 8):
            ends = (op("add", op("mul", index, width), start) for index in (target, source))
            places = " ".join(f"(i32.wrap_i64 {end})" for end in ends)
            self.add(f"(memory.copy {places} (i32.const {count * width}))")
        self._known.clear()

    def clear(self, start: str, count: str) -> None:
        """Unset the cells from an index on, where the dialect does that."""
        if self.dialect.clears_new_cells:
            self.give_up_if(op("gt_s", count, LONGEST_BLOCK))
            counter = self._new_local(count)
            left = f"(local.get {counter})"
            self.add(f"(block (loop (br_if 1 {op('le_s', left, 0)})")
            self.add(f"(local.set {counter} {op('sub', left, 1)})")
            self._write_tag(Cell(op("add", start, left)), UNSET)
            self.add("(br 0)))")
            self._known.clear()

    def frame_cell(self, offset: int, operands: int = 0) -> Cell:
        """These are the most used, so they are tested once for the whole stretch."""
        if not 0 <= offset < self.memory.words:
            return self.cell(op("add", MP, offset), operands)
        self._frame_reach.append((offset, self.height - operands))
        return Cell(MP, offset)

    def cell(self, address: str, operands: int = 0) -> Cell:
        """Where a cell is in the store, if `Memory.cell` would allow the address."""
        if address in self.frame_offsets:
            return self.frame_cell(self.frame_offsets[address], operands)
        return Cell(self._index(address, operands))

    def _index(self, address: str, operands: int) -> str:
        address, words = self.keep(address), self.memory.words
        if self.dialect.negative_heap:
            self.give_up_if(op("ge_u", op("sub", address, NP), op("sub", self.top(-operands), NP)))
            return self.keep(op("add", address, op("and", op("shr_s", address, 63), words)))
        self.give_up_if(op("ge_u", address, words))
        if self.dialect.guards_the_gap:
            self.give_up_if(
                f"(i32.and {op('ge_s', address, self.top())} {op('lt_s', address, NP)})"
            )
        return address

    def block_index(self, address: str, count: int, operands: int = 0) -> str:
        if not 1 <= count <= LONGEST_BLOCK:
            raise Interpreted
        first, last = (self._index(op("add", address, n), operands) for n in (0, count - 1))
        self.give_up_if(op("lt_s", last, first))
        return first

    # The stack.

    def reach(self, change: int) -> int:
        """The position of a cell, counted from the first free one, which has to exist."""
        position = self.height + change
        if change < -_FURTHEST:
            raise Interpreted
        self._lowest = min(self._lowest, position)
        self._highest = max(self._highest, position + 1)
        return position

    def operand(self, tag: int, depth: int = 0) -> Slot:
        position = self.reach(-1 - depth)
        slot = self._known.get(position) or self.read(Cell(TOP, position), ANY)
        self._known[position] = slot = self._typed(slot, tag)
        return slot

    def known_tag(self) -> int | None:
        slot = self._known.get(self.height - 1)
        return slot.tag if slot and isinstance(slot.tag, int) else None

    def put(self, change: int, slot: Slot) -> None:
        position = self.reach(change)
        before = self._known.get(position)
        self._known[position] = slot = Slot(slot.tag, self.keep(slot.value))
        if before is None or before.tag != slot.tag:
            self._write_tag(Cell(TOP, position), slot.tag)
        if slot.tag != UNSET:
            self.add(op("store", self._value_place(Cell(TOP, position)), slot.value))

    def replace(self, operands: int, slot: Slot) -> None:
        self.put(-operands, slot)
        self.height += 1 - operands
