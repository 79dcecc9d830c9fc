"""The stack of modes, for the scanners that can take one lexeme at a time."""

from abc import abstractmethod

from sdt_runtime.hints import Any
from sdt_runtime.parsing.lexicon import INITIAL, Lexicon, Mode, literal_kind
from sdt_runtime.parsing.tables import END, INVALID, UNREAD, Tables
from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.text.diagnostics import Diagnostic, diagnose
from sdt_runtime.text.places import Place
from sdt_runtime.text.source import Source

Lexeme = tuple[int, Any, int, int]  # kind, value, start, end


def longest_match(text: str, mode: Mode, start: int, skips: bool = True) -> Lexeme:
    """By trying every pattern. With `skips`, it passes over ignored text that has no action."""
    size, candidates = len(text), mode.candidates
    while start < size:
        kind, end = INVALID, start
        for matcher, own in candidates[text[start]]:
            if (match := matcher(text, start)) and (reached := match.end()) > end:
                kind = own if isinstance(own, int) else literal_kind(match, own)
                end = reached
        if kind == INVALID:
            end += 1
        if kind != UNREAD or not skips:
            return kind, text[start:end], start, end
        start = end
    return END, "", size, size


def stopped_iteration(stop: StopIteration) -> RuntimeError:
    """Python would replace an action's on its way out of a generator, and drop its place."""
    return RuntimeError("the action raised StopIteration").with_traceback(stop.__traceback__)


class ModalScanner(TextScanner):
    def __init__(self, lexicon: Lexicon, tables: Tables, source: Source) -> None:
        super().__init__(lexicon, tables, source)
        self._modes: list[tuple[str, Place | None]] = [(INITIAL, None)]  # and where each began

    def push_mode(self, name: str, at: Place) -> None:
        self.check_mode("push_mode", name)
        self._modes.append((name, at))
        self._switch_to(name)

    def set_mode(self, name: str, at: Place) -> None:
        self.check_mode("set_mode", name)
        if name != self._modes[-1][0]:
            self._modes[-1] = name, at
            self._switch_to(name)

    def pop_mode(self) -> None:
        if len(self._modes) == 1:
            raise RuntimeError("pop_mode() has no mode to go back to; push_mode() comes first")
        self._modes.pop()
        self._switch_to(self._modes[-1][0])

    def _switch_to(self, name: str) -> None:
        self.mode = self.lexicon.modes[name]
        self.was_steered = True
        if self.running_action is None and self.has_begun():
            self.rules_steer = True

    @abstractmethod
    def has_begun(self) -> bool:
        """False while %init runs."""

    def unfinished(self) -> Diagnostic | None:
        if failure := super().unfinished():
            return failure
        for name, at in self._modes:
            if at is not None and not self.lexicon.modes[name].may_end:
                message = f"the input ends inside the {name} that begins here"
                return diagnose("error", message, at).of_kind("character")
        return None
