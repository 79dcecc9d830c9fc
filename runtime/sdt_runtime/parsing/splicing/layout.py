"""Makes the three tokens of `%layout`, by Python's rule, from where the other tokens stand."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat

from sdt_runtime.hints import NamedTuple
from sdt_runtime.parsing.splicing.marks import Mark, Stretch, Unscanned
from sdt_runtime.parsing.splicing.passages import Passage
from sdt_runtime.parsing.tables import Token

NESTING = {**dict.fromkeys("([{", 1), **dict.fromkeys(")]}", -1)}

_TAB = 8
# Ignored text up to a line end that no backslash continues.
_ENDS_LINE = re.compile(r"(?:[^\S\n]*\\[^\S\n]*\n)*+.*\n")


class _Level(NamedTuple):
    """Two levels must be in the same order whether a tab is wide or one column."""

    width: int
    characters: int
    opening: str  # a line end and the blanks after it


def _level(before_token: str) -> _Level:
    text = before_token.rpartition("\f")[2]
    blanks = text if text.isspace() else re.sub(r"\S", " ", text)
    return _Level(len(text.expandtabs(_TAB)), len(text), f"\n{blanks}")


class Layout:
    def __init__(self, kinds: Sequence[int], complain: Callable[[str, Mark], None]) -> None:
        self.newline, self._indent, self._dedent = kinds
        self._complain = complain
        self.is_open = False  # the line has a token, and has had no NEWLINE
        self.brackets = 0
        self.first_stretch: Stretch = []  # of the line
        self.unchecked = 0  # the offset from which the ignored text may hold a line end
        self._levels = [_level("")]
        self._known_levels: dict[str, _Level] = {}
        self.opening = "\n"  # of a line in the present block
        self._wrong_level: _Level | None = None

    def line_end(self, passage: Passage, reached: int, before: Stretch) -> list[Token]:
        """The NEWLINE, if the ignored text up to this offset ends the line."""
        start, lines = self.unchecked, passage.lines
        last_end = lines.rfind("\n", start, reached)
        if last_end < 0:
            return []
        self.unchecked = last_end + 1
        if self.is_open and self.brackets <= 0 and _ENDS_LINE.match(lines, start, reached):
            return self._ended(before)
        return []

    def _ended(self, before: Stretch) -> list[Token]:
        self.is_open, self.brackets = False, 0
        return [(self.newline, "\n", (0, (), before))]

    def give_up_brackets(self, passage: Passage, start: int, before: Stretch) -> list[Token]:
        """After a syntax error, a line that is not indented is taken for a new statement."""
        leading = self._before_token(passage, start)
        is_new = not leading.strip() and NESTING.get(passage.text[start : start + 1], 0) >= 0
        if is_new and _level(passage.margin + leading).width <= self._levels[-1].width:
            return self._ended(before)
        return []

    def _before_token(self, passage: Passage, start: int) -> str:
        return passage.lines[passage.lines.rfind("\n", 0, start) + 1 : start]

    def margin_at(self, passage: Passage, start: int) -> str:
        """For a text that is included here, which is indented as what includes it."""
        if self.is_open:
            return self._levels[-1].opening[1:]
        return _level(passage.margin + self._before_token(passage, start)).opening[1:]

    def line_start(
        self, passage: Passage, start: int, stretch: Stretch, before: Stretch
    ) -> list[Token]:
        """The INDENT or the DEDENTs before a line's first token."""
        self.is_open, self.first_stretch = True, stretch
        leading = passage.margin + self._before_token(passage, start)
        level, levels = self._known_levels.get(leading) or _level(leading), self._levels
        if len(self._known_levels) < 1000:
            self._known_levels[leading] = level
        made: list[Token] = []
        if level.width > levels[-1].width:
            is_consistent = level.characters > levels[-1].characters
            levels.append(level)
            made.append((self._indent, "", (0, stretch, before, Unscanned(True, opens_block=True))))
        else:
            while len(levels) > 1 and level.width <= levels[-2].width:
                levels.pop()
                made.append((self._dedent, "", (0, stretch, before, Unscanned(True))))
            is_consistent = level.characters == levels[-1].characters
        if level.width != levels[-1].width or not is_consistent:
            self._refuse(level, (0, stretch, before))
        self.opening = levels[-1].opening
        return made

    def _refuse(self, level: _Level, mark: Mark) -> None:
        """The line is taken to be in the innermost block that it could be in."""
        if level == self._wrong_level:
            return
        self._wrong_level = level
        if level.width == self._levels[-1].width:
            self._complain("the indentation mixes tabs and spaces, unlike the lines above", mark)
        else:
            widths = ", ".join(str(each.width) for each in self._levels)
            message = f"this line is indented by {level.width}, and the open blocks by {widths}"
            self._complain(message, mark)

    def count_brackets(self, words: Iterable[str]) -> None:
        self.brackets += sum(map(NESTING.get, words, repeat(0)))

    def input_end(self, before: Stretch) -> list[Token]:
        made = self._ended(before) if self.is_open else []
        made += [(self._dedent, "", (0, (), before, Unscanned(True))) for _ in self._levels[1:]]
        del self._levels[1:]
        self.opening = "\n"
        return made
