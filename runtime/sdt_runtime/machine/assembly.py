"""The assembly language of a `Machine`: its listing, and the checks on `emit`."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from sdt_runtime.emission.code import Instruction, Parts, joined, one_line
from sdt_runtime.emission.emitter import SiteFinder
from sdt_runtime.emission.labels import CheckedCode, LabelledEmitter
from sdt_runtime.emission.notation import OPEN, Notation, Reading
from sdt_runtime.machine.definition import BadTarget, Machine
from sdt_runtime.machine.instruction_set import InstructionSet, Operation
from sdt_runtime.machine.standard_listing import LABEL, print_line, read_line, with_comment
from sdt_runtime.text.listings import BadLine

Reader = Callable[[str], Iterable[Sequence[str]]]
Printer = Callable[[int, Instruction, str | None], str]

_COMMENT_MARKS = (";", "#", "//", "--", "%")


class Assembly(Notation):
    """An emit is checked by printing it and reading that, so every listing loads."""

    def __init__(self, machine: type[Machine], reader: Reader | None, printer: Printer | None):
        super().__init__()
        self.machine = machine
        self.has_own_printer = printer not in (None, print_line)
        self._has_own_reader = reader not in (None, read_line)
        self.instructions = InstructionSet(machine, not self._has_own_reader)
        self._reader, self._printer = reader or read_line, printer or print_line

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.machine, self._reader, self._printer)

    def read(self, parts: Parts) -> Reading:
        if ... in parts:
            return parts, None, OPEN
        try:
            if parts[0] == LABEL:  # printed, a bad name could read as something else
                self.instructions.decode(LABEL, [*map(str, parts[1:])])
        except BadLine as bad:
            raise ValueError(str(bad)) from None
        try:
            operation = self.operation(line := self.line(0, parts))
        except ValueError:
            if self._has_own_reader and not self.has_own_printer:
                self._ask_for_printer(parts)
            raise
        if operation.method is None:
            return parts, line, (operation.operands[0], (), False)
        targets = tuple(operation.references)
        return parts, line, (None, targets, False) if targets else None

    def _ask_for_printer(self, parts: Parts) -> None:
        """If the emit is right, and only its standard form is not what the reader takes."""
        op, *operands = map(str, parts)
        with suppress(BadLine):
            self.instructions.decode(op, operands)
            raise ValueError(
                f"sdt lists this as {self.line(0, parts)!r}, which the target's reader does not"
                " take; give the target a printer too"
            ) from None

    def commented(self, line: str, comment: str) -> str:
        """With no printer: behind the first mark that the reader takes for a comment, if any."""
        if not self._has_own_reader:
            return with_comment(line, comment)
        plain = self.read_line(line)
        for mark in _COMMENT_MARKS:
            with suppress(Exception):  # a reader need not expect a mark that is not its own
                if self.read_line(marked := with_comment(line, comment, mark)) == plain:
                    return marked
        return line

    def operation(self, line: str) -> Operation:
        """The one instruction on a line. Raises ValueError."""
        try:
            operations = self.read_line(line)
        except BadLine as bad:
            raise ValueError(str(bad)) from None
        if len(operations) != 1 or "\n" in line or "\r" in line:
            raise ValueError(f"emit() takes one instruction, and {line!r} is not that")
        return operations[0]

    def read_line(self, line: str) -> list[Operation]:
        """Raises BadLine."""
        try:
            found = [*(self._reader(line) or ())]
        except ValueError as wrong:
            raise BadLine(str(wrong)) from None
        if not all(isinstance(each, tuple | list) and each for each in found):
            example = '[("add", "1")]'
            message = f"a reader gives a list of instructions, such as {example}, not {found!r}"
            raise BadTarget(message, self._reader)
        return [self.instructions.decode(str(op), [*map(str, rest)]) for op, *rest in found]

    def line(self, index: int, parts: Parts, comment: str | None = None) -> str:
        line = self._printer(index, Instruction(parts), comment and one_line(comment))
        if not isinstance(line, str):
            raise BadTarget(f"a printer gives the line as text, not {line!r}", self._printer)
        return line

    def recognises(self, text: str) -> bool:
        ops = "|".join(map(re.escape, self.instructions.forms))
        return bool(re.search(rf"(?m)^[ \t0-9]*+(?:{ops})\b", text))


class AssemblyCode(CheckedCode):
    _notation: Assembly

    def listing(self) -> list[str]:
        assembly, comments = self._notation, self._comments
        if assembly.has_own_printer:
            numbered = enumerate(self._instructions)
            return [assembly.line(at, parts, comments.get(at)) for at, parts in numbered]
        lines = self.plain_lines()
        for index, comment in comments.items():
            lines[index] = assembly.commented(lines[index], one_line(comment))
        return lines

    def decoded(self) -> list[Operation]:
        return [*map(cache(self._notation.operation), self.plain_lines())]


class AssemblyEmitter(LabelledEmitter):
    code_class = AssemblyCode
    notation: Assembly

    def __init__(self, assembly: Assembly, site: SiteFinder) -> None:
        self.notation = assembly
        LabelledEmitter.__init__(self, site)

    def shown(self, index: int) -> str:
        parts = self.parts_at(index)
        if ... in parts:
            return joined(parts)
        return self.notation.operation(self.notation.line(0, parts)).text
