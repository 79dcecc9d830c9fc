"""C that is kept as it was written."""

import textwrap

from sdt.generator.reading import c_code
from sdt.generator.reading.problems import Span
from sdt.generator.rendering.quoting import comment


def body(action: Span) -> str:
    """Without the braces that hold all of it."""
    text = action.text.strip()
    if text.startswith("{") and (end := c_code.end_of_braces(text, 0)):
        return text[1 : end - 1] + text[end:]
    return text


def as_comment(text: str) -> list[str]:
    """C as the lines of a Python comment."""
    first, _, rest = text.expandtabs().partition("\n")
    lines = [first.strip(), *textwrap.dedent(rest).split("\n")]
    while lines and not lines[-1].strip():
        lines.pop()
    while lines and not lines[0].strip():
        lines.pop(0)
    return [f"# {comment(line)}".rstrip() for line in lines]
