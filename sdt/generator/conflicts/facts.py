"""What the explanations need to know of a grammar and its automaton, each worked out on demand."""

import heapq
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from sdt.generator.graphs import closed_sets, reachable
from sdt.generator.lowering.grammar import Rule, Symbol
from sdt.generator.tables.automaton import Automaton

# A shortest derivation can be exponentially long, and an example is cut long before this.
_LONGEST_EXPANSION = 200


class Item(NamedTuple):
    rule: Rule
    dot: int

    @property
    def rest(self) -> tuple[Symbol, ...]:
        return self.rule.right[self.dot :]


class Facts:
    def __init__(self, automaton: Automaton) -> None:
        self.states = automaton.states
        self.grammar = automaton.grammar
        self.nullable = self.grammar.nullable
        self._waiting: dict[int, dict[Symbol, list[Item]]] = {}

    def kernel(self, state: int) -> list[Item]:
        return [Item(self.grammar.rules[rule], dot) for rule, dot in self.states[state].kernel]

    def waiting(self, state: int) -> dict[Symbol, list[Item]]:
        """A state's items, the kernel's first, by the symbol after the dot."""
        if state not in self._waiting:
            found: dict[Symbol, list[Item]] = {}
            items = self.kernel(state)
            for item in items:
                for symbol in item.rest[:1]:
                    if symbol not in found and not symbol.is_token:
                        items += [Item(rule, 0) for rule in self.grammar.rules_of[symbol]]
                    found.setdefault(symbol, []).append(item)
            self._waiting[state] = found
        return self._waiting[state]

    @cached_property
    def predecessors(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.states]
        for state in self.states:
            for target in state.moves.values():
                found[target].append(state.number)
        return found

    def users(self, state: int, rule: Rule) -> list[Item]:
        """The items that wait for a rule which is complete in this state."""
        states = {state}
        for _ in rule.right:
            states = {before for each in states for before in self.predecessors[each]}
        items = (item for each in sorted(states) for item in self.waiting(each).get(rule.left, []))
        return list(dict.fromkeys(items))

    @cached_property
    def _first(self) -> list[int]:
        symbols = self.grammar.symbols
        corners: list[list[int]] = [[] for _ in symbols]
        for rule in self.grammar.rules:
            for symbol in rule.right:
                corners[rule.left.number].append(symbol.number)
                if symbol not in self.nullable:
                    break
        return closed_sets([symbol.is_token << symbol.number for symbol in symbols], corners)

    def first(self, symbols: Iterable[Symbol]) -> tuple[int, bool]:
        """The tokens that the symbols can start with, as bits, and whether they can be empty."""
        tokens = 0
        for symbol in symbols:
            tokens |= self._first[symbol.number]
            if symbol not in self.nullable:
                return tokens, False
        return tokens, True

    def can_end_with(self, symbol: Symbol, last: Symbol) -> bool:
        def endings(outer: Symbol) -> Iterable[Symbol]:
            for rule in self.grammar.rules_of.get(outer, []):
                for inner in reversed(rule.right):
                    yield inner
                    if inner not in self.nullable:
                        break

        return last in reachable([symbol], endings)

    @cached_property
    def _shortest(self) -> dict[Symbol, tuple[int, Rule | None]]:
        """Knuth's generalisation of Dijkstra: each symbol's fewest tokens, and by which rule."""
        rules = self.grammar.rules
        # `error` cannot be typed, so examples go round it where they can.
        best: dict[Symbol, tuple[int, Rule | None]] = {
            token: (50 if token.name == "error" else 1, None) for token in self.grammar.tokens
        }
        missing = {rule: set(rule.right) - best.keys() for rule in rules}
        users: dict[Symbol, list[Rule]] = {}
        for rule in rules:
            for symbol in missing[rule]:
                users.setdefault(symbol, []).append(rule)

        def entry(rule: Rule) -> tuple[int, int]:
            return sum(best[symbol][0] for symbol in rule.right), rule.number

        queue = sorted(entry(rule) for rule in rules if not missing[rule])
        while queue:
            length, number = heapq.heappop(queue)
            left = rules[number].left
            if left not in best:
                best[left] = length, rules[number]
                for user in users.get(left, []):
                    missing[user].remove(left)
                    if not missing[user]:
                        heapq.heappush(queue, entry(user))
        return best

    def length(self, symbols: Iterable[Symbol]) -> int:
        return sum(self._shortest[symbol][0] for symbol in symbols)

    def tokens(self, symbols: Sequence[Symbol], from_end: bool = False) -> list[Symbol]:
        """A shortest input for the symbols; if it is very long, only its start or its end."""
        step = 1 if from_end else -1
        found: list[Symbol] = []
        pending = list(symbols[::step])
        while pending and len(found) < _LONGEST_EXPANSION:
            length, rule = self._shortest[symbol := pending.pop()]
            if rule is None:
                found.append(symbol)
            elif length:
                pending += rule.right[::step]
        return found[::-step]

    def path_to(self, states: Iterable[int]) -> list[Symbol]:
        """The symbols of a shortest input that leads to one of the states."""
        best = self._arrivals
        state = min(states, key=lambda each: (best[each][0] if each in best else 1 << 60, each))
        path = []
        while state and state in best:
            _, state, symbol = best[state]
            path.append(self.grammar.symbols[symbol])
        return path[::-1]

    @cached_property
    def _arrivals(self) -> dict[int, tuple[int, int, int]]:
        lengths = [self.length([symbol]) for symbol in self.grammar.symbols]
        best = {0: (0, 0, 0)}
        queue = [(0, 0)]
        while queue:
            length, state = heapq.heappop(queue)
            if length == best[state][0]:
                for symbol, target in self.states[state].moves.items():
                    further = length + lengths[symbol]
                    if target not in best or further < best[target][0]:
                        best[target] = further, state, symbol
                        heapq.heappush(queue, (further, target))
        return best

    def context(self, symbol: Symbol) -> tuple[list[Symbol], list[Symbol]]:
        """The symbols before and after it in a shortest whole input that has it."""
        before: list[Symbol] = []
        after: list[Symbol] = []
        while item := self._surroundings[symbol]:
            before += item.rule.right[: item.dot][::-1]
            after += item.rest[1:]
            symbol = item.rule.left
        return before[::-1], after

    @cached_property
    def _surroundings(self) -> dict[Symbol, Item | None]:
        rules = self.grammar.rules
        found: dict[Symbol, Item | None] = {}
        queue = [(0, -1, 0)]
        while queue:
            length, number, dot = heapq.heappop(queue)
            symbol = rules[number].right[dot] if number >= 0 else rules[0].left
            if symbol not in found:
                found[symbol] = Item(rules[number], dot) if number >= 0 else None
                for rule in self.grammar.rules_of[symbol]:
                    whole = length + self.length(rule.right)
                    for at, inner in enumerate(rule.right):
                        if not inner.is_token and inner not in found:
                            heapq.heappush(queue, (whole - self.length([inner]), rule.number, at))
        return found
