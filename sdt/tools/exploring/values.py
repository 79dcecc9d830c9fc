"""An attribute's value in a few words."""

from dataclasses import fields, is_dataclass
from enum import Enum
from itertools import islice
from typing import Any

from sdt_runtime.emission.code import joined
from sdt_runtime.emission.holes import HoleList
from sdt_runtime.emission.pieces import Fragment
from sdt_runtime.text.places import Place

_LONGEST = 70
_MOST_ITEMS = 6


def shown(value: Any) -> str:
    try:
        text = _text(value, 3)
    except Exception:  # it runs the user's __str__
        text = type(value).__name__
    text = text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _text(value: Any, depth: int) -> str:
    if isinstance(value, Enum):
        return value.name
    if isinstance(value, str):
        return value[: 2 * _LONGEST] or '""'
    if isinstance(value, Fragment):
        return "; ".join(map(joined, islice(value, _MOST_ITEMS * 3)))
    if _is_node(value):
        parts = (getattr(value, field.name) for field in fields(value) if field.repr)
        inner = tuple(part for part in parts if not isinstance(part, Place))
        return type(value).__name__ + (_text(inner, depth) if depth else "(…)")
    if not isinstance(value, tuple | list | set | frozenset | dict | HoleList):
        has_own_text = any(
            {"__str__", "__repr__"} & vars(x).keys() for x in type(value).__mro__[:-1]
        )
        return str(value) if has_own_text else type(value).__name__
    if not depth:
        return "…"
    pairs: Any = ((None, item) for item in value)
    if isinstance(value, dict):
        pairs = value.items()
    elif names := getattr(value, "_fields", None):
        defaults = getattr(value, "_field_defaults", {})
        pairs = (
            (field, item)
            for field, item in zip(names, value, strict=True)
            if not isinstance(item, Place) and defaults.get(field, ...) is not item
        )
    items = [
        f"{'' if key is None else f'{key}='}{_text(item, depth - 1)}"
        for key, item in islice(pairs, _MOST_ITEMS + 1)
    ]
    items[_MOST_ITEMS:] = ["…"] * (len(items) > _MOST_ITEMS)
    opening, closing = (
        "()" if isinstance(value, tuple) else "{}" if isinstance(value, dict) else "[]"
    )
    return f"{opening}{', '.join(items)}{closing}"


def _is_node(value: Any) -> bool:
    """A dataclass with no text of its own. Its repr would spell out a whole tree at every step."""
    kind: Any = type(value)
    is_made = getattr(kind.__repr__, "__wrapped__", None) is not None
    return is_dataclass(kind) and kind.__str__ is object.__str__ and is_made
