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
        if spans:
            lines = sorted({span.line for span in spans})
            where = f" (lines {', '.join(map(str, lines))})" if len(lines) > 1 else ""
            self.add(f"{message}{where}", spans[0], "note")

    def in_order(self) -> list[Diagnostic]:
        return sorted(self._found, key=lambda each: (each.filename, each.line, each.column))
