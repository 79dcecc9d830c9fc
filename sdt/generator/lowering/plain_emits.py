"""Turns `emit("add", a, b)` into `yyput(("add", a, b))`, a bare append, where that does the same.

With no `%target`, all that `emit` adds is a search for holes. It can find none in a call that has
no `...`, if the grammar has no other way to come by one.
"""

import ast
import copy
import dataclasses
from collections.abc import Iterator

from sdt.generator.lowering.grammar import Grammar
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.python.scopes import end_of, names_in, own_nodes
from sdt.generator.lowering.user_code import imported_from_runtime


def append_plain_emits(grammar: Grammar) -> None:
    if grammar.written.target or not grammar.is_self_contained:
        return
    if not all(map(_keeps_holes_in_sight, grammar.blocks())):
        return
    for steps in (rule.reduction.steps for rule in grammar.rules):
        steps[:] = [
            step._replace(block=_with_puts(step.block, grammar.code.prefix)) for step in steps
        ]


def _keeps_holes_in_sight(block: Block) -> bool:
    """Whether `emit` is the helper here, and every hole goes straight into it."""
    rebound = block.names.bound - imported_from_runtime(block) | block.names.declared
    if "emit" in rebound or "Ellipsis" in block.names.mentioned:
        return False
    emitted: set[ast.AST] = set()
    for node in ast.walk(block.tree):
        match node:
            case ast.Call(ast.Name("emit"), parts):
                emitted.update(parts)
            case _ if _is_hole(node) and node not in emitted:
                return False
    return True


def _is_hole(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and node.value is ...


def _with_puts(block: Block, yy: str) -> Block:
    edits = [edit for call in _plain_calls(block) for edit in _edits(call, yy)]
    if not edits:
        return block
    snippet = copy.copy(block.snippet)
    snippet.lines = [dataclasses.replace(line) for line in snippet.lines]
    for number, start, end, text in sorted(edits, reverse=True):
        line = snippet.lines[number - 1]
        data = line.text.encode()
        line.text = (
            f"{data[: start - line.indent].decode()}{text}{data[end - line.indent :].decode()}"
        )
    tree = ast.parse(str(snippet))
    return dataclasses.replace(block, snippet=snippet, tree=tree, names=names_in(tree))


def _plain_calls(block: Block) -> Iterator[ast.Call]:
    """Those whose index nobody takes, and whose parentheses can be read as a tuple's."""
    for node in own_nodes(block.tree):
        match node:
            case ast.Expr(ast.Call(ast.Name("emit") as name, [first, *rest], []) as call):
                is_open = any(_is_hole(x) or isinstance(x, ast.Starred) for x in (first, *rest))
                has_room = rest or end_of(first) == (end_of(call)[0], end_of(call)[1] - 1)
                is_bare = (name.lineno, name.col_offset) == (call.lineno, call.col_offset)
                if has_room and is_bare and not is_open:
                    yield call


def _edits(call: ast.Call, yy: str) -> list[tuple[int, int, int, str]]:
    """Each is a line's number, two offsets in its bytes, and what goes between them."""
    last_line, end = end_of(call)
    return [
        (call.lineno, call.col_offset, end_of(call.func)[1], f"{yy}put("),
        (last_line, end - 1, end, "))" if len(call.args) > 1 else ",))"),
    ]
