"""An `emit` that its bundled target is sure to refuse, found before any input reaches it."""

import ast
from itertools import product

from sdt.generator.lowering.checks.survey import Survey
from sdt.generator.lowering.checks.value_flow import calls_in
from sdt.generator.lowering.known_operands import KnownOperands
from sdt_runtime.emission.labels import LabelledEmitter
from sdt_runtime.emission.notation import Notation
from sdt_runtime.targets import bundled_target

# For an operand that is not known yet. Its text may be any number of words.
_STAND_INS = (0, "i", "x", "", "0 0")
_MOST_UNKNOWN = 3


def warn_of_refused_instructions(survey: Survey, known: KnownOperands) -> None:
    target = survey.written.target
    if target is None or survey.written.target_file or "emit" not in survey.helpers:
        return
    emitter = bundled_target(target.name).emitter()(lambda skipped: None)
    if not isinstance(emitter, LabelledEmitter):
        return
    for piece in survey.pieces:
        for call in calls_in(survey, piece, "emit"):
            if refusal := _sure_refusal(emitter.notation, known, call.args):
                survey.problems.warning(refusal, piece.span_of(call))


def _sure_refusal(notation: Notation, known: KnownOperands, parts: list[ast.expr]) -> str | None:
    """The target's complaint, if it is the same whatever the unknown operands are."""
    values = [known.value_of(part) for part in parts]
    is_open = values.count(None) > _MOST_UNKNOWN or any(isinstance(x, ast.Starred) for x in parts)
    if is_open or not values or values[0] is None:
        return None
    refusals = set()
    for tried in product(*(_STAND_INS if value is None else [value] for value in values)):
        try:
            notation.in_full(tried)
        except (ValueError, TypeError) as refused:
            refusals.add(str(refused))
        else:
            return None
    return refusals.pop() if len(refusals) == 1 else None
