r"""What a pattern has beyond the syntax of `re`: `{NAME}` for a named part, and `\p{L}`.

The result has each part in its place, and each category by its short name and inside a class.
"""

import re
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from sdt.generator.patterns.syntax import CATEGORIES, BadPattern
from sdt_runtime.text.diagnostics import suggestion

NAME = r"[^\W\d](?:[\w-]*\w)?"

_LONGEST = 50_000
_CATEGORY = r"\\(?P<sign>[pP])(?:\{(?P<category>[^{}]*)\}|(?P<letter>[A-Z])|)"
_PIECE = re.compile(
    rf"""
      {_CATEGORY}
    | \\N\{{[^}}]*\}} | \\[0-3][0-7][0-7] | \(\?\#[^)]*\)
    | \\(?P<number>[1-9][0-9]?) | \(\?P=(?P<named>\w+)\) | \(\?\((?P<condition>\w+)\)
    | \\.
    | (?P<class>\[\^?\]?(?:\\.|[^\]\\])*\])
    | (?P<group>\((?!\?)|\(\?P<(?P<group_name>\w+)>)
    | \{{(?P<part>{NAME})\}}
    | (?s:.)
    """,
    re.VERBOSE,
)
_MEMBER = re.compile(rf"{_CATEGORY}|\\N\{{[^}}]*\}}|\\?.")
_FLAGS = re.compile(r"(?:\(\?[aimsux]+\))*")
_SPELLINGS = {
    spelling.lower(): name for name, long in CATEGORIES.items() for spelling in (name, long)
} | {"l&": "LC"}


class Part(NamedTuple):
    """A regex with no part left in it, and the flags that were written after it."""

    regex: str
    flags: str


# The part with a name, whose braces are at an offset. None if they are just text.
Finder = Callable[[str, int], Part | None]


class Expansion(NamedTuple):
    regex: str
    offsets: list[int]  # in the source, for each character of the regex and for its end


def expanded(source: str, find: Finder) -> Expansion:
    """Raises BadPattern."""
    pieces = _pieces(source)
    parts = {x.start(): find(x["part"], x.start()) for x in pieces if x["part"]}
    numbers = count(1)
    groups = _Groups(pieces, numbers) if any(parts.values()) else None
    is_verbose = bool(re.search(r"\(\?[a-z]*x", source))
    regex, offsets = "", list[int]()
    for piece in pieces:
        if part := parts.get(piece.start()):
            text = _as_group(part, numbers, is_verbose)
        elif piece["sign"]:
            text = f"[{_category(piece)}]"
        elif piece["class"]:
            text = _class(piece)
        else:
            text = groups.renumbered(piece) if groups else piece[0]
        regex += text
        offsets += range(*piece.span()) if text == piece[0] else [piece.start()] * len(text)
        if len(regex) > max(_LONGEST, len(source)):
            message = f"with its parts, this pattern is over the limit of {_LONGEST:,} characters"
            raise BadPattern(message, piece.start())
    return Expansion(regex, [*offsets, len(source)])


def _flags_of(regex: str) -> str:
    """The inline flags that it starts with, as they are written."""
    return found[0] if (found := _FLAGS.match(regex)) else ""


def _pieces(regex: str) -> list[re.Match[str]]:
    """Without the comment that the x flag allows."""
    pieces = []
    for piece in _PIECE.finditer(regex):
        if piece[0] == "#" and "x" in _flags_of(regex):
            break
        pieces.append(piece)
    return pieces


def _as_group(part: Part, numbers: "count[int]", in_verbose: bool) -> str:
    inline = _flags_of(part.regex)
    flags = "".join(sorted({*part.flags, *filter(str.isalpha, inline)}))
    if in_verbose and "x" not in flags:
        flags += "-x"
    pieces = _pieces(part.regex.removeprefix(inline))
    return f"(?{flags}:{''.join(map(_Groups(pieces, numbers).renumbered, pieces))})"


class _Groups:
    """Keeps a regex's groups its own, though it becomes one with others."""

    def __init__(self, pieces: list[re.Match[str]], numbers: "count[int]") -> None:
        self._are_used = any(map(_referred_to, pieces))
        self._numbers = numbers
        self._own_numbers = count(1)
        self._new: dict[str, int] = {}

    def renumbered(self, piece: re.Match[str]) -> str:
        if piece["group"] and not self._are_used:
            return "(?:"
        if piece["group"]:
            number = self._new[str(next(self._own_numbers))] = next(self._numbers)
            self._new[piece["group_name"]] = number
            return "("
        if not (group := _referred_to(piece)):
            return piece[0]
        if group not in self._new:
            raise BadPattern(f"bad pattern: there is no group {group} before this", piece.start())
        return f"(?({self._new[group]})" if piece["condition"] else f"(?:\\{self._new[group]})"


def _referred_to(piece: re.Match[str]) -> str | None:
    return piece["number"] or piece["named"] or piece["condition"]


def _class(piece: re.Match[str]) -> str:
    start = piece.start() + (2 if piece[0].startswith("[^") else 1)
    members = list(_MEMBER.finditer(piece.string, start, piece.end() - 1))
    for at, dash in enumerate(members[1:-1], 1):
        if dash[0] == "-" and (members[at - 1]["sign"] or members[at + 1]["sign"]):
            message = r"a category cannot be the end of a range; for a hyphen, write \-"
            raise BadPattern(message, dash.start())
    inside = "".join(_category(each) if each["sign"] else each[0] for each in members)
    return f"{piece.string[piece.start() : start]}{inside}]"


def _category(escape: re.Match[str]) -> str:
    written = escape["category"] or escape["letter"]
    if not written:
        raise BadPattern(rf"\{escape['sign']} takes a category, as in \p{{L}}", escape.start())
    is_negated = (escape["sign"] == "P") != written.startswith("^")
    spelling = re.sub(r"^\^?(?:(?:gc|general_category)=)?", "", written.lower())
    if name := _SPELLINGS.get(re.sub(r"[ -]", "_", spelling)):
        return f"\\{'P' if is_negated else 'p'}{{{name}}}"
    near = suggestion(written, [*CATEGORIES, *CATEGORIES.values()], 0.75)
    others = "; they are L, M, N, P, S, Z, C and their kinds, such as Lu. Scripts need a range"
    raise BadPattern(f"Unicode has no general category {written}{near or others}", escape.start())
