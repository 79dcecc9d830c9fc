"""GNU's .if and its kin, which choose the statements that are assembled."""

from collections.abc import Callable
from enum import Enum, auto
from operator import eq, ge, gt, le, lt, ne
from typing import NamedTuple

from sdt_runtime.machine.risc.asm_tokens import Tokens
from sdt_runtime.text.listings import BadLine

# Each of these holds its operand against zero.
_TESTS = {".if": "!=", ".ifne": "!=", ".ifeq": "==", ".iflt": "<", ".ifle": "<=", ".ifgt": ">"}
_TESTS |= {".ifge": ">=", ".elseif": "!="}
_COMPARISONS = {"==": eq, "!=": ne, "<=": le, ">=": ge, "<": lt, ">": gt}
_LONGEST = 200
DIRECTIVES = (*_TESTS, ".ifdef", ".ifndef", ".ifb", ".ifnb", ".else", ".endif")


class Symbols(NamedTuple):
    """What the assembler knows so far."""

    value_of: Callable[[str, Tokens], int]  # for a directive's operand; raises BadLine
    has: Callable[[str], bool]


class _State(Enum):
    TAKING = auto()
    SEEKING = auto()  # no branch has been taken yet
    DONE = auto()


class Conditions:
    def __init__(self, symbols: Symbols) -> None:
        self._symbols = symbols
        self.open: list[tuple[_State, int]] = []  # each with its line

    @property
    def is_skipping(self) -> bool:
        return bool(self.open) and self.open[-1][0] is not _State.TAKING

    def read(self, name: str, operand: Tokens, line: int) -> None:
        if name.startswith(".if"):
            self.open.append((_State.DONE if self.is_skipping else _State.SEEKING, line))
        elif not self.open:
            raise BadLine(f"{name} has no .if before it")
        state, line = self.open[-1]
        if name == ".endif":
            self.open.pop()
        elif state is not _State.SEEKING:
            self.open[-1] = _State.DONE, line
        elif self._holds(name, operand):
            self.open[-1] = _State.TAKING, line

    def _holds(self, name: str, operand: Tokens) -> bool:
        if name in (".ifdef", ".ifndef"):
            return self._symbols.has("".join(operand)) == (name == ".ifdef")
        if name in _TESTS:
            return bool(_COMPARISONS[_TESTS[name]](self._value(name, operand), 0))
        return name == ".else" or bool(operand) == (name == ".ifnb")

    def _value(self, name: str, tokens: Tokens) -> int:
        """An expression, or comparisons of them with && and || between."""
        if len(tokens) > _LONGEST:
            raise BadLine(f"a condition has at most {_LONGEST} parts")
        depths = [tokens[:at].count("(") - tokens[:at].count(")") for at in range(len(tokens))]
        if tokens[:1] == ("(",) and tokens[-1] == ")" and 0 not in depths[1:]:
            return self._value(name, tokens[1:-1])
        for sign in ("||", "&&", *_COMPARISONS):
            for at in (at for at, depth in enumerate(depths) if not depth):
                if tokens[at : at + len(sign)] == tuple(sign):
                    left = self._value(name, tokens[:at])
                    right = self._value(name, tokens[at + len(sign) :])
                    truths = {"||": bool(left or right), "&&": bool(left and right)}
                    return truths[sign] if sign in truths else _COMPARISONS[sign](left, right)
        return self._symbols.value_of(name, tokens)
