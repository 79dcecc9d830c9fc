"""A pattern as an automaton whose choices are in order, so that it matches just as `re` does."""

from functools import cached_property

from sdt.generator.graphs import reachable
from sdt.generator.patterns.regex_tree import (
    ANY,
    Atom,
    Atomic,
    Choice,
    Conditional,
    Greed,
    Group,
    Reference,
    Repeat,
    Sequence,
    Tree,
    has_empty_rounds,
)

Threads = tuple[int, ...]

MATCH = 0
_MOST_NODES = 4000


class Nfa:
    """Each node either takes one character that its atom matches, or chooses among its exits.

    Anchors, look-arounds, atomic groups, back-references and huge counts are beyond it. Each
    leaves a guard: a node that the automaton always passes, and the pattern may not.
    """

    def __init__(self, tree: Tree) -> None:
        self.atoms: list[str | None] = [None]
        self.exits: list[list[int]] = [[]]
        self.ranges: set[tuple[int, int]] = set()  # of the code points that it names
        self.guards: set[int] = set()
        self.settled: set[int] = set()  # choices in a part that can end in only one place
        self.is_cut = False  # some part is stood in for by "any text"
        self._references: set[int] = set()
        try:
            self.start = self._add(tree, MATCH)
        except RecursionError:
            self.start = self._anything(MATCH)

    @property
    def is_exact(self) -> bool:
        return not self.guards

    def _node(self, atom: str | None, *exits: int) -> int:
        self.atoms.append(atom)
        self.exits.append(list(exits))
        return len(self.atoms) - 1

    def _guard(self, then: int) -> int:
        self.guards.add(guard := self._node(None, then))
        return guard

    def _add(self, tree: Tree, then: int) -> int:
        match tree:
            case Atom():
                self.ranges.update(tree.ranges)
                return self._node(tree.regex, then)
            case Sequence(items):
                for item in reversed(items):
                    then = self._add(item, then)
                return then
            case Choice(items):
                return self._node(None, *[self._add(item, then) for item in items])
            case Repeat():
                return self._repeat(tree, then)
            case Group(item):
                return self._add(item, then)
            case Atomic(item):
                first = len(self.atoms)
                start = self._add(item, self._guard(then))
                self.settled.update(range(first, len(self.atoms)))
                return start
            case Reference(group):
                self._references.add(start := self._guard(self._add(Atomic(group), then)))
                return start
            case Conditional(items):
                self.settled.add(start := self._add(Choice(items), self._guard(then)))
                return start
        return self._guard(then)

    def _anything(self, then: int) -> int:
        self.is_cut = True
        loop = self._node(None)
        self.exits[loop] += self._node(ANY, loop), self._guard(then)
        return loop

    def _repeat(self, repeat: Repeat, then: int) -> int:
        item, least, most = repeat.item, repeat.least, repeat.most
        may_be_empty = has_empty_rounds(repeat)
        if len(self.atoms) + (least if most is None else most) > _MOST_NODES:
            return self._anything(then) if may_be_empty else self._uncounted(repeat, then)
        start = then
        for _ in range(1 if most is None else most - least):
            choice = self._node(None)
            after = choice if most is None else start
            again = self._add(item, after)
            if may_be_empty:
                again = self._leaving_if_empty(again, after, then)
            self.exits[choice] += (then, again) if repeat.greed is Greed.LAZY else (again, then)
            start = choice
        for _ in range(least):
            start = self._add(item, start)
        return start

    def _uncounted(self, repeat: Repeat, then: int) -> int:
        loop = self._node(None)
        again = self._add(repeat.item, loop)
        self.exits[loop] += again, self._guard(then)
        return again if repeat.least else loop

    def _leaving_if_empty(self, start: int, end: int, then: int) -> int:
        """`re` leaves a repeat after an optional round that is empty.

        So the nodes that a round passes before its first character are copied, and lead out.
        """
        passed = reachable([start], lambda node: () if node == end else self.free_exits(node))
        copies = {n: self._node(None) for n in passed if n != end and not self.atoms[n]}
        leads_to = {**copies, end: then}
        for node, copy in copies.items():
            self.exits[copy] = [leads_to.get(each, each) for each in self.exits[node]]
            for marked in (self.guards, self.settled, self._references):
                if node in marked:
                    marked.add(copy)
        return leads_to.get(start, start)

    def first_atoms(self) -> list[str]:
        nodes = reachable([self.start], self.free_exits)
        if self._references.intersection(nodes):
            return [ANY]
        return list(dict.fromkeys(filter(None, (self.atoms[node] for node in nodes))))

    def free_exits(self, node: int) -> list[int]:
        """Those that take no character. They make no cycle."""
        return [] if self.atoms[node] else self.exits[node]

    def threads(self, nodes: list[int], longest: bool = False) -> Threads:
        """The nodes that wait for a character, best first. MATCH comes last if it is there.

        `re` never tries a choice that comes after one which matches. With `longest`, go on as
        Lex would.
        """
        found, seen = [], set()
        pending = nodes[::-1]
        while pending:
            node = pending.pop()
            if node in seen:
                continue
            seen.add(node)
            if node == MATCH and not longest:
                break
            if self.atoms[node]:
                found.append(node)
            else:
                pending += reversed(self.exits[node])
        return (*(sorted(found) if longest else found), *seen & {MATCH})

    @cached_property
    def run_of(self) -> str | None:
        """The atom, if the pattern is just that atom or that atom with `+`."""
        waiting = self.threads([self.start])
        if len(waiting) != 1:
            return None
        atom = self.atoms[waiting[0]]
        second = self.threads(self.exits[waiting[0]])
        if second == (MATCH,):
            return atom
        is_loop = second[1:] == (MATCH,) and self.threads(self.exits[second[0]]) == second
        return atom if is_loop and self.atoms[second[0]] == atom else None
