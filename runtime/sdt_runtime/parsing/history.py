"""The last tokens before a syntax error, each with the stack before it.

The real parse keeps no history, so that correct input pays nothing. It is worked out afterwards.
"""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from sdt_runtime.parsing.stepping import SteppingScanner
from sdt_runtime.parsing.supplied import SuppliedScanner
from sdt_runtime.parsing.tables import END, UNREAD, Frame, Token
from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.parsing.trial import ACCEPTED, Trials, are_alike
from sdt_runtime.parsing.vocabulary import ForeignMark, Vocabulary
from sdt_runtime.text.source import Source

TOKENS_BACK = 30
_CHARACTERS_BACK = 1500
_TOKENS_AHEAD = 4
_MOST_READINGS = 12

History = deque[tuple[Frame, Token]]


def replayed(trials: Trials, top: Frame, tokens: Iterator[Token], stop: Any) -> History:
    """From the start up to a mark, where scanning again is sure to give the same tokens."""
    history: History = deque(maxlen=TOKENS_BACK)
    for token in tokens:
        if token[2] == stop:
            return history
        after = trials.advance(top, token[0])
        if after is None or after is ACCEPTED:
            break  # yyclearin() took the real parse another way
        history.append((top, token))
        top = after
    history.clear()
    return history


class _Reading(NamedTuple):
    """A parse of the tokens from some point on, as a chain of its steps."""

    top: Frame
    token: Any = None
    earlier: "_Reading | None" = None


def recalled(
    vocabulary: Vocabulary,
    trials: Trials,
    before: Frame,
    error: Token,
    reach: int = _CHARACTERS_BACK,
) -> tuple[History, list[Token]]:
    """The history where actions steer the scanner, and a guess at the tokens after the error.

    Actions must not run twice, so the last `reach` characters are scanned without them. That may
    be wrong in places. The history is the longest run of those tokens that leads to the real stack.
    """
    scanner = vocabulary.scanner
    if isinstance(scanner, TextScanner):
        past, ahead = _scanned_again(scanner, before, error, reach)
    else:
        previous = [error[2][0]] if error[2][0] is not None and before[3] else []
        again = SuppliedScanner(scanner.lexicon, scanner.tables, previous, scanner.name)
        past = [
            ((kind, value, ForeignMark(again, mark)), [before[3]])
            for kind, value, mark in again.tokens()
            if kind not in (UNREAD, END)
        ]
        ahead = []
    kinds_by_text = vocabulary.kinds_by_text()
    readings: list[_Reading] = []
    for (kind, value, mark), bases in past:
        kinds = dict.fromkeys([kind, *kinds_by_text.get(str(value).lower(), ())])
        longer: list[_Reading] = []
        for reading in [*readings[:_MOST_READINGS], *map(_Reading, bases)]:
            for each in kinds:
                after = trials.advance(reading.top, each)
                if after and not any(are_alike(after, other.top) for other in longer):
                    longer.append(_Reading(after, (each, value, mark), reading))
        readings = longer
    goal = trials.settled(before)
    step = next((each for each in readings if are_alike(trials.settled(each.top), goal)), None)
    history: History = deque(maxlen=TOKENS_BACK)
    while step and step.earlier and len(history) < TOKENS_BACK:
        history.appendleft((step.earlier.top, step.token))
        step = step.earlier
    return history, ahead


def _scanned_again(
    scanner: TextScanner, before: Frame, error: Token, reach: int
) -> tuple[list[tuple[Token, list[Frame]]], list[Token]]:
    """The tokens before the error, each with the frames that it may follow; and those after."""
    source, (stop, end) = scanner.source_at(error[2], None), scanner.offsets(error[2], None)
    first = max(stop - reach, 0)
    if first:
        first = source.text.find("\n", first, stop - reach // 2) + 1 or first
    frames = _frames_from(scanner, source, before[3], first)
    again = SteppingScanner(scanner.lexicon, scanner.tables, source)
    again.mode = scanner.mode

    def tokens_from(offset: int) -> Iterator[tuple[int, Token]]:
        for kind, value, mark in again.tokens_from(offset):
            if scanner.lexicon.layout and "\n" in source.lines[mark[0] : mark[1]]:
                line_end = ForeignMark(again, [mark[0]] * 3)
                yield mark[0], (scanner.lexicon.layout[0], "", line_end)
            yield mark[1], (kind, value, ForeignMark(again, mark))

    past = []
    for start, token in tokens_from(first):
        if start >= stop or token[0] == END:
            break
        # A list's frame stands for each of its beginnings too, so it may precede its own items.
        while len(frames) > 1 and frames[-2][0] < start:
            frames.pop()
        bases = [frame for begins, frame in frames[:-4:-1] if begins <= start]
        # Where the top frame begins is not recorded.
        past.append((token, [*bases, before] if len(frames) < 2 else bases))
    return past, [token for _, token in islice(tokens_from(end), _TOKENS_AHEAD)]


def _frames_from(
    scanner: TextScanner, source: Source, top: Frame | None, first: int
) -> list[tuple[int, Frame]]:
    """From the top down to the one that begins before `first`, each with where it begins."""
    frames: list[tuple[int, Frame]] = []
    while top is not None and not (frames and frames[-1][0] < first):
        is_here = scanner.source_at(top[2], None) is source
        frames.append((scanner.offsets(top[2], None)[0] if is_here else -1, top))
        top = top[3]
    return frames
