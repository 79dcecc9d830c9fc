"""The wording of the usual mistakes in MIPS assembly, and of what SPIM would not take."""

from collections.abc import Sequence

from sdt_runtime.machine.risc.asm_operands import Address, Operand, Register, written
from sdt_runtime.machine.risc.slots import GENERAL
from sdt_runtime.targets.mips.mips_instructions import INSTRUCTIONS
from sdt_runtime.targets.mips.mips_pseudo import PSEUDO_INSTRUCTIONS

USES_AT = "pseudo-instructions overwrite $at, so SPIM refuses it unless .set noat comes first"

_NAMES = {pattern.partition(" ")[0] for pattern in (*INSTRUCTIONS, *PSEUDO_INSTRUCTIONS)}
_NO_KERNEL = "sdt runs no exception handlers and has no coprocessor 0: an exception is a fault"
_OF_THE_KERNEL = ".ktext mfc0 mtc0 cfc0 ctc0 eret rfe tlbp tlbr tlbwi tlbwr"
_OF_OTHER_MACHINES = {
    "mov": "move copies a register, and li loads a number",
    "mv": "move copies a register",
    "jmp": "a jump is j",
    "call": "a call is jal",
    "ret": "a return is jr $ra",
    "mod": "the remainder is rem",
    "cmp": "a branch compares by itself, as in blt $t0, $t1, label",
    "inc": "write addi $t0, $t0, 1",
    "dec": "write addi $t0, $t0, -1",
    "push": "write addi $sp, $sp, -4 and then sw $t0, 0($sp)",
    "pop": "write lw $t0, 0($sp) and then addi $sp, $sp, 4",
}
REFUSALS = {
    **dict.fromkeys(_OF_THE_KERNEL.split(), _NO_KERNEL),
    **{name: f"MIPS has no instruction {name}; {x}" for name, x in _OF_OTHER_MACHINES.items()},
}
_WITH_REGISTERS = {"addi": "add", "addiu": "addu", "andi": "and", "ori": "or", "slti": "slt"}
_MEMORY = ("lw", "lh", "lhu", "lb", "lbu", "sw", "sh", "sb")


def doubt(name: str, operands: Sequence[Operand]) -> str | None:
    if name == ":" and operands[0] in _NAMES:
        return f"SPIM would refuse the label {operands[0]!s}, since that is an instruction's name"
    if name == ":" and not str(operands[0]).isascii():
        return f"SPIM would not read the label {operands[0]!s}, since it is not ASCII"
    if name == ".set" and operands == ["noreorder"]:
        return "there are no delay slots, as in SPIM: a jump does not run the instruction after it"
    registers = (each.base if isinstance(each, Address) else each for each in operands)
    if any(isinstance(each, Register) and each[1:] == (GENERAL, 1) for each in registers):
        return USES_AT
    if name in ("div", "divu", "rem", "remu") and operands[2:] == [0]:
        return "this divides by 0, and SPIM would refuse the whole file for it"
    return None


def slip(name: str, operands: Sequence[Operand]) -> str | None:
    shown = [*map(written, operands)]
    same = ", ".join(shown)
    match name, operands:
        case "move", [Register(), int()]:
            return f"move copies a register; for a number, write li {same}"
        case "li" | "la", [Register(), Register()]:
            return f"{name} takes no second register; to copy one, write move {same}"
        case "li" | "la", [Register(), bytes()]:
            return "text goes after .data, with a label and .asciiz; la then takes that label"
        case "li", [Register(), float()]:
            return f"li takes a whole number; for {shown[1]}, write li.s $f0, {shown[1]}"
        case "add" | "addu" | "sub" | "subu" | "mul" | "and" | "or", [Register(), Register()]:
            return f"{name} takes its result first, and two operands: {name} {shown[0]}, {same}"
        case _, [Register(), Register(), Register()] if name in _WITH_REGISTERS:
            return f"{name} takes a number last; for a register, write {_WITH_REGISTERS[name]}"
        case _, [Register(), Register()] if name in _MEMORY:
            return f"{name} takes an address; for the one in {shown[1]}, write ({shown[1]})"
        case _, [Address() | str(), Register()] if name in _MEMORY and shown[0][0] != "$":
            return f"the register comes first, even in a store: {name} {shown[1]}, {shown[0]}"
        case _, [Register(), Register(), Address()] if name in _MEMORY:
            return "an offset is a number or a label; add two registers first, with addu"
    return None
