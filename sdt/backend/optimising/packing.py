"""Packing of temporaries: two that are never live together get one name."""

from heapq import heappop, heappush

from sdt.backend.flow.liveness import Liveness
from sdt.backend.optimising.context import Context
from sdt_runtime.targets.tac.names import is_temporary
from sdt_runtime.targets.tac.quad import Quad


def pack_temporaries(body: list[Quad], context: Context) -> list[Quad]:
    # A temporary whose address is taken keeps its name, as does one that is declared.
    pinned = {n for quad in body for n in quad.names() if context.variables.is_aliased(n)}
    pinned.update(context.variables.declared)
    names: dict[object, str] = {}
    free: list[int] = []
    busy: list[tuple[int, int]] = []
    highest = 0
    lives = _lives(body, Liveness(body, context.variables))
    for name, (first, last) in sorted(lives.items(), key=lambda item: item[1]):
        if name in pinned:
            continue
        while busy and busy[0][0] < first:
            heappush(free, heappop(busy)[1])
        while not free:
            highest += 1
            if f"t{highest}" not in pinned:
                free.append(highest)
        number = heappop(free)
        heappush(busy, (last, number))
        names[name] = f"t{number}"
    return [
        Quad(op, names.get(result, result), tuple(names.get(x, x) for x in args), subject)
        for op, result, args, subject in body
    ]


def _lives(body: list[Quad], liveness: Liveness) -> dict[str, tuple[int, int]]:
    """From first to last, where instruction n reads at 2n and writes at 2n + 1."""
    lives: dict[str, tuple[int, int]] = {}

    def touch(name: object, time: int) -> None:
        if is_temporary(name):
            first, last = lives.get(str(name), (time, time))
            lives[str(name)] = min(first, time), max(last, time)

    for at, quad in enumerate(body):
        for operand in quad.args:
            touch(operand, 2 * at)
        touch(quad.result, 2 * at + 1)
    spans = [block.span for block in liveness.blocks]
    starts = [(live, 2 * span.start) for live, span in zip(liveness.live_in, spans, strict=True)]
    ends = [(live, 2 * span.stop - 1) for live, span in zip(liveness.live_out, spans, strict=True)]
    for edges in starts, reversed(ends):
        seen = 0
        for live, time in edges:
            for name in liveness.names_in(live & ~seen):
                touch(name, time)
            seen |= live
    return lives
