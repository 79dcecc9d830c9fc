"""Reads a regex into a tree. Nothing else knows of the private parser of `re`."""

import re
from collections.abc import Iterator
from functools import lru_cache
from importlib import import_module
from typing import Any

from sdt.generator.patterns.regex_tree import (
    ANY,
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
    Tree,
    sequence,
    with_flags,
)
from sdt_runtime.parsing.categories import ranges_of, written_out

# Private, but the only parser that is sure to read a pattern as `re` reads it.
_parser = import_module("re._parser")

_SHORTHANDS = {"DIGIT": "d", "SPACE": "s", "WORD": "w"}
_ANCHORS = {
    "AT_BEGINNING": "^",
    "AT_END": "$",
    "AT_BEGINNING_STRING": r"\A",
    "AT_END_STRING": r"\Z",
    "AT_BOUNDARY": r"\b",
    "AT_NON_BOUNDARY": r"\B",
}
_REGEXES_KEPT = 512
_FLAGS = {"a": re.ASCII, "i": re.IGNORECASE, "m": re.MULTILINE}
CATEGORIES = {
    "L": "Letter",
    "LC": "Cased_Letter",
    "Lu": "Uppercase_Letter",
    "Ll": "Lowercase_Letter",
    "Lt": "Titlecase_Letter",
    "Lm": "Modifier_Letter",
    "Lo": "Other_Letter",
    "M": "Mark",
    "Mn": "Nonspacing_Mark",
    "Mc": "Spacing_Mark",
    "Me": "Enclosing_Mark",
    "N": "Number",
    "Nd": "Decimal_Number",
    "Nl": "Letter_Number",
    "No": "Other_Number",
    "P": "Punctuation",
    "Pc": "Connector_Punctuation",
    "Pd": "Dash_Punctuation",
    "Ps": "Open_Punctuation",
    "Pe": "Close_Punctuation",
    "Pi": "Initial_Punctuation",
    "Pf": "Final_Punctuation",
    "Po": "Other_Punctuation",
    "S": "Symbol",
    "Sm": "Math_Symbol",
    "Sc": "Currency_Symbol",
    "Sk": "Modifier_Symbol",
    "So": "Other_Symbol",
    "Z": "Separator",
    "Zs": "Space_Separator",
    "Zl": "Line_Separator",
    "Zp": "Paragraph_Separator",
    "C": "Other",
    "Cc": "Control",
    "Cf": "Format",
    "Cs": "Surrogate",
    "Co": "Private_Use",
    "Cn": "Unassigned",
}
# While `re` reads a pattern, a code point that Unicode leaves unassigned stands in for a category.
_STOOD_FOR = dict(
    enumerate((rf"\{sign}{{{name}}}" for sign in "pP" for name in CATEGORIES), 0xDA700)
)
_STAND_INS = {text: chr(code) * len(text) for code, text in _STOOD_FOR.items()}
_ESCAPE = re.compile(r"\\[pP]\{\w+\}|\\.")


class BadPattern(Exception):
    def __init__(self, message: str, at: int | None = None) -> None:
        self.message = message
        self.at = at


def without_categories(regex: str) -> str:
    """As long as the regex, in which every category stands inside a class."""
    return _ESCAPE.sub(lambda escape: _STAND_INS.get(escape[0], escape[0]), regex)


def categories_in(regex: str) -> list[str]:
    return [escape for escape in _ESCAPE.findall(regex) if escape in _STAND_INS]


@lru_cache(_REGEXES_KEPT)
def compiled(regex: str) -> re.Pattern[str]:
    return re.compile(written_out(regex), re.MULTILINE)


def parse(regex: str) -> Tree:
    """`^` and `$` match at line ends, as in every pattern of a grammar."""
    parsed = _parser.parse(without_categories(regex), re.MULTILINE)
    converter = _Converter()
    tree = converter.sequence(parsed, parsed.state.flags)
    # Only now is it known which groups are referred to, and have to stay.
    return converter.sequence(parsed, parsed.state.flags) if converter.referred_to else tree


def range_text(low: int, high: int) -> str:
    """Fit to stand in a class."""
    return _escaped(low) if low == high else f"{_escaped(low)}-{_escaped(high)}"


