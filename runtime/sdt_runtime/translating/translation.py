"""The state of one translation, which a module's parse function knows as `yy`.

A short input is over in a few microseconds, so each part is made only when it is first used.
"""

import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import CodeType, FrameType

from sdt_runtime.emission.code import Parts
from sdt_runtime.emission.emitter import Emitter, SiteFinder
from sdt_runtime.hints import TYPE_CHECKING, Any, Protocol
from sdt_runtime.lazy import lazy
from sdt_runtime.parsing.lexicon import Lexicon
from sdt_runtime.parsing.recovery import Recovery, Stuck
from sdt_runtime.parsing.scanner import Scanner
from sdt_runtime.parsing.tables import END, Frame, Token
from sdt_runtime.text.diagnostics import Diagnostic, Severity, diagnose
from sdt_runtime.text.places import GivenPlace, Place, place_maker, refuse_non_place
from sdt_runtime.text.source import Source

if TYPE_CHECKING:
    from sdt_runtime.parsing.refusals import Refusals

# The calls that led to an emit from the parse function, and its at= or else the marks of the input.
Site = tuple[list[tuple[CodeType, int]], "Translation", Place | tuple[Any, Any]]
_MOST_CALLS = 20
_MOST_KNOWN = 1 << 15

running: ContextVar["Translation"] = ContextVar("running")


class Owner(Protocol):
    """What a translation needs of its translator."""

    parse_code: CodeType
    lexicon: Lexicon
    known_lines: "KnownLines"
    max_errors: int | None

    @property
    def refusals(self) -> "Refusals": ...

    @property
    def make_emitter(self) -> Callable[[SiteFinder], Emitter]: ...

    def scanner_for(self, source: Source) -> Scanner: ...


