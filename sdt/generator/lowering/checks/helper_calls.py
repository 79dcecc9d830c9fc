"""Helpers that are called with the wrong arguments, or that are not called at all."""

import ast

from sdt.generator.lowering.checks.module_reads import module_reads
from sdt.generator.lowering.checks.survey import Piece, Survey
from sdt.generator.lowering.python.scopes import assigned_names

_MAKE_A_VALUE = frozenset(["newtemp", "genLabel", "nextquad"])
# The fewest and the most arguments, and how a call looks.
_CALLS = {
    "nextquad": (0, 0, "nextquad()"),
    "backpatch": (2, 2, "backpatch(holes, target)"),
    "error": (1, 2, 'error(f"{$1} is wrong", @1)'),
    "warning": (1, 2, 'warning(f"{$1} is odd", @1)'),
    "push_mode": (1, 1, 'push_mode("name")'),
    "set_mode": (1, 1, 'set_mode("name")'),
    "pop_mode": (0, 0, "pop_mode()"),
    "set_token": (1, 1, 'set_token("NAME")'),
    "insert_token": (1, 2, 'insert_token("NAME", value)'),
    "yyless": (1, 1, "yyless(characters_to_keep)"),
    "yymore": (0, 0, "yymore()"),
    "yyterminate": (0, 0, "yyterminate()"),
    "push_input": (2, 2, "push_input(text, filename)"),
    "set_line": (1, 2, "set_line(line, filename)"),
}


def warn_of_helper_calls(survey: Survey) -> None:
    for piece in survey.pieces:
        doubts = dict(_doubts(survey, piece))
        # A local variable may have a helper's name.
        for name in module_reads(survey, piece, {name.id for name in doubts}):
            if name in doubts:
                survey.problems.warning(doubts[name], piece.span_of(name))


def _doubts(survey: Survey, piece: Piece) -> list[tuple[ast.Name, str]]:
    found = []
    for node in ast.walk(piece.block.tree):
        for name in _used_as_values(survey, piece, node):
            if isinstance(name, ast.Name) and name.id in _MAKE_A_VALUE & survey.helpers:
                found.append((name, f"{name.id} is a function; to call it, write {name.id}()"))
        match node:
            case ast.Call(ast.Name(id=helper) as name, arguments, keywords) if (
                helper in _CALLS.keys() & survey.helpers
            ):
                fewest, most, example = _CALLS[helper]
                is_open = any(isinstance(each, ast.Starred) for each in arguments)
                is_open |= any(each.arg is None for each in keywords)
                if not is_open and not fewest <= len(arguments) + len(keywords) <= most:
                    found.append((name, f"wrong number of arguments; write {example}"))
    return found


def _used_as_values(survey: Survey, piece: Piece, node: ast.AST) -> list[ast.expr]:
    """The parts of a node that would make no sense as functions."""
    match node:
        case ast.Call(ast.Name("emit" | "backpatch" | "makelist"), arguments):
            return arguments
        case ast.BinOp(left, _, right):
            return [left, right]
        case ast.FormattedValue(value):
            return [value]
        case ast.Assign(value=value) if piece.is_action and isinstance(value, ast.Name):
            names = {name.id for name in assigned_names(node)}
            calls = (x.func for x in ast.walk(piece.block.tree) if isinstance(x, ast.Call))
            called = {function.id for function in calls if isinstance(function, ast.Name)}
            if names and names <= {survey.result, *survey.own_names(piece)} - called:
                return [value]
    return []
