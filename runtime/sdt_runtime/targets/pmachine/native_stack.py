"""The stack as native code sees it while one block is compiled.

What is pushed stays in locals, and reaches memory only when control leaves. A test that fails goes
back to the last checkpoint, since which nothing has changed: there the stack is written out as it
was, and the interpreter takes those steps again.
"""

from typing import NamedTuple

from sdt_runtime.machine.native.chunks import Chunk
from sdt_runtime.machine.native.header import FUEL
from sdt_runtime.machine.native.subroutines import FAILED
from sdt_runtime.targets.pmachine.cells import ANY, UNSET
from sdt_runtime.targets.pmachine.memory import Memory

TOP, MP, EP, NP, CEILING = (f"(local.get ${name})" for name in ("top", "mp", "ep", "np", "ceiling"))
_FURTHEST = 1000  # an offset below `top` has to stay within the store's header


class Interpreted(Exception):
    """This instruction is sure to fault here, or is not one for native code."""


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
    """A block is compiled in stretches, within which the local `top` stays as it is.

    That is SP + 1 at the stretch's start, from where positions count. `height` is the change since.
    """

    def __init__(self, chunk: Chunk, block: range, memory: Memory) -> None:
        self.chunk = chunk
        self.memory = memory
        self.dialect = memory.dialect
        self.add = chunk.add
        self.at = block.start
        self.steps = 0  # those before this instruction, which each way out of the block counts
        self.exits: dict[str, str] = {}  # for each checkpoint that is used, its label and its code
        self.fallback = ""  # a label that failed tests go to instead
        self._temporaries = 0

    # Stretches and checkpoints.

    def begin_stretch(self) -> None:
        self.height = self.lowest = self.highest = 0
        self.mp = MP  # which, like `top`, is set only at the stretch's end
        self._known: dict[int, Slot] = {}
        self._unwritten: set[int] = set()
        self.checkpoint()

    def room_tests(self) -> list[str]:
        """What is true if the stretch would leave the stack's room."""
        tests = [op("lt_s", TOP, -self.lowest)] if self.lowest else []
        return tests + [op("gt_s", op("add", TOP, self.highest), CEILING)] * (self.highest > 0)

    def checkpoint(self) -> None:
        self.has_acted = False
        code = f"{self.settled()} {self.chunk.count(self.steps)} {self.chunk.leave(self.at)}"
        self.way_back = f"$back{self.steps}", code

    def act(self, code: str) -> None:
        """Add code that cannot be taken back, so a checkpoint has to follow this instruction."""
        self.add(code)
        self.has_acted = True

    def label_of(self, way_back: tuple[str, str]) -> str:
        if self.fallback:
            return self.fallback
        label, self.exits[label] = way_back
        return label

    def give_up_if(self, condition: str) -> None:
        assert not self.has_acted, "an instruction makes all its tests before it changes anything"
        self.add(f"(br_if {self.label_of(self.way_back)} {condition})")

    def settled(self) -> str:
        """Code that brings memory, `top` and `mp` up to date."""
        # Where cells above the stack are hidden, and cleared before they are used, none can tell.
        is_lost = self.dialect.negative_heap and self.dialect.clears_new_cells
        slots = {at: self._known[at] for at in self._unwritten if at < self.height or not is_lost}
        lines = self._tag_stores({at: slots[at].tag for at in sorted(slots)})
        for at, slot in sorted(slots.items()):
            if slot.tag != UNSET:
                lines.append(op("store", self.value_place(self._stack_cell(at)), slot.value))
        return f"{' '.join(lines)} (local.set $mp {self.mp}) (local.set $top {self.top()})"

    def _tag_stores(self, tags: dict[int, int | str]) -> list[str]:
        """Known tags that are neighbours are written at one go."""
        lines = []
        while tags:
            at = next(iter(tags))
            place = self.tag_place(self._stack_cell(at))
            known: list[int] = []
            while len(known) < 4 and isinstance(tag := tags.get(at + len(known)), int):
                known.append(tag)
            count = {0: 1, 3: 2}.get(len(known), len(known))
            value = int.from_bytes(known[:count], "little") if known else tags[at]
            lines.append(op(f"store{8 * count}", place, value))
            for each in range(at, at + count):
                del tags[each]
        return lines

    # Locals and calls.

    def keep(self, value: str) -> str:
        if value.startswith(("(local.get $v", "(i64.const")):
            return value
        local = self.new_local()
        self.add(f"(local.set {local} {value})")
        return f"(local.get {local})"

    def new_local(self) -> str:
        self._temporaries += 1
        self.chunk.temporaries = max(self.chunk.temporaries, self._temporaries)
        return f"$v{self._temporaries - 1}"

    def call(self, routine: str, *arguments: str) -> str:
        result = self.keep(f"(call ${routine} {' '.join(arguments)})")
        self.give_up_if(op("eq", result, FAILED))
        return result

    def spend(self, cells: str | int) -> None:
        """The instruction takes as long as moving so many cells."""
        place = f"(i32.const {FUEL})"
        fuel = self.keep(op("load", place))
        self.give_up_if(op("lt_s", fuel, 0))
        self.add(op("store", place, op("sub", fuel, cells)))

    # Cells, by their index in the store.

    def tag_place(self, cell: Cell) -> str:
        return f"offset={self.memory.tags_at + cell.offset} (i32.wrap_i64 {cell.base})"

    def value_place(self, cell: Cell) -> str:
        scaled = f"(i32.shl (i32.wrap_i64 {cell.base}) (i32.const 3))"
        return f"offset={self.memory.values_at + 8 * cell.offset} {scaled}"

    def load(self, cell: Cell) -> Slot:
        tag = self.keep(op("load8_u", self.tag_place(cell)))
        return Slot(tag, self.keep(op("load", self.value_place(cell))))

    def typed(self, slot: Slot, tag: int) -> Slot:
        if tag == ANY or slot.tag == tag:
            return slot
        if isinstance(slot.tag, int):
            raise Interpreted
        self.give_up_if(op("ne", slot.tag, tag))
        return Slot(tag, slot.value)

    # The stack.

    def top(self, change: int = 0) -> str:
        return op("add", TOP, self.height + change)

    def _stack_cell(self, position: int) -> Cell:
        is_near = abs(position) <= _FURTHEST
        return Cell(TOP, position) if is_near else Cell(op("add", TOP, position))

    def reach(self, change: int) -> int:
        """The position of a cell, counted from the first free one, which has to exist."""
        position = self.height + change
        self.lowest = min(self.lowest, position)
        self.highest = max(self.highest, position + 1)
        return position

    def operand(self, tag: int, depth: int = 0) -> Slot:
        position = self.reach(-1 - depth)
        slot = self._known.get(position) or self.load(self._stack_cell(position))
        self._known[position] = slot = self.typed(slot, tag)
        return slot

    def known_tag(self) -> int | None:
        slot = self._known.get(self.height - 1)
        return slot.tag if slot and isinstance(slot.tag, int) else None

    def put(self, change: int, slot: Slot) -> None:
        position = self.reach(change)
        self._known[position] = Slot(slot.tag, self.keep(slot.value))
        self._unwritten.add(position)

    def replace(self, operands: int, slot: Slot) -> None:
        self.put(-operands, slot)
        self.height += 1 - operands
