"""The store and its registers, with every check on a cell."""

from sdt_runtime.machine.outcomes import Fault, OutsideMemory
from sdt_runtime.machine.store import Store
from sdt_runtime.targets.pmachine.cells import ANY, KINDS, REAL, UNSET, Value, described, shown
from sdt_runtime.targets.pmachine.dialects import Dialect
from sdt_runtime.targets.pmachine.p_statements import NIL

_PLACES = ("on top of the stack", "under the top of the stack", "third on the stack")
_MORE = "--memory gives the machine more"


class Memory(Store):
    """A negative address indexes the store from its end, which is where that heap lies."""

    def __init__(self, words: int, dialect: Dialect) -> None:
        super().__init__(words + dialect.slack, "q")
        self.words = words
        self.dialect = dialect
        self.sp, self.mp, self.ep = -1, 0, dialect.first_ep
        self.np = 0 if dialect.negative_heap else words
        self.ceiling = self.cells  # the stack stays below this

    def value(self, at: int) -> Value:
        return self.reals[at] if self.tags[at] == REAL else self.values[at]

    def shown(self, at: int) -> str:
        return shown(self.tags[at], self.value(at))

    def put(self, at: int, tag: int, value: Value) -> None:
        self.tags[at] = tag
        if tag == REAL:
            self.reals[at] = value
        else:
            self.values[at] = value  # type: ignore[assignment]

    def copy(self, source: int, target: int) -> None:
        self.tags[target], self.values[target] = self.tags[source], self.values[source]

    def copy_block(self, source: int, target: int, count: int) -> None:
        if not (source < 0 <= source + count or target < 0 <= target + count):
            for view in self.tags, self.values:
                view[target : target + count] = view[source : source + count]
            return
        # A block that reaches from the heap's end round to the stack is no slice.
        cells = [(self.tags[at], self.values[at]) for at in range(source, source + count)]
        for at, (tag, value) in enumerate(cells, target):
            self.tags[at], self.values[at] = tag, value

    def clear(self, start: int, stop: int) -> None:
        if self.dialect.clears_new_cells and start < stop:
            self.tags[start : stop or None] = bytes(stop - start)

    # The stack.

    def operand(self, tag: int, depth: int = 0) -> int:
        """The address of an operand, which has to be of this type unless that is ANY."""
        at = self.sp - depth
        if at < 0:
            raise Fault(
                f"too few operands: the stack holds {self.sp + 1} of the {depth + 1} needed"
            )
        if tag and self.tags[at] != tag:
            where = _PLACES[depth] if depth < len(_PLACES) else f"in cell {at}"
            raise self._mistyped(at, tag, f"is needed {where}")
        return at

    def integer(self, tag: int, depth: int = 0) -> int:
        return self.values[self.operand(tag, depth)]

    def _mistyped(self, at: int, tag: int, need: str) -> Fault:
        return Fault(
            f"{KINDS[tag]} {need}, and there is {described(self.tags[at], self.value(at))}"
        )

    def need_room(self, sp: int) -> None:
        if sp >= self.ceiling:
            raise OutsideMemory(f"the stack overflows at cell {self.ceiling:,}; {_MORE}")
        if sp < -1:
            raise OutsideMemory(f"SP would be {sp}, below the bottom of the stack")

    def push(self, tag: int, value: Value) -> None:
        self.need_room(self.sp + 1)
        self.sp += 1
        self.put(self.sp, tag, value)

    def push_copy(self, at: int) -> None:
        self.need_room(self.sp + 1)
        self.sp += 1
        self.copy(at, self.sp)

    def need_no_collision(self, ep: int, np: int) -> None:
        if ep >= np and not self.dialect.negative_heap:
            raise OutsideMemory(f"the stack (EP = {ep}) runs into the heap (NP = {np}); {_MORE}")

    # Cells by address.

    def cell(self, address: int, tag: int = ANY, operands: int = 0) -> int:
        """The address, if it can be reached and has this type. The top `operands` cannot be."""
        top = self.sp - operands
        if self.dialect.negative_heap:
            is_valid = self.np <= address <= top
        else:
            in_gap = self.dialect.guards_the_gap and top < address < self.np
            is_valid = 0 <= address < self.words and not in_gap
        if not is_valid:
            raise self._unreachable(address, top)
        if tag and self.tags[address] != tag:
            if self.tags[address] == UNSET:
                raise Fault(f"cell {address} is read as {KINDS[tag]}, but it was never set")
            raise self._mistyped(address, tag, f"is read from cell {address}")
        return address

    def block(self, address: int, count: int, operands: int = 0) -> int:
        if count:
            self.cell(address, ANY, operands)
            self.cell(address + count - 1, ANY, operands)
        return address

    def _unreachable(self, address: int, top: int) -> Fault:
        if abs(address - NIL) < -NIL // 2:
            return OutsideMemory("the pointer is nil")
        if self.dialect.negative_heap or 0 <= address < self.words:
            message = f"neither on the stack, which ends at {top}, nor in the heap"
            return OutsideMemory(f"address {address} is {message} (NP = {self.np})")
        message = f"address {address} is outside the store (0 to {self.words - 1})"
        return OutsideMemory(f"{message}; {_MORE}" if address > 0 else message)

    def link(self, address: int) -> int:
        """A frame's address or a code address, from a cell."""
        if self.dialect.loose_links:
            return self.values[address] if self.tags[self.cell(address)] not in (UNSET, REAL) else 0
        return self.values[self.cell(address, self.dialect.address_tag)]

    def frame(self, depth: int, start: int) -> int:
        for _ in range(depth):
            start = self.link(start + 1)
        return start
