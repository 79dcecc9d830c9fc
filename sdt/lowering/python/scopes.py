"""Which names a piece of Python binds and reads, and whether it needs a scope of its own."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
_PLAIN_STATEMENTS = (ast.Expr, ast.Assign, ast.AugAssign, ast.Pass, ast.Raise, ast.Assert)
_NEED_A_SCOPE = (ast.Lambda, ast.GeneratorExp, ast.NamedExpr)
_SEE_THE_SCOPE = frozenset(["locals", "vars", "dir", "eval", "exec"])
# Python allows 20 nested loops and 100 levels of indentation, and the parser takes some.
_MOST_BLOCKS = 12


@dataclass(frozen=True)
class Names:
    bound: frozenset[str]
    mentioned: frozenset[str]
    declared: frozenset[str]  # global or nonlocal


def names_in(tree: ast.Module) -> Names:
    bound: set[str] = set()
    declared: set[str] = set()
    for node in own_nodes(tree):
        if isinstance(node, ast.Global | ast.Nonlocal):
            declared.update(node.names)
        bound.update(_names_bound_by(node))
    mentioned = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    return Names(frozenset(bound - declared), frozenset(mentioned), frozenset(declared))


def own_nodes(tree: ast.AST) -> Iterator[ast.AST]:
    """The nodes that belong to this scope, and not to a function or a comprehension in it."""
    pending = [tree]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, ast.comprehension):
            pending += [node.iter, *node.ifs]
        elif not isinstance(node, _FUNCTIONS):
            pending += ast.iter_child_nodes(node)


def _names_bound_by(node: ast.AST) -> list[str]:
    match node:
        case ast.Name(id=name, ctx=ast.Store() | ast.Del()):
            return [name]
        case ast.alias(name=name, asname=other):
            return [other or name.partition(".")[0]]
        case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
            return [node.name]
        case ast.ExceptHandler() | ast.MatchAs() | ast.MatchStar():
            return [node.name] if node.name else []
        case ast.MatchMapping(rest=str() as name):
            return [name]
    return []


def can_inline(tree: ast.Module, own: frozenset[str]) -> bool:
    """Whether the code means the same inside a loop in a bigger function.

    It does if nothing outlives it that refers to its variables, and it never reads one of them
    (`own`) that might still hold a value from an earlier turn.
    """
    blocks = 0
    for node in ast.walk(tree):
        blocks += isinstance(node, ast.If | ast.For | ast.While)
        if isinstance(node, _NEED_A_SCOPE):
            return False
        if isinstance(node, ast.Name) and node.id in _SEE_THE_SCOPE:
            return False
    return blocks <= _MOST_BLOCKS and _unset_after(tree.body, own) is not None


def _unset_after(body: Iterable[ast.stmt], unset: frozenset[str]) -> frozenset[str] | None:
    """The variables that may still be unset; None if one may be read so, or if unsure."""
    for statement in body:
        if isinstance(statement, ast.If | ast.While | ast.For):
            head = [node for node in ast.iter_child_nodes(statement) if isinstance(node, ast.expr)]
            inside = _unset_after(statement.body, unset - _stored(head))
            otherwise = _unset_after(statement.orelse, unset)
            if unset & _read(head) or inside is None or otherwise is None:
                return None
            if isinstance(statement, ast.If):
                unset = inside | otherwise
        elif isinstance(statement, (*_PLAIN_STATEMENTS, ast.Break, ast.Continue)):
            if unset & _read([statement]):
                return None
            unset -= _stored([statement])
        else:
            return None
    return unset


def _read(trees: Iterable[ast.AST]) -> set[str]:
    names = set()
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
            names.add(node.target.id)
    return names


def _stored(trees: Iterable[ast.AST]) -> set[str]:
    return {name for tree in trees for node in own_nodes(tree) for name in _names_bound_by(node)}
