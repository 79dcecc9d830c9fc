"""While a frame is being made or taken down, variables are read a few steps away from there."""

from collections.abc import Iterator
from contextlib import contextmanager

from sdt.tools.debugging.call_stack import CallStack
from sdt.tools.debugging.timeline import Timeline

_FURTHEST = 10_000  # steps


@contextmanager
def whole_frames(stack: CallStack, timeline: Timeline) -> Iterator[None]:
    """Inside, the machine stands at the end of the prologue, or else at the last whole frame."""
    if stack.context_at(stack.standing()).is_whole:
        yield
        return
    with timeline.excursion():
        steps = timeline.machine.steps
        if not _finish_prologue(stack, timeline):
            timeline.go_to(_last_whole(stack, timeline, steps))
        yield


def _finish_prologue(stack: CallStack, timeline: Timeline) -> bool:
    machine = timeline.machine
    for _ in range(_FURTHEST):
        if machine.ending or not stack.context_at(machine.pc).is_prologue:
            break
        timeline.step_silently()
    return not machine.ending and stack.context_at(machine.pc).is_whole


def _last_whole(stack: CallStack, timeline: Timeline, steps: int) -> int:
    machine, found = timeline.machine, steps
    timeline.go_to(max(steps - _FURTHEST, 0))
    while machine.steps < steps and not machine.ending:
        if stack.context_at(machine.pc).is_whole:
            found = machine.steps
        timeline.step_silently()
    return found
