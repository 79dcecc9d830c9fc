"""A built module's fixed parts, and the course of one call to it.

What only some calls need is imported by them, so that a built module loads quickly.
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import ModuleType

from sdt_runtime.emission.code import Code
from sdt_runtime.emission.emitter import Emitter
from sdt_runtime.hints import TYPE_CHECKING, Any, NamedTuple
from sdt_runtime.parsing.lexicon import Lexicon
from sdt_runtime.parsing.recovery import Aborted, Accepted
from sdt_runtime.parsing.scanner import Scanner, SuppliedToken
from sdt_runtime.parsing.tables import Frame, Tables
from sdt_runtime.targets import bundled_target
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, listed
from sdt_runtime.text.origins import Origins, Run
from sdt_runtime.text.source import Source, diagnose
from sdt_runtime.translating.translation import Translation, running

if TYPE_CHECKING:
    from sdt_runtime.machine.description import Target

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
    ) -> None:
        self.parse = parse
        self.tables = tables
        self.lexicon = lexicon
        prefix = parse.__name__.removesuffix("parse")
        self.origins = Origins(parse.__code__.co_filename, checksums, origins, prefix, references)
        self._target = target
        if target is not None and not isinstance(target, str):
            target.origins = self.origins  # its code is in the module
        self.starts = starts  # with several start rules, the hidden token that selects each
        self.clears = clears  # whether an action calls yyclearin()
        # For a caller that gives no %param. The parse function takes them after the translation.
        self._defaults = (DEFAULT,) * (parse.__code__.co_argcount - 1)

    @property
    def target(self) -> "Target | None":
        """A bundled one is loaded on first use."""
        if isinstance(self._target, str):
            self._target = bundled_target(self._target)
        return self._target

    def translate(self, text: str, filename: str, *params: Any, start: str | None = None) -> Result:
        if not isinstance(text, str):
            kind = type(text).__name__
            raise TypeError(f"translate() takes a str, not {kind}; translate_file() takes a path")
        return self.translate_source(Source(text, filename), *params, start=start)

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
        scanner: Scanner
        if self.lexicon.word is None:
            from sdt_runtime.parsing.stepping import SteppingScanner

            scanner = SteppingScanner(self.lexicon, self.tables, source)
        else:
            from sdt_runtime.parsing.chunked import ChunkedScanner

            scanner = ChunkedScanner(self.lexicon, self.tables, source, self.lexicon.word)
        return self._run(scanner, source.notes, params, start, watch)

    def translate_tokens(
        self, tokens: Iterable[SuppliedToken], filename: str, *params: Any, start: str | None = None
    ) -> Result:
        from sdt_runtime.parsing.supplied import SuppliedScanner

        scanner = SuppliedScanner(self.lexicon, self.tables, tokens, filename)
        return self._run(scanner, [], params, start, None)

    def _first_frame(self, scanner: Scanner, start: str | None) -> Frame:
        bottom = (self.tables.start, None, scanner.first_mark, None)
        if not self.starts:
            return bottom
        start = next(iter(self.starts)) if start is None else start
        if start not in self.starts:
            raise ValueError(f"start= takes {listed(list(self.starts))}, not {start!r}")
        return self.tables.start[self.starts[start]], None, scanner.first_mark, bottom

    def _run(
        self,
        scanner: Scanner,
        notes: list[Diagnostic],
        params: tuple[Any, ...],
        start: str | None,
        watch: Watcher | None,
    ) -> Result:
        first = self._first_frame(scanner, start)
        target = self.target
        emitter = target.emitter() if target else Emitter
        translation = Translation(scanner, emitter, self.parse.__code__, first, self.clears)
        if watch:
            watch(translation)
        diagnostics = translation.diagnostics
        diagnostics += notes
        value, aborted = None, False
        outer = running.set(translation)
        try:
            value = self.parse(translation, *(params or self._defaults))
        except Accepted as accepted:
            value = accepted.value
        except Aborted:
            aborted = True
        except Exception as failure:
            from sdt_runtime.translating.failures import explain

            explain(failure, self.origins, translation.here(), diagnostics)
            raise
        finally:
            running.reset(outer)
        if unfinished := scanner.unfinished():
            diagnostics.append(unfinished)
        if not _has_errors(diagnostics):
            diagnostics += self._last_errors(translation, aborted)
        if _has_errors(diagnostics):
            raise TranslationError(diagnostics)
        code = translation.code.finish()
        if target:
            code.target, code._runs_on = target.name, target
        return Result(value, code, diagnostics)

    def _last_errors(self, translation: Translation, aborted: bool) -> list[Diagnostic]:
        if aborted:
            message = "an action stopped the translation here, with YYABORT"
            return [diagnose("error", message, translation.here())]
        # A mistake in an action repeats with the input, so each site is named once.
        errors: dict[Any, Diagnostic] = {}
        for message, (frames, place) in translation.code.flaws():
            if tuple(frames) not in errors:
                origins = self.origins.of_frames(frames)
                detail = f"emitted while translating {place}"
                errors[tuple(frames)] = self.origins.error(message, origins, detail)
        return list(errors.values())


def _has_errors(diagnostics: list[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)


def translator_of(module: ModuleType) -> Translator:
    """A built module's translator, whose name depends on the names that its grammar took."""
    return next(value for value in vars(module).values() if isinstance(value, Translator))
