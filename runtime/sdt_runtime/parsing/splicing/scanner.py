"""The scanner for streams, `%layout`, `<<EOF>>`, and actions that change the input.

It cuts whole lines with one regex while it can, and takes any other line a lexeme at a time.
"""

import re
from collections.abc import Generator, Iterable, Iterator
from itertools import chain, islice, product

from sdt_runtime.hints import Any
from sdt_runtime.parsing.lexicon import Lexicon, Mode
from sdt_runtime.parsing.modes import Lexeme, longest_match, stopped_iteration
from sdt_runtime.parsing.splicing.layout import NESTING, Layout
from sdt_runtime.parsing.splicing.marks import Mark, Stretch, Unscanned, one_token
from sdt_runtime.parsing.splicing.open_ends import STAND_IN, OpenEnds
from sdt_runtime.parsing.splicing.passages import PASSAGE_SIZE, Passage, Stream
from sdt_runtime.parsing.splicing.steering import SteeredScanner, Terminated
from sdt_runtime.parsing.tables import END, INVALID, UNREAD, Tables, Token
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.text.source import Source, diagnose

_LONGEST_CUT = 1 << 15  # characters of a line
_MOST_LINES_CUT = 4096  # characters of several lines
# Several lines are cut at once, up to this share of the text since the last lexeme that needed a
# step. What is cut beyond the next such lexeme is wasted.
_SHARE_CUT = 4
_MOST_WORDS_WASTED = 64
# So long a lexeme is not scanned again for each piece of a stream, which would take quadratic time.
_LONGEST_RESCANNED = 1 << 13
_BRACKETS = frozenset(NESTING)

Batches = Iterator[Iterable[Token]]


def _kinds_needing_a_step(lexicon: Lexicon, tables: Tables) -> set[int]:
    """Those that are ignored, and those whose actions may steer the scanner."""
    declared = dict(enumerate(lexicon.actions, tables.first_raw_kind))
    steering = lexicon.steering
    if steering is None:
        steering = [*declared] if len(lexicon.modes) > 1 else []
    return {UNREAD, *steering, *(raw for raw, kind in declared.items() if kind == UNREAD)}


