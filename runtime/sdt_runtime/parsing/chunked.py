"""The fast scanner: one regex cuts the text into strings, and a dict gives each its kind."""

import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, islice

from sdt_runtime.lazy import lazy
from sdt_runtime.parsing.lexicon import Lexicon
from sdt_runtime.parsing.tables import END, UNREAD, Tables, Token
from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.text.source import Source

_CHUNK = 2048  # tokens
_TOKENS_PER_MATCH = 8
_SHORT_TEXT = 1 << 14
_CHUNKS_KEPT = 4


# What cuts a text into words, and what gives each its kind.
ShortCut = tuple[Callable[[str], list[str]], Callable[[str], int]]


def short_cut(lexicon: Lexicon) -> ShortCut | None:
    """All that a `ChunkedScanner` does to a short text. The marks are again the tokens' numbers."""
    if lexicon.word is None:
        return None
    return lexicon.cutter()


class ChunkedScanner(TextScanner):
    """A mark is the token's number. An earlier chunk is scanned again to find its offset."""

    first_mark = 0

    def __init__(self, lexicon: Lexicon, tables: Tables, source: Source) -> None:
        super().__init__(lexicon, tables, source)
        self._word = lexicon.word_regex
        self._kinds = self.mode.kinds
        self._chunk_starts = [0]
        # For a chunk that was scanned again, each token's start and end, one after the other.
        self._spans: dict[int, Sequence[int]] = {}
        self._recent: list[int] = []
        self._scanned_again: set[int] = set()
        self._matches: list[re.Match[str]] = []  # of the latest two chunks
        self._first_matched = self._after_matched = 0  # as marks
        self._located, self._location = -1, (1, 1)

    @lazy
    def _unseen_kinds(self) -> set[int]:
        raw = enumerate(self.lexicon.actions, self.tables.first_raw_kind)
        return {END, UNREAD, *(kind for kind, declared in raw if declared == UNREAD)}

    @lazy
    def _made_tokens(self) -> set[int]:
        """The marks of the ignored text that set_token() made a token of."""
        return set()

    def no_longer_ignored(self, mark: int) -> None:
        self._made_tokens.add(mark)

    def tokens(self) -> Iterator[Token]:
        return chain.from_iterable(
            zip(map(self._kinds.__getitem__, words), words, count(number * _CHUNK))
            for number, words in enumerate(self._chunks())
        )

    def tokens_again(self) -> Iterator[Token] | None:
        if self.was_steered:
            return None
        return ((self.declared_kind(kind), text, mark) for kind, text, mark in self.tokens())

    def _chunks(self) -> Iterator[list[str]]:
        text = self.source.text
        if len(text) < _SHORT_TEXT:
            yield self._word.findall(text)
            return
        # findall cannot stop after so many tokens, and cutting the text could cut a token.
        # A match of several tokens knows where it ended, and is as fast.
        matches = re.compile(self._word.pattern * _TOKENS_PER_MATCH).finditer(text)
        previous: list[re.Match[str]] = []
        for number in count(1):
            chunk = list(islice(matches, _CHUNK // _TOKENS_PER_MATCH))
            if not chunk:
                return
            if number == len(self._chunk_starts):
                self._chunk_starts.append(chunk[-1].end())
            self._matches = previous + chunk
            self._first_matched = max(number - 2, 0) * _CHUNK
            self._after_matched = self._first_matched + len(self._matches) * _TOKENS_PER_MATCH
            previous = chunk
            yield list(chain.from_iterable(map(re.Match.groups, chunk)))

    def line_and_column(self, first: int, after: int | None) -> tuple[int, int]:
        # The usual place starts at a real token that has just been read.
        if after is None or first < after:
            if first == self._located:
                return self._location
            if self._first_matched <= first < self._after_matched:
                match = self._matches[(first - self._first_matched) // _TOKENS_PER_MATCH]
                group = first % _TOKENS_PER_MATCH + 1
                if self._kinds[match[group]] not in self._unseen_kinds:
                    self._located = first
                    self._location = self.source.position(match.start(group))
                    return self._location
        return super().line_and_column(first, after)

    def text_between(self, first: int, after: int | None) -> str | None:
        # The usual place is one real token that has just been read.
        if after == first + 1 and self._first_matched <= first < self._after_matched:
            match, group = divmod(first - self._first_matched, _TOKENS_PER_MATCH)
            word = self._matches[match][group + 1]
            if "\n" not in word and self._kinds[word] not in self._unseen_kinds:
                return word
        return super().text_between(first, after)

    def offsets(self, first: int, after: int | None) -> tuple[int, int]:
        if after is None:
            start, end = self._span(first)
            return (start, end) if start < end else self.offsets(first, first)
        while first < after and self._is_ignored(first):
            first += 1
        while after > 0 and self._is_ignored(after - 1):
            after -= 1
        end = self._span(after - 1)[1] if after else 0
        return self._span(first)[0] if first < after else end, end

    def mark_after(self, mark: int) -> int:
        return mark + 1

    def _is_ignored(self, mark: int) -> bool:
        start, end = self._span(mark)
        is_unseen = start < end and self._kinds[self.source.text[start:end]] in self._unseen_kinds
        return is_unseen and mark not in self._made_tokens

    def _span(self, mark: int) -> tuple[int, int]:
        if self._first_matched <= mark < self._after_matched:
            match, group = divmod(mark - self._first_matched, _TOKENS_PER_MATCH)
            return self._matches[match].span(group + 1)
        number, index = divmod(mark, _CHUNK)
        spans = self._spans.get(number) or self._scan_again(number)
        return spans[2 * index], spans[2 * index + 1]

    def _scan_again(self, number: int) -> Sequence[int]:
        known = min(number, len(self._chunk_starts) - 1)
        matches = self._word.finditer(self.source.text, self._chunk_starts[known])
        skipped = (number - known) * _CHUNK
        chunk = islice(matches, skipped, skipped + _CHUNK)
        spans = self._spans[number] = array("q", [n for match in chunk for n in match.span(1)])
        # Places that are asked for in order need little memory. In any other order a chunk comes
        # up again, and is then kept for good.
        if number not in self._scanned_again:
            self._scanned_again.add(number)
            self._recent.append(number)
            if len(self._recent) > _CHUNKS_KEPT:
                del self._spans[self._recent.pop(0)]
        return spans
