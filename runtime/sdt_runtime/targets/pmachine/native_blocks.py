"""The instructions on blocks of cells, as WebAssembly. Each has a careful stretch to itself."""

from sdt_runtime.targets.pmachine.cells import ANY, CHARACTER, INTEGER
from sdt_runtime.targets.pmachine.native_processor import NativeProcessor
from sdt_runtime.targets.pmachine.native_stack import CEILING, MP, Cell, Slot, const, op

_FEW = 4  # so many cells are moved quicker one by one than by a call


class NativeBlocks(NativeProcessor):
    def _block_index(self, address: str, count: int | str, operands: int = 0) -> str:
        if count == 0:
            return const(0)
        first = self.index(address, operands)
        last = self.index(op("add", address, op("sub", count, 1)), operands)
        self.give_up_if(op("lt_s", last, first))
        return first

    def _copy(self, source: str, target: str, count: int | str) -> None:
        if isinstance(count, int) and count <= _FEW:
            slots = [self.load(Cell(source, offset)) for offset in range(count)]
            for offset, slot in enumerate(slots):
                self.write(Cell(target, offset), slot)
            return
        self.spend(count)
        for place, width in (self.tags_from, 1), (self.values_from, 8):
            arguments = place(target), place(source), op("mul", count, width)
            self.act(f"(memory.copy {' '.join(f'(i32.wrap_i64 {x})' for x in arguments)})")

    def need_characters(self, index: str, count: int) -> None:
        self.spend(count)
        self.call("need_tags", self.tags_from(index), const(count), const(CHARACTER))

    def op_lds(self, tag: int, text: str) -> None:
        for character in text:
            self.replace(0, self.fitted(CHARACTER, const(ord(character))))

    def op_stos(self, tag: int, count: int) -> None:
        target = self._block_index(self.operand(self._address, count).value, count, count + 1)
        self._copy(self.top(-count), target, count)
        self.height -= count + 1

    def op_movs(self, tag: int, count: int) -> None:
        source = self._block_index(self.operand(self._address).value, count)
        self.reach(max(count - 2, -1))
        self._copy(source, self.top(-1), count)
        self.height += count - 1

    def op_movd(self, tag: int, offset: int) -> None:
        descriptor, target = op("add", MP, offset), self.top()
        if self.dialect.indirect_descriptors:
            self.operand(ANY)
            descriptor, target = self.link(self.cell(descriptor)), self.top(-1)
        fields = [self.cell(op("add", descriptor, number)) for number in range(3)]
        origin = self.read(fields[0], self._address).value
        count, shift = (self.read(field, INTEGER).value for field in fields[1:])
        self.give_up_if(op("ge_u", op("sub", count, 1), op("sub", CEILING, target)))
        top = self.keep(op("add", target, count))
        self._copy(self._block_index(op("add", origin, shift), count), target, count)
        if not self.dialect.indirect_descriptors:
            moved = self.keep(self.fitted(INTEGER, op("sub", target, shift)).value)
            self.write(fields[0], Slot(self._address, moved))
        self.afterwards = f"(local.set $top {top})"

    def op_cmp(self, tag: int, count: int) -> None:
        starts = [self._block_index(self.operand(self._address, n).value, count) for n in (1, 0)]
        for start in starts:
            self.need_characters(start, count)
        order = self.call("compare", *map(self.values_from, starts), const(count))
        self.replace(2, Slot(INTEGER, order))
