"""A text with a name, and places in it that are worked out only when asked for."""

from collections.abc import Callable, Sequence
from functools import total_ordering

from sdt_runtime.hints import Any, Protocol
from sdt_runtime.lazy import lazy
from sdt_runtime.text.diagnostics import Diagnostic, Excerpt, Severity

_BLOCK = 1024
_SHOWN_BEFORE = 70
_SHOWN_AFTER = 70

BYTE_ORDER_MARK = "\ufeff"
NO_OFFSET = -1

# The line and column of a place's end, then the offsets of its start and end.
Extent = tuple[int, int, int, int]


class Locator(Protocol):
    """Turns two marks, whose meaning is its own, into what a reader sees."""

    def filename_of(self, first: Any, after: Any) -> str: ...

    def line_and_column(self, first: Any, after: Any) -> tuple[int, int]: ...

    def extent(self, first: Any, after: Any) -> Extent: ...

    def text_between(self, first: Any, after: Any) -> str | None: ...

    def excerpt(self, first: Any, after: Any) -> Excerpt | None: ...


@total_ordering
class Place:
    """A stretch of the input. Places compare by where they start.

    Lines and columns count from 1, and the end is just past the last character.
    """

    __slots__ = ("_after", "_first", "_locator")

    def __init__(self, locator: Locator, first: Any, after: Any) -> None:
        self._locator = locator
        self._first = first
        self._after = after

    @property
    def filename(self) -> str:
        return self._locator.filename_of(self._first, self._after)

    @property
    def line(self) -> int:
        return self._locator.line_and_column(self._first, self._after)[0]

    @property
    def column(self) -> int:
        return self._locator.line_and_column(self._first, self._after)[1]

    @property
    def end_line(self) -> int:
        return self._locator.extent(self._first, self._after)[0]

    @property
    def end_column(self) -> int:
        return self._locator.extent(self._first, self._after)[1]

    @property
    def start(self) -> int:
        """An offset into the text as it was given."""
        return self._locator.extent(self._first, self._after)[2]

    @property
    def end(self) -> int:
        return self._locator.extent(self._first, self._after)[3]

    @property
    def text(self) -> str:
        """All from its first token to its last, as it was given."""
        text = self._locator.text_between(self._first, self._after)
        if text is None:
            raise LookupError(f"the text of the place at {self} is not at hand")
        return text

    def __str__(self) -> str:
        return f"{self.filename}:{self.line}:{self.column}"

    def __repr__(self) -> str:
        return f"<Place {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Place) and str(self) == str(other)

    def __lt__(self, other: "Place") -> bool:
        if not isinstance(other, Place):
            return NotImplemented
        return (self.filename, self.line, self.column) < (other.filename, other.line, other.column)

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        # The locator is a whole scanner, with the text and the grammar's actions.
        locator, marks = self._locator, (self._first, self._after)
        start = self.filename, *locator.line_and_column(*marks), locator.excerpt(*marks)
        spot = Spot(*start, locator.extent(*marks), locator.text_between(*marks))
        return Place, (spot, None, None)

    def __copy__(self) -> "Place":
        return self

    def __deepcopy__(self, memo: object) -> "Place":
        return self


class GivenPlace(Place):
    """What an instruction is for by its `emit`'s at=, and not just by when it was emitted."""

    __slots__ = ()


def refuse_non_place(at: object) -> None:
    """None is let by, since it stands for the default."""
    if at is not None and not isinstance(at, Place):
        raise TypeError(f"at= takes a place such as @1, not the value {at!r}")


class Spot:
    """The locator of one place that has been pickled. Pickles name this class."""

    def __init__(
        self,
        name: str,
        line: int,
        column: int,
        excerpt: Excerpt | None,
        extent: Extent | None = None,
        text: str | None = None,
    ) -> None:
        self._name = name
        self._position = line, column
        self._excerpt = excerpt
        # An older pickle holds only the start.
        self._extent = extent or (line, column, NO_OFFSET, NO_OFFSET)
        self._text = text

    def filename_of(self, first: None, after: None) -> str:
        return self._name

    def extent(self, first: None, after: None) -> Extent:
        return self._extent

    def text_between(self, first: None, after: None) -> str | None:
        return self._text

    def line_and_column(self, first: None, after: None) -> tuple[int, int]:
        return self._position

    def excerpt(self, first: None, after: None) -> Excerpt | None:
        return self._excerpt

    def __reduce__(self) -> tuple[Any, ...]:
        return Spot, (self._name, *self._position, self._excerpt, self._extent, self._text)


def place_maker(locator: Locator) -> Callable[[Any, Any], Place]:
    """`Place(locator, first, after)`, but quicker: every `@1` in an action calls it."""
    new = object.__new__

    def place(first: Any, after: Any) -> Place:
        made = new(Place)
        made._locator = locator
        made._first = first
        made._after = after
        return made

    return place


