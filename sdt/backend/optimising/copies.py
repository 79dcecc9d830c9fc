"""Copy propagation: after `x = y`, y is used for x, in the hope that x is then dead."""

from sdt.backend.optimising.context import Context, Facts, copy, with_operands
from sdt_runtime.targets.tac.names import is_temporary
from sdt_runtime.targets.tac.quad import Operand, Quad


def propagate_copies(body: list[Quad], context: Context) -> list[Quad]:
    originals = Facts[Operand](context.variables)

    def original(operand: Operand) -> Operand:
        found = originals.get(operand) if type(operand) is str else None
        return operand if found is None else found

    propagated = []
    for quad in _computed_in_place(body):
        quad = with_operands(quad, original)
        args = quad.args
        if quad.op == "=" and args[0] == quad.result:
            continue
        propagated.append(quad)
        originals.pass_over(quad)
        # A variable is not traded for a temporary, which would only keep that alive.
        if quad.op == "=" and (is_temporary(quad.result) or not is_temporary(args[0])):
            originals.learn(quad.result, args[0], (args[0], str(quad.result)))
    return propagated


def _computed_in_place(body: list[Quad]) -> list[Quad]:
    """`t = a + b; x = t` becomes `x = a + b; t = x`, so that it is the temporary that can go."""
    turned = list(body)
    for at in range(1, len(turned)):
        first, second = turned[at - 1], turned[at]
        is_copied = second.op == "=" and is_temporary(first.result) and first.result in second.args
        if is_copied and second.result and not is_temporary(second.result):
            turned[at - 1] = first._replace(result=second.result)
            turned[at] = copy(first.result, second.result)
    return turned
