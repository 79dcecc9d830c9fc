"""Tokens that come from the caller's own scanner."""

from collections.abc import Iterable, Iterator
from typing import Any

from sdt_runtime.parsing.lexicon import Lexicon
from sdt_runtime.parsing.scanner import Scanner, SuppliedToken
from sdt_runtime.parsing.tables import END, INVALID, UNREAD, Tables, Token

# [the token before, the token itself, its number]. Either token may be None.
Mark = list[Any]


class SuppliedScanner(Scanner):
    def __init__(
        self, lexicon: Lexicon, tables: Tables, supplied: Iterable[SuppliedToken], name: str
    ) -> None:
        super().__init__(lexicon, tables)
        self.name = name
        self.first_mark = [None, None, 0]
        self._supplied = supplied
        self._kinds = {
            text: self.declared_kind(kind)
            for mode in lexicon.modes.values()
            for text, kind in mode.literals.items()
        }
        self._kinds.update(lexicon.names)

    def tokens(self) -> Iterator[Token]:
        # The caller's scanner may depend on the actions, so it is asked as late as Yacc would.
        mark = self.first_mark
        yield UNREAD, None, mark
        try:
            for token in self._supplied:
                mark[1] = token
                kind = self._kinds.get(token.type) or self._kind_in_any_case(token.type)
                yield kind, token.value, mark
                mark = [token, None, mark[2] + 1]
                yield UNREAD, None, mark
        except Exception as failure:
            if not self.is_past_syntax_error:
                raise
            yield self.end_early("after this token, the scanner failed with", failure, mark)
        else:
            yield END, "", mark

    def _kind_in_any_case(self, name: object) -> int:
        if self.mode.ignore_case:
            for text, kind in self.mode.literals.items():
                if text.casefold() == str(name).casefold():
                    return self.declared_kind(kind)
        return INVALID

    def line_and_column(self, first: Mark, after: Mark | None) -> tuple[int, int]:
        token = first[0] if first is after or first[1] is None else first[1]
        line = getattr(token, "lineno", None) or getattr(token, "line", None)
        return line or 1, getattr(token, "column", None) or 1

    def excerpt(self, first: Mark, after: Mark | None) -> None:
        return None

    def text_of(self, mark: Mark) -> str:
        return str(mark[1].value)

    def describe_invalid(self, mark: Mark) -> str:
        return f"token of type {mark[1].type!r}, which the grammar does not have"
