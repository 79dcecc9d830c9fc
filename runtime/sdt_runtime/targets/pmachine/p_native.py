"""The P-machine as WebAssembly: where its blocks start, and how each is compiled."""

from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress

from sdt_runtime.machine.native.chunks import Chunk, Compiler, Formatter
from sdt_runtime.targets.pmachine.arithmetic import FUNCTIONS, LOGICAL, NUMERIC
from sdt_runtime.targets.pmachine.cells import ADDRESS, ANY, BOOLEAN, CHARACTER, REAL
from sdt_runtime.targets.pmachine.consoles import Console
from sdt_runtime.targets.pmachine.native_arithmetic import HOST_FUNCTIONS, TESTS
from sdt_runtime.targets.pmachine.native_cells import StackNeeded
from sdt_runtime.targets.pmachine.native_console import NativeConsole, formatter
from sdt_runtime.targets.pmachine.native_formats import REAL_ROUTINES
from sdt_runtime.targets.pmachine.native_routines import CELL_ROUTINES
from sdt_runtime.targets.pmachine.native_stack import Interpreted
from sdt_runtime.targets.pmachine.p_reader import Instruction, Program
from sdt_runtime.targets.pmachine.p_statements import INPUT, JUMPS
from sdt_runtime.targets.pmachine.processor import Processor

_FAMILIES = {
    **dict.fromkeys(NUMERIC, "numeric"),
    **dict.fromkeys(LOGICAL, "logical"),
    **dict.fromkeys(TESTS, "compare"),
    **dict.fromkeys(FUNCTIONS, "function"),
}
_ENDS_OF_BLOCKS = {"ujp", "ixj", "cup", "cupi", "retp", "retf", "stp", "hlt", *INPUT}
_ON_BLOCKS_OF_CELLS = {"movs", "stos", "movd", "cmp", "wrs"}
# With no type letter, these go by the type on top of the stack.
_GENERIC = {*NUMERIC, *TESTS, "div", "neg", "abs", "inc", "dec"}
_SHORT = 24


def _block_from(start: int, entries: Set[int], limit: int) -> range:
    return range(start, next((at for at in range(start + 1, limit) if at in entries), limit))


class Block(NativeConsole):
    """A block that ends with a call goes on into the procedure's first, where that is short."""

    def compile(self, instructions: Sequence[Instruction], careful: Set[int]) -> None:
        self._instructions, self._careful = instructions, careful
        self._stop, self._is_in_call = self.chunk.block.stop, False
        head = len(self.chunk.lines)
        self.add("")
        while self.at < self._stop:
            name, tag, _, _ = instructions[self.at]
            if self.at in careful and name in _GENERIC and not tag:
                self.for_each_type()
            else:
                self.stretch()
        self.add(self.chunk.count(self.steps))
        self.add(self.chunk.jump(self.at) if self._is_in_call else "(br $done)")
        # The code of each checkpoint follows the end of a block that its tests branch out of.
        labels = ["$done", *reversed(self.exits)]
        self.chunk.lines[head] = " ".join(f"block {label}" for label in labels)
        self.add(" ".join(f"end {code}" for code in [*self.exits.values(), ""]))

    def _needs_care(self, at: int) -> bool:
        return at in self._careful or self._instructions[at].op in _ON_BLOCKS_OF_CELLS

    def for_each_type(self) -> None:
        """Where the code for one type on top of the stack gives up, that for the next is tried."""
        start = self.at, self.steps
        self.add("block $typed")
        for tag in REAL, BOOLEAN, CHARACTER, *[ADDRESS] * (self._address == ADDRESS):
            self.add("block $other")
            self.fallback = "$other"
            self.stretch(tag)
            (self.at, self.steps), self.fallback = start, ""
            self.add("(br $typed) end")
        self.stretch()
        self.add("end")

    def stretch(self, tag_on_top: int = ANY) -> None:
        """Compiles as many instructions as go into one stretch."""
        self.begin_stretch(self._needs_care(self.at))
        if tag_on_top:
            self.operand(tag_on_top)
        with suppress(StackNeeded):
            self._step()
            while self._stretch_goes_on():
                if self.has_acted:
                    self.checkpoint()
                self._step()
        self.end_stretch()
        self.add(self.afterwards or "")
        self.afterwards = None

    def _stretch_goes_on(self) -> bool:
        is_over = self.is_careful or self.afterwards is not None or self.at == self._stop
        return not (is_over or self._needs_care(self.at))

    def _step(self) -> None:
        instruction = self._instructions[self.at]
        if instruction.op == "cup" and (callee := self._callee(instruction.operands[1])):
            self.enter(instruction.operands[0])
            self.at, self._stop, self._is_in_call = callee.start, callee.stop, True
            self.chunk.most_steps += len(callee)
        else:
            self._instruction(instruction)
            self.at += 1
        self.steps += 1

    def _callee(self, target: int | str) -> range | None:
        addresses = self.chunk.addresses
        if self._is_in_call or self.is_careful or isinstance(target, str):
            return None
        block = _block_from(target, self.chunk.entries, min(addresses.stop, target + _SHORT + 1))
        return block if target in addresses and len(block) <= _SHORT else None

    def _instruction(self, instruction: Instruction) -> None:
        name, tag, operands, _ = instruction
        try:
            if name in _FAMILIES:
                getattr(self, _FAMILIES[name])(name, tag)
            else:
                getattr(self, f"op_{name}")(tag, *operands)
        except Interpreted:
            self.give_up_if("(i32.const 1)")
            self.afterwards = "unreachable"

    def op_stp(self, tag: int) -> None:
        raise Interpreted

    op_hlt = op_stp


class PCompiler(Compiler):
    register_names = ("top", "mp", "ep", "np", "ceiling")
    register_type = "i64"
    routines: Mapping[str, str] = {**Compiler.routines, **CELL_ROUTINES, **REAL_ROUTINES}
    host_functions = HOST_FUNCTIONS
    block_class = Block

    def __init__(self, program: Program, processor: Processor, console: Console) -> None:
        self.store = self._memory = processor
        self.ports = console.ports
        self._console = console
        self._instructions = program.instructions
        self._careful: set[int] = set()
        entries = {0, *program.labels.values()}
        for at, (name, _, operands, _) in enumerate(self._instructions):
            if name in _ENDS_OF_BLOCKS:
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

    def formatter(self, style: int) -> Formatter:
        return formatter(self._console, style)

    def write(self, pieces: Iterable[str]) -> None:
        self._console.write_all(pieces)

    def can_read(self) -> bool:
        return not self._console.is_mid_character()

    def adapt(self, address: int) -> range:
        if address in self._careful and address in self.entries:
            return range(0)
        self.entries.add(address)  # in case a computed jump leads here
        rest = _block_from(address, self.entries, len(self._instructions))
        self._careful.update(rest)
        return rest

    def compile_block(self, chunk: Chunk, block: range) -> None:
        native = self.block_class(chunk, block, self._memory)
        native.code_size = len(self._instructions)
        native.console = self._console
        native.compile(self._instructions, self._careful)
