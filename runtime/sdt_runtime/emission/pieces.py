"""Code that does not come out in the order in which it is made."""

from collections.abc import Iterator

from sdt_runtime.emission.code import Parts, joined
from sdt_runtime.hints import Any


class Piece:
    """Emitted code that was set aside, and waits for `place`."""

    def __init__(self, site: Any) -> None:
        self.site = site
        self.is_placed = self.is_discarded = False
        self.contents: list[range | Piece] = []

    def discard(self) -> None:
        """It is not wanted after all."""
        self.is_discarded |= not self.is_placed
        self.is_placed = True

    def stretches(self) -> Iterator[range]:
        """The indexes of its instructions, in the order in which they come out."""
        pending: list[range | Piece] = [self]
        while pending:
            part = pending.pop()
            if isinstance(part, range):
                yield part
            else:
                pending += reversed(part.contents)


class Fragment:
    """Code as a value: one instruction, or none. `+` joins two without copying either."""

    # A program has many, and the garbage collector walks them all, so each is one object.
    __slots__ = ("_first", "_parts", "_second")
    _first: "Fragment"
    _second: "Fragment"

    def __init__(self, *parts: Any) -> None:
        self._parts: Parts | None = parts  # None in a sum

    def __add__(self, other: "Fragment") -> "Fragment":
        if not isinstance(other, Fragment):
            return NotImplemented
        both = Fragment()
        both._parts, both._first, both._second = None, self, other
        return both

    def __iter__(self) -> Iterator[Parts]:
        pending = [self]
        while pending:
            fragment = pending.pop()
            if fragment._parts is None:
                pending += fragment._second, fragment._first
            elif fragment._parts:
                yield fragment._parts

    def __reduce__(self) -> tuple[Any, ...]:
        """Flat, since a long sum is too deep for pickle to follow."""
        return _fragment_of, (list(self),)

    def __str__(self) -> str:
        return "\n".join(map(joined, self))

    def __repr__(self) -> str:
        return f"<Fragment {'; '.join(map(joined, self))}>"


def _fragment_of(instructions: list[Parts]) -> Fragment:
    return sum((Fragment(*parts) for parts in instructions), Fragment())
