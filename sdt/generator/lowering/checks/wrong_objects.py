"""A class that stands where one of its objects should, and a TM register where an offset should."""

import ast

from sdt.generator.lowering.checks.survey import Kind, Survey
from sdt.generator.lowering.checks.value_flow import calls
from sdt.generator.lowering.python.scopes import own_nodes

_CLASSES = {"SymbolTable", "Temporaries", "Registers", "dict", "list", "set"}
_BASES = {"GP", "MP", "FP", "PC"}


def warn_of_wrong_objects(survey: Survey) -> None:
    nodes = [node for piece in survey.pieces for node in ast.walk(piece.block.tree)]
    _warn_of_classes(survey, nodes)
    if any(getattr(node, "module", None) == "sdt_runtime.tm" for node in nodes):
        _warn_of_swapped_base(survey)


def _warn_of_classes(survey: Survey, nodes: list[ast.AST]) -> None:
    called = [node.func for node in nodes if isinstance(node, ast.Call)]
    owners = [each.value for each in called if isinstance(each, ast.Attribute)]
    owners += [x.value for x in nodes if isinstance(x, ast.Subscript) and type(x.ctx) is ast.Store]
    as_objects = {each.id for each in owners if isinstance(each, ast.Name)}
    as_objects -= {each.id for each in called if isinstance(each, ast.Name)}
    for piece in survey.pieces:
        for node in own_nodes(piece.block.tree) if piece.kind is Kind.SETUP else ():
            match node:
                case ast.Assign([ast.Name(name)], ast.Name(kind) as value) if name in as_objects:
                    if kind in _CLASSES - survey.code.shared - survey.module_variables.keys():
                        message = f"{kind} is the class itself; to make one, write {kind}()"
                        survey.problems.warning(message, piece.span_of(value))


def _warn_of_swapped_base(survey: Survey) -> None:
    for piece in survey.pieces:
        for node in ast.walk(piece.block.tree):
            match node:
                case ast.Call(args=[ast.Constant("LD" | "ST" | "LDA"), _, ast.Name() as base, _]):
                    if base.id in _BASES and calls(survey, node, "emit"):
                        message = (
                            f"{base.id} stands where the offset does; for LD r,d(s) write"
                            ' emit("LD", r, d, s), with the base register last'
                        )
                        survey.problems.warning(message, piece.span_of(base))
