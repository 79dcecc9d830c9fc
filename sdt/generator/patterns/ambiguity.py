"""In how many ways `re` can come to one part of a pattern at one place in the text.

It tries every one of them before it fails, so this is what makes a pattern slow. Two ways part at
a choice, take the same text, and meet at an atom. If they can come round to part again, their
number grows exponentially (Weber and Seidl's criterion). If not, each loop in which they meet
multiplies it by the length of the text.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations, product

from sdt.generator.graphs import components, reachable
from sdt.generator.patterns.alphabet import Alphabet
from sdt.generator.patterns.contest import Undecided
from sdt.generator.patterns.nfa import MATCH, Nfa
from sdt.generator.patterns.regex_tree import Atomic, Choice, Look, Repeat, Tree, walk

_LENGTH = 100
_MOST_WORK = 500_000

Pair = tuple[int, int]  # two ways, each at an atom that is to take the next character


def most_ways(tree: Tree) -> float:
    """An estimate from above, for a text of 100 characters. Infinite if it is exponential."""
    parts = list(walk(tree))
    if not any(isinstance(part, Choice | Repeat) for part in parts):
        return 1
    # `re` matches these by themselves, and takes only the first way through.
    inner = [part.item for part in parts if isinstance(part, Atomic | Look)]
    try:
        return max(_Ways(Nfa(each)).most() for each in [tree, *inner])
    except Undecided:
        return math.inf


class _Ways:
    def __init__(self, nfa: Nfa) -> None:
        if nfa.is_cut:
            raise Undecided
        self.nfa = nfa
        self._classes_of = Alphabet([nfa]).classes_of
        self._work = 0
        self._nodes = reachable([nfa.start], nfa.exits.__getitem__)
        # From each node: the atoms that come next, or MATCH, and how many ways lead to each.
        self._next: dict[int, Counter[int]] = {}
        sure = {MATCH}
        for [node] in components(self._nodes, nfa.free_exits):
            exits = nfa.free_exits(node)
            self._next[node] = Counter(() if exits else [node])
            for each in exits:
                self._next[node].update(self._next[each])
            self._spend(len(self._next[node]))
            if node not in nfa.guards and not sure.isdisjoint(exits):
                sure.add(node)
        # Once one of these has its character the match cannot fail, so `re` tries no other way.
        self._final = {n for n in self._nodes if nfa.atoms[n] and nfa.exits[n][0] in sure} | {MATCH}

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise Undecided

    def most(self) -> float:
        meetings = set()
        starts: list[int | Pair] = [*self._nodes]
        for component in components(starts, self._successors):
            met = {each[0] for each in component if isinstance(each, tuple) and each[0] == each[1]}
            if met and len(component) > 1:
                return math.inf
            meetings |= met
        return self._most_without_cycles(meetings)

    def _successors(self, at: int | Pair) -> list[int | Pair]:
        """In the graph of one way at a node, or of two that have parted."""
        exits = self.nfa.exits
        if isinstance(at, tuple):
            one, other = at
            self._spend(1)
            return [one] if one == other else [*self._pairs([exits[one][0], exits[other][0]])]
        if at in self._final:
            return []
        may_part = len(exits[at]) > 1 and at not in self.nfa.settled
        return [*exits[at], *(self._pairs(exits[at]) if may_part else ())]

    def _pairs(self, starts: Iterable[int]) -> Iterator[Pair]:
        """The atoms after two of the starts that can take the same character."""
        by_classes: dict[int, list[tuple[int, int]]] = {}
        for way, start in enumerate(starts):
            for node in self._next[start].keys() - self._final:
                by_classes.setdefault(self._classes_of[self.nfa.atoms[node]], []).append(
                    (way, node)
                )
        groups = list(by_classes.items())
        found: list[Iterable[tuple[tuple[int, int], ...]]]
        found = [combinations(group, 2) for _, group in groups]
        found += [product(x, y) for (own, x), (other, y) in combinations(groups, 2) if own & other]
        for pairs in found:
            for (way, node), (other_way, other) in pairs:
                self._spend(1)
                if way != other_way:
                    yield min(node, other), max(node, other)

    def _most_without_cycles(self, meetings: set[int]) -> float:
        def after(node: int) -> Counter[int]:
            return Counter() if node in self._final else self._next[self.nfa.exits[node][0]]

        # Ways that take no character multiply too, as in `(a?|b?){30}`.
        most = max(max(counts.values()) for counts in self._next.values())
        ways = Counter(self._next[self.nfa.start])
        atoms = [node for node in self._nodes if self.nfa.atoms[node]]
        for loop in reversed(list(components(atoms, after))):
            own = max(1, *(ways[node] for node in loop))
            is_loop = len(loop) > 1 or loop[0] in after(loop[0])
            if is_loop and not meetings.isdisjoint(loop):
                own *= _LENGTH
            most = max(most, own)
            for node in loop:
                for target, count in after(node).items():
                    if target in meetings:
                        ways[target] += own * count
                    else:
                        ways[target] = max(ways[target], own)
        return most
