"""Finds which inherited attributes can be read inside each part of a rule.

A setting's marker stays in force until its rule is reduced. Only if a later part of the same
alternative could notice does a second marker put the outer value back.
"""

from collections import defaultdict
from collections.abc import Iterator

from sdt.generator.graphs import reachable
from sdt.generator.reading.python import PythonText
from sdt.generator.reading.written import (
    Action,
    Alternative,
    Group,
    Item,
    Repeat,
    Setting,
    WrittenGrammar,
)


class AttributeReads:
    def __init__(self, written: WrittenGrammar) -> None:
        self._readers: dict[str, set[str]] = {}
        for binding in written.inherited:
            name = binding.name.name
            users: dict[str | None, list[str]] = defaultdict(list)
            for rule in written.rules:
                for alternative in rule.alternatives:
                    for used in _in_alternative(alternative, name):
                        users[used].append(rule.name.name)
            self._readers[name] = set(reachable(users[None], users.__getitem__))

    def can_read(self, item: Item, attribute: str) -> bool:
        readers = self._readers.get(attribute, set())
        return any(used is None or used in readers for used in _in_item(item, attribute))


def _in_alternative(alternative: Alternative, attribute: str) -> Iterator[str | None]:
    for part in alternative.parts:
        yield from _in_item(part.content, attribute)


def _in_item(item: Item | Action, attribute: str) -> Iterator[str | None]:
    """The symbols that see the attribute's outer value; and None for code that reads it."""
    pending = [item]
    while pending:
        match pending.pop():
            case Action(code=code):
                if code and _mentions(code, attribute):
                    yield None
            case Group(alternatives=alternatives):
                pending += [part.content for each in alternatives for part in each.parts]
            case Repeat(item=inner):
                pending.append(inner)
            case Setting(item=inner, bindings=bindings):
                if any(_mentions(binding.value, attribute) for binding in bindings):
                    yield None
                if all(binding.name.name != attribute for binding in bindings):
                    pending.append(inner)
            case word:
                yield word.name


def _mentions(code: PythonText, attribute: str) -> bool:
    return any(reference.key == attribute for reference in code.references)
