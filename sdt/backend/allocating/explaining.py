"""What `--explain` prints of one routine's allocation."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from sdt.backend.allocating.colouring import Choice, Colouring, Removal
from sdt.backend.allocating.interference import MOST_LIVE, TIMES_ROUND, Graph
from sdt.backend.flow.routines import shown
from sdt_runtime.text.diagnostics import counted


def explained(colouring: Colouring, in_memory: Mapping[str, str]) -> Iterator[str]:
    """`in_memory` says why each name that is not in the graph could have no register."""
    graph, (temporary, saved) = colouring.graph, colouring.palette
    yield f"registers{f', in {graph.routine.name}' if graph.routine.name else ''}:"
    yield f"  A call may change {_listed(temporary)}, and keeps {_listed(saved)}."
    crowded = f"over {MOST_LIVE} names are live at once, and it is among the lightest"
    for name, reason in {**in_memory, **dict.fromkeys(graph.crowded_out, crowded)}.items():
        yield f"  {name} stays in memory: {reason}."
    if not graph.nodes:
        return
    yield "  1. Liveness. After each instruction, these names will still be read."
    yield from _table(_liveness(graph))
    yield "  2. Interference. A name that is set while another is live cannot share its register."
    yield f"     The weight counts its uses, and each loop multiplies them by {TIMES_ROUND}."
    yield from _table(_interference(graph))
    yield "  3. Simplify. Take out a name with fewer neighbours than registers: one is sure to be"
    yield "     left for it. Failing that, risk the one with the least weight per neighbour."
    yield from _table(_removal(each, colouring) for each in colouring.removals)
    yield "  4. Select. Put them back, last first, each in a register that no neighbour has."
    yield from _table((x.name, x.register or "memory", _reason(x)) for x in colouring.choices)
    if restored := colouring.saved_registers():
        yield f"  {graph.routine.name} saves {_listed(restored)} for its caller."


def _listed(names: Iterable[str]) -> str:
    return " ".join(names) or "none"


def _table(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    rows = [*rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield f"       {'  '.join(map(str.ljust, row, widths))}".rstrip()


def _liveness(graph: Graph) -> list[tuple[str, str]]:
    rows = [(shown(quad), _listed(sorted(live))) for quad, live in graph.live_after()]
    at_start = sorted(name for name in graph.live_at_start if name in graph.nodes)
    return [("(the start)", _listed(at_start)), *reversed(rows)]


def _interference(graph: Graph) -> Iterator[tuple[str, str, str]]:
    yield "name", "weight", "neighbours"
    for name, node in graph.nodes.items():
        crossing = "; it is live across a call, so it needs a register that calls keep"
        yield (
            name,
            str(node.weight),
            _listed(sorted(node.neighbours)) + crossing * node.crosses_call,
        )


def _removal(removal: Removal, colouring: Colouring) -> tuple[str, str]:
    node = colouring.graph.nodes[removal.name]
    registers = counted(len(colouring.palette.open_to(node)), "register")
    counts = f"{counted(removal.degree, 'neighbour')} left, {registers}"
    return removal.name, counts if removal.is_sure else f"{counts}: at risk, weight {node.weight}"


def _reason(choice: Choice) -> str:
    if choice.is_too_light:
        return "to save and restore a register would take as many steps"
    if choice.copy:
        return f"the same as {choice.copy}, so the copy between them needs no code"
    taken = f"its neighbours have {_listed(choice.taken)}" if choice.taken else ""
    return taken if choice.register else f"spilled: {taken or 'there is no register for it'}"
