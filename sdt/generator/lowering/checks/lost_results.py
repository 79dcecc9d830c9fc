"""Alternatives that work a result out, or should, and give their rule another value."""

import ast
from itertools import pairwise

from sdt.generator.graphs import reachable
from sdt.generator.lowering.checks.survey import Piece
from sdt.generator.lowering.checks.value_flow import (
    ARITHMETIC,
    ValueFlow,
    calls,
    is_binary,
    targets_of,
)
from sdt.generator.lowering.grammar import Role, Rule
from sdt.generator.lowering.python.scopes import own_nodes, start_of

_CHANGE_IN_PLACE = ("append", "extend", "insert", "sort", "reverse", "update", "add")
_COLLECTIONS = (ast.List, ast.Dict, ast.Set, ast.ListComp)
_USUAL_FORM = "write $$ = newtemp() first, and then emit($$, ...)"


def warn_of_lost_results(flow: ValueFlow) -> None:
    for piece in flow.survey.pieces:
        if piece.rule and piece.is_last_action and piece.rule.left in flow.read:
            _warn_of_temporary(flow, piece, piece.rule)
            _warn_of_late_result(flow, piece)
            _warn_of_parenthesis(flow, piece, piece.rule)
            _warn_of_change_in_place(flow, piece)
    for rules in flow.rules_of.values():
        for rule, following in pairwise(rules):
            if rule.left.role is Role.RULE and _lacks_the_action(flow, rule, following):
                message = (
                    "this alternative has no action, since an action belongs only to the one that"
                    " it stands in; give it its own, or share one with a group, as in"
                    " exp ('+' | '-') term { ... }"
                )
                flow.survey.problems.warning(message, rule.span)


def _emits(flow: ValueFlow, piece: Piece) -> list[ast.Call]:
    nodes = own_nodes(piece.block.tree)
    return [x for x in nodes if isinstance(x, ast.Call) and calls(flow.survey, x, "emit")]


def _loads(piece: Piece, name: str) -> list[ast.Name]:
    names = (x for x in ast.walk(piece.block.tree) if isinstance(x, ast.Name))
    return [each for each in names if each.id == name and isinstance(each.ctx, ast.Load)]


def _warn_of_temporary(flow: ValueFlow, piece: Piece, rule: Rule) -> None:
    """One that stands in a single instruction, so that no other can take its value."""
    survey = flow.survey
    results = list(flow.results(rule))
    is_expression = rule.left in rule.right or any(
        calls(survey, value, "newtemp")
        for other in flow.rules_of[rule.left]
        for value in flow.results(other)
    )
    if not is_expression or _loads(piece, survey.result):
        return
    made = [
        name
        for node in own_nodes(piece.block.tree)
        if isinstance(node, ast.Assign) and calls(survey, node.value, "newtemp")
        for name in targets_of(node) & survey.own_names(piece)
    ]
    used_once = [loads[0] for name in made if len(loads := _loads(piece, name)) == 1]
    for emit in _emits(flow, piece):
        lost = [x for x in emit.args if x in used_once or calls(survey, x, "newtemp")]
        if not lost or not any(flow.symbol_of(piece, each) for each in emit.args):
            continue
        if not flow.sets_result(rule):
            value = "$1, since nothing sets $$"
        elif results == [emit]:
            value = "what emit() returns, the instruction's index"
        elif len(results) == 1 and calls(survey, results[0], "newtemp"):
            value = "another one, since each newtemp() makes a new name"
        else:
            continue
        message = f"nothing can use this temporary: the rule's value is {value}; {_USUAL_FORM}"
        survey.problems.warning(message, piece.span_of(lost[0]))


def _warn_of_late_result(flow: ValueFlow, piece: Piece) -> None:
    survey = flow.survey
    stores = [x for x in own_nodes(piece.block.tree) if survey.result in targets_of(x)]
    loads = _loads(piece, survey.result)
    match stores:
        case [ast.Assign(value=value) as store] if calls(survey, value, "newtemp"):
            emitted = {part for emit in _emits(flow, piece) for part in emit.args}
            if loads and all(x in emitted and start_of(x) < start_of(store) for x in loads):
                message = f"$$ is not the new temporary yet: it starts as $1; {_USUAL_FORM}"
                survey.problems.warning(message, piece.span_of(loads[0]))


def _warn_of_parenthesis(flow: ValueFlow, piece: Piece, rule: Rule) -> None:
    """Where there are several kinds of bracket, the value may well be which kind it was."""
    if [symbol.text for symbol in rule.right] != ["(", None, ")"]:
        return
    others = (x for x in flow.rules_of[rule.left] if x is not rule and x.right)
    if any(other.right[0].text in ("[", "{", "<") for other in others):
        return
    inside = reachable(
        [rule.right[1]], lambda s: [x.right[0] for x in flow.rules_of.get(s, []) if x.right]
    )
    match piece.block.tree.body:
        case [ast.Assign(value=value)] if value in flow.results(rule) and rule.left in inside:
            if flow.symbol_of(piece, value) is rule.right[0]:
                message = "$1 is the '(', since literals count too; write $$ = $2"
                flow.survey.problems.warning(message, piece.span_of(value))


def _warn_of_change_in_place(flow: ValueFlow, piece: Piece) -> None:
    assert piece.rule is not None
    for value in flow.results(piece.rule):
        match value:
            case ast.Call(ast.Attribute(owner, method)) if method in _CHANGE_IN_PLACE:
                symbol = flow.symbol_of(piece, owner)
                if symbol and any(
                    rule.reduction.list_value
                    or any(isinstance(each, _COLLECTIONS) for each in flow.results(rule))
                    for rule in flow.rules_of.get(symbol, [])
                ):
                    name = piece.span_of(owner).text
                    message = (
                        f"{method}() changes {name} and returns None;"
                        f" write {name}.{method}(...); $$ = {name}"
                    )
                    flow.survey.problems.warning(message, piece.span_of(value))


def _lacks_the_action(flow: ValueFlow, rule: Rule, following: Rule) -> bool:
    """Whether the next alternative differs in one token, and its action seems meant for both."""
    if rule.reduction.steps or len(rule.right) != len(following.right):
        return False
    differing = [n for n, symbol in enumerate(rule.right) if symbol is not following.right[n]]
    if len(differing) != 1 or not following.reduction.steps:
        return False
    own, other = rule.right[differing[0]], following.right[differing[0]]
    names = following.reduction.steps[-1].block.names
    reads_token = following.reduction.own[differing[0]].value in names.mentioned
    if not (own.is_token and other.is_token):
        return False
    if is_binary(rule) and differing == [1]:
        is_computed = flow.sets_result(following) and rule.left in flow.read
        is_for_a_machine = flow.survey.written.target is not None and "emit" in names.mentioned
        return own.text in ARITHMETIC and (reads_token or is_computed or is_for_a_machine)
    # As in `NUM | ID { emit("push", $1) }`, where nothing else can take the number.
    is_operand = len(rule.right) == 1 and flow.is_numeral(own) and other.text is None
    is_nested = any(len(each.right) == 3 for each in flow.rules_of[rule.left])
    emits_it = reads_token and "emit" in names.mentioned
    return is_operand and is_nested and emits_it and rule.left not in flow.read
