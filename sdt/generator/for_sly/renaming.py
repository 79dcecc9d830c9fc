"""Rewrites an action's variables as what a method has in their place, such as `p[0]`.

The text is edited, so the layout and the comments stay, and each line keeps its origin.
"""

import ast
import copy
import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise

from sdt.generator.lowering.plain_emits import Edit, edited
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.python.scopes import end_of, names_bound_by, names_in, own_nodes
from sdt.generator.reading.problems import Problems

Names = Mapping[str, str]
Replacer = Callable[[ast.AST], str | None]  # the text that takes a whole node's place, if any

_Function = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
_Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
_Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef


def renamed(block: Block, names: Names, replace: Replacer, problems: Problems) -> Block:
    # Python misplaces some fields of f-strings, and f"{x=}" shows its own text.
    for attempt in block, None:
        renaming = _Renaming(attempt or _laid_out_anew(block), replace, problems)
        if (result := renaming.result(names)) is not None:
            return result
    message = "this code cannot be rewritten as a method for sly; move a part of it to a function"
    problems.error(message, block.snippet.span)
    return block


def _laid_out_anew(block: Block) -> Block:
    snippet, text = copy.copy(block.snippet), ast.unparse(block.tree)
    tree = ast.parse(text)
    strings = [node for node in ast.walk(tree) if isinstance(node, ast.Constant | ast.JoinedStr)]
    inside = {number for x in strings for number in range(x.lineno + 1, end_of(x)[0] + 1)}
    snippet.lines = [
        dataclasses.replace(snippet.lines[0], text=line, indent=0, in_string=number in inside)
        for number, line in enumerate(text.split("\n"), 1)
    ]
    return dataclasses.replace(block, snippet=snippet, tree=tree)


class _Renaming:
    def __init__(self, block: Block, replace: Replacer, problems: Problems) -> None:
        self._block, self._replace, self._problems = block, replace, problems
        self._lines = str(block.snippet).encode().split(b"\n")
        self._edits: list[Edit] = []
        self._definitions: list[tuple[ast.stmt, str]] = []  # each with the line that shares it
        self._is_misplaced = self._is_refused = False

    def result(self, names: Names) -> Block | None:
        """None if the tree's places are not the text's."""
        tree = self._block.tree
        names = _without(names, _globals_of(tree))
        self._visit_all(tree.body, names, names)
        if self._is_refused:
            return self._block
        edits = sorted(self._edits)
        if self._is_misplaced or any(a[0] == b[0] and a[2] > b[1] for a, b in pairwise(edits)):
            return None
        block = edited(self._block, edits)
        if _strings(block.tree) != _strings(tree):
            return None
        lines = block.snippet.lines
        for node, text in sorted(self._definitions, key=lambda x: (-end_of(x[0])[0], x[0].lineno)):
            line = dataclasses.replace(lines[node.lineno - 1], text=text, indent=node.col_offset)
            lines.insert(end_of(node)[0], line)
        return block

    def _visit_all(self, nodes: Iterable[ast.AST], names: Names, enclosed: Names) -> None:
        """`enclosed` holds in a function that is defined here. Only in a class does it differ."""
        for node in nodes:
            self._visit(node, names, enclosed)

    def _visit(self, node: ast.AST, names: Names, enclosed: Names) -> None:
        if isinstance(node, ast.expr | ast.stmt) and (text := self._replace(node)) is not None:
            return self._put(node, text)
        self._note_binding(node, names)
        children = [*ast.iter_child_nodes(node)]
        if isinstance(node, ast.Name) and node.id in names:
            self._put(node, names[node.id])
        elif isinstance(node, ast.Nonlocal) and not enclosed.keys().isdisjoint(node.names):
            rest = [name for name in node.names if name not in enclosed]
            self._put(node, f"nonlocal {', '.join(rest)}" if rest else "pass")
        elif isinstance(node, _Function | ast.ClassDef):
            body: list[ast.stmt] = (
                node.body if isinstance(node.body, list) else [ast.Expr(node.body)]
            )
            scope = ast.Module(body, [])
            inner = _without(
                enclosed, [*names_in(scope).bound, *_globals_of(scope), *_parameters(node)]
            )
            inside = node.body if isinstance(node.body, list) else [node.body]
            self._visit_all(inside, inner, enclosed if isinstance(node, ast.ClassDef) else inner)
            children = [child for child in children if child not in inside]
        elif isinstance(node, _Comprehension):
            first = node.generators[0]
            targets = (x for each in node.generators for x in ast.walk(each.target))
            inner = _without(enclosed, (name for x in targets for name in names_bound_by(x)))
            rest_of_it = [first.target, *first.ifs, *(x for x in children if x is not first)]
            self._visit_all(rest_of_it, inner, inner)
            children = [first.iter]
        self._visit_all(children, names, enclosed)

    def _note_binding(self, node: ast.AST, names: Names) -> None:
        """Some forms can bind only a plain name."""
        if isinstance(node, ast.Import | ast.ImportFrom):
            bound = [x for alias in node.names for x in names_bound_by(alias) if x in names]
            line, end = end_of(node)
            self._edits += [(line, end, end, f"; {names[name]} = {name}") for name in bound]
        elif isinstance(node, _Definition):
            if node.name in names:
                self._definitions.append((node, f"{names[node.name]} = {node.name}"))
        elif isinstance(node, ast.NamedExpr | ast.ExceptHandler | ast.pattern):
            target = node.target if isinstance(node, ast.NamedExpr) else node
            for name in names.keys() & names_bound_by(target):
                message = f"for sly this is {names[name]}, which :=, except and case cannot bind"
                cure = "bind another name there, and assign it to this one"
                self._problems.error(message, self._block.snippet.span_of(node), cure)
                self._is_refused = True

    def _put(self, node: ast.expr | ast.stmt, text: str) -> None:
        line, end = end_of(node)
        there = b"".join(self._lines[line - 1 : line])[node.col_offset : end]
        if line != node.lineno or there.split() != ast.unparse(node).encode().split():
            self._is_misplaced = True
        self._edits.append((line, node.col_offset, end, text))


def _without(names: Names, hidden: Iterable[str]) -> Names:
    return {name: names[name] for name in names.keys() - {*hidden}}


def _globals_of(scope: ast.Module) -> list[str]:
    return [name for x in own_nodes(scope) if isinstance(x, ast.Global) for name in x.names]


def _parameters(node: _Function | ast.ClassDef) -> Iterator[str]:
    if not isinstance(node, ast.ClassDef):
        yield from (x.arg for x in ast.iter_child_nodes(node.args) if isinstance(x, ast.arg))


def _strings(tree: ast.AST) -> list[str]:
    values = (node.value for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return sorted(value for value in values if isinstance(value, str))
