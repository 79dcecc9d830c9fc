"""What an action can ask of the scanner: more tokens, another length of match, other input."""

import os

from sdt_runtime.hints import Any
from sdt_runtime.parsing.lexicon import FROM_RULES, Lexicon
from sdt_runtime.parsing.recovery import Aborted, Signal
from sdt_runtime.parsing.splicing.marks import PassageScanner, Stretch, one_token, span_in
from sdt_runtime.parsing.splicing.passages import Inclusion, Passage
from sdt_runtime.parsing.tables import Tables
from sdt_runtime.text.diagnostics import diagnose, suggestion
from sdt_runtime.text.source import Source

DEEPEST_INCLUSION = 100
MOST_RETURNS = 10_000  # of a whole match, with nothing read in between


class Terminated(Signal):
    """yyterminate() leaves the action."""


class SteeredScanner(PassageScanner):
    def __init__(self, lexicon: Lexicon, tables: Tables, passage: Passage) -> None:
        super().__init__(lexicon, tables, passage)
        self.is_on_demand = lexicon.rules_may_switch_modes or lexicon.feedback == FROM_RULES
        self.before: Stretch = one_token(passage, 0, 0)  # the last that the parser was given
        self.match: Stretch | None = None  # the one whose action may steer, while that runs
        self.matched_text = ""  # its text, as the action was given it
        self.inserted: list[tuple[int, Any]] = []
        self.included: list[Passage] = []  # to be scanned next, the last one first
        self.wants_more = self.is_terminated = self.is_exhausted = False
        self._has_begun = False
        self._returned: tuple[Passage, int] | None = None
        self._returns = 0

    def has_begun(self) -> bool:
        return self._has_begun

    def _own_match(self, helper: str) -> Stretch:
        if self.match is None:
            raise RuntimeError(f"{helper}() works only in the action of a %token or an %ignore")
        self.was_steered = True
        return self.match

    def _last_scanned(self, helper: str) -> tuple[Passage, int, int]:
        if self.match is None and self._has_begun and not self.is_on_demand:
            raise self.not_foreseen(helper)
        stretch = self.match or self.before
        return stretch[0], *span_in(stretch, -1)

    def insert_token(self, name: str, value: Any = None) -> None:
        self._own_match("insert_token")
        names, literals = self.lexicon.names, self.literal_kinds()
        if not isinstance(name, str):
            raise self.not_a_name("insert_token", "token", name, names)
        if name not in names and name not in literals:
            near = suggestion(name, [*names, *literals]) or "; declare it with %token"
            raise ValueError(f"there is no token {name or repr(name)}{near}")
        self.inserted.append((names[name] if name in names else literals[name], value))

    def yyless(self, n: int) -> None:
        match = self._own_match("yyless")
        passage, start, end, _, _ = match
        check_length(n, end - start)
        here = passage, start + n
        self._returns = self._returns + 1 if here == self._returned else 0
        self._returned = here
        if self._returns == MOST_RETURNS:
            raise stalled()
        match[:] = one_token(passage, start, start + n)
        self.matched_text = self.matched_text[:n]

    def yymore(self) -> None:
        self._own_match("yymore")
        self.wants_more = True

    def yyterminate(self) -> None:
        self._last_scanned("yyterminate")
        self.is_terminated = True
        if self.match is not None:
            raise Terminated

    def push_input(self, text: str, filename: str | os.PathLike[str]) -> None:
        passage, start, end = self._last_scanned("push_input")
        if self.is_exhausted:
            raise RuntimeError(
                "push_input() comes too late: the parser has read the end of the input, to see"
                " whether this rule goes on; end the rule with a token, or call it from one"
            )
        if not isinstance(text, str):
            raise TypeError(
                f"push_input() takes the text to scan, not {type(text).__name__},"
                " as in push_input(Path(name).read_text(), name)"
            )
        source = Source(text, _file_name("push_input", filename))
        if passage.depth == DEEPEST_INCLUSION:
            message = f"includes are nested over the limit of {DEEPEST_INCLUSION} deep"
            error = diagnose("error", message, passage.place(start, end), _cycle(passage, source))
            self.report(error)
            raise Aborted
        if self.lexicon.keeps_line_ends:
            source = source.with_its_line_ends()
        self.included.append(Passage(source, Inclusion(passage, start, end)))

    def set_line(self, line: int, filename: str | os.PathLike[str] | None = None) -> None:
        passage, start, end = self._last_scanned("set_line")
        if type(line) is not int or line < 0:
            cure = "; convert it with int()" if isinstance(line, str) else ""
            raise ValueError(f"set_line() takes a line's number, not {line!r}{cure}")
        name = None if filename is None else _file_name("set_line", filename)
        passage.renumber(max(end - 1, start) if self._has_begun else None, line, name)


def check_length(n: object, matched: int) -> None:
    if type(n) is not int or not 0 <= n <= matched:
        raise ValueError(
            f"yyless() takes the number of characters to keep, 0 to {matched}, not {n!r}"
        )


def stalled() -> RuntimeError:
    return RuntimeError(
        f"yyless() has given this text back {MOST_RETURNS:,} times, and the same action"
        " takes it again; keep some of it, or change the mode"
    )


def _file_name(helper: str, given: object) -> str:
    name = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(name, str):
        raise TypeError(f"{helper}() takes a file's name as its second argument, not {given!r}")
    return name


def _cycle(passage: Passage, source: Source) -> str:
    names = [source.name, passage.name]
    while passage.included and names[-1] != names[0]:
        passage = passage.included.passage
        names.append(passage.name)
    if names[-1] != names[0]:
        return f"the outermost is {names[-1]}"
    return f"{names[-1]} includes {', which includes '.join(reversed(names[:-1]))} again"
