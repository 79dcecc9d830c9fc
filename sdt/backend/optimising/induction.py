"""Induction variables: if i goes up by c each time round, then k * i goes up by k * c."""

from collections import Counter
from itertools import accumulate

from sdt.backend.flow.basic_blocks import starts_block
from sdt.backend.optimising.context import Context, copy
from sdt.backend.optimising.loops import Loop, improve_loops
from sdt_runtime.targets.tac.quad import Quad
from sdt_runtime.words import wrap


def reduce_induction_variables(body: list[Quad], context: Context) -> list[Quad]:
    return improve_loops(body, context, _reduce)


def _reduce(loop: Loop) -> None:
    steps = _basic_variables(loop)
    if not steps:
        return
    multiples = _replace_products(loop, steps)
    uses = Counter(operand for quad in loop.quads for operand in quad.args)
    has_calls = any(quad.op == "invoke" for quad in loop.quads)
    quads = []
    for quad in loop.quads:
        name = quad.result
        if name not in steps:
            quads.append(quad)
            continue
        # One that is used only to step itself can go.
        is_seen = has_calls and not loop.context.variables.is_local(name)
        if uses[name] > 1 or is_seen or loop.is_live_after(name):
            quads.append(quad)
        for factor, multiple in multiples.get(name, {}).items():
            quads.append(Quad("+", multiple, (multiple, wrap(steps[name] * factor))))
    loop.quads = quads


def _basic_variables(loop: Loop) -> dict[str, int]:
    """Each name whose only assignment in the loop adds a constant to it, with that constant."""
    steps = {}
    for op, result, args, _ in loop.quads:
        match op, *args:
            case ("+" | "-", str(name), int(step)) | ("+", int(step), str(name)) if name == result:
                if loop.assignments[name] == 1 and not loop.changes_unseen(name):
                    steps[name] = step if op == "+" else -step
    return steps


def _replace_products(loop: Loop, steps: dict[str, int]) -> dict[str, dict[int, str]]:
    """Gives the temporary that now holds each multiple of each variable."""
    blocks = [*accumulate(int(starts_block(loop.quads, at)) for at in range(len(loop.quads)))]
    stepped_in = {quad.result: block for quad, block in zip(loop.quads, blocks, strict=True)}
    multiples: dict[str, dict[int, str]] = {}
    for at, (op, result, args, _) in enumerate(loop.quads):
        match op, *args:
            # A product that runs less often than the step would be no gain.
            case ("*", str(name), int(factor)) | ("*", int(factor), str(name)) if (
                name in steps and blocks[at] in (blocks[0], stepped_in[name])
            ):
                known = multiples.setdefault(name, {})
                if factor not in known:
                    known[factor] = loop.context.fresh.temporary()
                    loop.before.append(Quad("*", known[factor], args))
                loop.quads[at] = copy(result, known[factor])
    return multiples
