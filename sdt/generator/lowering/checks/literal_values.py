"""The text of an operator or a comma, where the value beside it is meant."""

import ast

from sdt.generator.lowering.checks.survey import Piece
from sdt.generator.lowering.checks.value_flow import ValueFlow, is_binary
from sdt.generator.lowering.grammar import Role, Rule


def warn_of_literal_values(flow: ValueFlow) -> None:
    for rule in flow.survey.rules:
        _warn_of_sign(flow, rule)
    for piece in flow.survey.pieces:
        for node in ast.walk(piece.block.tree) if piece.rule else ():
            match node:
                case ast.Assign([ast.Subscript()], value):
                    _warn_of_stored_sign(flow, piece, value)
                case ast.BinOp(ast.List(), ast.Add(), items) | ast.Starred(items):
                    _warn_of_commas(flow, piece, items)


def _warn_of_sign(flow: ValueFlow, rule: Rule) -> None:
    """`'-' exp` with no action, among operators that work a value out."""
    right = rule.right
    if len(right) == 2 and right[0].text in ("-", "+") and right[1] is rule.left:
        computes = any(is_binary(x) and flow.sets_result(x) for x in flow.rules_of[rule.left])
        if computes and not rule.reduction.steps and rule.left in flow.read:
            message = (
                f"with no action, the value of this is its first symbol's, {right[0].name};"
                " add one that sets $$ from $2"
            )
            flow.survey.problems.warning(message, rule.span)


def _warn_of_stored_sign(flow: ValueFlow, piece: Piece, value: ast.expr) -> None:
    symbol = flow.symbol_of(piece, value)
    if piece.rule and symbol and symbol.text in ("=", ":=") and symbol in piece.rule.right[:-1]:
        following = piece.rule.reduction.own[piece.rule.right.index(symbol) + 1]
        if following.value not in piece.block.names.mentioned:
            message = f"this is the {symbol.name}, since literals count too; take the next $n"
            flow.survey.problems.warning(message, piece.span_of(value))


def _warn_of_commas(flow: ValueFlow, piece: Piece, items: ast.expr) -> None:
    repeat = flow.symbol_of(piece, items)
    rules = flow.rules_of[repeat] if repeat and repeat.role is Role.REPEAT else []
    for group in {symbol for rule in rules for symbol in rule.right if symbol.role is Role.GROUP}:
        match flow.rules_of[group]:
            case [Rule(right=(comma, _)) as rule] if comma.text == "," and not flow.sets_result(
                rule
            ):
                message = (
                    "this is a list of commas, since a group's value is its first symbol's;"
                    " write item ++ ',' for the whole list, or ( ',' item { $$ = $2 } )"
                )
                flow.survey.problems.warning(message, piece.span_of(items))
