"""Whether a file's quadruples have their result first or last, by which makes more sense."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sdt_runtime.machine.named.outline import Role
from sdt_runtime.targets.tac.quad import Quad, Ref
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, diagnose
from sdt_runtime.text.source import Source

Reading = tuple[list[Quad], list[int]]  # the instructions, and the line of each

_TEMPORARY = re.compile(r"(?i)[_$]?(?:t|te?mp)_?[0-9]+")
_ENDS = {True: "first", False: "last"}


class _Oddities(NamedTuple):
    """What sensible code seldom has. The order of the lines stands for the order of the run."""

    nonsense: int  # names that are read and never set, and temporaries that are read too early
    early_temporaries: int
    others: int  # variables that are read before they are set, and results that are never read


def _oddities(quads: Sequence[Quad]) -> _Oddities:
    early: set[str] = set()
    known: set[str] = set()
    unread: set[str] = set()
    for quad in quads:
        if quad.role is Role.DECLARATION:
            known.update(quad.subject.names)
        known.update(each.name for each in quad.args if isinstance(each, Ref))
        reads = {each for each in quad.args if isinstance(each, str)}
        early |= reads - known
        unread -= reads
        if quad.result:
            known.add(quad.result)
            unread.add(quad.result)
    temporaries = {name for name in early if _TEMPORARY.fullmatch(name)}
    nonsense = temporaries | (early - known)
    return _Oddities(len(nonsense), len(temporaries), len(early - nonsense) + len(unread))


def in_likelier_order(
    listing: Source, read: Callable[[bool], Reading], usual: bool
) -> tuple[Reading, Diagnostic | None]:
    """`read` and `usual` take True for the result first. The usual order stays if it makes sense.

    The diagnostic is a warning, where the other order may be the one that was meant.
    """
    try:
        reading = read(usual)
    except TranslationError as wrong:
        try:
            return read(not usual), None
        except TranslationError as other_wrong:
            raise min(wrong, other_wrong, key=lambda each: len(each.diagnostics)) from None
    try:
        other = read(not usual)
    except TranslationError:
        return reading, None
    pairs = enumerate(zip(reading[0], other[0], strict=True))
    if (at := next((at for at, (one, two) in pairs if one != two), None)) is None:
        return reading, None
    odd, other_odd = _oddities(reading[0]), _oddities(other[0])
    if (odd.nonsense and not other_odd.nonsense) or (
        odd.early_temporaries and not other_odd.early_temporaries
    ):
        reading, other, usual = other, reading, not usual
    elif odd.early_temporaries < other_odd.early_temporaries or odd < other_odd:
        return reading, None
    message = (
        f"this is read with its result {_ENDS[usual]}, as `{reading[0][at]}`, and could also mean"
        f" `{other[0][at]}`; say which with --dialect result-first or --dialect result-last"
    )
    return reading, diagnose("warning", message, listing.line_place(reading[1][at]))
