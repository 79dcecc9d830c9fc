"""Runs the parser with no actions, to see what it would do.

A trial's stack is a frame of the real stack, or one of the same shape with no value or mark.
"""

from sdt_runtime.parsing.tables import ACCEPT, END, FIRST_TOKEN, Frame, Tables

ACCEPTED: Frame = ([], None, None, None)

# Watching for a cycle is slow, so it starts only after this many reductions in a row.
_UNWATCHED = 24


class EndlessReductions(Exception):
    pass


def advance(tables: Tables, top: Frame, kind: int) -> Frame | None:
    """The stack after the token is shifted; ACCEPTED; or None if it does not fit."""
    try:
        return advance_or_raise(tables, top, kind)
    except EndlessReductions:
        return None


def advance_or_raise(tables: Tables, top: Frame, kind: int) -> Frame | None:
    rules = tables.rules
    reductions = 0
    watch = None
    while True:
        action = top[0][kind]
        if action.__class__ is list:
            return action, None, None, top
        if action <= ACCEPT:
            return ACCEPTED if action == ACCEPT else None
        left, length, _ = rules[action]
        for _ in range(length):
            top = top[3]
        top = top[0][left], None, None, top
        reductions += 1
        if reductions > _UNWATCHED:
            watch = watch or _CycleWatch()
            watch.note(top, 1 - length)


class _CycleWatch:
    """Reductions are endless if the same two states come back on top, with nothing popped below."""

    def __init__(self) -> None:
        self._height = 0
        self._heights: dict[tuple[int, int], int] = {}

    def note(self, top: Frame, growth: int) -> None:
        self._height += growth
        while self._heights and next(reversed(self._heights.values())) > self._height:
            self._heights.popitem()
        pair = id(top[0]), id(top[3][0])
        if pair in self._heights:
            raise EndlessReductions
        self._heights[pair] = self._height


def successors(tables: Tables, top: Frame) -> list[tuple[int, Frame]]:
    """Exactly the kinds of token that could come next, each with the stack after it."""
    kinds = [END, *range(FIRST_TOKEN, len(tables.token_names))]
    return [(kind, after) for kind in kinds if (after := advance(tables, top, kind))]


def are_alike(one: Frame, other: Frame) -> bool:
    """Whether two stacks have the same states."""
    while one is not other:
        if one is None or other is None or one[0] is not other[0]:
            return False
        one, other = one[3], other[3]
    return True
