"""RV32IM, and the pseudo-instructions that RARS, Venus and GNU as make of it."""

_OPERATIONS = {
    "add": "rs1 + {0}",
    "and": "rs1 & {0}",
    "or": "rs1 | {0}",
    "xor": "rs1 ^ {0}",
    "slt": "rs1 < {0}",
    "sltu": "unsigned(rs1) < unsigned({0})",
    "sll": "rs1 << {0}",
    "sra": "rs1 >> {0}",
    "srl": "low(unsigned(rs1) >> ({0} & 31))",
}
# For each of those, the instruction that takes a constant, and the slot of that.
_WITH_CONSTANT = {
    **{name: (f"{name}i", "imm") for name in ("add", "and", "or", "xor", "slt")},
    **{name: (f"{name}i", "shift") for name in ("sll", "sra", "srl")},
    "sltu": ("sltiu", "imm"),
}
_DIVISIONS = {
    "div": ("rs1 / rs2", "-1"),
    "divu": ("low(unsigned(rs1) / unsigned(rs2))", "-1"),
    "rem": ("rs1 % rs2", "rs1"),
    "remu": ("low(unsigned(rs1) % unsigned(rs2))", "rs1"),
}
_BRANCHES = {
    "beq": "rs1 == rs2",
    "bne": "rs1 != rs2",
    "blt": "rs1 < rs2",
    "bge": "rs1 >= rs2",
    "bltu": "unsigned(rs1) < unsigned(rs2)",
    "bgeu": "unsigned(rs1) >= unsigned(rs2)",
}
_LOADS = {
    "lb": "load_byte({})",
    "lh": "load_half({})",
    "lw": "load_word({})",
    "lbu": "load_byte({}) & 0xFF",
    "lhu": "load_half({}) & 0xFFFF",
}
_STORES = {"sb": "store_byte", "sh": "store_half", "sw": "store_word"}

INSTRUCTIONS = {
    **{f"{x} rd, rs1, rs2": f"rd = {value.format('rs2')}" for x, value in _OPERATIONS.items()},
    **{
        f"{name} rd, rs1, {slot}": f"rd = {_OPERATIONS[plain].format(slot)}"
        for plain, (name, slot) in _WITH_CONSTANT.items()
    },
    "sub rd, rs1, rs2": "rd = rs1 - rs2",
    "lui rd, upper": "rd = upper << 12",
    "auipc rd, upper": "rd = pc + (upper << 12)",
    "mul rd, rs1, rs2": "rd = rs1 * rs2",
    "mulh rd, rs1, rs2": "rd = high(long(rs1) * long(rs2))",
    "mulhsu rd, rs1, rs2": "rd = high(long(rs1) * unsigned(rs2))",
    "mulhu rd, rs1, rs2": "rd = high(unsigned(rs1) * unsigned(rs2))",
    **{
        f"{name} rd, rs1, rs2": f"if rs2: rd = {value}\nelse: rd = divided_by_zero(rs1, {by_zero})"
        for name, (value, by_zero) in _DIVISIONS.items()
    },
    **{f"{x} rd, imm(rs1)": f"rd = {load.format('rs1 + imm')}" for x, load in _LOADS.items()},
    **{f"{x} rs2, imm(rs1)": f"{store}(rs1 + imm, rs2)" for x, store in _STORES.items()},
    **{f"{x} rs1, rs2, label": f"if {test}: jump(label)" for x, test in _BRANCHES.items()},
    "jal rd, label": "jump(label, rd)",
    "jalr rd, rs1, imm": "jump(rs1 + imm & -2, rd)",
    **dict.fromkeys(["fence", "fence accesses, later_accesses", "fence.i", "fence.tso"], "pass"),
    "ebreak": "doubt('the program passes an ebreak; sdt debug can stop there')",
    "unimp": "fault('the program reaches unimp, which marks code that must never run')",
}


def _from_pc(base: str, instruction: str) -> str:
    """A `.` is the address of the instruction that it stands in."""
    return f"auipc {base}, %hi(address - .); {instruction.format('%lo(address - . + 4)')}"


