"""Joins a block's instructions into expressions, so that values stay on the stack.

A value with one use becomes part of the expression that uses it. A value with more is a shared
node: it is computed once, at its first use, and kept with `dup` or `stn`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from sdt.backend.flow.liveness import Liveness
from sdt.backend.optimising.context import is_harmless
from sdt_runtime.targets.tac.names import is_temporary
from sdt_runtime.targets.tac.quad import Operand, Quad

_MOST_NAMES = 16  # past this, a set of names is taken to hold them all
_FURTHEST_MOVE = 16

Names = frozenset[str] | None


class Again:
    """As a right operand: the same value as the left one."""


@dataclass
class Node:
    quad: Quad
    operands: list["Operand | Node | Again"]
    uses: int = 0  # of its result, in this block
    is_stored: bool = True  # whether its result has to reach the variable
    is_pure: bool = False
    reads: Names = frozenset()
    writes: Names = frozenset()


def statements(body: list[Quad]) -> Iterator[Node]:
    """Each instruction by itself."""
    return (Node(quad, [*quad.args]) for quad in body)


def expressions(liveness: Liveness) -> Iterator[Node]:
    for number in range(len(liveness.blocks)):
        done: list[Node] = []
        for node in _with_uses(liveness, number):
            _take_operands(node, done, liveness)
            done.append(node)
        yield from done


def _with_uses(liveness: Liveness, number: int) -> list[Node]:
    nodes = []
    uses: dict[object, int] = {}
    redefined = set()
    for at in reversed(liveness.blocks[number].span):
        quad = liveness.body[at]
        node = Node(quad, [*quad.args], uses.pop(quad.result, 0), is_pure=is_harmless(quad))
        if (name := quad.result) and is_temporary(name):
            live_out = 0 if name in redefined else liveness.live_out[number]
            node.is_stored = liveness.has(live_out, name)
            redefined.add(name)
        for operand in quad.args:
            uses[operand] = uses.get(operand, 0) + 1
        nodes.append(node)
    return nodes[::-1]


def _union(*sets: Names) -> Names:
    if None in sets:
        return None
    union = frozenset[str]().union(*filter(None, sets))
    return union if len(union) <= _MOST_NAMES else None


def _overlap(one: Names, other: Names) -> bool:
    if one is None:
        return other is None or bool(other)
    if other is None:
        return bool(one)
    return not one.isdisjoint(other)


def _take_operands(node: Node, done: list[Node], liveness: Liveness) -> None:
    """The last operand first, since its code comes last."""
    op, result, args, _ = node.quad
    is_square = len(args) == 2 and args[0] == args[1] and op != "invoke"
    for position in reversed(range(1 if is_square else len(args))):
        name, earlier = args[position], frozenset(x for x in args[:position] if type(x) is str)
        if type(name) is not str or name in earlier or not _bring_last(name, done):
            continue
        value, uses_here = done[-1], 2 if is_square else 1
        is_stored = value.is_stored or value.uses > uses_here
        writes = value.writes if is_stored else _inner_writes(value)
        # The operands before this one would now be loaded before its code has run.
        if _overlap(writes, earlier):
            continue
        value.is_stored, value.writes = is_stored, writes
        value.is_pure &= not is_stored
        node.operands[position] = done.pop()
        if is_square:
            node.operands[1] = Again()
    inner = [each for each in node.operands if isinstance(each, Node)]
    node.is_pure &= all(each.is_pure for each in inner)
    loaded = frozenset(each for each in node.operands if type(each) is str)
    node.reads = _union(loaded, *(each.reads for each in inner))
    node.writes = _union(_inner_writes(node), frozenset([result] if result else []))


def _inner_writes(node: Node) -> Names:
    if node.quad.op in ("invoke", "[]=", "*="):
        return None
    return _union(*(each.writes for each in node.operands if isinstance(each, Node)))


def _bring_last(name: str, done: list[Node]) -> bool:
    """Whether the statement that sets the name is the last one, or can be moved there."""
    for back, node in enumerate(reversed(done[-_FURTHEST_MOVE:]), 1):
        if node.quad.result == name and node.quad.op != "read":
            passed = done[len(done) - back + 1 :]
            if passed:
                is_free = node.is_pure and not node.is_stored and node.uses == 1
                if not is_free or any(_overlap(each.writes, node.reads) for each in passed):
                    return False
                done.append(done.pop(-back))
            return True
        if _overlap(node.writes, frozenset([name])):
            return False
    return False
