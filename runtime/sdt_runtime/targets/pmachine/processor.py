"""The instructions that move values and control. Each checks all before it changes anything."""

from sdt_runtime.machine.outcomes import Fault, Halt, OutsideCode
from sdt_runtime.machine.state import MachineState
from sdt_runtime.targets.pmachine.arithmetic import Arithmetic
from sdt_runtime.targets.pmachine.cells import ANY, BOOLEAN, CHARACTER, INTEGER, Value
from sdt_runtime.targets.pmachine.dialects import Dialect

# A frame's first cells. The result is in cell 0.
STATIC_LINK, DYNAMIC_LINK, CALLERS_EP, RETURN_ADDRESS, MARK_SIZE = range(1, 6)


class Processor(Arithmetic):
    def __init__(self, machine: MachineState, words: int, dialect: Dialect) -> None:
        super().__init__(words, dialect)
        self._machine = machine
        self._address = dialect.address_tag

    # Loads and stores.

    def op_ldc(self, tag: int, value: Value) -> None:
        self.push(tag, value)

    def op_lds(self, tag: int, text: str) -> None:
        self.need_room(self.sp + len(text))
        for character in text:
            self.push(CHARACTER, self.fit(CHARACTER, ord(character)))

    def op_ldo(self, tag: int, address: int) -> None:
        self.push_copy(self.cell(address, tag))

    def op_lod(self, tag: int, depth: int, offset: int) -> None:
        self.op_ldo(tag, self.frame(depth, self.mp) + offset)

    def op_lda(self, tag: int, depth: int, offset: int) -> None:
        self.push(self._address, self.fit(INTEGER, self.frame(depth, self.mp) + offset))

    def op_ind(self, tag: int) -> None:
        self.copy(self.cell(self.integer(self._address), tag), self.sp)

    def op_ldd(self, tag: int, offset: int) -> None:
        self.op_ldo(INTEGER, self.integer(self._address, 2) + offset)

    def op_sro(self, tag: int, address: int) -> None:
        self.copy(self.operand(tag), self.cell(address))
        self.sp -= 1

    def op_str(self, tag: int, depth: int, offset: int) -> None:
        self.op_sro(tag, self.frame(depth, self.mp) + offset)

    def _destination(self, depth: int, count: int = 1) -> int:
        """Where the address under `depth` operands points. Only Antwerp keeps it off them."""
        operands = depth + 1 if self.dialect.negative_heap else 0
        return self.block(self.integer(self._address, depth), count, operands)

    def op_sto(self, tag: int) -> None:
        target = self._destination(1)
        self.copy(self.operand(tag), target)
        self.sp -= 2

    def op_stos(self, tag: int, count: int) -> None:
        target = self._destination(count, count)
        self.copy_block(self.sp - count + 1, target, count)
        self.sp -= count + 1

    def op_dpl(self, tag: int) -> None:
        self.push_copy(self.operand(tag))

    def op_sli(self, tag: int) -> None:
        self.copy(self.operand(tag), self.operand(ANY, 1))
        self.sp -= 1

    def op_pop(self, tag: int) -> None:
        self.sp = self.operand(tag) - 1

    def op_movs(self, tag: int, count: int) -> None:
        source = self.block(self.integer(self._address), count)
        self.need_room(self.sp + count - 1)
        self.copy_block(source, self.sp, count)
        self.sp += count - 1

    def op_movd(self, tag: int, offset: int) -> None:
        descriptor, target = self.mp + offset, self.sp + 1
        if self.dialect.indirect_descriptors:
            descriptor, target = self.link(descriptor), self.operand(ANY)
        origin = self.values[self.cell(descriptor, self._address)]
        count, shift = (self.values[self.cell(descriptor + n, INTEGER)] for n in (1, 2))
        if count < 0:
            raise Fault(f"the descriptor at {descriptor} gives its array {count} cells")
        self.need_room(target + count - 1)
        self.copy_block(self.block(origin + shift, count), target, count)
        if not self.dialect.indirect_descriptors:
            self.put(descriptor, self._address, self.fit(INTEGER, target - shift))
        self.sp = target + count - 1

    def op_new(self, tag: int) -> None:
        pointer, count = self._destination(1), self.integer(INTEGER)
        if count < 0:
            raise Fault(f"new is asked for {count} cells")
        self.need_no_collision(self.ep, self.np - count)
        if not self.dialect.slack:
            self.need_room(self.sp + count)
            self.ceiling -= count
        self.clear(self.np - count, self.np)
        self.np -= count
        self.put(pointer, self._address, self.np)
        self.sp -= 2

    # Jumps.

    def _target(self, target: int | str) -> int:
        if isinstance(target, str):
            raise OutsideCode(f"the program jumps to {target}, and there is no such label")
        if not 0 <= target <= self._machine.code_size:
            last = self._machine.code_size - 1
            raise OutsideCode(f"the program jumps to {target}, outside its code (0 to {last})")
        return target

    def op_ujp(self, tag: int, target: int) -> None:
        self._machine.pc = self._target(target)

    def op_fjp(self, tag: int, target: int) -> None:
        if not self.integer(BOOLEAN):
            self._machine.pc = self._target(target)
        self.sp -= 1

    def op_ixj(self, tag: int, table: int | str) -> None:
        index = self.integer(INTEGER)
        self._machine.pc = self._target(table if isinstance(table, str) else table + index)
        self.sp -= 1

    def op_stp(self, tag: int) -> None:
        self._machine.pc -= 1
        raise Halt

    op_hlt = op_stp

    # Calls.

    def _mark(self, static_link: int) -> None:
        frame = self.sp + 1
        self.need_room(self.sp + MARK_SIZE)
        self.clear(frame, frame + MARK_SIZE)
        self.put(frame + STATIC_LINK, self._address, static_link)
        self.put(frame + DYNAMIC_LINK, self._address, self.mp)
        self.put(frame + CALLERS_EP, self._address, self.ep)
        self.sp += MARK_SIZE

    def op_mst(self, tag: int, depth: int) -> None:
        self._mark(self.frame(depth, self.mp))

    def op_mstf(self, tag: int, depth: int, offset: int) -> None:
        self._mark(self.link(self.frame(depth, self.mp) + offset + 1))

    def op_smp(self, tag: int, parameters: int) -> None:
        if self.sp + 1 < parameters + MARK_SIZE:
            raise Fault(
                f"the call needs the {MARK_SIZE} cells of mst and {parameters} of parameters,"
                f" and the stack holds {self.sp + 1}"
            )
        self.mp = self.sp + 1 - parameters - MARK_SIZE

    def _call(self, target: int) -> None:
        resume = self._machine.pc - self.dialect.return_bias
        self.put(self.mp + RETURN_ADDRESS, self._address, resume)
        self._machine.pc = target

    def op_cup(self, tag: int, parameters: int, target: int) -> None:
        self._target(target)
        self.op_smp(tag, parameters)
        self._call(target)

    def op_cupi(self, tag: int, depth: int, offset: int) -> None:
        self.cell(self.mp + RETURN_ADDRESS)
        entry = self.link(self.frame(depth, self.link(self.mp + DYNAMIC_LINK)) + offset)
        self._call(self._target(entry + self.dialect.return_bias))

    def op_ssp(self, tag: int, size: int) -> None:
        self.need_room(sp := self.mp + size - 1)
        self.clear(self.sp + 1, sp + 1)
        self.sp = sp

    def op_sep(self, tag: int, depth: int) -> None:
        self.ep = self.sp + depth
        self.need_no_collision(self.ep, self.np)

    def op_ent(self, tag: int, depth: int, size: int) -> None:
        self.op_ssp(tag, size)
        self.op_sep(tag, depth)

    def _return(self, sp: int) -> None:
        try:
            mp, ep, resume = (
                self.values[self.cell(self.mp + offset, self._address)]
                for offset in (DYNAMIC_LINK, CALLERS_EP, RETURN_ADDRESS)
            )
        except Fault as fault:
            raise Fault(
                f"there is no whole frame at MP = {self.mp} to return from", *fault.args
            ) from None
        self.need_room(sp)
        self.need_no_collision(ep, self.np)
        self._machine.pc = self._target(resume + self.dialect.return_bias)
        self.sp, self.mp, self.ep = sp, mp, ep

    def op_retp(self, tag: int) -> None:
        self._return(self.mp - 1)

    def op_retf(self, tag: int) -> None:
        self._return(self.mp)
