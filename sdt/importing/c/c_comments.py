"""C's comments as Python's."""

import re

from sdt.generator.reading import c_code
from sdt.generator.reading.problems import Span
from sdt.importing.c_actions import as_comment

_AFTER = re.compile(rf"[ \t]*({c_code.COMMENT})")


def comment_lines(comment: Span) -> list[str]:
    text = comment.text[2:]
    if comment.text.startswith("/*"):
        text = re.sub(r"(?m)^[ \t]*\*+ ?", "", text.removesuffix("*/").strip("*"))
    return as_comment(text)


def kept_as_c(span: Span) -> list[str]:
    """C that is not converted, with its lines indented as they were."""
    text = span.source.text
    margin = re.sub(r"\S", " ", text[text.rfind("\n", 0, span.start) + 1 : span.start])
    return as_comment(f"\n{margin}{span.text}")


def follows_code(comment: Span) -> bool:
    text = comment.source.text
    return bool(text[text.rfind("\n", 0, comment.start) + 1 : comment.start].strip())


def add_comment(lines: list[str], comment: Span) -> None:
    own = comment_lines(comment)
    if len(own) == 1 and follows_code(comment) and lines and lines[-1].strip()[:1] not in "#":
        lines[-1] += f"  {own[0]}"
    else:
        lines += own


def with_comments(lines: list[str], before: tuple[Span, ...], span: Span) -> list[str]:
    """A declaration, with the comments above it and the one that ends its line."""
    above = [line for each in before if not follows_code(each) for line in comment_lines(each)]
    result = [*above, *lines]
    if after := _AFTER.match(span.source.text, span.end):
        add_comment(result, span.part(*after.span(1)))
    return result
