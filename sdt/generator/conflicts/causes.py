"""Sorts conflicts by their cause, so that each cause is reported once."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache

from sdt.generator.conflicts.facts import Facts, Item
from sdt.generator.graphs import components, members, reachable
from sdt.generator.lowering.grammar import Grammar, Role, Rule, Symbol
from sdt.generator.reading.problems import Span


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

    @property
    def reduced(self) -> list[Rule]:
        """The rules that could be reduced here, the loser first."""
        return [self.loser] if self.is_shift else [self.loser, self.winners[0].rule]


@dataclass
class Cause:
    kind: Kind
    culprit: Symbol | None  # the marker, the repeat, or the rule of the operators
    conflicts: list[Conflict] = field(default_factory=list)
    markers: list[Symbol] = field(default_factory=list)  # all that are to blame

    @property
    def span(self) -> Span:
        rules = self.conflicts[0].reduced
        blamed = [rule for rule in rules if rule.left in self.markers]
        others = [rule for rule in rules if rule.left.role is not Role.MID_RULE]
        return (blamed or others or rules)[0].span


def find_causes(facts: Facts) -> list[Cause]:
    sorter = _Sorter(facts)
    causes: dict[Hashable, Cause] = {}
    conflicts = list(each_conflict(facts))
    clashing = sorter.clashing_markers(conflicts)
    for conflict in conflicts:
        kind, culprit = sorter.kind_of(conflict)
        key: Hashable = (kind, culprit)
        markers = clashing.get(culprit, []) if culprit else []
        if markers:
            key = markers[0]
        elif kind in (Kind.OTHER, Kind.SAME_RULE):
            # A marker that is not to blame only stands in for the shift that comes after it.
            key = (kind, *(r for r in conflict.reduced if not sorter.is_marker(r, conflict.state)))
        elif kind is Kind.DANGLING_ELSE:
            key = (kind, conflict.token)
        causes.setdefault(key, Cause(kind, culprit, markers=markers)).conflicts.append(conflict)
    _join_operators(facts.grammar, causes)
    for cause in causes.values():
        if cause.kind is Kind.OTHER:  # a shift shows the cause better than a marker before it
            cause.conflicts.sort(key=lambda conflict: not conflict.is_shift)
    return sorted(causes.values(), key=lambda cause: cause.conflicts[0].loser.number)


def _join_operators(grammar: Grammar, causes: dict[Hashable, Cause]) -> None:
    """Kinds of expression that lack the precedence of the same token have one cause."""
    lacking: dict[Hashable, set[Symbol]] = {}
    for key, cause in list(causes.items()):
        if cause.kind is Kind.PRECEDENCE:
            pairs = ((each.token, grammar.precedence_token(each.loser)) for each in cause.conflicts)
            tokens = {token for pair in pairs for token in pair if token and not token.precedence}
            for earlier in [other for other in lacking if lacking[other] & tokens][::-1]:
                tokens |= lacking.pop(earlier)
                cause.conflicts[:0] = causes.pop(earlier).conflicts
            lacking[key] = tokens


def each_conflict(facts: Facts) -> Iterator[Conflict]:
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
        loser, winner, reduced = conflict.loser, conflict.winners[0].rule, conflict.reduced
        if len(reduced) == 2 and (loser.left, loser.right) == (winner.left, winner.right):
            return Kind.SAME_RULE, None
        for rule in reduced:
            if rule in self._empty_repeats:
                return Kind.EMPTY_REPEAT, self._empty_repeats[rule]
        if markers := self._markers_to_blame(conflict):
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
        if conflict.is_shift and self._precedes_ranked_operator(conflict):
            return Kind.PRECEDENCE, loser.left
        return Kind.OTHER, None

    def clashing_markers(self, conflicts: list[Conflict]) -> dict[Symbol, list[Symbol]]:
        """Each marker that is to blame, with all those that it clashes with, and they with."""
        rivals: dict[Symbol, list[Symbol]] = {}
        for conflict in conflicts:
            markers = self._markers_to_blame(conflict)
            for marker in markers:
                rivals.setdefault(marker, []).extend(markers)
        parts = components(rivals, rivals.__getitem__)
        groups = [sorted(part, key=lambda marker: marker.number) for part in parts]
        return {marker: group for group in groups for marker in group}

    def is_marker(self, rule: Rule, state: int) -> bool:
        """The `empty` of `tail : empty | ELSE stmt` is none: it is all of its alternative."""
        if rule.right or len(self.grammar.rules_of[rule.left]) > 1:
            return False
        hosts = self.facts.waiting(state)[rule.left]
        return rule.left.role is not Role.RULE or any(len(host.rule.right) > 1 for host in hosts)

    def _markers_to_blame(self, conflict: Conflict) -> list[Symbol]:
        """None if the other rule would clash with the token even with no marker before it."""
        markers = [rule.left for rule in conflict.reduced if self.is_marker(rule, conflict.state)]
        rival = next((rule for rule in conflict.reduced if rule.left not in markers), None)
        if rival is None or not markers:
            return markers
        source = self.grammar.precedence_token(rival)
        would_be_settled = source and source.precedence and conflict.token.precedence
        is_inside = any(host.dot for host in self.facts.waiting(conflict.state)[markers[0]])
        ends_in_operand = rival.right[1:][-1:] == (rival.left,)
        return markers if would_be_settled or ends_in_operand or (is_inside and rival.right) else []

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

    def _precedes_ranked_operator(self, conflict: Conflict) -> bool:
        """As `_is_operator`, where the token has a level but is reached through a rule."""
        if not (conflict.token.precedence and self.grammar.precedence_token(conflict.loser)):
            return False
        return any(
            self._is_operator(conflict, item)
            and self.facts.first(item.rest[:1])[0] >> conflict.token.number & 1
            for item in self.facts.kernel(conflict.state)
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
