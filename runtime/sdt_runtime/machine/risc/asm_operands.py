"""Operands as they are written: registers, addresses, text, and expressions over labels."""

import operator
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from sdt_runtime.machine.risc.asm_tokens import LEADING_MINUS, NAME, Tokens, number, string
from sdt_runtime.text.diagnostics import character_name, quoted, suggestion
from sdt_runtime.text.listings import BadLine
from sdt_runtime.words import quotient, remainder

HERE = "."  # the symbol for the address that is being assembled


class Register(NamedTuple):
    name: str
    bank: str
    number: int


class Compound(NamedTuple):
    """An operator, or a function such as %hi, with operands that are not all known yet."""

    operator: str
    operands: "tuple[Expression, ...]"


class Address(NamedTuple):
    offset: "Expression"
    base: Register


class Repeated(NamedTuple):
    """`0:10` in a list of data."""

    value: "Operand"
    times: "Expression"


Expression: TypeAlias = int | float | str | Compound  # a str is a symbol
Operand: TypeAlias = Expression | Register | Address | Repeated | bytes
Functions = Mapping[str, Callable[..., int] | None]  # None for one that only the linker works out

_RANKS = {"|": 1, "^": 2, "&": 3, "<<": 4, ">>": 4, "+": 5, "-": 5, "*": 6, "/": 6, "%": 6}
_DEEPEST = 60
_MOST_BITS = 128
_OPERATORS: Functions = {
    "|": operator.or_,
    "^": operator.xor,
    "&": operator.and_,
    "<<": lambda value, bits: value << (bits & 63),
    ">>": lambda value, bits: value >> (bits & 63),
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": quotient,
    "%": remainder,
}


class Syntax(NamedTuple):
    registers: Mapping[str, Register]
    functions: Functions
    has_octal: bool

    def operands(self, tokens: Tokens) -> list[Operand]:
        return _OperandReader(self, tokens).read()

    def applied(self, name: str, *operands: Expression) -> Expression:
        if any(isinstance(each, float) for each in operands):
            raise BadLine(f"the assembler does not work out {name} on a number with a fraction")
        function = _OPERATORS.get(name) or self.functions[name]
        if function is None or not all(isinstance(each, int) for each in operands):
            return Compound(name, operands)
        try:
            value = function(*operands)
        except ZeroDivisionError:
            raise BadLine("this expression divides by zero") from None
        if value.bit_length() > _MOST_BITS:
            raise BadLine(f"the value of this expression has over {_MOST_BITS} bits")
        return value

    def folded(self, value: Expression, symbols: Mapping[str, Expression]) -> Expression:
        """With what is known of the symbols put in."""
        if isinstance(value, Compound) and self.functions.get(value.operator, True):
            return self.applied(value.operator, *(self.folded(x, symbols) for x in value.operands))
        return symbols.get(value, value) if isinstance(value, str) else value

    def folded_operand(self, operand: Operand, symbols: Mapping[str, Expression]) -> Operand:
        if isinstance(operand, Address):
            return Address(self.folded(operand.offset, symbols), operand.base)
        if isinstance(operand, Repeated):
            value = self.folded_operand(operand.value, symbols)
            return Repeated(value, self.folded(operand.times, symbols))
        return self.folded(operand, symbols) if isinstance(operand, str | Compound) else operand


def symbols_in(operand: Operand) -> Iterator[str]:
    if isinstance(operand, str):
        yield operand
    elif isinstance(operand, Compound | Address | Repeated):
        for part in operand.operands if isinstance(operand, Compound) else operand:
            yield from symbols_in(part)


def written(operand: Operand) -> str:
    if isinstance(operand, Register):
        return operand.name
    if isinstance(operand, Address):
        return f"{written(operand.offset)}({operand.base.name})"
    if isinstance(operand, Repeated):
        return f"{written(operand.value)}:{written(operand.times)}"
    if isinstance(operand, Compound):
        parts = [*map(written, operand.operands)]
        return operand.operator.join(parts) if parts[1:] else f"{operand.operator}({parts[0]})"
    return "text in quotes" if isinstance(operand, bytes) else str(operand)


