"""Gets past a syntax error where no `error` rule does, to find the file's other mistakes.

Candidates come from two searches: the cheapest insertions and deletions at the error (Diekmann
and Tratt's CPCT+), and a change of one token shortly before it (Burke and Fisher). They then
race over the input that follows, and the cheapest of those that get furthest wins. Every bound
is a count, so the result is the same on every machine.
"""

import heapq
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import NamedTuple

from sdt_runtime.parsing.scanner import Scanner
from sdt_runtime.parsing.tables import END, INVALID, Frame, Token
from sdt_runtime.parsing.trial import ACCEPTED, Trials, are_alike

_INSERT = _DELETE = 2
_REPLACE = 3
_SHIFTS_TO_SUCCEED = 3
_COST_BEYOND_CHEAPEST = 4
_TRIED_PER_TOKEN = 200  # of the grammar, since each token can be inserted
_MOST_TRIED = 20_000
_ERRORS_AT_FULL_EFFORT = 10
_LEAST_TRIED = 3000
_TOKENS_BACK = 30
_RACE_LENGTH = 3000
_FRAMES_COMPARED = 10
_FRAMES_DROPPED = 40


class Repair(NamedTuple):
    at: Token  # the first token that is deleted, or that something is put before
    inserted: tuple[int, ...] = ()
    deleted: tuple[Token, ...] = ()


class _Candidate(NamedTuple):
    """A repair, and the parser after it. `position` counts tokens from the error."""

    cost: int
    back: int
    repair: Repair
    top: Frame
    position: int
    shifts: int = 0
    # If tokens were kept between its changes: the candidate as it was before the second change.
    first_piece: "_Candidate | None" = None


class Found(NamedTuple):
    before: Frame
    token: Token
    repair: Repair | None


History = deque[tuple[Frame, Token]]  # the last tokens, each with the stack before it


def later_errors(
    scanner: Scanner,
    trials: Trials,
    before: Frame,
    token: Token,
    rest: Iterator[Token],
    start: Frame | None,
) -> Iterator[Found]:
    """This error and those after it. With `start`, the parse so far may be replayed from there."""
    if scanner.rules_steer:
        # With no actions to steer the scanner, the rest would be read wrongly.
        yield Found(before, token, None)
        return
    if not scanner.lexicon.feedback:
        scanner.actions = ()
    history: History = deque(maxlen=_TOKENS_BACK)
    if start and (again := scanner.tokens_again()):
        history = _replayed(trials, start, scanner.cooked(again), token)
    yield from _Repairer(scanner, trials, scanner.cooked(chain([token], rest)), history).run(before)


def _replayed(trials: Trials, top: Frame, tokens: Iterator[Token], stop: Token) -> History:
    """The real parse kept no history, so that correct input pays nothing."""
    history: History = deque(maxlen=_TOKENS_BACK)
    for token in tokens:
        if token[2] == stop[2]:
            return history
        after = trials.advance(top, token[0])
        if after is None or after is ACCEPTED:
            break  # yyclearin() took the real parse another way
        history.append((top, token))
        top = after
    history.clear()
    return history


