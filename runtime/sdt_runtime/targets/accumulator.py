"""A machine with one accumulator, after the IBM 7090.

It uses only the public interface, and shows operands of one's own and a printer.
"""

import math
import operator
import re
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

from sdt_runtime import Instruction
from sdt_runtime.target import Fault, Label, Machine, Target

Word = int | float


class Distance(NamedTuple):
    """`*+2`: so many instructions on from this one."""

    steps: int


def wrapped(number: int) -> int:
    return (number + 2**31) % 2**32 - 2**31


def read_name(text: str) -> str:
    if not re.fullmatch(r"(?:[^\W\d]|\.)[\w.-]*", text):
        raise ValueError
    return text


def read_literal(text: str) -> Word:
    if re.fullmatch(r"=[-+]?[0-9]+", text):
        return wrapped(int(text[1:]))
    is_real = re.fullmatch(r"=[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?", text)
    if not is_real or math.isinf(float(text[1:])):
        raise ValueError
    return float(text[1:])


def read_distance(text: str) -> Distance:
    if not re.fullmatch(r"\*[-+][0-9]+", text):
        raise ValueError
    return Distance(int(text[1:]))


Name = Annotated[str, "a name", read_name]
Storage = Name | Annotated[Word, "a literal such as =5", read_literal]
Destination = Label | Annotated[Distance, "*+n", read_distance]


def quotient(dividend: int, divisor: int) -> int:
    size = abs(dividend) // abs(divisor)
    return size if (dividend < 0) == (divisor < 0) else -size


def arithmetic(op: str, kind: type, operation: Callable[[Any, Any], Word]) -> Callable[..., None]:
    """The method for one of the instructions that combine AC with a word."""

    def compute(self: Any, operand: Storage) -> None:
        ac, word = self.registers["AC"], self.fetch(operand)
        if type(ac) is not kind or type(word) is not kind:
            wanted = "integers" if kind is int else "reals"
            raise Fault(f"{op} works on {wanted}, and is given {ac} and {word}")
        try:
            self.load(operation(ac, word))
        except ZeroDivisionError:
            raise Fault(f"division by zero: {ac} is divided by {word}") from None

    return compute


class Accumulator(Machine):
    def start(self) -> None:
        self.registers["AC"] = 0
        self.declared: dict[str, str] = {}  # each variable's type

    def finish(self) -> None:
        self.write("".join(f"{name} = {self.show(name)}\n" for name in self.declared))

    def show(self, cell: str) -> str:
        word = self.memory.get(cell, 0)
        if self.declared.get(cell) == "LOG":
            return ".TRUE." if word else ".FALSE."
        return str(word)

    def fetch(self, operand: Storage) -> Word:
        word: Word = self.memory.get(operand, 0) if isinstance(operand, str) else operand
        return word

    def load(self, word: Word) -> None:
        self.registers["AC"] = wrapped(word) if isinstance(word, int) else word

    # Variables.

    def op_INT(self, name: Name) -> None:
        self.declared[name], self.memory[name] = "INT", 0

    def op_REAL(self, name: Name) -> None:
        self.declared[name], self.memory[name] = "REAL", 0.0

    def op_LOG(self, name: Name) -> None:
        self.declared[name], self.memory[name] = "LOG", 0

    def op_CLA(self, operand: Storage) -> None:
        self.load(self.fetch(operand))

    def op_STO(self, name: Name) -> None:
        self.memory[name] = self.registers["AC"]

    # Arithmetic.

    op_ADD = arithmetic("ADD", int, operator.add)
    op_SUB = arithmetic("SUB", int, operator.sub)
    op_MPY = arithmetic("MPY", int, operator.mul)
    op_DVP = arithmetic("DVP", int, quotient)
    op_ANA = arithmetic("ANA", int, operator.and_)
    op_ORA = arithmetic("ORA", int, operator.or_)
    op_FAD = arithmetic("FAD", float, operator.add)
    op_FSB = arithmetic("FSB", float, operator.sub)
    op_FMP = arithmetic("FMP", float, operator.mul)
    op_FDP = arithmetic("FDP", float, operator.truediv)

    def op_CHS(self) -> None:
        self.load(-self.registers["AC"])

    def op_COM(self) -> None:
        self.load(int(not self.registers["AC"]))

    # Control.

    def op_TRA(self, to: Destination) -> None:
        self.jump(self.pc - 1 + to.steps if isinstance(to, Distance) else to)

    def op_TZE(self, to: Destination) -> None:
        if self.registers["AC"] == 0:
            self.op_TRA(to)

    def op_TNZ(self, to: Destination) -> None:
        if self.registers["AC"] != 0:
            self.op_TRA(to)

    def op_TMI(self, to: Destination) -> None:
        if self.registers["AC"] < 0:
            self.op_TRA(to)

    def op_CAS(self, operand: Storage) -> None:
        ac, word = self.registers["AC"], self.fetch(operand)
        self.jump(self.pc + (0 if ac > word else 1 if ac == word else 2))

    def op_NOP(self) -> None:
        pass

    def op_HTR(self) -> None:
        self.halt()


def numbered_line(index: int, instruction: Instruction, comment: str | None) -> str:
    line = str(instruction) if comment is None else f"{instruction!s:19} ; {comment}"
    return f"{index:4}  {line}"


target = Target(
    "accumulator",
    Accumulator,
    extension=".acc",
    summary="a 7090-like accumulator machine",
    printer=numbered_line,
)
