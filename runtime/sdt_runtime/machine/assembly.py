"""The assembly language of a `Machine`: its listing, and the checks on `emit`."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from sdt_runtime.emission.code import Code, Instruction, Parts, joined
from sdt_runtime.emission.labels import CommentedCode, LabelledEmitter, one_line
from sdt_runtime.machine.definition import BadTarget, Machine
from sdt_runtime.machine.instruction_set import InstructionSet, Operation
from sdt_runtime.machine.standard_listing import LABEL, print_line, read_line
from sdt_runtime.text.listings import BadLine

Reader = Callable[[str], Iterable[Sequence[str]]]
Printer = Callable[[int, Instruction, str | None], str]


class Assembly:
    def __init__(self, machine: type[Machine], reader: Reader | None, printer: Printer | None):
        self.machine = machine
        self.instructions = InstructionSet(machine)
        self._reader, self._printer = reader or read_line, printer or print_line

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.machine, self._reader, self._printer)

    def read(self, line: str) -> list[Operation]:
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


class AssemblyCode(CommentedCode):
    def __init__(self, instructions: list[Parts], comments: dict[int, str], assembly: Assembly):
        super().__init__(instructions, comments)
        self._assembly = assembly

    def lines(self) -> Iterator[str]:
        for index, parts in enumerate(self._instructions):
            yield self._assembly.line(index, parts, self._comments.get(index))


class AssemblyEmitter(LabelledEmitter):
    """An instruction is checked by printing it and reading that, so every listing loads."""

    def __init__(self, assembly: Assembly, site: Callable[[], Any]) -> None:
        super().__init__(site)
        self._assembly = assembly
        self._read = cache(self._read_one)

    def _read_one(self, line: str) -> Operation:
        try:
            operations = self._assembly.read(line)
        except BadLine as bad:
            raise ValueError(str(bad)) from None
        if len(operations) != 1 or "\n" in line or "\r" in line:
            raise ValueError(f"emit() takes one instruction, and {line!r} is not that")
        return operations[0]

    def checked(self, parts: Parts) -> Parts:
        if ... not in parts:
            if parts[0] == LABEL:
                self._check_label(parts)
            operation = self._read(self._assembly.line(0, parts))
            if operation.method is None:
                self.define(operation.operands[0])
            for target in operation.references:
                self.refer(target)
        return parts

    def _check_label(self, parts: Parts) -> None:
        """Printed, a bad name could read as something else."""
        try:
            self._assembly.instructions.decode(LABEL, [*map(str, parts[1:])])
        except BadLine as bad:
            raise ValueError(str(bad)) from None

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        operation = self._read(self._assembly.line(0, parts))
        return [target for target in operation.references if isinstance(target, int)]

    def shown(self, index: int) -> str:
        parts = self.instructions[index]
        return joined(parts) if ... in parts else self._read(self._assembly.line(0, parts)).text

    def finish(self) -> Code:
        self.arrange()
        return AssemblyCode(self.instructions, self.comments, self._assembly)
