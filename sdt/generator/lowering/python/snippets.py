"""A piece of the user's Python as lines with a common left edge, each still tied to its place."""

import ast
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from sdt.generator.reading.problems import Problems, Span
from sdt.generator.reading.python import PythonText
from sdt_runtime.text.diagnostics import character_name

_BLANKS = " \t\f"
_INDENT = 4
_HABITS_OF_C = [
    (
        r"/\*|(?:^|;)\s*//|//\s*[^\W\d]\w*\s+(?!(?:if|else|for|and|or|in|is)\b)\w",
        "in an action, a comment starts with #",
    ),
    (r"&&|\|\||!(?!=)", "for &&, || and !, Python writes and, or and not"),
    (r"(?:\+\+|--)\s*(?:[;)]|$)", "Python has no ++ or --, so write += 1 or -= 1"),
    (r"\belse\s+if\b.*:\s*$", "Python writes elif"),
    (r"\?.*:", "for c ? a : b, Python writes a if c else b"),
    (r"^\s*(?:if|while|for)\s*\(.*\)\s*\{", "Python writes a : and an indented block for { }"),
    (r"(?:^|;)\s*(?:int|char|float|double|var|let)\s+\w+\s*=", "Python declares no variables"),
]


class Edit(NamedTuple):
    start: int
    end: int
    text: str


@dataclass
class Line:
    offset: int  # in the file, of the first character of `text`
    text: str
    indent: int
    in_string: bool  # it continues a string, so it cannot be moved sideways
    starts_statement: bool
    edits: list[Edit]

    def offset_of(self, column: int) -> int:
        """Where in the file a column of the laid-out line came from."""
        offset = self.offset + max(column - self.indent, 0)
        for edit in self.edits:
            if offset < edit.start + len(edit.text):
                return min(offset, edit.start)
            offset += edit.end - edit.start - len(edit.text)
        return offset


class Snippet:
    def __init__(self, code: PythonText, edits: Iterable[Edit] = ()) -> None:
        self.span = code.span
        self.lines = list(_lines(code, sorted(edits, reverse=True)))
        _align(self.lines, code.span)
        while self.lines and not self.lines[-1].text:
            self.lines.pop()
        first = next((n for n, line in enumerate(self.lines) if line.text), 0)
        del self.lines[:first]

    def __str__(self) -> str:
        return "\n".join(" " * line.indent + line.text for line in self.lines)

    def parse(self, problems: Problems) -> ast.Module | None:
        with self.reporting(problems):
            return ast.parse(str(self))
        return None

    @contextmanager
    def reporting(self, problems: Problems) -> Iterator[None]:
        """Turn what Python's compiler says of this text into problems at their places."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                yield
            except SyntaxError as failure:
                span = self._span_at(failure.lineno or 1, (failure.offset or 1) - 1)
                problems.error(f"bad Python: {self._reworded(failure.msg, span)}", span)
            except (ValueError, RecursionError, MemoryError) as failure:
                reason = failure if isinstance(failure, ValueError) else "it is nested too deeply"
                problems.error(f"bad Python: {reason}", self._span_at(1, 0))
        for warning in caught:
            problems.warning(f"Python warns: {warning.message}", self._span_at(warning.lineno, 0))

    def _reworded(self, message: str, span: Span) -> str:
        if message.startswith("invalid") and "character" in message and span.text:
            return f"unexpected character {character_name(span.text)}"
        if habit := self._habit_of_c(span):
            return f"invalid syntax; {habit}"
        # Python counts lines from the start of the snippet.
        return message.partition(" (detected at line")[0].partition(" on line ")[0]

    def _habit_of_c(self, span: Span) -> str | None:
        start = max(span.source.text.rfind("\n", 0, span.start) + 1, self.span.start)
        line = span.source.text[start : min(span.source.line_end(span.start), self.span.end)]
        bare = re.sub(r"""(["'])(?:\\.|(?!\1)[^\\])*\1|#.*""", "''", line)
        return next((cure for sign, cure in _HABITS_OF_C if re.search(sign, bare)), None)

    def _span_at(self, number: int, column: int) -> Span:
        if not self.lines:
            return self.span
        line = self.lines[min(max(number, 1), len(self.lines)) - 1]
        start = min(line.offset_of(column), self.span.source.line_end(line.offset), self.span.end)
        return self.span.part(start, start + 1)

    def span_of(
        self, node: ast.stmt | ast.expr | ast.alias | ast.excepthandler | ast.pattern
    ) -> Span:
        start = self._offset(node.lineno, node.col_offset)
        return self.span.part(start, self._offset(node.end_lineno or 1, node.end_col_offset or 0))

    def _offset(self, number: int, byte: int) -> int:
        line = self.lines[min(number, len(self.lines)) - 1]
        before = (" " * line.indent + line.text).encode()[:byte]
        return line.offset_of(len(before.decode(errors="ignore")))


def _lines(code: PythonText, edits: list[Edit]) -> Iterator[Line]:
    """`edits` has the first edit last."""
    source = code.span.source.text
    start = code.span.start
    for text in code.span.text.split("\n"):
        end = start + len(text)
        in_string = start in code.string_lines
        offset = start if in_string else end - len(text.lstrip(_BLANKS))
        own, at = [], offset
        pieces: list[str] = []
        while edits and edits[-1].start <= end:
            own.append(edit := edits.pop())
            pieces += source[at : edit.start], edit.text
            at = edit.end
        body = "".join([*pieces, source[at:end]])
        if end + 1 not in code.string_lines:
            body = body.rstrip(_BLANKS)
        before = source[source.rfind("\n", 0, start) + 1 : offset] if body else ""
        indent = 0 if in_string else len(before.replace("\f", "").expandtabs())
        is_code = bool(body) and not in_string and not body.startswith("#")
        yield Line(
            offset, body, indent, in_string, is_code and start not in code.continued_lines, own
        )
        start = end + 1


def _align(lines: list[Line], span: Span) -> None:
    first, *rest = lines
    edge = min((line.indent for line in rest if line.starts_statement), default=first.indent)
    if first.starts_statement and edge >= first.indent:
        edge = first.indent
    elif first.starts_statement and _only_opens_block(first, rest, edge):
        edge -= _INDENT
    if not any(line.starts_statement for line in lines):
        edge = min((line.indent for line in rest if line.text), default=0)
    first.indent = 0
    for line in rest:
        if line.text and not line.in_string:
            line.indent = max(line.indent - edge, 0)


def _only_opens_block(first: Line, rest: list[Line], edge: int) -> bool:
    """`{ if x:` over lines that are less far in: they can only be its body."""
    following = next(line for line in rest if line.starts_statement)
    return first.text.endswith(":") and "#" not in first.text and following.indent == edge
