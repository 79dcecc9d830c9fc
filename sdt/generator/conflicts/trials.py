"""Tries an edit: builds the edited grammar's tables, and compares their conflicts."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from sdt.generator.conflicts.causes import Cause, Conflict, Kind, each_conflict
from sdt.generator.conflicts.edits import Edit, Edited
from sdt.generator.conflicts.facts import Facts
from sdt.generator.lowering.grammar import Rule
from sdt.generator.tables.automaton import Automaton, Choice
from sdt.generator.tables.lalr import TooManyStates

# Effort is counted in moves of the automaton, so that a report is the same on every machine.
_EFFORT = 400_000
_THOROUGH_EFFORT = 5 * _EFFORT
_EFFORT_PER_RULE = 20
_SETTLING_IS_CHEAPER_BY = 6
_MOST_TRIALS_PER_CAUSE = 16

Clash = tuple[frozenset[Rule], int, bool]  # the original's rules, the token, and if it is shifted


class Outcome(NamedTuple):
    edited: Edited
    automaton: Automaton
    unwanted: set[Clash]  # the conflicts that should have gone, and those that are new

    @property
    def edit(self) -> Edit:
        return self.edited.edit

    def is_unwanted(self, conflict: Conflict) -> bool:
        return _clash(conflict, self.edited.origin) in self.unwanted


class Trials:
    """The trials of one report, which share a limit on their effort."""

    def __init__(self, automaton: Automaton, causes: list[Cause], is_thorough: bool) -> None:
        self.is_thorough = is_thorough
        self.ran_out = False  # whether an edit for the present cause was left untried
        self.cures_found = 0
        self._automaton = automaton
        self._causes = causes
        self._effort_left = _THOROUGH_EFFORT if is_thorough else _EFFORT
        self._trials_left = _MOST_TRIALS_PER_CAUSE

    def begin_cause(self) -> None:
        self._trials_left, self.ran_out = _MOST_TRIALS_PER_CAUSE, False

    def pay_for_search(self) -> bool:
        """Looking for rewrites takes about as long as trying one. False if both are too much."""
        return self._spend(self._size, keep=self._size)

    def _spend(self, effort: int, keep: int = 0) -> bool:
        if effort + keep > self._effort_left:
            self.ran_out = True
            return False
        self._effort_left -= effort
        return True

    def run(self, cause: Cause, edit: Edit) -> Outcome | None:
        """None if the edit does harm beside its conflicts, or if it cannot be tried."""
        effort = self._size // _SETTLING_IS_CHEAPER_BY if edit.keeps_states else self._size
        if not self._trials_left or not self._spend(effort):
            return None
        self._trials_left -= 1
        grammar = self._automaton.grammar
        edited = Edited(grammar, edit)
        if any(symbol in rule.right for symbol in edited.unused for rule in grammar.useless_rules):
            return None  # it could not be removed without them
        try:
            item_sets = self._automaton.item_sets if edit.keeps_states else None
            automaton = Automaton(edited.grammar, item_sets)
        except TooManyStates:
            return None
        allowed = self._clashes - _counted(cause.conflicts, {})
        unwanted = _counted(each_conflict(Facts(automaton)), edited.origin) - allowed
        if not unwanted and not self._is_harmless(cause, edited, automaton):
            return None
        return Outcome(edited, automaton, set(unwanted))

    def _is_harmless(self, cause: Cause, edited: Edited, automaton: Automaton) -> bool:
        """No rule is put out of use, and precedence decides only what the edit means it to."""
        own = {rule for conflict in cause.conflicts for rule in conflict.reduced}
        idle = set(self._automaton.never_reduced) - own
        if any(edited.origin[rule] not in idle for rule in automaton.never_reduced):
            return False
        edit = edited.edit
        for (rule, token), choice in _choices(automaton).items():
            old = edited.origin[rule]
            if (old, token) in self._choices:
                is_meant = self._choices[old, token] == choice
            elif other := self._cause_of.get((old, token)):
                is_ranked = edit.lets_precedence_choose and (
                    other is cause or other.kind is Kind.PRECEDENCE
                )
                may_shift = other.kind is Kind.DANGLING_ELSE or (other is cause and edit.levels)
                is_meant = is_ranked or (bool(may_shift) and choice == "shift")
            else:
                is_meant = edit.lets_precedence_choose or (bool(edit.levels) and choice == "shift")
            if not is_meant:
                return False
        return True

    @cached_property
    def _size(self) -> int:
        moves = sum(len(items.moves) for items in self._automaton.item_sets)
        return moves + _EFFORT_PER_RULE * len(self._automaton.grammar.rules)

    @cached_property
    def _clashes(self) -> Counter[Clash]:
        return _counted((each for cause in self._causes for each in cause.conflicts), {})

    @cached_property
    def _choices(self) -> dict[tuple[Rule, int], Choice]:
        return _choices(self._automaton)

    @cached_property
    def _cause_of(self) -> dict[tuple[Rule, int], Cause]:
        return {
            (conflict.loser, conflict.token.number): cause
            for cause in self._causes
            for conflict in cause.conflicts
            if conflict.is_shift
        }


def _clash(conflict: Conflict, origin: dict[Rule, Rule]) -> Clash:
    rules = frozenset(origin.get(rule, rule) for rule in conflict.reduced)
    return rules, conflict.token.number, conflict.is_shift


def _counted(conflicts: Iterable[Conflict], origin: dict[Rule, Rule]) -> Counter[Clash]:
    return Counter(_clash(conflict, origin) for conflict in conflicts)


def _choices(automaton: Automaton) -> dict[tuple[Rule, int], Choice]:
    rules = automaton.grammar.rules
    return {
        (rules[each.rule], each.token): each.choice
        for state in automaton.states
        for each in state.settled
    }
