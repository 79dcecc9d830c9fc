"""Pseudo-instructions. Each takes as many instructions as in SPIM, so labels have its addresses."""

from collections.abc import Iterator

from sdt_runtime.targets.mips.mips_instructions import CONDITIONS, LOADS_AND_STORES

_Rows = Iterator[tuple[str, str]]

_PLAIN = {
    "nop": "sll $zero, $zero, 0",
    "ssnop": "sll $zero, $zero, 1",
    "break": "break 0",
    "move rd, rs": "addu rd, $zero, rs",
    "not rd, rs": "nor rd, rs, $zero",
    "neg rd, rs": "sub rd, $zero, rs",
    "negu rd, rs": "subu rd, $zero, rs",
    "abs rd, rd": "bgez rd, .+8; neg rd, rd",
    "abs rd, rs": "move rd, rs; bgez rs, .+8; neg rd, rs",
    "li rd, half": "ori rd, $zero, half",
    "li rd, upper": "lui rd, %upper(upper)",
    "li rd, value": "lui $at, %upper(value); ori rd, $at, %lower(value)",
    "lui rd, signed": "lui rd, %lower(signed)",
    "la rd, value": "li rd, value",
    "la rd, value($zero)": "li rd, value",
    "la rd, value(rs)": "addi rd, rs, value",
    "li.s wd, real": "li $at, %single(real); mtc1 $at, wd",
    "li.d pd, real": (
        "li $at, real & 0xffffffff; mtc1 $at, pd; li $at, real >> 32; mtc1 $at, pd_next"
    ),
    "mfc1.d rd, ps": "mfc1 rd, ps; mfc1 rd_next, ps_next",
    "mtc1.d rs, pd": "mtc1 rs, pd; mtc1 rs_next, pd_next",
    "j rs": "jr rs",
    "jr label": "j label",
    "jal rs": "jalr $ra, rs",
    "jal rd, rs": "jalr rd, rs",
    "jalr rs": "jalr $ra, rs",
    "jalr label": "jal label",
    "b label": "bgez $zero, label",
    "bal label": "bgezal $zero, label",
    "beqz rs, label": "beq rs, $zero, label",
    "bnez rs, label": "bne rs, $zero, label",
    # One more than the highest word would wrap, and SPIM then branches the wrong way.
    "bgt rs, 0x7fffffff, label": "nop; nop; nop",
    "ble rs, 0x7fffffff, label": "nop; nop; b label",
    "bgt rs, value, label": "slti $at, rs, value + 1; beqz $at, label",
    "ble rs, value, label": "slti $at, rs, value + 1; bnez $at, label",
    "bgtu rs, value, label": "li $at, value; beq rs, $at, .+12; bgeu rs, $at, label",
    "bleu rs, value, label": "li $at, value; beq rs, $at, label; bltu rs, $at, label",
    "seq rd, rs, rt": "beq rs, rt, .+12; li rd, 0; b .+8; li rd, 1",
    "sne rd, rs, rt": "beq rs, rt, .+12; li rd, 1; b .+8; li rd, 0",
    "ror rd, rs, rt": "negu $at, rt; sllv $at, rs, $at; srlv rd, rs, rt; or rd, rd, $at",
    "rol rd, rs, rt": "negu $at, rt; srlv $at, rs, $at; sllv rd, rs, rt; or rd, rd, $at",
    "ror rd, rs, shift": "sll $at, rs, (-shift & 31); srl rd, rs, shift; or rd, rd, $at",
    "rol rd, rs, shift": "srl $at, rs, (-shift & 31); sll rd, rs, shift; or rd, rd, $at",
    "mul rd, rs, value": "li $at, value; mul rd, rs, $at",
    "mulu rd, rs, rt": "multu rs, rt; mflo rd",
    "mulu rd, rs, value": "li $at, value; mulu rd, rs, $at",
    "mulo rd, rs, rt": (
        "mult rs, rt; mfhi $at; mflo rd; sra rd, rd, 31; beq $at, rd, .+8; break 6; mflo rd"
    ),
    "mulou rd, rs, rt": "multu rs, rt; mfhi $at; beqz $at, .+8; break 6; mflo rd",
    "movt rd, rs": "movt rd, rs, 0",
    "movf rd, rs": "movf rd, rs, 0",
}

# Each has a register, and then an address.
_MEMORY = {
    "l.s wt": "lwc1 wt, value(rs)",
    "s.s wt": "swc1 wt, value(rs)",
    "l.d pt": "ldc1 pt, value(rs)",
    "s.d pt": "sdc1 pt, value(rs)",
    "ld rt": "lw rt, value(rs); lw rt_next, value+4(rs)",
    "sd rt": "sw rt, value(rs); sw rt_next, value+4(rs)",
    "ulw rt": "lwl rt, value+3(rs); lwr rt, value(rs)",
    "usw rt": "swl rt, value+3(rs); swr rt, value(rs)",
    "ulh rt": "lb rt, value+1(rs); lbu $at, value(rs); sll rt, rt, 8; or rt, rt, $at",
    "ulhu rt": "lbu rt, value+1(rs); lbu $at, value(rs); sll rt, rt, 8; or rt, rt, $at",
    "ush rt": "sb rt, value(rs); ror rt, rt, 8; sb rt, value+1(rs); rol rt, rt, 8",
}
_WITH_IMMEDIATE = {
    "add": "addi",
    "addu": "addiu",
    "slt": "slti",
    "sltu": "sltiu",
    "and": "andi",
    "or": "ori",
    "xor": "xori",
}


