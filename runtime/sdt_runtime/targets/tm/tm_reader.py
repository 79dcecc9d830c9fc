"""Reads a `.tm` file: all that Louden's simulator reads, and what it refuses for no good reason."""

import re
from functools import cache
from typing import NamedTuple

from sdt_runtime.emission.code import Parts
from sdt_runtime.targets.tm.tm_emitter import (
    MEMORY_OPS,
    REGISTER_OPS,
    REGISTERS,
    REGISTERS_USED,
    TmCode,
)
from sdt_runtime.text.diagnostics import TranslationError, character_name, suggestion
from sdt_runtime.text.listings import BadLine, LoadErrors
from sdt_runtime.text.source import Source, diagnose
from sdt_runtime.words import parse_word, wrap

OPS = (*REGISTER_OPS, *MEMORY_OPS)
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
_IDAHO = re.compile(
    r"(?m)^[ \t]*[0-9]+[ \t]*:[ \t]*(JZR|JNZ|T(?:LT|LE|GT|GE|EQ|NE)|LIT|OUTNL|OUT[BC]|INB)\b"
)


class Instruction(NamedTuple):
    """`op r,s,t` or `op r,t(s)`, so that `s` is always a register."""

    op: int
    r: int
    s: int
    t: int

    def __str__(self) -> str:
        if self.op < len(REGISTER_OPS):
            return f"{OPS[self.op]} {self.r},{self.s},{self.t}"
        return f"{OPS[self.op]} {self.r},{self.t}({self.s})"


class Program(NamedTuple):
    instructions: dict[int, Instruction]
    lines: dict[int, int]
    # The locations that a later line gives another instruction, and the line that it replaces.
    replaced: dict[int, int]


def assembled(code: TmCode) -> tuple[Program, dict[str, int]]:
    """Emitted code as a program, and its labels."""

    @cache
    def decoded(parts: Parts) -> Instruction:
        op, r, middle, last = (*parts, 0)[:4]  # LDC may leave out its base
        s, t = (middle, last) if op in REGISTERS_USED else (last, middle)
        return Instruction(OPS.index(op), r, s, t)

    by_index, labels = code.assembled()
    instructions = dict(enumerate(map(decoded, by_index.values())))
    return Program(instructions, {at: index + 1 for at, index in enumerate(by_index)}, {}), labels


def load(listing: Source) -> Program:
    program = Program({}, {}, {})
    errors = LoadErrors(listing)
    offset = 0
    for number, line in enumerate(listing.text.split("\n"), 1):
        # DOS editors ended a file with Ctrl-Z.
        if line.strip().strip("\x1a") and not line.lstrip().startswith("*"):
            try:
                location, instruction = _read_plain(line) or _Line(line).read()
            except BadLine as bad:
                _refuse_idaho(listing)
                message, start, end = bad.args
                errors.add(message, offset + start, offset + end)
            else:
                if program.instructions.get(location, instruction) != instruction:
                    program.replaced[location] = program.lines[location]
                program.instructions[location] = instruction
                program.lines[location] = number
        offset += len(line) + 1
    errors.stop_if_any()
    return program


def _refuse_idaho(listing: Source) -> None:
    if found := _IDAHO.search(listing.text):
        message = (
            f"this is code for Idaho's TM, which has {found[1]}; sdt runs Louden's standard TM"
        )
        raise TranslationError([diagnose("error", message, listing.place(*found.span(1)))])


def _read_plain(line: str) -> tuple[int, Instruction] | None:
    match = _PLAIN.match(line)
    if match is None:
        return None
    location, op, r, middle, after_comma, in_brackets = match.groups()
    if op in MEMORY_OPS:
        s, t = after_comma or in_brackets, middle
    elif op in REGISTER_OPS and after_comma and int(middle) in REGISTERS:
        s, t = middle, after_comma
    else:
        return None
    return int(location), Instruction(OPS.index(op), int(r), int(s), int(t))


class _Line:
    def __init__(self, text: str) -> None:
        self.text = text
        self.at = self.start = 0

    def read(self) -> tuple[int, Instruction]:
        location = self._number("a location, as in `0: LDC 0,5(0)`; a comment starts with *")
        if not 0 <= location <= HIGHEST_LOCATION:
            raise self._wrong(f"a location is 0 to {HIGHEST_LOCATION:,}, not {location}")
        self._punctuation(":", "':' after the location")
        op = self._opcode()
        if op == "HALT" and not _NUMBER.match(self.text, self.at):
            return location, Instruction(OPS.index(op), 0, 0, 0)
        form = f"{op} r,s,t" if op in REGISTERS_USED else f"{op} r,d(s)"
        r = self._register(f"r of {form}")
        self._punctuation(",", f"',' and the rest of {form}")
        if op in REGISTERS_USED:
            s = self._register(f"s of {form}")
            self._punctuation(",", f"',' and t of {form}")
            t = self._register(f"t of {form}")
        else:
            t = self._number(f"a number for d of {form}")
            self._punctuation("(,", f"'(' and s of {form}")
            s = self._register(f"s of {form}")
        return location, Instruction(OPS.index(op), r, s, t)

    def _opcode(self) -> str:
        word = self._take(_OPCODE, "an instruction such as LDC")
        # The original compares four letters, so HALTED is HALT.
        op = word.upper()[:4]
        if op not in OPS:
            near = suggestion(word, OPS) or f"; it has {' '.join(OPS)}"
            raise self._wrong(f"TM has no instruction {word}{near}")
        return op

    def _register(self, role: str) -> int:
        number = self._number(f"a register, 0 to 7, for {role}")
        if number not in REGISTERS:
            raise self._wrong(f"there is no register {number}; they are 0 to 7")
        return number

    def _number(self, wanted: str) -> int:
        terms = _TERM.findall(self._take(_NUMBER, wanted))
        return wrap(sum((-1) ** sign.count("-") * (parse_word(n) or 0) for sign, n in terms))

    def _punctuation(self, characters: str, wanted: str) -> None:
        self._take(re.compile(rf"[ \t]*([{characters}])"), wanted)

    def _take(self, pattern: re.Pattern[str], wanted: str) -> str:
        match = pattern.match(self.text, self.at)
        if match is None:
            at = len(self.text) - len(self.text[self.at :].lstrip(" \t"))
            found = character_name(self.text[at]) if at < len(self.text) else "the end of the line"
            raise BadLine(f"found {found}; expected {wanted}", at, at + 1)
        self.start, self.at = match.span(1)
        return match[1]

    def _wrong(self, message: str) -> BadLine:
        return BadLine(message, self.start, self.at)
