"""Random RISC-V programs, which GNU as takes too. Each ends by writing all that it has worked out.

Addresses differ from one machine to another, so they stay in s9 to s11, which are not written.
"""

import struct

REGISTERS = ["x0", "zero", "tp", "t0", "x6", "t2", "fp", "s1", "a0", "a1", "x12", "a7", "s2", "t6"]
FLOATING = ["ft0", "f1", "fa0", "fs1", "fs11", "f31"]
WORDS = [0, 1, -1, 2, 31, 32, 2047, 2048, -2048, -2049, 0x7FFFF800, 2**31 - 1, -(2**31), 2**24 + 1]
REALS = [0.0, 1.0, 0.5, 1.5, 2.5, 3.0, 0.1, 2.0**-24, 2.0**-53, 2.0**31, 2.0**32, 2.0**31 - 0.5]
EDGES = {
    "s": [1, 0x7FFFFF, 0x800000, 0x800001, 0x7F7FFFFF, 0x7F800000, 0x7FC00000, 0x7F800001],
    "d": [1, 2**52 - 1, 2**52, 0x7FEF_FFFF_FFFF_FFFF, 0x7FF << 52, 0xFFF << 51, (0x7FF << 52) + 1],
}
# For each shape of operands, the instructions that take it. A ? is the precision.
INTEGER = {
    "{r}, {r}, {r}": "add sub and or xor sll srl sra slt sltu sgt sgtu"
    " mul mulh mulhsu mulhu div divu rem remu",
    "{r}, {r}, {imm}": "addi andi ori xori slti sltiu add and or xor slt sltu",
    "{r}, {r}, {shift}": "slli srli srai sll srl sra",
    "{r}, {r}": "mv not neg seqz snez sltz sgtz sext.b sext.h zext.b zext.h",
    "{r}, {word}": "li li li li",
    "{r}, %hi({word})": "lui",
    "{r}, {r}, %lo({word})": "addi",
    "{r}, {offset}(s11)": "lb lbu lh lhu lw sb sh sw",
    "{r}, 2+{offset}(s11)": "lb lbu lh lhu sb sh",
    "s9, cells+{offset}; lw {r}, (s9)": "la lla",
    "{r}, cells+{offset}, s9": "sb sh sw",
    "s9, cells+{offset}; mv {r}, s9": "lw lbu lh",
    "s9, %hi(cells+8); lw {r}, %lo(cells+8)(s9)": "lui",
    "{r}, {r}, 1f; addi t0, t0, 1; 1:": "beq bne blt bge bltu bgeu bgt ble bgtu bleu",
    "{r}, 1f; addi t2, t2, 1; 1:": "beqz bnez bltz bgez bgtz blez",
    "; 2: auipc s9, %pcrel_hi(cells+{offset}); lw {r}, %pcrel_lo(2b)(s9)": "nop fence",
    "mix": "call jal",
    "s9, mix; jalr s9": "la",
    "s9, 1f; jr 4(s9); 1: li t0, 0": "la",
}
REAL = {
    "{f}, {f}, {f}{rm}": "fadd.? fsub.? fmul.? fdiv.?",
    "{f}, {f}, {f}, {f}{rm}": "fmadd.? fmsub.? fnmadd.? fnmsub.?",
    "{f}, {f}{rm}": "fsqrt.?",
    "{f}, {f}, {f}": "fmin.? fmax.? fsgnj.? fsgnjn.? fsgnjx.?",
    "{f}, {f}": "fmv.? fneg.? fabs.?",
    "{r}, {f}, {f}": "feq.? flt.? fle.? fgt.? fge.?",
    "{r}, {f}{rm}": "fcvt.w.? fcvt.wu.?",
    "{r}, {f}": "fclass.? fmv.x.w",
    "{f}, {r}": "fcvt.?.w fcvt.?.wu",
    "ft5, {r}{rm}; fsd ft5, 16(s11)": "fcvt.s.w fcvt.s.wu",
    "ft5, {f}{rm}; fsd ft5, 24(s11); fcvt.d.s ft5, ft5; fsd ft5, 32(s11)": "fcvt.s.d",
    "{mode}": "fsrmi",
    "{r}, fflags, {r}": "csrrw csrrs csrrc",
    "{r}, fflags, {shift}": "csrrwi csrrsi csrrci",
    "{r}": "frcsr frrm frflags",
}
_ENDING = """
    la s9, record; mv s11, s9
1:  lbu t0, (s9); srli t1, t0, 4; andi t0, t0, 15; addi t0, t0, 'a'; addi t1, t1, 'a'
    sb t1, (s10); sb t0, 1(s10); addi s10, s10, 2; addi s9, s9, 1; bne s9, s8, 1b
    li a0, 1; mv a1, s8; sub a2, s10, s8; li a7, 64; ecall
    li a0, 0; li a7, 93; ecall
mix: xor t0, t0, a0; ret
"""


def _word(draw):
    return draw.choice([draw.choice(WORDS), draw.randrange(-99, 99), draw.getrandbits(32)])


