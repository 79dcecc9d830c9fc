"""Reads a `.tm` file: all that Louden's simulator reads, and what it refuses for no good reason."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from sdt_runtime.emission.code import Parts
from sdt_runtime.targets.tm.operations import LOUDEN, MEMORY_OPS, OPS, TmDialect
from sdt_runtime.targets.tm.tm_emitter import REGISTERS, TmCode
from sdt_runtime.text.diagnostics import character_name, suggestion
from sdt_runtime.text.listings import BadLine, LoadErrors
from sdt_runtime.text.source import Source
from sdt_runtime.words import parse_word, wrap_to

HIGHEST_LOCATION = (1 << 24) - 1

# Every number is a small sum. As in the original, a tab ends it.
_NUMBER = re.compile(r"[ \t]*((?:[-+] *)*[0-9]+(?: *(?:[-+] *)+[0-9]+)*)")
_TERM = re.compile(r"([-+ ]*)([0-9]+)")
_OPCODE = re.compile(r"[ \t]*([A-Za-z][A-Za-z0-9]*)")
# The usual spelling, which is read in one step.
_PLAIN = re.compile(
    r"[ \t]*([0-9]{1,7}):[ \t]*([A-Z]+)[ \t]+([0-7]),(-?[0-9]{1,9})(?:,([0-7])|\(([0-7])\))"
    r"(?![0-9]| *[-+])"
)


class Instruction(NamedTuple):
    """`op r,s,t` or `op r,t(s)`, so that `s` is always a register."""

    op: int
    r: int
    s: int
    t: int

    def __str__(self) -> str:
        if OPS[self.op] not in MEMORY_OPS:
            return f"{OPS[self.op]} {self.r},{self.s},{self.t}"
        return f"{OPS[self.op]} {self.r},{self.t}({self.s})"


class Program(NamedTuple):
    instructions: dict[int, Instruction]
    lines: dict[int, int]
    # The locations that a later line gives another instruction, and the line that it replaces.
    replaced: dict[int, int]

    def put(self, location: int, instruction: Instruction, line: int) -> None:
        if self.instructions.get(location, instruction) != instruction:
            self.replaced[location] = self.lines[location]
        self.instructions[location] = instruction
        self.lines[location] = line


def assembled(code: TmCode) -> tuple[Program, dict[str, int]]:
    """Emitted code as a program, and its labels."""

    @cache
    def decoded(parts: Parts) -> Instruction:
        op, r, middle, last = (*parts, 0)[:4]  # LDC may leave out its base
        s, t = (last, middle) if op in MEMORY_OPS else (middle, last)
        return Instruction(OPS.index(op), r, s, t)

    by_index, labels = code.assembled()
    instructions = dict(enumerate(map(decoded, by_index.values())))
    return Program(instructions, {at: index + 1 for at, index in enumerate(by_index)}, {}), labels


def code_lines(listing: Source) -> Iterator[tuple[int, int, str]]:
    """The number, the offset and the text of each line that is no comment."""
    offset = 0
    for number, line in enumerate(listing.text.split("\n"), 1):
        # DOS editors ended a file with Ctrl-Z.
        if line.strip().strip("\x1a") and not line.lstrip().startswith("*"):
            yield number, offset, line
        offset += len(line) + 1


def load(listing: Source) -> Program:
    program = Program({}, {}, {})
    errors = LoadErrors(listing)
    for number, offset, line in code_lines(listing):
        try:
            program.put(*_read_plain(line) or LineReader(line, LOUDEN).read(), number)
        except BadLine as bad:
            message, start, end = bad.args
            errors.add(message, offset + start, offset + end)
    errors.stop_if_any()
    return program


def _read_plain(line: str) -> tuple[int, Instruction] | None:
    match = _PLAIN.match(line)
    if match is None:
        return None
    location, op, r, middle, after_comma, in_brackets = match.groups()
    if op in LOUDEN.memory_ops:
        s, t = after_comma or in_brackets, middle
    elif op in LOUDEN.registers_used and after_comma and int(middle) in REGISTERS:
        s, t = middle, after_comma
    else:
        return None
    return int(location), Instruction(OPS.index(op), int(r), int(s), int(t))


class LineReader:
    """Its BadLine also has the start and the end of what is wrong."""

    other_ops: tuple[str, ...] = ()  # that are no instructions

    def __init__(self, text: str, dialect: TmDialect) -> None:
        self.text, self.dialect = text, dialect
        self.at = self.start = 0

    def read(self) -> tuple[int, Instruction]:
        return self.location(), self.instruction(self.opcode())

    def location(self) -> int:
        location = self.number("a location, as in `0: LDC 0,5(0)`; a comment starts with *")
        if not 0 <= location <= HIGHEST_LOCATION:
            raise self.wrong(f"a location is 0 to {HIGHEST_LOCATION:,}, not {location}")
        self._punctuation(":", "':' after the location")
        return location

    def instruction(self, op: str) -> Instruction:
        if op == "HALT" and not _NUMBER.match(self.text, self.at):
            return Instruction(OPS.index(op), 0, 0, 0)
        form = f"{op} r,d(s)" if op in MEMORY_OPS else f"{op} r,s,t"
        r = self._register(f"r of {form}")
        self._punctuation(",", f"',' and the rest of {form}")
        if op in MEMORY_OPS:
            t, s = self.address(op, form)
        else:
            s = self._register(f"s of {form}")
            self._punctuation(",", f"',' and t of {form}")
            t = self._register(f"t of {form}")
        return Instruction(OPS.index(op), r, s, t)

    def address(self, op: str, form: str) -> tuple[int, int]:
        return self.number(f"a number for d of {form}"), self.base(form)

    def base(self, form: str) -> int:
        self._punctuation("(,", f"'(' and s of {form}")
        return self._register(f"s of {form}")

    def opcode(self) -> str:
        word, ops = self.take(_OPCODE, "an instruction such as LDC"), self.dialect.ops
        # The original compares four letters, so HALTED is HALT.
        op = "OUTNL" if word.upper().startswith("OUTN") else word.upper()[:4]
        if op not in ops and op not in self.other_ops:
            near = suggestion(word, ops) or f"; it has {' '.join(ops)}"
            if op in LOUDEN.ops:
                near = "; compare with TLT or the like, and jump with JZR or JNZ"
            raise self.wrong(f"{self.dialect.title} has no instruction {word}{near}")
        return op

    def _register(self, role: str) -> int:
        number = self.number(f"a register, 0 to 7, for {role}")
        if number not in REGISTERS:
            raise self.wrong(f"there is no register {number}; they are 0 to 7")
        return number

    def number(self, wanted: str) -> int:
        terms = _TERM.findall(self.take(_NUMBER, wanted))
        values = ((-1) ** sign.count("-") * (parse_word(n, 64) or 0) for sign, n in terms)
        return wrap_to(self.dialect.bits, sum(values))

    def _punctuation(self, characters: str, wanted: str) -> None:
        self.take(re.compile(rf"[ \t]*([{characters}])"), wanted)

    def take(self, pattern: re.Pattern[str], wanted: str) -> str:
        match = pattern.match(self.text, self.at)
        if match is None:
            at = len(self.text) - len(self.text[self.at :].lstrip(" \t"))
            found = character_name(self.text[at]) if at < len(self.text) else "the end of the line"
            raise BadLine(f"found {found}; expected {wanted}", at, at + 1)
        self.start, self.at = match.span(1)
        return match[1]

    def wrong(self, message: str) -> BadLine:
        return BadLine(message, self.start, self.at)
