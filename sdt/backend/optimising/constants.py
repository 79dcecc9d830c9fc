"""Constant folding: what can be worked out now is, and its value is carried forward."""

from collections import Counter

from sdt.backend.flow.liveness import Liveness
from sdt.backend.optimising.context import (
    COMPUTATIONS,
    Context,
    Facts,
    copy,
    is_harmless,
    with_operands,
)
from sdt_runtime.machine.named.operators import compute
from sdt_runtime.targets.tac.quad import BRANCHES, COMPARING_JUMPS, Operand, Quad


def fold_constants(body: list[Quad], context: Context) -> list[Quad]:
    fixed = _set_only_once(body, context)
    known = Facts[int](context.variables)

    def value(operand: Operand) -> Operand:
        if type(operand) is not str:
            return operand
        constant = fixed.get(operand, known.get(operand))
        return operand if constant is None else constant

    folded = []
    for quad in body:
        quad = with_operands(quad, value)
        numbers = [each for each in quad.args if type(each) is int]
        is_constant = len(numbers) == len(quad.args)
        if is_constant and quad.op in BRANCHES:
            if not _is_taken(quad.op, numbers):
                continue
            quad = Quad("goto", subject=quad.subject)
        # A division by zero is not harmless: it is left to fault when the program runs.
        elif is_constant and quad.op in COMPUTATIONS and is_harmless(quad):
            quad = copy(quad.result, compute(quad.op, *numbers))
        folded.append(quad)
        known.pass_over(quad)
        if quad.op == "=" and quad.result and type(constant := quad.args[0]) is int:
            known.learn(quad.result, constant, [quad.result])
    return folded


def _is_taken(op: str, numbers: list[int]) -> bool:
    if op in COMPARING_JUMPS:
        return bool(compute(COMPARING_JUMPS[op], *numbers))
    return numbers[0] != 0 if op == "if" else numbers[0] == 0


def _set_only_once(body: list[Quad], context: Context) -> dict[str, int]:
    """The names that have one assignment, of a constant, which comes before every use."""
    assignments = Counter(quad.result for quad in body)
    has_calls = any(quad.op == "invoke" for quad in body)
    candidates = {
        name: value
        for op, name, (value, *_), _ in (quad for quad in body if quad.op == "=")
        if name and type(value) is int and assignments[name] == 1
        if context.variables.is_local(name) or not has_calls
    }
    used = {operand for quad in body for operand in quad.args if operand in candidates}
    if not used:
        return {}
    liveness = Liveness(body, context.variables)
    return {name: n for name, n in candidates.items() if not liveness.is_live_at_start(name)}
