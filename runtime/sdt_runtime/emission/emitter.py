"""The code of one translation while it is being emitted."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from sdt_runtime.emission.code import Code, Parts, joined
from sdt_runtime.emission.holes import Holes, indexes_of
from sdt_runtime.emission.numbering import Series
from sdt_runtime.emission.pieces import Fragment, Piece
from sdt_runtime.hints import Any
from sdt_runtime.lazy import lazy

# Where code is set aside or placed, this takes an index. So an index from nextquad() means one
# place in the code, wherever the instructions around it end up.
_SEAM: Parts = ()
TEMPORARIES, LABELS = Series("t"), Series("L")
NO_OPERATION = "emit() needs an operation, as in emit('halt')"

# Gives the grammar's calls that are in progress, after passing over so many of the emitter's own.
SiteFinder = Callable[[int], Any]
# What is unfinished in the code, and the site of the `emit` that is to blame.
Flaw = tuple[str, Any]


def _with_one_number_replaced(parts: Parts, old: int, new: int) -> Iterator[Parts]:
    """Once for each place where the number stands, from the last."""
    for at, part in reversed(list(enumerate(parts))):
        text = str(int(part) if isinstance(part, int) else part)
        for number in reversed(list(re.finditer(rf"(?<![\w.])0*{old}(?![\w.])", text))):
            changed = f"{text[: number.start()]}{new}{text[number.end() :]}"
            yield (*parts[:at], new if isinstance(part, int) else changed, *parts[at + 1 :])


def renumbered(by_index: dict[int, Any], kept: list[int]) -> dict[int, Any]:
    return by_index and {new: by_index[old] for new, old in enumerate(kept) if old in by_index}


class Emitter:
    """Serves grammars with no `%target`; each target refines it."""

    is_watched = False
    _stretch_start = 0

    def __init__(self, site: SiteFinder) -> None:
        self.instructions: list[Parts] = []
        self.site = site
        self.open_holes: dict[int, Any] = {}
        self.places: dict[int, Any] = {}
        self._pieces: list[Piece] = []

    # These are called for every instruction, so each is the cheapest callable that will do.

    @lazy
    def nextquad(self) -> Callable[[], int]:
        return self.instructions.__len__

    @lazy
    def newtemp(self) -> Callable[[], str]:
        return partial(next, iter(TEMPORARIES))

    @lazy
    def genLabel(self) -> Callable[[], str]:
        return partial(next, iter(LABELS))

    def emit(self, *parts: Any, comment: object = None) -> int:
        if not parts:
            raise TypeError(NO_OPERATION)
        if comment is not None:
            raise TypeError("emit() takes comment= only with a %target that has comments")
        index = len(self.instructions)
        self.instructions.append(parts)
        for part in parts:
            if part is ...:
                self.open_holes[index] = self.site(1)
        return index

    def remember_places(self, here: Callable[[], Any]) -> None:
        """From now on, keep in `places` the input that each instruction came from."""
        emit, places = self.emit, self.places

        def emit_with_place(*parts: Any, **options: Any) -> int:
            index = emit(*parts, **options) if options else emit(*parts)
            places[index] = here()
            return index

        self.emit, self.is_watched = emit_with_place, True  # type: ignore[method-assign]

    def backpatch(self, holes: Holes, target: Any) -> None:
        if target is ...:
            raise ValueError("backpatch() needs a target, and ... is a hole")
        open_holes = self.open_holes
        for index in (holes,) if type(holes) is int else dict.fromkeys(indexes_of(holes)):
            if index not in open_holes:
                raise ValueError(self._why_not_open(index))
            parts, hole, holes_left = list(self.instructions[index]), 0, -1
            for part in parts:
                if part is ...:
                    holes_left += 1
                elif holes_left < 0:
                    hole += 1
            parts[hole] = target
            self.fill(index, tuple(parts))
            if not holes_left:
                del open_holes[index]

    def fill(self, index: int, parts: Parts) -> None:
        self.instructions[index] = parts

    def shown(self, index: int) -> str:
        """An instruction as it stands now, with `...` for a hole."""
        return joined(self.instructions[index])

    def _why_not_open(self, index: int) -> str:
        from sdt_runtime.emission.advice import why_not_open

        return why_not_open(index, self.instructions, self.open_holes)

    @lazy
    def _open_pieces(self) -> list[Piece]:
        return [Piece(None)]  # the first is the whole code

    def _seam(self) -> None:
        self.instructions.append(_SEAM)
        self._open_pieces[-1].contents.append(range(self._stretch_start, len(self.instructions)))
        self._stretch_start = len(self.instructions)

    def begin_aside(self) -> None:
        self._seam()
        self._pieces.append(Piece(self.site(1)))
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

    def jumps_to_indexes(self) -> list[int]:
        """The instructions that may hold the index of another."""
        return []

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        """The indexes of other instructions that this one holds, if the target knows of any."""
        return []

    def arrange(self) -> list[int]:
        """Put what was set aside in its place. Gives the index that each instruction had."""
        self._seam()
        moved: dict[int, int] = {}
        kept: list[int] = []
        for index in self._open_pieces[0].indexes():
            moved[index] = len(kept)
            if self.instructions[index]:
                kept.append(index)
        for index in self.jumps_to_indexes():
            if index in moved:
                self._relocate(index, moved)
        self.instructions = [*map(self.instructions.__getitem__, kept)]
        self.places = renumbered(self.places, kept)
        return kept

    def _relocate(self, index: int, moved: dict[int, int]) -> None:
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
        self.replace(index, parts)

    def replace(self, index: int, parts: Parts) -> None:
        self.instructions[index] = parts

    def may_have_flaws(self) -> bool:
        return bool(self.open_holes or self._pieces)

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
        if self._pieces:
            self.arrange()
        return Code(self.instructions)
