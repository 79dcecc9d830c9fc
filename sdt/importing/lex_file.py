"""Reads a Lex or flex `.l` file."""

import re
from dataclasses import dataclass, field

from sdt.generator.reading import c_code
from sdt.generator.reading.problems import Problems, Span
from sdt.importing.lex_syntax import BadLexPattern, read_pattern
from sdt.importing.lex_tree import LexPattern
from sdt_runtime.parsing.lexicon import INITIAL
from sdt_runtime.text.diagnostics import look_alike
from sdt_runtime.text.source import Source

_DEFINITION = re.compile(r"([A-Za-z_][\w-]*)[ \t]+(\S.*)")
_CONDITIONS = re.compile(r"%([sSxX])[A-Za-z]*[ \t]+(.*)")
_OPTION = re.compile(r"""[\w-]+(?:\s*=\s*(?:"[^"]*"|\S+))?""")
_MODES = re.compile(r"<(\*|[A-Za-z_][\w-]*(?:\s*,\s*[A-Za-z_][\w-]*)*)>")
_SCOPE_OPENS = re.compile(r"\s*\{[ \t]*(?:/\*.*?\*/[ \t]*)?$", re.MULTILINE)
_SAME_AS_NEXT = re.compile(r"\|[ \t]*(?:/\*.*?\*/|//.*)?[ \t]*$", re.MULTILINE)
_IN_ACTION = re.compile(rf"{c_code.COMMENT}|{c_code.QUOTED}|[{{}}\n]")
_CASELESS = ("case-insensitive", "caseless", "nocase-sensitive", "nocaseful")
_CASEFUL = ("case-sensitive", "caseful", "nocase-insensitive", "nocaseless")
_NO_DEFAULT = "nodefault"


@dataclass
class LexRule:
    span: Span  # of the pattern
    pattern: LexPattern | None  # None for <<EOF>>
    modes: tuple[str, ...]
    action: Span | None  # None if it shares the next rule's
    comments: list[Span]


@dataclass
class LexFile:
    source: Source
    modes: dict[str, bool] = field(default_factory=lambda: {INITIAL: True})  # is it inclusive?
    rules: list[LexRule] = field(default_factory=list)
    ignore_case: bool = False
    copies_unmatched: bool = True
    c_code: list[Span] = field(default_factory=list)
    c_options: list[Span] = field(default_factory=list)
    last_comments: list[Span] = field(default_factory=list)


def read_lex(source: Source, problems: Problems, ignore_case: bool = False) -> LexFile:
    """`ignore_case` is flex's -i, which an option in the file overrides."""
    reader = _Reader(source, problems)
    reader.file.ignore_case = ignore_case
    reader.definitions_section()
    reader.rules_section()
    if source.text[reader.at :].strip():
        reader.file.c_code.append(Span(source, reader.at, len(source.text)))
    problems.stop_if_wrong()
    return reader.file


