"""Common subexpressions: a value that a name still holds is copied, not computed again."""

from sdt.backend.optimising.context import COMPUTATIONS, LOADS, Context, Facts, copy
from sdt_runtime.targets.tac.quad import Quad

_COMMUTATIVE = frozenset(["+", "*", "==", "!=", "and", "or"])


def share_subexpressions(body: list[Quad], context: Context) -> list[Quad]:
    holders = Facts[str](context.variables)
    shared = []
    for quad in body:
        op, result, args, _ = quad
        is_expression = op in COMPUTATIONS or op in LOADS
        key = op, frozenset(args) if op in _COMMUTATIVE else args
        holder = holders.get(key) if is_expression else None
        shared.append(quad if holder is None else copy(result, holder))
        holders.pass_over(quad)
        if not is_expression or result is None or holder is not None or result in args:
            continue
        # A load may have read the very variable that it now sets.
        if not (op in LOADS and context.variables.is_aliased(result)):
            holders.learn(key, result, (*args, result), reads_memory=op in LOADS)
    return shared