def through_register(name: str, register: str) -> dict[str, str]:
    """For a store, or a load of a real. A label's address needs a further register."""
    return {
        f"{name} {register}, imm": f"{name} {register}, imm(x0)",
        f"{name} {register}, imm, rs1": f"{name} {register}, imm(rs1)",
        f"{name} {register}, address, rs1": _from_pc("rs1", f"{name} {register}, {{}}(rs1)"),
    }


PSEUDO_INSTRUCTIONS = {
    "nop": "addi x0, x0, 0",
    "li rd, imm": "addi rd, x0, imm",
    "li rd, word": "lui rd, %hi(word); addi rd, rd, %lo(word)",
    **{f"{x} rd, address": _from_pc("rd", "addi rd, rd, {}") for x in ("la", "lla", "lga")},
    **{f"{x} rd, rs1": "addi rd, rs1, 0" for x in ("mv", "move")},
    "not rd, rs1": "xori rd, rs1, -1",
    "neg rd, rs1": "sub rd, x0, rs1",
    **{f"{x} rd, rs1, {slot}": f"{y} rd, rs1, {slot}" for x, (y, slot) in _WITH_CONSTANT.items()},
    "sext.b rd, rs1": "slli rd, rs1, 24; srai rd, rd, 24",
    "sext.h rd, rs1": "slli rd, rs1, 16; srai rd, rd, 16",
    "zext.b rd, rs1": "andi rd, rs1, 255",
    "zext.h rd, rs1": "slli rd, rs1, 16; srli rd, rd, 16",
    # Comparisons.
    "seqz rd, rs1": "sltiu rd, rs1, 1",
    "snez rd, rs1": "sltu rd, x0, rs1",
    "sltz rd, rs1": "slt rd, rs1, x0",
    "sgtz rd, rs1": "slt rd, x0, rs1",
    "seq rd, rs1, rs2": "sub rd, rs1, rs2; seqz rd, rd",
    "sne rd, rs1, rs2": "sub rd, rs1, rs2; snez rd, rd",
    **{f"sgt{u} rd, rs1, rs2": f"slt{u} rd, rs2, rs1" for u in ("", "u")},
    **{f"sge{u} rd, rs1, rs2": f"slt{u} rd, rs1, rs2; xori rd, rd, 1" for u in ("", "u")},
    **{f"sle{u} rd, rs1, rs2": f"slt{u} rd, rs2, rs1; xori rd, rd, 1" for u in ("", "u")},
    # Loads and stores.
    **{f"{x} rd, imm": f"{x} rd, imm(x0)" for x in _LOADS},
    **{f"{x} rd, imm, rs1": f"{x} rd, imm(rs1)" for x in _LOADS},
    **{f"{x} rd, address": _from_pc("rd", f"{x} rd, {{}}(rd)") for x in _LOADS},
    **{x: y for name in _STORES for x, y in through_register(name, "rs2").items()},
    # Branches and jumps. A call is one instruction, as GNU's linker leaves it.
    **{f"b{x}z rs1, label": f"b{x} rs1, x0, label" for x in ("eq", "ne", "lt", "ge", "gt", "le")},
    **{f"bgt{u} rs1, rs2, label": f"blt{u} rs2, rs1, label" for u in ("", "u")},
    **{f"ble{u} rs1, rs2, label": f"bge{u} rs2, rs1, label" for u in ("", "u")},
    **dict.fromkeys(["j label", "b label", "tail label", "jump label, rs1"], "jal x0, label"),
    **dict.fromkeys(["jal label", "call label"], "jal ra, label"),
    "call rd, label": "jal rd, label",
    "jr rs1": "jalr x0, rs1, 0",
    **dict.fromkeys(["jr rs1, imm", "jr imm(rs1)"], "jalr x0, rs1, imm"),
    "jalr rs1": "jalr ra, rs1, 0",
    "jalr rd, rs1": "jalr rd, rs1, 0",
    **dict.fromkeys(["jalr rs1, imm", "jalr imm(rs1)"], "jalr ra, rs1, imm"),
    "jalr rd, imm(rs1)": "jalr rd, rs1, imm",
    "ret": "jalr x0, ra, 0",
    "scall": "ecall",
    "sbreak": "ebreak",
    "pause": "fence",
}
