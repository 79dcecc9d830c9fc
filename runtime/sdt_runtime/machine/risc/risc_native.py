"""A RISC program as native code: where its blocks start, and what it shares with Python."""

from collections.abc import Iterable, Sequence

from sdt_runtime.machine.native.chunks import Chunk, Compiler, Formatter
from sdt_runtime.machine.risc.meanings import (
    Applied,
    Effect,
    Jump,
    parts_of,
)
from sdt_runtime.machine.risc.primitives import WORD
from sdt_runtime.machine.risc.risc_block import Block
from sdt_runtime.machine.risc.risc_routines import routines
from sdt_runtime.machine.risc.risc_state import RiscState


class RiscCompiler(Compiler):
    register_names = ()
    register_type = WORD

    def __init__(self, machine: RiscState) -> None:
        self._machine = machine
        self.store, self.ports = machine.memory, machine.ports
        self.routines = {**self.routines, **routines(machine.memory, machine.calls)}
        self._stack_may_move = False  # whether the stack pointer may point into the data
        self.entries = {0, *machine.labels.values()}
        forms = {operation.form for operation in machine.image.operations}
        ends = {form: _block_ends(machine.meanings[form]) for form in forms}
        for index, operation in enumerate(machine.image.operations):
            if (jumps := ends[operation.form]) is not None:
                self.entries.add(index + 1)
                self.entries.update(Block(machine, Chunk(range(0), set())).targets(index, jumps))
        self.entries.discard(machine.code_size)

    def registers(self) -> Sequence[int]:
        return ()

    def set_registers(self, values: Sequence[int]) -> None:
        """They are in the buffer already."""

    def can_read(self) -> bool:
        return not self._machine.console.unread

    def write(self, pieces: Iterable[str]) -> None:
        self._machine.console.print_text("".join(pieces))

    def formatter(self, style: int) -> Formatter:
        return lambda bits, value: self._machine.real_styles[style](value)

    def adapt(self, address: int) -> range:
        machine = self._machine
        is_in_data = machine.general[machine.stack_pointer] < machine.memory.stack_bottom
        if is_in_data and not self._stack_may_move:
            self._stack_may_move = True
            return range(machine.code_size)
        is_new = address not in self.entries  # a computed jump leads here
        self.entries.add(address)
        return range(address, address + is_new)

    def module(self, addresses: range) -> str:
        self.entries.add(addresses.start)  # the chunk before may run on into it
        return super().module(addresses)

    def compile_block(self, chunk: Chunk, block: range) -> None:
        chunk.add(chunk.count(len(block)))
        compiled = Block(self._machine, chunk, self._stack_may_move)
        for index in block:
            compiled.add(index, f"{chunk.count(index - block.stop)} {chunk.leave(index)}")


def _block_ends(effects: list[Effect]) -> list[Jump] | None:
    """An instruction's jumps, if it has any or may be left to the interpreter time and again."""
    parts = [*parts_of(effects)]
    jumps = [part for part in parts if isinstance(part, Jump)]
    may_stop = any(isinstance(part, Applied) and not part.primitive.wasm for part in parts)
    return jumps if jumps or may_stop else None
