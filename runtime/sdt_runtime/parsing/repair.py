"""Gets past a syntax error where no `error` rule does, to find the file's other mistakes.

Candidates come from three searches: the cheapest insertions and deletions at the error (Diekmann
and Tratt's CPCT+, with a cost for each sort of token), a change of one token shortly before it
(Burke and Fisher), and respellings. They then race over the input that follows, and the cheapest
of those that get furthest wins. Every bound is a count, so the result is the same on every machine.
"""

import heapq
import sys
from collections import deque
from collections.abc import Iterator
from itertools import chain, count
from typing import NamedTuple

from sdt_runtime.parsing.balancing import Blocks
from sdt_runtime.parsing.history import History, recalled, replayed
from sdt_runtime.parsing.respelling import SHIFTS_TO_SUCCEED, Repair, likely_respelling, respellings
from sdt_runtime.parsing.slips import CHEAPEST_INSERTION, Costs
from sdt_runtime.parsing.tables import END, Frame, Token
from sdt_runtime.parsing.trial import ACCEPTED, Trials, are_alike
from sdt_runtime.parsing.vocabulary import Vocabulary

_COST_BEYOND_CHEAPEST = 18
_COST_OF_GOING_BACK = 1
_COST_OF_SECOND_PLACE = 6  # one odd slip is likelier than two usual ones side by side
_TRIED_PER_TOKEN = 200  # of the grammar, since each token can be inserted
_MOST_TRIED = 20_000
_SEARCHES_IN_HAND = 4
_RACE_LENGTH = 3000
_FRAMES_COMPARED = 10
_FRAMES_DROPPED = 40


class _Candidate(NamedTuple):
    """A repair, and the parser after it. `position` counts tokens from the error."""

    cost: int
    back: int
    repair: Repair
    top: Frame
    position: int
    changed: Frame  # the stack as it was `shifts` tokens ago, when the last change was made
    shifts: int = 0
    # If tokens were kept between its changes: the candidate as it was before the second change.
    first_piece: "_Candidate | None" = None


class Found(NamedTuple):
    before: Frame
    token: Token
    repair: Repair | None


def later_errors(
    vocabulary: Vocabulary,
    trials: Trials,
    before: Frame,
    token: Token,
    rest: Iterator[Token],
    start: Frame | None,
) -> Iterator[Found]:
    """This error and those after it. With `start`, the parse so far may be replayed from there."""
    scanner = vocabulary.scanner
    if scanner.rules_steer:
        # With no actions to steer the scanner, the rest would be read wrongly.
        yield Found(before, token, likely_respelling(vocabulary, trials, before, token))
        return
    if not scanner.lexicon.feedback:
        scanner.actions = ()
    again = scanner.tokens_again() if start else None
    stop = scanner.mark_again(token[2])
    history = replayed(trials, start, scanner.cooked(again), stop) if start and again else None
    history = history or recalled(vocabulary, trials, before, token)[0]
    tokens = scanner.cooked(chain([token], rest))
    yield from _Repairer(vocabulary, trials, tokens, history).run(before)


