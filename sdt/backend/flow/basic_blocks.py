"""Basic blocks and the flow graph."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from sdt_runtime.targets.tac.quad import BRANCHES, Quad

JUMPS = frozenset([*BRANCHES, "goto", "CALL"])
NO_FALL_THROUGH = frozenset(["goto", "CALL", "RETURN", "return", "halt"])
ENDS_BLOCK = JUMPS | NO_FALL_THROUGH


@dataclass
class Block:
    span: range  # of the routine's body
    successors: list[int] = field(default_factory=list)
    leaves: bool = False  # whether the routine can end after it


def is_return_point(quad: Quad) -> bool:
    return quad.op == "label" and quad.subject.isdigit()


def starts_block(body: Sequence[Quad], at: int) -> bool:
    """Labels in a row start one block."""
    if at == 0 or body[at - 1].op in ENDS_BLOCK:
        return True
    return body[at].op == "label" and body[at - 1].op != "label"


def flow_graph(body: Sequence[Quad]) -> list[Block]:
    """If there is a RETURN, it leads to one more block, an empty one that leads to every caller."""
    leaders = [at for at in range(len(body)) if starts_block(body, at)]
    blocks = [Block(range(start, stop)) for start, stop in pairwise([*leaders, len(body)])]
    labels = {
        body[at].subject: number
        for number, block in enumerate(blocks)
        for at in block.span
        if body[at].op == "label"
    }
    for number, block in enumerate(blocks):
        op, _, _, subject = body[block.span[-1]]
        if op not in NO_FALL_THROUGH and number + 1 < len(blocks):
            block.successors.append(number + 1)
        elif op in ("return", "halt") or op not in NO_FALL_THROUGH:
            block.leaves = True
        if op in JUMPS and labels[subject] not in block.successors:
            block.successors.append(labels[subject])
        elif op == "RETURN":
            block.successors.append(len(blocks))
    if any(quad.op == "RETURN" for quad in body):
        callers = [number for label, number in labels.items() if label.isdigit()]
        blocks.append(Block(range(len(body), len(body)), callers))
    return blocks
