"""Reads a file for Idaho's TM."""

import re
from typing import NamedTuple

from sdt_runtime.targets.tm.operations import (
    IDAHO,
    LITERAL,
    OPS,
    TmDialect,
)
from sdt_runtime.targets.tm.tm_reader import Instruction, LineReader, Program, code_lines
from sdt_runtime.text.listings import BadLine, LoadErrors
from sdt_runtime.text.source import Source
from sdt_runtime.words import wrap_to

WORDS = 10_000

CHARACTER = re.compile(r"[ \t]*('(?:[\\^].|.)')")
_TEXT = re.compile(r'[ \t]*("(?:[\\^][^"]|[^"])*+")')
_LOCATION = re.compile(r"[ \t]*[-+0-9]")
_BASE = re.compile(r"[ \t]*[(,]")
_ESCAPES = {"0": 0, "t": 9, "n": 10}


class IdahoProgram(NamedTuple):
    program: Program
    # The read-only words: in 4.6 by their distance from the top of memory, in 3.4 by address.
    literals: dict[int, int]


def character_code(quoted: str) -> int:
    """Of `'a'`, `'\\n'` or `'^M'`."""
    mark, letter = quoted[1:-2], quoted[-2]
    if mark == "^":
        return ord(letter) ^ 64
    return _ESCAPES.get(letter, ord(letter)) if mark else ord(letter)


def signed_bytes(text: str) -> list[int]:
    """Characters as C has them."""
    return [wrap_to(8, byte) for byte in text.encode(errors="replace")]


def read_idaho(listing: Source, dialect: TmDialect) -> IdahoProgram:
    """Raises TranslationError."""
    errors = LoadErrors(listing)
    program = read_what_fits(listing, dialect, errors)
    errors.stop_if_any()
    return program


def read_what_fits(
    listing: Source, dialect: TmDialect, errors: LoadErrors | None = None
) -> IdahoProgram:
    program, literals = Program({}, {}, {}), dict[int, int]()
    location = -1
    for number, offset, text in code_lines(listing):
        line = _IdahoLine(text, dialect)
        try:
            location = line.location() if _LOCATION.match(text) else location + 1
            if (op := line.opcode()) == LITERAL:
                literals |= line.literal(location, literals)
            else:
                program.put(location, line.instruction(op), number)
        except BadLine as bad:
            message, start, end = bad.args
            if errors:
                errors.add(message, offset + start, offset + end)
    return IdahoProgram(program, literals)


class _IdahoLine(LineReader):
    other_ops = (LITERAL,)

    def instruction(self, op: str) -> Instruction:
        if op in ("HALT", "NOP"):
            return Instruction(OPS.index(op), 0, 0, 0)
        return super().instruction(op)

    def address(self, op: str, form: str) -> tuple[int, int]:
        offset = self._constant(f"a number or a character for d of {form}")
        return offset, 0 if op == "LDC" and not _BASE.match(self.text, self.at) else self.base(form)

    def _constant(self, wanted: str) -> int:
        if CHARACTER.match(self.text, self.at):
            return character_code(self.take(CHARACTER, wanted))
        return self.number(wanted)

    def literal(self, location: int, earlier: dict[int, int]) -> dict[int, int]:
        """A text runs down from its location, and its length is in the word above."""
        down = 1 if self.dialect is IDAHO else -1
        if _TEXT.match(self.text, self.at):
            codes = signed_bytes(re.sub(r"[\\^](.)", r"\1", self.take(_TEXT, "")[1:-1]))
            words = {location + down * n: code for n, code in enumerate([len(codes), *codes], -1)}
        else:
            words = {location: self._constant('a number, a character or a "text" for LIT')}
        if not 0 <= min(words) <= max(words) < WORDS:
            raise self.wrong(
                "this literal does not fit in memory; a text has its length in the word above it"
            )
        if self.dialect is IDAHO and words.keys() & earlier:
            raise self.wrong("this literal overlaps an earlier one")
        return words
