"""Reads a file of P-machine code."""

import re
from functools import cache
from typing import Any, NamedTuple

from sdt_runtime.targets.pmachine.cells import BOOLEAN, CHARACTER, INTEGER, REAL
from sdt_runtime.targets.pmachine.dialects import Dialect
from sdt_runtime.targets.pmachine.p_emitter import PMachineCode
from sdt_runtime.targets.pmachine.p_statements import (
    INPUT,
    NAME,
    OUTPUT,
    Label,
    Statement,
    read_statement,
)
from sdt_runtime.text.code_listing import CodeListing
from sdt_runtime.text.diagnostics import suggestion
from sdt_runtime.text.listings import BadLine, LoadErrors
from sdt_runtime.text.source import Source
from sdt_runtime.words import wrap_to

HIGHEST_CHARACTER = 0x10FFFF


class Instruction(NamedTuple):
    """`tag` is the type that it works on, or ANY. A label that is defined has become a number."""

    op: str
    tag: int
    operands: tuple[Any, ...]
    text: str


class Program:
    def __init__(self, listing: Source, dialect: Dialect) -> None:
        self.instructions: list[Instruction] = []
        self.offsets: list[int] = []  # in a file; emitted code has `lines` in their place
        self.lines: list[int] = []
        self.labels: dict[str, int] = {}
        self._dialect = dialect
        self._errors = LoadErrors(listing)
        if isinstance(listing, CodeListing):
            self._take(listing.code)
        else:
            self._read(dialect.without_comments(listing.text))
        self._resolve_labels()
        self._errors.stop_if_any()

    def _take(self, code: PMachineCode) -> None:
        """Emitted code has been checked already."""
        decoded = cache(lambda text: self._decoded(text.strip().removesuffix(";").rstrip()))
        for line, text in enumerate(code.plain_lines(), len(code.heading) + 1):
            try:
                if text.endswith(":"):
                    self._define(text[:-1])
                else:
                    self.instructions.append(decoded(text))
                    self.lines.append(line)
            except BadLine as bad:
                self._errors.add_for_line(bad, line)

    def _read(self, text: str) -> None:
        literal, continuation = self._dialect.literal, self._dialect.continuation
        # DOS editors ended a file with Ctrl-Z.
        pieces = re.compile(
            rf"(?m)({NAME}|[0-9]+)[ \t]*+:|[^\s;\x1a](?:[^;\n']++|{literal}|'|{continuation})*+"
        )
        known: dict[str, Instruction] = {}
        for piece in pieces.finditer(text):
            try:
                if piece[1]:
                    self._define(piece[1])
                    continue
                instruction = known.get(piece[0])
                if instruction is None:
                    instruction = known[piece[0]] = self._decoded(piece[0].rstrip())
                self.instructions.append(instruction)
                self.offsets.append(piece.start())
            except BadLine as bad:
                self._errors.add(bad, piece.start(), piece.start() + len(piece[0].rstrip()))

    def _define(self, label: str) -> None:
        if label in self.labels:
            raise BadLine(f"label {label} is defined twice")
        if not label.isdigit():  # a number before an instruction is only for the reader
            self.labels[label] = len(self.instructions)

    def _statement(self, text: str) -> Statement:
        return read_statement(text)

    def _decoded(self, text: str) -> Instruction:
        if text[0] == "{":
            raise BadLine("this comment is never closed; end it with }")
        op, letter, operands = statement = self._statement(text)
        dialect = self._dialect
        if not dialect.has_io and op in INPUT + OUTPUT:
            raise BadLine(f"the {dialect.name} dialect has no input or output; try --dialect book")
        tag = dialect.tag(letter)
        if op == "ldc":
            tag, constant = self._constant(statement)
            operands = (constant,)
        elif op == "conv":
            tag, operands = dialect.tag(operands[0]), (dialect.tag(operands[1]),)
        return Instruction(op, tag, operands, text if "'" in text else " ".join(text.split()))

    def _constant(self, statement: Statement) -> tuple[int, Any]:
        dialect, (value,) = self._dialect, statement.operands
        tag = dialect.tag(statement.letter)
        if isinstance(value, Label):
            return tag or dialect.address_tag, value
        if isinstance(value, bool):
            return BOOLEAN, int(value)
        if isinstance(value, float):
            return REAL, value
        if isinstance(value, str):
            tag, value = CHARACTER, ord(value)
        if tag == CHARACTER:
            if not dialect.byte_characters and not 0 <= value <= HIGHEST_CHARACTER:
                raise BadLine(f"there is no character with the code {value}")
            return tag, wrap_to(8, value) if dialect.byte_characters else value
        if dialect.saturates_literals:
            half = 1 << (dialect.bits - 1)
            value = max(-half, min(value, half - 1))
        return tag or INTEGER, wrap_to(dialect.bits, value)

    def _resolve_labels(self) -> None:
        for at, (op, tag, operands, text) in enumerate(self.instructions):
            if not operands or type(label := operands[-1]) is not Label:
                continue
            if label in self.labels:
                address = self.labels[label] - (self._dialect.return_bias if op == "ldc" else 0)
                self.instructions[at] = Instruction(op, tag, (*operands[:-1], address), text)
            elif op == "ldc" or not self._dialect.undefined_labels_load:
                near = suggestion(label, self.labels) or f"; define it with `{label}:`"
                message = f"there is no label {label}{near}"
                if self.lines:
                    self._errors.add_for_line(BadLine(message), self.lines[at])
                else:
                    self._errors.add(message, self.offsets[at], self.offsets[at] + len(text))
