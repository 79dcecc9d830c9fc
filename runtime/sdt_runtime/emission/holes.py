"""Lists of instructions that wait for `backpatch`."""

from collections import UserList
from collections.abc import Iterable, Iterator

from sdt_runtime.hints import Any

Holes = int | Iterable[int] | None


def makelist(*indexes: int) -> list[int]:
    """A new list of instruction indexes."""
    return list(indexes)


def merge(*lists: Holes) -> "HoleList":
    """The indexes of all the lists, in order. The lists themselves are left as they are."""
    merged = HoleList()
    trees = []
    for holes in lists:
        if isinstance(holes, HoleList) and holes._flat is None:
            tree, size = holes._tree, holes._size
        else:
            tree = indexes_of(holes)
            size = len(tree)
        if size:
            trees.append(tree)
            merged._size += size
    merged._tree = trees[0] if len(trees) == 1 else tuple(trees)
    return merged


def indexes_of(holes: Holes) -> tuple[int, ...]:
    if holes is None:
        return ()
    if isinstance(holes, int):
        return (holes,)
    indexes = tuple(holes) if type(holes) is list or isinstance(holes, Iterable) else (holes,)
    for index in indexes:
        if not isinstance(index, int):
            raise TypeError(f"holes are indexes that emit() returned, and {index!r} is not one")
    return indexes


class HoleList(UserList[int]):
    """Acts as a list, but is kept as nested tuples so that merging copies nothing."""

    def __init__(self, indexes: Iterable[int] | None = None) -> None:
        self._tree: tuple[Any, ...] = ()
        self._size = 0
        self._flat = None if indexes is None else list(indexes)

    @property
    def data(self) -> list[int]:
        if self._flat is None:
            self._flat = list(self)
        return self._flat

    @data.setter
    def data(self, indexes: list[int]) -> None:
        self._flat = indexes

    def __copy__(self) -> "HoleList":
        return merge(self)

    def __len__(self) -> int:
        return self._size if self._flat is None else len(self._flat)

    def __iter__(self) -> Iterator[int]:
        pending: list[Any] = [self._tree if self._flat is None else tuple(self._flat)]
        while pending:
            node = pending.pop()
            if isinstance(node, tuple):
                pending += reversed(node)
            else:
                yield node
