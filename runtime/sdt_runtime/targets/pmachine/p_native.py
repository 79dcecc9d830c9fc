"""The P-machine as WebAssembly: where its blocks start, and how each is compiled."""

from collections.abc import Iterable, Sequence, Set

from sdt_runtime.machine.native.chunks import Chunk, Compiler, Formatter
from sdt_runtime.targets.pmachine.arithmetic import FUNCTIONS, LOGICAL, NUMERIC
from sdt_runtime.targets.pmachine.cells import ADDRESS, ANY, BOOLEAN, CHARACTER, REAL
from sdt_runtime.targets.pmachine.consoles import Console, StreamConsole
from sdt_runtime.targets.pmachine.native_arithmetic import HOST_FUNCTIONS, TESTS
from sdt_runtime.targets.pmachine.native_console import NativeConsole, formatter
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


class PCompiler(Compiler):
    register_names = ("top", "mp", "ep", "np", "ceiling")
    register_type = "i64"
    host_functions = HOST_FUNCTIONS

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
        return formatter(self._console, self._instructions, style)

    def write(self, pieces: Iterable[str]) -> None:
        self._console.write_all(pieces)

    def can_read(self) -> bool:
        return not self._console.is_mid_character()

    def adapt(self, address: int) -> range:
        if address in self._careful and address in self.entries:
            return range(0)
        self.entries.add(address)  # in case a computed jump leads here
        stop = address + 1
        while stop < len(self._instructions) and stop not in self.entries:
            stop += 1
        self._careful.update(range(address, stop))
        return range(address, stop)

    def compile_block(self, chunk: Chunk, block: range) -> None:
        chunk.add(chunk.count(len(block)))
        native = _Block(chunk, block, self._memory)
        native.code_size = len(self._instructions)
        native.has_streams = isinstance(self._console, StreamConsole)
        native.compile(self._instructions, self._careful)


class _Block(NativeConsole):
    def compile(self, instructions: Sequence[Instruction], careful: Set[int]) -> None:
        head = len(self.chunk.lines)
        self.add("")
        while self.at < self.block.stop:
            instruction = instructions[self.at]
            if self.at in careful and instruction.op in _GENERIC and not instruction.tag:
                self._for_each_type(instruction)
            elif self.at in careful or instruction.op in _ON_BLOCKS_OF_CELLS:
                self._stretch([instruction], is_careful=True)
            else:
                self._stretch(self._plain_instructions(instructions, careful))
        # The code of each checkpoint follows the end of a block that its tests branch out of.
        labels = ["$done", *reversed(self.exits)]
        self.chunk.lines[head] = " ".join(f"block {label}" for label in labels)
        self.add(" end ".join(["(br $done)", *self.exits.values(), ""]))

    def _plain_instructions(
        self, instructions: Sequence[Instruction], careful: Set[int]
    ) -> Iterable[Instruction]:
        for at in range(self.at, self.block.stop):
            if at in careful or instructions[at].op in _ON_BLOCKS_OF_CELLS:
                return
            yield instructions[at]

    def _for_each_type(self, instruction: Instruction) -> None:
        """Where the code for one type gives up, that for the next is tried."""
        at = self.at
        self.add("block $typed")
        for tag in REAL, BOOLEAN, CHARACTER, *[ADDRESS] * (self._address == ADDRESS):
            self.add("block $other")
            self.fallback = "$other"
            self._stretch([instruction], is_careful=True, top=tag)
            self.at, self.fallback = at, ""
            self.add("(br $typed) end")
        self._stretch([instruction], is_careful=True)
        self.add("end")

    def _stretch(
        self, instructions: Iterable[Instruction], is_careful: bool = False, top: int = ANY
    ) -> None:
        """Compiles the instructions, or as many as go into one stretch."""
        self.begin_stretch(is_careful)
        if top:
            self.operand(top)
        for instruction in instructions:
            if self.has_acted:
                self.checkpoint()
            self._instruction(instruction)
            self.at += 1
            if self.afterwards is not None:
                break
        self.end_stretch()
        self.add(self.afterwards or "")
        self.afterwards = None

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
