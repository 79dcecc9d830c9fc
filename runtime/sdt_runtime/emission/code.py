"""Instructions, and the finished code of a translation."""

from collections.abc import Iterator, Sequence

from sdt_runtime.hints import Any, ClassVar, overload

Parts = tuple[Any, ...]


class Instruction(tuple[Any, ...]):
    """The arguments of one `emit`, with its holes filled."""

    __slots__ = ()

    @property
    def op(self) -> Any:
        return self[0]

    @property
    def args(self) -> Parts:
        return self[1:]

    def __str__(self) -> str:
        return joined(self)


def joined(parts: Parts) -> str:
    return " ".join(["..." if part is ... else str(part) for part in parts])


def one_line(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


class Code(Sequence[Instruction]):
    """A sequence of instructions. `str()` gives the listing; `target` names its machine."""

    target: str | None = None
    _runs_on: Any = None  # the Target of that name
    heading: ClassVar[tuple[str, ...]] = ()  # the lines of the listing before the first instruction

    def __init__(self, instructions: list[Parts]) -> None:
        self._instructions = instructions

    def __len__(self) -> int:
        return len(self._instructions)

    @overload
    def __getitem__(self, index: int) -> Instruction: ...
    @overload
    def __getitem__(self, index: slice) -> list[Instruction]: ...
    def __getitem__(self, index: int | slice) -> Instruction | list[Instruction]:
        if isinstance(index, slice):
            return list(map(Instruction, self._instructions[index]))
        return Instruction(self._instructions[index])

    def __iter__(self) -> Iterator[Instruction]:
        return map(Instruction, self._instructions)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Code):
            return NotImplemented
        return self.target == other.target and self._instructions == other._instructions

    def __hash__(self) -> int:
        return hash((self.target, len(self)))

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def __repr__(self) -> str:
        return f"<Code of {len(self)} instructions>"

    def lines(self) -> Iterator[str]:
        """The listing, a line at a time."""
        return map(joined, self._instructions)

    def _for_any_machine(self) -> str:
        """The listing, without the comments that only a known machine could be sure to skip."""
        return str(self)


class CommentedCode(Code):
    """With no target, or for an outside program, where an `emit` had `comment=`."""

    def __init__(self, instructions: list[Parts], comments: dict[int, str], mark: str) -> None:
        super().__init__(instructions)
        self._comments, self._mark = comments, mark

    def lines(self) -> Iterator[str]:
        lines = [*super().lines()]
        for index, comment in self._comments.items():
            lines[index] = f"{lines[index]:19} {self._mark} {one_line(comment)}".rstrip()
        return iter(lines)

    def _for_any_machine(self) -> str:
        return str(self) if self.target else "\n".join(super().lines())


class NoCode(Code):
    """Of a grammar that emits nothing. With no `__init__` to run, it is made in half the time."""

    __init__ = object.__init__
    _instructions: list[Parts] = []  # noqa: RUF012
