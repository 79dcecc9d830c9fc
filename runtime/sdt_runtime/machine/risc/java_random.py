"""The random numbers of MARS and RARS, which are Java's, as java.util.Random defines them."""

from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.words import HIGHEST, wrap

_MULTIPLIER, _INCREMENT, _BITS = 0x5DEECE66D, 11, 48


class RandomStreams:
    """A stream that is given no seed has its own number for one, so that a run can be repeated."""

    def __init__(self) -> None:
        self._states: dict[int, int] = {}

    def seed(self, stream: int, seed: int) -> None:
        self._states[stream] = seed ^ _MULTIPLIER

    def _next(self, stream: int, bits: int) -> int:
        state = self._states.get(stream, stream ^ _MULTIPLIER)
        self._states[stream] = state = (state * _MULTIPLIER + _INCREMENT) % (1 << _BITS)
        return state >> _BITS - bits

    def word(self, stream: int) -> int:
        return wrap(self._next(stream, 32))

    def below(self, stream: int, bound: int) -> int:
        if bound <= 0:
            raise Fault(f"the bound of a random number has to be positive, and is {bound}")
        if bound.bit_count() == 1:
            return bound * self._next(stream, 31) >> 31
        while (bits := self._next(stream, 31)) - bits % bound + bound - 1 > HIGHEST:
            pass
        return bits % bound

    def single(self, stream: int) -> float:
        return self._next(stream, 24) / (1 << 24)

    def double(self, stream: int) -> float:
        return ((self._next(stream, 26) << 27) + self._next(stream, 27)) / (1 << 53)
