"""A sly lexer's `regex_module`, which keeps its patterns apart.

sly joins them into one regex, in which the first choice wins and all share their groups and flags.
"""

import re
from collections.abc import Collection
from functools import cached_property

from sdt_runtime.hints import NamedTuple
from sdt_runtime.parsing.categories import written_out

_FIXED_TEXT = re.compile(r"(\(\?i\))?(?:\w|\\\W)(?=(?:\w|\\\W)*\Z)")


class Match(NamedTuple):
    """As much of `re.Match` as sly uses."""

    lastgroup: str
    text: str
    stop: int

    def end(self) -> int:
        return self.stop

    def group(self) -> str:
        return self.text


class _Rule:
    def __init__(self, part: str) -> None:
        self.part = part
        self.name, _, self._source = part.removeprefix("(?P<").removesuffix(")").partition(">")

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return re.compile(written_out(self._source), re.MULTILINE)

    def may_start_with(self, character: str) -> bool:
        first = _FIXED_TEXT.match(self._source)
        return first is None or re.match(first[0], character) is not None


class FirstMatch:
    """The first pattern that matches wins. Each lexer class needs one of its own."""

    def __init__(self) -> None:
        self._rules: list[_Rule] = []
        self._by_first: dict[str, list[_Rule]] = {}

    def compile(self, source: str, flags: int) -> "FirstMatch":
        """sly gives each rule as `(?P<NAME>pattern)`, and then all of them, joined."""
        if source != "|".join(rule.part for rule in self._rules):
            self._rules.append(_Rule(source))
        return self

    def match(self, text: str, index: int = 0) -> Match | None:
        if index >= len(text):
            return None
        first = text[index]
        if first not in self._by_first:
            self._by_first[first] = [rule for rule in self._rules if rule.may_start_with(first)]
        return self._choose(self._by_first[first], text, index)

    def _choose(self, rules: list[_Rule], text: str, index: int) -> Match | None:
        for rule in rules:
            if found := rule.regex.match(text, index):
                return Match(rule.name, found[0], found.end())
        return None


class LongestMatch(FirstMatch):
    """The longest match wins. On a tie one of sly's `literals` does, then the earlier pattern."""

    def __init__(self, literals: Collection[str] = ()) -> None:
        super().__init__()
        self._literals = literals

    def _choose(self, rules: list[_Rule], text: str, index: int) -> Match | None:
        # sly tries its literals when no pattern matches.
        best, end = None, index + (text[index] in self._literals)
        for rule in rules:
            if (found := rule.regex.match(text, index)) and found.end() > end:
                best, end = rule, found.end()
        return Match(best.name, text[index:end], end) if best else None
