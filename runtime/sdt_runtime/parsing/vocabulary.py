"""A grammar's tokens as the writer of an input knows them: which can be typed, and as what."""

from typing import Any, NamedTuple

from sdt_runtime.parsing.lexicon import FROM_TOKENS_ALONE
from sdt_runtime.parsing.resemblance import resemblance
from sdt_runtime.parsing.scanner import Scanner
from sdt_runtime.parsing.spellings import spellings_of
from sdt_runtime.parsing.tables import END, FIRST_TOKEN, UNREAD, Token
from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.text.diagnostics import quoted
from sdt_runtime.text.places import Place

_BRACKETS = set("()[]{}")
# What a token with no pattern is taken for. Any other is taken for the keyword of its name.
_USUAL_NAMES = {
    "semi": ";",
    "semicolon": ";",
    "comma": ",",
    "colon": ":",
    "lparen": "(",
    "rparen": ")",
    "lbracket": "[",
    "rbracket": "]",
    "lbrace": "{",
    "rbrace": "}",
}


class ForeignMark(NamedTuple):
    """The mark of a token that another scanner has read again."""

    scanner: Scanner
    mark: Any


class Vocabulary:
    """Serves one translation."""

    def __init__(self, scanner: Scanner) -> None:
        self.scanner = scanner
        self._names = names = scanner.tables.token_names
        texts, open_kinds = spellings_of(scanner)
        # A literal's own text is one of many if an action gives that token for other texts.
        retyped = {scanner.lexicon.names.get(name) for name in _strings_in_actions(scanner)}
        self._sole = {
            kind: text
            for kind, own in texts.items()
            if kind not in open_kinds and kind not in retyped
            if (text := _chief_text(names[kind], own))
        }
        self.texts = {kind: own for kind, own in texts.items() if kind not in open_kinds}
        endings = (x.ending for x in scanner.lexicon.modes.values() if x.ending is not None)
        self.possible = {*texts, *open_kinds, *map(scanner.declared_kind, endings)} - {UNREAD}
        if layout := scanner.lexicon.layout:
            self.possible.update(layout)
        self._spelt = [(kind, text, False) for kind, own in texts.items() for text in own]
        if not isinstance(scanner, TextScanner) or _may_set_token(scanner):
            for kind in sorted(set(range(FIRST_TOKEN, len(names))) - self.possible):
                guess = _USUAL_NAMES.get(name := names[kind].lower(), name.strip("'\""))
                self.possible.add(kind)
                self.texts[kind] = [guess]
                self._spelt.append((kind, guess, True))
        self._alike: dict[str, list[tuple[int, int, str]]] = {}

    def is_fixed(self, kind: int) -> bool:
        return kind in self._sole

    def shown(self, kind: int) -> str:
        name = self._names[kind]
        return name if is_literal(name) or kind not in self._sole else quoted(self._sole[kind])

    def resembling(self, typed: str) -> list[tuple[int, int, str]]:
        """The tokens that it may have been typed for: the cost, the kind, and how to show it."""
        if typed not in self._alike:
            self._alike[typed] = [
                (cost, kind, self._names[kind] if is_guess else quoted(text))
                for kind, text, is_guess in self._spelt
                if (cost := resemblance(typed, text))
            ]
        return self._alike[typed]

    def kinds_by_text(self) -> dict[str, list[int]]:
        """In any mode or through set_token(), with the texts in lower case."""
        found: dict[str, list[int]] = {}
        for kind, text, _ in self._spelt:
            found.setdefault(text.lower(), []).append(kind)
        return found

    def text_of(self, token: Token) -> str:
        scanner, mark = self._origin(token)
        return "" if token[0] == END else scanner.text_of(mark)

    def place_of(self, token: Token) -> Place:
        scanner, mark = self._origin(token)
        return scanner.token_place(mark)

    def starts_line(self, token: Token) -> bool:
        scanner, mark = self._origin(token)
        return token[0] == END or Place(scanner, mark, mark).line < scanner.token_place(mark).line

    def _origin(self, token: Token) -> tuple[Scanner, Any]:
        return token[2] if isinstance(token[2], ForeignMark) else (self.scanner, token[2])


def is_literal(name: str) -> bool:
    return name.startswith(("'", '"'))


def _chief_text(name: str, texts: list[str]) -> str | None:
    """The only text; or of several, the token's namesake, or a bracket beside its digraph."""
    chief = [text for text in texts if text.lower() == name.lower() or text in _BRACKETS]
    return texts[0] if len(texts) == 1 else chief[0] if len(chief) == 1 else None


def _may_set_token(scanner: Scanner) -> bool:
    if scanner.lexicon.feedback != FROM_TOKENS_ALONE:
        return bool(scanner.actions and (scanner.lexicon.feedback or scanner.was_steered))
    codes = [action.__code__ for action in scanner.actions if hasattr(action, "__code__")]
    return len(codes) < len(scanner.actions) or any(
        not {"set_token", "insert_token"}.isdisjoint((*code.co_freevars, *code.co_names))
        for code in codes
    )


def _strings_in_actions(scanner: Scanner) -> set[str]:
    actions = scanner.actions if _may_set_token(scanner) else ()
    codes = [action.__code__ for action in actions if hasattr(action, "__code__")]
    return {each for code in codes for each in code.co_consts if isinstance(each, str)}
