"""The general scanner: a token at a time, by its mode's one regex or by trying every pattern."""

import re
from collections.abc import Callable, Iterator

from sdt_runtime.hints import Any, NamedTuple
from sdt_runtime.parsing.lexicon import INITIAL, Kinds, Lexicon, Mode, literal_kind
from sdt_runtime.parsing.scanner import TextScanner
from sdt_runtime.parsing.tables import END, FIRST_TOKEN, INVALID, UNREAD, Tables, Token
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.text.source import Place, Source, diagnose

# [end of the token before, start, end]. A list, since the parser holds it before it is scanned.
Mark = list[int]
Lexeme = tuple[int, Any, int, int]  # kind, value, start, end
Reader = Callable[[int], Lexeme]  # gives the next lexeme from an offset on, in one mode


def _regex_reader(text: str, word: re.Pattern[str], kinds: Kinds) -> Reader:
    match_word: Any = word.match  # it never fails

    def read(at: int) -> Lexeme:
        match = match_word(text, at)
        value = match[1]
        start, end = match.span(1)
        return kinds[value], value, start, end

    return read


def _trying_reader(text: str, mode: Mode) -> Reader:
    size, candidates = len(text), mode.candidates

    def read(start: int) -> Lexeme:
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

    return read


class _Entered(NamedTuple):
    name: str
    at: Place | None


class SteppingScanner(TextScanner):
    """Serves grammars with modes, and patterns that one regex cannot stand in for.

    The parser makes its default reductions on UNREAD. They come before a token's action, and
    where they might change the mode, before the token is scanned at all.
    """

    def __init__(self, lexicon: Lexicon, tables: Tables, source: Source) -> None:
        super().__init__(lexicon, tables, source)
        self.first_mark = [0, 0, 0]
        self._modes = [_Entered(INITIAL, None)]
        self._words: dict[Mode, tuple[re.Pattern[str], Kinds]] = {}
        self._readers: dict[Mode, Reader] = {}
        for mode in lexicon.modes.values():
            if mode.word:
                word, kinds = self._words[mode] = re.compile(mode.word), Kinds(mode)
                self._readers[mode] = _regex_reader(source.text, word, kinds)
            else:
                self._readers[mode] = _trying_reader(source.text, mode)

    def tokens(self) -> Iterator[Token]:
        if self.lexicon.rules_may_switch_modes:
            return self._tokens_on_demand()
        return self._tokens_ahead()

    def tokens_again(self) -> Iterator[Token] | None:
        return None if self.was_steered else self.tokens_from(0)

    def _tokens_on_demand(self) -> Iterator[Token]:
        """Each token is scanned only when the parser can do no more without it."""
        text, words, first_raw_kind = self.source.text, self._words, self.tables.first_raw_kind
        mark, end = self.first_mark, 0
        while True:
            yield UNREAD, None, mark
            # This is what the mode's reader does, without the cost of calling it.
            if (word := words.get(self.mode)) and (match := word[0].match(text, end)):
                kind = word[1][value := match[1]]
                start, end = match.span(1)
            else:
                kind, value, start, end = self._readers[self.mode](end)
            if not FIRST_TOKEN <= kind < first_raw_kind:
                kind, value, start, end = self._after_actions(kind, value, start, end)
                if kind == END:
                    break
            mark[1], mark[2] = start, end
            yield kind, value, mark
            mark = [end, end, end]
        yield END, "", mark

    def _tokens_ahead(self) -> Iterator[Token]:
        """Only a token's action can change the mode, so the tokens up to one come in a run."""
        text, words, first_raw_kind = self.source.text, self._words, self.tables.first_raw_kind
        mark, end = self.first_mark, 0
        while True:
            if self.mode in words:
                word, kinds = words[self.mode]
                for match in word.finditer(text, end):
                    kind = kinds[value := match[1]]
                    if not FIRST_TOKEN <= kind < first_raw_kind:
                        start, end = match.span(1)
                        break
                    mark[1], end = match.span(1)
                    mark[2] = end
                    yield kind, value, mark
                    mark = [end, end, end]
            else:
                kind, value, start, end = self._readers[self.mode](end)
            if kind == UNREAD:
                continue
            if kind >= first_raw_kind:
                yield UNREAD, None, mark
                kind, value, start, end = self._after_actions(kind, value, start, end)
            if kind == END:
                break
            mark[1], mark[2] = start, end
            yield kind, value, mark
            mark = [end, end, end]
        yield END, "", mark

    def tokens_from(self, offset: int) -> Iterator[Token]:
        """With no action run, and so all in the present mode."""
        read, kind, before, end = self._readers[self.mode], UNREAD, offset, offset
        while kind != END:
            kind, value, start, end = read(end)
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
            kind, value, start, end = self._readers[self.mode](end)

    def offsets(self, first: Mark, after: Mark | None) -> tuple[int, int]:
        if after is None:
            return first[1], first[2]
        return min(first[1], after[0]), after[0]

    def push_mode(self, name: str, at: Place) -> None:
        self.check_mode("push_mode", name)
        self._modes.append(_Entered(name, at))
        self._switch_to(name)

    def set_mode(self, name: str, at: Place) -> None:
        self.check_mode("set_mode", name)
        if name != self._modes[-1].name:
            self._modes[-1] = _Entered(name, at)
            self._switch_to(name)

    def pop_mode(self) -> None:
        if len(self._modes) == 1:
            raise RuntimeError("pop_mode() has no mode to go back to; push_mode() comes first")
        self._modes.pop()
        self._switch_to(self._modes[-1].name)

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
                return diagnose("error", f"the input ends inside the {name} that begins here", at)
        return None
