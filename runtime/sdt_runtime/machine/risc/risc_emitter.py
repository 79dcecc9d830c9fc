"""`emit` for a RISC target: each line is checked by assembling it alone."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from sdt_runtime.emission.code import Parts, one_line
from sdt_runtime.emission.emitter import Flaw, SiteFinder
from sdt_runtime.emission.labels import CheckedCode, LabelledEmitter
from sdt_runtime.emission.notation import KEPT, OPEN, UNLINKED, Line, Notation, Reading
from sdt_runtime.emission.operands import WITHOUT_REGISTER
from sdt_runtime.hints import Any
from sdt_runtime.machine.risc import directives, macros
from sdt_runtime.machine.risc.architecture import Architecture
from sdt_runtime.machine.risc.asm_operands import HERE, symbols_in
from sdt_runtime.machine.risc.asm_tokens import NAME, in_quotes, statements
from sdt_runtime.machine.risc.assembler import Assembler
from sdt_runtime.text.diagnostics import quoted
from sdt_runtime.text.listings import BadLine
from sdt_runtime.words import HIGHEST

_INDENT = "    "
_AT_INDEX = "_at"  # with an index, the label that the listing gets for a jump to that index
# Where one of these takes a number at its end, it takes every number between that and 0.
_WITH_A_RANGE = ("lw", "sw", "li", "addi", "addiu", "lb", "lbu", "sb", "lh", "lhu", "sh")
_NUMBER_AND_BASE = re.compile(r"(-?[1-9][0-9]{0,9})(\(\$?\w+\))?")
_OPERATION = re.compile(r"\s*+(?:[\w.$]++\s*+:\s*+)?+([\w.]*+)(?!\s*=)")
_PADDED_NUMERAL = re.compile(r"([-+]?)0+([0-9]+)")


class RiscNotation(Notation):
    architecture: Architecture

    def __init__(self) -> None:
        super().__init__()
        self._line_start = lru_cache(KEPT)(self._start_of_line)

    def _known(self, *parts: Any) -> Line | Reading:
        """Offsets and constants seldom repeat, so one line is assembled for each power of two."""
        head, last = parts[:-1], parts[-1] if parts else ""
        is_plain = {*map(type, head)} == {str} and type(last) in (str, int)
        if is_plain and head[0] in _WITH_A_RANGE and (found := _number_and_base(last)):
            number, base = found
            furthest = (1 << number.bit_length()) - 1
            if start := self._line_start(*head, f"{furthest if number > 0 else -furthest}{base}"):
                line = Line(f"{start}{last}")
                line.parts = parts
                return line
        return super()._known(*parts)

    def _start_of_line(self, *parts: str) -> str | None:
        """Up to the last operand, if the instruction is right and names no label."""
        try:
            _, line, links = self.read(parts)
        except ValueError:
            return None
        return line.removesuffix(parts[-1]) if line and links is None else None

    def read(self, parts: Parts) -> Reading:
        if ... in parts:
            return parts, None, OPEN
        try:
            return self._read(parts)
        except BadLine as bad:
            raise ValueError(str(bad)) from None

    def _read(self, parts: Parts) -> Reading:
        name, index = str(parts[0]).strip(), self._index_in(parts)
        operands = [self._operand(name, part) for part in parts[1:]]
        if index is not None:
            operands[-1] = f"{_AT_INDEX}{abs(index)}"
        if name != "label":
            line = f"{name} {', '.join(operands)}".rstrip()
        elif len(operands) == 1 and NAME.fullmatch(operands[0]):
            line = f"{operands[0]}:"
        else:
            shown = quoted(" ".join(operands))
            raise BadLine(f"a label is one name, of letters, digits, _ . and $: not {shown}")
        label, names = self._checked(line)
        is_flush = label is not None and line.startswith(label)
        targets: tuple[int | str, ...] = names if index is None else (*names[:-1], index)
        links = None if label is None and not targets else (label, targets, False)
        if links is None and _operation(line).startswith("."):
            links = UNLINKED  # the emitter keeps track of sections
        return parts, line if is_flush else _INDENT + line, links

    def _operand(self, name: str, part: object) -> str:
        if name.lower() in directives.TEXT:
            return in_quotes(str(part), self.architecture.byte_escape)
        text = str(int(part) if isinstance(part, bool) else part)
        if WITHOUT_REGISTER in text:
            raise BadLine("a value from Registers is no operand; emit its .register")
        if padded := _PADDED_NUMERAL.fullmatch(text):
            return padded[1] + padded[2]  # a source's 010 is ten, and an assembler's may be eight
        if "#" in text and len(text) != len("'#'"):
            raise BadLine(f"the # in {text!r} would start a comment; emit() takes comment=")
        if isinstance(part, float) and "." not in text:
            return text.replace("e", ".0e")  # SPIM needs the point
        return text

    def _index_in(self, parts: Parts) -> int | None:
        """A whole number where a jump has its label is the index of an instruction."""
        if type(parts[-1]) is not int:
            return None
        name = str(parts[0]).strip().partition(" ")[0].lower()
        return parts[-1] if self.architecture.ends_with_jump_label(name) else None

    def _checked(self, line: str) -> tuple[str | None, tuple[str, ...]]:
        """The symbol that a line defines, and those that it needs."""
        tokens, *more = statements(line)
        if more or "\n" in line or "\r" in line:
            raise BadLine(f"emit() takes one instruction, and {line!r} is not that")
        name = "".join(tokens[:1]).lower()
        if name in macros.DIRECTIVES:
            raise BadLine(f"a grammar has no need of {name}: use a Python variable or function")
        assembler = Assembler(self.architecture, is_alone=True)
        assembler.read_line(line, 1)
        image = assembler.image
        if len(image.symbols) > 1:
            raise BadLine(f"emit() places one label, and {line!r} has more")
        used = [value for operation in image.operations for value in operation.values.values()]
        used += [datum.value for datum in image.data]
        names = dict.fromkeys(x for value in used for x in symbols_in(value) if x != HERE)
        for name in names:
            self._refuse_mistyped_register(name)
        return next(iter(image.symbols), None), tuple(names)

    def _refuse_mistyped_register(self, name: str) -> None:
        """Such as $t10, which could be a label, but never is one."""
        stem = name.rstrip("0123456789")
        if name[0] == "$" and f"{stem}0" in self.architecture.syntax.registers:
            raise BadLine(f"there is no register {name}{self.architecture.register_like(name)}")


def _operation(line: str | None) -> str:
    found = _OPERATION.match(line or "")
    return found[1].lower() if found else ""


def _number_and_base(operand: str | int) -> tuple[int, str] | None:
    """None too from 2**31 on, where a number may stand for a negative one."""
    if isinstance(operand, int):
        number, base = operand, ""
    elif found := _NUMBER_AND_BASE.fullmatch(operand):
        number, base = int(found[1]), found[2] or ""
    else:
        return None
    return (number, base) if abs(number) <= HIGHEST else None


class RiscCode(CheckedCode):
    def listing(self) -> list[str]:
        lines = self.plain_lines()
        jumps = {
            at: parts[-1]
            for at, parts in self._noted.items()
            if type(parts[-1]) is int and lines[at].endswith(f" {_AT_INDEX}{parts[-1]}")
        }
        labels = {index: _label_for(lines, index) for index in set(jumps.values())}
        for at, index in jumps.items():
            lines[at] = lines[at].removesuffix(f"{_AT_INDEX}{index}") + labels[index]
        for index, comment in self._comments.items():
            lines[index] = f"{lines[index]:31} # {one_line(comment)}"
        return lines


def _label_for(lines: list[str], index: int) -> str:
    """It gives the line one, unless it has one: SPIM takes no second."""
    if index == len(lines):
        lines.append("")
    if (own := NAME.match(lines[index])) and lines[index][own.end() :].startswith(":"):
        return own[0]
    lines[index] = f"{_AT_INDEX}{index}: {lines[index].lstrip()}".rstrip()
    return f"{_AT_INDEX}{index}"


class RiscEmitter(LabelledEmitter):
    code_class = RiscCode
    notation: RiscNotation

    def __init__(self, site: SiteFinder) -> None:
        LabelledEmitter.__init__(self, site)
        self._directives: dict[int, tuple[str, Any]] = {}  # with their sites, by index

    def note(self, index: int, parts: Parts, reading: Reading) -> str | None:
        line = LabelledEmitter.note(self, index, parts, reading)
        if line and "." in line and (name := _operation(line)).startswith("."):
            self._directives.setdefault(index, (name, self.site(2)))
        return line

    def may_have_flaws(self) -> bool:
        return bool(self._directives) or super().may_have_flaws()

    def flaws(self) -> Iterator[Flaw]:
        yield from super().flaws()
        names = (name for name, _ in self._directives.values())
        # Otherwise the sections are plain only from the finished listing, and its loading tells.
        if not self._pieces and not any(name in directives.SECTION_CHANGES for name in names):
            yield from filter(None, [self._first_in_wrong_section()])

    def _first_in_wrong_section(self) -> Flaw | None:
        section, section_site = ".text", None
        for start, end in pairwise([*sorted(self._directives), len(self.entries)]):
            name, site = self._directives[start]
            if name in directives.SECTIONS:
                section, section_site = name, site
            if section == ".text":
                if name in directives.DATA:
                    return f'{name} makes data in the text section; emit(".data") before it', site
                continue
            for at in range(start + 1, end):
                if (name := _operation(self.entries[at])) in self.notation.architecture.patterns:
                    cure = 'emit(".text") after the data'
                    return f"instruction {at} ({name}) follows this {section}; {cure}", section_site
        return None
