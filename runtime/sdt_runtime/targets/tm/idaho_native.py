"""Idaho's TM as WebAssembly. Input, RND and the block instructions are left to the interpreter."""

from collections.abc import Callable
from typing import ClassVar

from sdt_runtime.targets.tm.idaho_console import IdahoConsole
from sdt_runtime.targets.tm.operations import OPS, READ_ONLY, changed_registers
from sdt_runtime.targets.tm.tm_machine import TinyMachine
from sdt_runtime.targets.tm.tm_native import TmCompiler, tried
from sdt_runtime.targets.tm.tm_reader import Instruction
from sdt_runtime.tm import PC

_BLOCK_OPS = ("MOV", "SET", "CO", "COA", "CMP", "CPA")
_INTERPRETED = ("HALT", "IN", "INB", "INC", "RND", "LDL", "LDI", "STI", *_BLOCK_OPS)
_RELATIONS = {"TLT": "lt_s", "TLE": "le_s", "TGT": "gt_s", "TGE": "ge_s", "TEQ": "eq", "TNE": "ne"}
_LONGEST_OUTPUT = 21


class IdahoCompiler(TmCompiler):
    tests: ClassVar = {"JZR": "eq", "JNZ": "ne", "JMP": ""}
    stops = (*_INTERPRETED, "OUT", "OUTB", "OUTC", "OUTNL", "SWP")

    def __init__(self, machine: TinyMachine, console: IdahoConsole, has_literals: bool) -> None:
        self.register_type = f"i{machine.dialect.bits}"
        self.read_only_tag = READ_ONLY if has_literals else None
        self._console = console
        super().__init__(machine.program, machine.slots, machine.reg, machine.store, machine.ports)

    def can_enter(self, address: int) -> bool:
        return super().can_enter(address) and not self._console.is_within_character

    def changed(self, instruction: Instruction) -> tuple[int, ...]:
        return changed_registers(OPS[instruction.op], instruction.r, instruction.s)

    def is_interpreted(self, instruction: Instruction) -> bool:
        op = OPS[instruction.op]
        is_odd_jump = op == "SWP" and PC in self.changed(instruction)
        return op in _INTERPRETED or is_odd_jump or super().is_interpreted(instruction)

    def compile_register_op(
        self,
        instruction: Instruction,
        read: Callable[[int], str],
        assign: Callable[[int, str], str],
        give_up: str,
    ) -> str:
        op, kind = OPS[instruction.op], self.register_type
        r, s, t = map(read, instruction[1:])
        zero, widened = f"({kind}.const 0)", "{}" if kind == "i32" else "(i64.extend_i32_u {})"
        if op == "NOP":
            return ""
        if op.startswith("OUT"):
            return self._output(op, r if kind == "i64" else f"(i64.extend_i32_s {r})", give_up)
        if op == "SWP":
            both = f"{r} {s} (local.set $r{instruction.r}) (local.set $r{instruction.s})"
            return f"(if ({kind}.gt_s {r} {s}) (then {both}))"
        if op in ("SLT", "SGT"):
            left, right = (
                f"(select (i64.sub {zero} {each}) {each} (i64.lt_s {r} {zero}))" for each in (s, t)
            )
            value = widened.format(f"(i64.{_RELATIONS['T' + op[1:]]} {left} {right})")
        elif op in _RELATIONS:
            value = widened.format(f"({kind}.{_RELATIONS[op]} {s} {t})")
        elif op in ("AND", "OR", "XOR"):
            value = f"({kind}.{op.lower()} {s} {t})"
        elif op in ("NOT", "NEG"):
            value = f"({kind}.sub ({kind}.const {-1 if op == 'NOT' else 0}) {s})"
        elif op == "MOD":
            size = f"(select (i64.sub {zero} {t}) {t} (i64.lt_s {t} {zero}))"
            is_negative = f"(i64.lt_s (local.tee $result (i64.rem_s {s} {t})) {zero})"
            value = f"(i64.add (select {size} {zero} {is_negative}) (local.get $result))"
            return f"(if (i64.eqz {t}) (then {give_up})) {assign(instruction.r, value)}"
        else:
            return super().compile_register_op(instruction, read, assign, give_up)
        return assign(instruction.r, value)

    def _output(self, op: str, value: str, give_up: str) -> str:
        room = tried(f"(call $need_room (i64.const {_LONGEST_OUTPUT}))", give_up)
        blank = f"(call $put (i64.const {ord(' ')}))"
        if op == "OUT":
            return f"{room} (call $put_integer {value} (i64.const 0)) {blank}"
        if op == "OUTB":
            letter = f"(select (i64.const {ord('F')}) (i64.const {ord('T')}) (i64.eqz {value}))"
            return f"{room} (call $put {letter}) {blank}"
        if op == "OUTNL":
            return f"{room} (call $put (i64.const 10))"
        is_beyond_ascii = f"(i32.wrap_i64 (i64.and {value} (i64.const 128)))"
        put = f"(call $put (i64.and {value} (i64.const 127)))"
        return f"(if {is_beyond_ascii} (then {give_up})) {room} {put}"