class _Repairer:
    def __init__(
        self, scanner: Scanner, trials: Trials, tokens: Iterator[Token], history: History
    ) -> None:
        self.scanner = scanner
        self.trials = trials
        self.tokens = tokens
        self.history = history
        self.ahead: deque[Token] = deque()
        self._budget = min(_TRIED_PER_TOKEN * len(scanner.tables.token_names), _MOST_TRIED)

    def run(self, top: Frame) -> Iterator[Found]:
        errors = count(1)
        while top is not ACCEPTED:
            token = self._peek(0)
            if after := self.trials.advance(top, token[0]):
                self.history.append((top, self.ahead.popleft()))
                top = after
                continue
            if token[0] == END and self.scanner.unfinished():
                return
            best = self._winner([*self._at_error(top), *self._shortly_before()])
            first = best and best.first_piece
            if first and self._line(self._peek(first.position)) != self._line(token):
                best = first  # a change on another line is another mistake
            yield Found(top, token, best.repair if best and not best.first_piece else None)
            self.history.clear()
            is_many = next(errors) >= _ERRORS_AT_FULL_EFFORT and self._budget > _LEAST_TRIED
            if best is None or is_many:  # hopeless input should not be slow input
                self._budget = self._budget * 3 // 4
            if best is None:
                top = self._panic(top)
            else:
                top = best.top
                for _ in range(min(best.position, len(self.ahead))):
                    self.ahead.popleft()

    def _line(self, token: Token) -> int:
        return self.scanner.token_place(token[2]).line

    def _peek(self, position: int) -> Token:
        ahead = self.ahead
        while len(ahead) <= position and not (ahead and ahead[-1][0] == END):
            ahead.append(next(self.tokens))
        return ahead[min(position, len(ahead) - 1)]

    def _at_error(self, top: Frame) -> Iterator[_Candidate]:
        order = count()
        queue = [(0, next(order), _Candidate(0, 0, Repair(self._peek(0)), top, 0))]
        seen = set()
        cheapest: _Candidate | None = None
        while queue and next(order) < self._budget:
            cost, _, candidate = heapq.heappop(queue)
            if cheapest and cost > cheapest.cost + _COST_BEYOND_CHEAPEST:
                return
            # A change beyond where the cheapest repair has succeeded would hide another mistake.
            if cheapest and candidate.position - candidate.shifts >= cheapest.position:
                continue
            key = (candidate.position, candidate.shifts, *_states(candidate.top))
            if key in seen:
                continue
            seen.add(key)
            if candidate.shifts == _SHIFTS_TO_SUCCEED or candidate.top is ACCEPTED:
                cheapest = cheapest or candidate
                yield candidate
                continue
            for changed in self._neighbours(candidate):
                heapq.heappush(queue, (changed.cost, next(order), changed))

    def _neighbours(self, candidate: _Candidate) -> Iterator[_Candidate]:
        cost, _, repair, top, position, shifts, first = candidate
        token = self._peek(position)
        if after := self.trials.advance(top, token[0]):
            yield _Candidate(cost, 0, repair, after, position + 1, shifts + 1, first)
        if shifts:
            repair, first = Repair(token), first or candidate
        # Deleting and then inserting is the same as the other way round, so it is not tried.
        for kind, after in () if repair.deleted else self._insertions(top):
            longer = Repair(repair.at, (*repair.inserted, kind))
            yield _Candidate(cost + _INSERT, 0, longer, after, position, 0, first)
        if token[0] != END:
            price = _REPLACE - _INSERT if repair.inserted and not repair.deleted else _DELETE
            if token[0] == INVALID and repair.deleted:
                price = 0  # a run of such characters is one mistake
            longer = Repair(repair.at, repair.inserted, (*repair.deleted, token))
            yield _Candidate(cost + price, 0, longer, top, position + 1, 0, first)

    def _insertions(self, top: Frame) -> list[tuple[int, Frame]]:
        return [pair for pair in self.trials.successors(top) if pair[0] != END]

    def _shortly_before(self) -> Iterator[_Candidate]:
        past = list(self.history)
        for index in reversed(range(len(past))):
            top, token = past[index]
            later = [each[0] for _, each in past[index + 1 :]]
            changes = [(_DELETE, Repair(token, (), (token,)), top, later)]
            for kind, after in self._insertions(top):
                changes.append((_INSERT, Repair(token, (kind,)), after, [token[0], *later]))
                if kind != token[0]:
                    changes.append((_REPLACE, Repair(token, (kind,), (token,)), after, later))
            following = [self._peek(position)[0] for position in range(_SHIFTS_TO_SUCCEED)]
            for cost, repair, changed, kinds in changes:
                if end := self._after(changed, chain(kinds, following)):
                    yield _Candidate(cost, len(past) - index, repair, end, _SHIFTS_TO_SUCCEED)

    def _after(self, top: Frame, kinds: Iterable[int]) -> Frame | None:
        for kind in kinds:
            after = self.trials.advance(top, kind)
            if after is None or after is ACCEPTED:
                return after
            top = after
        return top

    def _preference(self, candidate: _Candidate) -> tuple[int, ...]:
        """On equal cost: nearer the error, then with no name or number made up, then inserting."""
        repair = candidate.repair
        invented = sum(kind not in self.scanner.fixed_kinds for kind in repair.inserted)
        return (
            candidate.cost,
            candidate.back,
            candidate.first_piece is not None,
            invented,
            len(repair.deleted),
        )

    def _winner(self, candidates: list[_Candidate]) -> _Candidate | None:
        candidates.sort(key=self._preference)
        runners = [(candidate, candidate.top) for candidate in candidates]
        for position in range(_RACE_LENGTH):
            if len(runners) < 2 or runners[0][1] is ACCEPTED:
                break
            kind = self._peek(position)[0]
            survivors: list[tuple[_Candidate, Frame]] = []
            met: dict[int, list[Frame]] = {}
            for candidate, top in runners:
                if position < candidate.position or top is ACCEPTED:
                    survivors.append((candidate, top))
                elif after := self.trials.advance(top, kind):
                    # Of two that have come to the same stack, the later can never win.
                    others = met.setdefault(id(after[0]), [])
                    if not any(are_alike(after, other) for other in others):
                        others.append(after)
                        survivors.append((candidate, after))
            if not survivors:
                break
            runners = survivors
        return runners[0][0] if runners else None

    def _panic(self, top: Frame) -> Frame:
        """Drop tokens, and states from the stack, until the next few tokens fit."""
        frames: list[Frame] = [top]
        while len(frames) < _FRAMES_DROPPED and frames[-1][3] is not None:
            frames.append(frames[-1][3])
        while self._peek(0)[0] != END:
            kinds = [self._peek(position)[0] for position in range(_SHIFTS_TO_SUCCEED + 1)]
            for frame in frames:
                if self._after(frame, kinds):
                    return frame
            self.ahead.popleft()
        return ACCEPTED


def _states(top: Frame) -> Iterator[int]:
    for _ in range(_FRAMES_COMPARED):
        yield id(top[0])
        if top[3] is None:
            return
        top = top[3]
