"""The code of one translation while it is being emitted."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, count

from sdt_runtime.emission.code import Code, Parts, joined
from sdt_runtime.emission.holes import Holes, indexes_of
from sdt_runtime.emission.pieces import Fragment, Piece
from sdt_runtime.hints import Any

# Where code is set aside or placed, this takes an index. So an index from nextquad() means one
# place in the code, wherever the instructions around it end up.
_SEAM: Parts = ()
_LAST_DIGITS = ["", *(f"{n:02} " for n in range(100))]


# What is unfinished in the code, and the site of the `emit` that is to blame.
Flaw = tuple[str, Any]


def numbered(letter: str) -> Iterator[str]:
    """t1, t2, ... Cutting a hundred names from one string is cheaper than formatting each."""
    hundreds = (f"{letter}{hundred}".join(_LAST_DIGITS).split() for hundred in count(1))
    return chain((f"{letter}{n}" for n in range(1, 100)), chain.from_iterable(hundreds))


def _with_one_number_replaced(parts: Parts, old: int, new: int) -> Iterator[Parts]:
    """Once for each place where the number stands, from the last."""
    for at, part in reversed(list(enumerate(parts))):
        text = str(int(part) if isinstance(part, int) else part)
        for number in reversed(list(re.finditer(rf"(?<![\w.])0*{old}(?![\w.])", text))):
            changed = f"{text[: number.start()]}{new}{text[number.end() :]}"
            yield (*parts[:at], new if isinstance(part, int) else changed, *parts[at + 1 :])


class Emitter:
    """Serves grammars with no `%target`; each target refines it."""

    def __init__(self, site: Callable[[], Any]) -> None:
        self.instructions: list[Parts] = []
        self.site = site
        self.open_holes: dict[int, Any] = {}
        self.places: dict[int, Any] = {}
        self.is_watched = False
        self._pieces: list[Piece] = []
        self._open_pieces = [Piece(None)]  # the first is the whole code
        self._stretch_start = 0
        # These are called for every instruction, so each is the cheapest callable that will do.
        self.emit: Callable[..., int] = self.make_emit()
        self.nextquad: Callable[[], int] = self.instructions.__len__
        self.newtemp: Callable[[], str] = partial(next, numbered("t"))
        self.genLabel: Callable[[], str] = partial(next, numbered("L"))

    def make_emit(self) -> Callable[..., int]:
        instructions, open_holes, site = self.instructions, self.open_holes, self.site

        def emit(*parts: Any) -> int:
            if not parts:
                raise TypeError("emit() needs an operation, as in emit('halt')")
            index = len(instructions)
            instructions.append(parts)
            for part in parts:
                if part is ...:
                    open_holes[index] = site()
            return index

        return emit

    def remember_places(self, here: Callable[[], Any]) -> None:
        """From now on, keep in `places` the input that each instruction came from."""
        emit, places = self.emit, self.places

        def emit_with_place(*parts: Any, **options: Any) -> int:
            index = emit(*parts, **options)
            places[index] = here()
            return index

        self.emit, self.is_watched = emit_with_place, True

    def backpatch(self, holes: Holes, target: Any) -> None:
        if target is ...:
            raise ValueError("backpatch() needs a target, and ... is a hole")
        for index in dict.fromkeys(indexes_of(holes)):
            if index not in self.open_holes:
                raise ValueError(self._why_not_open(index))
            parts = self.instructions[index]
            first, *others = [at for at, part in enumerate(parts) if part is ...]
            self.fill(index, (*parts[:first], target, *parts[first + 1 :]))
            if not others:
                del self.open_holes[index]

    def fill(self, index: int, parts: Parts) -> None:
        self.instructions[index] = parts

    def shown(self, index: int) -> str:
        """An instruction as it stands now, with `...` for a hole."""
        return joined(self.instructions[index])

    def _why_not_open(self, index: int) -> str:
        from sdt_runtime.emission.advice import why_not_open

        return why_not_open(index, self.instructions, self.open_holes)

    def _seam(self) -> None:
        self.instructions.append(_SEAM)
        self._open_pieces[-1].contents.append(range(self._stretch_start, len(self.instructions)))
        self._stretch_start = len(self.instructions)

    def begin_aside(self) -> None:
        self._seam()
        self._pieces.append(Piece(self.site()))
        self._open_pieces.append(self._pieces[-1])

    def end_aside(self) -> Piece:
        if len(self._open_pieces) == 1:
            raise ValueError("end_aside() has no begin_aside() before it")
        self._seam()
        return self._open_pieces.pop()

    def place(self, code: Piece | Fragment) -> None:
        if isinstance(code, Fragment):
            for parts in code:
                self.emit(*parts)
            return
        if not isinstance(code, Piece):
            raise TypeError(f"place() takes what end_aside() gave, or a Fragment, not {code!r}")
        if code.is_placed:
            raise ValueError("this code has already been placed")
        code.is_placed = True
        self._seam()
        self._open_pieces[-1].contents.append(code)

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        """The indexes of other instructions that this one holds, if the target knows of any."""
        return []

    def arrange(self) -> dict[int, int]:
        """Put what was set aside in its place. Gives each instruction's new index, if any moved."""
        if not self._pieces:
            return {}
        self._seam()
        moved: dict[int, int] = {}
        kept: list[int] = []
        for index in self._open_pieces[0].indexes():
            moved[index] = len(kept)
            if self.instructions[index]:
                kept.append(index)
        self.instructions = [self._relocated(index, moved) for index in kept]
        self.places = {new: self.places[old] for new, old in enumerate(kept) if old in self.places}
        return moved

    def _relocated(self, index: int, moved: dict[int, int]) -> Parts:
        parts = self.instructions[index]
        targets = self.indexes_in(parts, index)
        for number, old in enumerate(targets):
            if moved.get(old, old) == old:
                continue
            targets[number] = moved[old]
            # The same number may stand in an operand or a comment too, so the target says which.
            tried = _with_one_number_replaced(parts, old, moved[old])
            parts = next((each for each in tried if self.indexes_in(each, index) == targets), ())
            if not parts:
                shown = joined(self.instructions[index])
                raise ValueError(f"cannot move the jump {shown}; write its index in digits")
        return parts

    def flaws(self) -> Iterator[Flaw]:
        for piece in self._pieces:
            if not piece.is_placed:
                message = "the code that is set aside here never comes out; pass it to place()"
                yield message, piece.site
        for index, site in self.open_holes.items():
            shown = joined(self.instructions[index])
            message = f"instruction {index} ({shown}) still has a hole; pass its index to backpatch"
            yield message, site

    def finish(self) -> Code:
        self.arrange()
        return Code(self.instructions)
