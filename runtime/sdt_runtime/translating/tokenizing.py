"""A grammar's scanner by itself."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from sdt_runtime.hints import Any, NamedTuple
from sdt_runtime.parsing.recovery import Aborted, Signal
from sdt_runtime.parsing.scanner import LiteralText, Scanner
from sdt_runtime.parsing.tables import END, INVALID, UNREAD
from sdt_runtime.text.diagnostics import TranslationError, diagnose
from sdt_runtime.text.origins import Origins
from sdt_runtime.text.places import Place
from sdt_runtime.translating.translation import Translation, running

_new_tuple = tuple.__new__  # a named tuple's own constructor takes twice as long


class Token(NamedTuple):
    """What `tokenize` yields. `type` is the token's name, or the text of a literal."""

    type: str
    value: Any
    place: Place


class _SetUp(Signal):
    """Stops the parse function where it asks for its first token."""


def _no_tokens() -> Iterator[Any]:
    yield from ()
    raise _SetUp


def tokens_of(
    translation: Translation, parse: Callable[[], object], origins: Origins
) -> Iterator[Token]:
    """`parse` runs `%init`, and hands the token actions to the scanner."""
    scanner, scanned = translation.scanner, translation.tokens
    types, first_raw_kind = _types(scanner), scanner.tables.first_raw_kind
    diagnostics, said, place = translation.diagnostics, 0, translation.place
    dedents = scanner.lexicon.layout[2:]
    translation.tokens = _no_tokens()
    outer: Any = running.set(translation)
    try:
        with suppress(_SetUp):
            parse()
        for kind, value, mark in scanned:
            if kind >= first_raw_kind:
                kind, value = scanner.cook(kind, value, mark)
            if kind == INVALID:
                message = f"unexpected {scanner.describe_invalid(mark)}"
                diagnostics.append(
                    diagnose("error", message, place(mark, None)).of_kind("character")
                )
            elif kind == END and (unfinished := scanner.unfinished()):
                diagnostics.append(unfinished)
            if len(diagnostics) > said:
                if any(each.severity == "error" for each in diagnostics[said:]):
                    raise Aborted
                said = len(diagnostics)
            if kind == END:
                break
            if kind != UNREAD:
                # The caller runs in between, and may be another translation.
                running.reset(outer)
                outer = None
                # Alone, a DEDENT is shown where a message needs it: at the token after it.
                at = place(mark, mark if kind in dedents else None)
                yield _new_tuple(Token, (types[kind], value, at))
                outer = running.set(translation)
    except Aborted:
        raise TranslationError(diagnostics) from None
    except Exception as failure:
        from sdt_runtime.translating.failures import explain

        explain(failure, origins, translation.here(), diagnostics)
        raise
    finally:
        if outer:
            running.reset(outer)


def _types(scanner: Scanner) -> dict[int, str]:
    names = scanner.lexicon.names
    literals = {
        kind: LiteralText(text) if text in names else text
        for text, kind in scanner.literal_kinds().items()
    }
    return literals | {kind: name for name, kind in names.items()}
