"""The scanner for `%layout`, `<<EOF>>`, and actions that change the input.

It takes runs of tokens with one regex while it can, and else a lexeme at a time.
"""

import re
from collections.abc import Generator, Iterable, Iterator
from functools import cache
from itertools import chain, product

from sdt_runtime.hints import Any
from sdt_runtime.parsing.lexicon import Lexicon, Mode
from sdt_runtime.parsing.modes import Lexeme, longest_match, stopped_iteration
from sdt_runtime.parsing.recovery import Aborted
from sdt_runtime.parsing.runs import captures, run_regex
from sdt_runtime.parsing.splicing.controls import SteeredScanner, Terminated
from sdt_runtime.parsing.splicing.indentation import Layout
from sdt_runtime.parsing.splicing.marks import Mark, Stretch, Unscanned, one_token
from sdt_runtime.parsing.splicing.passages import Passage
from sdt_runtime.parsing.tables import END, FIRST_TOKEN, INVALID, UNREAD, Tables, Token
from sdt_runtime.text.diagnostics import Diagnostic, diagnose
from sdt_runtime.text.source import Source, with_line_feeds

_SHORT_TEXT = 1 << 14  # too short to repay compiling a regex for several tokens
_MOST_SEQUELS = 10_000
_run_regex = cache(run_regex)

Batches = Iterator[Iterable[Token]]


