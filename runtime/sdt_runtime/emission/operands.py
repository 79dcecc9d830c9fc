"""Which objects can stand in an instruction for a machine."""

from collections.abc import Callable

from sdt_runtime.emission.code import Parts
from sdt_runtime.emission.emitter import Emitter, SiteFinder
from sdt_runtime.emission.holes import HoleList
from sdt_runtime.emission.pieces import Fragment, Piece
from sdt_runtime.hints import Any
from sdt_runtime.text.places import Place

PLAIN: frozenset[type] = frozenset([str, int, float, bool, type(...)])
WITHOUT_REGISTER = "<emit its .register>"  # how a value from Registers reads as text

_NONE = (
    "None is no operand: it is the value of an empty alternative,"
    " of an action that does not set $$, and of a function with no return"
)


class TextEmitter(Emitter):
    """For a machine that is an outside program: as with no target, but only with operands."""

    def __init__(self, comment_mark: str | None, site: SiteFinder) -> None:
        Emitter.__init__(self, site)
        self.comment_mark = comment_mark

    def emit(self, *parts: Any, comment: object = None) -> int:
        for part in parts:
            if type(part) not in PLAIN:
                checked(refuse_non_operands, parts, self.site)
                break
        return Emitter.emit(self, *parts, comment=comment)

    def fill(self, index: int, parts: Parts) -> None:
        checked(refuse_non_operands, parts, self.site)
        super().fill(index, parts)


def checked(check: Callable[[Parts], Any], parts: Parts, site: SiteFinder) -> Any:
    """What the check gives. It is None for wrong parts that only follow from an earlier error.

    None is the value of `error`. Such code is never used, and later errors are still wanted.
    """
    try:
        return check(parts)
    except (TypeError, ValueError):
        found = site(0) if any(part is None for part in parts) else None
        if found and any(each.severity == "error" for each in found[1].diagnostics):
            return None
        raise


def refuse_non_operands(parts: Parts) -> None:
    """An object of the user's own may be one, if its class says how it is written."""
    for part in parts:
        if type(part) not in PLAIN and (reason := _why_not(part)):
            raise TypeError(reason)


def _why_not(part: object) -> str | None:
    kind = type(part)
    if part is None:
        return _NONE
    if isinstance(part, str | int | float):
        return None
    if isinstance(part, Place):
        return "a place is no operand; $1 is a symbol's value, and @1 is where it stands, for at="
    if isinstance(part, Piece | Fragment):
        return "code is no operand; pass it to place()"
    if kind in (tuple, dict, set, frozenset, bytes, HoleList):
        name = "list" if kind is HoleList else kind.__name__
        return f"a {name} is no operand; give emit() its items one by one"
    if kind is list:
        return None  # str([3]) reads as a subscript; the target's reader refuses any other
    owners = (next(c for c in kind.__mro__ if way in vars(c)) for way in ("__str__", "__repr__"))
    if any(owner.__module__ not in ("builtins", "functools") for owner in owners):
        return None
    if callable(part):
        return "a function is no operand; call it, as in newtemp()"
    return f"a {kind.__name__} is no operand; emit one of its fields, or give its class a __str__"
