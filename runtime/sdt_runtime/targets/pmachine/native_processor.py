"""The instructions that move values and control, as their namesakes in `Processor` do."""

from typing import Any

from sdt_runtime.targets.pmachine.cells import ANY, BOOLEAN, INTEGER, REAL, UNSET
from sdt_runtime.targets.pmachine.native_arithmetic import NativeArithmetic, real_constant
from sdt_runtime.targets.pmachine.native_cells import ORIGIN
from sdt_runtime.targets.pmachine.native_stack import (
    CEILING,
    EP,
    MP,
    NP,
    TOP,
    Cell,
    Interpreted,
    Slot,
    const,
    op,
)
from sdt_runtime.targets.pmachine.processor import (
    CALLERS_EP,
    DYNAMIC_LINK,
    MARK_SIZE,
    RETURN_ADDRESS,
    STATIC_LINK,
)

_FEW = 16  # so many new cells of a frame are kept in locals
_DEEPEST = 100  # each static link is followed by code of its own


class NativeProcessor(NativeArithmetic):
    code_size: int
    # Code to run once the stack is written out. An instruction that sets it ends its stretch.
    afterwards: str | None = None

    @property
    def _address(self) -> int:
        return self.dialect.address_tag

    def _address_in(self, cell: Cell) -> str:
        return self.read(cell, self._address).value

    def link(self, cell: Cell) -> str:
        if not (self.dialect.loose_links and self.is_careful):
            return self._address_in(cell)
        tag, value = self.read(cell, ANY)
        is_void = f"(i32.or {op('eq', tag, UNSET)} {op('eq', tag, REAL)})"
        return self.keep(f"(select {const(0)} {value} {is_void})")

    def _frame(self, depth: int, start: str) -> str:
        if depth > _DEEPEST:
            raise Interpreted
        for _ in range(depth):
            start = self.link(self.cell(start, STATIC_LINK))
        return start

    def _local(self, depth: int, offset: int) -> Cell:
        return self.cell(self._frame(depth, self.mp), offset)

    # Loads and stores.

    def op_ldc(self, tag: int, value: Any) -> None:
        bits = real_constant(value) if tag == REAL else const(value)
        if tag == self._address:
            self.places[bits] = Cell(ORIGIN, value)
        self.replace(0, Slot(tag, bits))

    def op_ldo(self, tag: int, address: int) -> None:
        self.replace(0, self.read(self.variable(ORIGIN, address), tag))

    def op_lod(self, tag: int, depth: int, offset: int) -> None:
        self.replace(0, self.read(self._local(depth, offset), tag))

    def op_lda(self, tag: int, depth: int, offset: int) -> None:
        frame = self._frame(depth, self.mp)
        address = self.keep(self.fitted(INTEGER, op("add", frame, offset)).value)
        if (place := self.places.get(frame)) and 0 <= offset < self.memory.words:
            self.places[address] = Cell(place.base, place.offset + offset)
        self.replace(0, Slot(self._address, address))

    def op_ind(self, tag: int) -> None:
        self.replace(1, self.read(self.cell(self.operand(self._address).value), tag))

    def op_ldd(self, tag: int, offset: int) -> None:
        address = op("add", self.operand(self._address, 2).value, offset)
        self.replace(0, self.read(self.cell(address), INTEGER))

    def _store(self, tag: int, cell: Cell, operands: int) -> None:
        self.write(cell, self.operand(tag))
        self.height -= operands

    def op_sro(self, tag: int, address: int) -> None:
        self._store(tag, self.variable(ORIGIN, address), 1)

    def op_str(self, tag: int, depth: int, offset: int) -> None:
        self._store(tag, self._local(depth, offset), 1)

    def op_sto(self, tag: int) -> None:
        self._store(tag, self.cell(self.operand(self._address, 1).value, operands=2), 2)

    def op_dpl(self, tag: int) -> None:
        self.replace(0, self.operand(tag))

    def op_sli(self, tag: int) -> None:
        self.replace(2, self.operand(tag))

    def op_pop(self, tag: int) -> None:
        self.operand(tag)
        self.height -= 1

    def _need_no_collision(self, ep: str, np: str) -> None:
        if not self.dialect.negative_heap:
            self.give_up_if(op("ge_s", ep, np))

    def op_new(self, tag: int) -> None:
        pointer = self.cell(self.operand(self._address, 1).value, operands=2)
        count = self.operand(INTEGER).value
        self.give_up_if(op("gt_u", count, op("sub", CEILING, self.top())))
        np = self.keep(op("sub", NP, count))
        self._need_no_collision(EP, np)
        ceiling = self.keep(CEILING if self.dialect.slack else op("sub", CEILING, count))
        self.prepare_clearing(count)
        self.act(self.clearing(ceiling, count))
        self.write(pointer, Slot(self._address, np))
        self.height -= 2
        self.afterwards = f"(local.set $np {np}) (local.set $ceiling {ceiling})"

    # Jumps.

    def _count(self) -> str:
        return self.chunk.count(self.steps + 1)

    def _jump(self, target: int | str) -> str:
        if isinstance(target, str) or not 0 <= target <= self.code_size:
            raise Interpreted
        return self._count() + self.chunk.jump(target)

    def _computed_jump(self, target: str) -> str:
        self.give_up_if(op("gt_u", target := self.keep(target), self.code_size))
        return self._count() + self.chunk.jump_to(f"(i32.wrap_i64 {target})")

    def op_ujp(self, tag: int, target: int) -> None:
        self.afterwards = self._jump(target)

    def condition(self) -> str:
        return self.operand(BOOLEAN).value

    def op_fjp(self, tag: int, target: int) -> None:
        jump, test = self._jump(target), self.condition()
        self.height -= 1
        self.add(f"(if {op('eqz', test)} (then {self.settled()} {jump}))")

    def op_ixj(self, tag: int, table: int | str) -> None:
        if isinstance(table, str):
            raise Interpreted
        jump = self._computed_jump(op("add", self.operand(INTEGER).value, table))
        self.height -= 1
        self.afterwards = jump

    # Calls.

    def _mark(self, static_link: str) -> None:
        self.reach(MARK_SIZE - 1)
        for offset, value in (STATIC_LINK, static_link), (DYNAMIC_LINK, self.mp), (CALLERS_EP, EP):
            kept = self.keep(value)
            if value in self.places:
                self.places[kept] = self.places[value]
            self.put(offset, Slot(self._address, kept))
        for offset in (0, RETURN_ADDRESS) if self.dialect.clears_new_cells else ():
            self.put(offset, Slot(UNSET, const(0)))
        self.height += MARK_SIZE

    def op_mst(self, tag: int, depth: int) -> None:
        self._mark(self._frame(depth, self.mp))

    def op_mstf(self, tag: int, depth: int, offset: int) -> None:
        self._mark(self.link(self._local(depth, offset + 1)))

    def _enter_frame(self, parameters: int) -> None:
        position = self.reach(-parameters - MARK_SIZE)
        self.mp = self.keep(op("add", TOP, position))
        self.places[self.mp] = Cell(TOP, position)

    def op_smp(self, tag: int, parameters: int) -> None:
        self._enter_frame(parameters)
        self.afterwards = ""

    def _resumption(self) -> Slot:
        address = self.at + 1 - self.dialect.return_bias
        self.places[const(address)] = Cell(ORIGIN, address)
        return Slot(self._address, const(address))

    def enter(self, parameters: int) -> None:
        """All of a call but the jump."""
        self._enter_frame(parameters)
        self.put(RETURN_ADDRESS - parameters - MARK_SIZE, self._resumption())

    def op_cup(self, tag: int, parameters: int, target: int) -> None:
        self.afterwards = self._jump(target)
        self.enter(parameters)

    def op_cupi(self, tag: int, depth: int, offset: int) -> None:
        return_cell = self.cell(self.mp, RETURN_ADDRESS)
        frame = self._frame(depth, self.link(self.cell(self.mp, DYNAMIC_LINK)))
        entry = self.link(self.cell(frame, offset))
        jump = self._computed_jump(op("add", entry, self.dialect.return_bias))
        self.write(return_cell, self._resumption())
        self.afterwards = jump

    def _new_top(self, size: int) -> str:
        top = self.keep(op("add", self.mp, size))
        self.give_up_if(op("gt_u", top, CEILING))
        return top

    def _grow_frame(self, size: int, top: str) -> None:
        if self.mp != MP and (height := self.places[self.mp].offset + size) <= self.height + _FEW:
            self.reach(height - self.height - 1)
            for change in range(height - self.height) if self.dialect.clears_new_cells else ():
                self.put(change, Slot(UNSET, const(0)))
            self.height = height
            return
        start = self.keep(self.top())
        count = self.keep(op("sub", top, start))
        self.prepare_clearing(count)
        self.afterwards = f"{self.clearing(start, count)} (local.set $top {top})"

    def op_ssp(self, tag: int, size: int) -> None:
        self._grow_frame(size, self._new_top(size))

    def op_sep(self, tag: int, depth: int) -> None:
        ep = self.keep(self.top(depth - 1))
        self._need_no_collision(ep, NP)
        self.act(f"(local.set $ep {ep})")

    def op_ent(self, tag: int, depth: int, size: int) -> None:
        top = self._new_top(size)
        ep = self.keep(op("add", top, depth - 1))
        self._need_no_collision(ep, NP)
        self._grow_frame(size, top)
        self.act(f"(local.set $ep {ep})")

    def _return(self, results: int) -> None:
        links = [self.cell(self.mp, each) for each in (DYNAMIC_LINK, CALLERS_EP, RETURN_ADDRESS)]
        mp, ep, resume = map(self._address_in, links)
        top = self._new_top(results)
        self._need_no_collision(ep, NP)
        if self.mp != MP and (place := self.places.get(resume)) and place.base == ORIGIN:
            jump = self._jump(place.offset + self.dialect.return_bias)
            self.height = self.places[self.mp].offset + results  # what is above need not be kept
        else:
            jump = self._computed_jump(op("add", resume, self.dialect.return_bias))
        self.afterwards = f"(local.set $top {top}) (local.set $mp {mp}) (local.set $ep {ep}) {jump}"

    def op_retp(self, tag: int) -> None:
        self._return(0)

    def op_retf(self, tag: int) -> None:
        self._return(1)
