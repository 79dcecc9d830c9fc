"""Asks Python's own compiler which names a piece of code looks up in the module.

That settles every rule of scope, and passes over annotations that are never evaluated.
"""

import __future__

import ast
import dis
import warnings
from collections.abc import Iterator, Set
from types import CodeType

from sdt.generator.lowering.checks.survey import Kind, Piece, Survey
from sdt.generator.lowering.python.blocks import as_function
from sdt.generator.lowering.python.scopes import start_of


def module_reads(survey: Survey, piece: Piece, among: Set[str]) -> list[ast.Name]:
    """In the order in which they stand. One that is guarded by `except NameError` is left out."""
    block = piece.block
    if among.isdisjoint(block.names.mentioned):
        return []
    tree = block.tree if piece.kind is Kind.MODULE else as_function(block, survey.code.shared)
    postponed = "annotations" in survey.code.future_imports
    flags = __future__.annotations.compiler_flag if postponed else 0
    try:
        with warnings.catch_warnings(action="ignore"):
            code = compile(tree, "<grammar>", "exec", flags, dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError):
        return []  # it has been reported
    reads = set(_global_reads(code, among))
    guarded = set(_guarded(block.tree)) if reads else set()
    names = (node for node in ast.walk(block.tree) if isinstance(node, ast.Name))
    found = [name for name in names if (name.id, *start_of(name)) in reads and name not in guarded]
    return sorted(found, key=start_of)


def _global_reads(code: CodeType, among: Set[str]) -> Iterator[tuple[str, int | None, int | None]]:
    if not among.isdisjoint(code.co_names):
        steps = [
            step
            for step in dis.get_instructions(code)
            if step.opname.endswith("_NAME") or step.opname == "LOAD_GLOBAL"
        ]
        in_class = {step.argval for step in steps if step.opname == "STORE_NAME"}
        for step in steps:
            if step.argval in among and step.argval not in in_class and step.positions:
                yield step.argval, step.positions.lineno, step.positions.col_offset
    for constant in code.co_consts:
        if isinstance(constant, CodeType) and constant.co_name != "__annotate__":
            yield from _global_reads(constant, among)


def _guarded(tree: ast.AST) -> Iterator[ast.AST]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Try) and any(map(_catches_name_error, node.handlers)):
            for statement in node.body:
                yield from ast.walk(statement)


def _catches_name_error(handler: ast.ExceptHandler) -> bool:
    return handler.type is not None and "NameError" in ast.unparse(handler.type)
