"""A pattern as an automaton whose choices are in order, so that it matches just as `re` does."""

import re
from functools import cached_property
from typing import Any

from sdt.graphs import reachable
from sdt.patterns.syntax import ANY, ATOMS, ENDLESS, atom_text, ranges_in

Threads = tuple[int, ...]

MATCH = 0
_MOST_NODES = 4000


class Nfa:
    """Each node either takes one character that its atom matches, or chooses among its exits.

    Anchors, look-arounds and back-references are beyond it. With those it matches more than the
    pattern does, and `is_exact` is false.
    """

    def __init__(self, tree: Any) -> None:
        self.atoms: list[str | None] = [None]
        self.exits: list[list[int]] = [[]]
        self.ranges: set[tuple[int, int]] = set()  # of the code points that it names
        self.is_exact = not tree.state.flags & re.VERBOSE
        self.is_cut = False  # some part is stood in for by "any text"
        try:
            self.start = self._sequence(tree, MATCH, tree.state.flags)
        except RecursionError:
            self.start = self._anything(MATCH)

    def _node(self, atom: str | None, *exits: int) -> int:
        self.atoms.append(atom)
        self.exits.append(list(exits))
        return len(self.atoms) - 1

    def _sequence(self, items: Any, then: int, flags: int) -> int:
        for op, argument in reversed(items):
            then = self._item(str(op), argument, then, flags)
        return then

    def _item(self, op: str, argument: Any, then: int, flags: int) -> int:
        if op in ATOMS:
            return self._node(self._atom(op, argument, flags), then)
        if op == "BRANCH":
            return self._node(None, *(self._sequence(each, then, flags) for each in argument[1]))
        if op == "SUBPATTERN":
            _, added, removed, items = argument
            self.is_exact &= not added & re.VERBOSE
            flags &= ~re.ASCII if added & re.UNICODE else ~0
            return self._sequence(items, then, (flags | added) & ~removed)
        if op.endswith("_REPEAT"):
            self.is_exact &= op != "POSSESSIVE_REPEAT"
            return self._repeat(argument, op == "MIN_REPEAT", then, flags)
        self.is_exact = False
        if op == "ATOMIC_GROUP":
            return self._sequence(argument, then, flags)
        return then if op in ("AT", "ASSERT", "ASSERT_NOT") else self._anything(then)

    def _anything(self, then: int) -> int:
        self.is_exact, self.is_cut = False, True
        loop = self._node(None)
        self.exits[loop] += self._node(ANY, loop), then
        return loop

    def _repeat(self, argument: Any, is_lazy: bool, then: int, flags: int) -> int:
        least, most, items = argument
        endless = most == ENDLESS
        # `re` has rules of its own for a repeat of something that can be empty.
        self.is_exact &= most <= 1 or items.getwidth()[0] > 0
        if len(self.atoms) + (least if endless else most) > _MOST_NODES:
            return self._anything(then)
        start = then
        for _ in range(1 if endless else most - least):
            choice = self._node(None)
            again = self._sequence(items, choice if endless else start, flags)
            self.exits[choice] += (then, again) if is_lazy else (again, then)
            start = choice
        for _ in range(least):
            start = self._sequence(items, start, flags)
        return start

    def _atom(self, op: str, argument: Any, flags: int) -> str:
        if op == "ANY":
            return ANY if flags & re.DOTALL else "."
        self.ranges.update(ranges_in(op, argument))
        text = atom_text(op, argument)
        letters = "a" * bool(flags & re.ASCII) + "i" * bool(flags & re.IGNORECASE)
        return f"(?{letters}:{text})" if letters else text

    def first_atoms(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (self.atoms[n] for n in self._after([self.start])))))

    def _after(self, nodes: list[int]) -> list[int]:
        return reachable(nodes, lambda node: () if self.atoms[node] else self.exits[node])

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
