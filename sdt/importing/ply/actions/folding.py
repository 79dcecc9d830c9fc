"""Takes out the tests that have one outcome for an alternative, and the branches not taken."""

import ast
from collections import Counter
from collections.abc import Sequence
from typing import Any

import libcst as cst

from sdt.importing.ply.actions.exits import without_unreached
from sdt.importing.ply.actions.snippet_forms import RESULT, Body, expression_tree, names_of, tree_of
from sdt.importing.ply.finding.known_values import Unknown, value_of


def folded(body: Body, known: dict[str, Any]) -> Body:
    """`known` has the values of some names, such as the `$2` of a token with one text."""
    tree = tree_of(body)
    names = [x for x in ast.walk(tree) if isinstance(x, ast.Name)]
    stores = Counter(x.id for x in names if not isinstance(x.ctx, ast.Load))
    stores.update(x for node in ast.walk(tree) if isinstance(node, ast.Global) for x in node.names)
    stores.update(node.arg for node in ast.walk(tree) if isinstance(node, ast.arg))
    folder = _Folder({name: value for name, value in known.items() if name not in stores})
    constants: dict[Any, str] = {}
    for statement in body:
        match statement:
            case cst.SimpleStatementLine([cst.Assign([cst.AssignTarget(cst.Name(name))], value)]):
                if (
                    stores[name] == 1
                    and name != RESULT
                    and isinstance(found := folder.value(value), str | int)
                ):
                    folder.known[name], constants[statement] = found, name
    if not any(isinstance(x, ast.If | ast.IfExp | ast.BoolOp) for x in ast.walk(tree)):
        return body
    parts = {x: list(cst.Module([x]).visit(folder).body) for x in body}
    used = names_of(tree_of([x for old, new in parts.items() if old not in constants for x in new]))
    used |= {
        x.id for x in ast.walk(tree_of([*constants])) if _is_read(x) and isinstance(x, ast.Name)
    }
    kept = (new for old, new in parts.items() if old not in constants or constants[old] in used)
    return without_unreached([x for new in kept for x in new])


def _is_read(node: ast.AST) -> bool:
    return isinstance(getattr(node, "ctx", None), ast.Load)


def known_value(node: cst.BaseExpression, known: dict[str, Any]) -> Any:
    """None if it is not known."""
    try:
        return value_of(expression_tree(node), known.__getitem__)
    except Unknown:
        return None


class _Folder(cst.CSTTransformer):
    def __init__(self, known: dict[str, Any]) -> None:
        self.known = known
        self._elifs: set[cst.CSTNode] = set()

    def value(self, node: cst.BaseExpression) -> Any:
        return known_value(node, self.known)

    def visit_If(self, node: cst.If) -> None:
        if isinstance(node.orelse, cst.If):
            self._elifs.add(node.orelse)

    def leave_If(self, original_node: cst.If, updated_node: cst.If) -> Any:
        outcome, otherwise = self.value(updated_node.test), updated_node.orelse
        if outcome is None:
            return updated_node
        if original_node in self._elifs:
            return cst.Else(updated_node.body) if outcome else otherwise or cst.RemoveFromParent()
        if not outcome and isinstance(otherwise, cst.If):
            return otherwise.with_changes(leading_lines=updated_node.leading_lines)
        taken = updated_node if outcome else otherwise
        if taken is None:
            return cst.RemoveFromParent()
        assert isinstance(taken.body, cst.IndentedBlock)
        lines = [*updated_node.leading_lines, *(() if outcome else taken.leading_lines)]
        if comment := taken.body.header.comment:
            lines.append(cst.EmptyLine(comment=comment))
        return cst.FlattenSentinel(_after(lines, taken.body.body))

    def leave_IfExp(self, original_node: cst.IfExp, updated_node: cst.IfExp) -> cst.BaseExpression:
        if (outcome := self.value(updated_node.test)) is None:
            return updated_node
        return _in_place_of(updated_node, updated_node.body if outcome else updated_node.orelse)

    def leave_BooleanOperation(
        self, original_node: cst.BooleanOperation, updated_node: cst.BooleanOperation
    ) -> cst.BaseExpression:
        if (left := self.value(updated_node.left)) is None:
            return updated_node
        if bool(left) != isinstance(updated_node.operator, cst.Or):
            return _in_place_of(updated_node, updated_node.right)
        is_truth = isinstance(left, bool)
        return _in_place_of(updated_node, cst.Name(str(left)) if is_truth else updated_node.left)


def _after(lines: list[cst.EmptyLine], body: Sequence[Any]) -> Body:
    return [x.with_changes(leading_lines=[*lines, *x.leading_lines]) for x in body[:1]] + [
        *body[1:]
    ]


def _in_place_of(old: cst.BaseExpression, new: cst.BaseExpression) -> cst.BaseExpression:
    return new.with_changes(lpar=[*old.lpar, *new.lpar], rpar=[*new.rpar, *old.rpar])
