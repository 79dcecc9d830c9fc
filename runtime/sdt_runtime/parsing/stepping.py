"""The general scanner: a token at a time, by its mode's one regex or by trying every pattern."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain, islice

from sdt_runtime.hints import Any
from sdt_runtime.parsing.lexicon import Lexicon
from sdt_runtime.parsing.modes import Lexeme, ModalScanner, longest_match, stopped_iteration
from sdt_runtime.parsing.tables import END, FIRST_TOKEN, UNREAD, Tables, Token
from sdt_runtime.text.source import Source

# A list is [end of the token before, start, end], which the parser may hold before the token is
# scanned. A tuple is a match and the token's group in it, which is cheaper to make.
Mark = list[int] | tuple[re.Match[str], int]

_SHORT_TEXT = 1 << 14  # too short to repay compiling the regex for runs
_SHORT_RUN = 100  # characters, too few to repay starting a run
_FEWEST_STEPS, _MOST_STEPS = 4, 128  # tokens in a row that are taken singly before a run is tried


def _end_before(mark: Mark) -> int:
    if isinstance(mark, list):
        return mark[0]
    match, group = mark
    return match.end(group - 1) if group > 1 else match.start()


class SteppingScanner(ModalScanner):
    """Serves grammars with modes, and patterns that one regex cannot stand in for.

    The parser makes its default reductions on UNREAD. They come before a token's action, and
    where they might change the mode, before the token is scanned at all.
    """

    def __init__(self, lexicon: Lexicon, tables: Tables, source: Source) -> None:
        super().__init__(lexicon, tables, source)
        self.first_mark = [0, 0, 0]
        self._run_start: int | None = None

    def tokens(self) -> Iterator[Token]:
        if self.lexicon.rules_may_switch_modes:
            return self._tokens_on_demand()
        if len(self.source.text) < _SHORT_TEXT:
            return self._tokens_ahead(self.first_mark, None)
        return chain.from_iterable(self._steps_and_runs())

    def tokens_again(self) -> Iterator[Token] | None:
        return None if self.was_steered else self.tokens_from(0)

    def mark_again(self, mark: Mark) -> list[int]:
        return [_end_before(mark), *self.offsets(mark, None)]

    def _read(self, start: int) -> Lexeme:
        """The next lexeme from an offset on, in the present mode."""
        word: Any = self.mode.word_regex
        if word is None:
            return longest_match(self.source.text, self.mode, start)
        match = word.match(self.source.text, start)  # it never fails
        start, end = match.span(1)
        return self.mode.kinds[value := match[1]], value, start, end

    def _tokens_on_demand(self) -> Iterator[Token]:
        """Each token is scanned only when the parser can do no more without it."""
        text, first_raw_kind = self.source.text, self.tables.first_raw_kind
        mark, end, mode = self.first_mark, 0, None
        while True:
            yield UNREAD, None, mark
            if mode is not self.mode:
                mode = self.mode
                word, kinds = mode.word_regex, mode.kinds
            # This is what `_read` does, without the cost of calling it.
            if word and (match := word.match(text, end)):
                kind = kinds[value := match[1]]
                start, end = match.span(1)
            else:
                kind, value, start, end = self._read(end)
            if not FIRST_TOKEN <= kind < first_raw_kind:
                kind, value, start, end = self._after_actions(kind, value, start, end)
                if kind == END:
                    break
            mark[1], mark[2] = start, end
            yield kind, value, mark
            mark = [end, end, end]
        yield END, "", mark

    def _steps_and_runs(self) -> Iterator[Iterator[Token]]:
        """Where actions come close together, runs are tried more and more rarely."""
        from sdt_runtime.parsing.runs import batches, run_regex

        mark, steps, regex_of = self.first_mark, _FEWEST_STEPS, cache(run_regex)
        while True:
            self._run_start = None
            yield self._tokens_ahead(mark, steps)
            if self._run_start is None:
                return
            run, kinds = regex_of(self.mode.plain_word), self.mode.kinds
            end = yield from batches(run, kinds, self.source.text, self._run_start)
            is_short = end - self._run_start < _SHORT_RUN
            steps = min(4 * steps, _MOST_STEPS) if is_short else max(steps // 2, _FEWEST_STEPS)
            mark = [end, end, end]

    def _tokens_ahead(self, mark: list[int], most_steps: int | None) -> Iterator[Token]:
        """Only a token's action can change the mode, so the tokens up to one need no pause.

        After `most_steps` plain tokens in a row, it stops and leaves its offset in `_run_start`.
        """
        text, first_raw_kind = self.source.text, self.tables.first_raw_kind
        kind, value, start, end = self._read(mark[0])
        while True:
            while kind == UNREAD:
                kind, value, start, end = self._read(end)
            if kind >= first_raw_kind:
                yield UNREAD, None, mark
                kind, value, start, end = self._after_actions(kind, value, start, end)
            if kind == END:
                break
            mark[1], mark[2] = start, end
            yield kind, value, mark
            mode = self.mode
            if word := mode.word_regex:
                kinds, matches = mode.kinds, word.finditer(text, end)
                for match in islice(matches, most_steps if mode.plain_word else None):
                    kind = kinds[value := match[1]]
                    if not FIRST_TOKEN <= kind < first_raw_kind:
                        break
                    yield kind, value, (match, 1)
                else:
                    self._run_start = match.end()
                    return
                before = match.start()
                start, end = match.span(1)
            else:
                before = end
                kind, value, start, end = longest_match(text, mode, end)
            mark = [before, before, before]
        yield END, "", mark

    def tokens_from(self, offset: int) -> Iterator[Token]:
        """With no action run, and so all in the present mode."""
        kind, before, end = UNREAD, offset, offset
        while kind != END:
            kind, value, start, end = self._read(end)
            if kind == END:
                yield END, "", [before, before, before]
            elif (declared := self.declared_kind(kind)) != UNREAD:
                yield declared, value, [before, start, end]
                before = end

    def _after_actions(self, kind: int, value: Any, start: int, end: int) -> Lexeme:
        """From this lexeme on, run actions and pass over ignored text, up to a real token."""
        home, opened, first_raw_kind = self.mode, None, self.tables.first_raw_kind
        while True:
            if kind >= first_raw_kind:
                if self.mode is home:
                    opened = start
                try:
                    kind, value = self.cook(kind, value, [start, start, end])
                except StopIteration as stop:
                    raise stopped_iteration(stop) from stop
                # A token pieced together inside a mode starts where that mode was entered.
                if opened is not None and self.mode is home:
                    start, opened = opened, None
            if kind != UNREAD:
                return kind, value, start, end
            kind, value, start, end = self._read(end)

    def line_and_column(self, first: Mark, after: Mark | None) -> tuple[int, int]:
        if after is None and isinstance(first, tuple):
            return self.source.position(first[0].start(first[1]))
        return self.source.line_and_column(*self.offsets(first, after))

    def offsets(self, first: Mark, after: Mark | None) -> tuple[int, int]:
        start, end = first[1:] if isinstance(first, list) else first[0].span(first[1])
        if after is not None:
            end = _end_before(after)
        return min(start, end), end

    def mark_after(self, mark: Mark) -> Mark:
        return [self.offsets(mark, None)[1]] * 3

    def has_begun(self) -> bool:
        return bool(self.first_mark[2])
