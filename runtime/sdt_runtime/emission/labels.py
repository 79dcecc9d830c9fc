"""Emitting for a machine: each instruction is checked, and each jump's target has to exist."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from sdt_runtime.emission.advice import never_placed, placed_twice
from sdt_runtime.emission.code import Code, Parts
from sdt_runtime.emission.emitter import NO_OPERATION, Emitter, Flaw, SiteFinder, renumbered
from sdt_runtime.emission.notation import UNREAD, Links, Notation
from sdt_runtime.hints import Any


class CheckedCode(Code, ABC):
    """`lines` has each instruction's line, or None where that could not be known at once."""

    def __init__(
        self,
        instructions: list[Parts],
        lines: list[str | None],
        comments: dict[int, str],
        notation: Any,
    ) -> None:
        self._instructions = instructions
        self._lines = lines
        self._comments = comments
        self._notation = notation

    @abstractmethod
    def listing(self) -> list[str]:
        """A line for each instruction, after the heading."""

    def lines(self) -> Iterator[str]:
        return iter(self.listing())

    def __str__(self) -> str:
        return "\n".join(self.listing())

    def plain_lines(self) -> list[str]:
        """Each instruction as its notation writes it, with no comment."""
        if all(self._lines):
            return self._lines.copy()  # type: ignore[return-value]
        pairs = zip(self._lines, self._instructions, strict=True)
        return [line or self._notation.read(parts)[1] for line, parts in pairs]


class LabelledEmitter(Emitter):
    """For targets whose jumps go to a label or to an index, and whose lines take comments."""

    label_op = "label"
    code_class: type[CheckedCode]
    notation: Notation

    def __init__(self, site: SiteFinder) -> None:
        Emitter.__init__(self, site)
        self.lines: list[str | None] = []
        self.comments: dict[int, str] = {}
        self._known = self.notation.known
        self._labels: set[str] = set()
        self._awaited: dict[int | str, Any] = {}
        self._index_jumps: list[int] = []

    def emit(self, *parts: Any, comment: object = None) -> int:
        try:
            kept, line, links = self._known(*parts)
        except TypeError:  # a part cannot be hashed
            links = UNREAD
        index = len(self.lines)
        if links is not None:
            if links is UNREAD:
                kept, line, links = self._read_in_full(parts)
            if links is not None:
                self.link(index, links)
        self.instructions.append(kept)
        self.lines.append(line)
        if comment is not None:
            self.comments[index] = str(comment)
        return index

    def _read_in_full(self, parts: Parts) -> tuple[Parts, str | None, Links | None]:
        if not parts:
            raise TypeError(NO_OPERATION)
        return self.notation.in_full(parts)

    def link(self, index: int, links: Links) -> None:
        label, targets, is_open = links
        if label is not None:
            if label in self._labels:
                raise ValueError(placed_twice(label, self.site(2)))
            self._labels.add(label)
            self._awaited.pop(label, None)
        for target in targets:
            if isinstance(target, str):
                exists = target in self._labels
            else:
                exists = 0 <= target <= len(self.lines)
                self._index_jumps.append(index)
            if not exists and target not in self._awaited:
                self._awaited[target] = self.site(2)
        if is_open and index not in self.open_holes:
            self.open_holes[index] = self.site(2)

    def fill(self, index: int, parts: Parts) -> None:
        try:
            kept, line, links = self.notation.by_shape(parts) or self._known(*parts)
        except TypeError:
            links = UNREAD
        if links is UNREAD:
            kept, line, links = self._read_in_full(parts)
        if links is not None:
            self.link(index, links)
        self.instructions[index], self.lines[index] = kept, line

    def replace(self, index: int, parts: Parts) -> None:
        self.instructions[index], self.lines[index], _ = self.notation.in_full(parts)

    def jumps_to_indexes(self) -> list[int]:
        return [*dict.fromkeys(self._index_jumps)]

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        _, targets, _ = self.notation.read(parts)[2] or UNREAD
        return [target for target in targets if isinstance(target, int)]

    def _seam(self) -> None:
        super()._seam()
        self.lines.append(None)

    def arrange(self) -> list[int]:
        kept = super().arrange()
        self.lines = [*map(self.lines.__getitem__, kept)]
        self.comments = renumbered(self.comments, kept)
        return kept

    def finish(self) -> Code:
        if self._pieces:
            self.arrange()
        return self.code_class(self.instructions, self.lines, self.comments, self.notation)

    def may_have_flaws(self) -> bool:
        return bool(self.open_holes or self._pieces or self._awaited)

    def flaws(self) -> Iterator[Flaw]:
        yield from super().flaws()
        for target, site in self._awaited.items():
            if isinstance(target, str):
                yield never_placed(target, self.label_op, self.instructions, site), site
            elif not 0 <= target <= len(self.instructions):
                yield f"the jump goes to instruction {target}, which is never emitted", site


def one_line(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