class _Repairer:
    def __init__(
        self, vocabulary: Vocabulary, trials: Trials, tokens: Iterator[Token], history: History
    ) -> None:
        self.vocabulary = vocabulary
        self.costs = Costs(vocabulary)
        self.trials = trials
        self.tokens = tokens
        self.history = history
        self.ahead: deque[Token] = deque()
        self._blocks = Blocks(vocabulary.scanner.lexicon.layout, self.ahead, self._peek)
        # A search may try a share of the budget, and uses up what it tries before its first
        # success. So hopeless input is not slow input.
        kinds = len(vocabulary.scanner.tables.token_names)
        self._budget = _SEARCHES_IN_HAND * min(_TRIED_PER_TOKEN * kinds, _MOST_TRIED)

    def run(self, top: Frame) -> Iterator[Found]:
        while top is not ACCEPTED:
            token = self._peek(0)
            if after := self.trials.advance(top, token[0]):
                self.history.append((top, self.ahead.popleft()))
                top = after
                continue
            if token[0] == END and self.vocabulary.scanner.unfinished():
                return
            best = self._best_repair(top, token)
            repair = best.repair if best and not best.first_piece else None
            if not self._blocks.is_restored_by(repair):
                yield Found(top, token, repair)
                if self._blocks.is_moved_by(repair):
                    return  # the line is in the wrong block, and so may be all that follow
            self._blocks.follow(repair)
            self.history.clear()
            if best is None:
                top = self._panic(top)
            else:
                top = best.changed
                for _ in range(best.position - best.shifts):
                    self.ahead.popleft()

    def _best_repair(self, top: Frame, token: Token) -> _Candidate | None:
        if self._blocks.is_indent(token):  # its DEDENT is too far off for a search to find
            return _Candidate(0, 0, Repair(token, (), (token,)), top, 1, top)
        best = self._winner([*self._at_error(top), *self._respelt(top), *self._shortly_before()])
        first = best and best.first_piece
        if first and self._line(self._peek(first.position)) != self._line(token):
            return first  # a change on another line is another mistake
        return best

    def _line(self, token: Token) -> int:
        return self.vocabulary.place_of(token).line

    def _peek(self, position: int) -> Token:
        ahead = self.ahead
        while len(ahead) <= position and not (ahead and ahead[-1][0] == END):
            ahead.append(next(self.tokens))
        return ahead[min(position, len(ahead) - 1)]

    def _at_error(self, top: Frame) -> Iterator[_Candidate]:
        order = count()
        queue = [(0, next(order), _Candidate(0, 0, Repair(self._peek(0)), top, 0, top))]
        seen = set()
        cheapest: _Candidate | None = None
        dearest = sys.maxsize
        budget, share = self._budget, self._budget // _SEARCHES_IN_HAND
        while queue and queue[0][0] <= dearest and (tried := next(order)) < share:
            if cheapest is None:
                self._budget = budget - tried
            _, _, candidate = heapq.heappop(queue)
            # A change beyond where the cheapest repair has succeeded would hide another mistake.
            if cheapest and candidate.position - candidate.shifts >= cheapest.position:
                continue
            key = (candidate.position, candidate.shifts, *_states(candidate.top))
            if key in seen:
                continue
            seen.add(key)
            if candidate.shifts == SHIFTS_TO_SUCCEED or candidate.top is ACCEPTED:
                cheapest = cheapest or candidate
                dearest = cheapest.cost + _COST_BEYOND_CHEAPEST
                yield candidate
                continue
            for changed in self._neighbours(candidate, dearest):
                heapq.heappush(queue, (changed.cost, next(order), changed))

    def _neighbours(self, candidate: _Candidate, dearest: int) -> Iterator[_Candidate]:
        cost, _, repair, top, position, changed, shifts, first = candidate
        token = self._peek(position)
        if after := self.trials.advance(top, token[0]):
            yield _Candidate(cost, 0, repair, after, position + 1, changed, shifts + 1, first)
        if shifts:
            repair, first = Repair(token), first or candidate
            cost += _COST_OF_SECOND_PLACE
        # Deleting and then inserting is the same as the other way round, so it is not tried.
        if not repair.deleted and cost + CHEAPEST_INSERTION <= dearest:
            for kind, after in self._insertions(top):
                if (total := cost + self.costs.of_inserting(kind, token)) <= dearest:
                    longer = Repair(repair.at, (*repair.inserted, kind))
                    yield _Candidate(total, 0, longer, after, position, after, 0, first)
        if token[0] != END:
            if repair.inserted and not repair.deleted:
                price = self.costs.of_replacing(token[0], repair.inserted[-1])
            else:
                price = self.costs.of_deleting(token[0], self._kind_before(position))
            longer = Repair(repair.at, repair.inserted, (*repair.deleted, token))
            yield _Candidate(cost + price, 0, longer, top, position + 1, top, 0, first)

    def _kind_before(self, position: int) -> int | None:
        if position:
            return self._peek(position - 1)[0]
        return self.history[-1][1][0] if self.history else None

    def _insertions(self, top: Frame) -> list[tuple[int, Frame]]:
        possible = self.vocabulary.possible
        return [pair for pair in self.trials.successors(top) if pair[0] in possible]

    def _respelt(self, top: Frame) -> Iterator[_Candidate]:
        ahead = [self._peek(position) for position in range(SHIFTS_TO_SUCCEED + 2)]
        found = respellings(self.vocabulary, self.trials, self.history, top, ahead)
        for cost, back, repair, after, position in found:
            yield _Candidate(cost, back, repair, after, position, after)

    def _shortly_before(self) -> Iterator[_Candidate]:
        kinds = [token[0] for _, token in self.history]
        following = [self._peek(position)[0] for position in range(SHIFTS_TO_SUCCEED)]
        costs = self.costs

        def at_error(top: Frame, index: int) -> Frame | None:
            after = self.trials.after(top, kinds[index:])
            return after if after and self.trials.after(after, following) else None

        for index, (top, token) in enumerate(self.history):
            found = []
            if end := at_error(top, index + 1):
                cost = costs.of_deleting(token[0], kinds[index - 1] if index else None)
                found.append((cost, Repair(token, (), (token,)), end))
            for kind, after in self._insertions(top):
                if end := at_error(after, index):
                    found.append((costs.of_inserting(kind, token), Repair(token, (kind,)), end))
                if kind != token[0] and (end := at_error(after, index + 1)):
                    cost = costs.of_inserting(kind, token) + costs.of_replacing(token[0], kind)
                    found.append((cost, Repair(token, (kind,), (token,)), end))
            for cost, repair, end in found:
                yield _Candidate(
                    cost + _COST_OF_GOING_BACK, len(kinds) - index, repair, end, 0, end
                )

    def _preference(
        self, candidate: _Candidate
    ) -> tuple[int, int, bool, int, list[tuple[int, int, int]]]:
        """On equal cost: nearer the error, then in one piece, then inserting, then the likelier."""
        cost, back, repair, *_ = candidate
        ranks = [self.costs.rank(kind) for kind in repair.inserted]
        return cost, back, candidate.first_piece is not None, len(repair.deleted), ranks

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
            kinds = [self._peek(position)[0] for position in range(SHIFTS_TO_SUCCEED + 1)]
            for frame in frames:
                if self.trials.after(frame, kinds):
                    return frame
            self.ahead.popleft()
        return ACCEPTED


def _states(top: Frame) -> Iterator[int]:
    for _ in range(_FRAMES_COMPARED):
        yield id(top[0])
        if top[3] is None:
            return
        top = top[3]
