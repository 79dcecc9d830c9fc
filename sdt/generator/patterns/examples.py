"""A text that a pattern describes."""

import string

from sdt.generator.patterns.regex_tree import Atom, Atomic, Choice, Group, Repeat, Sequence, Tree
from sdt.generator.patterns.syntax import compiled


def example(tree: Tree) -> str:
    """A short text that it describes, if its anchors and look-arounds allow."""
    match tree:
        case Atom():
            tried = string.printable + "".join(chr(low) for low, _ in tree.ranges)
            return next((each for each in tried if compiled(tree.regex).match(each)), "")
        case Sequence(items):
            return "".join(map(example, items))
        case Choice(items):
            return example(items[0])
        case Repeat(item, least):
            return example(item) * min(least, 2)
        case Atomic(item) | Group(item):
            return example(item)
    return ""
