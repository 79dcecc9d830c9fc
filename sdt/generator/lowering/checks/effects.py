"""Statements that work a value out and then drop it."""

import ast
from collections.abc import Iterator

from sdt.generator.lowering.checks.survey import Kind, Piece, Survey
from sdt.generator.lowering.python.scopes import own_nodes
from sdt.generator.lowering.python.variables import YACC_CALLS

# A library may give these operators an effect, as C++ does to <<.
_OVERLOADED = (ast.LShift, ast.RShift, ast.BitOr, ast.MatMult)
_PURE_HELPERS = ("makelist", "merge", "nextquad")
_PURE_BUILTINS = ("int", "float", "str", "len", "list", "tuple", "dict", "sum", "min", "max", "abs")
_EXCEPTIONS = ("Exception", "ValueError", "TypeError", "NameError", "SyntaxError", "RuntimeError")
_PURE_METHODS = ("upper", "lower", "strip", "replace", "split", "format")


def warn_of_idle_statements(survey: Survey) -> None:
    for piece in survey.pieces:
        for statement in _expression_statements(piece) if piece.kind is not Kind.MODULE else ():
            if _is_idle(survey, piece, statement.value) and not _is_harmless(
                survey, piece, statement
            ):
                span = piece.span_of(statement)
                cure = _cure(survey, piece, statement.value, span.text)
                survey.problems.warning(f"this statement has no effect{cure}", span)


def _expression_statements(piece: Piece) -> Iterator[ast.Expr]:
    """All but those that are tried for the exception that they may raise."""
    nodes = list(own_nodes(piece.block.tree))
    tried = {each for x in nodes if isinstance(x, ast.Try | ast.With) for each in x.body}
    return (node for node in nodes if isinstance(node, ast.Expr) and node not in tried)


def _is_idle(survey: Survey, piece: Piece, value: ast.expr) -> bool:
    is_reference = survey.code.variables.is_generated
    match value:
        case ast.Name(name):
            # An undefined name has its own warning.
            known = {*survey.module_names, *survey.code.shared, *piece.block.names.bound}
            return name not in YACC_CALLS and (is_reference(name) or name in known | survey.helpers)
        case ast.Constant() | ast.JoinedStr() | ast.Compare() | ast.Attribute() | ast.Lambda():
            return True
        case ast.BinOp(op=operator):
            return not isinstance(operator, _OVERLOADED)
        case ast.UnaryOp(operand=inner) | ast.Starred(inner):
            return _is_idle(survey, piece, inner)
        case ast.Subscript(ast.Name(name)):
            return is_reference(name)  # another may be a defaultdict
        case ast.Tuple(parts) | ast.List(parts) | ast.BoolOp(values=parts) | ast.Dict(values=parts):
            return all(_is_idle(survey, piece, part) for part in parts)
        case ast.IfExp(body=body, orelse=otherwise):
            return _is_idle(survey, piece, body) and _is_idle(survey, piece, otherwise)
        case ast.Call(ast.Name(name)) if name in _EXCEPTIONS:
            return name not in survey.module_names
        case ast.Call(ast.Name(name), parts):
            rebound = {*survey.module_names, *survey.code.shared, *piece.block.names.bound}
            is_pure = (name in _PURE_HELPERS and name in survey.helpers) or (
                name in _PURE_BUILTINS and name not in rebound
            )
            return is_pure and all(_is_idle(survey, piece, part) for part in parts)
        case ast.Call(ast.Attribute(ast.Name(name), method)):
            return piece.kind is Kind.TOKEN and is_reference(name) and method in _PURE_METHODS
    return False


def _is_harmless(survey: Survey, piece: Piece, statement: ast.Expr) -> bool:
    """Another way to write `pass` or a comment, or a value that is the result anyway."""
    own = piece.rule.reduction.numbered if piece.rule else []
    match statement.value:
        case ast.Constant(str(text)):
            is_value = statement is piece.block.tree.body[-1] and len(text.split()) < 2
            return not (is_value and piece.is_action) or bool(
                own and own[0].symbols[0].text == text
            )
        case ast.Constant(value):
            return value is None or value is ...
        case ast.Name(name):
            is_default = survey.result not in piece.block.names.bound
            return name == survey.result or (bool(own) and name == own[0].value and is_default)
    return False


def _cure(survey: Survey, piece: Piece, value: ast.expr, text: str) -> str:
    match value:
        case ast.Compare(ops=[ast.Eq()]):
            return "; == compares, and = assigns"
        case ast.UnaryOp(ast.UAdd() | ast.USub(), ast.UnaryOp()):
            return "; Python has no ++ or --, so write += 1 or -= 1"
        case ast.Name(name) if name in survey.helpers:
            return f"; to call it, write {text}(...)"
        case ast.Call(ast.Name(name)) if name in _EXCEPTIONS:
            return "; to report a mistake in the input, call error(message)"
        case ast.Call(ast.Name("merge")):
            return "; merge() changes none of its lists, so use the new one that it returns"
    if not piece.is_action:
        return ""
    shown = text if len(text) < 40 and "\n" not in text else "..."
    to_call = f", or to call it, {shown}()" if isinstance(value, ast.Attribute) else ""
    return f"; for the action's value write $$ = {shown}{to_call}"
