"""Numbered names in bulk: cutting a hundred from one string is cheaper than formatting each."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, count, islice, repeat

_LAST_DIGITS = [f"{n:02}" for n in range(100)]


class Series:
    """Such as t1, t2, ... The first hundred are made once, so that a short input need make none."""

    def __init__(
        self, before: str, after: str = "", start: int = 1, width: int = 1, kind: type[str] = str
    ) -> None:
        self._first = [kind(f"{before}{n:{width}}{after}") for n in range(start, 100)]
        self._later = _Hundreds(before, after, kind)

    def maker(self) -> Callable[[], str]:
        """What gives the next one each time, from the start."""
        return partial(next, chain(self._first, self._later))

    def first(self, size: int) -> list[str]:
        if size <= len(self._first):
            return self._first[:size]
        return [*islice(chain(self._first, self._later), size)]


class _Hundreds(Iterable[str]):
    def __init__(self, before: str, after: str, kind: type[str]) -> None:
        self._before, self._kind = before, kind
        self._endings = ["", *(f"{digits}{after}\0" for digits in _LAST_DIGITS)]

    def __iter__(self) -> Iterator[str]:
        names = chain.from_iterable(map(self._hundred, count(1)))
        return names if self._kind is str else map(str.__new__, repeat(self._kind), names)

    def _hundred(self, number: int) -> list[str]:
        return f"{self._before}{number}".join(self._endings).split("\0")[:-1]
