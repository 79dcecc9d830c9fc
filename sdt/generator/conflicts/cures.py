"""Looks for a cure: an edit that is seen to remove a cause's conflicts, and to bring no others."""

from collections.abc import Iterator

from sdt.generator.conflicts import precedence_edits, rule_edits
from sdt.generator.conflicts.causes import Cause, Kind, find_causes
from sdt.generator.conflicts.conflict_kinds import Finding
from sdt.generator.conflicts.edits import Edit
from sdt.generator.conflicts.facts import Facts
from sdt.generator.conflicts.readings import Reading
from sdt.generator.conflicts.trials import Outcome, Trials
from sdt.generator.lowering.grammar import Grammar, Rule

_MOST_EDITS = 3  # in one cure
_MOST_SUSPECTS = 5  # rules of each reading that are examined for being redundant
_MARKERS = (Kind.MARKER, Kind.MARKER_BEFORE_ELSE)
_USUAL_KINDS = (*_MARKERS, Kind.DANGLING_ELSE, Kind.PRECEDENCE)


def find_cure(
    facts: Facts, trials: Trials, cause: Cause, finding: Finding, readings: list[Reading]
) -> Outcome | None:
    def completed(edit: Edit, treated: list[Cause]) -> Outcome | None:
        """A rewrite may bare a conflict of a usual kind, whose own cure is then added to it."""
        outcome = trials.run(cause, edit)
        if outcome is None or not outcome.unwanted:
            return outcome
        if edit.levels or len(treated) == _MOST_EDITS:
            return None
        after = Facts(outcome.automaton)
        bared = [c for c in find_causes(after) if any(map(outcome.is_unwanted, c.conflicts))]
        moved = {marker for each in treated for marker in each.markers}
        if any(each.kind not in _USUAL_KINDS or moved & set(each.markers) for each in bared):
            return None
        first = min(bared, key=lambda each: each.kind not in _MARKERS)
        for further in _usual_edits(after, first):
            if cure := completed(outcome.edited.then(further), [*treated, first]):
                return cure
        return None

    trials.begin_cause()
    for edit in _edits(facts, trials, cause, finding, readings):
        if cure := completed(edit, [cause]):
            trials.cures_found += 1
            return cure
    return None


def _usual_edits(facts: Facts, cause: Cause) -> Iterator[Edit]:
    if cause.kind in _MARKERS:
        yield from rule_edits.sharing(facts, cause)
        yield from rule_edits.sharing_named(facts, cause)
        yield from rule_edits.moving(facts, cause)
    elif cause.kind is Kind.PRECEDENCE:
        yield from precedence_edits.ranking(facts.grammar, cause.conflicts)
    elif cause.kind is Kind.DANGLING_ELSE:
        token = cause.conflicts[0].token.name
        reason = f"Say that {token} goes to the nearest construct, as in most languages."
        yield from precedence_edits.shifting(facts.grammar, cause.conflicts, reason)


def _edits(
    facts: Facts, trials: Trials, cause: Cause, finding: Finding, readings: list[Reading]
) -> Iterator[Edit]:
    """The edit that a person would likeliest choose comes first."""
    grammar = facts.grammar
    is_ambiguous = finding is Finding.AMBIGUOUS
    has_spare_rule = is_ambiguous or cause.kind in (Kind.SAME_RULE, Kind.EMPTY_REPEAT)
    chosen, not_chosen = _rules_of_readings(grammar, cause, readings)
    yield from _usual_edits(facts, cause)
    if trials.pay_for_search():
        yield from rule_edits.naming_operators(grammar, cause)
        if has_spare_rule:
            yield from rule_edits.removing(grammar, not_chosen, are_chosen=False)
            yield from rule_edits.repeating_once(grammar, not_chosen)
        elif cause.kind is Kind.OTHER:
            yield from rule_edits.postponing(facts, cause)
    # Where there is no second parse, to prefer the shift would only hide that inputs are refused.
    if is_ambiguous and cause.kind in (Kind.OTHER, Kind.PRECEDENCE):
        reason = "If the chosen reading is the one you mean, say so. The parser stays as it is."
        yield from precedence_edits.shifting(grammar, cause.conflicts, reason)
    if has_spare_rule and trials.pay_for_search():
        yield from rule_edits.removing(grammar, chosen, are_chosen=True)


def _rules_of_readings(
    grammar: Grammar, cause: Cause, readings: list[Reading]
) -> tuple[list[Rule], list[Rule]]:
    """Those of the chosen reading, and those that only the other has."""
    conflict = cause.conflicts[0]
    chosen, other = [reading.rules(grammar) for reading in readings] or [[], []]
    chosen = [rule for rule in [conflict.winners[0].rule, *chosen] if rule is not conflict.loser]
    losers = [each.loser for each in cause.conflicts]
    other = [rule for rule in [*losers, *other] if rule not in chosen]
    return list(dict.fromkeys(chosen))[:_MOST_SUSPECTS], list(dict.fromkeys(other))[:_MOST_SUSPECTS]
