"""Makes patterns of the regexes as written, with the parts that `%pattern` names."""

import re

from sdt.generator.lowering.checks.lex_habits import doubt_of_regex
from sdt.generator.patterns.named_parts import Part, expanded
from sdt.generator.patterns.pattern import Pattern
from sdt.generator.patterns.syntax import BadPattern
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.written import Regex, Word, WrittenGrammar
from sdt_runtime.text.diagnostics import suggestion


class _BadPart(Exception):
    """It has been reported where it is declared."""


class Definitions:
    def __init__(self, written: WrittenGrammar, problems: Problems) -> None:
        self._written = written
        self._problems = problems
        self._names = [name.name for name, _ in written.named_patterns]
        self._used: set[str] = set()
        self._parts: list[Part | None] = []
        for name, pattern in written.named_patterns:
            first = written.named_patterns[self._names.index(name.name)][0]
            if first is not name:
                message = f"{name.name} is already a %pattern, at {first.span.file_and_line}"
                problems.error(message, name.span)
            self._parts.append(self._part(pattern))

    def _part(self, written: Regex | Word | None) -> Part | None:
        if isinstance(written, Word):
            return Part(re.escape(written.text or ""), "")
        pattern = written and self.pattern(written, is_token=False)
        return Part(pattern.source, written.flags) if written and pattern else None

    def pattern(self, regex: Regex, is_token: bool = True) -> Pattern | None:
        """None if it is wrong, which has then been reported."""
        span, offsets = regex.span, None
        flags = regex.flags + "i" * self._written.ignore_case
        try:
            source, offsets = expanded(span.text, lambda *use: self._find(regex, is_token, *use))
            pattern = Pattern(source, flags, may_be_empty=not is_token)
        except _BadPart:
            return None
        except BadPattern as bad:
            doubt = doubt_of_regex(span.text, self._written)
            if bad.at is not None:
                span = span.part(span.start + (offsets[bad.at] if offsets else bad.at), span.end)
            self._problems.error(bad.message, span, *filter(None, [doubt]))
            return None
        if doubt := doubt_of_regex(span.text, self._written, pattern.pythons_warning):
            self._problems.warning(doubt, span)
        return pattern

    def _find(self, user: Regex, is_token: bool, name: str, at: int) -> Part | None:
        if not self._names:
            return None  # in a grammar with no %pattern, braces are text, as they are to `re`
        self._used.add(name)
        if name not in self._names:
            cure = suggestion(name, self._names) or r"; for a brace, write \{"
            raise BadPattern(f"there is no %pattern {name}{cure}", at)
        number = self._names.index(name)
        if number == user.names_before and not is_token:
            raise BadPattern(f"{name} cannot hold itself; what nests needs a rule or a mode", at)
        if number >= user.names_before:
            place = self._written.named_patterns[number][0].span.file_and_line
            message = f"{name} is declared later, at {place}; a pattern can use only earlier ones"
            raise BadPattern(message, at)
        if self._parts[number] is None:
            raise _BadPart
        return self._parts[number]

    def warn_of_unused(self) -> None:
        if self._written.has_gaps or self._problems.has("error"):
            return
        for name, _ in self._written.named_patterns:
            if name.name not in self._used:
                message = f"no pattern uses {{{name.name}}}; a %pattern is not a token by itself"
                self._problems.warning(message, name.span)
