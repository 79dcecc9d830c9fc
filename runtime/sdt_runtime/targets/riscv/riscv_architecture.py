"""The assembly language of RISC-V. Its two dialects differ in system calls and in addresses."""

from dataclasses import replace
from itertools import combinations

from sdt_runtime.machine.risc.architecture import Architecture
from sdt_runtime.machine.risc.slots import NumberSlot, RegisterSlot, Slot, WordSlot
from sdt_runtime.targets.riscv import environment_calls, riscv_floats, riscv_integers
from sdt_runtime.words import wrap_to

_GENERAL = """
    zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11
    t3 t4 t5 t6
"""
_FLOATING = """
    ft0 ft1 ft2 ft3 ft4 ft5 ft6 ft7 fs0 fs1 fa0 fa1 fa2 fa3 fa4 fa5 fa6 fa7
    fs2 fs3 fs4 fs5 fs6 fs7 fs8 fs9 fs10 fs11 ft8 ft9 ft10 ft11
"""
_ROUNDING_MODES = {"rne": 0, "rtz": 1, "rdn": 2, "rup": 3, "rmm": 4, "dyn": 7}
_ACCESSES = {"".join(x): 0 for n in range(1, 5) for x in combinations("iorw", n)}

_SLOTS: dict[str, Slot] = {
    **dict.fromkeys(["rd", "rs1", "rs2"], RegisterSlot("a register such as t0")),
    **dict.fromkeys(["fd", "fa", "fb", "fc"], RegisterSlot("a register such as ft0", "pair")),
    "imm": NumberSlot("a number from -2048 to 2047", -0x800, 0x7FF),
    "upper": NumberSlot("a number from 0 to 1048575", -0x80000, 0xFFFFF),
    **dict.fromkeys(["shift", "bits"], NumberSlot("a number from 0 to 31", 0, 31)),
    "word": NumberSlot("a whole number of 32 bits"),
    "address": NumberSlot("a label", is_label=True),
    "label": NumberSlot("a label", is_jump=True),
    "rm": WordSlot("a rounding mode: rne, rtz, rdn, rup, rmm or dyn", _ROUNDING_MODES),
    "csr": WordSlot(
        "fflags, frm or fcsr (sdt runs no trap handlers)", {"fflags": 1, "frm": 2, "fcsr": 3}
    ),
    "counter": WordSlot("a counter such as instret", riscv_floats.COUNTERS),
    **dict.fromkeys(["accesses", "later_accesses"], WordSlot("some of iorw", _ACCESSES)),
}

_IGNORED = """
    .addrsig .addrsig_sym .attribute .end .file .hidden .ident .internal .loc .local .option
    .protected .size .type .variant_cc .weak
"""
_OF_RV64 = """
    ld sd lwu addw addiw subw mulw divw divuw remw remuw sllw srlw sraw slliw srliw sraiw negw
    sext.w zext.w fmv.x.d fmv.d.x fcvt.l.s fcvt.lu.s fcvt.l.d fcvt.lu.d fcvt.s.l fcvt.d.l
"""
_REFUSALS = {
    **{
        name: f"{name} is for 64-bit RISC-V, and this machine has 32-bit registers: use lw, sw, add"
        " and the like, or compile for rv32imf"
        for name in _OF_RV64.split()
    },
    **dict.fromkeys(
        ["uret", "sret", "mret", "wfi"],
        "sdt runs no trap handlers and has no interrupts: an exception is a fault",
    ),
    ".import": "a program cannot reach other files; put that file's text here",
    "syscall": "RISC-V calls it ecall",
    "mov": "RISC-V calls it mv",
    "subi": "RISC-V has no subi; use addi with a negative number",
    "muli": "RISC-V has no muli; put the number in a register with li, and use mul",
    "push": "RISC-V has no push; use addi sp, sp, -4 and sw",
    "pop": "RISC-V has no pop; use lw and addi sp, sp, 4",
}
_INSTRUCTIONS = riscv_integers.INSTRUCTIONS | riscv_floats.INSTRUCTIONS

RARS = Architecture(
    name="RISC-V",
    general_registers=[
        *(f"{x} x{n}{' fp' * (x == 's0')}" for n, x in enumerate(_GENERAL.split())),
        *("fflags", "frm"),
    ],
    # Each is a pair of words, and no operand can name the second.
    floating_registers=[
        half
        for n, name in enumerate(_FLOATING.split())
        for half in (f"{name} f{n}", f"{name}:high")
    ],
    slots=_SLOTS,
    instructions={**_INSTRUCTIONS, "ecall": environment_calls.OF_RARS},
    pseudo_instructions=riscv_integers.PSEUDO_INSTRUCTIONS | riscv_floats.PSEUDO_INSTRUCTIONS,
    functions={
        "%hi": lambda word: word + 0x800 >> 12 & 0xFFFFF,
        "%lo": lambda word: wrap_to(12, word),
        "%pcrel_hi": None,
        "%pcrel_lo": None,
    },
    text_start=0x0040_0000,
    data_bottom=0x1000_0000,
    data_start=0x1001_0000,
    heap_start=0x1004_0000,
    ignored_directives=frozenset(_IGNORED.split()),
    refusals=_REFUSALS,
    has_relative_jumps=True,
)
VENUS = replace(
    RARS,
    instructions={**_INSTRUCTIONS, "ecall": environment_calls.OF_VENUS},
    text_start=0,
    data_start=0x1000_0000,
    heap_start=0x1000_8000,
    reads_define=True,
    checks_alignment=False,
)
