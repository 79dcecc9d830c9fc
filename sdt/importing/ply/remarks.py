"""The program's comments, for the lines of the grammar that take the place of its own."""

import ast

import libcst as cst

from sdt.generator.rendering.quoting import comment
from sdt.importing.ply.finding.namespaces import Function
from sdt.importing.ply.finding.python_files import Line

WIDTH = 100


def comments_around(line: Line, function: Function | None = None) -> tuple[list[str], str]:
    """The comments above a statement, and the one at the end of its first line."""
    file = line.file
    written = file.as_written(function.node if function else ast.Pass(lineno=line.number))
    above: list[cst.EmptyLine] = list(getattr(written, "leading_lines", ()))
    lines = [comment(each.comment.value) for each in above if each.comment]
    if not function:
        return lines, beside(line)
    for number in range(line.number, function.node.body[0].lineno + _has_docstring(function)):
        lines += filter(None, [beside(Line(file, number)).strip()])
    return lines, ""


def _has_docstring(function: Function) -> bool:
    return ast.get_docstring(function.node) is not None


def beside(line: Line) -> str:
    text = line.file.comments.get(line.number, "")
    return f"  {comment(text)}" if text and not text.startswith("# noqa") else ""
