"""Makes one slip in a program."""

import random
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

TOKEN = re.compile(
    r"""(?:'[^'\n]*')+|"(?:[^"\\\n]|\\.)*"|\d+\.\d+|\w+"""
    r"|:=|<>|\.\.|->|\+\+|--|&&|\|\||<<|>>|[-+*<>=!]=|\S"
)
CLOSERS = (")", "]", "}", "end")
_OPENERS = ("(", "[", "{", "begin")
_LINKING_WORDS = ("then", "do", "of", "by", "into", "from")
_KEYBOARD = "qwertyuiop asdfghjkl zxcvbnm"
_WRONG_OPERATORS = {
    ":=": ["=", "=", ":", "=:"],
    "=": [":=", "=="],
    ">=": ["=>"],
    "<=": ["=<"],
    "!=": ["<>"],
    "<>": ["!=", "><"],
    "&&": ["and"],
    "||": ["or"],
    "->": ["=>"],
}
_WRONG_BRACKETS = {")": "]}", "]": ")}", "}": ")]", "(": "[{", "[": "({", "{": "(["}
_WRONG_SEPARATORS = {";": ":,", ",": ";.", ":": ";"}


class Slip(NamedTuple):
    kind: str
    right: str  # the token as it was
    wrong: str  # what was typed for it
    start: int

    def made_in(self, program: str) -> str:
        after = program[self.start + len(self.right) :]
        # With the token simply gone, its neighbours could run together.
        return program[: self.start] + (self.wrong or " ") + after


def _misspellings(word: str) -> Iterator[list[str]]:
    """Two letters swapped, one dropped, one doubled, and the key beside one."""
    places = range(len(word))
    yield [word[:n] + word[n + 1] + word[n] + word[n + 2 :] for n in places[:-1]]
    yield [word[:n] + word[n + 1 :] for n in places]
    yield [word[:n] + word[n] + word[n:] for n in places]
    yield [word[:n] + _beside(word[n]) + word[n + 1 :] for n in places]


def _beside(letter: str) -> str:
    at = _KEYBOARD.find(letter.lower())
    other = _KEYBOARD[at + 1 : at + 2].strip() or _KEYBOARD[at - 1]
    return other.upper() if letter.isupper() else other


def _lost(*tokens: str) -> Callable[[str, bool], list[str]]:
    return lambda token, _: [""] if token.lower() in tokens else []


def _misspelt(token: str, is_keyword: bool) -> list[str]:
    return [each for way in _misspellings(token) for each in way] if is_keyword else []


def _doubled(token: str, _: bool) -> list[str]:
    if token.lower() not in (";", ",", *CLOSERS, *_LINKING_WORDS):
        return []
    return [f"{token} {token}" if token.isalpha() else token * 2]


def _after_comma(token: str, is_keyword: bool) -> list[str]:
    """Where a list ends, or before a keyword."""
    return [f", {token}"] if is_keyword or token in (";", *CLOSERS) else []


# Each kind's share in a hundred, and what may be typed for a token that is or is not a keyword.
MIX: dict[str, tuple[int, Callable[[str, bool], list[str]]]] = {
    "misspelt keyword": (20, _misspelt),
    "keyword in the wrong case": (5, lambda t, is_keyword: [t.title(), t.upper()] * is_keyword),
    "missing ;": (15, _lost(";")),
    "missing ,": (8, _lost(",")),
    "missing ) ] } end": (12, _lost(*CLOSERS)),
    "missing ( [ { begin": (5, _lost(*_OPENERS)),
    "missing then, do, by...": (5, _lost(*_LINKING_WORDS)),
    "doubled token": (8, _doubled),
    "stray comma": (7, _after_comma),
    "wrong operator": (7, lambda token, _: _WRONG_OPERATORS.get(token, [])),
    "wrong bracket": (4, lambda token, _: list(_WRONG_BRACKETS.get(token, ""))),
    "wrong separator": (4, lambda token, _: list(_WRONG_SEPARATORS.get(token, ""))),
}


def tokens_in(program: str, comment: str) -> list[re.Match[str]]:
    blanked = re.sub(comment, lambda match: " " * len(match[0]), program)
    return list(TOKEN.finditer(blanked))


def slip_in(
    tokens: list[re.Match[str]], keywords: set[str], kind: str, chance: random.Random
) -> Slip | None:
    """Every token that can have such a slip is as likely."""
    options = [(each, MIX[kind][1](each[0], each[0].lower() in keywords)) for each in tokens]
    options = [pair for pair in options if pair[1]]
    if not options:
        return None
    token, typed = chance.choice(options)
    return Slip(kind, token[0], chance.choice(typed), token.start())
