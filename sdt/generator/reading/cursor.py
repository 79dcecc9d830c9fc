"""The words of a grammar file: names, literals, numbers and code in braces."""

import re
from typing import ClassVar

from sdt.generator.reading.problems import Problems, Span
from sdt.generator.reading.python import PythonText, scan_python
from sdt.generator.reading.written import Action, Word, WrittenGrammar
from sdt_runtime.text.diagnostics import character_name, quoted
from sdt_runtime.text.source import Source

_NAME = r"[^\W\d](?:[\w.-]*\w)?"
_QUOTED = re.compile(r"""'((?:\\.|[^\\'\n])*)'|"((?:\\.|[^\\"\n])*)\"""")
_ESCAPE = re.compile(
    r"\\(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2})|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))"
)
_SIMPLE_ESCAPES = dict(zip("abfnrtv\\'\"?", "\a\b\f\n\r\t\v\\'\"?", strict=True))
# Where reading can go on after code with no end: a directive, an alternative or a rule.
_AFTER_UNCLOSED_CODE = re.compile(
    rf"^(?=%|[ \t]*[|;]|(?!(?:else|try|except|finally)\b){_NAME}\s*:)", re.MULTILINE
)
_SIGNS = re.compile(r"[-+*/<>=!&^~:.]+|[][(),}?@#]|%(?![A-Za-z{])|[0-9]+")
DIRECTIVE = re.compile(r"%[A-Za-z][\w-]*")


def unescaped(text: str) -> str:
    """With C's escapes carried out."""
    return _ESCAPE.sub(lambda escape: _character(escape) or escape[0], text)


def _character(escape: re.Match[str]) -> str | None:
    octal, *hexadecimal, letter = escape.groups()
    if letter is not None:
        return _SIMPLE_ESCAPES.get(letter)
    code = int(octal, 8) if octal else int("".join(filter(None, hexadecimal)), 16)
    return chr(code) if code < 0xD800 or 0xE000 <= code <= 0x10FFFF else None


class Unreadable(Exception):
    """The error is reported; the reader has to find a place to go on from."""


