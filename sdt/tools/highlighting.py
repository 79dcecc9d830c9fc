"""A Pygments lexer for `.sdt` files. Only Pygments imports it, through an entry point.

The grammar reader's own walk finds each action's end and its references, so the colours agree
with what sdt reads.
"""

import re
from collections.abc import Generator, Iterator
from itertools import groupby

from pygments.lexer import Lexer
from pygments.lexers.python import PythonLexer
from pygments.token import Token, _TokenType

from sdt.generator.lowering.helper_names import HELPERS
from sdt.generator.patterns.named_parts import NAME
from sdt.generator.reading.cursor import DIRECTIVE
from sdt.generator.reading.problems import Span
from sdt.generator.reading.python import scan_python
from sdt_runtime.text.source import Source

_Piece = tuple[int, _TokenType, str]

_NAME = r"[^\W\d](?:[\w.-]*\w)?"
# The first that matches wins. An open comment, pattern or literal is coloured as if it were closed.
_WORDS = [
    (re.compile(pattern), kind)
    for pattern, kind in [
        (r"[\s\x1a]+", Token.Text.Whitespace),
        (r"(?s)/\*.*?(?:\*/|\Z)", Token.Comment.Multiline),
        (r"//.*|#.*", Token.Comment.Single),
        (r"/(?:\\.|\[\^?\]?(?:\\.|[^\\\]\n])*\]|[^\\/\n])*+(?:/\w*)?", Token.String.Regex),
        (r"'(?:\\.|[^\\'\n])*'?", Token.String.Single),
        (r'"(?:\\.|[^\\"\n])*"?', Token.String.Double),
        (r"<<EOF>>", Token.Keyword.Constant),
        (rf"%[%{{]|{DIRECTIVE.pattern}", Token.Keyword),
        (rf"{_NAME}(?=\s*(?:\[\s*{_NAME}\s*\]\s*)?:)", Token.Name.Function),
        (r"[^\W\d]\w*(?=\s*=)", Token.Name.Attribute),
        (rf"(?<=\[){_NAME}", Token.Name.Variable),
        (r"error(?![.-]*\w)", Token.Keyword.Pseudo),
        (r"[A-Z][A-Z0-9_]*(?![.-]*\w)", Token.Name.Constant),
        (_NAME, Token.Name),
        (r"[0-9]+", Token.Number.Integer),
        (r"\*\*|\+\+|[?*+|=]", Token.Operator),
        (r"[:;,(){\[\]<>]", Token.Punctuation),
        (r".", Token.Error),
    ]
]
_CATEGORY = r"(?P<category>\\[pP](?:\{[^{}/]*\}|[A-Z]))"
_IN_PATTERN = re.compile(rf"{_CATEGORY}|\\N\{{[^}}]*\}}|\\.|\[\^?\]?|(?P<part>\{{{NAME}\}})|.")
_CALL = re.compile(r"(?<!\.)\w+\(")


class SdtLexer(Lexer):
    """Grammars for sdt: Yacc's rules, with patterns for the tokens and actions in Python."""

    name = "sdt"
    aliases = ("sdt",)
    filenames = ("*.sdt",)
    mimetypes = ("text/x-sdt",)

    def get_tokens_unprocessed(self, text: str) -> Iterator[_Piece]:
        # Pygments leaves line ends alone when another lexer calls this one; offsets have to hold.
        source = Source("", self.name)
        source.text = text
        at, in_rules, directive = 0, False, ""
        while at < len(text):
            kind, word = _word(text, at)
            yield from _pattern(at, word) if kind is Token.String.Regex else [(at, kind, word)]
            at += len(word)
            rest = Span(source, at, len(text))
            if word == "%%" and in_rules:
                at = yield from _python(rest)
            elif word in ("{", "%{"):
                closer = word.replace("{", "}")
                at = yield from _python(rest, closer)
                if text.startswith(closer, at):
                    yield at, kind, closer
                    at += len(closer)
            elif word == "=" and directive in ("%param", "%inherit"):
                at = yield from _python(Span(source, at, source.line_end(at)))
            elif word == "=":
                at = yield from _python(rest, ")")
            if kind in (Token.Keyword, Token.Name.Function):
                directive = word
                in_rules = in_rules or word == "%%" or kind is Token.Name.Function


def _word(text: str, at: int) -> tuple[_TokenType, str]:
    return next((kind, match[0]) for pattern, kind in _WORDS if (match := pattern.match(text, at)))


def _pattern(at: int, text: str) -> Iterator[_Piece]:
    in_class = False

    def kind_of(piece: re.Match[str]) -> _TokenType:
        nonlocal in_class
        in_class = piece[0] != "]" and (in_class or piece[0].startswith("["))
        if piece["part"] and not in_class:
            return Token.String.Interpol
        return Token.String.Escape if piece["category"] else Token.String.Regex

    for kind, pieces in groupby(_IN_PATTERN.finditer(text), kind_of):
        word = "".join(piece[0] for piece in pieces)
        yield at, kind, word
        at += len(word)


def _python(within: Span, closer: str | None = None) -> Generator[_Piece, None, int]:
    """Yields the code up to the closer, and returns where it ends."""
    code = scan_python(within, closer)
    start, text = code.span.start, code.span.text
    references = {each.span.start - start: len(each.span.text) for each in code.references}
    # Python's lexer rejects `$`, so it is shown a name of the same length.
    masked = list(text)
    for offset, length in references.items():
        masked[offset : offset + length] = "_" * length
    for offset, kind, word in PythonLexer().get_tokens_unprocessed("".join(masked)):
        shown = Token.Name.Variable if offset in references else kind
        if word in HELPERS and kind is Token.Name and _CALL.match(text, offset):
            shown = Token.Name.Builtin
        yield start + offset, shown, text[offset : offset + len(word)]
    return code.span.end
