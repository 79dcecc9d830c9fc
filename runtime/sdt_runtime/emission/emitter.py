"""The code of one translation while it is being emitted."""

import re
from collections.abc import Callable, Iterator

from sdt_runtime.emission.code import Code, CommentedCode, Parts, joined
from sdt_runtime.emission.holes import Holes, indexes_of
from sdt_runtime.emission.numbering import Series
from sdt_runtime.emission.pieces import Fragment, Piece
from sdt_runtime.hints import TYPE_CHECKING, Any
from sdt_runtime.lazy import lazy
from sdt_runtime.text.places import Place, refuse_non_place

if TYPE_CHECKING:
    from sdt_runtime.emission.arrangement import Arrangement

# Where code is set aside or placed, this takes an index. So an index from nextquad() means one
# place in the code, wherever the instructions around it end up.
_SEAM: Parts = ()
NO_OPERATION = "emit() needs an operation, as in emit('halt')"
_NO_COMMENT_MARK = "for comment=, tell the Target what starts a comment, as in comment_mark='#'"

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


class Emitter:
    """Serves grammars with no `%target`; each target refines it."""

    temporaries, labels = Series("t"), Series("L")
    comment_mark: str | None = ";"  # where the listing is the parts as they are
    is_watched = False
    known: Callable[..., Any] | None = None  # the notation's, where `emit` does no more than ask it
    arrangement: "Arrangement | None" = None  # once code that was set aside is in its place
    places: dict[int, Any]  # only where it is watched
    _stretch_start = 0

    def __init__(self, site: SiteFinder) -> None:
        self.entries: list[Any] = []  # one for each instruction: here, its parts
        self.site = site
        self.open_holes: dict[int, Any] = {}
        self.comments: dict[int, str] = {}
        self.at: Place | None = None  # the at= of an `emit` that is in progress
        self._pieces: list[Piece] = []

    def nextquad(self) -> int:
        return len(self.entries)

    # A parse function binds these two at its start, and a short input may call neither.

    def newtemp(self, _: object = None, /) -> str:
        return self._next_temporary()

    def genLabel(self, _: object = None, /) -> str:
        return self._next_label()

    def expect_long_input(self) -> None:
        """Make `newtemp` and `genLabel` quick to call, where they were quick to bind."""
        self.newtemp = self._next_temporary  # type: ignore[method-assign, assignment]
        self.genLabel = self._next_label  # type: ignore[method-assign, assignment]

    @lazy
    def _next_temporary(self) -> Callable[[], str]:
        return self.temporaries.maker()

    @lazy
    def _next_label(self) -> Callable[[], str]:
        return self.labels.maker()

    def emit(self, *parts: Any, comment: object = None) -> int:
        if not parts:
            raise TypeError(NO_OPERATION)
        index = len(self.entries)
        if comment is not None:
            if self.comment_mark is None:
                raise TypeError(_NO_COMMENT_MARK)
            self.comments[index] = str(comment)
        self.entries.append(parts)
        for part in parts:
            if part is ...:
                self.open_holes[index] = self.site(1)
        return index

    def emit_at(self, *parts: Any, comment: object = None, at: Place | None = None) -> int:
        """`emit` with at=. It stands apart so that an `emit` without one pays nothing for it."""
        if type(at) is not Place:
            refuse_non_place(at)
        if type(self) is Emitter and parts and comment is None and not self.is_watched:
            for part in parts:
                if part is ...:
                    break
            else:  # nothing will ask for the place
                self.entries.append(parts)
                return len(self.entries) - 1
        self.at = at
        try:
            return self.emit(*parts) if comment is None else self.emit(*parts, comment=comment)
        finally:
            self.at = None

    def entry_for(self, parts: Parts) -> tuple[Any, bool]:
        """For an instruction that is about to be appended; and whether equal ones can share it."""
        return parts, True

    def parts_at(self, index: int) -> Parts:
        parts: Parts = self.entries[index]
        return parts

    def all_parts(self) -> list[Parts]:
        return [*map(self.parts_at, range(len(self.entries)))]

    def remember_places(self, here: Callable[[], Any]) -> None:
        """From now on, keep in `places` the input that each instruction came from."""
        emit = self.emit
        places = self.places = {}

        def emit_with_place(*parts: Any, **options: Any) -> int:
            index = emit(*parts, **options) if options else emit(*parts)
            places[index] = here()
            return index

        self.emit = emit_with_place  # type: ignore[method-assign]
        self.is_watched, self.known = True, None

    def backpatch(self, holes: Holes, target: Any) -> None:
        if target is ...:
            raise ValueError("backpatch() needs a target, and ... is a hole")
        for index in (holes,) if type(holes) is int else dict.fromkeys(indexes_of(holes)):
            if index not in self.open_holes:
                raise ValueError(self._why_not_open(index))
            self.fill_first_hole(index, target)

    def fill_first_hole(self, index: int, target: Any) -> None:
        parts = self.parts_at(index)
        first, *others = [at for at, part in enumerate(parts) if part is ...]
        self.fill(index, (*parts[:first], target, *parts[first + 1 :]))
        if not others:
            del self.open_holes[index]

    def fill(self, index: int, parts: Parts) -> None:
        self.entries[index] = parts

    def shown(self, index: int) -> str:
        """An instruction as it stands now, with `...` for a hole."""
        return joined(self.parts_at(index))

    def _why_not_open(self, index: int) -> str:
        from sdt_runtime.emission.advice import why_not_open

        return why_not_open(index, self.all_parts(), self.open_holes)

    @lazy
    def _open_pieces(self) -> list[Piece]:
        return [Piece(None)]  # the first is the whole code

    def _seam(self) -> None:
        self.entries.append(_SEAM)
        self._open_pieces[-1].contents.append(range(self._stretch_start, len(self.entries)))
        self._stretch_start = len(self.entries)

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
        code.is_placed, code.site = True, None
        self._seam()
        self._open_pieces[-1].contents.append(code)

    def jumps_to_indexes(self) -> list[int]:
        """The instructions that may hold the index of another."""
        return []

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        """The indexes of other instructions that this one holds, if the target knows of any."""
        return []

    def arrange(self) -> "Arrangement":
        """Put what was set aside in its place."""
        from sdt_runtime.emission.arrangement import Arrangement

        self._seam()
        self.arrangement = arrangement = Arrangement(self._open_pieces[0].stretches())
        for index in self.jumps_to_indexes():
            if arrangement.moved(index) is not None:
                self._relocate(index, arrangement)
        self.entries = arrangement.of_list(self.entries)
        self.comments = arrangement.of_dict(self.comments)
        if self.is_watched:
            self.places = arrangement.of_dict(self.places)
        return arrangement

    def _relocate(self, index: int, arrangement: "Arrangement") -> None:
        parts = self.parts_at(index)
        targets = self.indexes_in(parts, index)
        for number, old in enumerate(targets):
            new = arrangement.moved(old)
            if new is None or new == old:
                continue
            targets[number] = new
            # The same number may stand in an operand or a comment too, so the target says which.
            tried = _with_one_number_replaced(parts, old, new)
            parts = next((each for each in tried if self.indexes_in(each, index) == targets), ())
            if not parts:
                shown = joined(self.parts_at(index))
                raise ValueError(f"cannot move the jump {shown}; write its index in digits")
        self.replace(index, parts)

    def replace(self, index: int, parts: Parts) -> None:
        self.entries[index] = parts

    def may_have_flaws(self) -> bool:
        return bool(self.open_holes or self._pieces)

    def flaws(self) -> Iterator[Flaw]:
        for piece in self._pieces:
            if not piece.is_placed:
                message = "the code that is set aside here never comes out; pass it to place()"
                yield message, piece.site
        for index, site in self.open_holes.items():
            shown = joined(self.parts_at(index))
            message = f"instruction {index} ({shown}) still has a hole; pass its index to backpatch"
            yield message, site

    def settled_lines(self, start: int) -> Iterator[str]:
        """The listing from an index on, as far as nothing can change it any more."""
        end = start if self._pieces else min(self.open_holes, default=len(self.entries))
        comments = {
            at - start: self.comments[at] for at in range(start, end) if at in self.comments
        }
        return self._commented(self.entries[start:end], comments).lines()

    def finish(self) -> Code:
        if self._pieces:
            self.arrange()
        return self._commented(self.entries, self.comments) if self.comments else Code(self.entries)

    def _commented(self, instructions: list[Parts], comments: dict[int, str]) -> Code:
        return CommentedCode(instructions, comments, self.comment_mark or "")
