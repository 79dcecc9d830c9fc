"""Loop-invariant motion: what is the same each time round is computed once, before the loop."""

from sdt.backend.optimising.context import Context, is_harmless
from sdt.backend.optimising.loops import Loop, improve_loops
from sdt_runtime.targets.tac.quad import Quad


def move_invariants(body: list[Quad], context: Context) -> list[Quad]:
    return improve_loops(body, context, _move_out)


def _move_out(loop: Loop) -> None:
    kept = []
    for quad in loop.quads:
        name = quad.result
        if (
            name is not None
            and is_harmless(quad)
            and loop.assignments[name] == 1
            and all(map(loop.is_invariant, quad.args))
            and not loop.changes_unseen(name)
            # Else some path would see the new value too soon.
            and not loop.is_live_at_top(name)
        ):
            loop.before.append(quad)
            loop.assignments[name] = 0
        else:
            kept.append(quad)
    loop.quads = kept