class Cursor:
    """Stands at the start of a word: blanks and comments are always behind it."""

    name_pattern: ClassVar[re.Pattern[str]] = re.compile(_NAME)
    blank_pattern: ClassVar[re.Pattern[str]] = re.compile(
        r"[ \t\n\f\v\x1a]+|(/\*(?s:.*?)\*/|//.*|#.*)"
    )

    def __init__(self, source: Source, grammar: WrittenGrammar, problems: Problems) -> None:
        self.source = source
        self.text = source.text
        self.grammar = grammar
        self.problems = problems
        self.comments: list[Span] = []
        self.at = self.last_end = 0
        self.move_to(0)

    def move_to(self, offset: int) -> None:
        self.at = self.last_end = offset
        while match := self.blank_pattern.match(self.text, self.at):
            if match[1] and (not self.comments or self.comments[-1].start < match.start()):
                self.comments.append(self.span(*match.span()))
            self.at = match.end()
        if self.sees("/*"):
            self.problems.error("this comment is never closed with */", self.ahead(2))
            self.grammar.has_gaps = True
            self.at = len(self.text)

    def span(self, start: int, end: int) -> Span:
        return Span(self.source, start, end)

    def ahead(self, length: int = 1) -> Span:
        return self.span(self.at, min(self.at + length, len(self.text)))

    def since(self, start: int) -> Span:
        return self.span(start, max(start, self.last_end))

    def at_end(self) -> bool:
        return self.at >= len(self.text)

    def sees(self, *texts: str) -> bool:
        return self.text.startswith(texts, self.at)

    def take(self, text: str) -> bool:
        found = self.sees(text)
        if found:
            self.move_to(self.at + len(text))
        return found

    def match(self, pattern: re.Pattern[str]) -> Word | None:
        match = pattern.match(self.text, self.at)
        if match is None:
            return None
        self.move_to(match.end())
        return Word(self.span(*match.span()), match[0])

    def name(self) -> Word | None:
        return self.match(self.name_pattern)

    def symbol(self) -> Word | None:
        return self.name() or self.literal()

    def literal(self) -> Word | None:
        if not self.sees("'", '"'):
            return None
        match = _QUOTED.match(self.text, self.at)
        if match is None:
            span = self.span(self.at, self.source.line_end(self.at))
            self.problems.error(f"this literal is not closed with {span.text[0]} on its line", span)
            self.move_to(span.end)
            raise Unreadable
        span = self.span(*match.span())
        self.move_to(span.end)
        for escape in _ESCAPE.finditer(self.text, span.start, span.end):
            if _character(escape) is None:
                message = f"{escape[0]} is not an escape; a backslash is written \\\\"
                self.problems.error(message, self.span(*escape.span()))
        return self.literal_word(span, unescaped(span.text[1:-1]))

    def literal_word(self, span: Span, text: str) -> Word:
        if not text:
            self.problems.error("a literal cannot be empty; for nothing, write %empty", span)
            text = span.text
        return Word(span, repr(text), text)

    def number(self, wanted: str) -> int:
        word = self.match(re.compile(r"[0-9]{1,9}\b"))
        if word is None:
            raise self.unexpected(wanted)
        return int(word.name)

    def sees_rule(self) -> bool:
        """Whether `name :` or `name[alias] :` comes next."""
        at, last_end = self.at, self.last_end
        found = self.name() is not None
        if found and self.take("["):
            found = self.name() is not None and self.take("]")
        found = found and self.sees(":")
        self.at, self.last_end = at, last_end
        return found

    def action(self) -> Action:
        start = self.at
        code = self.python("{", "}")
        return Action(self.since(start), code)

    def python(self, opener: str, closer: str) -> PythonText | None:
        """The code from the opener, at which the cursor stands, to its closer."""
        opening = self.ahead(len(opener))
        code = scan_python(self.span(opening.end, len(self.text)), closer)
        if code.is_closed:
            self.move_to(code.span.end + len(closer))
            return self.noted(code, at_module_level=closer == "%}")
        resume = _AFTER_UNCLOSED_CODE.search(self.text, opening.end)
        end = resume.start() if resume else len(self.text)
        message = f"this {opener} is never closed with {closer}"
        for span in [span for span in code.swallowed if span.start < end][:1]:
            cause = (
                "the comment, after the #" if span.text[0] == "#" else "a string that never ends"
            )
            message += f": the {closer} on line {span.line} is part of {cause}"
        self.problems.error(message, opening)
        self.grammar.has_gaps = True
        self.move_to(end)
        return None

    def noted(self, code: PythonText, at_module_level: bool = False) -> PythonText:
        self.grammar.python_names |= code.names
        if not at_module_level:
            self.grammar.action_names |= code.names
        return code

    def unexpected(self, wanted: str) -> Unreadable:
        word = self.name_pattern.match(self.text, self.at) or DIRECTIVE.match(self.text, self.at)
        if self.at_end():
            found, span = "the end of the file", self.span(self.last_end, self.last_end)
        elif word:
            found, span = quoted(word[0]), self.ahead(len(word[0]))
        else:
            found, span = character_name(self.text[self.at]), self.ahead()
        self.problems.error(f"found {found}; expected {wanted}", span)
        return Unreadable()

    def unquoted(self, wanted: str) -> Unreadable:
        """Like `unexpected`, where a literal could stand."""
        if self.sees("<<EOF>>"):
            message = "<<EOF>> is a pattern; declare %token LAST <<EOF>>, and use that name here"
            self.problems.error(message, self.ahead(len("<<EOF>>")))
            return Unreadable()
        signs = _SIGNS.match(self.text, self.at)
        if signs is None or self.sees("%%"):
            return self.unexpected(wanted)
        message = f"found {signs[0]!r}; expected {wanted}. A literal needs quotes: {signs[0]!r}"
        self.problems.error(message, self.ahead(len(signs[0])))
        return Unreadable()

    def skip_to(self, pattern: re.Pattern[str], start: int) -> None:
        """Give up on what began at `start`, and go on at the pattern's next match."""
        self.grammar.has_gaps = True
        match = pattern.search(self.text, max(min(self.last_end, self.at), start + 1))
        self.move_to(match.start() if match else len(self.text))
