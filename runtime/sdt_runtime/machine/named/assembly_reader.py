"""The two machines whose instructions are a mnemonic and one operand at most."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from sdt_runtime.machine.named.outline import Program, Role, read_instructions
from sdt_runtime.text.diagnostics import character_name, quoted, suggestion
from sdt_runtime.text.listings import BadLine
from sdt_runtime.text.source import Source
from sdt_runtime.words import parse_word

_NAME = r"(?:[^\W\d]|\.)[\w.-]*+"
_LINE = re.compile(rf"\s*+(?:[0-9]++\s++)?(?:({_NAME}):)?\s*+([A-Za-z]*+)\s*+([^;]*+)")
_REAL = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")
_CONSTANTS = {"true": True, "false": False, "null": None}
_LONGEST_VECTOR = 1 << 24


class Relative(NamedTuple):
    """`*+2`: so many instructions on from this one."""

    distance: int


class Instruction(NamedTuple):
    op: str
    subject: Any
    role: Role
    text: str

    def __str__(self) -> str:
        return self.text

    def mentions(self) -> Iterator[str]:
        if self.role is Role.OTHER and isinstance(self.subject, str):
            yield self.subject


def _name(text: str) -> str:
    if not re.fullmatch(_NAME, text):
        raise ValueError
    return text


def _integer(text: str) -> int:
    if (number := parse_word(text)) is None:
        raise ValueError
    return number


def _count(text: str) -> int:
    if not 0 <= (number := int(text)) <= _LONGEST_VECTOR:
        raise ValueError
    return number


def _storage(text: str) -> str | int | float:
    if not text.startswith("="):
        return _name(text)
    if (number := parse_word(text[1:])) is not None:
        return number
    if not _REAL.fullmatch(text, 1) or math.isinf(float(text[1:])):
        raise ValueError
    return float(text[1:])


def _target(text: str) -> str | int | Relative:
    if text.startswith(("*+", "*-")):
        return Relative(_integer(text[1:]))
    return _integer(text) if text[:1].isdigit() else _name(text)


_OPERANDS: dict[str, Callable[[str], Any]] = {
    "a name": _name,
    "a name, or a literal such as =5": _storage,
    "a label, an instruction's number, or *+n": _target,
    "a count": _count,
    "an integer, true, false or null": lambda text: (
        _CONSTANTS[text] if text in _CONSTANTS else _integer(text)
    ),
}
NAME, STORAGE, TARGET, COUNT, CONSTANT = _OPERANDS


class Assembly:
    def __init__(self, forms: Mapping[str, str], spellings: Mapping[str, str]) -> None:
        """`forms` gives the mnemonics that take each kind of operand, or none."""
        self._kinds = {op: kind for kind, ops in forms.items() for op in ops.split()}
        self._ops = {op.lower(): op for op in self._kinds}
        self._ops |= {other.lower(): op for other, op in spellings.items()}
        self._any = re.compile(rf"(?m)^[ \t0-9]*+(?:{'|'.join(self._kinds)})\b")

    def recognises(self, text: str) -> bool:
        return bool(self._any.search(text))

    def read(self, listing: Source) -> Program[Instruction]:
        return Program(listing, *read_instructions(listing, self.read_line))

    def read_line(self, line: str) -> list[Instruction]:
        label, word, rest = _LINE.match(line).groups()  # type: ignore[union-attr]
        instructions = [Instruction("label", label, Role.LABEL, f"{label}:")] if label else []
        if word:
            instructions.append(self._instruction(word, rest.strip()))
        elif rest:
            raise BadLine(f"found {character_name(rest[0])}; expected an instruction")
        return instructions

    def _instruction(self, word: str, rest: str) -> Instruction:
        op = "label" if word == "label" else self._ops.get(word.lower())
        if op is None:
            raise BadLine(f"there is no instruction {quoted(word)}{suggestion(word, self._kinds)}")
        kind = self._kinds.get(op, NAME)
        if not kind:
            if rest:
                raise BadLine(f"{op} takes no operand; a comment starts with ;")
            return Instruction(op, None, Role.OTHER, op)
        try:
            subject = _OPERANDS[kind](rest)
        except ValueError:
            found = quoted(rest) if rest else "nothing"
            raise BadLine(f"found {found} after {op}; expected {kind}") from None
        is_jump = kind == TARGET and not isinstance(subject, Relative)
        role = Role.LABEL if op == "label" else Role.BRANCH if is_jump else Role.OTHER
        return Instruction(op, subject, role, f"{op} {rest}")


ACCUMULATOR = Assembly(
    {
        "": "CHS COM NOP HTR",
        NAME: "STO INT REAL LOG",
        STORAGE: "CLA ADD SUB MPY DVP FAD FSB FMP FDP ANA ORA CAS",
        TARGET: "TRA TZE TNZ TMI",
    },
    {},
)
VM = Assembly(
    {
        "": "OpAdd OpSub OpMul OpDiv OpMod OpNeg OpNot OpEqual OpNotEqual OpLess OpLessEqual"
        " OpGreater OpGreaterEqual OpDup OpPop OpNewArray OpLength OpArrayDesRef OpArrayAsign"
        " OpVectDeref OpJumpDynamic OpReturn OpPrint OpRead OpHalt",
        CONSTANT: "OpPush",
        COUNT: "OpMakeArray OpMakeActRec OpLoad OpStore OpGetField OpSetField",
        TARGET: "OpPushAddr OpJump OpJumpFalse",
    },
    {"OpMakeActRecord": "OpMakeActRec"},
)
