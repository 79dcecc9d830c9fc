"""The passes, in order."""

import difflib
from collections.abc import Callable, Collection, Iterator

from sdt.backend.flow.liveness import variables_of
from sdt.backend.flow.routines import Unit, plain
from sdt.backend.optimising.algebra import apply_identities, reduce_strength
from sdt.backend.optimising.constants import fold_constants
from sdt.backend.optimising.context import Context
from sdt.backend.optimising.copies import propagate_copies
from sdt.backend.optimising.dead_code import remove_dead_code
from sdt.backend.optimising.induction import reduce_induction_variables
from sdt.backend.optimising.invariants import move_invariants
from sdt.backend.optimising.jumps import clean_up_jumps
from sdt.backend.optimising.packing import pack_temporaries
from sdt.backend.optimising.subexpressions import share_subexpressions
from sdt_runtime.targets.tac.quad import Quad

Body = list[Quad]

PASSES: dict[str, Callable[[Body, Context], Body]] = {
    "constant-folding": fold_constants,
    "algebraic-identities": apply_identities,
    "strength-reduction": reduce_strength,
    "common-subexpressions": share_subexpressions,
    "copy-propagation": propagate_copies,
    "dead-code": remove_dead_code,
    "jump-cleanup": clean_up_jumps,
    "loop-invariants": move_invariants,
    "induction-variables": reduce_induction_variables,
    "temporary-packing": pack_temporaries,
}
# One pass makes work for another, so all but the last are repeated, though not without end.
PACKING = "temporary-packing"
_ROUNDS = 6
# For a real x, `x * 0` is not the integer 0, and a sum of steps is not their product.
_ONLY_FOR_INTEGERS = ("algebraic-identities", "induction-variables")

Listener = Callable[[str, str, Body, Body], None]


def optimise(
    unit: Unit, chosen: Collection[str] = PASSES, listener: Listener | None = None
) -> None:
    """The listener hears of each change: the pass, the routine, and its code before and after."""
    if any(quad.has_real for routine in unit.routines for quad in routine.body):
        chosen = [name for name in chosen if name not in _ONLY_FOR_INTEGERS]
    repeated = [name for name in PASSES if name in chosen and name != PACKING]
    last = [PACKING] if PACKING in chosen else []
    for routine, variables in variables_of(unit):
        context = Context(variables, unit.fresh)
        unchanged = 0
        for name in repeated * _ROUNDS + last:
            if unchanged >= len(repeated) and name != PACKING:
                continue
            before, routine.body = routine.body, PASSES[name](routine.body, context)
            unchanged = unchanged + 1 if routine.body == before else 0
            if listener and not unchanged:
                listener(name, routine.name, before, routine.body)
    if last:
        unit.renew_fresh_names()


def changes(name: str, routine: str, before: Body, after: Body) -> Iterator[str]:
    """What `--explain` prints for one pass."""
    yield f"{name}{f', in {routine}' if routine else ''}:"
    old, new = ([*map(str, plain(body))] for body in (before, after))
    for kind, *ends in difflib.SequenceMatcher(None, old, new).get_opcodes():
        if kind != "equal":
            yield from (f"  - {line}" for line in old[ends[0] : ends[1]])
            yield from (f"  + {line}" for line in new[ends[2] : ends[3]])
