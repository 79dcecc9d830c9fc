"""Collects what is wrong with a grammar, so that one run reports it all."""

from dataclasses import dataclass

from sdt_runtime.text.diagnostics import Diagnostic, Severity, TranslationError, diagnose
from sdt_runtime.text.source import Source


@dataclass(frozen=True)
class Span:
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def file_and_line(self) -> str:
        return f"{self.source.name}:{self.line}"

    def part(self, start: int, end: int) -> "Span":
        """Another span of the same file."""
        return Span(self.source, start, end)

    def to(self, last: "Span") -> "Span":
        return self.part(self.start, last.end)


class Problems:
    def __init__(self) -> None:
        self._found: dict[Diagnostic, None] = {}

    def add(self, *diagnostics: Diagnostic) -> None:
        self._found.update(dict.fromkeys(diagnostics))

    def say(self, severity: Severity, message: str, span: Span, *details: str) -> None:
        self.add(diagnose(severity, message, span.source.place(span.start, span.end), *details))

    def error(self, message: str, span: Span, *details: str) -> None:
        self.say("error", message, span, *details)

    def warning(self, message: str, span: Span, *details: str) -> None:
        self.say("warning", message, span, *details)

    def in_order(self) -> list[Diagnostic]:
        return sorted(self._found, key=lambda each: (each.filename, each.line, each.column))

    def has(self, severity: Severity) -> bool:
        return any(each.severity == severity for each in self._found)

    def stop_if_wrong(self) -> None:
        if self.has("error"):
            raise TranslationError(self.in_order())
