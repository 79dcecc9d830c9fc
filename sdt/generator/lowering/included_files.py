"""Lets the `.py` files that a grammar takes in, and the grammar itself, import from each other.

Such an import tells a reader, an editor and a type checker where a name comes from. In the module
the name is already there, so the import stays as a comment.
"""

import ast
import posixpath

from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.python.removal import comment_out
from sdt.generator.lowering.python.scopes import names_in
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.written import WrittenGrammar
from sdt_runtime.text.diagnostics import suggestion


def link_included_files(written: WrittenGrammar, blocks: list[Block], problems: Problems) -> None:
    paths = {source: path for path, source in written.files.items()}
    earlier: dict[str, Block] = {}
    for block in blocks:
        source = block.snippet.span.source
        for statement in block.tree.body:
            if isinstance(statement, ast.ImportFrom) and statement.level and statement.module:
                steps = [*[".."] * statement.level, *statement.module.split(".")]
                other = posixpath.normpath(posixpath.join(paths[source], *steps)) + ".py"
                if other in earlier:
                    _link(statement, block, earlier[other], problems)
                elif other in written.files:
                    message = f"{other} is included after this; move its %include up"
                    problems.warning(message, block.snippet.span_of(statement))
            elif source is written.target_file and _is_main_guard(statement):
                comment_out(statement, block)  # the module's script is not this file's
        if paths[source].endswith(".py"):
            earlier[paths[source]] = block


def _link(statement: ast.ImportFrom, block: Block, other: Block, problems: Problems) -> None:
    names = names_in(other.tree).bound
    span = block.snippet.span_of(statement)
    for alias in statement.names:
        if other.tree.body and names.isdisjoint([alias.name, "*"]) and alias.name != "*":
            file = other.snippet.span.source.name
            problems.warning(f"{file} has no {alias.name}{suggestion(alias.name, names)}", span)
    if any(alias.asname for alias in statement.names):
        message = "an included file's names keep their spelling; remove the `as`"
        problems.warning(message, span)
    else:
        comment_out(statement, block)


def _is_main_guard(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.If) and ast.unparse(statement.test) == "__name__ == '__main__'"
