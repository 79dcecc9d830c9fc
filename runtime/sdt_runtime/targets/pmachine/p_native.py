"""The P-machine as WebAssembly. A method here does what its namesake in `Processor` does."""

import struct
from collections.abc import Sequence
from typing import Any

from sdt_runtime.machine.native.chunks import Chunk, Compiler
from sdt_runtime.targets.pmachine.arithmetic import LOGICAL, NUMERIC
from sdt_runtime.targets.pmachine.cells import BOOLEAN, INTEGER, REAL, UNSET
from sdt_runtime.targets.pmachine.native_arithmetic import TESTS, NativeArithmetic
from sdt_runtime.targets.pmachine.native_stack import (
    CEILING,
    EP,
    MP,
    NP,
    Cell,
    Interpreted,
    Slot,
    const,
    op,
)
from sdt_runtime.targets.pmachine.p_reader import Instruction, Program
from sdt_runtime.targets.pmachine.p_statements import JUMPS
from sdt_runtime.targets.pmachine.processor import (
    CALLERS_EP,
    DYNAMIC_LINK,
    MARK_SIZE,
    RETURN_ADDRESS,
    STATIC_LINK,
    Processor,
)

_FAMILIES = {
    **dict.fromkeys(NUMERIC, "numeric"),
    **dict.fromkeys(LOGICAL, "logical"),
    **dict.fromkeys(TESTS, "compare"),
}
_TRANSFERS = {*JUMPS, "cupi", "retp", "retf"}
_DEEPEST = 16


class PCompiler(Compiler):
    register_names = ("top", "mp", "ep", "np", "ceiling")
    register_type = "i64"

    def __init__(self, program: Program, processor: Processor) -> None:
        self.store = self._memory = processor
        self._instructions = program.instructions
        entries = {0, *program.labels.values()}
        for at, (name, _, operands, _) in enumerate(self._instructions):
            if name in _TRANSFERS or not (name in _FAMILIES or hasattr(_Block, f"op_{name}")):
                entries.add(at + 1)
            if name in JUMPS:
                entries.add(operands[-1])
        size = len(self._instructions)
        self.entries = {at for at in entries if isinstance(at, int) and 0 <= at < size}

    def registers(self) -> Sequence[int]:
        memory = self._memory
        return memory.sp + 1, memory.mp, memory.ep, memory.np, memory.ceiling

    def set_registers(self, values: Sequence[int]) -> None:
        memory = self._memory
        top, memory.mp, memory.ep, memory.np, memory.ceiling = values
        memory.sp = top - 1

    def compile_block(self, chunk: Chunk, block: range) -> None:
        chunk.add(chunk.count(len(block)))
        _Block(chunk, block, self._memory).compile(self._instructions)


