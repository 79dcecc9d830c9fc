"""Tells whether the source that an instruction was emitted for is the source to blame."""

from collections.abc import Sequence

from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.text.places import GivenPlace, Place


def late_stretch(origins: Sequence[Place | None], at: int) -> tuple[int, int] | None:
    """The first and last line that one action made code for in one go, from a tree, with no at=.

    Nothing then shows which of those lines a given instruction is for.
    """
    origin = origins[at]
    if origin is None or isinstance(origin, GivenPlace):
        return None
    if not isinstance(scanner := origin._locator, TextScanner):
        return None

    def offsets(index: int) -> tuple[int, int]:
        place = origins[index] if 0 <= index < len(origins) else None
        if isinstance(place, GivenPlace):  # it is likely to come from the same walk
            place = origin
        return scanner.offsets(place._first, place._after) if place else (-1, -1)

    start, end = offsets(at)
    before = next(n for n in range(at, -2, -1) if offsets(n) != (start, end))
    has_more = before < at - 1 or offsets(at + 1) == (start, end)
    is_only_code = offsets(before)[1] <= 0 and offsets(len(origins) - 1) == (start, end)
    has_code_for_its_parts = offsets(before)[0] > start
    if start == end:  # an action with no token of its own, such as a marker after the program
        first, last = (1 if is_only_code else origin.line), origin.line
    elif has_code_for_its_parts or not (has_more or is_only_code):
        return None
    else:
        first, last = origin.line, scanner.source.position(end - 1)[0]
    return (first, last) if first < last else None
