"""TM as WebAssembly."""

from collections.abc import Sequence

from sdt_runtime.machine.native.chunks import Chunk, Compiler
from sdt_runtime.machine.native.subroutines import FAILED
from sdt_runtime.machine.ports import Ports
from sdt_runtime.machine.store import Store
from sdt_runtime.targets.tm.tm_reader import OPS, Instruction, Program
from sdt_runtime.tm import PC
from sdt_runtime.words import LOWEST, wrap

# Native code may stop at these, so it can be entered again after them.
_STOPS = ("HALT", "IN", "OUT")
_LINE_END = ord("\n")
_TESTS = {"JLT": "lt_s", "JLE": "le_s", "JGT": "gt_s", "JGE": "ge_s", "JEQ": "eq", "JNE": "ne"}


def _known_address(at: int, instruction: Instruction) -> int | None:
    """The `a` of an instruction that may put it in the program counter, if it is a constant."""
    op = OPS[instruction.op]
    if op == "LDC":
        return instruction.t if instruction.r == PC else None
    if instruction.s == PC and (op == "LDA" or op in _TESTS):
        return wrap(at + 1 + instruction.t)
    return None


def _sets(instruction: Instruction) -> bool:
    """Whether it changes its register r."""
    return OPS[instruction.op] not in (*_TESTS, "ST", "OUT", "HALT")


def _tried(call: str, give_up: str) -> str:
    return f"(if (i64.eq (local.tee $result {call}) (i64.const {FAILED})) (then {give_up}))"


class TmCompiler(Compiler):
    register_names = tuple(f"r{number}" for number in range(PC))
    register_type = "i32"
    store: Store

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
            if op in _STOPS or op in _TESTS or (instruction.r == PC and op != "ST"):
                entries.add(at + 1)
            if at - 1 not in self._instructions:
                entries.add(at)
            if (target := _known_address(at, instruction)) is not None:
                entries.add(target)
        self.entries = entries & self._instructions.keys()
        opening = min(self.entries - {0}, default=0)
        self._constants = self._settled_registers(opening) if registers[PC] >= opening else {}

    def _settled_registers(self, opening: int) -> dict[int, int]:
        """Those that only the first block sets, as it usually does the bases of variables.

        They are compiled as constants, so that their addresses need no test.
        """
        changed = {
            each.r for at, each in self._instructions.items() if at >= opening and _sets(each)
        }
        return {n: value for n, value in enumerate(self.registers()) if n not in changed}

    def can_enter(self, address: int) -> bool:
        return address in self.entries and all(
            self._registers[n] == v for n, v in self._constants.items()
        )

    def adapt(self, address: int) -> range:
        instruction = self._instructions.get(address)
        if instruction is None:
            return range(0)
        if instruction.r in self._constants and _sets(instruction):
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
        words = _Words(chunk, self.store)
        for at in block:
            give_up = f"{chunk.count(at - block.stop)} {chunk.leave(at)}"
            instruction = self._instructions.get(at)
            if instruction is None or self._is_interpreted(instruction):
                chunk.add(give_up)
                return
            # A jump ends its block, unless unset slots follow it.
            refund = chunk.count(at + 1 - block.stop) if at + 1 < block.stop else ""
            chunk.add(self._compile(chunk, words, at, give_up, refund))
            if _sets(instruction):
                words.forget(instruction.r)

    def _is_interpreted(self, instruction: Instruction) -> bool:
        changes_constant = instruction.r in self._constants and _sets(instruction)
        op = OPS[instruction.op]
        return changes_constant or op == "HALT" or (op == "IN" and instruction.r == PC)

    def _compile(self, chunk: Chunk, words: "_Words", at: int, give_up: str, refund: str) -> str:
        instruction = self._instructions[at]
        constants = {**self._constants, PC: at + 1}

        def read(register: int) -> str:
            is_known = register in constants
            return f"(i32.const {constants[register]})" if is_known else f"(local.get $r{register})"

        def assign(register: int, value: str) -> str:
            if register != PC:
                return f"(local.set $r{register} {value})"
            target = _known_address(at, instruction)
            if target is not None and 0 <= target < self._slots:
                return refund + chunk.jump(target)
            # The interpreter takes a jump out of the code, so that the fault can name it.
            outside = f"(i32.ge_u (local.tee $index {value}) (i32.const {self._slots}))"
            return f"(if {outside} (then {give_up})) {refund} {chunk.jump_to('(local.get $index)')}"

        op, (_, r, s, t) = OPS[instruction.op], instruction
        address = f"(i32.add {read(s)} (i32.const {t}))"
        if op in _TESTS:
            return f"(if (i32.{_TESTS[op]} {read(r)} (i32.const 0)) (then {assign(PC, address)}))"
        if op == "IN":
            number = _tried("(call $read_integer (i64.const 1))", give_up)
            return number + assign(r, "(i32.wrap_i64 (local.get $result))")
        if op == "OUT":
            return f"""{_tried(f"(call $need_room (i64.const {len(str(LOWEST)) + 1}))", give_up)}
                (call $put_integer (i64.extend_i32_s {read(r)}) (i64.const 0))
                (call $put (i64.const {_LINE_END}))"""
        if op in ("LDC", "LDA"):
            return assign(r, address if op == "LDA" else f"(i32.const {t})")
        if op in ("ADD", "SUB", "MUL"):
            return assign(r, f"(i32.{op.lower()} {read(s)} {read(t)})")
        if op == "DIV":
            # WebAssembly traps on the lowest integer over -1, so that is done as a negation.
            negated, divided = (
                f"(i32.sub (i32.const 0) {read(s)})",
                f"(i32.div_s {read(s)} {read(t)})",
            )
            is_negation = f"(i32.eq {read(t)} (i32.const -1))"
            value = f"(if (result i32) {is_negation} (then {negated}) (else {divided}))"
            return f"(if (i32.eqz {read(t)}) (then {give_up})) {assign(r, value)}"
        word = (None, constants[s] + t) if s in constants else (s, t)
        if op == "LD":
            code, value = words.load(word, address, give_up)
            return code + assign(r, value)
        return words.store(word, address, give_up, read(r))


# A data word: a base register and an offset, or no register and its address.
_Word = tuple[int | None, int]


class _Words:
    """What a block already knows of data words, which saves testing, marking and loading them."""

    def __init__(self, chunk: Chunk, store: Store) -> None:
        self._chunk = chunk
        self._store = store
        self._tested: set[_Word] = set()
        self._marked: set[_Word] = set()
        self._values: dict[_Word, str] = {}
        self._temporaries = 0
        self._place = f"offset={store.values_at} (i32.shl (local.get $index) (i32.const 2))"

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
            code += self._remember(word, f"(i32.load {self._place})")
        return code, self._values[word]

    def store(self, word: _Word, address: str, give_up: str, value: str) -> str:
        code = f"{self._index(word, address, give_up)} (i32.store {self._place} {value})"
        if word not in self._marked:
            code += f"(i32.store8 offset={self._store.tags_at} (local.get $index) (i32.const 1))"
        self._marked.add(word)
        # From another base, it may be the same word.
        self._values = {other: held for other, held in self._values.items() if other[0] == word[0]}
        return code + self._remember(word, value)
