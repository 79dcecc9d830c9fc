"""Three-address code to RV32IM, with RARS's system calls."""

from collections.abc import Iterable

from sdt.backend.allocating.colouring import Palette
from sdt.backend.flow.routines import Unit
from sdt.backend.request import Request
from sdt.backend.risc.risc_assembly import PRINT_FLOAT, READ_FLOAT, WORD, RiscAssembly
from sdt.backend.risc.risc_program import compile_unit

_READ = 63


def generate(unit: Unit, is_optimised: bool, request: Request) -> Iterable[str]:
    return compile_unit(unit, RiscvAssembly(), request)


class RiscvAssembly(RiscAssembly):
    palette = Palette([f"t{n}" for n in range(5)], [f"s{n}" for n in range(12)])
    zero, sp, ra, result, final_value = "zero", "sp", "ra", "a0", "a1"
    arguments = tuple(f"a{n}" for n in range(8))
    first, second = "t5", "t6"
    immediates = range(-(2**11), 2**11)
    branch_reach = 2**12
    stack_alignment = 16

    def system_call(self, number: int) -> None:
        self.emit("li", "a7", number)
        self.emit("ecall")

    def fault(self, reason: str) -> None:
        self.emit("lw", self.zero, f"0({self.zero})", comment=reason)

    def read_byte(self) -> None:
        self.emit("li", "a0", 0, comment="standard input")
        self.move("a1", "sp")
        self.emit("li", "a2", 1)
        self.system_call(_READ)

    def divide(self, op: str, target: str, left: str, right: str, may_overflow: bool) -> None:
        self.emit("div" if op == "/" else "rem", target, left, right)

    def argument_offset(self, position: int) -> int:
        return WORD * max(position - len(self.arguments), 0)

    def convert_to_real(self, target: str, integer: str) -> None:
        self.emit("fcvt.s.w", "ft0", integer)
        self.emit("fmv.x.w", target, "ft0")

    def compute_reals(self, op: str, target: str, left: str, right: str) -> None:
        self.emit("fmv.w.x", "ft0", left)
        self.emit("fmv.w.x", "ft1", right)
        self.emit(f"f{op}.s", "ft0", "ft0", "ft1")
        self.emit("fmv.x.w", target, "ft0")

    def compare_reals(self, relation: str, target: str, left: str, right: str) -> None:
        self.emit("fmv.w.x", "ft0", left)
        self.emit("fmv.w.x", "ft1", right)
        self.emit(f"f{relation}.s", target, "ft0", "ft1")

    def read_real(self, target: str) -> None:
        self.system_call(READ_FLOAT)
        self.emit("fmv.x.w", target, "fa0")

    def write_real(self, real: str) -> None:
        self.emit("fmv.w.x", "fa0", real)
        self.system_call(PRINT_FLOAT)
