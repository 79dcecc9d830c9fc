"""What actions need of the stack beyond their own rule's symbols."""

from sdt_runtime.hints import Any
from sdt_runtime.parsing.tables import Frame


class Scope(dict[str, Any]):
    """The inherited attributes in force. A marker's value is the scope that it replaced."""

    __slots__ = ()


def below(frame: Frame, after: Any, skipped: int, depth: int) -> tuple[Frame, Any]:
    """The frame of `$-depth`, which lies under `skipped` frames, and the mark that follows it."""
    for _ in range(skipped):
        _, _, after, frame = frame
    remaining = depth
    while frame[3] is not None:
        if type(frame[1]) is not Scope:
            if not remaining:
                return frame, after
            remaining -= 1
        _, _, after, frame = frame
    raise IndexError(f"${-depth} lies below the bottom of the parser's stack")


def past(frame: Frame, after: Any, *symbols: int) -> tuple[Frame, Any]:
    """Step over the symbols if they are on top: a repeat's list is not there for its first item."""
    rest, mark = frame, after
    for symbol in symbols:
        if rest[3] is None or rest[0][-1] != symbol:
            return frame, after
        _, _, mark, rest = rest
    return rest, mark


def store(top: Frame, frame: Frame, value: Any) -> Frame:
    """The stack with another value in one frame."""
    above = []
    while top is not frame:
        above.append(top)
        top = top[3]
    top = (frame[0], value, frame[2], frame[3])
    for row, kept, mark, _ in reversed(above):
        top = (row, kept, mark, top)
    return top