class _Reader:
    def __init__(self, source: Source, problems: Problems) -> None:
        self.file = LexFile(source)
        self.source = source
        self.text = source.text
        self.problems = problems
        self.at = 0
        self.definitions: dict[str, str] = {}

    def _rest_of_line(self) -> Span:
        span = Span(self.source, self.at, self.source.line_end(self.at))
        self.at = min(span.end + 1, len(self.text))
        return span

    def _skip_blanks(self) -> bool:
        start = self.at
        self.at += len(self.text[start : self.source.line_end(start)]) - len(self._line().lstrip())
        return self.at > start

    def _line(self) -> str:
        return self.text[self.at : self.source.line_end(self.at)]

    def _take_until(self, closer: str) -> Span:
        end = self.text.find(closer, self.at + 2)
        if end < 0:
            opening = Span(self.source, self.at, self.at + 2)
            self.problems.error(f"this {opening.text} is never closed", opening)
        span = Span(self.source, self.at, len(self.text) if end < 0 else end + len(closer))
        self.at = span.end
        return span

    def _took_code(self, is_indented: bool) -> bool:
        """Take a comment, a blank line or a piece of C, if one is next."""
        line = self._line()
        if line.startswith("/*"):
            self.file.last_comments.append(self._take_until("*/"))
        elif line.startswith("%{"):
            self.file.c_code.append(self._take_until("%}"))
        elif re.match(r"%top\s*\{", line):
            self.file.c_code.append(self._take_until("\n}"))
        elif not line.strip("\x1a") or (is_indented and line.startswith("//")):
            self.file.last_comments += [span for span in [self._rest_of_line()] if "//" in line]
        elif is_indented:
            self.file.c_code.append(self._rest_of_line())
        else:
            return False
        return True

    def definitions_section(self) -> None:
        while self.at < len(self.text):
            if self._took_code(self._skip_blanks()):
                continue
            span = self._rest_of_line()
            line = span.text.rstrip()
            if line.startswith("%%"):
                return
            if conditions := _CONDITIONS.match(line):
                names = re.sub(c_code.COMMENT, "", conditions[2]).replace(",", " ").split()
                self.file.modes |= dict.fromkeys(names, conditions[1] in "sS")
            elif line.startswith("%"):
                self._options(span)
            elif definition := _DEFINITION.match(line):
                self.definitions[definition[1]] = definition[2]
            else:
                message = f"expected a definition, a % line or %%{look_alike(line)}"
                self.problems.error(message, span)
        self.problems.error("the rules come after a line that holds %%", self._rest_of_line())

    def _options(self, span: Span) -> None:
        options = set(_OPTION.findall(span.text)[1:]) if span.text.startswith("%opt") else {""}
        self.file.ignore_case |= not options.isdisjoint(_CASELESS)
        self.file.ignore_case &= options.isdisjoint(_CASEFUL)
        self.file.copies_unmatched &= _NO_DEFAULT not in options
        if options - {*_CASELESS, *_CASEFUL, _NO_DEFAULT}:
            self.file.c_options.append(span)

    def rules_section(self) -> None:
        scopes: list[tuple[str, ...]] = []
        while self.at < len(self.text):
            is_indented = self._skip_blanks()
            # Indented text is C, except in a scope, where it is a rule.
            if self._took_code(is_indented and (not scopes or self._line().startswith("//"))):
                continue
            if self.text.startswith("%%", self.at):
                self._rest_of_line()
                return
            if scopes and self.text.startswith("}", self.at):
                scopes.pop()
                self.at += 1
                continue
            own = self._modes()
            if own and (opening := _SCOPE_OPENS.match(self.text, self.at)):
                scopes.append(own)
                self.at = opening.end()
            else:
                self._rule(tuple(name for scope in [*scopes, own] for name in scope))

    def _modes(self) -> tuple[str, ...]:
        match = _MODES.match(self.text, self.at)
        if match is None:
            return ()
        self.at = match.end()
        names = tuple(self.file.modes if match[1] == "*" else re.findall(r"[\w-]+", match[1]))
        for name in names:
            if name not in self.file.modes:
                span = Span(self.source, *match.span())
                self.problems.error(f"{name} is not declared with %x or %s", span)
        return names

    def _rule(self, modes: tuple[str, ...]) -> None:
        start, pattern = self.at, None
        if self.text.startswith("<<EOF>>", start):
            self.at += len("<<EOF>>")
            ended = {name for x in self.file.rules if x.pattern is None for name in x.modes}
            modes = tuple(name for name in modes or self.file.modes if name not in ended)
        else:
            try:
                flags = "i" * self.file.ignore_case
                pattern, self.at = read_pattern(self.text, start, self.definitions, flags)
            except BadLexPattern as bad:
                message, at = bad.args
                self.problems.error(message, Span(self.source, at, at + 1))
                self._rest_of_line()
                return
            modes = modes or tuple(name for name, is_open in self.file.modes.items() if is_open)
        span = Span(self.source, start, self.at)
        modes = tuple(name for name in self.file.modes if name in modes)
        self.file.rules.append(
            LexRule(span, pattern, modes, self._action(), self.file.last_comments)
        )
        self.file.last_comments = []

    def _action(self) -> Span | None:
        self._skip_blanks()
        if _SAME_AS_NEXT.match(self.text, self.at):
            self._rest_of_line()
            return None
        if self.text.startswith("%{", self.at):
            span = self._take_until("%}")
            return span.part(span.start + 2, span.end - 2)
        start, depth, end = self.at, 0, len(self.text)
        for match in _IN_ACTION.finditer(self.text, start):
            depth += (match[0] == "{") - (match[0] == "}")
            if match[0] == "\n" and depth <= 0:
                end = match.start()
                break
        if depth > 0:
            self.problems.error("this action is never closed", Span(self.source, start, start + 1))
        self.at = min(end + 1, len(self.text))
        return Span(self.source, start, end)
