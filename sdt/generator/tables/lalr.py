"""LR(0) states and LALR(1) lookaheads, through sly. No other module knows of sly.

sly gives the grammar model and the course of DeRemer and Pennello's method. Its own steps are
replaced, because they compare kernels in order (so equal states stay apart), follow items whose
dot is not at the start (so false lookaheads appear), recurse once for each rule of a chain, and
search lists where sets are needed. Conflicts are left for `automaton.py` to settle as Bison does.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from sly import yacc

from sdt.generator.graphs import closed_sets, reachable
from sdt.generator.lowering.grammar import Grammar
from sdt.generator.reading.limits import MOST_STATES

Item = tuple[int, int]  # a rule's number, and how many of its symbols have been read
Transition = tuple[int, int]  # a state, and a nonterminal that leads out of it


class TooManyStates(Exception):
    pass


@dataclass(eq=False)
class ItemSet:
    kernel: tuple[Item, ...]
    moves: dict[int, int] = field(default_factory=dict)  # symbol -> state
    shifts: int = 0  # the tokens among them, as bits
    lookaheads: dict[int, int] = field(default_factory=dict)  # complete rule -> tokens, as bits


def lalr_item_sets(grammar: Grammar) -> list[ItemSet]:
    # sly takes quotes off literals and mixes them up with names, so it is given only numbers.
    model = _Model([str(token.number) for token in grammar.tokens])
    for rule in grammar.rules:
        model.Prodmap.clear()  # a repeated rule is a conflict, not an error
        model.add_production(str(rule.left.number), [str(s.number) for s in rule.right])
    return _Table(model, {symbol.number for symbol in grammar.nullable}).item_sets


class _Model(yacc.Grammar):  # type: ignore[misc]
    """Without sly's linked items and FIRST and FOLLOW sets: unused here, and quadratic."""

    def _skip(self) -> None:
        pass

    build_lritems = compute_first = compute_follow = _skip


class _Closure(NamedTuple):
    """What a set of nonterminals after the dot adds to a state; many states have the same."""

    kernels: dict[int, list[Item]]
    shifts: int
    empty_rules: list[int]
    targets: dict[int, int]  # those of `kernels` that are known to be states by themselves
    unknown: set[int]


