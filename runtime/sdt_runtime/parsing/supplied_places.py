"""Works out places from what a supplied token says of itself.

PLY's tokens have `lineno` and `lexpos`, sly's `lineno`, `index` and `end`, and Lark's `line`,
`column`, `start_pos` and `end_pos`. Those of `tokenize` have a `place`.
"""

from contextlib import suppress
from typing import Any

from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.text.places import NO_OFFSET, Excerpt, Extent, Place
from sdt_runtime.text.source import Source

_CALLED_UNTIL = type(iter(int, 0))


def lexer_behind(tokens: Any) -> Any:
    """A PLY lexer, given as it is or as `iter(lexer.token, None)`; else None."""
    if type(tokens) is _CALLED_UNTIL:
        tokens = getattr(tokens.__reduce__()[1][0], "__self__", None)
    # By its name, since PLY is often copied into a project. A wrapper may read ahead.
    is_plys = type(tokens).__name__ == "Lexer" and type(tokens).__module__.split(".")[-1] == "lex"
    return tokens if is_plys and hasattr(tokens, "lexdata") else None


def text_behind(tokens: Any) -> str | None:
    """What a PLY lexer was given, or the `tokenize` of a sly lexer."""
    text = getattr(lexer_behind(tokens), "lexdata", None)
    frame = getattr(tokens, "gi_frame", None)
    if frame and frame.f_globals.get("__name__", "").endswith("sly.lex"):
        text = frame.f_locals.get("text")
    return text if isinstance(text, str) else None


def _number(token: Any, *names: str) -> int | None:
    for name in names:
        if type(found := getattr(token, name, None)) is int:
            return found
    return None


def _own_place(token: Any) -> Place | None:
    place = getattr(token, "place", None)
    return place if isinstance(place, Place) else None


class TokenPlaces:
    """A locator whose marks are a first and a last token. With no first, a place is empty."""

    def __init__(self, name: str, text: str | None) -> None:
        self._name = name
        self._source = None if text is None else Source(text, name).with_its_line_ends()

    def filename_of(self, first: Any, last: Any) -> str:
        place = _own_place(last if first is None else first)
        return self._name if place is None or place.filename == "<input>" else place.filename

    def line_and_column(self, first: Any, last: Any) -> tuple[int, int]:
        if first is None:
            return self._end_of(last)[:2]
        if place := _own_place(first):
            return place.line, place.column
        line = getattr(first, "lineno", None) or getattr(first, "line", None) or 1
        column, start = getattr(first, "column", None), _start(first)
        if not column and start != NO_OFFSET and self._source:
            counted, column = self._source.position(self._in_source(start))
            # PLY and sly leave it to their users to count lines.
            line = counted if line == 1 else line
        return line, column or (start + 1 if line == 1 and start > 0 else 1)

    def extent(self, first: Any, last: Any) -> Extent:
        if whole := _joined(first, last):
            return whole.end_line, whole.end_column, whole.start, whole.end
        line, column, end = self._end_of(last)
        return line, column, end if first is None else _start(first), end

    def text_between(self, first: Any, last: Any) -> str | None:
        if first is None:
            return ""
        if whole := _joined(first, last):
            with suppress(LookupError):
                return whole.text
        *_, start, end = self.extent(first, last)
        if self._source and start != NO_OFFSET:
            return self._source.given[start:end]
        return _text(first) if first is last else None

    def excerpt(self, first: Any, last: Any) -> Excerpt | None:
        if whole := _joined(first, last):
            return whole._locator.excerpt(whole._first, whole._after)
        *_, start, end = self.extent(first, last)
        if self._source is None or start == NO_OFFSET:
            return None
        return self._source.excerpt(self._in_source(start), self._in_source(end))

    def _end_of(self, token: Any) -> tuple[int, int, int]:
        """The line, column and offset just past a token."""
        if token is None:
            return 1, 1, 0
        if place := _own_place(token):
            return place.end_line, place.end_column, place.end
        (line, column), start, text = (
            self.line_and_column(token, token),
            _start(token),
            _text(token),
        )
        if start == NO_OFFSET:
            return line, column, start
        end = _number(token, "end", "endlexpos", "end_pos") or start + len(text)
        if self._source:
            text = self._source.lines[self._in_source(start) : self._in_source(end)]
        if "\n" in text:
            return line + text.count("\n"), len(text) - text.rfind("\n"), end
        return line, column + end - start, end

    def _in_source(self, offset: int) -> int:
        assert self._source is not None
        return min(max(offset - self._source.given_offset(0), 0), len(self._source.text))


def _start(token: Any) -> int:
    if place := _own_place(token):
        return place.start
    start = _number(token, "lexpos", "index", "start_pos")
    return NO_OFFSET if start is None else start


def _text(token: Any) -> str:
    place = _own_place(token)
    return place.text if place else str(token.value)


def _joined(first: Any, last: Any) -> Place | None:
    """The place of tokens that `tokenize` made of one text."""
    opening, closing = _own_place(last if first is None else first), _own_place(last)
    if opening is None or closing is None or opening._locator is not closing._locator:
        return None
    scanner = closing._locator
    if not isinstance(scanner, TextScanner):
        return None
    after = scanner.mark_after(closing._first)
    return Place(scanner, after if first is None else opening._first, after)
