"""Matches as `re` does, for a pattern on which `re` itself could take exponential time.

It takes all the ways through the pattern together, a character at a time and in the order in
which `re` would try them, and keeps one of any two that have come to the same state (Pike).

A step is one of these. `then` and `body` are numbers of steps, and the last step starts.

    "done"
    "match", regex, then                        one character, or an anchor
    "choose", then, then, ...
    "count", then                               enters a repeat
    "repeat", least, most, is_lazy, body, then
    "atomic", body, then
    "look", back, is_negated, body, then        from so many characters back
    "mark", then                                notes the offset, at either end of a group
    "same", first, after, flags, then           the text between two marks, again

Built modules hold steps, so each keeps its meaning.
"""

import re
from collections.abc import Sequence

from sdt_runtime.hints import Any

Step = tuple[Any, ...]
Numbers = tuple[int, ...]
# Its step, its offset, the rounds of each repeat that it is in, how many of those repeats are in
# an optional round that is still empty, and its marks.
Thread = tuple[int, int, Numbers, int, Numbers]

DONE = 0
_NOTED_EVERY = 8  # characters
_ALL = re.compile("(?s).*")


class LockstepMatcher:
    def __init__(self, steps: Sequence[Step]) -> None:
        self._steps = [
            (op, re.compile(rest[0]).match, rest[1]) if op == "match" else (op, *rest)
            for op, *rest in steps
        ]
        self._last_failures: tuple[str, set[Thread]] = ("", set())

    def match(self, text: str, start: int = 0) -> re.Match[str] | None:
        # A scanner tries again at the next character, which would go over the same text each time.
        last_text, failures = self._last_failures
        search = _Search(self._steps, text, failures if last_text is text else set())
        end = search.end(len(self._steps) - 1, start, ())
        if search.failures:
            self._last_failures = text, search.failures
        return None if end is None else _ALL.match(text, start, end)


class _Search:
    def __init__(self, steps: Sequence[Step], text: str, failures: set[Thread]) -> None:
        self.steps = steps
        self.text = text
        self.failures = failures  # some of the threads that are known to come to nothing

    def end(self, step: int, at: int, marks: Numbers) -> int | None:
        threads: list[Thread] = [(step, at, (), 0, marks)]
        end, noted, start = None, [], at
        while threads:
            if at % _NOTED_EVERY == 0 and at > start + _NOTED_EVERY:
                threads = [thread for thread in threads if thread not in self.failures]
                noted += threads
            threads, is_done = self._advanced(threads, at)
            if is_done:
                end, noted = at, []
            at += 1
        self.failures.update(noted)
        return end

    def _advanced(self, threads: list[Thread], at: int) -> tuple[list[Thread], bool]:
        """The threads that get beyond this offset, and whether one is done here."""
        pending, beyond, seen = threads[::-1], [], set()
        while pending:
            thread = pending.pop()
            if thread not in seen:
                seen.add(thread)
                if thread[1] > at:
                    beyond.append(thread)
                elif thread[0] == DONE:
                    return beyond, True  # `re` would never try the rest
                else:
                    pending += reversed(self._successors(thread))
        return beyond, False

    def _successors(self, thread: Thread) -> list[Thread]:
        number, at, rounds, empty, marks = thread
        step = self.steps[number]
        match step[0]:
            case "repeat":
                return _after_round(step, thread)
            case "choose":
                return [(then, at, rounds, empty, marks) for then in step[1:]]
            case "count":
                return [(step[1], at, (*rounds, 0), empty, marks)]
            case "mark":
                return [(step[1], at, rounds, empty, (*marks, at))]
        end = self._reach(step, at, marks)
        return [] if end is None else [(step[-1], end, rounds, empty if end == at else 0, marks)]

    def _reach(self, step: Step, at: int, marks: Numbers) -> int | None:
        """Where a step that has only one way to match ends."""
        if step[0] == "match":
            match = step[1](self.text, at)
            return match.end() if match else None
        if step[0] == "atomic":
            return self.end(step[1], at, marks)
        if step[0] == "look":
            _, back, is_negated, body, _ = step
            is_there = at >= back and self.end(body, at - back, marks) is not None
            return at if is_there != is_negated else None
        _, first, after, flags, _ = step
        earlier = self.text[marks[first] : marks[after]]
        here = self.text[at : at + len(earlier)]
        is_same = here == earlier or (
            "i" in flags and re.fullmatch(rf"(?s{flags})(.{{{len(earlier)}}})\1", earlier + here)
        )
        return at + len(here) if is_same else None


def _after_round(step: Step, thread: Thread) -> list[Thread]:
    _, least, most, is_lazy, body, then = step
    _, at, rounds, empty, marks = thread
    outer, done = rounds[:-1], rounds[-1]
    if done < least:
        return [(body, at, (*outer, done + 1), empty, marks)]
    if done > least and empty:  # `re` leaves a repeat after an optional round that is empty
        return [(then, at, outer, empty - 1, marks)]
    leave = (then, at, outer, empty, marks)
    if done == most:
        return [leave]
    # With no upper bound all optional rounds are alike, so threads need not differ by them.
    again = (body, at, (*outer, least + 1 if most is None else done + 1), empty + 1, marks)
    return [leave, again] if is_lazy else [again, leave]
