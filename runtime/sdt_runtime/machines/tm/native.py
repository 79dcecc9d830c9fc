"""TM as WebAssembly."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from sdt_runtime.machines.native.chunks import Chunk, Compiler
from sdt_runtime.machines.tm.loader import OPS, Instruction
from sdt_runtime.tm import PC
from sdt_runtime.words import wrap

if TYPE_CHECKING:
    from sdt_runtime.machines.tm.machine import TinyMachine

_INTERPRETED = ("HALT", "IN", "OUT")
_TESTS = {"JLT": "lt_s", "JLE": "le_s", "JGT": "gt_s", "JGE": "ge_s", "JEQ": "eq", "JNE": "ne"}


def _known_address(at: int, instruction: Instruction) -> int | None:
    """The `a` of an instruction that may put it in the program counter, if it is a constant."""
    op = OPS[instruction.op]
    if op == "LDC":
        return instruction.t if instruction.r == PC else None
    if instruction.s == PC and (op == "LDA" or op in _TESTS):
        return wrap(at + 1 + instruction.t)
    return None


class TmCompiler(Compiler):
    register_names = tuple(f"r{number}" for number in range(PC))
    register_type = "i32"

    def __init__(self, machine: "TinyMachine") -> None:
        self._machine = machine
        self._instructions = machine.program.instructions
        self.store = machine.store
        entries: set[int] = {0}
        for at, instruction in self._instructions.items():
            op = OPS[instruction.op]
            # What follows a jump is where calls return to.
            if op in _INTERPRETED or op in _TESTS or (instruction.r == PC and op != "ST"):
                entries.add(at + 1)
            if at - 1 not in self._instructions:
                entries.add(at)
            if (target := _known_address(at, instruction)) is not None:
                entries.add(target)
        self.entries = entries & self._instructions.keys()

    def registers(self) -> Sequence[int]:
        return self._machine.reg[:PC]

    def set_registers(self, values: Sequence[int]) -> None:
        self._machine.reg[:PC] = values

    def compile_block(self, chunk: Chunk, block: range) -> None:
        chunk.add(chunk.count(len(block)))
        for at in block:
            give_up = f"{chunk.count(at - block.stop)} {chunk.leave(at)}"
            instruction = self._instructions.get(at)
            if instruction is None or OPS[instruction.op] in _INTERPRETED:
                chunk.add(give_up)
                return
            # A jump ends its block, unless unset slots follow it.
            refund = chunk.count(at + 1 - block.stop) if at + 1 < block.stop else ""
            chunk.add(self._compile(chunk, at, instruction, give_up, refund))

    def _compile(
        self, chunk: Chunk, at: int, instruction: Instruction, give_up: str, refund: str
    ) -> str:
        def read(register: int) -> str:
            return f"(i32.const {at + 1})" if register == PC else f"(local.get $r{register})"

        def assign(register: int, value: str) -> str:
            if register != PC:
                return f"(local.set $r{register} {value})"
            target = _known_address(at, instruction)
            if target is not None and 0 <= target < self._machine.slots:
                return refund + chunk.jump(at, target)
            # The interpreter takes a jump out of the code, so that the fault can name it.
            outside = f"(i32.ge_u (local.tee $index {value}) (i32.const {self._machine.slots}))"
            return f"(if {outside} (then {give_up})) {refund} {chunk.jump_to('(local.get $index)')}"

        op, (_, r, s, t) = OPS[instruction.op], instruction
        address = f"(i32.add {read(s)} (i32.const {t}))"
        if op in _TESTS:
            return f"(if (i32.{_TESTS[op]} {read(r)} (i32.const 0)) (then {assign(PC, address)}))"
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
        outside = f"(i32.ge_u (local.tee $index {address}) (i32.const {self.store.cells}))"
        check = f"(if {outside} (then {give_up}))"
        word = f"offset={self.store.values_at} (i32.shl (local.get $index) (i32.const 2))"
        if op == "LD":
            return check + assign(r, f"(i32.load {word})")
        mark = f"(i32.store8 offset={self.store.tags_at} (local.get $index) (i32.const 1))"
        return f"{check} (i32.store {word} {read(r)}) {mark}"
