"""Rewrites a Lex pattern so that `re`, which takes the first choice that fits, matches as Lex."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise

from sdt.importing.lex_syntax import (
    LAST,
    Chars,
    Choice,
    Repeat,
    Sequence,
    Tree,
    choice,
    regex_of,
    sequence,
)
from sdt.patterns.contest import Arena, Outcome, Runner, Undecided
from sdt.patterns.nfa import MATCH, Nfa
from sdt.patterns.syntax import parse

_MOST_STATES = 150
_MOST_PATHS = 5000
_EMPTY = Sequence(())
_ACCEPT = -1

Moves = dict[int, Chars]  # the characters that lead to each next state


def longest_matching(tree: Tree) -> Tree | None:
    """The plainest form that matches as Lex does and is never empty; None if it matches nothing.

    Raises Undecided if the pattern is too big to rewrite.
    """
    for form in _plain_forms(tree):
        parsed = parse(regex_of(form))
        nfa = Nfa(parsed)
        if parsed.getwidth()[0] and nfa.is_exact:
            outcomes = Arena([nfa]).outcomes(Runner(nfa), Runner(nfa, longest=True))
            if outcomes.keys() == {Outcome.TIE}:
                return form
    return _Paths(*_automaton(Nfa(parse(regex_of(tree))))).walk(0, _ACCEPT, frozenset())


def _plain_forms(tree: Tree) -> Iterator[Tree]:
    if isinstance(tree, Repeat) and tree.least == 0 and tree.most != 0:
        tree = tree.item if tree.most == 1 else Repeat(tree.item, 1, tree.most)
    yield tree
    yield _longest_first(tree)


def _longest_first(tree: Tree) -> Tree:
    match tree:
        case Choice(items):
            return Choice(tuple(sorted(map(_longest_first, items), key=longest, reverse=True)))
        case Sequence(items):
            return Sequence(tuple(map(_longest_first, items)))
        case Repeat(item, least, most):
            return Repeat(_longest_first(item), least, most)
    return tree


def longest(tree: Tree) -> float:
    match tree:
        case Choice(items):
            return max(map(longest, items))
        case Sequence(items):
            return sum(map(longest, items))
        case Repeat(item, _, most):
            return math.inf if most is None else most and most * longest(item)
    return 1


def _automaton(nfa: Nfa) -> tuple[list[Moves], list[bool]]:
    """The smallest deterministic automaton whose start does not accept."""
    if nfa.is_cut:
        raise Undecided
    edges = sorted({0, 10, 11, LAST + 1, *(e for low, high in nfa.ranges for e in (low, high + 1))})
    bands = [(low, high - 1) for low, high in pairwise(edges)]
    start = tuple(node for node in nfa.threads([nfa.start], longest=True) if node != MATCH)
    states, table = [start], []
    for threads in states:
        row = []
        for low, _ in bands:
            taken = [n for n in threads if (atom := nfa.atoms[n]) and re.match(atom, chr(low))]
            after = nfa.threads([nfa.exits[n][0] for n in taken], longest=True)
            states += [] if after in states else [after]
            row.append(states.index(after))
        table.append(row)
        if len(states) > _MOST_STATES:
            raise Undecided
    blocks = _equivalent(table, [int(MATCH in threads) for threads in states])
    moves: list[Moves] = [{} for _ in set(blocks)]
    accepts = [False] * len(moves)
    for block, threads, row in zip(blocks, states, table, strict=True):
        accepts[block] = MATCH in threads
        for band, target in zip(bands, row, strict=True):
            moves[block][blocks[target]] = moves[block].get(blocks[target], Chars(())) | Chars(
                (band,)
            )
    return moves, accepts


def _equivalent(table: list[list[int]], blocks: list[int]) -> list[int]:
    """Moore's algorithm. The first state stays in block 0."""
    while True:
        numbers: dict[tuple[int, ...], int] = {}
        keys = [(own, *(blocks[to] for to in row)) for own, row in zip(blocks, table, strict=True)]
        finer = [numbers.setdefault(key, len(numbers)) for key in keys]
        if finer == blocks:
            return blocks
        blocks = finer


class _Paths:
    """Writes an automaton as: go round through this state as often as possible, then leave it.

    Any input has one path, and stopping is always the last choice, so the first match is longest.
    """

    def __init__(self, moves: list[Moves], accepts: list[bool]) -> None:
        self.moves = moves
        self.accepts = accepts
        self._budget = _MOST_PATHS

    def walk(self, state: int, goal: int, passed: frozenset[int]) -> Tree | None:
        self._budget -= 1
        if self._budget < 0:
            raise Undecided
        passed |= {state}
        exits = self._onward(state, goal, passed)
        if exits is None:
            return None
        loops = self._onward(state, state, passed)
        return sequence([Repeat(loops, 0, None), exits]) if loops else exits

    def _onward(self, state: int, goal: int, passed: frozenset[int]) -> Tree | None:
        options = []
        for target, chars in self.moves[state].items():
            if target == goal:
                options.append(sequence([chars]))
            elif target not in passed and (rest := self.walk(target, goal, passed)):
                options.append(sequence([chars, rest]))
        if goal == _ACCEPT and self.accepts[state]:
            return Repeat(choice(options), 0, 1) if options else _EMPTY
        return choice(options) if options else None
