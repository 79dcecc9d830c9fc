"""Repairs that put a keyword or an operator in place of text that looks like it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sdt_runtime.parsing.history import History, recalled
from sdt_runtime.parsing.resemblance import is_word
from sdt_runtime.parsing.tables import END, Frame, Token
from sdt_runtime.parsing.trial import Trials
from sdt_runtime.parsing.vocabulary import Vocabulary

SHIFTS_TO_SUCCEED = 3
_KEYWORD_FOR_KEYWORD = 4  # beyond the cost of the spelling
_DEAREST_ALONE = 9  # with no other repairs to weigh it against, a likeness must be plain
_REACH_ALONE = 500  # characters, which are scanned again for every error


class Repair(NamedTuple):
    at: Token  # the first token that is deleted, or that something is put before
    inserted: tuple[int, ...] = ()
    deleted: tuple[Token, ...] = ()
    respelt: str = ""  # how to show the inserted token, if the deleted text looks like it


class Respelling(NamedTuple):
    cost: int
    back: int  # tokens before the error
    repair: Repair
    top: Frame  # the stack at the error, or after the repair if that is later
    position: int  # the tokens from the error on that it deletes


def respellings(
    vocabulary: Vocabulary, trials: Trials, history: History, top: Frame, ahead: Sequence[Token]
) -> Iterator[Respelling]:
    """Those with which the first few tokens of `ahead`, which starts at the error, fit."""
    tokens = [*(token for _, token in history), *ahead]
    kinds = [token[0] for token in tokens]
    texts = [vocabulary.text_of(token) for token in tokens[: len(history) + 2]]
    for index, stack in enumerate([*(stack for stack, _ in history), top]):
        for length in _lengths(texts[index : index + 2]):
            end, typed = index + length, "".join(texts[index : index + length])
            resume = max(end, len(history))
            for cost, kind, shown in vocabulary.resembling(typed):
                if set(kinds[index:end]) == {kind}:
                    continue
                after = trials.after(stack, [kind, *kinds[end:resume]])
                if after and trials.after(after, kinds[resume : resume + SHIFTS_TO_SUCCEED]):
                    is_keyword = is_word(typed) and vocabulary.is_fixed(kinds[index])
                    price = cost + is_keyword * _KEYWORD_FOR_KEYWORD
                    repair = Repair(tokens[index], (kind,), tuple(tokens[index:end]), shown)
                    back = len(history) - index
                    yield Respelling(price, back, repair, after, resume - len(history))


def _lengths(texts: list[str]) -> list[int]:
    """`=>` is scanned as two tokens in a language that has only `>=`."""
    if not texts[0]:
        return []
    are_signs = len(texts) == 2 and all(text and not text[0].isalnum() for text in texts)
    return [1, 2] if are_signs else [1]


def likely_respelling(
    vocabulary: Vocabulary, trials: Trials, before: Frame, error: Token
) -> Repair | None:
    """For where the scanner must not be asked for more, so that no search can be made."""
    history, following = recalled(vocabulary, trials, before, error, _REACH_ALONE)
    ahead = [error] if error[0] == END else [error, *following]
    found = respellings(vocabulary, trials, history, before, ahead)
    best = min(found, key=lambda each: (each.cost, each.back), default=None)
    return best.repair if best and best.cost <= _DEAREST_ALONE else None
