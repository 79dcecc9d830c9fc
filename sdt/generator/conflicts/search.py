"""Finds examples for a conflict, after Isradisaikul and Myers (PLDI 2015).

Both readings start as the conflicting items and grow outward: to the left through the automaton,
where they must pass the same symbols, and to the right by deriving until their symbols agree.
Unlike the paper's search, this one moves through sets of states, and is bounded by the number of
steps it tries, so that its result never depends on the machine.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from sdt.generator.conflicts.facts import Facts, Item
from sdt.generator.conflicts.readings import Reading
from sdt.generator.lowering.grammar import Rule, Symbol

_MOST_STEPS = 40_000
_LONGEST_PENDING = 14


class _Side(NamedTuple):
    item: Item  # of the reading's outermost rule, with the dot at the left edge of what is known
    pending: tuple[Symbol, ...]


class _Position(NamedTuple):
    states: frozenset[int]  # those that the parser can be in at the left edge
    sides: tuple[_Side, ...]
    token_seen: bool = False


class _Step(NamedTuple):
    kind: str  # back, rise, expand or match
    side: int = 0
    item: Item | None = None
    rule: Rule | None = None


Moves = Iterator[tuple[int, _Step, _Position]]


class Example(NamedTuple):
    readings: list[Reading]
    prefix: list[Symbol]  # from the start of the input up to the conflict


class OutOfSteps(Exception):
    pass


class Search:
    def __init__(self, facts: Facts, state: int, token: Symbol) -> None:
        self.facts = facts
        self.state = state
        self.token = token
        self._bit = 1 << token.number
        self._parents: dict[tuple[frozenset[int], Symbol], dict[Item, frozenset[int]]] = {}
        self._before: dict[frozenset[int], frozenset[int]] = {}

    def ambiguity(self, pairs: Iterable[tuple[Item, Item]]) -> list[Reading] | None:
        """Two readings of the very same symbols, if some are found."""
        try:
            found = self._best(pairs, self._unifying_moves, _is_unified)
        except OutOfSteps:
            return None
        return found.readings if found else None

    def same_prefix(self, items: Sequence[Item]) -> Example | None:
        """Readings that agree up to the token, and None if there are none. Raises OutOfSteps."""
        found = self._best([items], self._token_moves, self._all_have_token)
        for reading in found.readings if found else []:
            self._bring_out_token(reading)
        return found

    def _best(
        self,
        starts: Iterable[Sequence[Item]],
        moves: Callable[[_Position], Moves],
        is_goal: Callable[[_Position], bool],
    ) -> Example | None:
        order = count()
        queue = []
        came_from: dict[_Position, tuple[_Position, _Step] | None] = {}
        for items in starts:
            start = _Position(frozenset([self.state]), tuple(_Side(i, i.rest) for i in items))
            came_from[start] = None
            queue.append((0, next(order), 0, start))
        while queue:
            _, _, cost, position = heapq.heappop(queue)
            if is_goal(position):
                return self._replay(position, came_from)
            for price, step, reached in moves(position):
                number = next(order)
                if number > _MOST_STEPS:
                    raise OutOfSteps
                if reached not in came_from:
                    came_from[reached] = position, step
                    to_do = sum(len(side.pending) for side in reached.sides)
                    heapq.heappush(queue, (cost + price + to_do, number, cost + price, reached))
        return None

    def _replay(
        self, goal: _Position, came_from: dict[_Position, tuple[_Position, _Step] | None]
    ) -> Example:
        steps, passed, position = [], [], goal
        while link := came_from[position]:
            position, step = link
            steps.append(step)
        readings = [Reading(side.item) for side in position.sides]
        for step in reversed(steps):
            if step.kind == "rise" and step.item:
                readings[step.side].rise(step.item)
            elif step.kind == "expand":
                readings[step.side].expand(step.rule)
            elif step.kind == "back" and step.item:
                passed.append(step.item.rule.right[step.item.dot - 1])
            else:
                for reading in readings:
                    reading.pending.popleft()
        return Example(readings, [*self.facts.path_to(goal.states), *reversed(passed)])

    def _unifying_moves(self, position: _Position) -> Moves:
        for price, step, reached in self._any_moves(position):
            if self._can_agree(reached):
                yield price, step, reached

    def _any_moves(self, position: _Position) -> Moves:
        one, other = sides = position.sides
        if one.pending and other.pending:
            head = one.pending[0]
            if head is other.pending[0] and (position.token_seen or head is self.token):
                rest = tuple(side._replace(pending=side.pending[1:]) for side in sides)
                yield 0, _Step("match"), _Position(position.states, rest, True)
            else:
                yield from self._expansions(position, 0)
                yield from self._expansions(position, 1)
        for number, side in enumerate(sides):
            if side.pending and side.pending[0] in self.facts.nullable:
                yield (
                    1,
                    _Step("expand", number),
                    _with(position, number, side.item, side.pending[1:]),
                )
        if not (one.pending and other.pending):
            # A side with nothing pending must grow; the other does only to let it move left.
            at_start = [n for n, side in enumerate(sides) if side.item.dot == 0]
            for number in [n for n in at_start if not sides[n].pending] or at_start:
                yield from self._rises(position, number)
            if not at_start:
                yield self._back(position, [0, 1])

    def _expansions(self, position: _Position, number: int) -> Moves:
        item, (head, *rest) = position.sides[number]
        for rule in self.facts.grammar.rules_of.get(head, []):
            if rule.right:
                step = _Step("expand", number, rule=rule)
                yield len(rule.right) - 1, step, _with(position, number, item, (*rule.right, *rest))

    def _can_agree(self, position: _Position) -> bool:
        tokens = -1 if position.token_seen else self._bit
        for side in position.sides:
            first, can_be_empty = self.facts.first(side.pending)
            if len(side.pending) > _LONGEST_PENDING + len(side.item.rule.right):
                return False
            if not can_be_empty:
                tokens &= first
        return tokens != 0

    def _rises(self, position: _Position, number: int) -> Moves:
        item, pending = position.sides[number]
        key = position.states, item.rule.left
        if key not in self._parents:
            found: dict[Item, list[int]] = {}
            for state in sorted(position.states):
                for parent in self.facts.waiting(state).get(item.rule.left, []):
                    found.setdefault(parent, []).append(state)
            self._parents[key] = {parent: frozenset(states) for parent, states in found.items()}
        for parent, states in self._parents[key].items():
            reached = _with(position, number, parent, (*pending, *parent.rest[1:]))
            price = len(parent.rule.right) - 1
            yield price, _Step("rise", number, parent), reached._replace(states=states)

    def _back(self, position: _Position, numbers: list[int]) -> tuple[int, _Step, _Position]:
        states = position.states
        if states not in self._before:
            self._before[states] = frozenset().union(*(self.facts.predecessors[s] for s in states))
        step = _Step("back", item=position.sides[numbers[0]].item)
        for number in numbers:
            (rule, dot), pending = position.sides[number]
            position = _with(position, number, Item(rule, dot - 1), pending)
        return 0, step, position._replace(states=self._before[states])

    def _has_token(self, symbols: Sequence[Symbol]) -> bool:
        return bool(self.facts.first(symbols)[0] & self._bit)

    def _all_have_token(self, position: _Position) -> bool:
        return all(self._has_token(side.pending) for side in position.sides)

    def _token_moves(self, position: _Position) -> Moves:
        """A reading that the token can follow is complete: any way to its state suits it."""
        growing = [n for n, side in enumerate(position.sides) if not self._has_token(side.pending)]
        at_start = [n for n in growing if position.sides[n].item.dot == 0]
        if not at_start:
            yield self._back(position, growing)
            return
        number = at_start[0]
        for price, step, reached in self._rises(position, number):
            item, pending = reached.sides[number]
            if self._has_token(pending):
                yield price, step, _with(reached, number, item, (self.token,))
            elif self.facts.first(pending)[1]:
                yield price, step, _with(reached, number, item, ())

    def _bring_out_token(self, reading: Reading) -> None:
        """Derive what follows the conflict until it starts with the token."""
        while (head := reading.pending[0].symbol) is not self.token:
            assert head is not None
            if not self._has_token([head]):
                reading.expand(None)
                continue
            for rule, skipped in self._way_to_token(head):
                reading.expand(rule)
                for _ in range(skipped):
                    reading.expand(None)

    def _way_to_token(self, start: Symbol) -> list[Item]:
        arrival: dict[Symbol, Item | None] = {start: None}
        queue = [start]
        for symbol in queue:
            for rule in self.facts.grammar.rules_of.get(symbol, []):
                for at, inner in enumerate(rule.right):
                    if inner not in arrival and self._has_token([inner]):
                        arrival[inner] = Item(rule, at)
                        queue.append(inner)
                    if inner not in self.facts.nullable:
                        break
        way, symbol = [], self.token
        while item := arrival[symbol]:
            way.append(item)
            symbol = item.rule.left
        return way[::-1]


def _with(position: _Position, number: int, item: Item, pending: tuple[Symbol, ...]) -> _Position:
    sides = list(position.sides)
    sides[number] = _Side(item, pending)
    return _Position(position.states, tuple(sides), position.token_seen)


def _is_unified(position: _Position) -> bool:
    one, other = position.sides
    is_whole = not (one.pending or other.pending or one.item.dot or other.item.dot)
    return is_whole and one.item.rule.left is other.item.rule.left
