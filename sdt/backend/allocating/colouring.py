"""Colours the graph as Chaitin does, but spills only when a name finds no register (Briggs)."""

from collections import deque
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import chain, zip_longest
from typing import NamedTuple

from sdt.backend.allocating.interference import Graph, Node

SAVE_AND_RESTORE = 2  # the steps that a function pays for each saved register that it uses


class Palette(NamedTuple):
    temporary: Sequence[str]  # a call may change these
    saved: Sequence[str]  # a call keeps these

    @property
    def size(self) -> int:
        return len(self.temporary) + len(self.saved)

    def first(self, count: int) -> "Palette":
        """So many registers, from each kind in turn."""
        chosen = [each for each in chain(*zip_longest(self.temporary, self.saved)) if each][:count]
        return Palette(*([each for each in kind if each in chosen] for kind in self))

    def open_to(self, node: Node) -> Sequence[str]:
        return self.saved if node.crosses_call else [*self.temporary, *self.saved]


class Removal(NamedTuple):
    name: str
    degree: int  # the neighbours that were still in the graph
    is_sure: bool  # of a register, whatever those get


class Choice(NamedTuple):
    name: str
    register: str | None
    taken: list[str]  # by its neighbours
    copy: str | None = None  # the name whose register it shares
    is_too_light: bool = False  # to pay for a saved register


class Colouring:
    """`removals` and `choices` are the steps, which `--explain` tells."""

    def __init__(self, graph: Graph, palette: Palette) -> None:
        self.graph, self.palette = graph, palette
        self.registers: dict[str, str] = {}
        self._used: set[str] = set()
        self.removals = [*self._simplify()]
        self.choices = [self._select(graph.nodes[each.name]) for each in self.removals[::-1]]

    def saved_registers(self) -> list[str]:
        """Those that the routine has to restore. The main program never returns."""
        saved = self.palette.saved if self.graph.routine.name else ()
        return [each for each in saved if each in self._used]

    def _simplify(self) -> Iterator[Removal]:
        nodes = self.graph.nodes
        order = {name: number for number, name in enumerate(nodes)}
        degrees = {name: len(node.neighbours) for name, node in nodes.items()}
        room = {name: len(self.palette.open_to(node)) for name, node in nodes.items()}

        def cost(name: str) -> tuple[float, int, str]:
            return nodes[name].weight / max(degrees[name], 1), order[name], name

        sure = deque(name for name in reversed(nodes) if degrees[name] < room[name])
        cheapest = [*map(cost, nodes)]
        heapify(cheapest)
        while degrees:
            if sure:
                name = sure.popleft()
            else:
                *_, name = entry = heappop(cheapest)
                if name not in degrees:
                    continue
                if entry != cost(name):  # it has lost neighbours since
                    heappush(cheapest, cost(name))
                    continue
            degree = degrees.pop(name)
            yield Removal(name, degree, degree < room[name])
            for neighbour in sorted(nodes[name].neighbours, key=order.__getitem__):
                if neighbour in degrees:
                    degrees[neighbour] -= 1
                    if degrees[neighbour] == room[neighbour] - 1:
                        sure.append(neighbour)

    def _select(self, node: Node) -> Choice:
        held = {self.registers.get(neighbour) for neighbour in node.neighbours}
        registers = self.palette.open_to(node)
        taken = [each for each in registers if each in held]
        free = [each for each in registers if each not in held]
        if not free:
            return Choice(node.name, None, taken)
        copy = next((each for each in node.copies if self.registers.get(each) in free), None)
        register = free[0] if copy is None else self.registers[copy]
        must_be_saved = self.graph.routine.name and register in self.palette.saved
        if must_be_saved and register not in self._used and node.weight <= SAVE_AND_RESTORE:
            return Choice(node.name, None, taken, is_too_light=True)
        self.registers[node.name] = register
        self._used.add(register)
        return Choice(node.name, register, taken, copy)
