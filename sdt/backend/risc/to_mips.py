"""Three-address code to MIPS, as SPIM runs it."""

from collections.abc import Iterable

from sdt.backend.allocating.colouring import Palette
from sdt.backend.flow.routines import Unit
from sdt.backend.request import Request
from sdt.backend.risc.risc_assembly import PRINT_FLOAT, READ_FLOAT, WORD, RiscAssembly
from sdt.backend.risc.risc_program import compile_unit

_READ_STRING, _SBRK, _EXIT_WITH_STATUS = 8, 9, 17
# SPIM has this much room for .data at the start, and sbrk can raise that to the second.
_FIRST_DATA, _MOST_DATA = 64 * 1024, 896 * 1024
# The forms without u trap where three-address code wraps.
_SPELLINGS = {
    "add": "addu",
    "addi": "addiu",
    "sub": "subu",
    "mv": "move",
    "slli": "sll",
    "srli": "srl",
}


def generate(unit: Unit, is_optimised: bool, request: Request) -> Iterable[str]:
    return compile_unit(unit, MipsAssembly(), request)


class MipsAssembly(RiscAssembly):
    palette = Palette([f"$t{n}" for n in range(8)], [f"$s{n}" for n in range(8)])
    zero, sp, ra, result, final_value = "$zero", "$sp", "$ra", "$v0", "$v1"
    arguments = "$a0", "$a1", "$a2", "$a3"
    first, second = "$t8", "$t9"
    spellings = _SPELLINGS
    immediates = range(-(2**15), 2**15)
    branch_reach = 2**15  # SPIM's; the processor's is four times that
    stack_alignment = 8

    def system_call(self, number: int) -> None:
        self.emit("li", "$v0", number)
        self.emit("syscall")

    def fault(self, reason: str) -> None:
        self.emit("break", 0, comment=reason)
        self.emit("li", "$a0", 3, comment="SPIM goes on after a break")
        self.system_call(_EXIT_WITH_STATUS)

    def read_byte(self) -> None:
        self.move("$a0", "$sp")
        self.emit("li", "$a1", 2, comment="room for one byte, and the 0 after it")
        self.system_call(_READ_STRING)

    def divide(self, op: str, target: str, left: str, right: str, may_overflow: bool) -> None:
        if may_overflow:
            preset = ("mtlo", left) if op == "/" else ("mthi", self.zero)
            self.emit(*preset, comment="in case div overflows, and sets nothing")
        self.emit("div", left, right)
        self.emit("mflo" if op == "/" else "mfhi", target)

    def argument_offset(self, position: int) -> int:
        """The caller leaves room for the four in registers too."""
        return WORD * max(position, len(self.arguments))

    def reserve(self, size_of_data: int) -> str | None:
        if size_of_data > _FIRST_DATA:
            self.emit("li", "$a0", size_of_data - _FIRST_DATA, comment="SPIM's data has to grow")
            self.system_call(_SBRK)
        if size_of_data > _MOST_DATA:
            return f"the variables take {size_of_data:,} bytes; SPIM needs a larger -ldata for that"
        return None

    def convert_to_real(self, target: str, integer: str) -> None:
        self.emit("mtc1", integer, "$f0")
        self.emit("cvt.s.w", "$f0", "$f0")
        self.emit("mfc1", target, "$f0")

    def compute_reals(self, op: str, target: str, left: str, right: str) -> None:
        self.emit("mtc1", left, "$f0")
        self.emit("mtc1", right, "$f2")
        self.emit(f"{op}.s", "$f0", "$f0", "$f2")
        self.emit("mfc1", target, "$f0")

    def compare_reals(self, relation: str, target: str, left: str, right: str) -> None:
        holds = self.new_label("holds")
        self.emit("mtc1", left, "$f0")
        self.emit("mtc1", right, "$f2")
        self.emit(f"c.{relation}.s", "$f0", "$f2")
        self.emit("li", target, 1)
        self.emit("bc1t", holds)
        self.emit("li", target, 0)
        self.label(holds)

    def read_real(self, target: str) -> None:
        self.system_call(READ_FLOAT)
        self.emit("mfc1", target, "$f0")

    def write_real(self, real: str) -> None:
        self.emit("mtc1", real, "$f12")
        self.system_call(PRINT_FLOAT)
