"""A text with a name, its lines, and its offsets as it was given."""

from collections.abc import Sequence

from sdt_runtime.lazy import lazy
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.text.places import Excerpt, Extent, Place
from sdt_runtime.text.places import Spot as Spot  # older pickles look for it here

_BLOCK = 1024
_SHOWN_BEFORE = 70
_SHOWN_AFTER = 70

BYTE_ORDER_MARK = "\ufeff"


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