class Translation:
    """The translator sets the attributes up to `diagnostics`, and `scanner` or else `text`."""

    owner: Owner
    start: tuple[Any, Any, Any, Any]
    tokens: Iterator[Token]
    diagnostics: list[Diagnostic]
    # The parse function replaces this with a view of its own variables.
    marks: Callable[[], tuple[Any, Any]] = staticmethod(lambda: (None, None))
    text: str | None = None  # a short one, whose tokens were cut without a scanner
    words: list[str]  # that text's tokens
    filename: str
    made_scanner: Scanner | None = None
    made_emitter: Emitter | None = None
    has_supplied_tokens = False
    is_refused = False
    _ends = 0
    _parse_frame: FrameType | None = None
    sly_feed: Any = None  # in a module built for sly, what stands beside its parser
    debug_recorder: Any = None  # under the debugger, what takes the calls of `debug_info`

    @lazy
    def scanner(self) -> Scanner:
        self.made_scanner = self.owner.scanner_for(Source(self.text or "", self.filename))
        return self.made_scanner

    @lazy
    def recovery(self) -> Recovery:
        most = self.owner.max_errors
        refuse = self.refuse if most == 1 else None
        return Recovery(self.scanner, self.tokens, self.start, self.diagnostics, most, refuse)

    @lazy
    def code(self) -> Emitter:
        self.made_emitter = self.owner.make_emitter(self.site)
        self.made_emitter.expect_long_input()
        return self.made_emitter

    @lazy
    def place(self) -> Callable[[Any, Any], Place]:
        return place_maker(self.scanner)

    @lazy
    def put(self) -> Callable[[Parts], object]:
        """`emit`, for parts in which the generator has shown that there is no hole."""
        code = self.code
        # What a caller's scanner gives could be one.
        if self.has_supplied_tokens or code.is_watched:
            return lambda parts: code.emit(*parts)
        return code.entries.append

    @lazy
    def known(self) -> Any:
        """What turns parts into what `put` takes, in a grammar with a target."""
        if self.has_supplied_tokens or self.code.is_watched:
            return _Unchanged()
        return self.owner.known_lines

    def here(self) -> Place:
        """`@$` of the action that is running."""
        scanner = self.scanner
        if scanner.running_action is not None:
            return scanner.token_place(scanner.running_action)
        first, after = self.marks()
        return self.place(first, after)

    def origin(self) -> Place:
        """What the instruction that is being emitted is for."""
        at = self.code.at
        return GivenPlace(at._locator, at._first, at._after) if at else self.here()

    def error(self, message: object, at: Place | None = None) -> None:
        self._say("error", message, at)

    def warning(self, message: object, at: Place | None = None) -> None:
        self._say("warning", message, at)

    def _say(self, severity: Severity, message: object, at: Place | None) -> None:
        refuse_non_place(at)
        self.diagnostics.append(diagnose(severity, str(message), at or self.here()))
        if self.owner.max_errors and severity == "error":
            self.recovery.note_action_error()

    def refuse(self, before: Frame, token: Token) -> None:
        """Report the syntax error that ends a translation under `%max-errors 1`."""
        refusals, error = self.owner.refusals, None
        if self.text is not None:
            scanner = self.made_scanner
            error = refusals.of_word(scanner, self.text, self.filename, self.words, before, token)
        if error is None:
            unfinished = self.scanner.unfinished() if token[0] == END else None
            error = unfinished or refusals.of_token(self.scanner, before, token)
        self.diagnostics.append(error)
        self.is_refused = True

    def push_mode(self, name: str) -> None:
        self.scanner.push_mode(name, self.here())

    def set_mode(self, name: str) -> None:
        self.scanner.set_mode(name, self.here())

    def less(self, value: Any, n: int) -> Any:
        """`yyless(n)` in the action itself, which also cuts `$$` if that is still the text."""
        scanner: Any = self.scanner
        is_text = type(value) is str and value == getattr(scanner, "matched_text", None)
        scanner.yyless(n)
        return scanner.matched_text if is_text else value

    def end_again(self, top: Frame, mark: Any) -> Iterator[Token]:
        """After a rule has shifted the end of the input."""
        self._ends += 1
        if self._ends.bit_count() == 1:  # the check goes through all that is left of the parse
            self.check_progress(top, END)
        return iter([(END, "", mark)])

    def check_progress(self, top: Frame, kind: int) -> None:
        """In a grammar with a cycle, a token that would be reduced on for ever is an error."""
        from sdt_runtime.parsing.trial import EndlessReductions

        try:
            self.recovery.trials.advance_or_raise(top, kind)
        except EndlessReductions:
            raise Stuck(top, top) from None

    def site(self, skipped: int) -> Site:
        parse, frame = self.owner.parse_code, sys._getframe(skipped + 1)
        frames = [(code := frame.f_code, frame.f_lasti)]
        while code is not parse and (caller := frame.f_back):
            # A walk of a deep tree would otherwise take the square of its depth.
            if len(frames) == _MOST_CALLS:
                frames += self._action_frame(caller)
                break
            frame = caller
            frames.append((code := frame.f_code, frame.f_lasti))
        at = self.made_emitter and self.made_emitter.at
        token = self.made_scanner and self.made_scanner.running_action
        return frames, self, at or (self.marks() if token is None else (token, None))

    def _action_frame(self, inner: FrameType | None) -> list[tuple[CodeType, int]]:
        frame = self._parse_frame or inner
        while frame and frame.f_code is not self.owner.parse_code:
            frame = frame.f_back
        self._parse_frame = frame
        return [(frame.f_code, frame.f_lasti)] if frame else []


class BriefTranslation(Translation):
    """Of a few tokens that are sure to need an emitter. The translator sets these at once."""

    # Python reads an attribute three times as fast where its class has no `lazy` of that name.
    code: Any = None
    put: Any = None
    known: Any = None


class KnownLines(dict[Parts, Any]):
    """`put(known[parts])` is an `emit` that runs no Python for an instruction that came before.

    It is for parts that the generator has shown to be plain text and integers. One translator's
    calls share it, since it holds only what follows from the parts.
    """

    def __missing__(self, parts: Parts) -> Any:
        entry, is_shared = running.get().code.entry_for(parts)
        if is_shared and len(self) < _MOST_KNOWN:
            self[parts] = entry
        return entry


class _Unchanged:
    def __getitem__(self, parts: Parts) -> Parts:
        return parts
