"""What can be told of a C action without compiling it."""

import re
import textwrap
from typing import NamedTuple

from sdt.generator.reading import c_code
from sdt.generator.reading.problems import Span
from sdt.generator.rendering.quoting import comment

_PIECES = re.compile(rf"({c_code.COMMENT})|{c_code.QUOTED}|(?s:.)")
_LITERALS = re.compile(c_code.QUOTED)
_CONTROL = re.compile(r"\s*(?:if|else|for|while|do|switch)\b")
_JUMP = re.compile(r"\b(?:return|break|goto)\b")


class Statement(NamedTuple):
    text: str  # with no comments
    always_runs: bool

    @property
    def code(self) -> str:
        """With nothing between its quotes."""
        return _LITERALS.sub('""', self.text)


def body(action: Span) -> str:
    """Without the braces that hold all of it."""
    text = action.text.strip()
    if text.startswith("{") and (end := c_code.end_of_braces(text, 0)):
        return text[1 : end - 1] + text[end:]
    return text


def statements(action: Span) -> list[Statement]:
    found, current = [], ""
    braces = brackets = 0
    may_have_left = False
    for piece in _PIECES.finditer(body(action) + "\n;"):
        text = " " if piece[1] else piece[0]
        brackets += (text == "(") - (text == ")")
        if text not in ("{", "}", ";") or brackets > 0:
            current += text
            continue
        if current.strip():
            is_plain = not braces and not _CONTROL.match(current)
            found.append(Statement(current.strip(), is_plain and not may_have_left))
            may_have_left |= bool(_JUMP.search(found[-1].code))
        braces += (text == "{") - (text == "}")
        current = ""
    return found


def as_comment(text: str) -> list[str]:
    """C as the lines of a Python comment."""
    first, _, rest = text.expandtabs().partition("\n")
    lines = [first.strip(), *textwrap.dedent(rest).split("\n")]
    while lines and not lines[-1].strip():
        lines.pop()
    while lines and not lines[0].strip():
        lines.pop(0)
    return [f"# {comment(line)}".rstrip() for line in lines]
