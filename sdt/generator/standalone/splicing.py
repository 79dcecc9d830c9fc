"""Replaces statements in Python text, and leaves the comments and the layout around them."""

import ast
from collections.abc import Mapping, Sequence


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
    tree, lines = ast.parse(text), text.split("\n")
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    fixed: set[int] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant | ast.JoinedStr) and node not in docstrings:
            own = lines[node.lineno - 1 : node.end_lineno]
            if any('"""' in line or "'''" in line or line.endswith("\\") for line in own):
                fixed.update(range(node.lineno, node.end_lineno or 0))
    indent = "    " * levels
    return [line if at in fixed or not line else indent + line for at, line in enumerate(lines)]
