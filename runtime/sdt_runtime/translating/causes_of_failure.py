"""What is likely to lie behind an exception in an action, where Python's words do not tell."""

import dis
import re
from types import FrameType

from sdt_runtime.text.diagnostics import suggestion
from sdt_runtime.text.places import Place

_NUMERAL = re.compile(r"(\$\w+) = '-?[0-9]+(\.[0-9]+)?'")
_SIGN = re.compile(r"(\$[0-9]+) = '[^\w\s']{1,2}'")
_NONE = re.compile(r"(\$\w+) = None")
_ARITHMETIC = re.compile(
    r"unsupported operand|bad operand|can't multiply|only concatenate str \(not \"(int|float)"
    r"|not supported between|not all arguments converted"
)
_SYMBOL_TABLE = "a SymbolTable has .declare(), .lookup(), .find(), .enter(), .leave() and .depth"
_PLAIN_TYPES = re.compile(r"'(str|int|float|NoneType|list|tuple|dict)' object")


def likely_cause(failure: BaseException, values: list[str], frame: FrameType, at: int) -> str:
    """`values` are such as `$1 = '7'`. The frame and the offset are where it was raised."""
    message = str(failure) if isinstance(failure, TypeError | AttributeError) else ""

    def value(pattern: re.Pattern[str]) -> re.Match[str] | None:
        return next(filter(None, map(pattern.fullmatch, values)), None)

    if _PLAIN_TYPES.match(message) and _is_storing_attribute(frame, at):
        return (
            "a value has no attributes of its own, and $$ starts as $1; make it an object, as in"
            " $$ = SimpleNamespace(place=...), with %{ from types import SimpleNamespace %}"
        )
    if "NoneType" in message and (none := value(_NONE)):
        return (
            f"{none[1]} is None: the value of an empty alternative or a mid-rule action that does"
            " not set $$, of an absent x?, and of a function with no return"
        )
    if isinstance(failure, AttributeError):
        return _attribute(failure.obj, failure.name or "")
    if _ARITHMETIC.search(message) and "str" in message:
        if sign := value(_SIGN):
            return f"{sign[1]} is a literal's text: in $1, $2 and so on, literals count too"
        if numeral := value(_NUMERAL):
            action = f"{{ $$ = {'float' if numeral[2] else 'int'}($$) }}"
            return f"{numeral[1]} is text; for a number, give its %token the action {action}"
    if message.startswith(("'SymbolTable' object", "argument of type 'SymbolTable'")):
        return _SYMBOL_TABLE
    return ""


def _is_storing_attribute(frame: FrameType, at: int) -> bool:
    return dis.opname[frame.f_code.co_code[at]] == "STORE_ATTR"


def _attribute(owner: object, name: str) -> str:
    if isinstance(owner, Place):
        return "a place has .line, .column and .filename; the text or the value is $1, not @1"
    if isinstance(owner, dict) and name in owner:
        return f"it is a dict, so write [{name!r}]"
    if isinstance(owner, str) and name in ("line", "lineno", "column", "filename"):
        return "$1 is a value; where it stands is @1, with .line and .column"
    if isinstance(owner, str) and name in ("text", "value", "val", "lexval", "lexeme", "name"):
        return f"a token's value is the text itself, so leave .{name} out"
    public = [each for each in dir(type(owner)) if not each.startswith("_")]
    if type(owner).__name__ == "SymbolTable":
        return _SYMBOL_TABLE
    public += getattr(owner, "__dict__", ())
    return suggestion(name, public, 0.8).removeprefix("; ") if name else ""
