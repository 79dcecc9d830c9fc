"""The general scanner: a token at a time, by its mode's one regex or by trying every pattern."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain, islice

from sdt_runtime.hints import Any
from sdt_runtime.parsing.lexicon import INITIAL, Lexicon, Mode, literal_kind
from sdt_runtime.parsing.scanner import TextScanner
from sdt_runtime.parsing.tables import END, FIRST_TOKEN, INVALID, UNREAD, Tables, Token
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.text.source import Place, Source, diagnose

# A list is [end of the token before, start, end], which the parser may hold before the token is
# scanned. A tuple is a match and the token's group in it, which is cheaper to make.
Mark = list[int] | tuple[re.Match[str], int]
Lexeme = tuple[int, Any, int, int]  # kind, value, start, end

_SHORT_TEXT = 1 << 14  # too short to repay compiling the regex for runs
_SHORT_RUN = 100  # characters, too few to repay starting a run
_FEWEST_STEPS, _MOST_STEPS = 4, 128  # tokens in a row that are taken singly before a run is tried


def _longest_match(text: str, mode: Mode, start: int) -> Lexeme:
    size, candidates = len(text), mode.candidates
    while start < size:
        kind, end = INVALID, start
        for matcher, own in candidates[text[start]]:
            if (match := matcher(text, start)) and (reached := match.end()) > end:
                kind = own if isinstance(own, int) else literal_kind(match, own)
                end = reached
        if kind == INVALID:
            end += 1
        if kind != UNREAD:
            return kind, text[start:end], start, end
        start = end
    return END, "", size, size


def _end_before(mark: Mark) -> int:
    if isinstance(mark, list):
        return mark[0]
    match, group = mark
    return match.end(group - 1) if group > 1 else match.start()


class SteppingScanner(TextScanner):
    """Serves grammars with modes, and patterns that one regex cannot stand in for.

    The parser makes its default reductions on UNREAD. They come before a token's action, and
    where they might change the mode, before the token is scanned at all.
    """

    def __init__(self, lexicon: Lexicon, tables: Tables, source: Source) -> None:
        super().__init__(lexicon, tables, source)
        self.first_mark = [0, 0, 0]
        self._modes: list[tuple[str, Place | None]] = [(INITIAL, None)]  # and where each began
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
            return _longest_match(self.source.text, self.mode, start)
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
                kind, value, start, end = _longest_match(text, mode, end)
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
                    # Python would replace it on its way out of a generator, and drop its place.
                    failure = RuntimeError("the action raised StopIteration")
                    raise failure.with_traceback(stop.__traceback__) from stop
                # A token pieced together inside a mode starts where that mode was entered.
                if opened is not None and self.mode is home:
                    start, opened = opened, None
            if kind != UNREAD:
                return kind, value, start, end
            kind, value, start, end = self._read(end)

    def line_and_column(self, first: Mark, after: Mark | None) -> tuple[int, int]:
        if after is None and isinstance(first, tuple):
            return self.source.position(first[0].start(first[1]))
        return self.source.position(self.offsets(first, after)[0])

    def offsets(self, first: Mark, after: Mark | None) -> tuple[int, int]:
        start, end = first[1:] if isinstance(first, list) else first[0].span(first[1])
        if after is not None:
            end = _end_before(after)
        return min(start, end), end

    def mark_after(self, mark: Mark) -> Mark:
        return [self.offsets(mark, None)[1]] * 3

    def push_mode(self, name: str, at: Place) -> None:
        self.check_mode("push_mode", name)
        self._modes.append((name, at))
        self._switch_to(name)

    def set_mode(self, name: str, at: Place) -> None:
        self.check_mode("set_mode", name)
        if name != self._modes[-1][0]:
            self._modes[-1] = name, at
            self._switch_to(name)

    def pop_mode(self) -> None:
        if len(self._modes) == 1:
            raise RuntimeError("pop_mode() has no mode to go back to; push_mode() comes first")
        self._modes.pop()
        self._switch_to(self._modes[-1][0])

    def _switch_to(self, name: str) -> None:
        self.mode = self.lexicon.modes[name]
        self.was_steered = True
        if self.running_action is None and self._has_begun():
            self.rules_steer = True

    def _has_begun(self) -> bool:
        """False while %init chooses the first mode."""
        return bool(self.first_mark[2])

    def unfinished(self) -> Diagnostic | None:
        if failure := super().unfinished():
            return failure
        for name, at in self._modes:
            if at is not None and not self.lexicon.modes[name].may_end:
                message = f"the input ends inside the {name} that begins here"
                return diagnose("error", message, at).of_kind("character")
        return None
