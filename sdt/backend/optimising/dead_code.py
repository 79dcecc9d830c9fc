"""Dead code: what is never reached, and assignments whose value is never used."""

from sdt.backend.flow.basic_blocks import flow_graph, is_return_point
from sdt.backend.flow.liveness import Liveness
from sdt.backend.optimising.context import Context, is_harmless
from sdt_runtime.targets.tac.quad import Quad


def remove_dead_code(body: list[Quad], context: Context) -> list[Quad]:
    body = _reachable(body)
    liveness = Liveness(body, context.variables)
    kept = []
    for number, block in reversed([*enumerate(liveness.blocks)]):
        walk = liveness.backwards(number)
        for at in reversed(block.span):
            quad = body[at]
            if quad.result is None or not is_harmless(quad) or walk.is_live(quad.result):
                walk.pass_over(quad)
                kept.append(quad)
    return kept[::-1]


def _reachable(body: list[Quad]) -> list[Quad]:
    blocks = flow_graph(body)
    # A CALL and the label that follows it stay together.
    pending = [
        number
        for number, block in enumerate(blocks)
        if block.span
        and (
            number == 0 or is_return_point(body[block.span[0]]) or body[block.span[-1]].op == "CALL"
        )
    ]
    reached = set(pending)
    while pending:
        new = set(blocks[pending.pop()].successors) - reached
        reached |= new
        pending += new
    return [body[at] for number in sorted(reached) for at in blocks[number].span]
