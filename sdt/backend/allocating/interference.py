"""The interference graph: two names are neighbours if one is set while the other is live."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, combinations

from sdt.backend.flow.basic_blocks import JUMPS
from sdt.backend.flow.liveness import private_liveness
from sdt.backend.flow.routines import Routine
from sdt_runtime.targets.tac.quad import Quad

TIMES_ROUND = 10  # a guess, for every loop
_DEEPEST_LOOP = 6
# The graph grows with the square of the names that are live together. Beyond this many, the
# lightest could hardly get a register, so they are left out.
MOST_LIVE = 64


@dataclass
class Node:
    name: str
    weight: int = 0  # how often it is likely to be read or set
    crosses_call: bool = False
    neighbours: set[str] = field(default_factory=set)
    copies: list[str] = field(default_factory=list)  # the names that it is copied to or from


class Graph:
    """For those names of a routine that no pointer and no other routine can reach."""

    def __init__(self, routine: Routine, names: Collection[str]) -> None:
        self.routine = routine
        self.nodes = {name: Node(name) for name in names}
        self.crowded_out: list[str] = []
        self._liveness = private_liveness(routine, names)
        self.live_at_start = [name for name in names if self._liveness.is_live_at_start(name)]
        self._weigh()
        self._thin_out()
        self._connect()

    def live_after(self) -> Iterator[tuple[Quad, set[str]]]:
        """Each instruction from the last, and the names live after it. The set is used again."""
        liveness, body = self._liveness, self.routine.body
        wanted = liveness.bits(self.nodes)
        for block, live_out in zip(liveness.blocks[::-1], liveness.live_out[::-1], strict=True):
            live = set(liveness.names_in(live_out & wanted))
            for at in reversed(block.span):
                yield body[at], live
                live.discard(body[at].result or "")
                live.update(x for x in body[at].args if isinstance(x, str) and x in self.nodes)

    def _weigh(self) -> None:
        body = self.routine.body
        for quad, depth in zip(body, _loop_depths(body), strict=False):
            for name in filter(self.nodes.__contains__, quad.names()):
                self.nodes[name].weight += TIMES_ROUND ** min(depth, _DEEPEST_LOOP)
        for name in self.live_at_start:
            self.nodes[name].weight += 1

    def _thin_out(self) -> None:
        liveness = self._liveness
        kept = liveness.bits(self.nodes)
        for live in [*liveness.live_in, *liveness.live_out]:
            if (live & kept).bit_count() > MOST_LIVE:
                kept &= ~liveness.bits(self._leave_out_lightest(liveness.names_in(live & kept)))

    def _leave_out_lightest(self, live: Iterator[str]) -> list[str]:
        names = sorted(live, key=lambda name: (-self.nodes[name].weight, name))[MOST_LIVE:]
        for name in names:
            for neighbour in self.nodes.pop(name).neighbours:
                self.nodes[neighbour].neighbours.remove(name)
        self.crowded_out += names
        return names

    def _connect(self) -> None:
        nodes = self.nodes
        for (op, result, args, _), live in self.live_after():
            live.intersection_update([name for name in live if name in nodes])
            if len(live) > MOST_LIVE:
                live.difference_update(self._leave_out_lightest(iter(live)))
            if op == "invoke":
                for name in live - {result}:
                    nodes[name].crosses_call = True
            if result is None or result not in nodes:
                continue
            # After a copy, the two hold one value, so they may share a register.
            source = args[0] if op == "=" else None
            if isinstance(source, str) and source in nodes:
                nodes[result].copies.append(source)
                nodes[source].copies.append(result)
            for name in live - {result, source}:
                self._join(result, name)
        for pair in combinations(filter(nodes.__contains__, self.live_at_start), 2):
            self._join(*pair)

    def _join(self, one: str, other: str) -> None:
        self.nodes[one].neighbours.add(other)
        self.nodes[other].neighbours.add(one)


def _loop_depths(body: list[Quad]) -> Iterator[int]:
    """A loop is taken to run from a label to the last jump back to it."""
    labels: dict[str, int] = {}
    ends: dict[int, int] = {}
    for at, quad in enumerate(body):
        if quad.op == "label":
            labels[quad.subject] = at
        elif quad.op in JUMPS and quad.subject in labels:
            ends[labels[quad.subject]] = at
    changes = [0] * (len(body) + 1)
    for start, end in ends.items():
        changes[start] += 1
        changes[end + 1] -= 1
    return accumulate(changes)
