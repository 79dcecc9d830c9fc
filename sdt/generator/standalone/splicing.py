"""Replaces statements in Python text, and leaves the comments and the layout around them."""

import ast
from collections.abc import Iterator, Mapping, Sequence


def spliced(lines: Sequence[str], replacements: Mapping[ast.stmt, str]) -> list[str | None]:
    """One entry for each line. A replacement stands in its first, and None in the others."""
    result: list[str | None] = [*lines]
    for node in sorted(replacements, key=lambda x: (x.lineno, x.col_offset), reverse=True):
        first, last = node.lineno - 1, (node.end_lineno or 0) - 1
        before = (result[first] or "").encode()[: node.col_offset].decode()
        after = (result[last] or "").encode()[node.end_col_offset :].decode()
        result[first : last + 1] = [before + replacements[node] + after, *[None] * (last - first)]
    return result


def indented(text: str, levels: int) -> list[str]:
    """The lines of a string stay as they are, unless it is a docstring."""
    lines = text.split("\n")
    fixed: set[int] = set()
    for string in _long_strings(ast.parse(text)):
        own = lines[string.lineno - 1 : string.end_lineno]
        if any('"""' in line or "'''" in line or line.endswith("\\") for line in own):
            fixed.update(range(string.lineno, string.end_lineno or 0))
    indent = "    " * levels
    return [line if at in fixed or not line else indent + line for at, line in enumerate(lines)]


def _long_strings(node: ast.AST) -> Iterator[ast.expr]:
    """Those on several lines, but for docstrings."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.expr | ast.stmt) and child.lineno == child.end_lineno:
            continue
        if not isinstance(child, ast.Constant | ast.JoinedStr):
            yield from _long_strings(child)
        elif not isinstance(node, ast.Expr):
            yield child
