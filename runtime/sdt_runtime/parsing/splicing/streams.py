"""The scanner of `translate_lines`, which takes more text only when the longest match needs it."""

import re
from collections.abc import Iterable
from itertools import chain, product

from sdt_runtime.parsing.lexicon import Lexicon
from sdt_runtime.parsing.modes import Lexeme, longest_match
from sdt_runtime.parsing.splicing.marks import span_in
from sdt_runtime.parsing.splicing.open_ends import STAND_IN, OpenEnds
from sdt_runtime.parsing.splicing.passages import Stream
from sdt_runtime.parsing.splicing.splicing_scanner import Batches, SplicingScanner
from sdt_runtime.parsing.tables import UNREAD, Tables

PASSAGE_SIZE = 4096  # characters that are scanned before a new passage begins
# So long a lexeme is not scanned again for each piece, which would take quadratic time.
_LONGEST_RESCANNED = 1 << 13


class StreamScanner(SplicingScanner):
    is_stream = True

    def __init__(self, lexicon: Lexicon, tables: Tables, pieces: Iterable[str], name: str) -> None:
        self._stream = Stream(pieces, name, lexicon.keeps_line_ends)
        super().__init__(lexicon, tables, self._stream.passage)
        self.rules_steer = True  # a search for a repair would wait for more input
        self._needing_a_step = _kinds_needing_a_step(lexicon, tables)
        self._steps_until = 0
        self._with_stand_in = "", STAND_IN

    def _may_grow(self) -> bool:
        return not (self._stream.has_ended or self._suspended)

    def _open_ends(self) -> OpenEnds:
        if self.mode.open_ends is None:
            self.mode.open_ends = OpenEnds(self.mode)
        found: OpenEnds = self.mode.open_ends
        return found

    def _undecided(self) -> list[int]:
        if self._with_stand_in[0] is not (text := self.source.text):
            self._with_stand_in = text, text + STAND_IN
        return self._open_ends().undecided(self._with_stand_in[1], self._at)

    def _next_lexeme(self) -> Lexeme | None:
        if not self._may_grow():
            return super()._next_lexeme()
        if self._at == len(self.source.text) or self._undecided():
            return None
        return longest_match(self.source.text, self.mode, self._at, skips=False)

    def _wait(self, held: int | None) -> Batches:
        layout, passage, at = self._layout, self.source, self._at
        if layout and held is None:
            reached = at
            if at < len(passage.text) and set(self._undecided()) == {UNREAD}:
                kind, _, _, end = longest_match(passage.text, self.mode, at, skips=False)
                reached = end if kind == UNREAD else at
            yield layout.line_end(passage, reached, self._coming_mark())
        yield self._pause()
        if self.included or self.is_terminated:  # by a rule's action
            return
        pending = len(passage.text) - (at if held is None else held)
        if held is None and at > PASSAGE_SIZE:
            self._move_on()
        self._steps_until = 0
        self._stream.take(pending // 4 if pending > _LONGEST_RESCANNED else 0)

    def _move_on(self) -> None:
        moved = self._stream.move_on(self._at)
        self.source, self._at = self._stream.passage, self._at - moved
        if self._layout:
            self._layout.unchecked = max(self._layout.unchecked - moved, 0)

    def _plain_tokens(self, word: re.Pattern[str]) -> Batches:
        if not self._may_grow():
            return super()._plain_tokens(word)
        has_returns = self._layout and self.lexicon.keeps_line_ends
        if self.is_on_demand or has_returns or self._at < self._steps_until:
            return iter(())
        return iter(
            [chain.from_iterable(self._whole_lines(word))]
        )  # one generator less to pass through

    def _whole_lines(self, word: re.Pattern[str]) -> Batches:
        """Cuts each line with one regex, up to one that has to be taken a lexeme at a time."""
        layout, stream, open_ends = self._layout, self._stream, self._open_ends()
        cut, kind_of = word.findall, self.mode.kinds.__getitem__
        is_plain, may_open = self._needing_a_step.isdisjoint, open_ends.openers.search
        passage, at, before, stretch = self.source, self._at, self.before, self._coming
        # A piece may hold many lines. The longer all goes well, the more are cut at once.
        text, reach, widest = passage.text, 0, 0 if layout else PASSAGE_SIZE
        while True:
            if at == len(text) and not stream.has_ended:
                yield ((UNREAD, None, (0, stretch, before)),)
                if at > PASSAGE_SIZE:
                    self._at = at
                    self._move_on()
                    passage, at = self.source, self._at
                text = stream.take()
            end = text.rfind("\n", at, at + reach) + 1 or text.find("\n", at) + 1
            if (
                not end
                or (may_open(text, at, end) and open_ends.may_go_on(text[at:end], word))
                or not is_plain(kinds := [*map(kind_of, words := cut(text, at, end))])
            ):
                if reach == 0:
                    break
                reach = 0
                continue
            if reach < widest:
                reach += end - at
            if count := words.index(""):
                stretch += passage, at, end, word, count
                if layout:
                    start = span_in(stretch, 0)[0]
                    yield layout.before_token(passage, start, (0, stretch, before))
                    layout.after_tokens(passage, words * self.mode.may_end, span_in(stretch, -1)[1])
                yield zip(kinds, words, product(range(count), (stretch,), (before,)))  # noqa: B905
                before, stretch = stretch, []
            if layout:
                yield layout.line_end(passage, end, (0, stretch, before))
            at = end
        self._at, self.before, self._coming = at, before, stretch
        self._steps_until = end - 1 if end else len(text)


def _kinds_needing_a_step(lexicon: Lexicon, tables: Tables) -> set[int]:
    """Those that are ignored, and those whose actions may steer the scanner."""
    declared = dict(enumerate(lexicon.actions, tables.first_raw_kind))
    steering = lexicon.steering
    if steering is None:
        steering = [*declared] if len(lexicon.modes) > 1 else []
    return {UNREAD, *steering, *(raw for raw, kind in declared.items() if kind == UNREAD)}