class SplicingScanner(SteeredScanner):
    def __init__(self, lexicon: Lexicon, tables: Tables, text: Source | Stream) -> None:
        self._stream = text if isinstance(text, Stream) else None
        super().__init__(
            lexicon, tables, text.passage if isinstance(text, Stream) else Passage(text)
        )
        self.is_stream = self._stream is not None
        self.rules_steer |= self.is_stream  # a search for a repair would wait for more input
        self._layout = Layout(lexicon.layout, self._complain) if lexicon.layout else None
        self._coming: Stretch = []
        self.first_mark = (0, self._coming, self.before)
        self._at = 0
        self._steps_until = 0
        self._more_from: int | None = None
        self._suspended: list[tuple[Passage, int]] = []
        self._ended_modes: list[Mode] = []
        self._needing_a_step = _kinds_needing_a_step(lexicon, tables)

    def tokens(self) -> Iterator[Token]:
        return chain.from_iterable(self._batches())

    def _batches(self) -> Batches:
        self._has_begun = True
        while True:
            if self._at >= self._steps_until and not self._must_step() and (word := self._word()):
                yield from self._cut_lines(word)
            if not (yield from self._step()):
                break
        if self._layout:
            yield self._layout.input_end(self.before)
        yield [(END, "", (0, self._coming, self.before))]

    def _must_step(self) -> bool:
        has_lone_returns = self._layout and self.source.lines is not self.source.text
        return bool(
            self.is_on_demand
            or self.included
            or self.is_terminated
            or self._more_from is not None
            or has_lone_returns
        )

    def _word(self) -> re.Pattern[str] | None:
        return self.lexicon.word_regex if self.lexicon.word else self.mode.word_regex

    def _open_ends(self) -> OpenEnds:
        if self.mode.open_ends is None:
            self.mode.open_ends = OpenEnds(self.mode, self._layout is not None)
        found: OpenEnds = self.mode.open_ends
        return found

    def _open_stream(self) -> Stream | None:
        """The stream, if the present text is its own and more of it may come."""
        stream = self._stream
        return stream if stream and not stream.has_ended and not self._suspended else None

    def _pause(self) -> list[Token]:
        """On this the parser makes the reductions that need no lookahead."""
        return [(UNREAD, None, (0, self._coming, self.before))]

    def _cut_lines(self, word: re.Pattern[str]) -> Batches:
        """Goes on up to a lexeme that needs a step. No Python runs for each token."""
        layout, stream, open_ends = self._layout, self._open_stream(), self._open_ends()
        cut, kind_of = word.findall, self.mode.kinds.__getitem__
        is_plain = self._needing_a_step.isdisjoint
        find_opener = open_ends.openers and open_ends.openers.search
        if layout:
            yield layout.line_end(self.source, self._at, self.before)
        passage, at, before, stretch = self.source, self._at, self.before, self._coming
        text, plain_from = passage.text, at
        while True:
            end = 0
            if not layout and not stream:
                reach = min((at - plain_from) // _SHARE_CUT, _MOST_LINES_CUT)
                end = text.rfind("\n", at, at + reach) + 1
            end = end or text.find("\n", at) + 1
            if not end and stream and at == len(text) and not stream.has_ended:
                yield ((UNREAD, None, (0, stretch, before)),)
                if at > PASSAGE_SIZE:
                    at -= stream.move_on(at)
                    passage = self.source = stream.passage
                stream.take()
                text = passage.text
                if not layout or text is passage.lines:
                    continue
            if (
                not end
                or end - at > _LONGEST_CUT
                or (
                    find_opener and find_opener(text, at, end) and open_ends.may_go_on(text[at:end])
                )
                or (layout and layout.brackets > 0 and self._is_lost())
            ):
                self._steps_until = text.find("\n", at) if end else len(text)
                break
            words = cut(text, at, end)
            kinds = [*map(kind_of, words)]
            count = len(words) - (1 if words[-2] else 2)  # the end gives one or two empty words
            is_whole = is_plain(kinds)
            if not is_whole:
                count = min(map(kinds.index, self._needing_a_step.intersection(kinds)))
                if len(words) - count > _MOST_WORDS_WASTED + count:
                    self._steps_until = text.find("\n", at)
                del words[count:]
            if count:
                stretch += passage, at, end, word, count
                if layout:
                    if not layout.is_open:
                        self.is_past_syntax_error = False
                        if passage.margin or not text.startswith(layout.opening + words[0], at - 1):
                            start = next(word.finditer(text, at, end)).start(1)
                            yield layout.line_start(passage, start, stretch, before)
                        layout.is_open, layout.first_stretch = True, stretch
                    if not _BRACKETS.isdisjoint(words):
                        layout.count_brackets(words)
                yield zip(kinds, words, product(range(count), (stretch,), (before,)))  # noqa: B905
                before, stretch = stretch, []
            if not is_whole:
                if count:
                    at = next(islice(word.finditer(text, at, end), count - 1, None)).end()
                break
            at = end
            if layout and layout.is_open and layout.brackets <= 0:
                layout.is_open, layout.brackets = False, 0
                yield ((layout.newline, "\n", (0, (), before)),)
        self._at, self.before, self._coming = at, before, stretch
        if layout:
            layout.unchecked = at

    def _is_lost(self) -> bool:
        return self.is_past_syntax_error or self.is_repairing

    def _step(self) -> Generator[Iterable[Token], None, bool]:
        """Up to the next token. False at the end of the input."""
        layout, first_raw_kind = self._layout, self.tables.first_raw_kind
        if has_paused := self.is_on_demand:
            yield self._pause()
        # A token that is pieced together inside a mode starts where that mode was entered.
        home, opened = self.mode, None
        while not self.is_terminated:
            if self.included:
                yield from self._enter_included()
                opened = None
            held = opened if opened is not None else self._more_from
            lexeme = self._next_lexeme()
            if lexeme is None:
                yield from self._wait(held)
                continue
            kind, value, start, end = lexeme
            if (
                layout
                and held is None
                and (made := layout.line_end(self.source, start, self.before))
            ):
                yield made
                if self.is_on_demand:
                    yield self._pause()
                    home = self.mode
                    continue
                has_paused = False
            if is_ending := kind == END:
                self._more_from, opened = None, None if self._suspended else opened
                if self._suspended:
                    self._resume()
                    continue
                if self.mode.ending is None or self.mode in self._ended_modes:
                    return False
                self._ended_modes.append(self.mode)
                kind = self.mode.ending
                if layout:
                    yield layout.input_end(self.before)
                    has_paused = False
            if self._more_from is not None and kind != INVALID:
                start, value = self._more_from, self.source.text[self._more_from : end]
            self._more_from, own_start = None, start
            if kind >= first_raw_kind:
                if not has_paused:
                    yield self._pause()
                    has_paused = True
                if self.mode is home:
                    opened = start
                kind, value, end = self._run_action(kind, value, start, end, is_ending)
                if self.mode is home and opened is not None:
                    start, opened = opened, None
            self._at = end
            if self.inserted or kind != UNREAD:
                yield self._made(
                    kind, value, start if kind != UNREAD else own_start, end, is_ending
                )
                return True
        return False

    def _next_lexeme(self) -> Lexeme | None:
        """None if the stream's next piece could change it."""
        text, at = self.source.text, self._at
        if self._open_stream():
            if at == len(text) or self._open_ends().undecided(self._known(), at):
                return None
            return longest_match(text, self.mode, at, skips=False)
        word: Any = self._word()
        if word is None or self._more_from is not None:
            return longest_match(text, self.mode, at, skips=self._more_from is None)
        match = word.match(text, at)  # it never fails
        return self.mode.kinds[value := match[1]], value, match.start(1), match.end()

    _with_stand_in = ("", STAND_IN)

    def _known(self) -> str:
        if self._with_stand_in[0] is not (text := self.source.text):
            self._with_stand_in = text, text + STAND_IN
        return self._with_stand_in[1]

    def _wait(self, held: int | None) -> Batches:
        """Let the parser do all that it can, and take more. The text from `held` on is kept."""
        assert self._stream is not None
        layout, passage, at = self._layout, self.source, self._at
        if layout and held is None:
            reached = at
            if at < len(passage.text) and {*self._open_ends().undecided(self._known(), at)} == {
                UNREAD
            }:
                kind, _, _, end = longest_match(passage.text, self.mode, at, skips=False)
                reached = end if kind == UNREAD else at
            yield layout.line_end(passage, reached, self.before)
        yield self._pause()
        if self.included or self.is_terminated:  # by a rule's action
            return
        pending = len(passage.text) - (at if held is None else held)
        if held is None and at > PASSAGE_SIZE:
            moved = self._stream.move_on(at)
            self.source, self._at = self._stream.passage, at - moved
            if layout:
                layout.unchecked = max(layout.unchecked - moved, 0)
        self._steps_until = 0
        self._stream.take(pending // 4 if pending > _LONGEST_RESCANNED else 0)

    def _run_action(
        self, kind: int, text: str, start: int, end: int, is_ending: bool
    ) -> tuple[int, Any, int]:
        """The token's kind and value, and the end of its match."""
        match = self.match = one_token(self.source, start, end)
        said = len(self.diagnostics)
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
        if is_ending and self.unfinished():
            self._prefer_own_error(said)
        return kind, value, match[2]

    def _prefer_own_error(self, said: int) -> None:
        """An error from the action of `<<EOF>>` takes the place of that for an unfinished mode."""
        if self.diagnostics[said:] and self.diagnostics[-1].severity == "error":
            self._failure = self.diagnostics.pop()

    def _made(self, kind: int, value: Any, start: int, end: int, is_ending: bool) -> list[Token]:
        """The inserted tokens and the match's own, with what layout puts before them."""
        passage, layout, before, stretch = self.source, self._layout, self.before, self._coming
        tokens: list[Token] = []
        stretch += one_token(passage, start, end)
        if layout and not is_ending:
            tokens += layout.line_end(passage, start, before)
            if layout.brackets > 0 and self._is_lost():
                tokens += layout.give_up_brackets(passage, start, before)
            if not layout.is_open:
                self.is_past_syntax_error = False
                tokens += layout.line_start(passage, start, stretch, before)
            if kind != UNREAD and end - start == 1:
                layout.count_brackets(passage.text[start])
            layout.unchecked = end - 1 if passage.lines.endswith("\n", start, end) else end
        for inserted in self.inserted:
            tokens.append((*inserted, (0, stretch, before, Unscanned())))
            before, stretch = stretch, one_token(passage, start, end)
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
            yield layout.line_end(self.source, self._at, self.before)
        self._suspended += [(self.source, self._at), *((each, 0) for each in self.included)]
        self.included.clear()
        self._resume()

    def _resume(self) -> None:
        self.source, self._at = self._suspended.pop()
        self._steps_until, self._more_from = 0, None
        if self._layout:
            self._layout.unchecked = self._at

    def _complain(self, message: str, mark: Mark) -> None:
        self.report(diagnose("error", message, self.token_place(mark)).of_kind("syntax"))

    def unfinished(self) -> Diagnostic | None:
        return self._failure if self.is_terminated else super().unfinished()

    def note_syntax_error(self, mark: Mark) -> None:
        super().note_syntax_error(mark)
        layout = self._layout
        if layout and layout.brackets > 0 and layout.is_open:
            statement, here = (
                self.token_place((0, layout.first_stretch, None)),
                self.token_place(mark),
            )
            before = self.source_at(mark, None).excerpt(*self.offsets(mark, None)).before
            if statement.line < here.line and len(before) - len(before.lstrip()) < statement.column:
                self.unclosed = mark, statement.line
