"""The general scanner: a token at a time, by its mode's one regex or by trying every pattern."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sdt_runtime.parsing.lexicon import INITIAL, Kinds, Lexicon, literal_kind
from sdt_runtime.parsing.scanner import TextScanner
from sdt_runtime.parsing.tables import END, FIRST_TOKEN, INVALID, UNREAD, Tables, Token
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.text.source import Place, Source, diagnose

# [end of the token before, start, end]. A list, since the parser holds it before it is scanned.
Mark = list[int]


class _Entered(NamedTuple):
    name: str
    at: Place | None


class SteppingScanner(TextScanner):
    """Serves grammars with modes, and patterns that one regex cannot stand in for."""

    def __init__(self, lexicon: Lexicon, tables: Tables, source: Source) -> None:
        super().__init__(lexicon, tables, source)
        self.first_mark = [0, 0, 0]
        self._modes = [_Entered(INITIAL, None)]

    def tokens(self) -> Iterator[Token]:
        return self._scan(self.first_mark, run_actions=True)

    def tokens_again(self) -> Iterator[Token] | None:
        return None if self.lexicon.feedback else self._scan([0, 0, 0], run_actions=False)

    def _scan(self, mark: Mark, run_actions: bool) -> Iterator[Token]:
        text, first_raw_kind = self.source.text, self.tables.first_raw_kind
        size, end = len(text), 0
        # The parser makes its default reductions on UNREAD. They come before a token's action,
        # and where they might change the mode, before the token is scanned at all.
        rules_may_steer = len(self.lexicon.modes) > 1 and self.lexicon.feedback != "only tokens"
        short_cuts = {
            mode: (re.compile(mode.word), Kinds(mode)) if mode.word else None
            for mode in self.lexicon.modes.values()
        }
        while True:
            if not rules_may_steer and (short_cut := short_cuts[self.mode]):
                word, kinds = short_cut
                for plain in word.finditer(text, end):
                    kind = kinds[value := plain[1]]
                    if not FIRST_TOKEN <= kind < first_raw_kind:
                        break
                    mark[1], end = plain.span(1)
                    mark[2] = end
                    yield kind, value, mark
                    mark = [end, end, end]
            has_reduced = rules_may_steer
            if has_reduced:
                yield UNREAD, None, mark
            home, opened = self.mode, None
            kind = UNREAD
            while kind == UNREAD:
                short_cut = short_cuts[self.mode]
                if short_cut and (match := short_cut[0].match(text, end)):
                    start, end = match.span(1)
                    value = match[1]
                    kind = short_cut[1][value]
                elif end < size:
                    start, kind = end, INVALID
                    for matcher, own in self.mode.candidates[text[start]]:
                        match = matcher(text, start)
                        if match and match.end() > end:
                            end = match.end()
                            kind = own if isinstance(own, int) else literal_kind(match, own)
                    if kind == UNREAD:
                        continue
                    if kind == INVALID:
                        end += 1
                    value = text[start:end]
                else:
                    kind = END
                if kind == END:
                    yield END, "", mark
                    return
                if kind >= first_raw_kind:
                    if not run_actions:
                        kind = self.declared_kind(kind)
                        continue
                    if not has_reduced:
                        has_reduced = True
                        yield UNREAD, None, mark
                    if self.mode is home:
                        opened = start
                    kind, value = self.cook(kind, value, [start, start, end])
                    # A token pieced together inside a mode starts where that mode was entered.
                    if opened is not None and self.mode is home:
                        start, opened = opened, None
            mark[1], mark[2] = start, end
            yield kind, value, mark
            mark = [end, end, end]

    def offsets(self, first: Mark, after: Mark | None) -> tuple[int, int]:
        if after is None:
            return first[1], first[2]
        return min(first[1], after[0]), after[0]

    def push_mode(self, name: str, at: Place) -> None:
        self.check_mode(name)
        self._modes.append(_Entered(name, at))
        self.mode = self.lexicon.modes[name]

    def set_mode(self, name: str, at: Place) -> None:
        self.check_mode(name)
        if name != self._modes[-1].name:
            self._modes[-1] = _Entered(name, at)
            self.mode = self.lexicon.modes[name]

    def pop_mode(self) -> None:
        if len(self._modes) == 1:
            raise RuntimeError("pop_mode() has no mode to go back to; push_mode() comes first")
        self._modes.pop()
        self.mode = self.lexicon.modes[self._modes[-1].name]

    def unfinished(self) -> Diagnostic | None:
        for name, at in self._modes:
            if at is not None and not self.lexicon.modes[name].may_end:
                return diagnose("error", f"the input ends inside the {name} that begins here", at)
        return None
