"""The value that a program leaves, as the code of a bare expression does."""

from collections import defaultdict

from sdt_runtime.machine.named.outline import PASSIVE, Program
from sdt_runtime.targets.tac.names import is_temporary
from sdt_runtime.targets.tac.quad import Quad


def final_assignments(program: Program[Quad]) -> set[int]:
    """Where the main program sets a temporary, and then only goes to its end."""
    quads = program.instructions
    ends = {len(quads)}
    leading_to: dict[int, list[int]] = defaultdict(list)
    for at, quad in enumerate(quads):
        if program.owners[at] is not program.main or quad.role in PASSIVE:
            leading_to[at + 1].append(at)  # the main program steps over these
        elif quad.op == "goto":
            leading_to[program.target(at)].append(at)
        elif quad.op == "halt":
            ends.add(at)
    pending = [*ends]
    while pending:
        earlier = leading_to[pending.pop()]
        ends.update(earlier)
        pending += earlier
    return {
        at
        for at in (end - 1 for end in ends if end > 0)
        if program.owners[at] is program.main and is_temporary(quads[at].result)
    }
