"""The parser's states, with conflicts settled and default reductions chosen as Bison does."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from sdt.generator.graphs import components, members, reachable
from sdt.generator.lowering.grammar import Grammar, Precedence, Rule, Symbol
from sdt.generator.tables.lalr import Item, ItemSet, lalr_item_sets
from sdt_runtime.parsing.tables import ERROR

Choice = Literal["shift", "reduce", "error"]

_ON_EQUAL_LEVELS: dict[str, Choice] = {"left": "reduce", "right": "shift", "nonassoc": "error"}


class Settled(NamedTuple):
    """A conflict that precedence decided."""

    rule: int
    token: int
    choice: Choice


@dataclass(eq=False)
class State:
    """Sets of tokens are kept as bits. `lookaheads` still overlap where there is a conflict."""

    number: int
    kernel: tuple[Item, ...]
    moves: dict[int, int]
    shifts: int
    lookaheads: dict[int, int]
    errors: int = 0  # tokens that %nonassoc forbids here
    settled: list[Settled] = field(default_factory=list)
    is_consistent: bool = False  # one reduction and no shift, so no lookahead is needed

    @cached_property
    def reductions(self) -> dict[int, int]:
        """The tokens on which each rule wins: a shift comes first, then the earlier rule."""
        taken, won = self.shifts | self.errors, {}
        for rule, tokens in self.lookaheads.items():
            won[rule] = tokens & ~taken
            taken |= tokens
        return won

    @cached_property
    def default(self) -> int | None:
        """The rule to reduce by on any token that has no other action."""
        if self.is_consistent:
            return next(iter(self.lookaheads))
        rule = max(self.reductions, key=lambda r: self.reductions[r].bit_count(), default=None)
        if rule is None or not self.reductions[rule] or ERROR in self.moves:
            return None
        return rule

    @cached_property
    def shift_reduce(self) -> int:
        """The tokens that are both shifted and reduced on."""
        tokens = 0
        for lookaheads in self.lookaheads.values():
            tokens |= lookaheads & self.shifts
        return tokens

    @cached_property
    def reduce_reduce_count(self) -> int:
        count = taken = 0
        for tokens in self.lookaheads.values():
            count += (tokens & taken).bit_count()
            taken |= tokens
        return count


class Automaton:
    def __init__(self, grammar: Grammar, item_sets: list[ItemSet] | None = None) -> None:
        """`item_sets` may be those of a grammar that differs only in precedence."""
        self.grammar = grammar
        self.item_sets = item_sets or lalr_item_sets(grammar)
        self._ranked = sum(1 << token.number for token in grammar.tokens if token.precedence)
        states = [self._settle(n, items) for n, items in enumerate(self.item_sets)]
        yacc = grammar.written.yacc
        keeps_all = yacc and yacc.keeps_unreachable_states
        self.states = states if keeps_all else _without_unreachable(states)
        self.shift_reduce_count = sum(state.shift_reduce.bit_count() for state in self.states)
        self.reduce_reduce_count = sum(state.reduce_reduce_count for state in self.states)

    def _settle(self, number: int, items: ItemSet) -> State:
        state = State(number, items.kernel, items.moves, items.shifts, items.lookaheads)
        state.is_consistent = len(state.lookaheads) == 1 and not state.shifts
        for rule in items.lookaheads:
            contested = state.lookaheads[rule] & state.shifts & self._ranked
            source = self.grammar.precedence_token(self.grammar.rules[rule]) if contested else None
            if source is None or source.precedence is None:
                continue
            for token in members(contested):
                choice = _choose(source.precedence, self.grammar.tokens[token])
                if choice is None:
                    continue
                if not state.settled:  # the item set stays as it was
                    state.moves, state.lookaheads = dict(items.moves), dict(items.lookaheads)
                state.settled.append(Settled(rule, token, choice))
                if choice != "reduce":
                    state.lookaheads[rule] &= ~(1 << token)
                if choice != "shift":
                    state.shifts &= ~(1 << token)
                    del state.moves[token]
                if choice == "error":
                    state.errors |= 1 << token
        return state

    def counts(self) -> dict[str, int]:
        """As Bison's report counts: useless rules are counted, and rule 0 is not."""
        return {
            "rules": len(self.grammar.rules) - 1 + len(self.grammar.useless_rules),
            "states": len(self.states),
            "shift_reduce": self.shift_reduce_count,
            "reduce_reduce": self.reduce_reduce_count,
        }

    @cached_property
    def never_reduced(self) -> list[Rule]:
        reduced = {0}
        for state in self.states:
            reduced.update(n for n, won in state.reductions.items() if won or state.is_consistent)
        return [rule for rule in self.grammar.rules if rule.number not in reduced]

    @cached_property
    def can_reduce_for_ever(self) -> bool:
        """Whether a symbol can derive itself, or begin with itself after something empty."""
        nullable = self.grammar.nullable
        corners: dict[Symbol, list[Symbol]] = {symbol: [] for symbol in self.grammar.symbols}
        wholes: dict[Symbol, list[Symbol]] = {symbol: [] for symbol in self.grammar.symbols}
        hidden = []
        for rule in self.grammar.rules:
            solid = [n for n, symbol in enumerate(rule.right) if symbol not in nullable]
            for position, symbol in enumerate(rule.right[: solid[0] + 1 if solid else None]):
                corners[rule.left].append(symbol)
                if position:
                    hidden.append((rule.left, symbol))
                if solid in ([], [position]):
                    wholes[rule.left].append(symbol)
        cycles = [(left, symbol) for left, symbols in wholes.items() for symbol in symbols]
        return _any_in_cycle(hidden, corners) or _any_in_cycle(cycles, wholes)


def _choose(rule: Precedence, token: Symbol) -> Choice | None:
    assert token.precedence is not None
    if token.precedence.level == rule.level:
        return _ON_EQUAL_LEVELS.get(token.precedence.associativity)
    return "shift" if token.precedence.level > rule.level else "reduce"


def _without_unreachable(states: list[State]) -> list[State]:
    """Precedence may have taken away the only shift into a state."""
    kept = sorted(reachable([0], lambda number: states[number].moves.values()))
    if len(kept) < len(states):
        renumbered = {old: new for new, old in enumerate(kept)}
        for old, new in renumbered.items():
            states[old].number = new
            states[old].moves = {s: renumbered[to] for s, to in states[old].moves.items()}
    return [states[number] for number in kept]


def _any_in_cycle(edges: list[tuple[Symbol, Symbol]], graph: dict[Symbol, list[Symbol]]) -> bool:
    part = {s: n for n, found in enumerate(components(graph, graph.__getitem__)) for s in found}
    return any(part[start] == part[end] for start, end in edges)
