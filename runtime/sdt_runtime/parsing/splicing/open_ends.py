"""Tells whether the text that is still to come could change a match.

A stand-in for that text is put after what is known. Each pattern is rewritten so that every part
of it also matches the stand-in. It tries its ways in the same order as before, so it gets past the
stand-in just if the pattern itself would have looked that far.
"""

import re
from collections.abc import Callable
from functools import cache
from importlib import import_module

from sdt_runtime.hints import Any
from sdt_runtime.parsing.lexicon import Mode, Pattern
from sdt_runtime.parsing.tables import UNREAD

STAND_IN = "\0"

# Private, but nothing else reads a pattern as `re` does.
_parser, _compiler = import_module("re._parser"), import_module("re._compiler")
_CHARACTERS = ("LITERAL", "NOT_LITERAL", "ANY", "IN")
_REPEATS = ("MAX_REPEAT", "MIN_REPEAT", "POSSESSIVE_REPEAT")
_AT_STAND_IN = r"(?s:.)?\Z"
_BLANK_RUN = re.compile(r"(?:\(\?\w+\))?(?:\\[sn]|\[(?:\\[sntrfv]|[ \t])+\])\+")
_LAST_BLANK = 0x3000

Items = list[tuple[Any, Any]]


class _Rewritten:
    """A pattern, to tell where it is undecided."""

    def __init__(self, pattern: Pattern) -> None:
        self._parsed = _parser.parse(pattern.regex, re.MULTILINE)
        self._groups: dict[int, Any] = {}
        self.takes_line_end = False
        items = self._sequence(self._parsed, bool(self._parsed.state.flags & re.DOTALL))
        self.is_undecided: Callable[[str, int], object]
        if pattern.steps:
            self.is_undecided = _by_steps(pattern)
        else:
            self.is_undecided = self._compiled(self._past_stand_in(items)).match

    def _compiled(self, items: Items) -> re.Pattern[str]:
        compiled: re.Pattern[str] = _compiler.compile(self._wrapped(items))
        return compiled

    def _wrapped(self, items: Items) -> Any:
        return _parser.SubPattern(self._parsed.state, items)

    def _either(self, *choices: Items) -> tuple[Any, Any]:
        return _parser.BRANCH, (None, [*map(self._wrapped, choices)])

    def _past_stand_in(self, items: Any) -> Items:
        return [(_parser.ATOMIC_GROUP, items), *_parser.parse(r"\Z")]

    def _sequence(self, items: Any, dot_all: bool) -> Any:
        return self._wrapped([self._item(op, argument, dot_all) for op, argument in items])

    def _item(self, op: Any, argument: Any, dot_all: bool) -> tuple[Any, Any]:
        name, itself, unknown = str(op), [(op, argument)], [*_parser.parse(_AT_STAND_IN)]
        if name in _CHARACTERS:
            takes_it = dot_all if name == "ANY" else self._compiled(itself).match("\n")
            self.takes_line_end |= bool(takes_it)
        elif name == "BRANCH":
            return op, (None, [self._sequence(each, dot_all) for each in argument[1]])
        elif name == "SUBPATTERN":
            number, added, removed, items = argument
            dot_all = bool((dot_all or added & re.DOTALL) and not removed & re.DOTALL)
            self._groups[number] = inner = self._sequence(items, dot_all)
            return op, (number, added, removed, inner)
        elif name in _REPEATS:
            return op, (*argument[:2], self._sequence(argument[2], dot_all))
        elif name == "ATOMIC_GROUP":
            return op, self._sequence(argument, dot_all)
        elif name == "GROUPREF_EXISTS":
            return op, (argument[0], *(x and self._sequence(x, dot_all) for x in argument[1:]))
        elif name == "GROUPREF":  # if it is cut short, so is a match of its group
            return self._either(itself, [*self._groups[argument], *_parser.parse(r"\Z")])
        elif name.startswith("ASSERT") and argument[0] > 0:
            return self._either(self._past_stand_in(self._sequence(argument[1], dot_all)), itself)
        elif name.startswith("ASSERT") or "BEGINNING" in str(argument):  # these look only back
            unknown = [*_parser.parse(r"\Z")]
        return self._either(unknown, itself)


def _by_steps(pattern: Pattern) -> Callable[[str, int], object]:
    """For a pattern that is not safe to give to `re`."""
    from sdt_runtime.parsing.lockstep import LockstepMatcher

    if any(step[0] in ("look", "same") for step in pattern.steps):
        return lambda text, start: True
    matcher = LockstepMatcher(
        [
            (op, f"{_AT_STAND_IN}|{rest[0]}", rest[1]) if op == "match" else (op, *rest)
            for op, *rest in pattern.steps
        ]
    )
    return lambda text, start: (match := matcher.match(text, start)) and match.end() == len(text)


class OpenEnds:
    """For one mode."""

    def __init__(self, mode: Mode) -> None:
        flagged = ("(?i:{})" if mode.ignore_case else "{}").format
        literals = {
            text: Pattern(kind, flagged(re.escape(text)), flagged(re.escape(text[0])))
            for text, kind in mode.literals.items()
        }
        everything = [*literals.values(), *mode.patterns]
        self._patterns = [each for each in everything if not _can_be_cut(each, everything)]
        self._rewritten = cache(_Rewritten)
        self._starting_with = cache(self._find_starting_with)
        crossing = [pattern for text, pattern in literals.items() if "\n" in text[:-1]]
        crossing += [
            each
            for each in mode.patterns
            if each in self._patterns and self._rewritten(each).takes_line_end
        ]
        self._crossing = crossing
        firsts = (each.first for each in self._crossing)
        # Finds where a match that could go on into the next line may start.
        self.openers = re.compile("|".join(firsts) or STAND_IN)

    def _find_starting_with(self, character: str) -> list[Pattern]:
        return [each for each in self._patterns if re.match(each.first, character)]

    def undecided(self, known: str, start: int) -> list[int]:
        """The kinds of the patterns that would read on from here. `known` ends in the stand-in."""
        candidates = self._starting_with(known[start])
        return [x.kind for x in candidates if self._rewritten(x).is_undecided(known, start)]

    def may_go_on(self, lines: str, word: re.Pattern[str]) -> bool:
        """Whether a match that starts in these lines might take more. `word` finds their tokens."""
        known = lines + STAND_IN
        starts = [
            opener.start()
            for opener in self.openers.finditer(lines)
            for pattern in self._crossing
            if self._rewritten(pattern).is_undecided(known, opener.start())
        ]
        # The quote that closes a string looks as if it opened one.
        spans = [match.span(1) for match in word.finditer(lines)] if starts else []
        inside = {at for first, end in spans for at in range(first + 1, end)}
        return not inside.issuperset(starts)


def _can_be_cut(pattern: Pattern, everything: list[Pattern]) -> bool:
    """Whether it only skips blanks, and would also win the rest of a run that was cut in two."""
    if pattern.kind != UNREAD or not _BLANK_RUN.fullmatch(pattern.regex):
        return False
    own = "".join(re.findall(pattern.first, _blanks()))
    return not any(re.search(other.first, own) for other in everything if other is not pattern)


@cache
def _blanks() -> str:
    return "".join(filter(str.isspace, map(chr, range(_LAST_BLANK + 1))))
