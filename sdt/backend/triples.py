"""Triples: an instruction's number stands for its result, and for a label."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from sdt.backend.flow.normalising import return_numbers
from sdt.backend.flow.routines import addresses_taken
from sdt_runtime.machine.named.outline import Program, Role
from sdt_runtime.targets.tac.names import is_temporary
from sdt_runtime.targets.tac.quad import COMPARING_JUMPS, Quad, Ref
from sdt_runtime.targets.tac.quadruples import SHORT_NAMES


class _Start(NamedTuple):
    """The first triple of the instruction at this address."""

    address: int


_PREVIOUS = object()


def as_triples(program: Program[Quad]) -> Iterator[str]:
    quads = program.instructions
    owners = [owner.name for owner in program.owners]
    assignments = Counter((owners[at], quad.result) for at, quad in enumerate(quads))
    declared = (name for q in quads if q.role is Role.DECLARATION for name in q.subject.names)
    pinned = addresses_taken(quads).union(declared)
    # A temporary that is set in two places has to keep its name.
    unnamed = {
        (owners[at], name): _Start(at)
        for at, (op, name, _, _) in enumerate(quads)
        if is_temporary(name) and assignments[owners[at], name] == 1 and name not in pinned
        if op not in ("=", "read", "POP")
    }
    numbers = return_numbers(program)
    starts: list[int] = []
    triples: list[tuple[Any, ...]] = []
    for at, quad in enumerate(quads):
        starts.append(len(triples))
        args = [unnamed.get((owners[at], x), x) if type(x) is str else x for x in quad.args]
        is_jump = quad.role in (Role.JUMP, Role.BRANCH)
        result = None if (owners[at], quad.result) in unnamed else quad.result
        triples += _triples(quad, args, _Start(program.target(at)) if is_jump else None, result)
        if quad.op == "CALL":  # RETURN knows this place by its old number
            triples.append((SHORT_NAMES["label"], numbers[at + 1]))
    starts.append(len(triples))
    for number, triple in enumerate(triples):
        fields = [_field(each, number, starts) for each in triple]
        fields += ["_"] * (3 - len(fields))
        yield f"({number}) ({','.join(fields)})"


def _field(field: object, number: int, starts: list[int]) -> str:
    if field is _PREVIOUS:
        return f"({number - 1})"
    return f"({starts[field.address]})" if isinstance(field, _Start) else str(field)


def _triples(
    quad: Quad, args: list[Any], target: _Start | None, result: str | None
) -> list[tuple[Any, ...]]:
    op = quad.op
    if quad.role is Role.DECLARATION:
        return [(op, *quad.subject.words)]
    if op == "label":
        return []
    name = SHORT_NAMES[op]
    if op in ("=[]", "[]=") and isinstance(args[0], Ref):
        args[0] = args[0].name
    if op in COMPARING_JUMPS:
        return [(SHORT_NAMES[COMPARING_JUMPS[op]], *args), (SHORT_NAMES["if"], _PREVIOUS, target)]
    if op == "[]=":
        return [("index", *args[:2]), (SHORT_NAMES["="], args[2], _PREVIOUS)]
    if op in ("=", "read", "POP"):
        return [(name, *args, result)]
    first = (name, *args, target) if target else (name, *filter(None, [quad.subject]), *args)
    return [first] if result is None else [first, (SHORT_NAMES["="], _PREVIOUS, result)]
