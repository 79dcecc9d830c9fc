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
        bound.update(names_bound_by(node))
    mentioned = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    return Names(frozenset(bound - declared), frozenset(mentioned), frozenset(declared))


def assigned_globals(scope: ast.Module) -> set[str]:
    """The names that it declares `global`, and binds."""
    nodes = list(own_nodes(scope))
    declared = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
    return declared and declared.intersection(name for x in nodes for name in names_bound_by(x))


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


def names_bound_by(node: ast.AST) -> list[str]:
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


def runs_later(tree: ast.AST) -> bool:
    """Whether some of the code may run after the rest is done."""
    return any(isinstance(node, (*_FUNCTIONS, ast.GeneratorExp)) for node in ast.walk(tree))


def unread_stores(scope: ast.AST) -> list[ast.Name]:
    """The targets of `x = ...` and `x += ...` after which nothing in this scope can read x."""
    own = list(own_nodes(scope))
    in_scope = set(own)
    names = [node for node in ast.walk(scope) if isinstance(node, ast.Name)]
    if any(name.id in _SEE_THE_SCOPE for name in names):
        return []
    loads = [name for name in names if not isinstance(name.ctx, ast.Store)]
    loops = [set(ast.walk(node)) for node in own if isinstance(node, ast.For | ast.While)]
    # A generator expression reads its variables when it is run, not where it stands.
    lazy = {each for node in own if isinstance(node, ast.GeneratorExp) for each in ast.walk(node)}

    def can_follow(load: ast.Name, statement: ast.stmt) -> bool:
        return (
            start_of(load) >= end_of(statement)
            or load not in in_scope
            or load in lazy
            or any(load in loop and statement in loop for loop in loops)
        )

    return [
        target
        for statement in own
        if isinstance(statement, ast.stmt)
        for target in assigned_names(statement)
        if not any(load.id == target.id and can_follow(load, statement) for load in loads)
    ]


def assigned_names(statement: ast.AST) -> list[ast.Name]:
    """The plain names on the left of an assignment."""
    match statement:
        case ast.Assign(targets):
            return [target for target in targets if isinstance(target, ast.Name)]
        case ast.AugAssign(ast.Name() as name) | ast.AnnAssign(ast.Name() as name, _, ast.expr()):
            return [name]
    return []


def start_of(node: ast.stmt | ast.expr) -> tuple[int, int]:
    return node.lineno, node.col_offset


def end_of(node: ast.stmt | ast.expr) -> tuple[int, int]:
    return node.end_lineno or 0, node.end_col_offset or 0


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
    return {name for tree in trees for node in own_nodes(tree) for name in names_bound_by(node)}
