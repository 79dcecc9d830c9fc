"""A keyword that `emit` does not take, and an at= that is sure to be no place."""

import ast

from sdt.generator.lowering.checks.survey import Piece
from sdt.generator.lowering.checks.value_flow import ValueFlow, calls_in

_WITH_AT = ("emit", "error", "warning")
_OF_EMIT = ("at", "comment", "op", None)  # None is for **options


def warn_of_keywords(flow: ValueFlow) -> None:
    survey = flow.survey
    for piece in survey.pieces:
        for helper in _WITH_AT:
            keywords = (x for call in calls_in(survey, piece, helper) for x in call.keywords)
            for keyword in keywords:
                if doubt := _doubt(flow, piece, helper, keyword):
                    survey.problems.warning(doubt, piece.span_of(keyword.value))


def _doubt(flow: ValueFlow, piece: Piece, helper: str, keyword: ast.keyword) -> str | None:
    if keyword.arg == "at" and (what := _no_place(flow, piece, keyword.value)):
        return f"at= takes a place such as @1, and this is {what}"
    if helper == "emit" and keyword.arg not in _OF_EMIT:
        return f"emit() takes at= and comment=, and no {keyword.arg}="
    return None


def _no_place(flow: ValueFlow, piece: Piece, value: ast.expr) -> str | None:
    match value:
        case ast.Constant(None):
            return None
        case ast.Constant() | ast.JoinedStr() | ast.Tuple() | ast.List():
            return "a plain value"
        case ast.Subscript(inner) if _calls_generated(flow, inner, "position"):
            return "only a number; leave out .line or .column"
        case ast.Attribute(inner, name) if _calls_generated(flow, inner, "place"):
            return f"only a part of one; leave out .{name}"
    symbol = flow.symbol_of(piece, value)
    if symbol and flow.is_text(symbol):
        return "a token's text; write @ in the place of $"
    return None


def _calls_generated(flow: ValueFlow, node: ast.expr, name: str) -> bool:
    """`@1` is lowered to a call of yyplace, and `@1.line` to one of yyposition."""
    return isinstance(node, ast.Call) and (
        getattr(node.func, "id", None) == flow.survey.code.prefix + name
    )
