"""Louden's symbolic P-code, and how it is written."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from sdt_runtime.machine.named.declarations import (
    DIRECTIVES,
    NAME,
    Measure,
    read_declaration,
    read_measure,
)
from sdt_runtime.machine.named.outline import Program, Role
from sdt_runtime.text.diagnostics import character_name, listed, quoted, suggestion
from sdt_runtime.text.listings import BadLine, read_instructions
from sdt_runtime.text.source import Source
from sdt_runtime.words import parse_word

# Each of these stands for an operator of three-address code.
BINARY = {
    "adi": "+",
    "sbi": "-",
    "mpi": "*",
    "dvi": "/",
    "mod": "%",
    "and": "and",
    "ior": "or",
    "equ": "==",
    "neq": "!=",
    "les": "<",
    "leq": "<=",
    "grt": ">",
    "geq": ">=",
}
UNARY = {"ngi": "neg", "not": "not"}
STANDARD_PROCEDURES = ("rdi", "wri", "input", "output", "abs", "sqr", "odd", "succ", "pred")

_OPERANDS = {
    **dict.fromkeys([*BINARY, *UNARY, "sto", "stn", "rdi", "wri", "dup", "pop"], ""),
    **dict.fromkeys(["mst", "ret", "stp", "nop"], ""),
    **dict.fromkeys(["ldc", "ind", "ixa"], "an integer"),
    **dict.fromkeys(["lod", "lda"], "a variable"),
    **dict.fromkeys(["ujp", "fjp", "tjp"], "a label or an instruction's number"),
    **dict.fromkeys(["ent", "cup"], "a function's name"),
    "lab": "a label",
    "csp": listed(STANDARD_PROCEDURES),
}
_SPELLINGS = {"or": "ior", "label": "lab", "other": "nop", "read": "rdi", "write": "wri"}
# What other machines call them. By spelling alone, add would be taken for and.
_MEANT = {
    "add": "adi",
    "sub": "sbi",
    "mul": "mpi",
    "mult": "mpi",
    "div": "dvi",
    "neg": "ngi",
    "lt": "les",
    "le": "leq",
    "gt": "grt",
    "ge": "geq",
    "eq": "equ",
    "ne": "neq",
    "push": "ldc or lod",
    "load": "ldc or lod",
    "store": "sto",
    "call": "cup",
    "jmp": "ujp",
    "jump": "ujp",
    "goto": "ujp",
    "jz": "fjp",
    "jnz": "tjp",
    "halt": "stp",
    "hlt": "stp",
    "stop": "stp",
    "print": "wri",
    "out": "wri",
    "in": "rdi",
}
_ROLES = {
    "lab": Role.LABEL,
    "ent": Role.ENTRY,
    "ujp": Role.JUMP,
    "cup": Role.CALL,
    "fjp": Role.BRANCH,
    "tjp": Role.BRANCH,
    "ret": Role.RETURN,
    **dict.fromkeys(DIRECTIVES, Role.DECLARATION),
}
_TRUTHS = {"true": 1, "false": 0}

_NAME = re.compile(NAME)
_LINE = re.compile(rf"\s*+(?:({NAME})\s*+:)?\s*+([A-Za-z]*+)\s*+([^;]*+)")
_ITS_OWN = re.compile(
    r"(?mi)^[ \t]*+(?:(?:adi|sbi|mpi|dvi|stn|rdi|wri|ret|mst)"
    rf"|(?:lod|lda|lab|ent|cup|csp)[ \t]+{NAME})[ \t]*+(?:;|$)"
)


class Instruction(NamedTuple):
    op: str
    subject: Any = None

    def __str__(self) -> str:
        if self.op in DIRECTIVES:
            return str(self.subject)
        return self.op if self.subject is None else f"{self.op} {self.subject}"

    @property
    def role(self) -> Role:
        return _ROLES.get(self.op, Role.OTHER)

    def mentions(self) -> Iterator[str | Measure]:
        if self.op in ("lod", "lda") or isinstance(self.subject, Measure):
            yield self.subject


def is_pcode(text: str) -> bool:
    """Whether a text has an instruction that the P-machine does not."""
    return bool(_ITS_OWN.search(text))


def read_pcode(listing: Source) -> Program[Instruction]:
    """Raises TranslationError."""
    return Program(listing, *read_instructions(listing, read_line))


def read_line(line: str) -> list[Instruction]:
    """Raises BadLine."""
    label, word, rest = _LINE.match(line).groups()  # type: ignore[union-attr]
    instructions = [Instruction("lab", label)] if label else []
    if word:
        instructions.append(_instruction(word, rest.strip()))
    elif rest:
        raise BadLine(f"found {character_name(rest[0])}; expected an instruction such as ldc")
    return instructions


def _instruction(word: str, rest: str) -> Instruction:
    op = _SPELLINGS.get(word.lower(), word.lower())
    if op in DIRECTIVES:
        return Instruction(op, read_declaration(op, rest))
    if op not in _OPERANDS:
        near = f"; did you mean {_MEANT[op]}?" if op in _MEANT else suggestion(op, _OPERANDS)
        raise BadLine(f"P-code has no instruction {quoted(word)}{near}")
    if not _OPERANDS[op]:
        if rest:
            raise BadLine(f"{op} takes no operand; a comment starts with ;")
        return Instruction(op)
    # Louden loads these constants with lod.
    if op == "lod" and (rest in ("TRUE", "FALSE") or read_measure(rest)):
        op = "ldc"
    subject = _operand(op, rest)
    if subject is None:
        found = quoted(rest) if rest else "nothing"
        raise BadLine(f"found {found} after {op}; expected {_OPERANDS[op]}")
    return Instruction(op, subject)


def _operand(op: str, text: str) -> object:
    if op == "csp":
        name = _SPELLINGS.get(text.lower(), text.lower())
        return name if name in STANDARD_PROCEDURES else None
    number = parse_word(text)
    if op in ("ldc", "ind", "ixa"):
        return read_measure(text) or _TRUTHS.get(text.lower(), number)
    if number is not None and op in ("ujp", "fjp", "tjp"):
        return number
    return text if _NAME.fullmatch(text) else None
