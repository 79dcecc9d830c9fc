"""The lines of the `.sdt` file."""

import textwrap

from sdt.generator.reading.problems import Span
from sdt.generator.rendering.quoting import comment
from sdt.importing.c_actions import as_comment

_WIDTH = 100


def with_action(head: str, code: list[str], indent: int) -> list[str]:
    """A line, and after it an action that holds the code. A comment cannot precede the brace."""
    if not code:
        return [f"{head} {{ }}"]
    if len(code) == 1 and not code[0].startswith("#") and "  #" not in code[0]:
        return [f"{head} {{ {code[0]} }}"]
    pad = " " * indent
    return [f"{head} {{", *(f"{pad}    {line}" for line in code), f"{pad}}}"]


def comment_lines(span: Span) -> list[str]:
    """A comment of the original, in the form that it had."""
    if span.text.startswith("/*") and not span.text.endswith("*/"):
        return as_comment(span.text)
    first, *rest = span.text.expandtabs().split("\n")
    margin = " " if all(line.lstrip().startswith("*") for line in rest) else "   "
    lines = [
        first,
        *(margin + line for line in textwrap.dedent("\n".join(rest)).split("\n") if rest),
    ]
    return [comment(line).rstrip() for line in lines]


def wrapped(directive: str, words: list[str]) -> list[str]:
    lines = [directive]
    for word in words:
        if len(lines[-1]) + len(word) >= _WIDTH:
            lines.append(" " * len(directive))
        lines[-1] += f" {word}"
    return lines if words else []
