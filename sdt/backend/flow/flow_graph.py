"""The flow graph as text, and for Graphviz."""

from collections.abc import Iterator
from typing import NamedTuple

from sdt.backend.flow.liveness import Liveness, variables_of
from sdt.backend.flow.routines import Unit, plain


class Node(NamedTuple):
    name: str
    lines: list[str]
    successors: list[str]
    live_in: list[str]
    live_out: list[str]


def graphs(unit: Unit) -> Iterator[tuple[str, list[Node]]]:
    """Each routine's name and its blocks. A block that can end the routine leads to `exit`."""
    first = 1
    for routine, variables in variables_of(unit):
        liveness = Liveness(routine.body, variables)
        nodes = [
            Node(
                f"B{first + number}",
                [*map(str, plain(routine.body[block.span.start : block.span.stop]))],
                [f"B{first + each}" for each in block.successors]
                + (["exit"] if block.leaves else []),
                sorted(liveness.names_in(liveness.live_in[number])),
                sorted(liveness.names_in(liveness.live_out[number])),
            )
            for number, block in enumerate(liveness.blocks)
        ]
        first += len(nodes)
        yield routine.name, nodes


def as_blocks(unit: Unit) -> Iterator[str]:
    for name, nodes in graphs(unit):
        if name:
            yield f"function {name}"
        for node in nodes:
            yield f"{node.name}:  live in: {' '.join(node.live_in) or '-'}"
            yield from (f"    {line}" for line in node.lines or ["(back to a caller)"])
            following = " ".join(node.successors) or "-"
            yield f"  next: {following}  live out: {' '.join(node.live_out) or '-'}"


def as_dot(unit: Unit) -> Iterator[str]:
    yield "digraph flow {"
    yield '  node [shape=box, fontname="monospace"];'
    for number, (name, nodes) in enumerate(graphs(unit)):
        yield f"  subgraph cluster{number} {{"
        yield f'    label="{_escaped(name)}"; color=gray;'
        yield f'    entry{number} [label="entry", shape=oval];'
        yield f'    exit{number} [label="exit", shape=oval];'
        yield f"    entry{number} -> {nodes[0].name if nodes else f'exit{number}'};"
        for node in nodes:
            text = "".join(f"{_escaped(line)}\\l" for line in node.lines)
            yield f'    {node.name} [label="{node.name}\\n{text}"];'
            for successor in node.successors:
                yield f"    {node.name} -> {successor}{number if successor == 'exit' else ''};"
        yield "  }"
    yield "}"


def _escaped(text: str) -> str:
    # Graphviz reads entities such as &lt; in a label.
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
