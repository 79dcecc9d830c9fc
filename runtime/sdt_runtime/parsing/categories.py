r"""Unicode's general categories, which `re` lacks: `\p{L}` is written out when it is first used.

All of a category takes long to find and to compile, and `re` searches its ranges beyond U+FFFF one
by one. So a text is scanned with just the part of Unicode that it needs.
"""

import re
from collections.abc import Callable, Mapping
from copy import copy
from functools import cache, cached_property, lru_cache
from itertools import groupby

from sdt_runtime.hints import Any
from sdt_runtime.parsing.lexicon import INITIAL, Lexicon, Mode, Pattern

Ranges = tuple[tuple[int, int], ...]  # of code points, with both ends

_ASCII: Ranges = ((0, 0x7F),)
_BASIC_PLANE: Ranges = ((0, 0xFFFF),)
_ALL: Ranges = ((0, 0x10FFFF),)
_BEYOND_BASIC = "[\U00010000-\U0010ffff]"
_BLOCK = 0x1000  # code points. Such a block has both cases of its letters.
_MOST_PARTS = 16
# It stands for the members that the text cannot hold, so that no class is empty or looks small.
_THE_REST = r"\U0010ffe0-\U0010ffff"
_PRIVATE_PLANES = 0xF0000
_ESCAPE = r"\\(?:([pP])\{(\w+)\}|.)"
_WORDS_KEPT = 1 << 12


@cache
def _runs(low: int, last: int) -> list[tuple[int, int, str]]:
    from unicodedata import category

    runs = []
    for name, members in groupby(map(category, map(chr, range(low, last + 1)))):
        size = len(list(members))
        runs.append((low, low + size - 1, name))
        low += size
    return runs


@cache
def ranges_of(name: str, is_negated: bool, part: Ranges = _ALL) -> Ranges:
    prefixes = ("Lu", "Ll", "Lt") if name == "LC" else name
    ranges: list[tuple[int, int]] = []
    for low, high, own in (run for ends in part for run in _runs(*ends)):
        if own.startswith(prefixes) != is_negated:
            ranges.append((ranges.pop()[0] if ranges and ranges[-1][1] == low - 1 else low, high))
    return tuple(ranges)


def written_out(regex: str, part: Ranges = _ALL) -> str:
    """For a regex in which every category stands inside a class."""

    def members(escape: re.Match[str]) -> str:
        if not escape[1]:
            return escape[0]
        ranges = ranges_of(escape[2], escape[1] == "P", part)
        text = "".join(f"{_member(low)}-{_member(high)}" for low, high in ranges)
        return text if part is _ALL else text + _THE_REST

    return re.sub(_ESCAPE, members, regex)


def _member(code: int) -> str:
    return chr(code) if code > 0xFF else f"\\x{code:02x}"


def _lexicon_for(written: Lexicon, part: Ranges) -> Lexicon:
    lexicon = copy(written)
    lexicon.word = written.word and written_out(written.word, part)
    lexicon.modes = {name: _mode_for(mode, part) for name, mode in written.modes.items()}
    return lexicon


def _mode_for(written: Mode, part: Ranges) -> Mode:
    mode = copy(written)
    mode.word = written.word and written_out(written.word, part)
    mode.plain_word = written.plain_word and written_out(written.plain_word, part)
    mode.patterns = [_pattern_for(pattern, part) for pattern in written.patterns]
    mode.candidates = type(written.candidates)(mode)
    return mode


def _pattern_for(written: Pattern, part: Ranges) -> Pattern:
    steps = [
        (op, written_out(rest[0], part), rest[1]) if op == "match" else (op, *rest)
        for op, *rest in written.steps
    ]
    regex, first = written_out(written.regex, part), written_out(written.first, part)
    return Pattern(written.kind, regex, first, steps)


class UnicodeLexicon(Lexicon):
    """Its patterns name categories. By itself it serves any text, and `for_text` is faster."""

    def __init__(self, **parts: Any) -> None:
        super().__init__(**parts)
        del self.modes
        self._as_written = Lexicon(**parts)
        self._by_part: dict[Ranges, Lexicon] = {}

    @cached_property
    def modes(self) -> Mapping[str, Mode]:  # type: ignore[override]
        return self._for_part(_ALL).modes

    @cached_property
    def word_regex(self) -> re.Pattern[str]:
        return self._for_part(_ALL).word_regex

    def for_text(self, text: str) -> Lexicon:
        if text.isascii():
            return self._for_part(_ASCII)
        blocks = sorted({ord(each) & -_BLOCK for each in set(re.findall(_BEYOND_BASIC, text))})
        part = (*_BASIC_PLANE, *((low, low + _BLOCK - 1) for low in blocks))
        has_room = part in self._by_part or len(self._by_part) < _MOST_PARTS
        is_small = not blocks or (has_room and blocks[-1] < _PRIVATE_PLANES)
        return self._for_part(part if is_small else _ALL)

    def _for_part(self, part: Ranges) -> Lexicon:
        if part not in self._by_part:
            self._by_part[part] = _lexicon_for(self._as_written, part)
        return self._by_part[part]

    def cutter(self) -> tuple[Callable[[str], list[str]], Callable[[str], int]]:
        def cut(text: str) -> list[str]:
            return self.for_text(text).word_regex.findall(text)

        @lru_cache(_WORDS_KEPT)
        def kind_of(word: str) -> int:
            return self.for_text(word).modes[INITIAL].kinds[word]

        return cut, kind_of
