"""Finds loops, and gives each a place before it for code that has to run once."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property

from sdt.backend.flow.basic_blocks import JUMPS, is_return_point
from sdt.backend.flow.liveness import Liveness
from sdt.backend.optimising.context import STORES, Context
from sdt_runtime.targets.tac.quad import Operand, Quad

# Each level costs a pass over the code, so loops that hold loops deeper than this are left alone.
_LEVELS = 4


class _LoopLiveness:
    """Worked out when first asked for, since most loops never ask."""

    def __init__(self, body: list[Quad], context: Context) -> None:
        self._body = body
        self._context = context
        self._after: dict[range, int] = {}

    @cached_property
    def _liveness(self) -> Liveness:
        return Liveness(self._body, self._context.variables)

    @cached_property
    def _block_at(self) -> dict[int, int]:
        return {at: n for n, block in enumerate(self._liveness.blocks) for at in block.span}

    def is_live_at_top(self, span: range, name: str) -> bool:
        return self._liveness.has(self._liveness.live_in[self._block_at[span.start]], name)

    def is_live_after(self, span: range, name: str) -> bool:
        if span not in self._after:
            self._after[span] = self._live_at_exits(span)
        return self._liveness.has(self._after[span], name)

    def _live_at_exits(self, span: range) -> int:
        liveness = self._liveness
        inside = range(self._block_at[span.start], self._block_at[span[-1]] + 1)
        live = 0
        for number in inside:
            block = liveness.blocks[number]
            if block.leaves:
                live |= liveness.at_exit
            for successor in block.successors:
                if successor not in inside:
                    live |= liveness.live_in[successor]
        # A label just before the loop's own is in the same block, but a jump to it leaves the loop.
        first = liveness.blocks[inside.start].span.start
        outer_labels = {quad.subject for quad in self._body[first : span.start]}
        jumps = (self._body[at] for at in span if self._body[at].op in JUMPS)
        if outer_labels and any(jump.subject in outer_labels for jump in jumps):
            live |= liveness.live_in[inside.start]
        return live


class Loop:
    """From a label to the last jump back to it, if that label is the only way in."""

    def __init__(self, body: list[Quad], span: range, context: Context, liveness: _LoopLiveness):
        self.quads = quads = body[span.start : span.stop]
        self.context = context
        self.before: list[Quad] = []
        self._span = span
        self._liveness = liveness
        self.assignments = Counter(quad.result for quad in quads)
        self._has_calls = any(quad.op == "invoke" for quad in quads)
        self._has_stores = self._has_calls or any(quad.op in STORES for quad in quads)

    def is_live_at_top(self, name: str) -> bool:
        return self._liveness.is_live_at_top(self._span, name)

    def is_live_after(self, name: str) -> bool:
        return self._liveness.is_live_after(self._span, name)

    def changes_unseen(self, name: str) -> bool:
        variables = self.context.variables
        if self._has_stores and variables.is_aliased(name):
            return True
        return self._has_calls and not variables.is_local(name)

    def is_invariant(self, operand: Operand) -> bool:
        if type(operand) is not str:
            return True
        return not self.assignments[operand] and not self.changes_unseen(operand)


def improve_loops(
    body: list[Quad], context: Context, improve: Callable[[Loop], None]
) -> list[Quad]:
    """Inner loops first. `improve` changes a loop's `quads`, and adds to its `before`."""
    for level in range(_LEVELS):
        spans = [span for span, height in _loops(body) if height == level]
        if not spans:
            break
        body = _improve_each(body, spans, context, improve)
    return body


def _loops(body: list[Quad]) -> list[tuple[range, int]]:
    """In order of their ends, each with the depth of the loops inside it."""
    labels = {quad.subject: at for at, quad in enumerate(body) if quad.op == "label"}
    sources: dict[int, list[int]] = {}
    for at, quad in enumerate(body):
        if quad.op in JUMPS:
            sources.setdefault(labels[quad.subject], []).append(at)
        elif is_return_point(quad):
            sources.setdefault(at, []).append(-1)
    candidates = sorted((max(jumps), -top) for top, jumps in sources.items() if max(jumps) > top)
    loops = []
    outermost: list[tuple[range, int]] = []
    for bottom, top in ((bottom, -top) for bottom, top in candidates):
        span, height = range(top, bottom + 1), 0
        while outermost and outermost[-1][0].stop > top:
            inner, inner_height = outermost.pop()
            height = max(height, inner_height + 1 if inner.start > top else _LEVELS)
        outermost.append((span, height))
        jumps_in = (jump not in span for at in span[1:] for jump in sources.get(at, ()))
        if height < _LEVELS and _can_take_preheader(body, span) and not any(jumps_in):
            loops.append((span, height))
    return loops


def _can_take_preheader(body: list[Quad], span: range) -> bool:
    """Not after a CALL, nor on the way from a final value to the end, where nothing may be set."""
    first = next(body[at] for at in span if body[at].op != "label")
    return not is_return_point(body[span.start]) and first.op not in ("goto", "halt")


def _improve_each(
    body: list[Quad], spans: list[range], context: Context, improve: Callable[[Loop], None]
) -> list[Quad]:
    liveness = _LoopLiveness(body, context)
    improved, done = [], 0
    for span in spans:
        loop = Loop(body, span, context, liveness)
        improve(loop)
        improved += [*body[done : span.start], *_with_preheader(loop)]
        done = span.stop
    return improved + body[done:]


def _with_preheader(loop: Loop) -> list[Quad]:
    if not loop.before:
        return loop.quads
    # Jumps from outside keep the old label, and so pass through the new code.
    old, new = loop.quads[0], loop.context.fresh.label()
    inside = [
        quad._replace(subject=new) if quad.op in JUMPS and quad.subject == old.subject else quad
        for quad in loop.quads[1:]
    ]
    return [old, *loop.before, Quad("label", subject=new), *inside]
