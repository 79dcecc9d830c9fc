"""Emitting for a machine: each instruction is checked, and each jump's target has to exist."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from sdt_runtime.emission.advice import never_placed, placed_twice
from sdt_runtime.emission.code import Code, Parts
from sdt_runtime.emission.emitter import NO_OPERATION, Emitter, Flaw, SiteFinder
from sdt_runtime.emission.notation import OPEN, UNLINKED, UNREAD, Line, Links, Notation, Reading
from sdt_runtime.emission.operands import checked
from sdt_runtime.hints import TYPE_CHECKING, Any
from sdt_runtime.lazy import lazy

if TYPE_CHECKING:
    from sdt_runtime.emission.arrangement import Arrangement


class CheckedCode(Code, ABC):
    """Mostly just lines. `noted` has the parts of those that do not tell theirs, or are None."""

    def __init__(
        self, lines: list[Any], noted: dict[int, Parts], comments: dict[int, str], notation: Any
    ) -> None:
        self._lines = lines
        self._noted = noted
        self._comments = comments
        self._notation = notation

    @lazy
    def _instructions(self) -> list[Parts]:  # type: ignore[override]
        noted, parts_of = self._noted, self._notation.parts_of
        return [noted.get(index) or parts_of(line) for index, line in enumerate(self._lines)]

    def __len__(self) -> int:
        return len(self._lines)

    @abstractmethod
    def listing(self) -> list[str]:
        """A line for each instruction, after the heading."""

    def lines(self) -> Iterator[str]:
        return map(str, self.listing())

    def __str__(self) -> str:
        return "\n".join(self.listing())

    def plain_lines(self) -> list[str]:
        """Each instruction as its notation writes it, with no comment."""
        lines = self._lines.copy()
        for index, parts in self._noted.items():
            if lines[index] is None:
                lines[index] = self._notation.read(parts)[1]
        return lines


class LabelledEmitter(Emitter):
    """For targets whose jumps go to a label or to an index. An entry is an instruction's line."""

    label_op = "label"
    code_class: type[CheckedCode]
    notation: Notation

    def __init__(self, site: SiteFinder) -> None:
        Emitter.__init__(self, site)
        self.notation = notation = self.notation  # an instance's attribute is quicker to read
        self.known = self._known = notation.known
        self.noted: dict[int, Parts] = {}
        self._labels: dict[str, None] = {}  # a set takes twice as long to make
        self._awaited: dict[int | str, Any] = {}
        self._index_jumps: list[int] = []

    def emit(self, *parts: Any, comment: object = None) -> int:
        try:
            line: Any = self._known(*parts)
        except TypeError:  # a part cannot be hashed
            line = UNREAD
        index = len(self.entries)
        self.entries.append(line if type(line) is Line else self.note(index, parts, line))
        if comment is not None:
            self.comments[index] = str(comment)
        return index

    def entry_for(self, parts: Parts) -> tuple[Any, bool]:
        line = self._known(*parts)
        if isinstance(line, Line):
            return line, True
        return self.note(len(self.entries), parts, line), False

    def note(self, index: int, parts: Parts, reading: Reading) -> str | None:
        """Keep track of an instruction that is more than a line, and give its line."""
        if reading is UNREAD:
            if not parts:
                raise TypeError(NO_OPERATION)
            reading = checked(self.notation.in_full, parts, self.site) or _unread(parts)
        kept, line, links = reading
        if links is not None:
            label, targets, is_open = links
            if label is not None:
                self.define(label)
            for target in targets:
                self.refer(index, target, 3)
            if is_open and index not in self.open_holes:
                self.open_holes[index] = self.site(2)
        self.noted[index] = kept
        return line

    def define(self, label: str) -> None:
        if label in self._labels:
            raise ValueError(placed_twice(label, self.site(2)))
        self._labels[label] = None
        self._awaited.pop(label, None)

    def refer(self, index: int, target: int | str, own_calls: int = 2) -> None:
        """`own_calls` is how many calls in progress are sure to be the emitter's, with this one."""
        if isinstance(target, str):
            exists = target in self._labels
        else:
            exists = 0 <= target <= len(self.entries)
            self._index_jumps.append(index)
        if not exists and target not in self._awaited:
            self._awaited[target] = self.site(own_calls)

    def parts_at(self, index: int) -> Parts:
        if (parts := self.noted.get(index)) is not None:
            return parts
        entry = self.entries[index]
        return entry and self.notation.parts_of(entry)

    def fill_first_hole(self, index: int, target: Any) -> None:
        head = self.noted[index][:-1]
        if ... in head:
            super().fill_first_hole(index, target)
        else:
            self.fill(index, (*head, target))
            del self.open_holes[index]

    def fill(self, index: int, parts: Parts) -> None:
        try:
            shaped = self.notation.by_shape(parts)
            # Most holes are the last part of a jump, and are filled with an index that exists.
            if shaped and type(last := parts[-1]) is int and last <= len(self.entries):
                self.noted[index], self.entries[index], _ = shaped
                self._index_jumps.append(index)
                return
            reading = shaped or self._known(*parts)
        except TypeError:  # a part cannot be hashed
            reading = UNREAD
        if isinstance(reading, Line):
            reading = reading.parts, reading, None
        self.entries[index] = self.note(index, parts, reading)

    def replace(self, index: int, parts: Parts) -> None:
        self.noted[index], self.entries[index], _ = self.notation.in_full(parts)

    def jumps_to_indexes(self) -> list[int]:
        return [*dict.fromkeys(self._index_jumps)]

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        return [target for target in self._links(parts)[1] if isinstance(target, int)]

    def arrange(self) -> "Arrangement":
        arrangement = super().arrange()
        self.noted = arrangement.of_dict(self.noted)
        return arrangement

    def finish(self) -> Code:
        if self._pieces:
            self.arrange()
        return self.code_class(self.entries, self.noted, self.comments, self.notation)

    def may_have_flaws(self) -> bool:
        return bool(self.open_holes or self._pieces or self._awaited)

    def flaws(self) -> Iterator[Flaw]:
        yield from super().flaws()
        for target, site in self._awaited.items():
            if isinstance(target, str):
                yield never_placed(target, self.label_op, self.all_parts(), site), site
            elif not 0 <= target <= len(self.entries):
                yield f"the jump goes to instruction {target}, which is never emitted", site
        yield from self._discarded_labels()

    def _discarded_labels(self) -> Iterator[Flaw]:
        pieces = (piece for piece in self._pieces if piece.is_discarded)
        sites = {at: x.site for x in pieces for stretch in x.stretches() for at in stretch}
        noted = self.noted
        placed = {self._links(noted[at])[0]: sites[at] for at in sites if at in noted}
        if placed.keys() - {None}:
            named = {x for at in noted.keys() - sites for x in self._links(noted[at])[1]}
            for label in filter(named.__contains__, placed):
                yield f"label {label} is discarded with this code, but is jumped to", placed[label]

    def _links(self, parts: Parts) -> Links:
        return self.notation.read(parts)[2] or UNLINKED


def _unread(parts: Parts) -> Reading:
    return parts, None, OPEN if any(part is ... for part in parts) else None
