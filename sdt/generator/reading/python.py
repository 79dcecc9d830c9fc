"""Walks over Python text that holds `$` and `@`, to find its end and the references in it.

Python's own tokenizer cannot do this: it rejects `$`, and it sees into f-strings only from 3.12.
"""

import keyword
import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from sdt.generator.reading.problems import Span

_CODE = re.compile(
    r"""[ \t\f]*(?:
      (?P<string>(?i:[rbuft]|[bft]r|r[bft])?(?:'{3}|"{3}|'|"))
    | (?P<word>\w+)
    | (?P<reference>[$@](?:\$|-?[0-9]+|[^\W\d]\w*|\[[\w.-]+\]))
    | (?P<comment>\#[^\n]*)
    | (?P<continued>\\\n)
    | (?P<newline>\n)
    | (?P<other>%\}|\.\.\.|.)
    )""",
    re.VERBOSE,
)
_IN_STRING = re.compile(r"""\\N\{|\\[^{}]|\{\{|\}\}|['"{}\n]""")
_SECTION_MARK = re.compile(r"[ \t]*%%")
_NEXT_BINDING = re.compile(r"\s*(?:[^\W\d]\w*\s*=(?!=)|\))")
_ECHO = re.compile(r"(?<![=!<>])=\s*(?=[}:]|![rsa])")
_CONSTANTS = ("True", "False", "None")


class Reference(NamedTuple):
    """`$key` or `@key`."""

    span: Span
    sigil: str
    key: str
    starts_statement: bool


class EchoedField(NamedTuple):
    """An f-string's `{expression=}`, by offsets in the file."""

    brace: int
    equals: int
    end: int  # of the blanks after the =


@dataclass
class PythonText:
    span: Span
    references: list[Reference] = field(default_factory=list)
    names: set[str] = field(default_factory=set)
    echoed_fields: list[EchoedField] = field(default_factory=list)
    # Offsets of the lines that begin inside a string, and of those that continue a statement.
    string_lines: set[int] = field(default_factory=set)
    continued_lines: set[int] = field(default_factory=set)
    last_token_end: int = 0
    is_closed: bool = False
    # Comments and unfinished strings that hold a `}`: the usual reasons for a missing end.
    swallowed: list[Span] = field(default_factory=list)


@dataclass
class _String:
    start: int
    quote: str
    has_fields: bool
    is_raw: bool
    in_format: bool = False  # this is the text after a field's colon


@dataclass
class _Code:
    start: int = 0  # of an f-string's field
    brackets: int = 0
    braces: int = 0


def scan_python(within: Span, closer: str | None = None) -> PythonText:
    """Read to the closer: `}`, `%}`, or `)` for one of several bindings. With none, read it all."""
    return _Scan(within, closer).run()


