"""What the readers of code files share: a wrong line is reported, and reading goes on."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from sdt_runtime.text.code_listing import CodeListing
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, diagnose
from sdt_runtime.text.source import Source

_MOST_ERRORS = 20
_Instruction = TypeVar("_Instruction")


class BadLine(Exception):
    """What is wrong with an instruction, and what would be right."""


class LoadErrors:
    def __init__(self, listing: Source) -> None:
        self._listing = listing
        self._errors: list[Diagnostic] = []

    def add(self, message: object, start: int, end: int) -> None:
        self._add(diagnose("error", str(message), self._listing.place(start, end)))

    def add_for_line(self, message: object, line: int) -> None:
        self._add(diagnose("error", str(message), self._listing.line_place(line)))

    def _add(self, error: Diagnostic) -> None:
        self._errors.append(error)
        if len(self._errors) == _MOST_ERRORS:
            self.stop_if_any()

    def stop_if_any(self) -> None:
        if self._errors:
            raise TranslationError(sorted(self._errors, key=lambda each: (each.line, each.column)))


def read_instructions(
    listing: Source, read_line: Callable[[str], Sequence[_Instruction]]
) -> tuple[list[_Instruction], list[int]]:
    """And the line of each."""
    if isinstance(listing, CodeListing):
        return listing.code.decoded(), [*range(1, len(listing.code) + 1)]
    instructions: list[_Instruction] = []
    lines: list[int] = []
    errors = LoadErrors(listing)
    known: dict[str, Sequence[_Instruction]] = {}
    # DOS editors ended a file with Ctrl-Z.
    for number, line in enumerate(listing.text.rstrip("\x1a\n").split("\n"), 1):
        try:
            if line not in known:
                known[line] = read_line(line)
        except BadLine as bad:
            errors.add_for_line(bad, number)
        else:
            instructions += known[line]
            lines += [number] * len(known[line])
    errors.stop_if_any()
    return instructions, lines
