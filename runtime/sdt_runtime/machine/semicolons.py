"""A `;` parts instructions in some notations, and starts a comment in others.

So a guess at a file's notation could turn half of a program into comments. This finds the text
that it would.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from sdt_runtime.text.listings import BadLine

LineReader = Callable[[str], object]  # raises BadLine

_PIECE = re.compile(r"(?:'[^']*+'|[^;])++")
_COMMENT_COLUMN = 20  # where sdt's own listings have theirs, unless the instruction is longer


class Comment(NamedTuple):
    start: int  # the offset of its `;`
    code: str  # what stands before it on the line
    text: str

    @property
    def is_set_off(self) -> bool:
        """Whether it is laid out as comments are, away from the instruction."""
        is_long = len(self.code) >= _COMMENT_COLUMN
        return self.code.endswith(("  ", "\t")) or (is_long and self.code.endswith(" "))

    def reads_as_code(self, read: LineReader) -> bool:
        """Whether it follows an instruction and holds another. `add i ; add` only names its own."""
        if not self.code.strip():
            return False
        if self.code.endswith((" ", "\t")) and self.code.split()[:1] == self.text.split():
            return False
        pieces = (piece.strip() for piece in _PIECE.findall(self.text))
        return any(reads(read, piece) for piece in pieces if piece)


def reads(read: LineReader, text: str) -> bool:
    try:
        return bool(read(text))
    except BadLine:
        return False


def comments(text: str, blanked: str | None = None) -> Iterator[Comment]:
    """`blanked` is the text with blanks for its comments, if a `;` may also stand in quotes."""
    offset = 0
    for line, bare in zip(text.split("\n"), (blanked or text).split("\n"), strict=True):
        at = line.find(";", 0 if blanked is None else len(bare.rstrip()))
        if at >= 0 and line[at:].strip("; \t\r\x1a"):
            yield Comment(offset + at, line[:at], line[at + 1 :])
        offset += len(line) + 1
