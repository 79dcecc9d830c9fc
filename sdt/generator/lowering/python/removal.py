"""Takes a statement out of a block, and leaves every other where it was."""

import ast

from sdt.generator.lowering.python.blocks import Block


def comment_out(statement: ast.stmt, block: Block) -> None:
    lines = block.snippet.lines[statement.lineno - 1 : statement.end_lineno]
    if not any(_share_a_line(statement, other) for other in block.tree.body):
        for line in lines:
            line.text = f"# {line.text}"
        return
    # A `pass` of the same width keeps the neighbours where the tree has them.
    for number, line in enumerate(lines, statement.lineno):
        data = (" " * line.indent + line.text).encode()
        start = statement.col_offset if number == statement.lineno else 0
        end = statement.end_col_offset if number == statement.end_lineno else len(data)
        filler = b"pass" if number == statement.lineno else b""
        more = b"" if number == statement.end_lineno else b" \\"
        kept = data[:start] + filler.ljust((end or 0) - start) + data[end:] + more
        line.indent, line.text = 0, kept.decode()


def _share_a_line(one: ast.stmt, other: ast.stmt) -> bool:
    return one is not other and (one.lineno == other.end_lineno or other.lineno == one.end_lineno)
