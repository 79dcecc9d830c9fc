"""Makes the three tokens of `%layout`, by Python's rule, from where the other tokens stand."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, compress, count, islice, repeat
from operator import contains

from sdt_runtime.hints import NamedTuple
from sdt_runtime.parsing.splicing.marks import LINE_END, Mark, PassageScanner, Stretch, Unscanned
from sdt_runtime.parsing.splicing.passages import Passage
from sdt_runtime.parsing.tables import Token
from sdt_runtime.text.diagnostics import diagnose
from sdt_runtime.text.places import Place

_NESTING = {**dict.fromkeys("([{", 1), **dict.fromkeys(")]}", -1)}
_TAB = 8
_REFUSALS_KEPT = 100
_OPENS_BLOCK = Unscanned(no_text=True, opens_block=True)
_MIXED = "the indentation mixes tabs and spaces, unlike that of the lines above"
# Ignored text up to a line end that no backslash continues.
_ENDS_LINE = re.compile(r"(?:[^\S\n]*\\[^\S\n]*\n)*+.*\n")


class _Level(NamedTuple):
    """Two levels must be in the same order whether a tab is wide or one column."""

    width: int
    characters: int
    opening: str  # a line end and the blanks after it


def _leading(passage: Passage, start: int) -> str:
    """All that stands before a token on its line."""
    return passage.margin + passage.lines[passage.lines.rfind("\n", 0, start) + 1 : start]


@lru_cache(256)
def _level(leading: str) -> _Level:
    text = leading.rpartition("\f")[2]
    blanks = text if text.isspace() else re.sub(r"\S", " ", text)
    return _Level(len(text.expandtabs(_TAB)), len(text), f"\n{blanks}")


@lru_cache(256)
def _closing(depth: int) -> Unscanned:
    """The DEDENTs at one place differ in this."""
    return Unscanned(no_text=True)


class Layout:
    """`coming` is always the mark of the token that follows what is made."""

    def __init__(self, scanner: PassageScanner) -> None:
        self._scanner = scanner
        self._newline, self._indent, self._dedent = scanner.lexicon.layout
        self.is_open = False  # the line has a token, and has had no NEWLINE
        self.unchecked = 0  # the offset from which the ignored text may hold a line end
        self._brackets = 0
        self._line_mark: Mark = ()  # of its first token
        self._levels = [_level("")]
        self._wrong_level: _Level | None = None
        self.refused: deque[Place] = deque(maxlen=_REFUSALS_KEPT)

    def line_end(self, passage: Passage, reached: int, coming: Mark) -> list[Token]:
        """The NEWLINE, if the ignored text up to this offset ends the line."""
        start, lines = self.unchecked, passage.lines
        last_end = lines.rfind("\n", start, reached)
        if last_end < 0:
            return []
        self.unchecked = last_end + 1
        if self.is_open and self._brackets <= 0 and _ENDS_LINE.match(lines, start, reached):
            return self._ended(coming)
        return []

    def text_end(self, coming: Mark) -> list[Token]:
        """The NEWLINE for a last line that has no line end."""
        return self._ended(coming) if self.is_open and self._brackets <= 0 else []

    def _ended(self, coming: Mark) -> list[Token]:
        self.is_open, self._brackets = False, 0
        return [(self._newline, "\n", (*coming, LINE_END))]

    def before_token(self, passage: Passage, start: int, coming: Mark) -> list[Token]:
        made = self.line_end(passage, start, coming)
        if self._brackets > 0 and self._is_lost():
            first = passage.text[start : start + 1]
            made = self._ended(coming) if self._begins_anew(_leading(passage, start), first) else []
        if not self.is_open:
            self._scanner.is_past_syntax_error = False
            self.is_open, self._line_mark = True, coming
            made += self._indentation(_leading(passage, start), coming)
        return made

    def after_tokens(self, passage: Passage, words: Iterable[str], end: int) -> None:
        self._brackets += sum(map(_NESTING.get, words, repeat(0)))
        # A here-document takes its last line end. In a mode, it would be a part of a string.
        ends_line = passage.lines.endswith("\n", 0, end) and self._scanner.mode.may_end
        self.unchecked = end - 1 if ends_line else end

    def within_run(
        self, tokens: Iterator[Token], gaps: list[str], words: list[str], first: Mark
    ) -> Iterator[Iterable[Token]]:
        """The same for many tokens of an open line, each with the ignored text before it."""
        scanner, (_, stretch, before) = self._scanner, first
        margin, newline, levels = stretch[0].margin, self._newline, self._levels
        nesting = _NESTING if scanner.mode.may_end else {}
        depths = [*accumulate(map(nesting.get, words, repeat(0)), initial=self._brackets)]
        outside = given = 0
        opening = None  # a gap that is known to leave the indentation as it is
        for number in compress(count(), map(contains, gaps, repeat("\n"))):
            gap = gaps[number]
            yield islice(tokens, number - given)
            given = number
            if depths[number] > outside:
                self._brackets = depths[number] - outside
                leading = margin + gap.rpartition("\n")[2]
                if not (self._is_lost() and self._begins_anew(leading, words[number])):
                    continue
            elif "\\" in gap and not _ENDS_LINE.match(gap):
                continue
            outside, self._brackets = depths[number], 0
            self._line_mark = mark = number, stretch, before, LINE_END
            yield ((newline, "\n", mark),)
            if gap != opening:
                yield self._indentation(margin + gap.rpartition("\n")[2], mark[:3])
                is_known = levels[-1].opening == gap and not margin
                opening = gap if is_known else None
            scanner.is_past_syntax_error = False
        yield tokens
        self._brackets = depths[-1] - outside

    def _is_lost(self) -> bool:
        return self._scanner.is_past_syntax_error or self._scanner.is_repairing

    def _begins_anew(self, leading: str, token: str) -> bool:
        """After a syntax error, a line that is not indented ends a bracket that is still open."""
        is_first = not leading.strip() and _NESTING.get(token, 0) >= 0
        return is_first and _level(leading).width <= self._levels[-1].width

    def unclosed_since(self, mark: Mark) -> int | None:
        """The line of the statement, if an open bracket may have joined this token's to it."""
        scanner = self._scanner
        if self._brackets <= 0 or not self.is_open:
            return None
        statement = scanner.token_place(self._line_mark[:3])
        leading = _leading(scanner.source_at(mark, None), scanner.offsets(mark, None)[0])
        blanks = leading[: len(leading) - len(leading.lstrip())]
        is_later = statement.line < scanner.token_place(mark).line
        return statement.line if is_later and self._begins_anew(blanks, "") else None

    def margin_at(self, passage: Passage, start: int) -> str:
        """For a text that is included here, which is indented as what includes it."""
        leading = _leading(passage, start)
        begins_line = not self.is_open and not leading.strip()
        return (_level(leading) if begins_line else self._levels[-1]).opening[1:]

    def _indentation(self, leading: str, coming: Mark) -> list[Token]:
        """The INDENT or the DEDENTs before a line's first token."""
        level, levels = _level(leading), self._levels
        width = level.width
        if width > (inner := levels[-1]).width:
            if level.characters <= inner.characters:
                self._refuse(level, _MIXED, coming)
            levels.append(level)
            return [(self._indent, "", (*coming, _OPENS_BLOCK))]
        made: list[Token] = []
        while len(levels) > 1 and width <= levels[-2].width:
            levels.pop()
            made.append((self._dedent, "", (*coming, _closing(len(levels)))))
        if level is levels[-1]:
            return made
        # A line between two levels is taken to be in the inner block.
        if level.width != levels[-1].width:
            widths = ", ".join(str(each.width) for each in levels)
            message = f"this line is indented by {level.width}, and the open blocks by {widths}"
            self._refuse(level, message, coming)
        elif level.characters != levels[-1].characters:
            self._refuse(level, _MIXED, coming)
        return made

    def _refuse(self, level: _Level, message: str, mark: Mark) -> None:
        self.refused.append(place := self._scanner.token_place(mark))
        if level != self._wrong_level:
            self._wrong_level = level
            self._scanner.report(diagnose("error", message, place).of_kind("syntax"))

    def input_end(self, before: Stretch) -> list[Token]:
        made = self._ended((0, (), before)) if self.is_open else []
        made += [
            (self._dedent, "", (0, (), before, _closing(n))) for n in range(1, len(self._levels))
        ]
        del self._levels[1:]
        return made
