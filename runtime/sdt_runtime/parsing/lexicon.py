"""A grammar's literals and patterns, indexed by the character that they may start with."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from sdt_runtime.hints import Any
from sdt_runtime.parsing.tables import END, INVALID

INITIAL = "INITIAL"
_KINDS_KEPT = 1 << 15
_LONGEST_KEPT = 100

# Which actions may steer the scanner, by changing its mode or a token's kind. Built modules hold
# these strings.
NO_FEEDBACK = ""
FROM_TOKENS_ALONE = "only tokens"
FROM_TOKENS_OR_UNSEEN = "tokens"  # a rule's action might as well, in code that was not followed
FROM_RULES = "rules"

Matcher = Callable[..., re.Match[str] | None]
# A matcher and its token's kind. Literals share one matcher, with a kind for each group.
Candidate = tuple[Matcher, int | tuple[int, ...]]


class Pattern:
    steps: Sequence[Any] = ()  # an older pickle of a place holds patterns without them

    def __init__(self, kind: int, regex: str, first: str, steps: Sequence[Any] = ()) -> None:
        self.kind = kind
        self.regex = regex
        self.first = first  # a regex for the characters that a match may start with
        self.steps = steps  # for a pattern that is not safe to give to `re`

    @cached_property
    def matcher(self) -> Matcher:
        if not self.steps:
            return re.compile(self.regex, re.MULTILINE).match
        # Needed if: any(p.steps for m in translator.lexicon.modes.values() for p in m.patterns)
        from sdt_runtime.parsing.lockstep import LockstepMatcher

        return LockstepMatcher(self.steps).match


class Mode:
    """The tokens of one scanner mode. A literal wins a tie, then the earlier pattern.

    With `first_match`, the first pattern that matches wins, and failing that the longest literal.
    """

    first_match = False  # an older pickle of a place holds modes without it

    def __init__(
        self,
        literals: Mapping[str, int],
        patterns: Sequence[tuple[int, str, str] | tuple[int, str, str, Sequence[Any]]],
        ignore_case: bool = False,
        may_end: bool = True,
        word: str | None = None,
        plain_word: str | None = None,
        first_match: bool = False,
        ending: int | None = None,
    ) -> None:
        self.literals = dict(literals)
        self.patterns = [Pattern(*pattern) for pattern in patterns]
        self.ignore_case = ignore_case
        self.may_end = may_end
        self.first_match = first_match
        self.ending = ending  # the kind of its <<EOF>>
        self.open_ends: Any = None  # the splicing scanner's, once that needs them
        self.word = word  # as a Lexicon's, in a grammar with several modes
        self.plain_word = plain_word  # it fails at the end, and at what is ignored or has an action
        self.candidates = _Candidates(self)

    @cached_property
    def word_regex(self) -> re.Pattern[str] | None:
        return re.compile(self.word) if self.word else None

    @cached_property
    def kinds(self) -> "Kinds":
        return Kinds(self)

    def candidates_for(self, character: str) -> list[Candidate]:
        found: list[Candidate] = []
        if texts := self._literals_by_first.get(self._folded(character)):
            regex = "|".join(f"({re.escape(text)})" for text in texts)
            matcher = re.compile(regex, re.IGNORECASE if self.ignore_case else 0).match
            found.append((matcher, tuple(self.literals[text] for text in texts)))
        patterns = [(each.matcher, each.kind) for each in self.patterns_starting_with(character)]
        return _in_turn([*patterns, *found]) if self.first_match else [*found, *patterns]

    def patterns_starting_with(self, character: str) -> list[Pattern]:
        return [pattern for pattern in self.patterns if re.match(pattern.first, character)]

    @cached_property
    def _literals_by_first(self) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for text in sorted(self.literals, key=len, reverse=True):
            groups.setdefault(self._folded(text[0]), []).append(text)
        return groups

    def _folded(self, character: str) -> str:
        return character.lower().upper()[0] if self.ignore_case else character


def _in_turn(candidates: list[Candidate]) -> list[Candidate]:
    """The same, but each matches only where none before it does. So the first is the longest."""

    def unless(earlier: list[Matcher], own: Matcher) -> Matcher:
        def matcher(text: str, start: int = 0) -> re.Match[str] | None:
            if match := own(text, start):
                for other in earlier:
                    if other(text, start):
                        return None
            return match

        return matcher if earlier else own

    matchers = [matcher for matcher, _ in candidates]
    return [(unless(matchers[:at], own), kind) for at, (own, kind) in enumerate(candidates)]


class _Candidates(dict[str, list[Candidate]]):
    def __init__(self, mode: Mode) -> None:
        self._mode = mode

    def __missing__(self, character: str) -> list[Candidate]:
        found = self[character] = self._mode.candidates_for(character)
        return found


def literal_kind(match: re.Match[str], kinds: tuple[int, ...]) -> int:
    return kinds[(match.lastindex or 0) - 1]


class Kinds(dict[str, int]):
    """The kind of each text that a `word` regex has captured so far. Calls may share it."""

    def __init__(self, mode: Mode) -> None:
        self._mode = mode
        self._forget()

    def _forget(self) -> None:
        self.clear()
        if not self._mode.first_match:
            self.update(self._mode.literals)
        self[""] = END

    def __missing__(self, word: str) -> int:
        if len(self) > _KINDS_KEPT:
            self._forget()
        if not word:  # another thread is in `_forget`
            return END
        found, candidates = INVALID, self._mode.candidates[word[0]]
        # Something has matched a word of several characters, so a sole candidate has.
        if len(candidates) == 1 and len(word) > 1 and isinstance(sole := candidates[0][1], int):
            found, candidates = sole, []
        for matcher, kind in candidates:
            match = matcher(word)
            if match and match.end() == len(word):
                found = kind if isinstance(kind, int) else literal_kind(match, kind)
                break
        if len(word) <= _LONGEST_KEPT:
            self[word] = found
        return found


class Lexicon:
    """Everything about a grammar's tokens.

    `word` is one regex that skips ignored text and captures the next token. The generator
    gives it only where it has proved that this finds the longest match.

    `actions` has the declared kind of each token that has an action, in the order of the raw
    kinds. `feedback` is one of the four constants above.

    A grammar that needs the splicing scanner has `steering`, the raw kinds whose actions may
    steer it. `layout` has the kinds of the three tokens of `%layout`.
    """

    def __init__(
        self,
        modes: Mapping[str, Mode],
        names: Mapping[str, int],
        word: str | None = None,
        actions: Sequence[int] = (),
        feedback: str = NO_FEEDBACK,
        steering: Sequence[int] | None = None,
        layout: Sequence[int] = (),
        keeps_line_ends: bool = False,
    ) -> None:
        self.modes = modes
        self.names = names
        self.word = word
        self.actions = actions
        self.feedback = feedback
        self.steering = steering
        self.layout = layout
        self.keeps_line_ends = keeps_line_ends
        self.rules_may_switch_modes = len(modes) > 1 and feedback != FROM_TOKENS_ALONE

    @cached_property
    def word_regex(self) -> re.Pattern[str]:
        return re.compile(self.word or "")

    def for_text(self, text: str) -> "Lexicon":
        """One that serves this text as well, and perhaps no other."""
        return self

    def cutter(self) -> tuple[Callable[[str], list[str]], Callable[[str], int]]:
        """What cuts a text into words by the one regex, and what gives each its kind."""
        return self.word_regex.findall, self.modes[INITIAL].kinds.__getitem__
