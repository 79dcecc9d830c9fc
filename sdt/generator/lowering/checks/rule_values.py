"""Rules whose value is not the one that their author has in mind."""

import ast
import re

from sdt.generator.lowering.checks.survey import Piece, Survey
from sdt.generator.lowering.grammar import Role, Rule, Symbol
from sdt.generator.lowering.python.scopes import start_of, unread_stores


def warn_of_values(survey: Survey) -> None:
    read = _symbols_read(survey)
    reads_below = any(rule.reduction.depths_below for rule in survey.rules)
    for piece in survey.pieces:
        if piece.is_last_action:
            _warn_of_own_name_in_group(survey, piece)
        elif piece.rule and piece.rule.left not in read and not reads_below:
            _warn_of_unread_mid_rule(survey, piece, piece.rule)
    valued = {rule.left for rule in survey.rules if _sets_result(survey, rule)}
    for rule in survey.rules:
        if rule.left in read and not rule.reduction.steps:
            _warn_of_parenthesis(survey, rule, valued)


def _sets_result(survey: Survey, rule: Rule) -> bool:
    return any(survey.result in step.block.names.bound for step in rule.reduction.steps)


def _symbols_read(survey: Survey) -> set[Symbol]:
    """Those whose value some action takes by `$n` or by name."""
    return {
        slot.symbols[0]
        for rule in survey.rules
        for step in rule.reduction.steps
        for slot in [*rule.reduction.own, *rule.reduction.beneath]
        if slot.value in step.block.names.mentioned
    }


def _warn_of_own_name_in_group(survey: Survey, piece: Piece) -> None:
    """In `path : W ( '.' path )? { $path }`, the name is the left side's."""
    assert piece.rule is not None
    left = piece.rule.left
    nodes = ast.walk(piece.block.tree)
    results = sorted(
        (x for x in nodes if isinstance(x, ast.Name) and x.id == survey.result), key=start_of
    )
    by_name = [name for name in results if piece.span_of(name).text == f"${left.name}"]
    if by_name and all(isinstance(name.ctx, ast.Load) for name in by_name):
        for symbol in piece.rule.right:
            if _holds(survey, symbol, left):
                message = (
                    f"${left.name} is the rule's own value here, not the {left.name} inside"
                    f" {symbol.name}; make it the group's $$, and use the group's number"
                )
                survey.problems.warning(message, piece.span_of(by_name[0]))


def _holds(survey: Survey, helper: Symbol, wanted: Symbol) -> bool:
    pending = [helper]
    for symbol in pending:
        for rule in survey.rules if symbol.role in (Role.GROUP, Role.REPEAT) else ():
            if rule.left is symbol:
                pending += [inner for inner in rule.right if inner not in pending]
    return wanted in pending[1:]


def _warn_of_unread_mid_rule(survey: Survey, piece: Piece, rule: Rule) -> None:
    host = rule.host
    if rule.left.role is not Role.MID_RULE or not host or host.right[0] is rule.left:
        return
    tree = piece.block.tree
    if not _sets_result(survey, host) and not any(isinstance(x, ast.Call) for x in ast.walk(tree)):
        for name in unread_stores(tree):
            if name.id == survey.result:
                message = (
                    "nothing reads this $$: in the middle of a rule it is the action's own value;"
                    " set the rule's in an action at its end"
                )
                if after := _on_next_line(rule, host):
                    message = (
                        f"a | may be missing before {after}: as it stands, this action is in the"
                        " middle of an alternative, and nothing reads its $$"
                    )
                survey.problems.warning(message, piece.span_of(name))


def _on_next_line(action: Rule, host: Rule) -> str | None:
    """The symbol after a mid-rule action, if it starts a line."""
    rest = action.span.source.text[action.span.end : host.span.end]
    found = re.match(r"[ \t]*(?:(?:#|//).*)?\n\s*([^\s{]\S*)", rest)
    return found[1] if found else None


def _warn_of_parenthesis(survey: Survey, rule: Rule, valued: set[Symbol]) -> None:
    match rule.right:
        case (Symbol(text="("), inner, Symbol(text=")")) if inner in valued:
            if rule.left.role is Role.RULE:
                message = (
                    "with no action, the value of this is its first symbol's, '('; add { $$ = $2 }"
                )
                survey.problems.warning(message, rule.span)
