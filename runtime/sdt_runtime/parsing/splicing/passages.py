"""The texts that a scanner goes through: the input, included texts, and the parts of a stream."""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterable
from weakref import ref

from sdt_runtime.hints import NamedTuple
from sdt_runtime.text.places import Extent
from sdt_runtime.text.source import BYTE_ORDER_MARK, Source, with_line_feeds

_PASSAGES_KEPT = 320
_LINE_KEPT = 500  # characters before the next token, for a message, layout or a look-behind


class Inclusion(NamedTuple):
    """The text whose action included another."""

    passage: "Passage"
    start: int
    end: int


class Passage(Source):
    """One text, whose lines may have been given other numbers."""

    base = 0  # the offset in its input at which it starts
    margin = ""  # under %layout, the indentation of the place where it was included

    def __init__(self, whole: Source, included: Inclusion | None = None) -> None:
        super().__init__("", whole.name)
        self.text, self.lines = whole.text, whole.lines
        self.included = included
        self.depth: int = included.passage.depth + 1 if included else 0
        self.input = whole  # the same for all passages of a stream
        # From each of these lines on, a number to add and a file's name.
        self._numbered_from, self._numberings = [1], [(0, whole.name)]

    def renumber(self, offset: int | None, line: int, filename: str | None) -> None:
        """Number the line after the one with this offset, or else the first."""
        following = 1 if offset is None else self.position(offset)[0] + 1
        self._numbered_from.append(following)
        self._numberings.append((line - following, filename or self._numberings[-1][1]))

    def _numbering(self, line: int) -> tuple[int, str]:
        return self._numberings[bisect_right(self._numbered_from, line) - 1]

    def line_and_column(self, first: int, after: int) -> tuple[int, int]:
        line, column = self.position(first)
        return line + self._numbering(line)[0], column

    def filename_of(self, first: int, after: int) -> str:
        return self._numbering(self.position(first)[0])[1]

    def given_offset(self, offset: int) -> int:
        return self.input.given_offset(offset)

    def extent(self, first: int, after: int) -> Extent:
        offsets = self.given_offset(first), self.given_offset(after)
        return *self.line_and_column(after, after), *offsets

    def text_between(self, first: int, after: int) -> str:
        return self.input.text_between(first, after)

    def text_until(self, start: int, last: "Passage", end: int) -> str | None:
        """To an offset in a passage of the same input. None if some of it is no longer kept."""
        return self.text_between(start, end)


class StreamPassage(Passage):
    """A part of a stream, which grows as pieces arrive."""

    def __init__(self, whole: Source, keeps_line_ends: bool) -> None:
        super().__init__(whole)
        self._keeps_line_ends = keeps_line_ends
        self._given_base = self._skipped = 0
        self._first_column = 1
        self._earlier: ref[StreamPassage] | None = None

    def extend(self, piece: str) -> None:
        self.given += piece
        self._skipped = not self._given_base and self.given.startswith(BYTE_ORDER_MARK)
        text = self.given[self._skipped :]
        self.lines = with_line_feeds(text, " \n" if self._keeps_line_ends else "\n")
        self.text = text if self._keeps_line_ends else self.lines
        vars(self).pop("_folded", None)
        self._forget_lines()

    def following(self, scanned: int) -> "StreamPassage":
        """The passage that takes over, with a little of what has been scanned."""
        cut = max(self.lines.rfind("\n", 0, scanned), scanned - _LINE_KEPT, 0)
        line, column = self.position(cut)
        after = StreamPassage(self.input, self._keeps_line_ends)
        after.base, after._given_base = self.base + cut, self.given_offset(cut)
        after._first_column, after._earlier = column, ref(self)
        now = bisect_right(self._numbered_from, line) - 1
        after._numbered_from = [max(each - line, 0) + 1 for each in self._numbered_from[now:]]
        after._numberings = [(added + line - 1, name) for added, name in self._numberings[now:]]
        after.extend(self.given[after._given_base - self._given_base :])
        return after

    def position(self, offset: int) -> tuple[int, int]:
        line, column = super().position(offset)
        return line, column + self._first_column - 1 if line == 1 else column

    def given_offset(self, offset: int) -> int:
        if self._keeps_line_ends:
            return self._given_base + self._skipped + offset
        return self._given_base + Source.given_offset(self, offset)

    def text_between(self, first: int, after: int) -> str:
        start, end = (self.given_offset(each) - self._given_base for each in (first, after))
        return self.given[start:end]

    def text_until(self, start: int, last: Passage, end: int) -> str | None:
        assert isinstance(last, StreamPassage)
        pieces, start, end = [], self.given_offset(start), last.given_offset(end)
        passage: StreamPassage | None = last
        while passage is not None:
            base = passage._given_base
            pieces.append(passage.given[max(start - base, 0) : max(end - base, 0)])
            if base <= start:
                return "".join(reversed(pieces))
            passage, end = passage._earlier() if passage._earlier else None, min(base, end)
        return None


class Stream:
    """Pieces of text that are taken one at a time. Only the latest passages are kept."""

    def __init__(self, pieces: Iterable[str], name: str, keeps_line_ends: bool) -> None:
        self._pieces = iter(pieces)
        self.passage = StreamPassage(Source("", name), keeps_line_ends)
        self.has_ended = False
        self._recent: deque[StreamPassage] = deque(maxlen=_PASSAGES_KEPT)

    def move_on(self, scanned: int) -> int:
        """Begin a new passage. Gives how much smaller its offsets are."""
        self._recent.append(old := self.passage)
        self.passage = old.following(scanned)
        return self.passage.base - old.base

    def take(self, at_least: int = 0) -> str:
        """Add the next piece, and more up to so many characters. Gives the passage's text."""
        taken = ""
        for piece in self._pieces:
            if not isinstance(piece, str):
                kind = type(piece).__name__
                raise TypeError(f"translate_lines() takes pieces of text, not {kind}")
            taken += piece
            if len(taken) >= at_least:
                break
        else:
            self.has_ended = True
        passage = self.passage
        if (known := passage.given) is passage.lines and known and "\r" not in taken:
            passage.given = passage.text = passage.lines = known + taken
        else:
            passage.extend(taken)
        return passage.text
