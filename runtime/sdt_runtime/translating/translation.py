"""The state of one translation, which a module's parse function knows as `yy`."""

import sys
from collections.abc import Callable
from contextvars import ContextVar
from types import CodeType, FrameType

from sdt_runtime.emission.code import Parts
from sdt_runtime.emission.emitter import Emitter
from sdt_runtime.hints import Any
from sdt_runtime.parsing.recovery import Recovery, Stuck
from sdt_runtime.parsing.scanner import Scanner, TextScanner
from sdt_runtime.parsing.tables import Frame
from sdt_runtime.text.diagnostics import Diagnostic, Severity
from sdt_runtime.text.source import Place, diagnose, place_maker

Site = tuple[list[tuple[CodeType, int]], Place]

running: ContextVar["Translation"] = ContextVar("running")


class Translation:
    def __init__(
        self,
        scanner: Scanner,
        emitter: Callable[[Callable[[], Site]], Emitter],
        parse: CodeType,
        start: Frame,
        clears: bool,
    ) -> None:
        self.scanner = scanner
        self.start: tuple[Any, Any, Any, Any] = start
        self.diagnostics: list[Diagnostic] = []
        self.recovery = Recovery(scanner, start, self.diagnostics, clears)
        self.code = emitter(self._site)
        self.place = place_maker(scanner)
        # The parse function replaces this with a view of its own variables.
        self.marks: Callable[[], tuple[Any, Any]] = lambda: (start[2], start[2])
        self._parse = parse

    @property
    def put(self) -> Callable[[Parts], object]:
        """`emit`, for parts in which the generator has shown that there is no hole."""
        # What a caller's scanner gives could be one.
        if isinstance(self.scanner, TextScanner) and not self.code.is_watched:
            return self.code.instructions.append
        return lambda parts: self.code.emit(*parts)

    def here(self) -> Place:
        """`@$` of the action that is running."""
        if self.scanner.running_action is not None:
            return self.scanner.token_place(self.scanner.running_action)
        return Place(self.scanner, *self.marks())

    def error(self, message: object, at: Place | None = None) -> None:
        self._say("error", message, at)

    def warning(self, message: object, at: Place | None = None) -> None:
        self._say("warning", message, at)

    def _say(self, severity: Severity, message: object, at: Place | None) -> None:
        if at is not None and not isinstance(at, Place):
            raise TypeError(f"at= takes a place such as @1, not the value {at!r}")
        self.diagnostics.append(diagnose(severity, str(message), at or self.here()))

    def push_mode(self, name: str) -> None:
        self.scanner.push_mode(name, self.here())

    def set_mode(self, name: str) -> None:
        self.scanner.set_mode(name, self.here())

    def check_progress(self, top: Frame, kind: int) -> None:
        """In a grammar with a cycle, a token that would be reduced on for ever is an error."""
        from sdt_runtime.parsing.trial import EndlessReductions

        try:
            self.recovery.trials.advance_or_raise(top, kind)
        except EndlessReductions:
            raise Stuck(top, top) from None

    def _site(self) -> Site:
        """The calls that led here from the parse function, and the input being translated."""
        frames = []
        frame: FrameType | None = sys._getframe(2)
        while frame is not None:
            frames.append((frame.f_code, frame.f_lasti))
            frame = None if frame.f_code is self._parse else frame.f_back
        return frames, self.here()
