"""The texts that give each token, worked out from a lexicon's literals and patterns."""

from collections.abc import Iterable
from importlib import import_module
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from sdt_runtime.parsing.lexicon import INITIAL, Lexicon, Mode
from sdt_runtime.parsing.scanner import Scanner
from sdt_runtime.parsing.tables import UNREAD

_MOST_TEXTS = 16
_MOST_REPEATS = 3


class Spellings(NamedTuple):
    texts: dict[int, list[str]]  # of keywords, operators and punctuation
    open_kinds: set[int]  # names, numbers and the like, which have too many texts to list


_known: WeakKeyDictionary[Lexicon, Spellings] = WeakKeyDictionary()


def spellings_of(scanner: Scanner) -> Spellings:
    if scanner.lexicon not in _known:
        _known[scanner.lexicon] = _worked_out(scanner)
    return _known[scanner.lexicon]


def _worked_out(scanner: Scanner) -> Spellings:
    texts: dict[int, list[str]] = {}
    open_kinds = set()
    modes = scanner.lexicon.modes.values()
    by_regex = {pattern.regex: pattern for mode in modes for pattern in mode.patterns}
    matched = {regex: _texts_matching(regex) for regex in by_regex}
    for mode in modes:
        pairs = list(mode.literals.items())
        for pattern in mode.patterns:
            if (own := matched[pattern.regex]) is None:
                open_kinds.add(scanner.declared_kind(pattern.kind))
            else:
                pairs += [(text, pattern.kind) for text in own if _wins(mode, pattern.kind, text)]
        for text, kind in pairs:
            if text not in (known := texts.setdefault(scanner.declared_kind(kind), [])):
                known.append(text)
        # Where a literal's action leaves a mode, its token is all that was read in that mode.
        if mode is not scanner.lexicon.modes[INITIAL] and not mode.may_end:
            raw = (kind for kind in mode.literals.values() if kind >= scanner.tables.first_raw_kind)
            for kind in map(scanner.declared_kind, raw):
                if scanner.tables.token_names[kind][0] not in "'\"":
                    open_kinds.add(kind)
    texts.pop(UNREAD, None)
    return Spellings(texts, open_kinds - {UNREAD})


def _wins(mode: Mode, kind: int, text: str) -> bool:
    """Whether no literal or earlier pattern takes the text, in one letter case at least."""

    def is_taken(spelt: str) -> bool:
        for matcher, own in mode.candidates[spelt[0]]:
            match = matcher(f" {spelt} ", 1)
            if own == kind:
                return match is None and spelt != text
            if match and match.end() == len(spelt) + 1:
                return True
        return True

    return bool(text) and not all(map(is_taken, (text, text.upper())))


class _TooMany(Exception):
    pass


def _texts_matching(regex: str) -> list[str] | None:
    """All of them if they are few, with `[Aa]` as `a` and any run of blanks as one."""
    try:
        return _sequence(import_module("re._parser").parse(regex))
    except (_TooMany, RecursionError):
        return None


def _sequence(items: Iterable[tuple[Any, Any]]) -> list[str]:
    texts = [""]
    for operator, operand in items:
        endings = _item(str(operator), operand)
        texts = _few(text + ending for text in texts for ending in endings)
    return texts


def _item(operator: str, operand: Any) -> list[str]:
    match operator:
        case "LITERAL":
            return [chr(operand)]
        case "IN":
            return _characters(operand)
        case "AT" | "ASSERT" | "ASSERT_NOT":
            return [""]
        case "SUBPATTERN":
            return _sequence(operand[-1])
        case "ATOMIC_GROUP":
            return _sequence(operand)
        case "BRANCH":
            return _few(text for branch in operand[1] for text in _sequence(branch))
        case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
            least, most, body = operand
            if _sequence(body) == [" "]:
                return [" " if least else ""]
            if most <= _MOST_REPEATS:
                counts = range(least, most + 1)
                return _few(text for count in counts for text in _sequence([*body] * count))
    raise _TooMany


def _characters(members: list[tuple[Any, Any]]) -> list[str]:
    characters = []
    for operator, operand in members:
        if str(operator) == "LITERAL":
            characters.append(chr(operand))
        elif str(operand) == "CATEGORY_SPACE":
            characters.append(" ")
        elif str(operator) == "RANGE" and operand[1] - operand[0] < _MOST_TEXTS:
            characters += map(chr, range(operand[0], operand[1] + 1))
        else:
            raise _TooMany
    if " " in characters and "".join(characters).isspace():
        return [" "]
    return _few(each.lower() if each.lower() in characters else each for each in characters)


def _few(texts: Iterable[str]) -> list[str]:
    distinct = list(dict.fromkeys(texts))
    if len(distinct) > _MOST_TEXTS:
        raise _TooMany
    return distinct
