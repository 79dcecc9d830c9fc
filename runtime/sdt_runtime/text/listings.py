"""What the readers of code files share: a wrong line is reported, and reading goes on."""

from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.source import Source, diagnose

_MOST_ERRORS = 20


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