class _Scan:
    def __init__(self, within: Span, closer: str | None) -> None:
        self.text = within.source.text
        self.at, self.end = within.start, within.end
        self.closer = closer
        self.found = PythonText(within, last_token_end=within.start)
        self.nesting: list[_Code | _String] = [_Code()]
        self.after_operand = False
        self.starts_statement = True

    def run(self) -> PythonText:
        while self.at < self.end:
            inner = self.nesting[-1]
            if isinstance(inner, _String):
                self._string_step(inner)
            else:
                self._code_step(inner)
        self.found.span = self.found.span.part(self.found.span.start, self.end)
        return self.found

    def _code_step(self, code: _Code) -> None:
        match = _CODE.match(self.text, self.at, self.end)
        if match is None or match.lastgroup is None:
            self.at = self.end
            return
        kind = match.lastgroup
        token, start, self.at = match[kind], match.start(kind), match.end()
        if kind in ("newline", "continued"):
            self._new_line(continued=kind == "continued" or code.brackets > 0)
        elif kind == "comment":
            self._note_swallowed(start, self.at)
        elif len(self.nesting) == 1 and self._closes(token, code):
            self.end = start + len(token) - len(self.closer or "")
            self.found.is_closed = True
        else:
            self.after_operand = self._token(kind, token, start, code)
            self.starts_statement = False
            self.found.last_token_end = self.at

    def _new_line(self, continued: bool) -> None:
        if len(self.nesting) > 1:
            self.found.string_lines.add(self.at)
        elif self.closer and _SECTION_MARK.match(self.text, self.at):
            self.end = self.at
        elif continued:
            self.found.continued_lines.add(self.at)
        else:
            self.after_operand, self.starts_statement = False, True

    def _closes(self, token: str, code: _Code) -> bool:
        if self.closer == "}":
            return token.endswith("}") and not code.braces
        if self.closer == ")" and not code.brackets:
            return token == ")" or (token == "," and bool(_NEXT_BINDING.match(self.text, self.at)))
        return token == self.closer == "%}"

    def _token(self, kind: str, token: str, start: int, code: _Code) -> bool:
        """Take note of a token. True if it ends an operand."""
        if kind == "word":
            self.found.names.add(unicodedata.normalize("NFKC", token))
            if token == "match" and self.starts_statement:
                return False
            return token in _CONSTANTS or not keyword.iskeyword(token)
        if kind == "string":
            prefix = token.rstrip("'\"").lower()
            has_fields = "f" in prefix or "t" in prefix
            self.nesting.append(_String(start, token[len(prefix) :], has_fields, "r" in prefix))
        elif kind == "reference" or token == "$":
            sigil, key = token[0], token[1:].strip("[]")
            if sigil == "@" and self.after_operand and key != "$" and not key.isdigit():
                self.at = start + 1  # matrix multiplication
                return False
            span = self.found.span.part(start, self.at)
            self.found.references.append(Reference(span, sigil, key, self.starts_statement))
            return True
        elif len(self.nesting) > 1 and not code.brackets and token in (":", "}"):
            self._leave_field(has_format=token == ":")
        elif len(self.nesting) > 1 and not code.brackets and token == "=":
            if echo := _ECHO.match(self.text, start):
                self.found.echoed_fields.append(EchoedField(code.start, start, echo.end()))
        elif token in "([{":
            code.brackets += 1
            code.braces += token == "{"
        elif token[-1] in ")]}":
            code.brackets = max(code.brackets - 1, 0)
            code.braces -= token[-1] == "}"
            return True
        return token == "..."

    def _leave_field(self, has_format: bool) -> None:
        self.nesting.pop()
        string = self.nesting[-1]
        if has_format and isinstance(string, _String):
            self.nesting.append(_String(string.start, string.quote, True, string.is_raw, True))

    def _string_step(self, string: _String) -> None:
        match = _IN_STRING.search(self.text, self.at, self.end)
        if match is None:
            self.at = self.end
            return
        token, self.at = match[0], match.end()
        if self.text.startswith(string.quote, match.start()):
            self.nesting.pop()
            # A quote in a format ends the string around it too, so it is left to be read again.
            self.at = match.start() + (0 if string.in_format else len(string.quote))
            self.after_operand, self.found.last_token_end = True, self.at
        elif token == "\n" and len(string.quote) == 1:
            self._note_swallowed(string.start, match.start())
            del self.nesting[1:]
            self.at = self.found.last_token_end = match.start()
        elif token.endswith("\n"):
            self.found.string_lines.add(self.at)
        elif string.in_format and token[0] == "}":
            self.nesting.pop()
            self.at = match.start() + 1
        elif string.has_fields and self._opens_field(token, string):
            self.nesting.append(_Code(match.start() + token.index("{")))
            self.at = match.start() + token.index("{") + 1
            self.after_operand = False

    def _opens_field(self, token: str, string: _String) -> bool:
        if token == "\\N{":
            return string.is_raw
        return token == "{" or (token == "{{" and string.in_format)

    def _note_swallowed(self, start: int, end: int) -> None:
        if "}" in self.text[start:end]:
            self.found.swallowed.append(self.found.span.part(start, end))