class _Converter:
    def __init__(self) -> None:
        self.referred_to: set[int] = set()
        self._groups: dict[int, Group] = {}

    def sequence(self, items: Any, flags: int) -> Tree:
        return sequence([self._item(str(op), argument, flags) for op, argument in items])

    def _item(self, op: str, argument: Any, flags: int) -> Tree:
        match op:
            case "ANY":
                return Atom(ANY if flags & re.DOTALL else ".")
            case "LITERAL" | "NOT_LITERAL" | "IN":
                ranges = tuple(_ranges(op, argument))
                return Atom(_atom_text(op, argument), _letters(flags, "ai"), ranges)
            case "BRANCH":
                return Choice(tuple([self.sequence(each, flags) for each in argument[1]]))
            case "SUBPATTERN":
                return self._group(argument, flags)
            case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
                return self._repeat(op, argument, flags)
            case "ATOMIC_GROUP":
                return Atomic(self.sequence(argument, flags))
            case "AT":
                return Anchor(with_flags(_ANCHORS[str(argument)], _letters(flags, "am")))
            case "FAILURE":
                return Anchor("(?!)")
            case "ASSERT" | "ASSERT_NOT":
                direction, items = argument
                if op == "ASSERT_NOT" and not items:  # which a later Python reads as FAILURE
                    return Anchor("(?!)")
                return Look(self.sequence(items, flags), direction < 0, op == "ASSERT_NOT")
            case "GROUPREF":
                self.referred_to.add(argument)
                return Reference(self._groups[argument], _letters(flags, "ai"))
            case "GROUPREF_EXISTS":
                return Conditional(tuple(self.sequence(x or (), flags) for x in argument[1:]))
        raise ValueError(f"sdt does not know the part that Python calls {op}")

    def _group(self, argument: Any, flags: int) -> Tree:
        number, added, removed, items = argument
        if added & re.UNICODE:
            removed |= int(re.ASCII)
        tree = self.sequence(items, (flags | added) & ~removed)
        self._groups[number] = Group(tree, number)
        return self._groups[number] if number in self.referred_to else tree

    def _repeat(self, op: str, argument: Any, flags: int) -> Tree:
        least, most, items = argument
        item, most = self.sequence(items, flags), None if most == _parser.MAXREPEAT else most
        if op == "POSSESSIVE_REPEAT":  # `re` goes back into none of its rounds
            return Atomic(Repeat(item if isinstance(item, Atom) else Atomic(item), least, most))
        return Repeat(item, least, most, Greed.LAZY if op == "MIN_REPEAT" else Greed.GREEDY)


def _letters(flags: int, wanted: str) -> str:
    return "".join(letter for letter in wanted if flags & _FLAGS[letter].value)


def _atom_text(op: str, argument: Any) -> str:
    if op == "IN":
        return f"[{''.join(_member(str(kind), value) for kind, value in argument)}]"
    text = _member(op, argument)
    return f"[^{text}]" if op == "NOT_LITERAL" else f"[{text}]" if argument in _STOOD_FOR else text


def _ranges(op: str, argument: Any) -> Iterator[tuple[int, int]]:
    if op == "IN":
        for kind, value in argument:
            yield from _ranges(str(kind), value)
    elif op == "RANGE":
        yield argument
    elif op.endswith("LITERAL") and (category := _STOOD_FOR.get(argument)):
        yield from ranges_of(category[3:-1], category[1] == "P")
    elif op.endswith("LITERAL"):
        yield argument, argument


def _member(kind: str, value: Any) -> str:
    if kind == "NEGATE":
        return "^"
    if kind == "CATEGORY":
        letter = _SHORTHANDS[str(value).rpartition("_")[2]]
        return "\\" + (letter.upper() if "_NOT_" in str(value) else letter)
    return range_text(*value) if kind == "RANGE" else _STOOD_FOR.get(value) or _escaped(value)


def _escaped(code: int) -> str:
    if 0x20 < code < 0x7F:
        return re.escape(chr(code))
    return chr(code).encode("unicode_escape").decode()
