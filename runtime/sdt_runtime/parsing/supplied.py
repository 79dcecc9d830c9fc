"""Tokens that come from the caller's own scanner, or from `tokenize`."""

from collections.abc import Iterable, Iterator
from typing import Any

from sdt_runtime.lazy import lazy
from sdt_runtime.parsing.lexicon import Lexicon
from sdt_runtime.parsing.scanner import LiteralText, Scanner, SuppliedToken
from sdt_runtime.parsing.supplied_places import TokenPlaces, lexer_behind, text_behind
from sdt_runtime.parsing.tables import END, INVALID, UNREAD, Tables, Token
from sdt_runtime.text.places import Excerpt, Extent

# [the token before, the token itself, its number]. Either token may be None.
Mark = list[Any]


class SuppliedScanner(Scanner):
    def __init__(
        self,
        lexicon: Lexicon,
        tables: Tables,
        supplied: Iterable[SuppliedToken],
        name: str,
        text: str | None = None,
    ) -> None:
        super().__init__(lexicon, tables)
        self.name = name
        self.first_mark = [None, None, 0]
        self._supplied = supplied
        self._text = text_behind(supplied) if text is None else text
        # A literal that is a token in no mode is ignored.
        texts = (text for mode in lexicon.modes.values() for text in mode.literals)
        self._literals = dict.fromkeys(texts, UNREAD) | self.literal_kinds()
        # A literal that is spelt as a token's name is told apart more slowly.
        self._kinds = {**self._literals, **lexicon.names}
        for both in self._literals.keys() & lexicon.names.keys():
            del self._kinds[both]

    @lazy
    def _places(self) -> TokenPlaces:
        return TokenPlaces(self.name, self._text)

    def tokens(self) -> Iterator[Token]:
        # The caller's scanner may depend on the actions, so it is asked as late as Yacc would.
        mark, lexer = self.first_mark, lexer_behind(self._supplied)
        token: Any
        yield UNREAD, None, mark
        try:
            for token in self._supplied:
                mark[1] = token
                if lexer is not None and hasattr(token, "__dict__"):
                    token.endlexpos = lexer.lexpos  # as PLY's own parser calls it
                kind = self._kinds.get(token.type) or self._rarer_kind(token.type)
                if kind == END:
                    break
                yield kind, token.value, mark
                mark = [token, None, mark[2] + 1]
                yield UNREAD, None, mark
        except Exception as failure:
            if not self.is_past_syntax_error:
                if isinstance(failure, AttributeError) and failure.obj is mark[1] is not None:
                    raise _not_a_token(mark[1]) from None
                raise
            yield self.end_early("after this token, the scanner failed with", failure, mark)
        else:
            yield END, "", mark

    def _rarer_kind(self, name: str) -> int:
        if name in self.lexicon.names:
            is_literal = isinstance(name, LiteralText) and name in self._literals
            return self._literals[name] if is_literal else self.lexicon.names[name]
        if self.mode.ignore_case:
            for text, kind in self.mode.literals.items():
                if text.casefold() == str(name).casefold():
                    return self.declared_kind(kind)
        return INVALID

    def not_foreseen(self, helper: str) -> RuntimeError:
        return RuntimeError(f"{helper}() needs the grammar's scanner, not translate_tokens()")

    def filename_of(self, first: Mark, after: Mark | None) -> str:
        return self._places.filename_of(*_ends(first, after))

    def line_and_column(self, first: Mark, after: Mark | None) -> tuple[int, int]:
        return self._places.line_and_column(*_ends(first, after))

    def extent(self, first: Mark, after: Mark | None) -> Extent:
        return self._places.extent(*_ends(first, after))

    def text_between(self, first: Mark, after: Mark | None) -> str | None:
        return self._places.text_between(*_ends(first, after))

    def excerpt(self, first: Mark, after: Mark | None) -> Excerpt | None:
        return self._places.excerpt(*_ends(first, after))

    def text_of(self, mark: Mark) -> str:
        return str(mark[1].value)

    def describe_invalid(self, mark: Mark) -> str:
        name, value = mark[1].type, mark[1].value
        is_literal = isinstance(value, str) and value in self._literals and str(name).isidentifier()
        cure = f" (declare %token {name} {str(value)!r})" if is_literal else ""
        return f"token of type {name!r}, which the grammar does not have{cure}"


def _not_a_token(given: object) -> TypeError:
    cure = "; translate() takes a text" if isinstance(given, str) else ""
    kind = type(given).__name__
    return TypeError(f"translate_tokens() takes objects with .type and .value, not {kind}{cure}")


def _ends(first: Mark, after: Mark | None) -> tuple[Any, Any]:
    """A place's first and last token. An empty one has no first, and follows its last."""
    if first is after or first[1] is None:
        return None, first[0]
    return first[1], first[1] if after is None else after[0]
