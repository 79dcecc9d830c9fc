"""Syntax errors: Yacc's recovery through `error` rules, and the report of each error."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain

from sdt_runtime.hints import TYPE_CHECKING, Any
from sdt_runtime.parsing.scanner import Scanner
from sdt_runtime.parsing.stack import Scope
from sdt_runtime.parsing.tables import END, ERROR, UNREAD, Frame, Token
from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.text.diagnostics import Diagnostic, diagnose
from sdt_runtime.text.places import Place

if TYPE_CHECKING:
    from sdt_runtime.parsing.trial import Trials
    from sdt_runtime.parsing.vocabulary import Vocabulary

MOST_SYNTAX_ERRORS = 50
_QUIET_SHIFTS = 3


class Signal(BaseException):
    """Leaves the parse loop. An action's `except Exception` does not catch it."""


class Mistake(Signal):
    """The parser has to recover."""


class Stuck(Mistake):
    """The lookahead does not fit. `before` is the stack before the reductions that it caused."""

    def __init__(self, top: Frame, before: Frame) -> None:
        self.top = top
        self.before = before


class Rejected(Mistake):
    """YYERROR."""


class Accepted(Signal):
    """YYACCEPT."""

    def __init__(self, value: Any) -> None:
        self.value = value


class Aborted(Signal):
    """YYABORT, or an error that the parser cannot get past."""


class Recovery:
    """Stands between a scanner and the parse loop; while all is well it adds no work."""

    def __init__(
        self,
        scanner: Scanner,
        tokens: Iterator[Token],
        start: Frame,
        diagnostics: list[Diagnostic],
        max_errors: int | None,
        refuse: Callable[[Frame, Token], None] | None,
    ) -> None:
        """With `refuse`, that reports the first syntax error, and there is no other."""
        self.scanner = scanner
        self.diagnostics = diagnostics
        self.tokens = self._scanned = tokens
        self._start = start
        self._max_errors, self._refuse = max_errors, refuse
        self.scope: Scope | None = None  # the attributes to go back to, if a marker was popped
        self._must_clear = False
        self._quiet = 0  # tokens to shift before errors are reported again
        self._cleared: Any = None
        self._reported: Any = None  # the mark of the last syntax error
        self._syntax_errors = 0
        self._stuck_at: Any = None
        self._resumed: dict[int, Frame] = {}

    @cached_property
    def trials(self) -> "Trials":
        from sdt_runtime.parsing.trial import Trials

        return Trials(self.scanner.tables)

    @cached_property
    def _vocabulary(self) -> "Vocabulary":
        from sdt_runtime.parsing.vocabulary import Vocabulary

        return Vocabulary(self.scanner)

    def yyerrok(self) -> None:
        self._quiet = 0

    def yyclearin(self) -> None:
        self._must_clear = True

    def cleared(self, kind: int, mark: Any) -> int:
        """The lookahead's kind after an action that may have called `yyclearin()`."""
        must_clear, self._must_clear = self._must_clear, False
        if not must_clear or kind in (END, UNREAD):
            return kind
        self._cleared = mark
        return UNREAD

    def recover(self, mistake: Mistake, top: Frame, lookahead: Token) -> Frame:
        """The stack with `error` shifted. Afterwards `tokens` has the input to go on with."""
        kind, _, mark = lookahead
        if isinstance(mistake, Stuck):
            top = mistake.top
            self.scanner.note_syntax_error(mark)
        if kind == END and self.scanner.unfinished():
            raise Aborted
        resume, start, self.scope = _nearest_error_rule(top, mark)
        if self._refuse and isinstance(mistake, Stuck) and (not resume or self._is_news(mark)):
            self._refuse(mistake.before, lookahead)
            raise Aborted
        if resume is None:
            if isinstance(mistake, Stuck):
                self._repair_the_rest(mistake, lookahead, is_first=not self._resumed)
            raise self._give_up(mark)
        stuck = isinstance(mistake, Stuck)
        discard = (stuck and self._quiet == _QUIET_SHIFTS) or self._goes_round(resume, mark)
        if isinstance(mistake, Stuck) and self._is_news(mark) and self._is_wanted(mark):
            # Needed if: translator.max_errors != 1
            from sdt_runtime.parsing.messages import syntax_error
            from sdt_runtime.parsing.respelling import likely_respelling

            error = self._vocabulary, self.trials, mistake.before, lookahead
            self._report(syntax_error(*error, likely_respelling(*error)), mark)
        pending = [lookahead]
        if discard:
            kind, _, mark = next(self.scanner.cooked(chain(pending, self._scanned)))
            if kind == END:
                raise self._give_up(mark)
            pending = []
        self._quiet = _QUIET_SHIFTS
        self.tokens = chain(self._counting_shifts(pending), self._scanned)
        return resume[0][ERROR], None, start, resume

    def note_action_error(self) -> None:
        # A search for a repair runs token actions ahead of the error that it has yet to report.
        if not self.scanner.is_repairing and self._has_enough_errors():
            raise Aborted

    def _has_enough_errors(self) -> bool:
        most, diagnostics = self._max_errors, self.diagnostics
        if most is None or len(diagnostics) < most:
            return False
        return sum(each.severity == "error" for each in diagnostics) >= most

    def _is_wanted(self, mark: Any) -> bool:
        # A stream goes on for as long as lines come, so it cannot keep all its errors.
        is_unlimited = self.scanner.is_stream and self._max_errors is None
        is_full = (
            is_unlimited and len(self.diagnostics) >= MOST_SYNTAX_ERRORS and self._has_errors()
        )
        return not (is_full or self.scanner.is_misindented(mark))

    def _is_news(self, mark: Any) -> bool:
        return self._quiet <= 0 and (not self._syntax_errors or mark != self._reported)

    def _goes_round(self, resume: Frame, mark: Any) -> bool:
        """Whether recovery is back where it was with nothing read, where Yacc would loop."""
        if mark != self._stuck_at:
            self._stuck_at, self._resumed = mark, {}
        earlier = self._resumed.get(id(resume[0]))
        self._resumed[id(resume[0])] = resume
        if earlier is None:
            return False
        # It has made progress only if the stack is now lower.
        while earlier[3] is not None:
            earlier = earlier[3]
            if earlier[3] is resume[3]:
                return False
        return True

    def _counting_shifts(self, pending: list[Token]) -> Iterator[Token]:
        for kind, value, mark in chain(pending, self._scanned):
            yield kind, value, mark
            if kind >= self.scanner.tables.first_raw_kind:
                kind = self.scanner.cooked_kind
            # The parser asks for more only when it has shifted, ignored or cleared the token.
            if kind != UNREAD and mark != self._cleared:
                self._quiet -= 1
            if self._quiet <= 0:
                return

    def _report(self, diagnostic: Diagnostic, mark: Any) -> None:
        self._reported = mark
        self._syntax_errors += 1
        is_limited = self._max_errors is None and not self.scanner.is_stream
        if is_limited and self._syntax_errors == MOST_SYNTAX_ERRORS:
            self.diagnostics.append(_as_last(diagnostic, f"{MOST_SYNTAX_ERRORS} syntax errors"))
            raise Aborted
        at = len(self.diagnostics)
        if self.scanner.is_repairing:  # it has run token actions, and made layout, further on
            while at and _comes_after(self.diagnostics[at - 1], diagnostic):
                at -= 1
        self.diagnostics.insert(at, diagnostic)
        if self._has_enough_errors():
            raise Aborted

    def _repair_the_rest(self, stuck: Stuck, lookahead: Token, is_first: bool) -> None:
        """No `error` rule helps, so no more actions run. Report what else is wrong."""
        # Needed if: translator.max_errors != 1
        from sdt_runtime.parsing.messages import syntax_error
        from sdt_runtime.parsing.repair import later_errors

        self.scanner.is_repairing = True
        start, mode = self._start if is_first else None, self.scanner.mode
        errors = later_errors(
            self._vocabulary, self.trials, stuck.before, lookahead, self._scanned, start
        )
        for number, (before, token, repair) in enumerate(errors):
            if self.scanner.is_misindented(token[2]):
                return  # which block the lines from here on are in is anyone's guess
            if number or self._is_news(token[2]):
                if repair and repair.respelt and not number:
                    self._withdraw_errors_at(self._vocabulary.place_of(repair.at))
                # The search has read on, perhaps into a mode with other tokens than the error's.
                reached = self.scanner.mode
                self.scanner.mode = reached if number else mode
                error = syntax_error(self._vocabulary, self.trials, before, token, repair)
                self.scanner.mode = reached
                self._report(error, token[2])

    def _withdraw_errors_at(self, place: Place) -> None:
        """An action may have taken a misspelt keyword for a name, and found it undeclared."""
        at = place.filename, place.line, place.column
        if isinstance(self.scanner, TextScanner):  # other tokens may all have one place
            self.diagnostics[:] = [
                each
                for each in self.diagnostics
                if each.expected or (each.filename, each.line, each.column) != at
            ]

    def _give_up(self, mark: Any) -> Aborted:
        if not self._has_errors():
            message = "an action rejected the input here, with YYERROR"
            self.diagnostics.append(diagnose("error", message, Place(self.scanner, mark, mark)))
        return Aborted()

    def _has_errors(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.diagnostics)


