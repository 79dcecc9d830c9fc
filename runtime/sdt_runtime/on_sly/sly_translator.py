"""A translator whose scanner and parser are sly's."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from sdt_runtime.hints import Any
from sdt_runtime.lazy import lazy
from sdt_runtime.on_sly.feeding import Feed, watch_reductions
from sdt_runtime.on_sly.lexing import SlyScanner, watch_actions
from sdt_runtime.on_sly.sly_tables import add_default_reductions, tables_of
from sdt_runtime.parsing.lexicon import Lexicon
from sdt_runtime.parsing.refusals import Refusals
from sdt_runtime.parsing.scanner import Scanner
from sdt_runtime.parsing.tables import Tables
from sdt_runtime.text.source import Source
from sdt_runtime.translating.translation import Translation
from sdt_runtime.translating.translator import Result, Translator, Watcher


class SlyTranslator(Translator):
    def __init__(
        self,
        parse: Callable[..., Any],
        parser: Any,
        lexers: Mapping[str, Any],
        tokens: Sequence[tuple[str, str]],
        lexicon: Lexicon,
        **parts: Any,
    ) -> None:
        """`tokens` has sly's name and the grammar's for each kind. `lexicon` is for messages."""
        self._parser, self._lexers = parser, lexers
        self._types = [name for name, _ in tokens]
        names = [name for _, name in tokens]
        tables = tables_of(parser._lrtable, self._types, names, len(lexicon.actions))
        super().__init__(parse, tables, lexicon, **parts)
        add_default_reductions(parser._lrtable, self._types)
        watch_reductions(parser)
        for lexer in lexers.values():
            watch_actions(lexer)

    def feed(self, translation: Translation) -> Feed:
        feed = translation.sly_feed = Feed(translation, self._parser(), self._types)
        return feed

    def translate_lines(
        self,
        lines: Iterable[str],
        filename: str,
        *params: Any,
        start: str | None = None,
        watch: Watcher | None = None,
    ) -> Result:
        """sly's lexer needs the whole text."""
        source = Source("".join(lines), filename)
        return self.translate_source(source, *params, start=start, watch=watch)

    @lazy
    def refusals(self) -> Refusals:
        return Refusals(self.lexicon, self.tables)

    @lazy
    def _short_cut(self) -> None:
        return None

    @lazy
    def _scanner_maker(self) -> Callable[[Lexicon, Tables, Source], Scanner]:
        return partial(SlyScanner, self._lexers, self._types)
