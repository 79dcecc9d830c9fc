"""The names from `typing` that are needed while a built module loads.

Importing `typing` would be a third of that load, so only a type checker gets the real ones.
"""

from collections import namedtuple

__all__ = [
    "TYPE_CHECKING",
    "Any",
    "ClassVar",
    "Final",
    "Literal",
    "NamedTuple",
    "Protocol",
    "overload",
]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, ClassVar, Final, Literal, NamedTuple, Protocol, overload
else:
    Any = Final = Protocol = object

    class ClassVar:
        def __class_getitem__(cls, _):
            return object

    Literal = ClassVar

    def overload(function):
        return function

    class _TupleMaker(type):
        def __new__(cls, name, bases, body):
            if not bases:
                return super().__new__(cls, name, bases, body)
            fields = list(type(name, (), body).__annotations__)
            defaults = [body.pop(field) for field in fields if field in body]
            made = namedtuple(name, fields, defaults=defaults)
            for key, value in body.items():
                setattr(made, key, value)
            return made

    class NamedTuple(metaclass=_TupleMaker):
        pass
