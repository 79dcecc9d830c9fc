"""Scans a run of tokens that have no action, with no Python code for each token.

The regex itself stops before a token that may have an action. So nothing is scanned in a mode
that is about to end, and nothing is thrown away.
"""

import re
from collections.abc import Generator, Iterator
from itertools import chain, islice, product, takewhile
from operator import attrgetter

from sdt_runtime.parsing.lexicon import Kinds
from sdt_runtime.parsing.tables import Token

_GROUPS = tuple(range(1, 9))  # of one match: a token each
_MATCHES_AT_ONCE = 64
_token_count = attrgetter("lastindex")


def run_regex(plain_word: str, size: int = len(_GROUPS)) -> re.Pattern[str]:
    """So many tokens, or fewer, or none."""
    return re.compile(f"(?:{plain_word}" * size + "|)" * size)


def captures(
    run: re.Pattern[str], text: str, start: int
) -> Iterator[tuple[list[re.Match[str]], list[str]]]:
    """The matches from an offset on, some at a time, with the texts of their groups."""
    matches = takewhile(_token_count, run.finditer(text, start))
    while batch := list(islice(matches, _MATCHES_AT_ONCE)):
        words = list(chain.from_iterable(map(re.Match.groups, batch)))
        unused = run.groups - _token_count(batch[-1])
        del words[len(words) - unused :]
        yield batch, words
        if unused:
            break


def batches(
    run: re.Pattern[str], kinds: Kinds, text: str, end: int
) -> Generator[Iterator[Token], None, int]:
    """The tokens from an offset on, each marked by its match and group. Returns where they end."""
    for batch, words in captures(run, text, end):
        yield zip(map(kinds.__getitem__, words), words, product(batch, _GROUPS), strict=False)
        end = batch[-1].end()
    return end
