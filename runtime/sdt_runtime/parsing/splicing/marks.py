"""Marks for tokens from several texts, and the places between them.

A stretch is a list, `[passage, start, end, regex, count]`: so many tokens that the regex finds
there. Once their spans are known, they take the regex's place. The parser may be given a stretch
before it is scanned, while it is still empty.

A mark is `(number in its stretch, stretch, the stretch before)`. A token that was not scanned has a
fourth part, which tells it from others at the same place.
"""

from itertools import islice

from sdt_runtime.hints import Any
from sdt_runtime.parsing.modes import ModalScanner
from sdt_runtime.parsing.splicing.passages import Passage
from sdt_runtime.text.places import Extent

Stretch = list[Any]
Mark = tuple[Any, ...]


class Unscanned:
    """The fourth part of a mark. A token with `no_text` lies at the start of the one after it."""

    def __init__(self, no_text: bool = False, opens_block: bool = False) -> None:
        self.no_text = no_text
        self.opens_block = opens_block


_SCANNED = Unscanned()
LINE_END = Unscanned(no_text=True)  # it lies at the end of the token before it


def one_token(passage: Passage, start: int, end: int) -> Stretch:
    return [passage, start, end, [(start, end)], 1]


def span_in(stretch: Stretch, number: int) -> tuple[int, int]:
    passage, start, end, spans, count = stretch
    if not isinstance(spans, list):
        matches = islice(spans.finditer(passage.text, start, end), count)
        spans = stretch[3] = [match.span(1) for match in matches]
    span: tuple[int, int] = spans[number]
    return span


def _end_before(mark: Mark) -> tuple[Passage, int]:
    stretch = mark[1] if mark[0] else mark[2]
    return stretch[0], span_in(stretch, mark[0] - 1)[1]


def _bounds(first: Mark, after: Mark | None) -> tuple[Passage, int, Passage, int]:
    """Where a place starts and ends, within one input."""
    number, stretch, before = first[:3]
    unscanned = first[3] if len(first) > 3 else _SCANNED
    if stretch and unscanned is not LINE_END:
        passage, (start, end) = stretch[0], span_in(stretch, number)
    else:
        passage, start = _end_before(first)
        end = start
    if after is None:
        return passage, start, passage, start if unscanned.no_text else end
    last, end = _end_before(after)
    if number == after[0] and (stretch is after[1] if number else before is after[2]):
        if unscanned.opens_block and first is not after:
            last, end = passage, start
        return last, end, last, end
    while last.input is not passage.input:
        if last.included is None:  # it starts in an included text, and goes on beyond that
            return passage, start, passage, len(passage.text)
        last, _, end = last.included
    if passage.base + start > last.base + end:
        return last, end, last, end
    return passage, start, last, end


class PassageScanner(ModalScanner):
    """A place that goes on into another text stays in the one that it starts in."""

    source: Passage

    def source_at(self, first: Mark, after: Mark | None) -> Passage:
        return _bounds(first, after)[0]

    def offsets(self, first: Mark, after: Mark | None) -> tuple[int, int]:
        passage, start, last, end = _bounds(first, after)
        return start, end + last.base - passage.base

    def outermost_offsets(self, first: Mark, after: Mark | None = None) -> tuple[int, int]:
        passage, start, _, end = _bounds(first, after)
        while passage.included:
            passage, start, end = passage.included
        return start, end

    def mark_after(self, mark: Mark) -> Mark:
        if not mark[1] or (len(mark) > 3 and mark[3].no_text):
            return mark[:3]
        return mark[0] + 1, mark[1], None

    def filename_of(self, first: Mark, after: Mark | None) -> str:
        passage, start, _, _ = _bounds(first, after)
        return passage.filename_of(start, start)

    def line_and_column(self, first: Mark, after: Mark | None) -> tuple[int, int]:
        passage, start, _, _ = _bounds(first, after)
        return passage.line_and_column(start, start)

    def extent(self, first: Mark, after: Mark | None) -> Extent:
        passage, start, last, end = _bounds(first, after)
        return *last.line_and_column(end, end), passage.given_offset(start), last.given_offset(end)

    def text_between(self, first: Mark, after: Mark | None) -> str | None:
        passage, start, last, end = _bounds(first, after)
        return passage.text_until(start, last, end)
