"""Sorts conflicts by their cause, so that each cause is reported once."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache

from sdt.conflicts.facts import Facts, Item
from sdt.graphs import members, reachable
from sdt.lowering.grammar import Role, Rule, Symbol


class Kind(Enum):
    DANGLING_ELSE = auto()
    PRECEDENCE = auto()
    MARKER_BEFORE_ELSE = auto()
    MARKER = auto()  # a mid-rule action, a setting, or a rule that is only ever empty
    EMPTY_REPEAT = auto()
    SAME_RULE = auto()
    OTHER = auto()


@dataclass
class Conflict:
    """On `token`, `loser` is not reduced: one of `winners` is shifted, or is reduced."""

    state: int
    token: Symbol
    loser: Rule
    winners: list[Item]

    @property
    def is_shift(self) -> bool:
        return bool(self.winners[0].rest)


@dataclass
class Cause:
    kind: Kind
    culprit: Symbol | None  # the marker, the repeat, or the rule of the operators
    conflicts: list[Conflict] = field(default_factory=list)


def find_causes(facts: Facts) -> list[Cause]:
    sorter = _Sorter(facts)
    causes: dict[Hashable, Cause] = {}
    for conflict in _conflicts(facts):
        kind, culprit = sorter.kind_of(conflict)
        key: Hashable = (kind, culprit)
        if kind in (Kind.OTHER, Kind.SAME_RULE, Kind.MARKER):
            winner = None if conflict.is_shift else conflict.winners[0].rule
            key = (kind, conflict.loser, winner)
        elif kind is Kind.DANGLING_ELSE:
            key = (kind, conflict.token)
        causes.setdefault(key, Cause(kind, culprit)).conflicts.append(conflict)
    return sorted(causes.values(), key=lambda cause: cause.conflicts[0].loser.number)


def _conflicts(facts: Facts) -> Iterator[Conflict]:
    """One for each that Bison counts."""
    rules, tokens = facts.grammar.rules, facts.grammar.tokens
    for state in facts.states:
        contested = state.shift_reduce
        if not contested and not state.reduce_reduce_count:
            continue
        first_rule: dict[int, Rule] = {}
        for number, lookaheads in state.lookaheads.items():
            for token in members(lookaheads):
                earlier = first_rule.setdefault(token, rules[number])
                if earlier.number != number:
                    winners = [Item(earlier, len(earlier.right))]
                elif contested >> token & 1:
                    winners = list(facts.waiting(state.number)[tokens[token]])
                else:
                    continue
                yield Conflict(state.number, tokens[token], rules[number], winners)


class _Sorter:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.grammar = facts.grammar
        self._can_end_with = cache(facts.can_end_with)
        self._empty_repeats = self._find_empty_repeats()

    def kind_of(self, conflict: Conflict) -> tuple[Kind, Symbol | None]:
        """Also puts the winner that shows the kind best first."""
        loser, winner = conflict.loser, conflict.winners[0].rule
        reduced = [loser] if conflict.is_shift else [loser, winner]
        if len(reduced) == 2 and (loser.left, loser.right) == (winner.left, winner.right):
            return Kind.SAME_RULE, None
        for rule in reduced:
            if rule in self._empty_repeats:
                return Kind.EMPTY_REPEAT, self._empty_repeats[rule]
        if markers := [rule.left for rule in reduced if self._is_marker(rule)]:
            for marker in markers:
                if self._stands_before_else(marker, conflict):
                    return Kind.MARKER_BEFORE_ELSE, marker
            return Kind.MARKER, markers[0]
        tests = ((Kind.DANGLING_ELSE, self._dangles), (Kind.PRECEDENCE, self._is_operator))
        for kind, test in tests if conflict.is_shift else ():
            for item in conflict.winners:
                if test(conflict, item):
                    conflict.winners.sort(key=lambda each: each != item)
                    return kind, item.rule.left
        return Kind.OTHER, None

    def _is_marker(self, rule: Rule) -> bool:
        return not rule.right and len(self.grammar.rules_of[rule.left]) == 1

    def _stands_before_else(self, marker: Symbol, conflict: Conflict) -> bool:
        """As N does in `if M stmt N else M stmt`, beside a rule that is complete without it."""
        other = conflict.winners[0].rule if conflict.loser.left is marker else conflict.loser
        return not conflict.is_shift and any(
            item.dot and item.rule.right[: item.dot] == other.right
            for item in self.facts.waiting(conflict.state)[marker]
            if item.rest[1:2] == (conflict.token,)
        )

    def _dangles(self, conflict: Conflict, item: Item) -> bool:
        """The token continues a construct that could also end here, inside one like itself."""
        loser = conflict.loser
        if loser.right:
            kernel = self.facts.kernel(conflict.state)
            hosts = [item] if item.dot else [k for k in kernel if k.rest[:1] == (item.rule.left,)]
            hosts = [host for host in hosts if host.rule.right[: host.dot] == loser.right]
        else:  # the else part is optional, in a rule or a group of its own
            hosts = self.facts.waiting(conflict.state)[loser.left]
            starts_part = self.facts.first([loser.left])[0] == 1 << conflict.token.number
            hosts = [host for host in hosts if starts_part and not item.dot]
        return any(
            dot > 1
            and not self._can_end_with(rule.right[0], rule.left)
            and self._can_end_with(rule.right[dot - 1], rule.left)
            and not self._is_operator(conflict, item)
            for rule, dot in hosts
        )

    def _is_operator(self, conflict: Conflict, item: Item) -> bool:
        """`... exp` is complete, and `exp op ...` could take its last operand."""
        right = conflict.loser.right
        operand = item.rule.left
        return (
            item.dot == 1
            and item.rule.right[0] is operand
            and len(right) > 1
            and right[-1] is operand
            and self._can_end_with(operand, conflict.loser.left)
        )

    def _find_empty_repeats(self) -> dict[Rule, Symbol]:
        """The rules through which a repeat's item can be empty, and the repeat's own."""
        nullable, rules_of = self.facts.nullable, self.grammar.rules_of

        def empty_rules(symbol: Symbol) -> list[Rule]:
            return [rule for rule in rules_of[symbol] if nullable.issuperset(rule.right)]

        found: dict[Rule, Symbol] = {}
        for rule in self.grammar.rules:
            item = [symbol for symbol in rule.right if symbol is not rule.left]
            is_option = rule.left.role is Role.REPEAT and len(rule.right) == 1
            is_list = len(item) == len(rule.right) - 1 and rule.left in (
                rule.right[0],
                rule.right[-1],
            )
            if item and (is_option or is_list) and nullable.issuperset(item):
                inside = reachable(item, lambda s: [x for r in empty_rules(s) for x in r.right])
                culprits = [rule, *(r for s in [rule.left, *inside] for r in empty_rules(s))]
                found = dict.fromkeys(culprits, rule.left) | found
        return found