def _addressing() -> _Rows:
    for start in LOADS_AND_STORES:
        through_at = f"{start}, %lo(value)($at)"
        yield f"{start}, value($zero)", f"lui $at, %hi(value); {through_at}"
        yield f"{start}, value(rs)", f"lui $at, %hi(value); addu $at, $at, rs; {through_at}"
    for start, expansion in _MEMORY.items():
        yield f"{start}, value(rs)", expansion
    for start in (*LOADS_AND_STORES, *_MEMORY):
        yield f"{start}, value", f"{start}, value($zero)"


def _immediates() -> _Rows:
    for name in ("addi", "addiu", "ori"):
        yield f"{name} rd, $zero, value", "li rd, value"
    for name, immediate in _WITH_IMMEDIATE.items():
        yield f"{immediate} rd, rs, value", f"li $at, value; {name} rd, rs, $at"
        yield f"{name} rd, rs, value", f"{immediate} rd, rs, value"
    # SPIM has only the first two. The others are MARS's.
    for name, adding in {"sub": "addi", "subu": "addiu", "subi": "addi", "subiu": "addiu"}.items():
        yield f"{name} rd, rs, value", f"{adding} rd, rs, -value"
    for name in (*_WITH_IMMEDIATE, *_WITH_IMMEDIATE.values(), "sub", "subu", "nor"):
        yield f"{name} rd, value", f"{name} rd, rd, value"
    for name in ("sll", "sra", "srl"):
        yield f"{name} rd, rs, rt", f"{name}v rd, rs, rt"
        yield f"{name}v rd, rs, shift", f"{name} rd, rs, shift"
        yield f"{name}v rd, shift", f"{name} rd, rd, shift"
    for name in ("nor", "seq", "sne", "sgt", "sgtu", "sge", "sgeu", "sle", "sleu"):
        yield f"{name} rd, rs, 0", f"{name} rd, rs, $zero"
        yield f"{name} rd, rs, value", f"li $at, value; {name} rd, rs, $at"
    for name in ("mulo", "mulou"):
        yield f"{name} rd, rs, 0", "li rd, 0"
        yield f"{name} rd, rs, value", f"li $at, value; {name} rd, rs, $at"
    for name in ("beq", "bne", "beql", "bnel"):
        yield f"{name} rs, 0, label", f"{name} rs, $zero, label"
        yield f"{name} rs, value, label", f"li $at, value; {name} rs, $at, label"


def _with_or_without_sign(u: str) -> _Rows:
    for name, (order, branch) in {
        "blt": ("rs, rt", "bnez"),
        "bge": ("rs, rt", "beqz"),
        "bgt": ("rt, rs", "bnez"),
        "ble": ("rt, rs", "beqz"),
    }.items():
        yield f"{name}{u} rs, rt, label", f"slt{u} $at, {order}; {branch} $at, label"
    yield f"blt{u} rs, value, label", f"slti{u} $at, rs, value; bnez $at, label"
    yield f"bge{u} rs, value, label", f"slti{u} $at, rs, value; beqz $at, label"
    yield f"sgt{u} rd, rs, rt", f"slt{u} rd, rt, rs"
    for name, order in (("sle", "rs, rt"), ("sge", "rt, rs")):
        yield f"{name}{u} rd, rs, rt", f"bne rs, rt, .+12; li rd, 1; b .+8; slt{u} rd, {order}"
    yield f"div{u} $zero, rs, rt", f"div{u} rs, rt"
    for name, move in (("div", "mflo"), ("rem", "mfhi")):
        yield f"{name}{u} rd, rs, rt", f"bnez rt, .+8; break 7; div{u} rs, rt; {move} rd"
        yield f"{name}{u} rd, rs, value", f"li $at, value; div{u} rs, $at; {move} rd"


def _with_flag_zero() -> _Rows:
    for name in ("bc1t", "bc1f", "bc1tl", "bc1fl"):
        yield f"{name} label", f"{name} 0, label"
    for kind, bits in (("s", "w"), ("d", "p")):
        for name in (f"c.{condition}.{kind}" for condition in CONDITIONS):
            yield f"{name} {kind}s, {kind}t", f"{name} 0, {kind}s, {kind}t"
        for start in (f"{name}.{kind} {bits}d, {bits}s" for name in ("movt", "movf")):
            yield start, f"{start}, 0"


PSEUDO_INSTRUCTIONS = {
    **_PLAIN,
    **dict(_addressing()),
    **dict(_immediates()),
    **dict(_with_or_without_sign("")),
    **dict(_with_or_without_sign("u")),
    **dict(_with_flag_zero()),
}