def _real(draw, precision):
    """Its bits."""
    form, width = ("<f", 32) if precision == "s" else ("<d", 64)
    usual = draw.choice([draw.choice(REALS), draw.uniform(0, 9), draw.randrange(1 << 13)])
    bits = int.from_bytes(struct.pack(form, usual), "little")
    unusual = [draw.choice(EDGES[precision]), draw.getrandbits(width - 1), abs(bits - 1), bits + 1]
    return draw.choice([bits, bits, draw.choice(unusual)]) | draw.getrandbits(1) << width - 1


def _statement(draw, table, precision):
    name, shape = draw.choice([(x, shape) for shape, names in table.items() for x in names.split()])
    fillers = {
        "r": lambda: draw.choice(REGISTERS),
        "f": lambda: draw.choice(FLOATING),
        "imm": lambda: draw.choice([0, -1, 2047, -2048, draw.randrange(-2048, 2048)]),
        "shift": lambda: draw.randrange(32),
        "word": lambda: draw.choice([str, hex])(_word(draw)),
        "offset": lambda: 4 * draw.randrange(15),
        "rm": lambda: draw.choice(
            ["", "", "", ", rne", ", rtz", ", rdn", ", rup", ", rmm", ", dyn"]
        ),
        "mode": lambda: draw.choice([0, 0, 0, draw.randrange(5)]),
    }

    class Fillers(dict):
        def __missing__(self, key):
            return fillers[key]()

    return f"{name.replace('?', precision)} {shape.format_map(Fillers())}"


def riscv_program(draw, length=60, precision=None):
    """With no precision, it has only integer instructions."""
    load, data = ("flw", ".word") if precision == "s" else ("fld", ".dword")
    lines = [".option norelax", ".globl _start", "_start: la s11, cells; la s10, record; li s8, 2"]
    lines += [f"li {register}, {_word(draw)}" for register in REGISTERS]
    reals = [_real(draw, precision) for _ in range(length + len(FLOATING))] if precision else [0]
    size = 4 if precision == "s" else 8
    lines += [f"{load} {x}, reals+{size * n}, s9" for n, x in enumerate(FLOATING) if precision]
    lines.append("again:")
    for number in range(length):
        is_real = precision and draw.random() < 0.8
        statement = _statement(draw, REAL if is_real else INTEGER, precision or "")
        result = statement.split()[1].rstrip(",;")
        lines.append(statement)
        if result in REGISTERS or result in FLOATING:
            lines.append(f"{'sw' if result in REGISTERS else 'fsd'} {result}, (s10)")
        if is_real:
            at = size * (number + len(FLOATING))
            renewed = draw.choice([*FLOATING, result if result in FLOATING else "f9"])
            lines.append(f"{load} {renewed}, reals+{at}, s9")
            lines.append(
                f"{draw.choice(['frflags s9', 'fsflags s9, x0', 'fsflagsi s9, 0'])}; sw s9, 8(s10)"
            )
        lines.append("addi s10, s10, 16")
    lines.append("addi s8, s8, -1; bnez s8, again")
    for register in [*REGISTERS, *(f"s9 {4 * n}" for n in range(16))]:
        if register.startswith("s9 "):
            lines.append(f"lw s9, {register[3:]}(s11)")
        lines.append(f"sw {register.split()[0]}, (s10); addi s10, s10, 4")
    lines += ["mv s8, s10", _ENDING, ".data", ".balign 8"]
    lines.append(f"cells: .word {', '.join(str(_word(draw)) for _ in range(16))}")
    lines.append(f"reals: {data} {', '.join(map(hex, reals))}")
    lines.append(f".balign 8; record: .zero {3 * (32 * length + 200)}")
    return "\n".join(lines) + "\n"


def delicate_program(draw, count, precision):
    """Each operation on operands with few bits set, whose results are often exact or near a tie."""
    digits, load, data = (24, "flw", ".float") if precision == "s" else (53, "fld", ".double")

    def sparse():
        return draw.choice([-1, 1]) * (1 + sum(2.0 ** -draw.randrange(digits) for _ in "ab") / 2)

    reals = []
    for _ in range(count):
        x, y = sparse(), sparse()
        reals += [x, y, draw.choice([-x * y, sparse() * 2.0 ** draw.randint(-2 * digits, digits)])]
    size = 4 if precision == "s" else 8
    lines = [".globl _start", f"_start: la s11, reals; la s10, record; li s8, {count}", "again:"]
    lines += [f"{load} f{n}, {size * n}(s11)" for n in range(3)]
    operations = ["fmadd f0, f1, f2", "fnmadd f0, f1, f2", "fmsub f0, f1, f2", "fadd f0, f2"]
    operations += ["fmul f0, f1", "fdiv f2, f0", "fsqrt f2"]
    for operation in operations:
        lines.append(operation.replace(" ", f".{precision} f3, ", 1))
        lines.append("fsd f3, (s10); fsflags t0, x0; sw t0, 8(s10); addi s10, s10, 16")
    lines += [f"addi s11, s11, {3 * size}; addi s8, s8, -1; bnez s8, again; mv s8, s10", _ENDING]
    reals = [struct.unpack("f", struct.pack("f", x))[0] if size == 4 else x for x in reals]
    lines += [".data", ".balign 8", f"reals: {data} {', '.join(map(repr, reals))}"]
    lines.append(f".balign 8; record: .zero {3 * 16 * len(operations) * count}")
    return "\n".join(lines) + "\n"
