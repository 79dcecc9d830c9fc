"""A built module's fixed parts, and the course of one call to it.

What only some calls need is imported by them, so that a built module loads quickly.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from types import ModuleType

from sdt_runtime.emission.code import Code, NoCode
from sdt_runtime.emission.emitter import Emitter, SiteFinder
from sdt_runtime.hints import TYPE_CHECKING, Any, NamedTuple
from sdt_runtime.lazy import lazy
from sdt_runtime.parsing.lexicon import Lexicon
from sdt_runtime.parsing.recovery import Aborted, Accepted, paced, up_to_limit
from sdt_runtime.parsing.scanner import Scanner, SuppliedToken
from sdt_runtime.parsing.tables import Frame, Tables
from sdt_runtime.targets import bundled_target
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, diagnose, listed
from sdt_runtime.text.origins import Origins, Run
from sdt_runtime.text.places import Place
from sdt_runtime.text.source import Source
from sdt_runtime.translating.translation import BriefTranslation, KnownLines, Translation, running

if TYPE_CHECKING:
    from sdt_runtime.machine.description import Target
    from sdt_runtime.parsing.chunked import ShortCut
    from sdt_runtime.parsing.refusals import Refusals
    from sdt_runtime.translating.tokenizing import Token

_SHORT_TEXT = 2000  # characters
_FEW_TOKENS = 24
_MARKS = range(_SHORT_TEXT + 2)
_new_tuple = tuple.__new__  # a named tuple's own constructor takes twice as long

# Called with a translation before it starts, in order to record something of it.
Watcher = Callable[[Translation], None]


class _Default:
    def __repr__(self) -> str:
        return "<the grammar's default>"


# A %param's default is worked out afresh in each call, so this stands in for it.
DEFAULT: Any = _Default()


class Result(NamedTuple):
    """What a translation gives: `$$` of the start symbol, the code, and any warnings."""

    value: Any
    code: Code
    warnings: list[Diagnostic]


class Translator:
    """Shared by all calls, so it holds nothing about any of them."""

    def __init__(
        self,
        parse: Callable[..., Any],
        tables: Tables,
        lexicon: Lexicon,
        checksums: Mapping[str, int],
        origins: Sequence[Run],
        target: "str | Target | None" = None,
        starts: Mapping[str, int] | None = None,
        clears: bool = False,
        references: Mapping[str, str] | None = None,
        max_errors: int | None = None,
    ) -> None:
        self.parse = parse
        self.parse_code = parse.__code__
        self._emits = target is not None or not {"code", "put"}.isdisjoint(parse.__code__.co_names)
        self.known_lines = KnownLines()
        self.tables = tables
        self._bottom = (tables.start, None, 0, None)
        self.lexicon = lexicon
        prefix = parse.__name__.removesuffix("parse")
        self.origins = Origins(parse.__code__.co_filename, checksums, origins, prefix, references)
        self._target = target
        if target is not None and not isinstance(target, str):
            target.take_into_module(self.origins)
        self.starts = starts  # with several start rules, the hidden token that selects each
        self.clears = clears  # whether an action calls yyclearin()
        self.max_errors = max_errors
        # For a caller that gives no %param. The parse function takes them after the translation.
        self._defaults = (DEFAULT,) * (parse.__code__.co_argcount - 1)

    @property
    def param_names(self) -> tuple[str, ...]:
        return self.parse_code.co_varnames[1 : self.parse_code.co_argcount]

    def with_defaults(self, params: Mapping[str, Any]) -> "Translator":
        """A translator for one command, whose calls get these where they give no %param."""
        from copy import copy

        translator = copy(self)
        translator._defaults = tuple(params.get(name, DEFAULT) for name in self.param_names)
        return translator

    @lazy
    def target(self) -> "Target | None":
        """A bundled one is loaded on first use."""
        return bundled_target(self._target) if isinstance(self._target, str) else self._target

    @lazy
    def make_emitter(self) -> Callable[[SiteFinder], Emitter]:
        return self.target.emitter() if self.target else Emitter

    @lazy
    def refusals(self) -> "Refusals":
        # Needed if: translator.max_errors == 1
        from sdt_runtime.parsing.refusals import Refusals

        return Refusals(self.lexicon, self.tables)

    @lazy
    def _short_cut(self) -> "ShortCut | None":
        from sdt_runtime.parsing.chunked import short_cut

        return None if self.clears or self.lexicon.steering is not None else short_cut(self.lexicon)

    def translate(self, text: str, filename: str, *params: Any, start: str | None = None) -> Result:
        if not isinstance(text, str):
            kind = type(text).__name__
            raise TypeError(f"translate() takes a str, not {kind}; translate_file() takes a path")
        short_cut = self._short_cut
        if not short_cut or len(text) > _SHORT_TEXT or "\r" in text or "\ufeff" in text:
            return self.translate_source(Source(text, filename), *params, start=start)
        cut, kind_of = short_cut
        words = cut(text)
        if self._emits and len(words) < _FEW_TOKENS:
            translation: Translation = BriefTranslation()
            translation.code = translation.made_emitter = code = self.make_emitter(translation.site)
            translation.put, translation.known = code.entries.append, self.known_lines
        else:
            translation = Translation()
        translation.words = words
        translation.owner = self
        translation.start = self._first_frame(0, start) if self.starts else self._bottom
        translation.tokens = zip(map(kind_of, words), words, _MARKS)  # noqa: B905
        translation.diagnostics = []
        translation.text, translation.filename = text, filename
        return self._run(translation, params)

    def translate_file(
        self,
        path: str | os.PathLike[str],
        encoding: str | None,
        *params: Any,
        start: str | None = None,
    ) -> Result:
        from sdt_runtime.text.files import read_source

        return self.translate_source(read_source(path, encoding), *params, start=start)

    def translate_source(
        self, source: Source, *params: Any, start: str | None = None, watch: Watcher | None = None
    ) -> Result:
        translation = self._begin(self.scanner_for(source), start)
        translation.diagnostics += source.notes
        if watch:
            watch(translation)
        return self._run(translation, params)

    def translate_tokens(
        self,
        tokens: Iterable[SuppliedToken],
        filename: str,
        *params: Any,
        start: str | None = None,
        text: str | None = None,
    ) -> Result:
        from sdt_runtime.parsing.supplied import SuppliedScanner

        scanner = SuppliedScanner(self.lexicon, self.tables, tokens, filename, text)
        translation = self._begin(scanner, start)
        translation.has_supplied_tokens = True
        return self._run(translation, params)

    def translate_lines(
        self,
        lines: Iterable[str],
        filename: str,
        *params: Any,
        start: str | None = None,
        watch: Watcher | None = None,
    ) -> Result:
        from sdt_runtime.parsing.splicing.streams import StreamScanner

        translation = self._begin(StreamScanner(self.lexicon, self.tables, lines, filename), start)
        if watch:
            watch(translation)
        return self._run(translation, params)

    def tokenize(self, text: str, filename: str, *params: Any) -> "Iterator[Token]":
        from sdt_runtime.translating.tokenizing import tokens_of

        if not isinstance(text, str):
            raise TypeError(f"tokenize() takes a str, not {type(text).__name__}")
        translation = self._begin(self.scanner_for(Source(text, filename)), None)
        parse = partial(self.parse, translation, *(params or self._defaults))
        return tokens_of(translation, parse, self.origins)

    def scanner_for(self, source: Source) -> Scanner:
        lexicon = self.lexicon
        if lexicon.keeps_line_ends:
            source = source.with_its_line_ends()
        if lexicon.steering is None or not lexicon.feedback:  # else it may include any text
            lexicon = lexicon.for_text(source.text)
        return self._scanner_maker(lexicon, self.tables, source)

    @lazy
    def _scanner_maker(self) -> Callable[[Lexicon, Tables, Source], Scanner]:
        if self.lexicon.steering is not None:
            from sdt_runtime.parsing.splicing.splicing_scanner import SplicingScanner

            return SplicingScanner
        if self.lexicon.word is None:
            # Needed if: translator.lexicon.word is None
            from sdt_runtime.parsing.stepping import SteppingScanner

            return SteppingScanner
        from sdt_runtime.parsing.chunked import ChunkedScanner

        return ChunkedScanner

    def _begin(self, scanner: Scanner, start: str | None) -> Translation:
        translation = Translation()
        translation.owner = self
        translation.start = self._first_frame(scanner.first_mark, start)
        translation.tokens = paced(scanner.tokens()) if self.clears else scanner.tokens()
        translation.diagnostics = scanner.diagnostics
        translation.scanner = translation.made_scanner = scanner
        if self.max_errors and self.lexicon.steering is not None:
            scanner.after_error = lambda: translation.recovery.note_action_error()
        return translation

    def _first_frame(self, first_mark: Any, start: str | None) -> Frame:
        bottom = (self.tables.start, None, first_mark, None)
        if not self.starts:
            return bottom
        start = next(iter(self.starts)) if start is None else start
        if start not in self.starts:
            raise ValueError(f"start= takes {listed(list(self.starts))}, not {start!r}")
        return self.tables.start[self.starts[start]], None, first_mark, bottom

    def _run(self, translation: Translation, params: tuple[Any, ...]) -> Result:
        value, aborted, parse = None, False, self.parse
        outer = running.set(translation)
        try:
            params = params or self._defaults
            value = parse(translation, *params) if params else parse(translation)
        except Accepted as accepted:
            value = accepted.value
        except Aborted:
            aborted = True
        except Exception as failure:
            from sdt_runtime.translating.failures import explain

            explain(failure, self.origins, translation.here(), translation.diagnostics)
            raise
        finally:
            running.reset(outer)
        diagnostics, emitter = translation.diagnostics, translation.made_emitter
        is_doubtful = aborted or diagnostics or translation.text is None
        if is_doubtful or (emitter is not None and emitter.may_have_flaws()):
            if translation.is_refused:
                if emitter is not None:
                    del emitter.site  # as in `_result`
                raise TranslationError(diagnostics)
            self._raise_if_wrong(translation, aborted, value)
        if emitter is None and self._target is None:
            return _new_tuple(Result, (value, NoCode(), diagnostics))
        return self._result(value, emitter or translation.code, diagnostics)

    def _result(self, value: Any, emitter: Emitter, warnings: list[Diagnostic]) -> Result:
        code = emitter.finish()
        del emitter.site  # it leads back to the translation, which only the collector could free
        if self._target is not None and (target := self.target):
            code.target, code._runs_on = target.name, target
        return _new_tuple(Result, (value, code, warnings))

    def _raise_if_wrong(self, translation: Translation, aborted: bool, value: Any) -> None:
        diagnostics = translation.diagnostics
        if unfinished := translation.scanner.unfinished():
            diagnostics.append(unfinished)
        if not (diagnostics and _has_errors(diagnostics)):
            diagnostics += self._last_errors(translation, aborted)
        if not _has_errors(diagnostics):
            return
        if self.max_errors:
            diagnostics = up_to_limit(diagnostics, self.max_errors)
        make_partial = None if aborted else partial(self._partial_result, translation, value)
        raise TranslationError(diagnostics)._with_partial(make_partial)

    def _partial_result(self, translation: Translation, value: Any) -> Result:
        """Code that an error has left unfinished is given as it was emitted, for no machine."""
        emitter = translation.code
        warnings = [each for each in translation.diagnostics if each.severity != "error"]
        if emitter.may_have_flaws() and any(emitter.flaws()):
            return Result(value, Code([*filter(None, emitter.all_parts())]), warnings)
        return self._result(value, emitter, warnings)

    def _last_errors(self, translation: Translation, aborted: bool) -> list[Diagnostic]:
        if aborted:
            message = "an action stopped the translation here, with YYABORT"
            return [diagnose("error", message, translation.here())]
        # A mistake in an action repeats with the input, so each site is named once.
        errors: dict[Any, Diagnostic] = {}
        origins_of = cache(self.origins.of_frames)
        for message, (frames, _, at) in translation.code.flaws():
            origins = origins_of(tuple(frames))
            if tuple(origins) not in errors:
                place = at if isinstance(at, Place) else Place(translation.scanner, *at)
                detail = f"emitted while translating {place}"
                errors[tuple(origins)] = self.origins.error(message, origins, detail)
        return list(errors.values())


def _has_errors(diagnostics: list[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)


def translator_of(module: ModuleType) -> Translator:
    """A built module's translator, whose name depends on the names that its grammar took."""
    return next(value for value in vars(module).values() if isinstance(value, Translator))
