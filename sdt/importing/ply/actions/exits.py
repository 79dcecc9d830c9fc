"""The ways out of a function: what it has done by then, and what its `return` becomes."""

import ast
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import Any

import libcst as cst

from sdt.importing.ply.actions.snippet_forms import Body, statements

_STOPS = ("exit", "quit", "sys.exit", "os._exit")


class _Path(Enum):
    DONE = auto()
    GOES_ON = auto()
    LEAVES = auto()


def always(body: list[ast.stmt], does: Callable[[ast.stmt], bool]) -> bool:
    """Whether no path leaves the body without such a statement, other than by an exception."""
    return _follow(body, does) is _Path.DONE


def _follow(body: list[ast.stmt], does: Callable[[ast.stmt], bool]) -> _Path:
    for statement in body:
        branches: list[list[ast.stmt]] = []
        match statement:
            case _ if does(statement):
                return _Path.DONE
            case ast.Raise():
                return _Path.DONE
            case ast.Expr(ast.Call(function)) if ast.unparse(function) in _STOPS:
                return _Path.DONE
            case ast.Return():
                return _Path.LEAVES
            case ast.If(_, first, second):
                branches = [first, second]
            case ast.Try(first, handlers, second):
                branches = [first + second, *(each.body for each in handlers)]
            case ast.For() | ast.While():
                branches = [statement.body, statement.orelse, []]
            case ast.With():
                branches = [statement.body]
            case ast.Match(_, cases):
                branches = [*(each.body for each in cases), []]
        paths = {_follow(branch, does) for branch in branches}
        if _Path.LEAVES in paths or paths == {_Path.DONE}:
            return _Path.LEAVES if _Path.LEAVES in paths else _Path.DONE
    return _Path.GOES_ON


def without_unreached(body: Body) -> Body:
    for count, statement in enumerate(body, 1):
        match statement:
            case cst.SimpleStatementLine([cst.Return() | cst.Raise()]):
                return body[:count]
    return body


def with_returns(body: Body, convert: Callable[[cst.BaseExpression | None], str]) -> Body:
    """Each `return x` becomes what `convert` gives, and a bare `return` if it needs one."""
    return list(cst.Module(body).visit(_Returns(set(_last_lines(body)), convert)).body)


def _last_lines(body: Sequence[cst.CSTNode]) -> Iterator[cst.CSTNode]:
    match body[-1:]:
        case [cst.If(_, block, otherwise)]:
            yield from _last_lines(block.body)
            yield from _last_lines([otherwise] if otherwise else [])
        case [cst.Else(block)]:
            yield from _last_lines(block.body)
        case [cst.Try(block, handlers, None)]:
            for each in [block, *(handler.body for handler in handlers)]:
                yield from _last_lines(each.body)
        case [last]:
            yield last


class _Returns(cst.CSTTransformer):
    def __init__(
        self, last: set[cst.CSTNode], convert: Callable[[cst.BaseExpression | None], str]
    ) -> None:
        self._last, self._convert = last, convert

    def visit_FunctionDef(self, node: cst.FunctionDef) -> bool:
        return False

    def visit_SimpleStatementLine(self, node: cst.SimpleStatementLine) -> bool:
        return False

    def leave_SimpleStatementLine(
        self, original_node: cst.SimpleStatementLine, updated_node: cst.SimpleStatementLine
    ) -> Any:
        if not isinstance(statement := updated_node.body[0], cst.Return):
            return updated_node
        ending = "" if original_node in self._last else "\nreturn"
        return in_place_of_line(updated_node, self._convert(statement.value) + ending)


def in_place_of_line(line: cst.SimpleStatementLine, code: str) -> Any:
    """With the line's comments."""
    new: list[Any] = statements(code)
    if not new:
        return cst.RemoveFromParent()
    new[0] = new[0].with_changes(leading_lines=line.leading_lines)
    if isinstance(new[0], cst.SimpleStatementLine):
        new[0] = new[0].with_changes(trailing_whitespace=line.trailing_whitespace)
    return cst.FlattenSentinel(new)
