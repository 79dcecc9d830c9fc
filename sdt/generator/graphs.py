"""Graph walks that need no recursion, since a grammar's chains can be of any length."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The starts and all that they lead to, nearest first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for node in found:
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found


def components(
    nodes: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> Iterator[list[Node]]:
    """Tarjan's strongly connected components, each after all those that it leads to."""
    low: dict[Node, float] = {}
    stack: list[Node] = []
    for root in nodes:
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        path = [(root, 0, iter(successors(root)))]
        while path:
            node, depth, rest = path[-1]
            for successor in rest:
                if successor not in low:
                    low[successor] = len(stack)
                    path.append((successor, len(stack), iter(successors(successor))))
                    stack.append(successor)
                    break
                if low[successor] < low[node]:
                    low[node] = low[successor]
            else:
                path.pop()
                if low[node] == depth:
                    component = stack[depth:]
                    del stack[depth:]
                    low.update(dict.fromkeys(component, float("inf")))
                    yield component
                else:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[node])


def closed_sets(sets: list[int], edges: list[list[int]]) -> list[int]:
    """DeRemer and Pennello's digraph: F(x) = sets(x) | F(y) for each edge from x to y."""
    closed = list(sets)
    for component in components(range(len(sets)), edges.__getitem__):
        union = 0
        for node in component:
            union |= closed[node]
            for successor in edges[node]:
                union |= closed[successor]
        for node in component:
            closed[node] = union
    return closed


def members(bits: int) -> Iterator[int]:
    """The members of a set that is kept as an integer, in order."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
