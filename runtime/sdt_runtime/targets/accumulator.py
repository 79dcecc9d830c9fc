"""A machine with one accumulator, after the IBM 7090."""

import operator
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sdt_runtime.machine.named.assembly_machine import AssemblyMachine
from sdt_runtime.machine.named.assembly_reader import ACCUMULATOR, Instruction
from sdt_runtime.machine.named.outline import Program
from sdt_runtime.machine.outcomes import DivisionByZero, Fault
from sdt_runtime.machine.state import Frame
from sdt_runtime.words import quotient, wrap

Word = int | float

_ARITHMETIC: dict[str, tuple[type, Callable[[Any, Any], Word]]] = {
    "ADD": (int, operator.add),
    "SUB": (int, operator.sub),
    "MPY": (int, operator.mul),
    "DVP": (int, quotient),
    "ANA": (int, operator.and_),
    "ORA": (int, operator.or_),
    "FAD": (float, operator.add),
    "FSB": (float, operator.sub),
    "FMP": (float, operator.mul),
    "FDP": (float, operator.truediv),
}
_TRANSFERS: dict[str, Callable[[Word], bool]] = {
    "TRA": lambda ac: True,
    "TZE": lambda ac: ac == 0,
    "TNZ": lambda ac: ac != 0,
    "TMI": lambda ac: ac < 0,
}
_DECLARATIONS = ("INT", "REAL", "LOG")


class AccumulatorMachine(AssemblyMachine):
    @staticmethod
    def line_reader() -> Callable[[str], object]:
        return ACCUMULATOR.read_line

    @staticmethod
    def recognises(text: str) -> bool:
        return ACCUMULATOR.recognises(text)

    def read(self) -> Program[Instruction]:
        return ACCUMULATOR.read(self.listing)

    def start(self) -> None:
        self.ac: Word = 0
        self._words: dict[str, Word] = {}
        self._declared: dict[str, str] = {}
        super().start()

    def bind(self, at: int, instruction: Instruction) -> Callable[[], object]:
        op = instruction.op
        families = (
            (_ARITHMETIC, self._compute),
            (_TRANSFERS, self._transfer),
            (_DECLARATIONS, self._declare),
        )
        method = next((partial(each, op) for ops, each in families if op in ops), None)
        return self.with_operand(method or getattr(self, f"op_{op.lower()}"), at, instruction)

    def _fetch(self, operand: str | Word) -> Word:
        return self._words.get(operand, 0) if isinstance(operand, str) else operand

    def _compute(self, op: str, operand: str | Word) -> None:
        (kind, operation), word = _ARITHMETIC[op], self._fetch(operand)
        if type(self.ac) is not kind or type(word) is not kind:
            wanted = "integers" if kind is int else "reals"
            raise Fault(f"{op} works on {wanted}, and is given {self.ac} and {word}")
        try:
            result = operation(self.ac, word)
        except ZeroDivisionError:
            raise DivisionByZero(f"division by zero: {self.ac} is divided by {word}") from None
        self.ac = wrap(result) if isinstance(result, int) else result

    def _transfer(self, op: str, destination: int) -> None:
        if _TRANSFERS[op](self.ac):
            self.pc = destination

    def _declare(self, op: str, name: str) -> None:
        self._declared[name], self._words[name] = op, 0.0 if op == "REAL" else 0

    def op_cla(self, operand: str | Word) -> None:
        self.ac = self._fetch(operand)

    def op_sto(self, name: str) -> None:
        self._words[name] = self.ac

    def op_cas(self, operand: str | Word) -> None:
        word = self._fetch(operand)
        self.pc = self.relative(self.last, 1 if self.ac > word else 2 if self.ac == word else 3)

    def op_chs(self) -> None:
        self.ac = wrap(-self.ac) if isinstance(self.ac, int) else -self.ac

    def op_com(self) -> None:
        self.ac = int(not self.ac)

    def op_nop(self) -> None:
        pass

    def op_htr(self) -> None:
        self.halt()

    def finish(self) -> None:
        self.ports.write("".join(f"{name} = {self.cell_text(name)}\n" for name in self._declared))

    def summary(self) -> str:
        return ""

    def registers(self) -> dict[str, Any]:
        return {"PC": self.pc, "AC": self.ac}

    def cells(self) -> dict[Any, Any]:
        return dict(self._words)

    def cell_text(self, where: str) -> str:
        if where not in self._words:
            return super().cell_text(where)
        if self._declared.get(where) == "LOG":
            return ".TRUE." if self._words[where] else ".FALSE."
        return str(self._words[where])

    def frames(self) -> Iterator[Frame]:
        return iter(())

    def effect(self) -> str:
        return f"AC = {self.ac}"
