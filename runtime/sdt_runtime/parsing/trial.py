"""Runs the parser with no actions, to see what it would do.

A trial's stack is a frame of the real stack, or one of the same shape with no value or mark.
"""

from collections.abc import Iterable

from sdt_runtime.parsing.tables import ACCEPT, END, FALL_BACK, FIRST_TOKEN, UNREAD, Frame, Tables

ACCEPTED: Frame = ([], None, None, None)

# Watching for a cycle is slow, so it starts only after this many reductions that get no lower.
_UNWATCHED = 24
# A token can unwind a deep stack, and repair tries each token often. So from this far down, the
# first steps of such a descent are remembered with its end.
_SHALLOW = 16
_STEPS_REMEMBERED = 64
_MOST_REMEMBERED = 1 << 16
_FRAMES_COMPARED = 50
_MOST_SETTLED = 200


class EndlessReductions(Exception):
    pass


class Trials:
    """Serves one translation."""

    def __init__(self, tables: Tables) -> None:
        self._rules, self._fallbacks = tables.rules, tables.fallbacks
        self._kinds = [END, *range(FIRST_TOKEN, len(tables.token_names))]
        # The frame is kept so that the identities in the key stay its own.
        self._descents: dict[tuple[int, int, int], tuple[Frame, Frame | None]] = {}

    def advance(self, top: Frame, kind: int) -> Frame | None:
        """The stack after the token is shifted; ACCEPTED; or None if it does not fit.

        Where a rule shifts the end of the input, that comes again.
        """
        try:
            return self.advance_or_raise(top, kind)
        except EndlessReductions:
            return None

    def advance_or_raise(self, top: Frame, kind: int) -> Frame | None:
        height = lowest = idle = 0
        watch = None
        passed: list[Frame] = []
        while True:
            action = top[0][kind]
            if action.__class__ is list:
                top, length = (action, None, None, top), 0
                if kind != END:
                    end: Frame | None = top
                    break
            elif action <= ACCEPT:
                end = ACCEPTED if action == ACCEPT else None
                if action == FALL_BACK:
                    end = self.advance_or_raise(top, self._fallbacks[kind])
                break
            else:
                left, length, _ = self._rules[action]
                top = _reduced(top, left, length)
            height, idle = height + 1 - length, idle + 1
            if height < lowest:
                lowest, idle, watch = height, 0, None
                if lowest < -_SHALLOW and len(passed) < _STEPS_REMEMBERED:
                    if known := self._descents.get((id(top[0]), id(top[3]), kind)):
                        end = known[1]
                        break
                    passed.append(top)
            elif idle > _UNWATCHED:
                watch = watch or _CycleWatch()
                watch.note(top, 1 - length)
        if passed and len(self._descents) > _MOST_REMEMBERED:
            self._descents.clear()
        for frame in passed:
            self._descents[id(frame[0]), id(frame[3]), kind] = frame, end
        return end

    def after(self, top: Frame, kinds: Iterable[int]) -> Frame | None:
        """As `advance`, for several tokens."""
        for kind in kinds:
            after = self.advance(top, kind)
            if after is None or after is ACCEPTED:
                return after
            top = after
        return top

    def settled(self, top: Frame) -> Frame:
        """The stack after the reductions that need no lookahead, unless they are very many."""
        for _step in range(_MOST_SETTLED):
            if (action := top[0][UNREAD]) <= ACCEPT:
                break
            left, length, _ = self._rules[action]
            top = _reduced(top, left, length)
        return top

    def successors(self, top: Frame) -> list[tuple[int, Frame]]:
        """Exactly the kinds of token that could come next, each with the stack after it."""
        found: dict[int, Frame | None] = {}
        # Tokens that cause the same few reductions go through them together.
        pending = [(top, self._kinds, 0)]
        while pending:
            top, kinds, reductions = pending.pop()
            row = top[0]
            by_rule: dict[int, list[int]] = {}
            for kind in kinds:
                action = row[kind]
                if action.__class__ is list and kind != END:
                    found[kind] = action, None, None, top
                elif action.__class__ is list or action == ACCEPT:
                    found[kind] = self.advance(top, kind)
                elif action > ACCEPT:
                    by_rule.setdefault(action, []).append(kind)
            for rule, group in by_rule.items():
                if reductions < _UNWATCHED:
                    left, length, _ = self._rules[rule]
                    pending.append((_reduced(top, left, length), group, reductions + 1))
                else:
                    found.update((kind, self.advance(top, kind)) for kind in group)
        return [(kind, after) for kind, after in sorted(found.items()) if after]


def _reduced(top: Frame, left: int, length: int) -> Frame:
    for _ in range(length):
        top = top[3]
    return top[0][left], None, None, top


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


def are_alike(one: Frame, other: Frame) -> bool:
    """Whether two stacks have the same states. It says no where that would take long to see."""
    for _ in range(_FRAMES_COMPARED):
        if one is other:
            return True
        if one is None or other is None or one[0] is not other[0]:
            break
        one, other = one[3], other[3]
    return False
