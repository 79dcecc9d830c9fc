"""The assembly language of MIPS, as SPIM and MARS read it."""

import struct

from sdt_runtime.machine.risc.architecture import Architecture
from sdt_runtime.machine.risc.directives import little_endian, single_bits
from sdt_runtime.machine.risc.slots import NumberSlot, RealSlot, RegisterSlot, Slot, View
from sdt_runtime.targets.mips.mips_advice import REFUSALS, doubt, slip
from sdt_runtime.targets.mips.mips_instructions import INSTRUCTIONS
from sdt_runtime.targets.mips.mips_pseudo import PSEUDO_INSTRUCTIONS
from sdt_runtime.words import wrap_to

_NAMES = """
    zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 s0 s1 s2 s3 s4 s5 s6 s7
    t8 t9 k0 k1 gp sp fp ra
"""
_OTHER_NAMES = {"k0": "$kt0", "k1": "$kt1", "fp": "$s8"}

_ANY, _EVEN = "a register from $f0 to $f31", "an even register from $f0 to $f30"
# By the first letter of a slot's name.
_VIEWS: dict[str, tuple[str, View]] = {
    "r": ("a register such as $t0", "general"),
    "w": (_ANY, "word"),
    "s": (_ANY, "single"),
    "p": (_EVEN, "pair"),
    "d": (_EVEN, "double"),
}
_SLOTS: dict[str, Slot] = {
    **{kind + role: RegisterSlot(*view) for kind, view in _VIEWS.items() for role in "dst"},
    "signed": NumberSlot("a number from -32768 to 32767", -0x8000, 0x7FFF),
    "half": NumberSlot("a number from 0 to 65535", 0, 0xFFFF),
    "upper": NumberSlot("a multiple of 65536", multiple=0x10000),
    "value": NumberSlot("a 32-bit number or label"),
    "label": NumberSlot("a label", is_jump=True),
    "shift": NumberSlot("a number from 0 to 31", 0, 31),
    "size": NumberSlot("a number from 1 to 32", 1, 32),
    "cc": NumberSlot("a flag's number, from 0 to 7", 0, 7),
    "code": NumberSlot("a number from 0 to 1048575", 0, 0xFFFFF),
    "real": RealSlot("a number such as 1.5"),
}

# SPIM's own. It takes up the first nine addresses.
_STARTUP = """lw $a0, 0($sp); addiu $a1, $sp, 4; addiu $a2, $a1, 4; sll $v0, $a0, 2;
    addu $a2, $a2, $v0; nop; nop; li $v0, 10; syscall"""
CALL_OF_MAIN = 5

_IGNORED = """
    .abicalls .alias .asm0 .bgnb .end .endb .ent .file .fmask .frame .gnu_attribute .ident .livereg
    .loc .local .mask .module .nan .noalias .option .size .type .verstamp .vreg
"""


def _single(double_bits: int) -> int:
    (value,) = struct.unpack("<d", little_endian(double_bits, 8))
    return int.from_bytes(single_bits(value), "little")


MIPS = Architecture(
    name="MIPS",
    general_registers=[
        *(f"${x} ${n} {_OTHER_NAMES.get(x, '')}" for n, x in enumerate(_NAMES.split())),
        *("hi", "lo", "fcc"),
    ],
    floating_registers=[f"$f{number}" for number in range(32)],
    slots=_SLOTS,
    instructions=INSTRUCTIONS,
    pseudo_instructions=PSEUDO_INSTRUCTIONS,
    functions={
        "%hi": lambda word: word + 0x8000 >> 16 & 0xFFFF,
        "%lo": lambda word: wrap_to(16, word),
        "%upper": lambda word: word >> 16 & 0xFFFF,
        "%lower": lambda word: word & 0xFFFF,
        "%single": _single,
    },
    text_start=0x0040_0000,
    data_bottom=0x1000_0000,
    data_start=0x1001_0000,
    heap_start=0x1002_0000,
    startup=_STARTUP,
    ignored_directives=frozenset(_IGNORED.split()),
    refusals=REFUSALS,
    has_octal=False,
    byte_escape="\\X{:02X}",
    doubt=doubt,
    slip=slip,
)
