"""Reads a Lex pattern into a tree."""

import re
import string
from collections.abc import Mapping

from sdt.importing.lex_tree import (
    LAST,
    Chars,
    LexPattern,
    Named,
    Repeat,
    Sequence,
    Tree,
    choice,
    fixed_text,
    flattened,
    regex_of,
    sequence,
)

_DEEPEST = 100
_LARGEST = 20_000
_LONGEST_UNNAMED = 12  # such as [0-9A-Za-z_], which says more than any name
_POSIX = {
    "alpha": string.ascii_letters,
    "digit": string.digits,
    "alnum": string.ascii_letters + string.digits,
    "upper": string.ascii_uppercase,
    "lower": string.ascii_lowercase,
    "xdigit": string.hexdigits,
    "space": string.whitespace,
    "blank": " \t",
    "punct": string.punctuation,
    "graph": "".join(map(chr, range(33, 127))),
    "print": "".join(map(chr, range(32, 127))),
    "cntrl": "".join(map(chr, [*range(32), 127])),
}
_ESCAPES = dict(zip("abfnrtv", "\a\b\f\n\r\t\v", strict=True))
_CHARACTER = re.compile(r"\\([0-7]{1,3})|\\x([0-9a-fA-F]{1,2})|\\(.)|(.)")
_COUNTS = re.compile(r"\{([0-9]{1,5})(,([0-9]{0,5}))?\}|([*+?])")
_NAME = re.compile(r"\{([A-Za-z_][\w-]*)\}")
_ANCHORED = re.compile(r"\^|\S*(?<!\\)\$\s*$")
_LAST_NAME = re.compile(rf"(?<!\\){_NAME.pattern}$")
_GROUP = re.compile(r"\((?:\?([isx]*)-?([isx]*):)?")
_POSIX_CLASS = re.compile(r"\[:(\^?)(\w+):\]")
_COMMENT = re.compile(r"\(\?#[^)]*\)")
_FREE_SPACE = re.compile(r"\s+|/\*.*?\*/", re.DOTALL)


class BadLexPattern(Exception):
    """Its arguments are the message, and the offset in the text that was being read."""


def read_pattern(
    text: str, at: int, definitions: Mapping[str, str], flags: str
) -> tuple[LexPattern, int]:
    """The pattern that starts at an offset, and the offset of its end."""
    reader = _Reader(text, at, definitions, [0])
    first = _NAME.match(text, at)
    if first and reader.at_end(len(first[0])) and _ANCHORED.match(definitions.get(first[1], "")):
        return _without_brackets(first, at, definitions, flags)
    at_line_start = reader.take("^")
    tree, context = reader.alternatives(flags, 0), None
    if reader.take("/"):
        context = reader.alternatives(flags, 0)
        if (last := _LAST_NAME.search(text, at, reader.at)) and reader.at_end():
            return _without_brackets(last, at, definitions, flags)
    if reader.take("$"):
        context = sequence([context or Sequence(()), Chars.among("\n")])
    if not reader.at_end():
        raise BadLexPattern(f"{text[reader.at]} is out of place in this pattern", reader.at)
    return LexPattern(tree, at_line_start, context), reader.at


def _without_brackets(
    name: re.Match[str], start: int, definitions: Mapping[str, str], flags: str
) -> tuple[LexPattern, int]:
    """flex puts none round a definition that has an anchor, or that ends trailing context."""
    text = name.string[start : name.start()] + definitions[name[1]]
    try:
        return read_pattern(text, 0, definitions, flags)[0], name.end()
    except BadLexPattern as bad:
        raise BadLexPattern(f"{bad.args[0]}, in {name[0]}", name.start()) from None


