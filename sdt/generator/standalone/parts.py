"""Writes what was selected of a runtime module as the body of a function.

The function is run in a namespace of its own when the part is first needed. So the code loads as
late as it does in the package, and nothing that a grammar binds can disturb it.
"""

import ast
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from sdt.generator.standalone.runtime_source import (
    PACKAGE,
    Definition,
    Import,
    RuntimeModule,
    branches,
    imports_of,
    is_runtime_import,
    names_bound,
    resolve,
    runtime_module,
)
from sdt.generator.standalone.selection import Selection
from sdt.generator.standalone.splicing import indented, spliced

_WIDTH = 84


class Part(NamedTuple):
    name: str
    lines: list[str]


def parts_of(selection: Selection, prefix: str) -> Iterator[Part]:
    for name, wanted in sorted(selection.names.items()):
        module = runtime_module(name)
        statements = tuple(each for each in module.statements if each in selection.statements)
        yield Part(_short(name), _body(module, statements, frozenset(wanted), prefix))


def import_lines(imports: Mapping[str, Definition], prefix: str) -> Iterator[str]:
    """What binds each of these names to a part or to a name in one."""
    by_module: dict[str, dict[str, str]] = defaultdict(dict)
    for bound, (module, name) in imports.items():
        if name:
            by_module[module][bound] = name
        else:
            yield f'{bound} = {prefix}import("{_short(module)}")'
    for module, names in by_module.items():
        arguments = ", ".join(f'"{each}"' for each in [_short(module), *names.values()])
        yield f"{', '.join(names)} = {prefix}import({arguments})"


def _short(module: str) -> str:
    return module.removeprefix(f"{PACKAGE}.")


@cache
def _body(
    module: RuntimeModule, statements: Sequence[ast.stmt], wanted: frozenset[str], prefix: str
) -> list[str]:
    lines = spliced(module.lines, dict(_replacements(module, statements, wanted, prefix)))
    bound = wanted.union(names_bound(x for x in statements if not isinstance(x, Import))) - {""}
    names = textwrap.wrap(", ".join(sorted(bound)), _WIDTH, break_long_words=False)
    body = module.lines[: module.summary.end_lineno] if module.summary else []
    body += [f"global {each.rstrip(',')}" for each in names]
    previous_end = -1
    for statement in statements:
        first = min(x.lineno for x in [statement, *getattr(statement, "decorator_list", ())]) - 1
        while first and module.lines[first - 1].startswith("#"):
            first -= 1
        if previous_end < 0 or "" in module.lines[previous_end:first]:
            body.append("")
        previous_end = statement.end_lineno or 0
        body += [line for line in lines[first:previous_end] if line is not None]
    return indented("\n".join(body), 2)


def _replacements(
    module: RuntimeModule, statements: Sequence[ast.stmt], wanted: frozenset[str], prefix: str
) -> Iterator[tuple[ast.stmt, str]]:
    for statement in statements:
        if isinstance(statement, Import):
            yield statement, _import_text(statement, wanted, prefix)
        else:
            yield from _inner_replacements(module, statement, prefix)
        for node in branches([statement], is_checking=False):
            # Python refuses an annotation on a name that is declared global.
            if isinstance(node, ast.AnnAssign):
                value = node.value and ast.get_source_segment("\n".join(module.lines), node.value)
                is_one_line = node.value and node.value.lineno == node.lineno
                value = value if is_one_line else f"({value})"
                yield node, f"{ast.unparse(node.target)} = {value}" if node.value else "pass"


def _inner_replacements(
    module: RuntimeModule, node: ast.AST, prefix: str
) -> Iterator[tuple[ast.stmt, str]]:
    children = [*ast.iter_child_nodes(node)]
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        first, last, children = node.body[0], node.body[-1], [*node.orelse]
        if not getattr(first, "decorator_list", ()):
            unused = ast.copy_location(ast.Pass(), last)
            unused.lineno, unused.col_offset = first.lineno, first.col_offset
            yield unused, "pass"
    for child in children:
        if isinstance(child, Import) and is_runtime_import(child):
            yield child, _import_text(child, None, prefix)
        elif isinstance(child, ast.FunctionDef) and child in module.machine_methods:
            yield child, f"def {child.name}({ast.unparse(child.args)}): ..."
        elif not isinstance(child, ast.expr):
            yield from _inner_replacements(module, child, prefix)


def _import_text(statement: Import, wanted: frozenset[str] | None, prefix: str) -> str:
    imports = {x: y for x, y in imports_of(statement).items() if wanted is None or x in wanted}
    if is_runtime_import(statement):
        lines = import_lines({bound: resolve(each) for bound, each in imports.items()}, prefix)
        return f"\n{' ' * statement.col_offset}".join(lines)
    names = [x for x in statement.names if (x.asname or x.name.partition(".")[0]) in imports]
    if isinstance(statement, ast.Import):
        return ast.unparse(ast.Import(names))
    return ast.unparse(ast.ImportFrom(statement.module, names, 0))
