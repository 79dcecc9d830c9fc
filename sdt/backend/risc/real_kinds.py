"""Which values are reals. Three-address code decides as it runs, but an instruction has to know.

As if it were declared so in C, a place is real if a real can ever be put there. A place is a
variable in memory, a function's result, or a web: those assignments and uses of one name that
reach each other. So a temporary may hold an integer here and a real there.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sdt.backend.flow.liveness import private_liveness
from sdt.backend.flow.routines import Routine, Unit
from sdt.backend.risc.risc_memory import Data
from sdt_runtime.machine.named.operators import RELATIONS
from sdt_runtime.targets.tac.quad import COMPARING_JUMPS, Operand, Quad, Real, Ref

Place = Hashable
ARITHMETIC = ("+", "-", "*", "/", "neg")
COMPARISONS = (*RELATIONS, *COMPARING_JUMPS)
# The operand that says where to load or store.
LOCATORS = {"=[]": 1, "[]=": 1, "=*": 0, "*=": 0}
# The places of constants, and of all that a pointer can reach.
_INTEGER, _REAL, _POINTED_AT = ("integer",), ("real",), ("pointed at",)


class Placed(NamedTuple):
    """An instruction, with the place of each operand and of its result."""

    quad: Quad
    args: Sequence[Place]
    result: Place
    # What it reads from memory or a function, or where it stores or passes each operand.
    source: Place
    targets: Mapping[int, Place]


class Kinds:
    def __init__(self, unit: Unit, data: Data) -> None:
        self._parameters = {routine.name: routine.parameters for routine in unit.routines}
        self._merged: dict[Place, Place] = {}
        self.bodies = {each.name: [*self._placed(each, data)] for each in unit.routines}
        steps = [step for body in self.bodies.values() for step in body]
        self._flows: dict[Place, list[Place]] = defaultdict(list)
        self._origins: dict[Place, list[Place]] = defaultdict(list)
        for step in steps:
            for source, target in self._flows_of(step):
                self._flows[self._root(source)].append(self._root(target))
                self._origins[self._root(target)].append(self._root(source))
        self._reals = self._reached([_REAL], self._flows)
        self._reals = self._reached([_REAL, *self._real_inputs(steps)], self._flows)
        self._integers = self._given_integers(steps)

    def is_real(self, place: Place) -> bool:
        return self._root(place) in self._reals

    def may_be_integer(self, place: Place) -> bool:
        return not self.is_real(place) or self._root(place) in self._integers

    # Places.

    def _root(self, place: Place) -> Place:
        passed = []
        while place in self._merged:
            passed.append(place)
            place = self._merged[place]
        self._merged.update(dict.fromkeys(passed, place))
        return place

    def _merge(self, one: Place, other: Place) -> None:
        if self._root(one) != self._root(other):
            self._merged[self._root(one)] = self._root(other)

    def _placed(self, routine: Routine, data: Data) -> Iterator[Placed]:
        private = dict.fromkeys(data.private_names(routine))
        liveness = private_liveness(routine, private)
        latest: dict[str, Place] = {}

        def on_entry(name: str, block: int) -> Place:
            """In the first block, that is the place which a call gives an argument to."""
            return (routine.name, name, block) if block else (routine.name, name)

        def place(operand: Operand, block: int) -> Place:
            if not isinstance(operand, str):
                return _REAL if isinstance(operand, Real) else _INTEGER
            if operand not in private:
                return routine.name if routine.is_local(operand) else "", operand
            return latest.get(operand, on_entry(operand, block))

        for number, block in enumerate(liveness.blocks):
            latest.clear()
            for at in block.span:
                op, result, args, subject = quad = routine.body[at]
                places = [place(each, number) for each in args]
                cell: Place = _POINTED_AT
                for position, each in enumerate(args):
                    if isinstance(each, Ref) and position == 0 and op in ("=[]", "[]="):
                        cell = place(each.name, number)
                    elif isinstance(each, Ref):
                        self._merge(place(each.name, number), _POINTED_AT)
                targets = {len(args) - 1: cell} if op in ("[]=", "*=") else {}
                if op == "invoke":
                    targets = dict(enumerate((subject, x) for x in self._parameters[subject]))
                elif op == "return" and args:
                    targets = {0: routine.name}
                if result in private:
                    latest[result] = routine.name, at
                source = subject if op == "invoke" else cell
                yield Placed(quad, places, result and place(result, number), source, targets)
            for following in block.successors:
                for name in liveness.names_in(liveness.live_in[following]):
                    if name in private:
                        self._merge(place(name, number), on_entry(name, following))

    # Kinds.

    @staticmethod
    def _flows_of(step: Placed) -> Iterator[tuple[Place, Place]]:
        if step.quad.op in ("=", *ARITHMETIC):
            yield from ((each, step.result) for each in step.args)
        elif step.quad.op in ("=[]", "=*", "invoke") and step.result:
            yield step.source, step.result
        yield from ((step.args[position], target) for position, target in step.targets.items())

    def _reached(self, starts: Iterable[Place], edges: Mapping[Place, list[Place]]) -> set[Place]:
        found = {*map(self._root, starts)}
        pending = [*found]
        while pending:
            new = set(edges.get(pending.pop(), ())) - found
            found |= new
            pending += new
        return found

    def _real_inputs(self, steps: list[Placed]) -> list[Place]:
        """`read` takes a real if its value meets one, and is nowhere needed as an integer."""
        meeting, needed = [*self._reals], []
        for (op, _, _, _), args, *_ in steps:
            if op in LOCATORS:
                needed.append(args[LOCATORS[op]])
            elif op == "%" or (op == "/" and not any(map(self.is_real, args))):
                needed += args
            elif op in COMPARISONS and any(map(self.is_real, args)):
                meeting += args
        wanted = self._reached(meeting, self._origins) - self._reached(needed, self._origins)
        return [x.result for x in steps if x.quad.op == "read" and self._root(x.result) in wanted]

    def _given_integers(self, steps: list[Placed]) -> set[Place]:
        """The real places that the code also puts integers in."""
        copies: dict[Place, list[Place]] = defaultdict(list)
        for step in steps:
            if step.quad.op in ARITHMETIC and any(map(self.is_real, step.args)):
                continue
            for source, target in self._flows_of(step):
                origin = self._root(source) if self.is_real(source) else _INTEGER
                copies[origin].append(self._root(target))
        return self._reached([_INTEGER], copies)
