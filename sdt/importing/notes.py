"""The list of what a conversion leaves to be done by hand."""

from sdt.generator.reading.problems import Span
from sdt_runtime.text.diagnostics import Diagnostic, Severity


class Notes:
    def __init__(self) -> None:
        self._found: dict[Diagnostic, None] = {}

    def add(self, message: str, span: Span, severity: Severity = "warning") -> None:
        """A warning is for what may change the language accepted; a note, for C that is left."""
        line, column = span.source.position(span.start)
        self._found[Diagnostic(severity, message, span.source.name, line, column)] = None

    def add_for_all(self, message: str, spans: list[Span]) -> None:
        for span in spans:
            self.add(message, span, "note")

    def in_order(self) -> list[Diagnostic]:
        """One for each cause in a file, with all its lines."""
        alike: dict[tuple[str, str, str], list[Diagnostic]] = {}
        for each in sorted(self._found, key=lambda x: (x.filename, x.line, x.column)):
            alike.setdefault((each.filename, each.severity, each.message), []).append(each)
        return [_for_all(group) for group in alike.values()]


def _for_all(group: list[Diagnostic]) -> Diagnostic:
    first, lines = group[0], sorted({each.line for each in group})
    where = f" (lines {', '.join(map(str, lines))})" if len(lines) > 1 else ""
    message = first.message + where
    return Diagnostic(first.severity, message, first.filename, first.line, first.column)
