"""A Lex pattern as a tree, and a tree as a Python regex."""

import math
import string
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

LAST = 0x10FFFF


@dataclass(frozen=True)
class Chars:
    ranges: tuple[tuple[int, int], ...]  # in order, with gaps between them

    @classmethod
    def of(cls, ranges: Iterable[tuple[int, int]]) -> "Chars":
        merged: list[tuple[int, int]] = []
        for low, high in sorted(ranges):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            else:
                merged.append((low, high))
        return cls(tuple(merged))

    @classmethod
    def among(cls, characters: Iterable[str]) -> "Chars":
        return cls.of((ord(each), ord(each)) for each in characters)

    def __invert__(self) -> "Chars":
        lows = [0, *(high + 1 for _, high in self.ranges)]
        highs = [*(low - 1 for low, _ in self.ranges), LAST]
        return Chars(tuple(pair for pair in zip(lows, highs, strict=True) if pair[0] <= pair[1]))

    def __or__(self, other: "Chars") -> "Chars":
        return Chars.of([*self.ranges, *other.ranges])

    def __contains__(self, character: str) -> bool:
        return any(low <= ord(character) <= high for low, high in self.ranges)

    def in_both_cases(self) -> "Chars":
        return self | Chars.among(c.swapcase() for c in string.ascii_letters if c in self)


@dataclass(frozen=True)
class Sequence:
    items: tuple["Tree", ...]


@dataclass(frozen=True)
class Choice:
    items: tuple["Tree", ...]


@dataclass(frozen=True)
class Repeat:
    item: "Tree"
    least: int
    most: int | None


@dataclass(frozen=True)
class Named:
    """A use of a definition."""

    name: str
    item: "Tree"


Tree = Chars | Sequence | Choice | Repeat | Named


@dataclass(frozen=True)
class LexPattern:
    tree: Tree
    at_line_start: bool = False
    context: Tree | None = None  # what has to follow it


def sequence(items: Iterable[Tree]) -> Tree:
    flat = [x for item in items for x in (item.items if isinstance(item, Sequence) else [item])]
    return flat[0] if len(flat) == 1 else Sequence(tuple(flat))


def choice(items: Iterable[Tree]) -> Tree:
    flat = [x for item in items for x in (item.items if isinstance(item, Choice) else [item])]
    singles = [item for item in flat if isinstance(item, Chars)]
    flat = [item for item in flat if not isinstance(item, Chars)]
    flat += [Chars.of(pair for each in singles for pair in each.ranges)] if singles else []
    return flat[0] if len(flat) == 1 else Choice(tuple(flat))


def with_each_part(tree: Tree, change: Callable[[Tree], Tree]) -> Tree:
    match tree:
        case Choice(items) | Sequence(items):
            return type(tree)(tuple(map(change, items)))
        case Repeat() | Named():
            return replace(tree, item=change(tree.item))
    return tree


def expanded(tree: Tree) -> Tree:
    """With no names, and every choice still in its order."""
    return expanded(tree.item) if isinstance(tree, Named) else with_each_part(tree, expanded)


def flattened(tree: Tree) -> Tree:
    """With no names, and as few groups as can be."""
    match tree := with_each_part(tree, flattened):
        case Choice(items):
            return choice(items)
        case Sequence(items):
            return sequence(items)
        case Named(_, item):
            return item
    return tree


def classes_in(tree: Tree) -> list[Chars]:
    match tree:
        case Choice(items) | Sequence(items):
            return [chars for item in items for chars in classes_in(item)]
        case Repeat() | Named():
            return classes_in(tree.item)
    return [tree]


def longest(tree: Tree) -> float:
    match tree:
        case Choice(items):
            return max(map(longest, items))
        case Sequence(items):
            return sum(map(longest, items))
        case Repeat(item, _, most):
            return math.inf if most is None else most and most * longest(item)
        case Named(_, item):
            return longest(item)
    return 1


def shortest(tree: Tree, without: str = "") -> float:
    """The length of its shortest text that lacks those characters; infinite if there is none."""
    match tree:
        case Choice(items):
            return min(shortest(item, without) for item in items)
        case Sequence(items):
            return sum(shortest(item, without) for item in items)
        case Repeat(item, least, _):
            return least and least * shortest(item, without)
        case Named(_, item):
            return shortest(item, without)
    return 1 if (~(~tree | Chars.among(without))).ranges else math.inf


def fixed_text(tree: Tree) -> str | None:
    items = tree.items if isinstance(tree, Sequence) else (tree,)
    ranges = [item.ranges for item in items if isinstance(item, Chars)]
    if len(ranges) < len(items) or any(len(r) != 1 or r[0][0] != r[0][1] for r in ranges):
        return None
    return "".join(chr(each[0][0]) for each in ranges)


def in_lower_case(tree: Tree) -> Tree:
    """The same under %ignore-case, and easier to read: `if` for `[Ii][Ff]`."""
    if not isinstance(tree, Chars):
        return with_each_part(tree, in_lower_case)
    is_negated = chr(LAST) in tree
    return tree if is_negated else ~(~tree | Chars.among(string.ascii_uppercase))


def regex_of(tree: Tree) -> str:
    """Fit to stand between slashes."""
    match tree:
        case Chars():
            return _class_regex(tree)
        case Named(name):
            return f"{{{name}}}"
        case Choice(items):
            return "|".join(map(regex_of, items))
        case Sequence(items):
            return "".join(
                f"({regex_of(x)})" if isinstance(x, Choice) else regex_of(x) for x in items
            )
    is_single = isinstance(tree.item, Chars | Named)
    inner = regex_of(tree.item) if is_single else f"({regex_of(tree.item)})"
    signs = {(0, None): "*", (1, None): "+", (0, 1): "?"}
    counts = str(tree.least) if tree.least == tree.most else f"{tree.least},{tree.most or ''}"
    return inner + signs.get((tree.least, tree.most), f"{{{counts}}}")


def _class_regex(chars: Chars) -> str:
    ranges = chars.ranges
    if chars == ~Chars.among("\n"):
        return "."
    if not ranges or ranges == ((0, LAST),):
        return r"[\s\S]" if ranges else r"[^\s\S]"
    if len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
        return _escaped(ranges[0][0], r".^$*+?{}[]\|()/")
    is_negated = ranges[-1][1] == LAST
    parts = []
    for low, high in (~chars if is_negated else chars).ranges:
        is_range = high - low > (1 if chr(low).isalnum() and chr(high).isalnum() else 5)
        codes = (low, high) if is_range else range(low, high + 1)
        parts.append(("-" * is_range).join(_escaped(code, r"\]^-[") for code in codes))
    return f"[{'^' * is_negated}{''.join(parts)}]"


def _escaped(code: int, special: str) -> str:
    character = chr(code)
    if character.isprintable():
        return f"\\{character}" if character in special else character
    return character.encode("unicode_escape").decode()
