"""Random MIPS programs. Only the patterns come from sdt's tables, never the meanings."""

import re
import struct

from sdt_runtime.targets.mips.mips_architecture import MIPS

PATTERNS = [pattern for patterns in MIPS.patterns.values() for pattern in patterns]

_WORDS = [
    0,
    1,
    -1,
    2,
    31,
    32,
    0x7FFF,
    0x8000,
    0xFFFF,
    0x10000,
    -0x8000,
    -0x8001,
    2**31 - 1,
    -(2**31),
]
_REALS = [0.0, -0.0, 1.0, -2.5, 0.5, 0.1, 3.5, 2.0**31, -(2.0**31), 1e30, 1e-40, 1e400, 1e400 * 0]
_BOUNDS = {
    "signed": (-0x8000, 0x7FFF),
    "half": (0, 0xFFFF),
    "shift": (0, 31),
    "size": (1, 32),
    "cc": (0, 7),
    "code": (2, 31),
}
# SPIM complains of a larger number for these, and its complaint can crash it.
_SHORT = {
    **dict.fromkeys(["addi", "addiu", "slti", "sltiu"], "signed"),
    **dict.fromkeys(["andi", "ori", "xori", "nor"], "half"),
}
_GENERAL = ["$t0", "$t1", "$t2", "$8", "$zero"]

# It prints what an instruction can change, and then puts the buffer back.
_SHOW = "\n".join(
    [
        "show: move $s0, $ra",
        *(f"move $a0, {name}; jal word" for name in ("$t0", "$t1", "$t2", "$t3", "$s1", "$s0")),
        *(f"{move} $a0; jal word" for move in ("mfhi", "mflo")),
        *(f"mfc1 $a0, $f{n}; jal word" for n in range(2, 6)),
        "cfc1 $a0, $25; jal word",
        *(
            f"lw $a0, buffer+{n}; jal word; li $a0, {0x81927364 + n}; sw $a0, buffer+{n}"
            for n in (0, 4, 8, 12)
        ),
        "mov.s $f12, $f2; li $v0, 2; syscall; mov.d $f12, $f4; li $v0, 3; syscall",
        "li $a0, 10; li $v0, 11; syscall; jr $s0",
        "word: li $v0, 1; syscall; li $a0, 32; li $v0, 11; syscall; jr $ra",
    ]
)


def word(draw):
    return draw.choice(
        [draw.choice(_WORDS), draw.randint(-9, 9), draw.randint(-(2**31), 2**31 - 1)]
    )


def _numeral(draw, value):
    return draw.choice([str(value), hex(value), hex(value % 2**32)])


def _address(draw):
    """$s2 holds the buffer's address, $s3 holds 4, and $s4 points far below the buffer."""
    offset = draw.choice([0, 0, 4, 4, 8, draw.randrange(8)])
    label = draw.choice(["buffer", "later"])
    forms = [f"{offset}($s2)", "($s2)", f"{label}+{offset}", f"{label} + {offset}($s3)", label]
    return draw.choice(
        [*forms, f"{label} - 4 ($s3)", f"{0x10010000 + offset}", f"{100_000 + offset}($s4)"]
    )


def _operand(draw, slot, label):
    if slot in _BOUNDS:
        return str(draw.choice([*_BOUNDS[slot], draw.randint(*_BOUNDS[slot])]))
    if re.fullmatch("[rwspd][dst]", slot):
        numbers = (2, 4) if slot[0] in "pd" else (2, 3, 4)
        return draw.choice(_GENERAL) if slot[0] == "r" else f"$f{draw.choice(numbers)}"
    return {
        "label": label,
        "value": _numeral(draw, word(draw)),
        "upper": hex(draw.randrange(0x10000) << 16),
        "real": draw.choice(["0.0", "-1.5", "0.1", "2.5e10", "65536.0", "1.0e-42"]),
    }.get(slot, slot)


def statement(draw, pattern, label):
    name, *slots = re.split(",? ", pattern)
    if name in _SHORT and "value" in slots:
        slots[-1] = _SHORT[name]
    chosen = {slot: _operand(draw, slot, label) for slot in slots}
    operands = [chosen[slot] for slot in slots]
    if any(each.startswith(f"{name} ") and each.endswith(")") for each in MIPS.patterns[name]):
        operands[-1] = _address(draw)
    return name + draw.choice(" \t") + draw.choice([", ", ",", " , ", " "]).join(operands)


