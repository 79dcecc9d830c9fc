"""A pattern as the steps of the runtime's own matcher."""

from collections.abc import Iterator

from sdt.generator.patterns.regex_tree import (
    Anchor,
    Atom,
    Atomic,
    Choice,
    Conditional,
    Greed,
    Group,
    Look,
    Reference,
    Repeat,
    Sequence,
    Tree,
    items_of,
    shortest,
    walk,
)
from sdt_runtime.parsing.lockstep import DONE, Step


def steps_of(tree: Tree) -> list[Step] | None:
    """None if the pattern depends on a group that may match twice, or not at all.

    What `re` has in such a group depends on the ways that it tried and gave up.
    """
    marks = list(_marks(tree))
    for part in walk(tree):
        if isinstance(part, Conditional) or (isinstance(part, Group) and part.number not in marks):
            return None
    writer = _StepWriter(marks)
    start = writer.add(tree, DONE)
    return [*writer.steps, ("choose", start)]


def _marks(tree: Tree) -> Iterator[int]:
    """The groups that every match passes once. A number is where one opens, its negative closes."""
    for item in items_of(tree):
        if isinstance(item, Group):
            yield from (item.number, *_marks(item.item), -item.number)


class _StepWriter:
    def __init__(self, marks: list[int]) -> None:
        self.steps: list[Step] = [("done",)]
        self._marks = marks

    def _step(self, *step: object) -> int:
        self.steps.append(step)
        return len(self.steps) - 1

    def add(self, tree: Tree, then: int) -> int:
        match tree:
            case Atom() | Anchor():
                return self._step("match", tree.regex, then)
            case Sequence(items):
                for item in reversed(items):
                    then = self.add(item, then)
                return then
            case Choice(items):
                return self._step("choose", *[self.add(item, then) for item in items])
            case Repeat(item, least, most, greed):
                loop = self._step()
                body = self.add(item, loop)
                self.steps[loop] = ("repeat", least, most, greed is Greed.LAZY, body, then)
                return self._step("count", loop)
            case Atomic(item):
                return self._step("atomic", self.add(item, DONE), then)
            case Look(item, is_behind, is_negated):
                back = shortest(item) if is_behind else 0
                return self._step("look", back, is_negated, self.add(item, DONE), then)
            case Group(item):
                return self._step("mark", self.add(item, self._step("mark", then)))
        assert isinstance(tree, Reference)
        first, after = (self._marks.index(sign * tree.group.number) for sign in (1, -1))
        return self._step("same", first, after, tree.flags, then)
