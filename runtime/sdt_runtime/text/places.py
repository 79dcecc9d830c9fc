"""Places in the input, which are worked out only when they are asked for."""

from collections.abc import Callable
from functools import total_ordering

from sdt_runtime.hints import Any, NamedTuple, Protocol

NO_OFFSET = -1

# The line and column of a place's end, then the offsets of its start and end.
Extent = tuple[int, int, int, int]


class Excerpt(NamedTuple):
    """A source line, cut around the part to underline."""

    before: str
    marked: str
    after: str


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
