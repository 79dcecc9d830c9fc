"""What the passes share."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, NamedTuple, TypeVar

from sdt.backend.flow.liveness import Variables
from sdt.backend.flow.routines import FreshNames
from sdt_runtime.machine.named.operators import BINARY, UNARY
from sdt_runtime.targets.tac.quad import Operand, Quad

LOADS = frozenset(["=[]", "=*"])
STORES = frozenset(["[]=", "*="])
COMPUTATIONS = frozenset([*BINARY, *UNARY])

Fact = TypeVar("Fact")


class Context(NamedTuple):
    variables: Variables
    fresh: FreshNames


def is_harmless(quad: Quad) -> bool:
    """Whether it only sets its result, and cannot fault. Then it may be dropped, or run early."""
    if quad.op in ("/", "%"):
        return type(quad.args[1]) is int and quad.args[1] != 0
    return quad.op == "=" or quad.op in COMPUTATIONS


def copy(result: str | None, value: Operand) -> Quad:
    return Quad("=", result, (value,))


def with_operands(quad: Quad, replacement: Callable[[Operand], Operand]) -> Quad:
    if quad.op == "final":
        return quad  # the value has to be in that very temporary
    args = tuple(map(replacement, quad.args))
    return quad if args == quad.args else quad._replace(args=args)


class Facts(Generic[Fact]):
    """What is known along a stretch of code that no jump enters.

    A fact holds while the names that it depends on keep their values. Each is stamped with the
    time at which it was learnt, so an assignment need not search for the facts that it ends.
    """

    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self._facts: dict[Hashable, tuple[Fact, int, Sequence[Operand], bool]] = {}
        self._now = self._last_store = self._last_call = 0
        self._assigned: dict[str, int] = {}

    def pass_over(self, quad: Quad) -> None:
        self._now += 1
        op, result = quad.op, quad.result
        if op == "label":
            self._facts.clear()
        elif op == "invoke":
            self._last_call = self._last_store = self._now
        elif op in STORES:
            self._last_store = self._now
        if result is not None:
            self._assigned[result] = self._now
            if self._variables.is_aliased(result):
                self._last_store = self._now

    def learn(
        self, key: Hashable, fact: Fact, names: Sequence[Operand], reads_memory: bool = False
    ) -> None:
        self._facts[key] = fact, self._now, names, reads_memory

    def get(self, key: Hashable) -> Fact | None:
        if key not in self._facts:
            return None
        fact, learnt, names, reads_memory = self._facts[key]
        if reads_memory and self._last_store > learnt:
            return None
        for name in names:
            if type(name) is str and (
                self._assigned.get(name, 0) > learnt
                or (self._last_store > learnt and self._variables.is_aliased(name))
                or (self._last_call > learnt and not self._variables.is_local(name))
            ):
                return None
        return fact
