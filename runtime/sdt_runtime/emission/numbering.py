"""Numbered names in bulk: cutting a hundred from one string is cheaper than formatting each."""

from collections.abc import Iterator
from itertools import chain, count

_LAST_DIGITS = [f"{n:02}" for n in range(100)]


class Series:
    """Such as t1, t2, ... Each iteration starts afresh; the first hundred are made once."""

    def __init__(self, before: str, after: str = "", start: int = 1, width: int = 1) -> None:
        self._before = before
        self._first = [f"{before}{n:{width}}{after}" for n in range(start, 100)]
        self._endings = ["", *(f"{digits}{after}\0" for digits in _LAST_DIGITS)]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(self._hundred, count()))

    def _hundred(self, number: int) -> list[str]:
        if not number:
            return self._first
        return f"{self._before}{number}".join(self._endings).split("\0")[:-1]