class SplicingScanner(SteeredScanner):
    def __init__(self, lexicon: Lexicon, tables: Tables, source: Source) -> None:
        super().__init__(
            lexicon, tables, source if isinstance(source, Passage) else Passage(source)
        )
        self._layout = Layout(self) if lexicon.layout else None
        self._coming: Stretch = []
        self.first_mark = self._coming_mark()
        self._at = 0
        self._more_from: int | None = None  # after yymore()
        self._opened: int | None = None  # where ignored text has left the mode `_home`
        self._home = self.mode
        self._has_paused = False
        self._may_run_after_ignored = not (self._layout or self.is_on_demand or self.is_stream)
        self._suspended: list[tuple[Passage, int]] = []
        self._ended_modes: list[Mode] = []
        self._sequels = 0

    def tokens(self) -> Iterator[Token]:
        return chain.from_iterable(self._batches())

    def _batches(self) -> Batches:
        self._has_begun = True
        while (yield from self._step()):
            is_diverted = self.included or self.is_terminated or self._more_from is not None
            if not is_diverted and (word := self._word()):
                yield from self._plain_tokens(word)
        self.is_exhausted = True
        if self._layout:
            yield self._layout.input_end(self.before)
        yield [(END, "", self._coming_mark())]

    def _word(self) -> re.Pattern[str] | None:
        return self.lexicon.word_regex if self.lexicon.word else self.mode.word_regex

    def _coming_mark(self) -> Mark:
        return 0, self._coming, self.before

    def _pause(self) -> list[Token]:
        """On this the parser makes the reductions that need no lookahead."""
        return [(UNREAD, None, (0, self._coming, self.before))]

    def _plain_tokens(self, word: re.Pattern[str]) -> Batches:
        """After a step, the tokens that need no step."""
        layout = self._layout
        if self.is_on_demand:
            return iter(()) if layout else self._each_on_demand(word)
        if not self.mode.plain_word or (layout and layout.unchecked < self._at):
            return iter(())
        return self._run(word, self.mode.plain_word)

    def _run(self, word: re.Pattern[str], plain_word: str) -> Batches:
        """Under layout, the regex also captures the ignored text before each token."""
        passage, layout, kind_of = self.source, self._layout, self.mode.kinds.__getitem__
        text = passage.text
        run = _run_regex(plain_word) if len(text) > _SHORT_TEXT else _run_regex(plain_word, 1)
        for batch, words in captures(run, text, self._at):
            if layout:
                gaps, words = words[::2], words[1::2]
            stretch, before = self._coming, self.before
            stretch += passage, self._at, len(text), word, len(words)
            marks = product(range(len(words)), (stretch,), (before,))
            tokens = zip(map(kind_of, words), words, marks)  # noqa: B905
            if layout:
                gaps = gaps if text is passage.lines else [*map(with_line_feeds, gaps)]
                yield chain.from_iterable(
                    layout.within_run(tokens, gaps, words, (0, stretch, before))
                )
                layout.unchecked = batch[-1].end()
            else:
                yield tokens
            self._at, self.before, self._coming = batch[-1].end(), stretch, []

    def _each_on_demand(self, word: re.Pattern[str]) -> Batches:
        """A rule's action may steer the scanner before any of them."""
        passage, mode, first_raw_kind = self.source, self.mode, self.tables.first_raw_kind
        yield self._pause()
        for match in word.finditer(passage.text, self._at):
            kind = mode.kinds[value := match[1]]
            is_steered = self.mode is not mode or self.included or self.is_terminated
            if is_steered or not FIRST_TOKEN <= kind < first_raw_kind:
                return
            stretch, before, span = self._coming, self.before, match.span(1)
            stretch += passage, *span, [span], 1
            self._at, self.before, self._coming = span[1], stretch, []
            yield (kind, value, (0, stretch, before)), (UNREAD, None, (0, self._coming, stretch))

    def _step(self) -> Generator[Iterable[Token], None, bool]:
        """Up to the next token, or to where a run may start. False at the end of the input."""
        self._opened, self._has_paused = None, self.is_on_demand
        if self.is_on_demand:
            yield self._pause()
        while not self.is_terminated:
            lexeme = None if self.included else self._next_lexeme()
            if lexeme is None:
                yield from self._enter_included() if self.included else self._wait(self._held())
                continue
            if self._layout and (made := self._made_before(self._layout, lexeme)):
                yield made
                self._has_paused = self.is_on_demand
                if self.is_on_demand:  # the line's last action may change how the next is read
                    yield self._pause()
                    continue
            if lexeme[0] == END:
                if self._suspended:
                    self._resume()
                    continue
                if self.mode.ending is None or self.mode in self._ended_modes:
                    return False
                self._ended_modes.append(self.mode)
                lexeme, self._more_from = (self.mode.ending, *lexeme[1:]), None
            if lexeme[0] >= self.tables.first_raw_kind and not self._has_paused:
                self._has_paused = True
                yield self._pause()
            if tokens := self._tokens_of(*lexeme):
                yield tokens
                return True
            if self._may_run_after_ignored and self._opened is None and self._more_from is None:
                return True
        return False

    def _held(self) -> int | None:
        """Where a token starts that is being pieced together."""
        return self._more_from if self._opened is None else self._opened

    def _made_before(self, layout: Layout, lexeme: Lexeme) -> list[Token]:
        """What ends before it. The parser gets this before the lexeme's action runs."""
        kind, _, start, _ = lexeme
        coming = self._coming_mark()
        if self._held() is None and (newline := layout.line_end(self.source, start, coming)):
            return newline
        if kind != END:
            return []
        if self._suspended:
            passage, at = self._suspended[-1]
            starts_line = not at or passage.lines[at - 1] == "\n"
            return layout.text_end(coming) if starts_line else []
        is_line_open = layout.is_open and self.is_on_demand
        return (layout.text_end(coming) if is_line_open else []) or layout.input_end(self.before)

    def _tokens_of(self, kind: int, value: Any, start: int, end: int) -> list[Token]:
        """All that a lexeme gives, after its action."""
        is_ending, mode = start == end, self.mode
        if self._more_from is not None and kind != INVALID:
            start, value = self._more_from, self.source.text[self._more_from : end]
        self._more_from, first = None, start
        if kind >= self.tables.first_raw_kind:
            # A token that is pieced together inside a mode starts where that mode was entered.
            if self._opened is None:
                self._opened, self._home = start, mode
            kind, value, end = self._run_action(kind, value, start, end, is_ending)
            if self.mode is self._home:
                first, self._opened = start if kind == UNREAD else self._opened, None
            elif self.mode.may_end and not self._home.may_end:
                self._opened = None
        self._at = end
        if kind == UNREAD and not self.inserted:
            return []
        self._coming += one_token(self.source, first, end)
        if not self._layout or is_ending:
            return self._made(kind, value)
        stands_at = first if self._opened is None else self._opened
        tokens = self._layout.before_token(self.source, stands_at, self._coming_mark())
        # Inside a mode, a bracket is a part of a string or the like.
        may_nest = kind != UNREAD and (mode.may_end or self.mode.may_end)
        self._layout.after_tokens(self.source, [self.source.text[first:end]] * may_nest, end)
        return tokens + self._made(kind, value)

    def _next_lexeme(self) -> Lexeme | None:
        """None if more text has to come first."""
        text, at = self.source.text, self._at
        word: Any = self._word()
        if word is None or self._more_from is not None:
            return longest_match(text, self.mode, at, skips=self._more_from is None)
        match = word.match(text, at)  # it never fails
        return self.mode.kinds[value := match[1]], value, match.start(1), match.end()

    def _wait(self, held: int | None) -> Batches:
        """For more of a stream. The text from `held` on belongs to a token that is not finished."""
        return iter(())

    def _run_action(
        self, kind: int, text: str, start: int, end: int, is_ending: bool
    ) -> tuple[int, Any, int]:
        """The token's kind and value, and the end of its match."""
        match = self.match = one_token(self.source, start, end)
        self.matched_text, said = text, len(self.diagnostics)
        try:
            kind, value = self.cook(kind, text, (0, match, self.before))
        except Terminated:
            kind, value, self.running_action = UNREAD, None, None
        except StopIteration as stop:
            raise stopped_iteration(stop) from stop
        finally:
            self.match = None
        if match[2] < end and value is text:  # yyless() was called in a function
            value = text[: match[2] - start]
        if self.wants_more:
            self.wants_more, self._more_from = False, start
        if is_ending and self.included:
            self._end_again_later()
        elif is_ending and self.unfinished():
            self._prefer_own_error(said)
        return kind, value, match[2]

    def _end_again_later(self) -> None:
        """The action of `<<EOF>>` has included a text, so the input has not ended yet."""
        self._ended_modes.clear()
        self._sequels += 1
        if self._sequels == _MOST_SEQUELS:
            message = f"the action of <<EOF>> has included {_MOST_SEQUELS:,} texts; it has to stop"
            end = len(self.source.text)
            self.report(diagnose("error", message, self.source.place(end)))
            raise Aborted

    def _prefer_own_error(self, said: int) -> None:
        """An error from the action of `<<EOF>>` takes the place of that for an unfinished mode."""
        if self.diagnostics[said:] and self.diagnostics[-1].severity == "error":
            self._failure = self.diagnostics.pop()

    def _made(self, kind: int, value: Any) -> list[Token]:
        """The inserted tokens and the match's own."""
        before, stretch = self.before, self._coming
        tokens: list[Token] = []
        for inserted in self.inserted:
            tokens.append((*inserted, (0, stretch, before, Unscanned())))
            before, stretch = stretch, stretch.copy()
        self.inserted.clear()
        if kind != UNREAD:
            tokens.append((kind, value, (0, stretch, before)))
            before = stretch
        self.before, self._coming = before, []
        return tokens

    def _enter_included(self) -> Batches:
        layout = self._layout
        for passage in self.included:
            if layout and passage.included:
                outer, start, _ = passage.included
                passage.margin = layout.margin_at(outer, start)
        if layout:
            yield layout.line_end(self.source, self._at, self._coming_mark())
        self._suspended += [(self.source, self._at), *((each, 0) for each in self.included)]
        self.included.clear()
        self._resume()

    def _resume(self) -> None:
        self.source, self._at = self._suspended.pop()
        self._more_from = self._opened = None
        if self._layout:
            self._layout.unchecked = self._at

    def unfinished(self) -> Diagnostic | None:
        return self._failure if self.is_terminated else super().unfinished()

    def is_misindented(self, mark: Mark) -> bool:
        if not (refused := self._layout and self._layout.refused):
            return False
        here = self.token_place(mark)
        return any(x.filename == here.filename and 0 <= here.line - x.line <= 1 for x in refused)

    def note_syntax_error(self, mark: Mark) -> None:
        super().note_syntax_error(mark)
        if self._layout and (line := self._layout.unclosed_since(mark)):
            self.unclosed = mark, line
