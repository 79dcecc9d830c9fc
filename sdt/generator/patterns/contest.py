"""Runs patterns side by side over every possible input, to see how their matches compare."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from sdt.generator.graphs import members
from sdt.generator.patterns.alphabet import Alphabet
from sdt.generator.patterns.nfa import MATCH, Nfa, Threads

_MOST_STATES = 20_000


class Undecided(Exception):
    """The patterns are too intricate to compare."""


class Outcome(Enum):
    """How the second of two patterns can fare against the first, where it matches."""

    ALONE = auto()
    LONGER = auto()
    TIE = auto()


class Runner(NamedTuple):
    nfa: Nfa
    longest: bool = False  # it matches as Lex would, not as `re` does


class Moment(NamedTuple):
    """After some text: each runner's threads, and whether the first matched a shorter text."""

    threads: tuple[Threads, ...]
    first_has_matched: bool

    def matches(self, runner: int) -> bool:
        return MATCH in self.threads[runner][-1:]


class Arena:
    def __init__(self, nfas: Iterable[Nfa]) -> None:
        self.alphabet = Alphabet(nfas)
        self._first: dict[Nfa, int] = {}

    def overlap(self, one: Nfa, other: Nfa) -> bool:
        """Whether both can start with the same character."""
        return bool(self._first_classes(one) & self._first_classes(other))

    def _first_classes(self, nfa: Nfa) -> int:
        if nfa not in self._first:
            self._first[nfa] = self.classes(nfa, nfa.threads([nfa.start], longest=True))
        return self._first[nfa]

    def classes(self, nfa: Nfa, threads: Threads) -> int:
        bits = 0
        for node in threads:
            bits |= self.alphabet.classes_of[nfa.atoms[node]]
        return bits

    def step(self, runner: Runner, threads: Threads, character_class: int) -> Threads:
        nfa, classes_of = runner.nfa, self.alphabet.classes_of
        taken = [
            nfa.exits[n][0] for n in threads if classes_of[nfa.atoms[n]] >> character_class & 1
        ]
        return nfa.threads(taken, runner.longest) if taken else ()

    def moments(self, runners: Sequence[Runner]) -> Iterator[tuple[str, Moment]]:
        """Every state in which the last runner is alive, with a shortest text that leads to it."""
        if not all(runner.nfa.is_exact for runner in runners):
            raise Undecided
        start = Moment(tuple(nfa.threads([nfa.start], longest) for nfa, longest in runners), False)
        queue, seen = [("", start)], {start}
        for text, moment in queue:
            yield text, moment
            has_matched = moment.first_has_matched or moment.matches(0)
            for taken in members(self.classes(runners[-1].nfa, moment.threads[-1])):
                pairs = zip(runners, moment.threads, strict=True)
                after = Moment(tuple(self.step(*pair, taken) for pair in pairs), has_matched)
                if after not in seen:
                    seen.add(after)
                    queue.append((text + self.alphabet.characters[taken], after))
            if len(seen) > _MOST_STATES:
                raise Undecided

    def outcomes(self, first: Runner, second: Runner) -> dict[Outcome, str]:
        """Each way in which the second can match no less than the first, with an example.

        The input may end anywhere, so each moment at which it matches is such a case.
        """
        found: dict[Outcome, str] = {}
        for text, moment in self.moments([first, second]):
            if moment.matches(1):
                shorter = Outcome.LONGER if moment.first_has_matched else Outcome.ALONE
                found.setdefault(Outcome.TIE if moment.matches(0) else shorter, text)
        return found

    def can_win(self, nfa: Nfa, rivals: Iterable[Nfa]) -> bool:
        """Whether it matches some text that none of those which would win the tie matches."""
        runners = [Runner(rival) for rival in rivals if rival.is_exact and self.overlap(nfa, rival)]
        return any(
            moment.matches(-1) and not any(map(moment.matches, range(len(runners))))
            for _, moment in self.moments([*runners, Runner(nfa)])
        )

    def cut_short(self, nfa: Nfa) -> str | None:
        """A text that the pattern describes but stops short of, as a part of it is never tried."""
        tried = {node for _, moment in self.moments([Runner(nfa)]) for node in moment.threads[0]}
        if all(node in tried for node, atom in enumerate(nfa.atoms) if atom):
            return None
        return self.outcomes(Runner(nfa), Runner(nfa, longest=True)).get(Outcome.LONGER)


def never_gives_back(body: Nfa, rest: Nfa) -> bool:
    """Whether `(body)*rest` can match only after every round that the body can make.

    That holds if a round can end in just one place, and the rest cannot match where a round does.
    """
    arena, one, other = Arena([body, rest]), Runner(body, longest=True), Runner(rest, longest=True)
    try:
        found = {*arena.outcomes(one, other), *arena.outcomes(other, one)}
        ends = (moment.threads[0] for _, moment in arena.moments([one]) if moment.matches(0))
        return found <= {Outcome.ALONE} and all(threads == (MATCH,) for threads in ends)
    except Undecided:
        return False


def match_alike(one: Nfa, other: Nfa) -> bool:
    """Whether both match just the same text at the start of any input."""
    arena, runners = Arena([one, other]), [Runner(one), Runner(other)]
    return {*arena.outcomes(*runners), *arena.outcomes(*reversed(runners))} <= {Outcome.TIE}
