"""How a MIPS program starts, and the system calls that are not shared with other machines."""

import math
import re
from collections.abc import Callable, Iterator
from typing import NoReturn

from sdt_runtime.machine.outcomes import DivisionByZero, Fault
from sdt_runtime.machine.reports import warning_at
from sdt_runtime.machine.risc.primitives import PRIMITIVES, Primitive
from sdt_runtime.machine.risc.risc_machine import NO_FILES, RiscMachine
from sdt_runtime.targets.mips.mips_advice import USES_AT
from sdt_runtime.targets.mips.mips_architecture import CALL_OF_MAIN, MIPS
from sdt_runtime.targets.mips.mips_dialogs import Dialogs
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.words import HIGHEST, LOWEST

_STACK_POINTER, _GLOBAL_POINTER = 0x7FFF_EFFC, 0x1000_8000
_PROGRAM_NAME = b"program\0"
_OPEN, _CLOSE = 13, 16
_NO_MAIN = "there is no label main, so the program starts at its first instruction"

# An instruction whose first operand is a register, by its name or by its number.
_WITH_REGISTER = re.compile(
    r"""(?mx) ^ [ \t]*+ (?: [\w.$]++ [ \t]*+ : [ \t]*+ )? ([A-Za-z][A-Za-z0-9.]*+) [ \t,]++
    (?: \$ (?: zero | [vatsk][0-9] | at | [gsf]p | ra | f[0-9]{1,2} | [0-9]{1,2} ) | v0 ) \b"""
)
_NAMED_REGISTER = re.compile(r"\$(?:zero|[vats][0-9]|[gsf]p|ra)\b")
_TEXT_OR_COMMENT = re.compile(r'"(?:\\.|[^"\\\n])*+"|#.*')
# On x86, $8 is a number. On RISC-V, $t0 is a slip.
_OF_OTHERS = re.compile(r"(?m)%(?:[re](?:[abcd]x|[sd]i|[sbi]p)|[abcd]l)\b|^[ \t]*+ecall\b(?!:)")


def names_registers(text: str) -> bool:
    """A weaker sign of MIPS than a whole instruction."""
    code = _TEXT_OR_COMMENT.sub("", text)
    return bool(_NAMED_REGISTER.search(code)) and not _OF_OTHERS.search(code)


def _truncated(value: float) -> int:
    """As SPIM's C does it on x86."""
    return int(value) if LOWEST - 1 < value < HIGHEST + 1 else LOWEST


def _as_printf(style: str) -> Callable[[float], str]:
    return lambda x: "-nan" if math.isnan(x) and math.copysign(1, x) < 0 else style % x


class MipsMachine(RiscMachine):
    architecture = MIPS
    primitives = (
        *PRIMITIVES,
        Primitive(
            "truncated f64 -> i32",
            _truncated,
            "(i32.trunc_sat_f64_s {0})",
            f"(i32.eqz (f64.lt (f64.abs {{0}}) (f64.const {HIGHEST + 1})))",
        ),
        # With no native form, so that no part of a dialog is written twice.
        Primitive("show_text i32 ->", "print_string"),
        Primitive("confirm i32 -> i32", "dialogs.confirm"),
        Primitive("ask_integer i32 -> i32", "dialogs.ask_integer"),
        Primitive("ask_real i32 -> f64", "dialogs.ask_real"),
        Primitive("ask_string i32 i32 i32 -> i32", "dialogs.ask_string"),
        Primitive("dialog_status -> i32", "dialogs.status"),
    )
    real_styles = (_as_printf("%.8f"), _as_printf("%.18g"))
    saved_registers = " ".join(
        [*(f"s{n}" for n in range(8)), "fp", "gp", *(f"f{n}" for n in range(20, 32))]
    )

    @staticmethod
    def recognises(text: str) -> bool:
        if _OF_OTHERS.search(_TEXT_OR_COMMENT.sub("", text)):
            return False
        return any(x[1].lower() in MIPS.patterns for x in _WITH_REGISTER.finditer(text))

    def load(self, dialect: str | None) -> None:
        super().load(dialect)
        if USES_AT in self.image.doubts and re.search(r"\.set\s+noat\b", self.listing.text):
            del self.image.doubts[USES_AT]

    def enter(self) -> None:
        """As after SPIM's start-up code has called main, with one argument: a program's name."""
        self.dialogs = Dialogs(self.memory, self.console)
        name = _STACK_POINTER + 16
        self.memory.store_word(_STACK_POINTER, 1)
        self.memory.store_word(_STACK_POINTER + 4, name)
        self.memory.store_bytes(name, _PROGRAM_NAME)
        registers = {"sp": _STACK_POINTER, "gp": _GLOBAL_POINTER, "v0": 4, "a0": 1}
        registers |= {"a1": _STACK_POINTER + 4, "a2": _STACK_POINTER + 12}
        for register, value in registers.items():
            self.set_register(register, value)
        self.pc = self.labels.get("main", self.labels.get("__start", self.image.first_own))
        self.call(CALL_OF_MAIN, self.pc, self.return_address)

    def _lacks_main(self) -> bool:
        has_code = self.code_size > self.image.first_own
        return has_code and not {"main", "__start"} & self.image.symbols.keys()

    def doubts(self) -> Iterator[Diagnostic]:
        """A file for MARS needs no main, but a compiler's listing should run on SPIM too."""
        yield from super().doubts()
        if self.origins and self._lacks_main():
            yield Diagnostic("warning", f"{_NO_MAIN}; SPIM needs one", self.listing.name)

    def circumstances(self) -> tuple[str, ...]:
        return (*super().circumstances(), *[_NO_MAIN] * (self._lacks_main() and not self.origins))

    def doubts_of_halt(self) -> Iterator[Diagnostic]:
        yield from super().doubts_of_halt()
        if self.has_run_off and self.code_size > self.image.first_own:
            message = (
                "the program runs off the end of its code, which is an error in SPIM;"
                " end it with li $v0, 10 and syscall"
            )
            yield warning_at(self, self.code_size - 1, message)

    def stop_at_break(self, code: int) -> NoReturn:
        """Assemblers and compilers use 6 and 7 for their own tests."""
        if code == 7:
            raise DivisionByZero("division by zero")
        if code == 6:
            raise Fault("arithmetic overflow: the result does not fit in 32 bits")
        raise Fault(f"the program stops at a break, with code {code}")

    def refuse_service(self, number: int) -> NoReturn:
        if number in (_OPEN, _CLOSE):
            raise Fault(f"system call {number} opens or closes a file, and {NO_FILES}")
        raise Fault(
            f"there is no system call {number}; $v0 has to hold the call's number,"
            " such as 1 to print an integer, 4 to print text, or 10 to exit"
        )