class _Reader:
    def __init__(self, text: str, at: int, definitions: Mapping[str, str], size: list[int]) -> None:
        self.text = text
        self.at = at
        self.definitions = definitions
        self._size = size  # shared with the readers of definitions, which can multiply it

    def at_end(self, offset: int = 0) -> bool:
        return self.text[self.at + offset : self.at + offset + 1] in ("", " ", "\t", "\n")

    def take(self, text: str) -> bool:
        found = self.text.startswith(text, self.at)
        self.at += found * len(text)
        return found

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.at)
        self.at = match.end() if match else self.at
        return match

    def alternatives(self, flags: str, depth: int) -> Tree:
        options: list[list[Tree]] = [[]]
        while True:
            while self._match(_COMMENT) or ("x" in flags and self._match(_FREE_SPACE)):
                pass
            if (
                self.at_end()
                or self.text[self.at] in ")/"
                or (self.text[self.at] == "$" and self.at_end(1))
            ):
                return choice(map(sequence, options))
            self._size[0] += 1
            if depth > _DEEPEST or self._size[0] > _LARGEST:
                raise BadLexPattern("this pattern is too big, or a name in it uses itself", self.at)
            if self.take("|"):
                options.append([])
            elif options[-1] and (counts := self._match(_COUNTS)):
                depth += isinstance(options[-1][-1], Repeat)
                options[-1].append(_repeated(options[-1].pop(), counts))
            else:
                options[-1].append(self._single(flags, depth))

    def _single(self, flags: str, depth: int) -> Tree:
        start = self.at
        if group := self._match(_GROUP):
            inner = "".join(set(flags + (group[1] or "")) - set(group[2] or ""))
            tree = self.alternatives(inner, depth + 1)
            if not self.take(")"):
                raise BadLexPattern("this ( is never closed", start)
            return tree
        if name := self._match(_NAME):
            return self._definition(name[1], flags, depth, start)
        if self.take('"'):
            characters = []
            while not self.take('"'):
                characters.append(_cased(self._character(start, '"'), flags))
            return sequence(characters)
        if self.take("."):
            return ~Chars.among("" if "s" in flags else "\n")
        if self.text.startswith("[", start):
            return self._classes(flags)
        if self.text[start] in "*+?":
            raise BadLexPattern(f"{self.text[start]} has nothing to repeat", start)
        return _cased(self._character(start, "\\"), flags)

    def _definition(self, name: str, flags: str, depth: int, start: int) -> Tree:
        if name not in self.definitions:
            raise BadLexPattern(f"{name} is not defined", start)
        reader = _Reader(self.definitions[name], 0, self.definitions, self._size)
        try:
            tree = reader.alternatives(flags, depth + 1)
        except BadLexPattern as bad:
            raise BadLexPattern(
                f"{bad.args[0].partition(', in {')[0]}, in {{{name}}}", start
            ) from None
        if not reader.at_end():
            raise BadLexPattern(f"{reader.text[reader.at]} is out of place in {{{name}}}", start)
        flat = flattened(tree)
        is_short = len(regex_of(flat)) <= max(_LONGEST_UNNAMED, len(name) + 2)
        return flat if is_short or fixed_text(flat) or name.endswith("-") else Named(name, tree)

    def _character(self, start: int, opener: str) -> Chars:
        match = self._match(_CHARACTER)
        if match is None:
            raise BadLexPattern(f"this {opener} is never closed", start)
        octal, hexadecimal, escaped, plain = match.groups()
        if plain or escaped:
            return Chars.among(plain or _ESCAPES.get(escaped, escaped))
        code = int(octal, 8) if octal else int(hexadecimal, 16)
        # Lex reads bytes, where such a byte is part of some character beyond ASCII.
        return Chars(((code, code) if code < 128 else (128, LAST),))

    def _classes(self, flags: str) -> Chars:
        chars = self._class(flags)
        while (is_union := self.take("{+}")) or self.take("{-}"):
            other = self._class(flags)
            chars = chars | other if is_union else ~(~chars | other)
        return chars

    def _class(self, flags: str) -> Chars:
        start = self.at
        self.take("[")
        is_negated = self.take("^")
        chars, first = Chars(()), self.at
        while self.at == first or not self.take("]"):
            if posix := self._match(_POSIX_CLASS):
                if posix[2].lower() not in _POSIX:
                    raise BadLexPattern(f"there is no class {posix[0]}", posix.start())
                named = Chars.among(_POSIX[posix[2].lower()])
                chars |= ~named if posix[1] else named
                continue
            low = high = self._character(start, "[")
            if not self.text.startswith("-]", self.at) and self.take("-"):
                high = self._character(start, "[")
            if low.ranges[0][0] > high.ranges[0][1]:
                raise BadLexPattern("a range in this class runs backwards", start)
            chars |= Chars(((low.ranges[0][0], high.ranges[0][1]),))
        chars = _cased(chars, flags)
        return ~chars if is_negated else chars


def _cased(chars: Chars, flags: str) -> Chars:
    return chars.in_both_cases() if "i" in flags else chars


def _repeated(item: Tree, counts: re.Match[str]) -> Repeat:
    least, comma, most, operator = counts.groups()
    if operator:
        return Repeat(item, int(operator == "+"), 1 if operator == "?" else None)
    if most and int(most) < int(least):
        raise BadLexPattern("these counts run backwards", counts.start())
    return Repeat(item, int(least), int(most) if most else None if comma else int(least))
