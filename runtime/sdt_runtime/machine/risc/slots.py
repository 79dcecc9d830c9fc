"""The kinds of operand that an instruction can ask for."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from sdt_runtime.machine.risc.asm_operands import Compound, Operand, Register
from sdt_runtime.words import LOWEST, wrap

GENERAL, FLOATING = "general", "floating"

# How an instruction sees a register. All but the first are views of the floating-point bank:
# the bits of one register or of an even and odd pair, and the number that those stand for.
View = Literal["general", "word", "pair", "single", "double"]


class RegisterSlot(NamedTuple):
    description: str
    view: View = "general"

    def take(self, operand: Operand, is_hopeful: bool) -> Operand | None:
        bank = GENERAL if self.view == "general" else FLOATING
        if not isinstance(operand, Register) or operand.bank != bank:
            return None
        return None if self.view in ("pair", "double") and operand.number % 2 else operand


class NumberSlot(NamedTuple):
    """A number, or an expression. With no bounds it takes any word, and so any label."""

    description: str
    lowest: int = LOWEST
    highest: int = 0xFFFF_FFFF
    multiple: int = 1
    is_jump: bool = False
    is_label: bool = False  # as a jump's operand is, so it may have a register's name

    def holds(self, value: int) -> bool:
        """0xffffffff and -1 are the same word."""
        is_word = LOWEST <= value <= 0xFFFF_FFFF
        is_within = self.lowest <= wrap(value) <= self.highest
        return is_word and is_within and not value % self.multiple

    def take(self, operand: Operand, is_hopeful: bool) -> Operand | None:
        """What is not known yet fits for sure if it is a %function's result. Else one may hope."""
        if isinstance(operand, int):
            return wrap(operand) if self.holds(operand) else None
        if (
            isinstance(operand, Register)
            and (self.is_jump or self.is_label)
            and operand.name[0] != "$"
        ):
            return operand.name if is_hopeful else None
        if not isinstance(operand, str | Compound):
            return None
        takes_any = self.lowest == LOWEST and self.multiple == 1
        is_cut = isinstance(operand, Compound) and len(operand.operands) == 1 == self.multiple
        return operand if takes_any or is_cut or is_hopeful else None


class RealSlot(NamedTuple):
    """A number with a fraction. An expansion gets the bits of its double, as an integer."""

    description: str

    def take(self, operand: Operand, is_hopeful: bool) -> Operand | None:
        import struct

        if not isinstance(operand, int | float):
            return None
        return int.from_bytes(struct.pack("<d", operand), "little")


class WordSlot(NamedTuple):
    """One of a few words, such as a rounding mode. It stands for a number."""

    description: str
    words: Mapping[str, int]

    def take(self, operand: Operand, is_hopeful: bool) -> Operand | None:
        word = operand.name if isinstance(operand, Register) else operand
        if isinstance(word, int):
            return word if word in self.words.values() else None
        return self.words.get(word) if isinstance(word, str) else None


Slot = RegisterSlot | NumberSlot | RealSlot | WordSlot