class _OperandReader:
    def __init__(self, syntax: Syntax, tokens: Tokens) -> None:
        self._syntax = syntax
        self._tokens = [*tokens, "", "", ""]
        self._at = 0
        self._parts = 0
        self._open_brackets = 0

    def read(self) -> list[Operand]:
        operands: list[Operand] = []
        while token := self._tokens[self._at]:
            if token == ",":
                self._at += 1
                continue
            self._parts = 0
            operand = self._operand(is_first=not operands)
            operands.append(Repeated(operand, self._expression()) if self._takes(":") else operand)
        return operands

    def _takes(self, token: str) -> bool:
        is_next = self._tokens[self._at] == token
        self._at += is_next
        return is_next

    def _operand(self, is_first: bool) -> Operand:
        token, following = self._tokens[self._at : self._at + 2]
        # Where registers have no $, a label may have the name of one.
        if token in self._syntax.registers and (token[0] == "$" or following not in _RANKS):
            self._at += 1
            return self._syntax.registers[token]
        if token[0] == '"' and len(token) > 1:
            self._at += 1
            return string(token)
        if base := self._base():
            return Address(0, base)
        value = self._expression()
        # SPIM overlooks a comma in `lw $t0, 4, ($sp)`.
        if not is_first and self._tokens[self._at : self._at + 2] == [",", "("]:
            self._at += 1
        if base := self._base():
            return Address(value, base)
        if self._tokens[self._at - 1 : self._at + 1] != [",", "("] and self._takes("("):
            raise BadLine(self._why_no_base())
        return value

    def _base(self) -> Register | None:
        opening, name, closing = self._tokens[self._at : self._at + 3]
        if (opening, closing) != ("(", ")") or name not in self._syntax.registers:
            return None
        self._at += 3
        return self._syntax.registers[name]

    def _why_no_base(self) -> str:
        name = self._tokens[self._at]
        if name in self._syntax.registers:
            return f"an address ends with its one register in brackets, as in 4({name})"
        near = suggestion(name, self._syntax.registers)
        return f"the brackets of an address hold a register, and {quoted(name)} is none{near}"

    def _expression(self, lowest_rank: int = 1) -> Expression:
        value = self._term()
        while True:
            token = self._tokens[self._at]
            token = token.strip() if self._open_brackets else token
            if _RANKS.get(token, 0) < lowest_rank:
                return value
            self._at += 1
            value = self._syntax.applied(token, value, self._expression(_RANKS[token] + 1))

    def _term(self) -> Expression:
        token = self._tokens[self._at]
        self._at += 1
        self._parts += 1
        if self._parts > _DEEPEST:
            raise BadLine(f"an expression has at most {_DEEPEST} parts")
        if token in ("-", LEADING_MINUS):
            value = self._term()
            return -value if isinstance(value, float) else self._syntax.applied("-", 0, value)
        if token in ("+", "~"):
            return self._term() if token == "+" else self._syntax.applied("^", self._term(), -1)
        if token in self._syntax.functions and self._takes("("):
            return self._syntax.applied(token, self._in_brackets())
        if token == "(":
            return self._in_brackets()
        if token and (value_of := number(token, self._syntax.has_octal)) is not None:
            return value_of
        if NAME.fullmatch(token) and not (token[0] == "$" and token in self._syntax.registers):
            return token
        raise BadLine(self._why_no_term(token))

    def _in_brackets(self) -> Expression:
        self._open_brackets += 1
        value = self._expression()
        self._open_brackets -= 1
        if not self._takes(")"):
            raise BadLine("a ( is not closed")
        return value

    def _why_no_term(self, token: str) -> str:
        if not token:
            return "the line ends where an operand goes on"
        if token in self._syntax.registers or token in _RANKS:
            return (
                "the assembler cannot calculate with a register, since only instructions do that;"
                " an address is an offset and then a register in brackets"
            )
        if token == '"':
            return "this text has no closing quote on its line; a line end in it is written \\n"
        if token == "'":
            return "single quotes hold one character, as in 'a'; text takes double quotes"
        if token in "[]":
            return "an address takes round brackets: an offset, and then a register in ( )"
        shown = character_name(token) if len(token) == 1 else quoted(token)
        return f"found {shown}; expected a register, a number or a label"
