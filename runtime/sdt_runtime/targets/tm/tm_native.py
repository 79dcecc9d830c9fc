"""TM as WebAssembly."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar

from sdt_runtime.machine.native.chunks import Chunk, Compiler
from sdt_runtime.machine.native.subroutines import FAILED
from sdt_runtime.machine.ports import Ports
from sdt_runtime.machine.store import Store
from sdt_runtime.targets.tm.operations import MEMORY_OPS, OPS
from sdt_runtime.targets.tm.tm_reader import Instruction, Program
from sdt_runtime.tm import PC
from sdt_runtime.words import LOWEST, wrap

_LINE_END = ord("\n")


def tried(call: str, give_up: str) -> str:
    return f"(if (i64.eq (local.tee $result {call}) (i64.const {FAILED})) (then {give_up}))"


class TmCompiler(Compiler):
    register_names = tuple(f"r{number}" for number in range(PC))
    register_type = "i32"
    store: Store
    # Each jump, and how it compares its register with 0, if it does.
    tests: ClassVar[Mapping[str, str]] = {
        "JLT": "lt_s",
        "JLE": "le_s",
        "JGT": "gt_s",
        "JGE": "ge_s",
        "JEQ": "eq",
        "JNE": "ne",
    }
    # Native code may stop at these, so it can be entered again after them.
    stops: ClassVar[tuple[str, ...]] = ("HALT", "IN", "OUT")
    read_only_tag: int | None = None

    def __init__(
        self, program: Program, slots: int, registers: list[int], store: Store, ports: Ports
    ) -> None:
        self.ports = ports
        self._instructions = program.instructions
        self._slots = slots
        self._registers = registers
        self.store = store
        entries: set[int] = {0}
        for at, instruction in self._instructions.items():
            op = OPS[instruction.op]
            # What follows a jump is where calls return to.
            if op in self.stops or op in self.tests or (instruction.r == PC and op != "ST"):
                entries.add(at + 1)
            if at - 1 not in self._instructions:
                entries.add(at)
            if (target := self._known_address(at, instruction)) is not None:
                entries.add(target)
        self.entries = entries & self._instructions.keys()
        opening = min(self.entries - {0}, default=0)
        self._constants = self._settled_registers(opening) if registers[PC] >= opening else {}

    def _known_address(self, at: int, instruction: Instruction) -> int | None:
        """The `a` of an instruction that may put it in the program counter, if it is a constant."""
        op = OPS[instruction.op]
        if op == "LDC":
            return instruction.t if instruction.r == PC else None
        if instruction.s == PC and (op == "LDA" or op in self.tests):
            return at + 1 + instruction.t
        return None

    def changed(self, instruction: Instruction) -> tuple[int, ...]:
        """The registers that it sets."""
        return () if OPS[instruction.op] in (*self.tests, "ST", "OUT", "HALT") else (instruction.r,)

    def _changes_constant(self, instruction: Instruction) -> bool:
        return not self._constants.keys().isdisjoint(self.changed(instruction))

    def _settled_registers(self, opening: int) -> dict[int, int]:
        """Those that only the first block sets, as it usually does the bases of variables.

        They are compiled as constants, so that their addresses need no test.
        """
        later = (each for at, each in self._instructions.items() if at >= opening)
        changed = {register for each in later for register in self.changed(each)}
        return {n: value for n, value in enumerate(self.registers()) if n not in changed}

    def can_enter(self, address: int) -> bool:
        return address in self.entries and all(
            self._registers[n] == v for n, v in self._constants.items()
        )

    def adapt(self, address: int) -> range:
        instruction = self._instructions.get(address)
        if instruction is None:
            return range(0)
        if self._changes_constant(instruction):
            self._constants = {}
            return range(self._slots)
        is_new = address not in self.entries  # a computed jump leads here
        self.entries.add(address)
        return range(address, address + is_new)

    def registers(self) -> Sequence[int]:
        return self._registers[:PC]

    def set_registers(self, values: Sequence[int]) -> None:
        self._registers[:PC] = values

    def compile_block(self, chunk: Chunk, block: range) -> None:
        chunk.add(chunk.count(len(block)))
        words = _Words(chunk, self.store, self.read_only_tag)
        for at in block:
            give_up = f"{chunk.count(at - block.stop)} {chunk.leave(at)}"
            instruction = self._instructions.get(at)
            if instruction is None or self.is_interpreted(instruction):
                chunk.add(give_up)
                return
            # A jump ends its block, unless unset slots follow it.
            refund = chunk.count(at + 1 - block.stop) if at + 1 < block.stop else ""
            chunk.add(self._compile(chunk, words, at, give_up, refund))
            for register in self.changed(instruction):
                words.forget(register)

    def is_interpreted(self, instruction: Instruction) -> bool:
        op = OPS[instruction.op]
        is_odd_jump = op == "IN" and instruction.r == PC
        return self._changes_constant(instruction) or op == "HALT" or is_odd_jump

    def _compile(self, chunk: Chunk, words: "_Words", at: int, give_up: str, refund: str) -> str:
        instruction, kind = self._instructions[at], self.register_type
        constants = {**self._constants, PC: at + 1}

        def read(register: int) -> str:
            if register in constants:
                return f"({kind}.const {constants[register]})"
            return f"(local.get $r{register})"

        def assign(register: int, value: str) -> str:
            if register != PC:
                return f"(local.set $r{register} {value})"
            target = self._known_address(at, instruction)
            if target is not None and 0 <= target < self._slots:
                return refund + chunk.jump(target)
            # The interpreter takes a jump out of the code, so that the fault can name it.
            held = "$index" if kind == "i32" else "$result"
            outside = f"({kind}.ge_u (local.tee {held} {value}) ({kind}.const {self._slots}))"
            jump = chunk.jump_to(self._narrowed(f"(local.get {held})"))
            return f"(if {outside} (then {give_up})) {refund} {jump}"

        op, (_, r, s, t) = OPS[instruction.op], instruction
        if op not in MEMORY_OPS:
            return self.compile_register_op(instruction, read, assign, give_up)
        address = f"({kind}.add {read(s)} ({kind}.const {t}))"
        if op in self.tests:
            test = f"({kind}.{self.tests[op]} {read(r)} ({kind}.const 0))"
            jump = assign(PC, address)
            return f"(if {test} (then {jump}))" if self.tests[op] else jump
        if op in ("LDC", "LDA"):
            return assign(r, address if op == "LDA" else f"({kind}.const {t})")
        address = self._narrowed(address)
        word = (None, wrap(constants[s] + t)) if s in constants else (s, wrap(t))
        if op == "LD":
            code, value = words.load(word, address, give_up)
            return code + assign(r, value)
        return words.store(word, address, give_up, read(r))

    def _narrowed(self, value: str) -> str:
        return value if self.register_type == "i32" else f"(i32.wrap_i64 {value})"

    def compile_register_op(
        self,
        instruction: Instruction,
        read: Callable[[int], str],
        assign: Callable[[int, str], str],
        give_up: str,
    ) -> str:
        op, (_, r, s, t), kind = OPS[instruction.op], instruction, self.register_type
        if op == "IN":
            number = tried("(call $read_integer (i64.const 1))", give_up)
            return number + assign(r, "(i32.wrap_i64 (local.get $result))")
        if op == "OUT":
            return f"""{tried(f"(call $need_room (i64.const {len(str(LOWEST)) + 1}))", give_up)}
                (call $put_integer (i64.extend_i32_s {read(r)}) (i64.const 0))
                (call $put (i64.const {_LINE_END}))"""
        if op != "DIV":
            return assign(r, f"({kind}.{op.lower()} {read(s)} {read(t)})")
        # WebAssembly traps on the lowest integer over -1, so that is done as a negation.
        negated = f"({kind}.sub ({kind}.const 0) {read(s)})"
        divided = f"({kind}.div_s {read(s)} {read(t)})"
        is_negation = f"({kind}.eq {read(t)} ({kind}.const -1))"
        value = f"(if (result {kind}) {is_negation} (then {negated}) (else {divided}))"
        return f"(if ({kind}.eqz {read(t)}) (then {give_up})) {assign(r, value)}"


# A data word: a base register and an offset, or no register and its address.
_Word = tuple[int | None, int]


class _Words:
    """What a block already knows of data words, which saves testing, marking and loading them."""

    def __init__(self, chunk: Chunk, store: Store, read_only_tag: int | None) -> None:
        self._read_only_tag = read_only_tag
        self._kind = f"i{8 * store.width}"
        self._chunk = chunk
        self._store = store
        self._tested: set[_Word] = set()
        self._marked: set[_Word] = set()
        self._values: dict[_Word, str] = {}
        self._temporaries = 0
        shift = store.width.bit_length() - 1
        self._place = f"offset={store.values_at} (i32.shl (local.get $index) (i32.const {shift}))"

    def forget(self, base: int) -> None:
        """The register has changed."""
        self._tested = {word for word in self._tested if word[0] != base}
        self._marked &= self._tested
        self._values = {word: value for word, value in self._values.items() if word[0] != base}

    def _index(self, word: _Word, address: str, give_up: str) -> str:
        code = f"(local.set $index {address})"
        if word not in self._tested and not (word[0] is None and 0 <= word[1] < self._store.cells):
            outside = f"(i32.ge_u (local.get $index) (i32.const {self._store.cells}))"
            code += f"(if {outside} (then {give_up}))"
        self._tested.add(word)
        return code

    def _remember(self, word: _Word, value: str) -> str:
        name = f"$v{self._temporaries}"
        self._temporaries += 1
        self._chunk.temporaries = max(self._chunk.temporaries, self._temporaries)
        self._values[word] = f"(local.get {name})"
        return f"(local.set {name} {value})"

    def load(self, word: _Word, address: str, give_up: str) -> tuple[str, str]:
        """The code to run, and then the value."""
        code = ""
        if word not in self._values:
            code = self._index(word, address, give_up)
            code += self._remember(word, f"({self._kind}.load {self._place})")
        return code, self._values[word]

    def store(self, word: _Word, address: str, give_up: str, value: str) -> str:
        code = self._index(word, address, give_up)
        if word not in self._marked:
            tag = f"offset={self._store.tags_at} (local.get $index)"
            if self._read_only_tag:
                is_read_only = f"(i32.eq (i32.load8_u {tag}) (i32.const {self._read_only_tag}))"
                code += f"(if {is_read_only} (then {give_up}))"
            code += f"(i32.store8 {tag} (i32.const 1))"
        code += f"({self._kind}.store {self._place} {value})"
        self._marked.add(word)
        # From another base, it may be the same word.
        self._values = {other: held for other, held in self._values.items() if other[0] == word[0]}
        return code + self._remember(word, value)
