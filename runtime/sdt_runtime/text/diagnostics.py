"""Errors, warnings and notes, and the one formatter that they all go through."""

from collections.abc import Callable, Iterable, Sequence

from sdt_runtime.hints import TYPE_CHECKING, Any, Literal, NamedTuple
from sdt_runtime.lazy import lazy
from sdt_runtime.text.places import Excerpt, Place, Spot

Severity = Literal["error", "warning", "note"]
Kind = Literal["character", "syntax", "action"]

_TAB = 4


class _DiagnosticFields(NamedTuple):
    severity: Severity
    message: str
    filename: str
    line: int = 1
    column: int = 1
    excerpt: Excerpt | None = None
    details: tuple[str, ...] = ()
    expected: tuple[str, ...] = ()  # for a syntax error, every token that would have fitted


class Diagnostic(_DiagnosticFields):
    """Something to say about a place. `str()` gives it as the command line prints it.

    Its own attributes stand beside the tuple's fields, which callers unpack and compare.
    """

    kind: Kind = "action"
    unexpected: str = ""  # for a syntax error, the token that was found, named as in `expected`

    @lazy
    def place(self) -> Place:
        return Place(Spot(self.filename, self.line, self.column, self.excerpt), None, None)

    @lazy
    def found(self) -> str:
        """The offending text."""
        try:
            return self.place.text
        except LookupError:
            return self.excerpt.marked if self.excerpt else ""

    def of_kind(self, kind: Kind) -> "Diagnostic":
        changed = self._replace()
        changed.kind = kind
        return changed

    if not TYPE_CHECKING:

        def _replace(self, **changes):
            changed = super()._replace(**changes)
            vars(changed).update(vars(self))
            if not changes.keys().isdisjoint(("filename", "line", "column")):
                vars(changed).pop("place", None)
            return changed

        __replace__ = _replace

    def __str__(self) -> str:
        lines = [f"{self.filename}:{self.line}:{self.column}: {self.severity}: {self.message}"]
        if self.excerpt:
            lines += _underlined(self.line, self.excerpt)
        lines += [f"  {detail}".rstrip() for detail in self.details]
        return "\n".join(map(_harmless, "\n".join(lines).split("\n")))


def diagnose(severity: Severity, message: str, place: Place, *details: str) -> Diagnostic:
    locator, marks = place._locator, (place._first, place._after)
    line, column = locator.line_and_column(*marks)
    excerpt = locator.excerpt(*marks)
    diagnostic = Diagnostic(severity, message, place.filename, line, column, excerpt, details)
    diagnostic.place = place
    return diagnostic


class TranslationError(Exception):
    """The input is wrong. `diagnostics` holds the errors, `warnings` all else that was said.

    A library may refuse many inputs and show none, so each part is worked out when it is read.
    """

    diagnostics: list[Diagnostic]
    _make_partial: Callable[[], Any] | None = None

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self._reported = reported = [*diagnostics]
        if len(reported) == 1 and reported[0].severity == "error":
            self.diagnostics = reported.copy()
        else:
            self.diagnostics = [each for each in reported if each.severity == "error"]

    @lazy
    def warnings(self) -> list[Diagnostic]:
        return [each for each in self._reported if each.severity != "error"]

    @lazy
    def partial(self) -> "Any | None":
        """The `Result`, if the translation got to the end in spite of the errors; else None."""
        return self._make_partial() if self._make_partial else None

    def _with_partial(self, make: Callable[[], Any] | None) -> "TranslationError":
        self._make_partial = make
        return self

    @lazy
    def args(self) -> tuple[Any, ...]:  # type: ignore[override]
        return ("\n".join(map(str, self._reported)),)

    def __str__(self) -> str:
        return str(Exception(*self.args))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.args))})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Not `partial`: the grammar's values need not be fit for pickling.
        return type(self), (self._reported,)


def _underlined(line: int, excerpt: Excerpt) -> list[str]:
    before, marked, after = excerpt
    indent = _width(before.expandtabs(_TAB))
    length = _width((before + marked).expandtabs(_TAB)) - indent
    number = f"{line:5}"
    return [
        f"{number} | {(before + marked + after).expandtabs(_TAB)}".rstrip(" "),
        f"{' ' * len(number)} | {' ' * indent}^{'~' * (length - 1)}",
    ]


def _harmless(line: str) -> str:
    """Control characters from a user's file must not reach the terminal."""
    if line.isprintable():
        return line
    return "".join(
        c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in readable(line)
    )


def readable(text: str) -> str:
    """In an ASCII locale, Python gives an accent in a file's name as the bytes of its UTF-8."""
    try:
        return text.encode(errors="surrogateescape").decode()
    except UnicodeError:
        return text


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    import unicodedata

    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )


def quoted(text: str, longest: int = 40) -> str:
    """A piece of the user's text, fit to stand in a message."""
    return repr(text if len(text) <= longest else text[: longest - 3] + "...")


def listed(words: Sequence[str], conjunction: str = "or") -> str:
    """The words as prose: `a, b or c`."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def suggestion(word: str, known: Iterable[str], likeness: float = 0.6) -> str:
    """The end of a message, if a known word is near this one; else nothing."""
    import difflib

    by_folded = {each.casefold(): each for each in sorted(known)}
    near = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=likeness)
    return f"; did you mean {by_folded[near[0]]}?" if near else ""


_TYPED_AS = {
    **dict.fromkeys("\u2018\u2019\u201a\u2032\u00b4", "a typographic quote; type '"),
    **dict.fromkeys("\u201c\u201d\u201e\u2033", 'a typographic quote; type "'),
    **dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "a typographic dash; type -"),
    **dict.fromkeys("\u00a0\u2007\u202f", "a no-break space; type a plain space"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff", "an invisible character; delete it"),
}


def look_alike(line: str) -> str:
    """For a message about a whole line: the first character in it that is not what it seems."""
    found = next((each for each in line if each in _TYPED_AS), None)
    return f"; the line has {character_name(found)}" if found else ""


def character_name(character: str) -> str:
    """A character for a message, with what it is if the eye cannot tell."""
    if character in _TYPED_AS:
        return f"{character!r} ({_TYPED_AS[character]})"
    if character.isascii():
        return repr(character)
    import unicodedata

    name = unicodedata.name(character, "").lower()
    return f"{character!r} ({f'U+{ord(character):04X} {name}'.strip()})"
