"""How each symbol of a Yacc grammar is spelt in the `.sdt` file."""

import re
import unicodedata

from sdt.generator.lowering.grammar import Grammar
from sdt.generator.reading.written import Word
from sdt_runtime.parsing.tables import END, INVALID

_VALID = re.compile(r"[A-Za-z_](?:[\w.-]*\w)?")
_CONTROL_NAMES = {"\n": "NEWLINE", "\t": "TAB", "\r": "RETURN"}


def literal(text: str) -> str:
    """In quotes as a Yacc user would put it: single for a character, else double."""
    quote = "'" if len(text) == 1 else '"'
    escaped = (c if c.isprintable() and c != "\\" else ascii(c)[1:-1] for c in text)
    return quote + "".join(escaped).replace(quote, "\\" + quote) + quote


class Names:
    """A token's key is its name, or `repr` of its text if it has none."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._taken = set(grammar.by_name)
        self._renamed: dict[str, str] = {}
        self.texts: dict[str, str] = {}  # of the tokens that have no name
        for token in grammar.tokens:
            if token.text:
                self.texts[repr(token.text)] = token.text

    def is_end(self, word: Word) -> bool:
        return self.grammar.by_name.get(word.name) is self.grammar.tokens[END]

    def key(self, word: Word) -> str:
        symbol = self.grammar.by_name[word.name]
        if self.is_end(word):
            return [name for name, each in self.grammar.token_names.items() if each is symbol][-1]
        if symbol.name[0] == '"' and f"'{repr(symbol.text)[1:-1]}'" in self.grammar.by_name:
            return symbol.name  # beside 'a', the string "a" is another token
        if symbol.name[0] in "'\"" and symbol.text:
            return repr(symbol.text)
        return word.name if symbol.number == INVALID else symbol.name

    def give_name(self, key: str) -> str:
        """From now on the symbol goes by a name."""
        if key in self._renamed or _VALID.fullmatch(key):
            return self.spelt(key)
        text = self.texts.get(key, key.strip("'\"") or key)
        words = (
            text
            if re.search("[A-Za-z]", text) and len(text) > 1
            else "_".join(map(character_name, text))
        )
        name = re.sub(r"[^A-Za-z0-9]+", "_", words).strip("_")
        name = name if _VALID.fullmatch(name) else f"T_{name}"
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        self._renamed[key] = name
        return name

    def spelt(self, key: str) -> str:
        if key in self._renamed:
            return self._renamed[key]
        if key in self.texts:
            return literal(self.texts[key])
        return key if _VALID.fullmatch(key) else self.give_name(key)

    def of(self, word: Word) -> str:
        return self.spelt(self.key(word))


def character_name(character: str) -> str:
    return _CONTROL_NAMES.get(character) or unicodedata.name(character, f"CHAR {ord(character)}")
