"""The syntax error of a grammar with `%max-errors 1`, which is to cost little more than a parse.

No repair is searched for, and the wording is kept, since it follows from the parser's states.
"""

from itertools import islice

from sdt_runtime.hints import Any
from sdt_runtime.parsing.lexicon import INITIAL, Lexicon
from sdt_runtime.parsing.messages import Wording, plain_wording
from sdt_runtime.parsing.scanner import Scanner
from sdt_runtime.parsing.tables import END, INVALID, UNREAD, Frame, Tables, Token
from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.parsing.trial import Trials
from sdt_runtime.parsing.vocabulary import Vocabulary
from sdt_runtime.text.diagnostics import Diagnostic, diagnose, quoted
from sdt_runtime.text.places import Excerpt, Extent, Place

_MOST_KEPT = 1 << 12
_DEEPEST_KEPT = 64
_SHOWN_WHOLE = 60  # characters of a line; an excerpt cuts nothing from so few
_new_tuple = tuple.__new__  # a named tuple's own constructor takes twice as long


class _OneLine:
    """The locator for an input of one short line. Its marks are a name and the whole excerpt."""

    def filename_of(self, name: str, line: Excerpt) -> str:
        return name

    def line_and_column(self, name: str, line: Excerpt) -> tuple[int, int]:
        return 1, len(line.before) + 1

    def extent(self, name: str, line: Excerpt) -> Extent:
        start = len(line.before)
        end = start + len(line.marked)
        return 1, end + 1, start, end

    def text_between(self, name: str, line: Excerpt) -> str:
        return line.marked

    def excerpt(self, name: str, line: Excerpt) -> Excerpt:
        return line


_ONE_LINE = _OneLine()


class Refusals:
    """Shared by one translator's calls."""

    def __init__(self, lexicon: Lexicon, tables: Tables) -> None:
        self._lexicon = lexicon
        self._kinds = lexicon.modes[INITIAL].kinds
        raw = enumerate(lexicon.actions, tables.first_raw_kind)
        self._ignored = {UNREAD, *(kind for kind, declared in raw if declared == UNREAD)}
        self._wordings: dict[tuple[Any, ...], Wording] = {}

    def of_token(self, scanner: Scanner, before: Frame, token: Token) -> Diagnostic:
        kind, _, mark = token
        found = "" if kind == END else scanner.text_of(mark)
        key = _key(scanner, before, found if kind == INVALID else kind)
        if not found and kind != END:  # such a token's message shows no text
            key += (None,)
        wording = self._wordings.get(key)
        if wording is None:
            wording = plain_wording(Vocabulary(scanner), Trials(scanner.tables), before, token)
            # A caller's scanner may give any type with any text.
            is_general = kind != INVALID or isinstance(scanner, TextScanner)
            if is_general and len(key) <= _DEEPEST_KEPT and len(self._wordings) < _MOST_KEPT:
                self._wordings[key] = wording
        sort, token_name, opening, shows_text, closing, expected = wording
        message = f"{opening}{quoted(found) if shows_text else ''}{closing}"
        place = scanner.token_place(mark)
        error = _new_tuple(Diagnostic, (*diagnose("error", message, place)[:-1], expected))
        error.__dict__ = {"kind": sort, "unexpected": token_name, "found": found, "place": place}
        return error

    def of_word(
        self,
        scanner: Scanner | None,
        line: str,
        name: str,
        words: list[str],
        before: Frame,
        token: Token,
    ) -> Diagnostic | None:
        """The same for one short line that was cut into words. None if it takes a scanner."""
        kind, _, mark = token
        found = word = words[mark]
        wording = self._wordings.get(_key(scanner, before, found if kind == INVALID else kind))
        if wording is None or len(line) > _SHOWN_WHOLE or "\n" in line:
            return None
        if kind == END and mark:  # it lies at the end of the token before it
            mark -= 1
            word = words[mark]
            if self._kinds[word] in self._ignored:
                return None
        head, _, after = line.partition(word) if word else ("", "", line)
        if word and line.rfind(word) != len(head):
            match = next(islice(self._lexicon.word_regex.finditer(line), mark, None))
            head, after = line[: match.start(1)], line[match.end(1) :]
        if kind == END:
            head += word
        sort, token_name, opening, shows_text, closing, expected = wording
        message = f"{opening}{quoted(found) if shows_text else ''}{closing}"
        excerpt = _new_tuple(Excerpt, (head, found, after))
        place = Place(_ONE_LINE, name, excerpt)
        fields = "error", message, name, 1, len(head) + 1, excerpt, (), expected
        error = _new_tuple(Diagnostic, fields)
        error.__dict__ = {
            "kind": sort,
            "unexpected": token_name,
            "found": found,
            "place": place,
        }
        return error


def _key(scanner: Scanner | None, top: Frame | None, token: int | str) -> tuple[Any, ...]:
    """All that the wording depends on. No scanner is as good as one that nothing has steered."""
    key: list[Any] = [token]
    if scanner is not None and (scanner.was_steered or not isinstance(scanner, TextScanner)):
        key += scanner.mode, type(scanner)
    while top is not None:
        key.append(id(top[0]))
        top = top[3]
    return tuple(key)
