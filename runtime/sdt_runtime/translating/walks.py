"""What the calls in a traceback tell of an exception that came from a walk of a syntax tree."""

import gc
from collections import Counter
from collections.abc import Sequence
from types import FrameType

from sdt_runtime.emission.emitter import Emitter
from sdt_runtime.text.places import Place

_CALLS_SEARCHED = 20
_DEEP = 50  # calls of one function


def node_in_hand(frames: Sequence[FrameType], action: Place) -> tuple[str, Place] | None:
    """What was being done, and for which source, where the action's `@$` is a whole tree's.

    The frames come innermost first. A node is an argument that holds a place. One from before
    the action's text is more likely to be a symbol, with the place of its declaration.
    """
    frames = frames[:_CALLS_SEARCHED]
    emits = (frame for frame in frames if frame.f_code is Emitter.emit_at.__code__)
    if (emit := next(emits, None)) and isinstance(at := emit.f_locals["at"], Place):
        return "translating this", at
    users = (frame for frame in frames if "sdt_runtime" not in frame.f_code.co_filename)
    for node in (argument for frame in users for argument in _arguments(frame)):
        place = _place_in(node)
        if place and (_is_empty(action) or not place < action):
            return f"walking this {type(node).__name__}", place
    return None


def endless_or_deep(frames: Sequence[FrameType]) -> list[str]:
    """The likely cause of a RecursionError."""
    [(code, depth)] = Counter(frame.f_code for frame in frames).most_common(1)
    if depth < _DEEP:
        return []
    calls = [(*map(id, _arguments(frame)),) for frame in frames if frame.f_code is code]
    if len({*calls}) < depth / 2:
        return [f"{code.co_name}() keeps being called with the same arguments, so it never ends"]
    return [
        f"{code.co_name}() is {depth:,} calls deep, and Python allows no more",
        "for a tree that is this deep, call sys.setrecursionlimit(100_000) in the grammar's %{ %}",
    ]


def _arguments(frame: FrameType) -> list[object]:
    variables, code = frame.f_locals, frame.f_code
    return [variables[name] for name in code.co_varnames[: code.co_argcount] if name in variables]


def _place_in(node: object) -> Place | None:
    """In an attribute, a slot or a tuple's item. None of the user's code is run to find it."""
    if isinstance(node, dict | list | set):
        return None
    has_dict = type(node).__dictoffset__ and not isinstance(node, tuple | type)
    attributes = object.__getattribute__(node, "__dict__").values() if has_dict else ()
    fields = [*attributes, *gc.get_referents(node)]
    return next((field for field in fields if isinstance(field, Place)), None)


def _is_empty(place: Place) -> bool:
    return (place.line, place.column) == (place.end_line, place.end_column)