def _setting(draw):
    lines = [f"li $t{n}, {word(draw)}" for n in range(4)]
    lines += ["mthi $t3", f"li $t3, {word(draw)}", "mtlo $t3", "andi $t3, 255", "ctc1 $t3, $25"]
    reals = [draw.choice([draw.choice(_REALS), draw.uniform(-9, 9)]) for _ in range(4)]
    packed = struct.pack("<4f", *reals) if draw.random() < 0.5 else struct.pack("<2d", *reals[:2])
    for number, bits in enumerate(struct.unpack("<4i", packed), 2):
        lines += [f"li $t3, {bits}", f"mtc1 $t3, $f{number}"]
    return [*lines, *["move $t1, $t0", "mov.d $f4, $f2"] * (draw.random() < 0.2)]


def trial(draw, pattern, number):
    """One statement on fresh operands, and then a line of output. Gives the statement too."""
    tried = statement(draw, pattern, f"over{number}")
    after = ["addiu $t3, $t3, 1", "addiu $t3, $t3, 2", f"over{number}: move $s1, $ra", "jal show"]
    return tried, "\n".join(
        [*_setting(draw), "li $ra, 0", tried + draw.choice(["", " # it"]), *after]
    )


def program_of(trials, show=_SHOW):
    start = "main: la $s2, buffer; li $s3, 4; la $s4, buffer - 100000"
    data = ".data\nbuffer: .word 1, 2, 3, 4\n.text"
    end = "li $v0, 10; syscall\n.data 0x10010000\nlater:\n"
    return "\n".join([data, show, start, *trials, end])


def wild_program(draw):
    """With loops, calls, input and output, and every kind of fault."""
    labels = [f"L{n}" for n in range(draw.randint(2, 8))]
    lines = []
    for _ in range(draw.randint(10, 50)):
        label, offset = draw.choice(labels), draw.choice([0, 4, 8, -4] * 5 + [2, 5000, -70_000])
        pattern = draw.choice(
            [x for x in PATTERNS if not x.startswith(("t", "j", "pref", "cache"))]
        )
        service = draw.choice([1, 1, 2, 3, 4, 4, 5, 5, 6, 9, 11, 11, 12, 12, 34, 36, 41])
        argument = draw.choice(
            ["text", "text+3", "text+7"] if service == 4 else [0, 7, 65, 195, 169]
        )
        lines.append(
            draw.choice(
                [
                    *[statement(draw, pattern, label)] * 6,
                    f"li $a0, {argument}; li $v0, {service}; syscall; move $t0, $v0",
                    f"li $a0, {argument}; li $v0, {service}; b .+4; syscall",
                    f"li $t{draw.randrange(3)}, {word(draw)}",
                    f"mtc1 $t0, $f{draw.choice([2, 3, 12, 13])}",
                    f"addiu $sp, $sp, {draw.choice([-8, -8, 8])}; sw $t0, {offset}($sp)",
                    f"move $t2, $sp; l{draw.choice('whb')} $t1, {offset}($t2)",
                    f"jal {draw.choice([label, 'leaf', 'leaf', 'nested', 'nested', 'sloppy'])}",
                    draw.choice([f"la $t2, {label}+{draw.choice([0, 4, 4, 2])}; jalr $t2", "nop"]),
                    draw.choice(["jr $ra", "la $sp, room", *["addiu $t1, $t1, 1"] * 6]),
                ]
            )
        )
    for label in labels:
        lines.insert(draw.randrange(len(lines)), f"{label}:")
    return "\n".join(
        [
            '.data\nbuffer: .word 1, 2, 3, 4\ntext: .asciiz "né, plain"',
            ".space 99\n.align 2\nroom:",
            ".text\nleaf: addu $t0, $t0, $t1; jr $ra",
            "nested: move $t9, $ra; jal inner\ninner: move $ra, $t9; jr $ra",
            "sloppy: addu $s5, $s5, $t0; mtc1 $t1, $f20; jr $ra",
            "main: la $s2, buffer; li $s3, 4; la $s4, buffer - 100000",
            *lines,
            draw.choice(["b main", "b main", ""]),
            ".data 0x10010000\nlater:",
        ]
    )
