"""The full account of one cause: the rules, an example, both readings, and the cure."""

import textwrap
from typing import NamedTuple

from sdt.generator.conflicts.causes import Cause, Conflict
from sdt.generator.conflicts.conflict_kinds import Finding, advice, some_names
from sdt.generator.conflicts.cures import find_cure
from sdt.generator.conflicts.drawing import draw, input_text, item_text, rule_text
from sdt.generator.conflicts.edit_steps import steps
from sdt.generator.conflicts.facts import Facts, Item
from sdt.generator.conflicts.readings import Reading
from sdt.generator.conflicts.search import Example, OutOfSteps, Search
from sdt.generator.conflicts.trials import Trials
from sdt.generator.lowering.grammar import Role
from sdt_runtime.text.diagnostics import counted

_WIDTH = 92
_MOST_WINNERS = 20
_MOST_PLACES = 8
_SYMBOLS_OF_CONTEXT = 6


class Evidence(NamedTuple):
    finding: Finding
    readings: list[Reading]  # the winner's, then the loser's
    inputs: list[str]  # one for both readings, or one for each
    drawings: list[list[str]]


def headline(cause: Cause, title: str | None = None) -> str:
    shifts = sum(conflict.is_shift for conflict in cause.conflicts)
    kinds = [(shifts, "shift/reduce"), (len(cause.conflicts) - shifts, "reduce/reduce")]
    what = " and ".join(counted(count, f"{kind} conflict") for count, kind in kinds if count)
    tokens = some_names([conflict.token for conflict in cause.conflicts], "and")
    return f"{what.removeprefix('1 ')} on {tokens}{f': {title}' if title else ''}"


def explain(
    facts: Facts, trials: Trials, cause: Cause, is_never_reduced: bool
) -> tuple[str, list[str]]:
    """The diagnostic's message and its details."""
    conflict = cause.conflicts[0]
    evidence = find_evidence(facts, conflict)
    title, hint = advice(facts.grammar, cause, evidence.finding)
    winner = evidence.readings[0].item if evidence.readings else conflict.winners[0]
    lines = []
    if len(evidence.inputs) == 1:
        is_ambiguous = evidence.finding is Finding.AMBIGUOUS
        lead = "This input has two parses" if is_ambiguous else "After this the parser must choose"
        lines.append(f"{lead}: {evidence.inputs[0]}")
    for number, choice in enumerate(choices(conflict, winner)):
        lines.append(choice)
        if len(evidence.inputs) == 2:
            lines.append(f"    as in: {evidence.inputs[number]}")
        lines += [f"    {row}" for drawing in evidence.drawings[number:][:1] for row in drawing]
    others = {each.loser.span.file_and_line: None for each in cause.conflicts}
    others.pop(conflict.loser.span.file_and_line)
    others.pop(cause.span.file_and_line, None)
    if places := list(others):
        more = f" and {len(places) - _MOST_PLACES} more" if len(places) > _MOST_PLACES else ""
        same = f"The same holds for the rules at {', '.join(places[:_MOST_PLACES])}{more}."
        lines += textwrap.wrap(same, _WIDTH, break_on_hyphens=False)
    if is_never_reduced:
        lines.append("The rule that is not chosen loses everywhere, so it is never reduced.")
    return headline(cause, title), [*lines, *_cure_lines(facts, trials, cause, evidence, hint)]


def _cure_lines(
    facts: Facts, trials: Trials, cause: Cause, evidence: Evidence, hint: str
) -> list[str]:
    if cure := find_cure(facts, trials, cause, evidence.finding, evidence.readings):
        alone = " Each cure is tried alone: check again after following one."
        lead = _wrapped(f"Cure: {cure.edit.reason}{alone if trials.cures_found == 2 else ''}")
        return [*lead, *(f"  {step}" for step in steps(facts.grammar, cure))]
    if trials.ran_out:
        more = "" if trials.is_thorough else "; `sdt check --all` tries more"
        return _wrapped(f"No cure was found within the limit on trials{more}. {hint}")
    return _wrapped(f"No cure was found. {hint}")


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, break_on_hyphens=False)


def choices(conflict: Conflict, winner: Item) -> list[str]:
    rule, loser = winner.rule, conflict.loser
    if not winner.rest:
        chosen = f"reduce {rule_text(rule)} ({rule.span.file_and_line}), as it comes first"
    elif rule.left.role is Role.ROOT:
        chosen = "accept the input"
    elif rule.left.role is Role.REPEAT:
        chosen = f"shift {conflict.token.name} in {rule.left.name} ({rule.span.file_and_line})"
    else:
        chosen = f"shift {conflict.token.name} in {item_text(winner)} ({rule.span.file_and_line})"
    return [
        f"Chosen: {chosen}",
        f"Not chosen: reduce {rule_text(loser)} ({loser.span.file_and_line})",
    ]


def find_evidence(facts: Facts, conflict: Conflict) -> Evidence:
    search = Search(facts, conflict.state, conflict.token)
    loser = Item(conflict.loser, len(conflict.loser.right))
    if readings := search.ambiguity([(item, loser) for item in conflict.winners[:_MOST_WINNERS]]):
        root = readings[0].root.symbol
        assert root is not None
        (outer_left, outer_right), (left, right) = facts.context(root), readings[0].around()
        example = input_text(facts, [*outer_left, *left], [*right, *outer_right])
        return Evidence(Finding.AMBIGUOUS, readings, [example], list(map(draw, readings)))
    items = [conflict.winners[0], loser]
    try:
        if both := search.same_prefix(items):
            shown = max(reading.behind for reading in both.readings)
            drawings = [_draw_after(both, reading, shown) for reading in both.readings]
            example = input_text(facts, both.prefix, [conflict.token])
            return Evidence(Finding.SAME_PREFIX, both.readings, [example], drawings)
        examples = [found for item in items if (found := search.same_prefix([item]))]
    except OutOfSteps:
        examples = []
    if len(examples) < 2:
        example = input_text(facts, facts.path_to([conflict.state]), [conflict.token])
        return Evidence(Finding.UNKNOWN, [], [example], [draw(Reading(item)) for item in items])
    return Evidence(
        Finding.MERGED_STATES,
        [each.readings[0] for each in examples],
        [input_text(facts, each.prefix, [conflict.token]) for each in examples],
        [_draw_after(each, each.readings[0], _SYMBOLS_OF_CONTEXT) for each in examples],
    )


def _draw_after(example: Example, reading: Reading, shown: int) -> list[str]:
    """With so many symbols before the conflict, or as many as the reading has."""
    prefix = example.prefix
    outside = prefix[max(len(prefix) - shown, 0) : max(len(prefix) - reading.behind, 0)]
    return draw(reading, outside)