class _Table(yacc.LRTable):  # type: ignore[misc]
    def __init__(self, model: _Model, nullable: set[int]) -> None:
        self._nullable = nullable
        # sly numbers rules from 1, and keeps 0 for a start rule of its own that we do not use.
        self._rights = [tuple(map(int, rule.prod)) for rule in model.Productions[1:]]
        self._rules_of = {
            int(name): [rule.number - 1 for rule in rules]
            for name, rules in model.Prodnames.items()
        }
        self._closures: dict[frozenset[int], _Closure] = {}
        self.item_sets: list[ItemSet] = []
        super().__init__(model)

    def lr_parse_table(self) -> None:
        self.add_lalr_lookaheads(self.lr0_items())

    def lr0_items(self) -> list[ItemSet]:
        states = self.item_sets
        numbers: dict[tuple[Item, ...], int] = {}

        def state_for(items: list[Item]) -> int:
            kernel = tuple(sorted(items))
            if kernel not in numbers:
                if len(states) == MOST_STATES:
                    raise TooManyStates
                numbers[kernel] = len(states)
                states.append(ItemSet(kernel))
            return numbers[kernel]

        state_for([(0, 0)])
        for state in states:
            advanced: dict[int, list[Item]] = {}
            complete = []
            for rule, dot in state.kernel:
                if dot < len(self._rights[rule]):
                    advanced.setdefault(self._rights[rule][dot], []).append((rule, dot + 1))
                else:
                    complete.append(rule)
            closure = self.lr0_closure(frozenset(self._rules_of.keys() & advanced.keys()))
            state.moves = closure.targets.copy()
            for symbol in sorted(closure.unknown.union(advanced)):
                items = advanced.get(symbol, []) + closure.kernels.get(symbol, [])
                state.moves[symbol] = state_for(items)
                if symbol not in advanced:
                    closure.targets[symbol] = state.moves[symbol]
                    closure.unknown.remove(symbol)
            state.shifts = closure.shifts | self._tokens_among(advanced)
            state.lookaheads = dict.fromkeys(sorted(complete + closure.empty_rules), 0)
        return states

    def lr0_closure(self, nonterminals: frozenset[int]) -> _Closure:
        if nonterminals not in self._closures:
            kernels: dict[int, list[Item]] = {}
            empty_rules = []

            def expand(symbol: int) -> list[int]:
                corners = []
                for rule in self._rules_of[symbol]:
                    if right := self._rights[rule]:
                        kernels.setdefault(right[0], []).append((rule, 1))
                        corners.append(right[0])
                    else:
                        empty_rules.append(rule)
                return [corner for corner in corners if corner in self._rules_of]

            reachable(nonterminals, expand)
            shifts = self._tokens_among(kernels)
            self._closures[nonterminals] = _Closure(kernels, shifts, empty_rules, {}, set(kernels))
        return self._closures[nonterminals]

    def _tokens_among(self, symbols: dict[int, list[Item]]) -> int:
        return sum(1 << symbol for symbol in symbols.keys() - self._rules_of.keys())

    def compute_nullable_nonterminals(self) -> set[int]:
        return self._nullable

    def find_nonterminal_transitions(self, states: list[ItemSet]) -> dict[Transition, int]:
        """Each with a number; the sets and relations below are lists in that order."""
        pairs = (
            (number, symbol)
            for number, state in enumerate(states)
            for symbol in self._rules_of.keys() & state.moves.keys()
        )
        return {pair: index for index, pair in enumerate(pairs)}

    def compute_read_sets(
        self, states: list[ItemSet], transitions: dict[Transition, int], nullable: set[int]
    ) -> list[int]:
        """Read(p, A) = the tokens shifted after A, and Read(r, C) where C is nullable after A."""
        targets = [states[state].moves[symbol] for state, symbol in transitions]
        reads = {
            target: [transitions[target, s] for s in nullable & states[target].moves.keys()]
            for target in set(targets)
        }
        return closed_sets([states[t].shifts for t in targets], [reads[t] for t in targets])

    def compute_lookback_includes(
        self, states: list[ItemSet], transitions: dict[Transition, int], nullable: set[int]
    ) -> tuple[list[dict[int, list[int]]], list[list[int]]]:
        """For a rule B : x A y, read from state p':

        (p, A) includes (p', B) if x leads to p and y is nullable;
        (q, the rule) looks back to (p', B) if the whole rule leads to q.
        """
        moves = [state.moves for state in states]
        lookback = [{rule: list[int]() for rule in state.lookaheads} for state in states]
        includes: list[list[int]] = [[] for _ in transitions]
        parts = {
            left: [(rule, *self._head_and_tail(self._rights[rule], nullable)) for rule in rules]
            for left, rules in self._rules_of.items()
        }
        for (start, left), index in transitions.items():
            for rule, head, tail in parts[left]:
                state = start
                for symbol in head:
                    state = moves[state][symbol]
                for symbol in tail:
                    includes[transitions[state, symbol]].append(index)
                    state = moves[state][symbol]
                lookback[state][rule].append(index)
        return lookback, includes

    def _head_and_tail(
        self, right: tuple[int, ...], nullable: set[int]
    ) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The tail is the nonterminals that have only nullable symbols after them."""
        cut = len(right)
        while cut and right[cut - 1] in self._rules_of:
            cut -= 1
            if right[cut] not in nullable:
                break
        return right[:cut], right[cut:]

    def compute_follow_sets(
        self, transitions: dict[Transition, int], read_sets: list[int], includes: list[list[int]]
    ) -> list[int]:
        """Follow(p, A) = Read(p, A), and Follow(p', B) for each that it includes."""
        return closed_sets(read_sets, includes)

    def add_lookaheads(self, lookback: list[dict[int, list[int]]], follow: list[int]) -> None:
        """LA(q, rule) = Follow(p, A) for each that it looks back to."""
        for state, rules in zip(self.item_sets, lookback, strict=True):
            for rule, indexes in rules.items():
                for tokens in set(map(follow.__getitem__, indexes)):
                    state.lookaheads[rule] |= tokens
