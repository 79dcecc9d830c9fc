"""A regex as a tree. Its leaves hold the flags, and it has only groups that are referred to."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

ANY = "(?s:.)"


def with_flags(regex: str, flags: str) -> str:
    return f"(?{flags}:{regex})" if flags else regex


@dataclass(frozen=True)
class Atom:
    """One character."""

    text: str
    flags: str = ""  # of `a` and `i`
    ranges: tuple[tuple[int, int], ...] = ()  # the code points that it names

    @property
    def regex(self) -> str:
        return with_flags(self.text, self.flags)


@dataclass(frozen=True)
class Sequence:
    items: tuple["Tree", ...]


@dataclass(frozen=True)
class Choice:
    items: tuple["Tree", ...]


class Greed(Enum):
    GREEDY = auto()
    LAZY = auto()
    COMMITTED = auto()  # greedy, and proved to gain nothing by giving a round back


@dataclass(frozen=True)
class Repeat:
    item: "Tree"
    least: int
    most: int | None
    greed: Greed = Greed.GREEDY


@dataclass(frozen=True)
class Atomic:
    item: "Tree"


@dataclass(frozen=True)
class Anchor:
    regex: str


@dataclass(frozen=True)
class Look:
    item: "Tree"
    is_behind: bool
    is_negated: bool


@dataclass(frozen=True)
class Group:
    item: "Tree"
    number: int


@dataclass(frozen=True)
class Reference:
    group: Group
    flags: str


@dataclass(frozen=True)
class Conditional:
    items: tuple["Tree", ...]  # for when a group has matched, and for when it has not


Tree = Atom | Sequence | Choice | Repeat | Atomic | Anchor | Look | Group | Reference | Conditional


def items_of(tree: Tree) -> tuple[Tree, ...]:
    """The tree as a sequence."""
    return tree.items if isinstance(tree, Sequence) else (tree,)


def sequence(items: Iterable[Tree]) -> Tree:
    flat = tuple(part for item in items for part in items_of(item))
    return flat[0] if len(flat) == 1 else Sequence(flat)


def choice(items: Iterable[Tree]) -> Tree:
    options = tuple(items)
    return options[0] if len(options) == 1 else Choice(options)


def walk(tree: Tree) -> Iterator[Tree]:
    pending = [tree]
    while pending:
        yield (tree := pending.pop())
        if isinstance(tree, Sequence | Choice | Conditional):
            pending += reversed(tree.items)
        elif isinstance(tree, Repeat | Atomic | Look | Group):
            pending.append(tree.item)


def shortest(tree: Tree) -> int:
    """The fewest characters that it matches."""
    match tree:
        case Atom():
            return 1
        case Sequence(items):
            return sum(map(shortest, items))
        case Choice(items) | Conditional(items):
            return min(map(shortest, items))
        case Repeat(item, least):
            return least and least * shortest(item)
        case Atomic(item) | Group(item) | Reference(item):
            return shortest(item)
    return 0


def has_empty_rounds(tree: Tree) -> bool:
    """Whether it is a repeat of something that can be empty, for which `re` has its own rules."""
    return isinstance(tree, Repeat) and tree.most not in (0, 1) and not shortest(tree.item)
