"""Turns an `emit` into a bare append, where that does the same.

With no `%target`, `emit("add", a, b)` becomes `yyput(("add", a, b))`. All that `emit` adds is a
search for holes. It can find none in a call that has no `...`, if the grammar has no other way to
come by one.

With a target, `emit("lod", $1)` becomes `yyput(yyknown["lod", yy1])`, where a dict has the line of
each instruction that was checked before. A dict takes 1, 1.0 and True for one key, so this is only
for parts that are sure to be text or integers.
"""

import ast
import copy
import dataclasses
from collections.abc import Callable, Iterator
from functools import partial

from sdt.generator.lowering.grammar import Grammar, Rule
from sdt.generator.lowering.known_operands import KnownOperands
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.python.scopes import end_of, names_in, own_nodes
from sdt.generator.lowering.user_code import imported_from_runtime, star_imports

# A line's number, two offsets in its bytes, and what goes between them.
Edit = tuple[int, int, int, str]


def append_plain_emits(grammar: Grammar, known: KnownOperands | None) -> None:
    """`known` is for a grammar with a target."""
    yy, blocks = grammar.code.prefix, grammar.blocks()
    if known:
        if all(map(_is_the_helper, blocks)) and not any(map(_may_import_anything, blocks)):
            for rule in grammar.rules:
                _rewrite(rule, partial(known.are_plain, rule), f"{yy}put({yy}known[", "])")
    elif grammar.is_self_contained and all(map(_keeps_holes_in_sight, blocks)):
        for rule in grammar.rules:
            _rewrite(rule, lambda parts: True, f"{yy}put((", "))")


def _rewrite(rule: Rule, fits: Callable[[list[ast.expr]], bool], opener: str, closer: str) -> None:
    for number, step in enumerate(rule.reduction.steps):
        calls = (call for call in _plain_calls(step.block) if fits(call.args))
        if edits := [edit for call in calls for edit in _edits(step.block, call, opener, closer)]:
            block = edited(step.block, edits)
            rule.reduction.steps[number] = step._replace(block=block, with_emits=step.block)


def _is_the_helper(block: Block) -> bool:
    return "emit" not in block.names.bound - imported_from_runtime(block) | block.names.declared


def _may_import_anything(block: Block) -> bool:
    return any(module.partition(".")[0] != "sdt_runtime" for module in star_imports(block))


def _keeps_holes_in_sight(block: Block) -> bool:
    """Whether `emit` is the helper here, and every hole goes straight into it."""
    if not _is_the_helper(block) or "Ellipsis" in block.names.mentioned:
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


def edited(block: Block, edits: list[Edit]) -> Block:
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


def _edits(block: Block, call: ast.Call, opener: str, closer: str) -> list[Edit]:
    first = block.snippet.lines[call.lineno - 1]
    parenthesis = first.text.encode().find(b"(", call.col_offset - first.indent)
    if parenthesis < 0:  # it is on a later line
        return []
    last_line, end = end_of(call)
    return [
        (call.lineno, call.col_offset, first.indent + parenthesis + 1, opener),
        (last_line, end - 1, end, closer if len(call.args) > 1 else f",{closer}"),
    ]
