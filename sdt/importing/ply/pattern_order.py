"""Compares patterns that are tried in order with the same patterns under the longest match."""

from itertools import combinations

from sdt.generator.patterns.contest import Arena, Outcome, Runner, Undecided
from sdt.generator.patterns.nfa import Nfa
from sdt.generator.patterns.pattern import Pattern
from sdt.generator.patterns.regex_tree import Choice


class Order:
    def __init__(self, patterns: list[Pattern]) -> None:
        self._arena = Arena(pattern.nfa for pattern in patterns)

    def _outcomes(self, first: Nfa, second: Nfa) -> set[Outcome]:
        if not self._arena.overlap(first, second):
            return {Outcome.ALONE}
        try:
            return set(self._arena.outcomes(Runner(first), Runner(second)))
        except Undecided:
            return set(Outcome)

    def is_hidden(self, pattern: Pattern, earlier: list[Pattern]) -> bool:
        """Whether one of the earlier patterns matches wherever this one does."""
        exact = (x for x in earlier if x.nfa.is_exact)
        rivals = tuple(x.tree for x in exact if self._arena.overlap(x.nfa, pattern.nfa))
        return bool(rivals) and Outcome.ALONE not in self._outcomes(
            Nfa(Choice(rivals)), pattern.nfa
        )

    def outrun(self, patterns: list[Pattern]) -> tuple[Pattern, Pattern] | None:
        """A pattern, and a later one that may match more than it."""
        pairs = combinations(patterns, 2)
        return next(
            (x for x in pairs if Outcome.LONGER in self._outcomes(x[0].nfa, x[1].nfa)), None
        )

    def is_keyword(self, word: Pattern, name: Pattern, earlier: list[Pattern]) -> bool:
        """Whether a literal would take just the text that `name` takes as this word."""
        is_free = all(self._outcomes(x.nfa, word.nfa) <= {Outcome.ALONE} for x in earlier)
        return is_free and self._outcomes(name.nfa, word.nfa) == {Outcome.TIE}
