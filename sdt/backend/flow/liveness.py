"""Which names are live where: those whose value may yet be used."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

from sdt.backend.flow.basic_blocks import Block, flow_graph
from sdt.backend.flow.routines import Routine, Unit, addresses_taken
from sdt_runtime.machine.named.declarations import Shape
from sdt_runtime.targets.tac.quad import Quad

_SEE_GLOBALS = ("invoke", "halt", "return")


class Variables:
    """What else than an assignment can touch a name, in one routine."""

    def __init__(self, routine: Routine, aliased_globals: set[str]) -> None:
        self.is_local = routine.is_local
        self.declared = routine.variables.keys()
        self._aliased_globals = aliased_globals
        self._aliased_locals = set(filter(routine.is_local, addresses_taken(routine.body)))

    def is_aliased(self, name: str) -> bool:
        """Whether its address is taken, so that a pointer or a call may use or change it."""
        if name in self._aliased_globals and not self.is_local(name):
            return True
        return name in self._aliased_locals


def variables_of(unit: Unit) -> Iterator[tuple[Routine, Variables]]:
    aliased = {
        name
        for routine in unit.routines
        for name in addresses_taken(routine.body)
        if not routine.is_local(name)
    }
    return ((routine, Variables(routine, aliased)) for routine in unit.routines)


class Liveness:
    """Named variables are live at the end, and at each call. One with an alias is always live.

    Sets are integers, with a bit only for the names that are live across some block's edge.
    """

    def __init__(self, body: list[Quad], variables: Variables) -> None:
        self.body = body
        self.variables = variables
        self.blocks = flow_graph(body)
        summaries = [self._summary(block) for block in self.blocks]
        names = {name for quad in body for name in (quad.result, *quad.args) if type(name) is str}
        global_names = {name for name in names if not variables.is_local(name)}
        self._names = sorted(global_names.union(*(used for used, _, _ in summaries)))
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self.at_exit = self.bits(global_names)
        self.live_in = [0] * len(self.blocks)
        self.live_out = [0] * len(self.blocks)
        self._solve(summaries)

    def bits(self, names: Iterable[str]) -> int:
        numbers = [self._numbers[name] for name in names if name in self._numbers]
        bits = bytearray(max(numbers, default=0) // 8 + 1)
        for number in numbers:
            bits[number >> 3] |= 1 << (number & 7)
        return int.from_bytes(bits, "little")

    def _summary(self, block: Block) -> tuple[set[str], set[str], set[str] | None]:
        """The names used before they are set, those set, and those set before the first call."""
        used: set[str] = set()
        assigned: set[str] = set()
        before_call = None
        for op, result, args, _ in self.body[block.span.start : block.span.stop]:
            for operand in args:
                if type(operand) is str and operand not in assigned:
                    used.add(operand)
            if op in _SEE_GLOBALS and before_call is None:
                before_call = set(assigned)
            if result is not None:
                assigned.add(result)
        return used, assigned, before_call

    def _solve(self, summaries: list[tuple[set[str], set[str], set[str] | None]]) -> None:
        uses, kills = [], []
        predecessors: list[list[int]] = [[] for _ in self.blocks]
        for number, (used, assigned, before_call) in enumerate(summaries):
            seen = 0 if before_call is None else self.at_exit & ~self.bits(before_call)
            uses.append(self.bits(used) | seen)
            kills.append(self.bits(assigned))
            for successor in self.blocks[number].successors:
                predecessors[successor].append(number)
        # The last block first, since liveness flows backwards.
        pending = [*range(1 - len(self.blocks), 1)]
        is_pending = [True] * len(self.blocks)
        while pending:
            number = -heappop(pending)
            is_pending[number] = False
            live = self.at_exit if self.blocks[number].leaves else 0
            for successor in self.blocks[number].successors:
                live |= self.live_in[successor]
            self.live_out[number] = live
            live = uses[number] | (live & ~kills[number])
            if live != self.live_in[number]:
                self.live_in[number] = live
                for predecessor in predecessors[number]:
                    if not is_pending[predecessor]:
                        is_pending[predecessor] = True
                        heappush(pending, -predecessor)

    def has(self, live: int, name: str) -> bool:
        number = self._numbers.get(name)
        return (number is not None and live >> number & 1 == 1) or self.variables.is_aliased(name)

    def is_live_at_start(self, name: str) -> bool:
        return bool(self.blocks) and self.has(self.live_in[0], name)

    def names_in(self, live: int) -> Iterator[str]:
        while live:
            number = live.bit_length() - 1
            yield self._names[number]
            live ^= 1 << number

    def backwards(self, number: int) -> "Walk":
        return Walk(self, self.live_out[number])


def private_liveness(routine: Routine, names: Iterable[str]) -> Liveness:
    """For names that no call can see, and whose last values are not wanted."""
    own = Routine(routine.name or "main", variables=dict.fromkeys(names, Shape()))
    return Liveness(routine.body, Variables(own, set()))


class Walk:
    """Liveness within a block, an instruction at a time from its end."""

    def __init__(self, liveness: Liveness, live_out: int) -> None:
        self._liveness = liveness
        self._variables = liveness.variables
        self._live_out = live_out
        self._calls = 0
        # For each name met so far: whether it is live, and how many calls had been passed then.
        self._states: dict[str, tuple[bool, int]] = {}

    def is_live(self, name: str) -> bool:
        is_live, calls = self._states.get(name) or (self._liveness.has(self._live_out, name), 0)
        if is_live or self._variables.is_aliased(name):
            return True
        return calls < self._calls and not self._variables.is_local(name)

    def pass_over(self, quad: Quad) -> None:
        if quad.result is not None:
            self._states[quad.result] = False, self._calls
        if quad.op in _SEE_GLOBALS:
            self._calls += 1
        for operand in quad.args:
            if type(operand) is str:
                self._states[operand] = True, self._calls
