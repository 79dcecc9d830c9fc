"""Traces what a Lex action returns back to a token's name, or to the first character matched.

The token can then be declared with its pattern, and messages know how it is spelt.
"""

from collections.abc import Mapping

from pycparser import c_ast, c_generator

from sdt.importing.c import c_flow as flow
from sdt.importing.c.c_parsing import Node, called, names_in, walk

_FIRST_CHARACTER = c_ast.UnaryOp("*", c_ast.ID("yytext"))


def origins(action: Node, functions: Mapping[str, Node]) -> dict[Node, Node]:
    """For each expression that is returned, the plainest one with the same value."""
    items = flow.items_of(action)
    return {
        each.expr: _origin(each.expr, items[:at] if each is item else [], functions)
        for at, item in enumerate(items)
        for each in walk(item)
        if isinstance(each, c_ast.Return)
    }


def is_first_character(node: Node) -> bool:
    return getattr(_text_starting_with(node), "name", None) == "yytext"


def changes_text(action: Node) -> bool:
    return any(is_first_character(getattr(each, "lvalue", None)) for each in walk(action))


def _origin(node: Node, earlier: list[Node], functions: Mapping[str, Node]) -> Node:
    """`earlier` are the statements that have run, in order."""
    match node:
        case c_ast.Cast(expr=inner) | c_ast.Assignment(op="=", rvalue=inner):
            return _origin(inner, earlier, functions)
        case c_ast.ExprList(exprs=[*others, last]):
            return _origin(last, [*earlier, *others], functions)
        case c_ast.FuncCall() if passed := _passed_on(node, functions):
            return _origin(passed, earlier, functions)
    text = _text_starting_with(node)
    if is_first_character(node) or isinstance(node, c_ast.Constant):
        return node
    for at in reversed(range(len(earlier))):
        if value := _stored(earlier[at], text or node):
            if text is None:
                return _origin(value, earlier[:at], functions)
            copied = value.args.exprs[0] if called(value) == "strdup" and value.args else value
            return _FIRST_CHARACTER if getattr(copied, "name", None) == "yytext" else node
        if _may_change(earlier[at], text or node, functions):
            break
    return node


def _text_starting_with(node: Node) -> Node:
    """`text`, for `text[0]` or `*text`."""
    match node:
        case c_ast.Cast():
            return _text_starting_with(node.expr)
        case c_ast.ArrayRef(subscript=c_ast.Constant(value="0")):
            return node.name
        case c_ast.UnaryOp(op="*"):
            return node.expr
    return None


def _stored(statement: Node, place: Node) -> Node:
    """The value that the statement puts there, if it does."""
    written = c_generator.CGenerator().visit
    match statement:
        case c_ast.Decl(name=name, init=value) if "static" not in statement.storage:
            return value if name == written(place) else None
        case c_ast.Assignment(op="=", lvalue=target, rvalue=value):
            return value if written(target) == written(place) else None
        case c_ast.FuncCall(args=c_ast.ExprList(exprs=[target, value])):
            is_copy = called(statement) == "strcpy" and written(target) == written(place)
            return value if is_copy else None
    return None


def _may_change(statement: Node, place: Node, functions: Mapping[str, Node]) -> bool:
    names = set(names_in(place))
    for each in walk(statement):
        is_step = isinstance(each, c_ast.UnaryOp) and each.op.endswith(("++", "--", "&"))
        target = each.expr if is_step else getattr(each, "lvalue", None)
        if isinstance(each, c_ast.FuncCall) and not called(each).startswith(("print", "fprint")):
            target = each.args
        if called(each) in functions or names & set(names_in(target)):
            return True
    return False


def _passed_on(call: Node, functions: Mapping[str, Node]) -> Node:
    """The argument that a function always returns, as in `return keep(line, IF, yytext)`."""
    function = functions.get(called(call))
    if function is None or not (call.args and function.decl.type.args):
        return None
    body = function.body
    returned = {
        getattr(each.expr, "name", None) for each in walk(body) if isinstance(each, c_ast.Return)
    }
    changed = flow.changed_in(body) | {x.name for x in walk(body) if isinstance(x, c_ast.Decl)}
    for parameter, argument in zip(function.decl.type.args.params, call.args.exprs, strict=False):
        name = getattr(parameter, "name", None)
        if name and returned == {name} and name not in changed:
            return argument
    return None