def up_to_limit(diagnostics: list[Diagnostic], max_errors: int) -> list[Diagnostic]:
    """Some errors are found together, such as the holes that were left open."""
    errors = [at for at, each in enumerate(diagnostics) if each.severity == "error"]
    if len(errors) < max_errors:
        return diagnostics
    *earlier, last = diagnostics[: errors[max_errors - 1] + 1]
    return [*earlier, _as_last(last, f"{max_errors} errors") if max_errors > 1 else last]


def _as_last(diagnostic: Diagnostic, count: str) -> Diagnostic:
    return diagnostic._replace(details=(*diagnostic.details, f"stopping after {count}"))


def _comes_after(one: Diagnostic, other: Diagnostic) -> bool:
    return one.filename == other.filename and (one.line, one.column) > (other.line, other.column)


def _nearest_error_rule(top: Frame | None, mark: Any) -> tuple[Frame | None, Any, Scope | None]:
    """Pop to a state that shifts `error`. Also gives the first mark and the last scope popped."""
    scope = None
    while top is not None and top[0][ERROR].__class__ is not list:
        _, value, mark, top = top
        if type(value) is Scope:
            scope = value
    return top, mark, scope


def paced(tokens: Iterator[Token]) -> Iterator[Token]:
    """Shows the parser each token no sooner than Yacc reads it, which `yyclearin()` can tell."""
    for token in tokens:
        yield UNREAD, None, token[2]
        yield token
