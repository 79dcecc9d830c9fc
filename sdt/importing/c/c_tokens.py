"""Cuts C into tokens, each with its place and the comments before it."""

import re
from dataclasses import dataclass

from sdt.generator.reading import c_code
from sdt.generator.reading.problems import Span

_TOKEN = re.compile(
    rf"""(?P<comment>{c_code.COMMENT})|(?P<blank>\\\n|[^\S\n]+|\x1a)|(?P<newline>\n)
    |{c_code.QUOTED}
    |(?:\$(?:<[^>\n]*>)?|@)(?:\$|-?\d+|[A-Za-z_]\w*|\[[\w.-]+\])
    |\.?\d(?:[eEpP][-+]|[\w.])*|\w+
    |\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||\#\#|[-+*/%&|^<>=!]=|.""",
    re.VERBOSE,
)
_DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


@dataclass(frozen=True)
class Token:
    text: str  # empty for the last, which only holds comments
    span: Span  # for what a macro gives, that of its use
    starts_line: bool = False
    comments: tuple[Span, ...] = ()

    @property
    def depth_change(self) -> int:
        return _DEPTH.get(self.text, 0)


def tokens_of(span: Span) -> list[Token]:
    found: list[Token] = []
    comments: list[Span] = []
    starts_line = True
    for match in _TOKEN.finditer(span.source.text, span.start, span.end):
        own = span.part(*match.span())
        if match.lastgroup == "comment":
            comments.append(own)
        elif match.lastgroup == "newline":
            starts_line = True
        elif match.lastgroup is None:
            found.append(Token(match[0], own, starts_line, tuple(comments)))
            starts_line, comments = False, []
    return [*found, Token("", span.part(span.end, span.end), True, tuple(comments))]


def closer(tokens: list[Token], opener: int) -> int:
    """The index of the bracket that closes this one, or else the last index."""
    depth = 0
    for at in range(opener, len(tokens)):
        depth += tokens[at].depth_change
        if depth <= 0:
            return at
    return len(tokens) - 1


def extent(tokens: list[Token]) -> Span:
    first = tokens[0].span
    ends = [token.span.end for token in tokens if token.span.source is first.source]
    return first.part(first.start, max(ends))