class _Block(NativeArithmetic):
    def compile(self, instructions: Sequence[Instruction]) -> None:
        self._code_size = len(instructions)
        self._address = self.dialect.address_tag
        for at in self.block:
            self.at = at
            name, tag, operands, _ = instructions[at]
            try:
                if name in _FAMILIES:
                    getattr(self, _FAMILIES[name])(name, tag)
                else:
                    getattr(self, f"op_{name}", self._interpret)(tag, *operands)
            except Interpreted:
                self.add(self.give_up())
                break
            if name in _TRANSFERS:
                return
            if self.is_far():
                self._restart()
        self.end_stretch()

    def _interpret(self, *operands: Any) -> None:
        raise Interpreted

    def _restart(self, *changes: str) -> None:
        """Begin a new stretch after this instruction."""
        self.end_stretch()
        self.add(" ".join(changes))
        self.at += 1
        self.begin_stretch()

    def _link(self, cell: Cell) -> str:
        return self.read(cell, self._address).value

    def _in_frame(self, frame: str, offset: int) -> Cell:
        return self.frame_cell(offset) if frame == MP else self.cell(op("add", frame, offset))

    def _frame(self, depth: int, start: str = MP) -> str:
        if depth > _DEEPEST:
            raise Interpreted
        for _ in range(depth):
            start = self._link(self._in_frame(start, STATIC_LINK))
        return start

    def _local(self, depth: int, offset: int) -> Cell:
        return self._in_frame(self._frame(depth), offset)

    # Loads and stores.

    def op_ldc(self, tag: int, value: Any) -> None:
        bits = struct.unpack("q", struct.pack("d", value))[0] if tag == REAL else value
        self.replace(0, Slot(tag, const(bits)))

    def op_ldo(self, tag: int, address: int) -> None:
        self.replace(0, self.read(self.cell(const(address)), tag))

    def op_lod(self, tag: int, depth: int, offset: int) -> None:
        self.replace(0, self.read(self._local(depth, offset), tag))

    def op_lda(self, tag: int, depth: int, offset: int) -> None:
        address = self.keep(self.fitted(INTEGER, op("add", self._frame(depth), offset)).value)
        if depth == 0 and 0 <= offset < self.memory.words:
            self.frame_offsets[address] = offset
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
        self._store(tag, self.cell(const(address)), 1)

    def op_str(self, tag: int, depth: int, offset: int) -> None:
        self._store(tag, self._local(depth, offset), 1)

    def op_sto(self, tag: int) -> None:
        self._store(tag, self.cell(self.operand(self._address, 1).value, 2), 2)

    def op_stos(self, tag: int, count: int) -> None:
        target = self.block_index(self.operand(self._address, count).value, count, count + 1)
        self.copy(self.top(-count), target, count)
        self.height -= count + 1

    def op_movs(self, tag: int, count: int) -> None:
        source = self.block_index(self.operand(self._address).value, count)
        self.reach(count - 2)
        self.copy(source, self.top(-1), count)
        self.height += count - 1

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
        pointer = self.cell(self.operand(self._address, 1).value, 2)
        count = self.operand(INTEGER).value
        self.give_up_if(op("gt_u", count, op("sub", CEILING, self.top())))
        np = self.keep(op("sub", NP, count))
        self._need_no_collision(EP, np)
        ceiling = self.keep(CEILING if self.dialect.slack else op("sub", CEILING, count))
        self.clear(ceiling, count)
        self.write(pointer, Slot(self._address, np))
        self.height -= 2
        self._restart(f"(local.set $np {np}) (local.set $ceiling {ceiling})")

    # Jumps.

    def _jump(self, target: int | str) -> str:
        if isinstance(target, str) or not 0 <= target <= self._code_size:
            raise Interpreted
        return self.chunk.jump(self.at, target)

    def _computed_jump(self, target: str) -> str:
        self.give_up_if(op("gt_u", target := self.keep(target), self._code_size))
        return self.chunk.jump_to(f"(i32.wrap_i64 {target})")

    def _end_with(self, *lines: str) -> None:
        self.end_stretch()
        self.add(" ".join(lines))

    def op_ujp(self, tag: int, target: int) -> None:
        self._end_with(self._jump(target))

    def op_fjp(self, tag: int, target: int) -> None:
        jump, test = self._jump(target), self.operand(BOOLEAN).value
        self.height -= 1
        self._end_with(f"(if {op('eqz', test)} (then {jump}))")

    def op_ixj(self, tag: int, table: int | str) -> None:
        if isinstance(table, str):
            raise Interpreted
        jump = self._computed_jump(op("add", self.operand(INTEGER).value, table))
        self.height -= 1
        self._end_with(jump)

    # Calls.

    def _mark(self, static_link: str) -> None:
        self.reach(MARK_SIZE - 1)
        for offset, value in (STATIC_LINK, static_link), (DYNAMIC_LINK, MP), (CALLERS_EP, EP):
            self.put(offset, Slot(self._address, value))
        for offset in (0, RETURN_ADDRESS) if self.dialect.clears_new_cells else ():
            self.put(offset, Slot(UNSET, const(0)))
        self.height += MARK_SIZE

    def op_mst(self, tag: int, depth: int) -> None:
        self._mark(self._frame(depth))

    def op_mstf(self, tag: int, depth: int, offset: int) -> None:
        self._mark(self._link(self._local(depth, offset + 1)))

    def _enter_frame(self, parameters: int) -> None:
        self.reach(-parameters - MARK_SIZE)
        self.add(f"(local.set $mp {self.top(-parameters - MARK_SIZE)})")

    def op_smp(self, tag: int, parameters: int) -> None:
        self._enter_frame(parameters)
        self._restart()

    def _resumption(self) -> Slot:
        return Slot(self._address, const(self.at + 1 - self.dialect.return_bias))

    def op_cup(self, tag: int, parameters: int, target: int) -> None:
        jump = self._jump(target)
        self._enter_frame(parameters)
        self.put(RETURN_ADDRESS - parameters - MARK_SIZE, self._resumption())
        self._end_with(jump)

    def op_cupi(self, tag: int, depth: int, offset: int) -> None:
        return_cell = self.frame_cell(RETURN_ADDRESS)
        frame = self._frame(depth, self._link(self.frame_cell(DYNAMIC_LINK)))
        entry = self._link(self._in_frame(frame, offset))
        jump = self._computed_jump(op("add", entry, self.dialect.return_bias))
        self.write(return_cell, self._resumption())
        self._end_with(jump)

    def _new_top(self, size: int) -> str:
        top = self.keep(op("add", MP, size))
        self.give_up_if(op("gt_u", top, CEILING))
        return top

    def op_ssp(self, tag: int, size: int) -> None:
        top = self._new_top(size)
        self.clear(self.top(), op("sub", top, self.top()))
        self._restart(f"(local.set $top {top})")

    def op_sep(self, tag: int, depth: int) -> None:
        ep = self.keep(self.top(depth - 1))
        self._need_no_collision(ep, NP)
        self.add(f"(local.set $ep {ep})")

    def op_ent(self, tag: int, depth: int, size: int) -> None:
        top = self._new_top(size)
        ep = self.keep(op("add", top, depth - 1))
        self._need_no_collision(ep, NP)
        self.clear(self.top(), op("sub", top, self.top()))
        self._restart(f"(local.set $top {top}) (local.set $ep {ep})")

    def _return(self, results: int) -> None:
        links = map(self.frame_cell, (DYNAMIC_LINK, CALLERS_EP, RETURN_ADDRESS))
        mp, ep, resume = map(self._link, links)
        top = self._new_top(results)
        self._need_no_collision(ep, NP)
        jump = self._computed_jump(op("add", resume, self.dialect.return_bias))
        self._end_with(f"(local.set $top {top}) (local.set $mp {mp}) (local.set $ep {ep})", jump)

    def op_retp(self, tag: int) -> None:
        self._return(0)

    def op_retf(self, tag: int) -> None:
        self._return(1)