def diagnose(severity: Severity, message: str, place: Place, *details: str) -> Diagnostic:
    locator, marks = place._locator, (place._first, place._after)
    line, column = locator.line_and_column(*marks)
    excerpt = locator.excerpt(*marks)
    diagnostic = Diagnostic(severity, message, place.filename, line, column, excerpt, details)
    diagnostic.place = place
    return diagnostic


def with_line_feeds(text: str, for_two: str = "\n") -> str:
    return text.replace("\r\n", for_two).replace("\r", "\n")


class Source:
    """A `given` text, and its `text`: with LF line ends and no byte-order mark.

    Its marks are offsets into `text`. Lines are counted in `lines`, which is as long.
    """

    def __init__(self, text: str, name: str) -> None:
        self.given = text
        if "\r" in text:
            text = with_line_feeds(text)
        self.text = self.lines = text.removeprefix(BYTE_ORDER_MARK)
        self.name = name
        self.notes: list[Diagnostic] = []
        self._forget_lines()

    def _forget_lines(self) -> None:
        # For the start of each block: its line, and the offset at which that line begins.
        self._blocks = {0: (1, 0)}
        # Actions ask about places in order, so the last answer is mostly the next one's too.
        self._line, self._line_start, self._line_reaches = 1, 0, 0

    def with_its_line_ends(self) -> "Source":
        """The same, but `text` has CR and CRLF as they were given."""
        if "\r" not in self.given:
            return self
        kept = Source("", self.name)
        kept.given, kept.notes, kept._folded = self.given, self.notes, ()
        kept.text = self.given.removeprefix(BYTE_ORDER_MARK)
        kept.lines = with_line_feeds(kept.text, " \n")
        return kept

    @lazy
    def _skipped(self) -> int:
        """What `given` has before the start of `text`."""
        return self.given.startswith(BYTE_ORDER_MARK)

    @lazy
    def _folded(self) -> Sequence[int]:
        """The offset of each line end that was two characters."""
        import re
        from array import array

        pairs = re.finditer("\r\n", self.given)
        return array("q", (pair.start() - n for n, pair in enumerate(pairs, self._skipped)))

    def given_offset(self, offset: int) -> int:
        if len(self.given) == len(self.text):
            return offset
        from bisect import bisect_left

        return self._skipped + offset + bisect_left(self._folded, offset)

    def place(self, start: int, end: int | None = None) -> Place:
        return Place(self, start, start if end is None else end)

    def line_place(self, line: int, column: int = 1) -> Place:
        """The text of a line from a column on, without the blanks around it."""
        start = 0
        for _ in range(line - 1):
            start = self.text.find("\n", start) + 1 or len(self.text)
        end = self.line_end(start)
        rest = self.text[start + column - 1 : end]
        start = end - len(rest.lstrip())
        return self.place(start, start + len(rest.strip()))

    def line_end(self, offset: int) -> int:
        end = self.text.find("\n", offset)
        return len(self.text) if end < 0 else end

    def position(self, offset: int) -> tuple[int, int]:
        start, text = self._line_reaches, self.lines
        if not self._line_start <= offset <= start:
            if not start < offset < start + _BLOCK:
                start = offset - offset % _BLOCK
                self._line, self._line_start = self._at_block(offset // _BLOCK)
            self._line += text.count("\n", start, offset)
            self._line_start = text.rfind("\n", start, offset) + 1 or self._line_start
            end = text.find("\n", offset, offset + _BLOCK)
            self._line_reaches = offset if end < 0 else end
        return self._line, offset - self._line_start + 1

    def _at_block(self, block: int) -> tuple[int, int]:
        for new in range(len(self._blocks), block + 1):
            line, line_start = self._blocks[new - 1]
            start, end = (new - 1) * _BLOCK, new * _BLOCK
            line += self.lines.count("\n", start, end)
            self._blocks[new] = line, self.lines.rfind("\n", start, end) + 1 or line_start
        return self._blocks[block]

    def line_and_column(self, first: int, after: int) -> tuple[int, int]:
        return self.position(first)

    def filename_of(self, first: int, after: int) -> str:
        return self.name

    def extent(self, first: int, after: int) -> Extent:
        return *self.position(after), self.given_offset(first), self.given_offset(after)

    def text_between(self, first: int, after: int) -> str:
        return self.given[self.given_offset(first) : self.given_offset(after)]

    def excerpt(self, first: int, after: int) -> Excerpt:
        before = self.lines[max(first - _SHOWN_BEFORE - 1, 0) : first].rpartition("\n")[2]
        rest = self.lines[first : first + _SHOWN_AFTER + 1].partition("\n")[0]
        if len(before) > _SHOWN_BEFORE:
            before = "..." + before[4:]
        if len(rest) > _SHOWN_AFTER:
            rest = rest[:-4] + "..."
        return Excerpt(before, rest[: after - first], rest[after - first :])
