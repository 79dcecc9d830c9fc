"""Reads a lexer's or a parser's settings, and reports what only running would tell."""

import ast
from collections.abc import Callable
from typing import Any

from sdt.importing.notes import Notes
from sdt.importing.ply.finding.namespaces import Binding, Function, Namespace
from sdt.importing.ply.finding.python_files import Line, PythonFile


def _are_words(value: Any) -> bool:
    return isinstance(value, str | list | tuple | set) and all(isinstance(x, str) for x in value)


def _are_rows(value: Any, fits: Callable[[Any], bool]) -> bool:
    is_table = isinstance(value, list | tuple)
    return is_table and all(
        isinstance(x, list | tuple) and _are_words(x) and fits(x) for x in value
    )


def _is_level(row: Any) -> bool:
    return len(row) > 1 and row[0] in ("left", "right", "nonassoc")


_FITS: dict[str, Callable[[Any], bool]] = {
    "states": lambda value: _are_rows(value, lambda row: len(row) == 2),
    "precedence": lambda value: _are_rows(value, _is_level),
    "literals": _are_words,
    "ignore": lambda value: isinstance(value, str),
    "start": lambda value: isinstance(value, str),
    "reflags": lambda value: isinstance(value, int),
}
SETTINGS = frozenset([*_FITS, "tokens", "debugfile", "log", "expected_shift_reduce"])


def setting(space: Namespace, name: str, default: Any, notes: Notes) -> Any:
    value = space.find(name)
    if name not in space.members or value is None or isinstance(value, Function):
        return default
    if _FITS[name](value):
        return value
    message = f"{name} is not converted: it is made at run time, or has not the usual form"
    notes.add(message, space.members[name].line.span)
    return default


def made_at_run_time(binding: Binding, notes: Notes) -> None:
    notes.add(f"{binding.name} is not converted: it is made at run time", binding.line.span)


def warn_of_decorators(function: Function, known: tuple[str, ...], notes: Notes) -> None:
    for name, _ in function.marks:
        if name not in (*known, "staticmethod"):
            message = f"@{name} is not converted: the action is the function's own body"
            notes.add(message, function.line.span)


def warn_of_hidden_rules(file: PythonFile, notes: Notes) -> None:
    """Those that the program stores under a name which it works out."""
    for scope in ast.walk(file.tree):
        if not isinstance(scope, ast.FunctionDef | ast.For) and scope not in file.tree.body:
            continue
        nodes = list(ast.walk(scope))
        texts = (x.value for x in nodes if isinstance(x, ast.Constant) and isinstance(x.value, str))
        if isinstance(scope, ast.ClassDef) or not any(map(_names_a_rule, texts)):
            continue
        for node in nodes:
            match node:
                case (
                    ast.Call(ast.Name("setattr" | "exec"))
                    | ast.Subscript(ast.Call() | ast.Attribute(_, "__dict__"), _, ast.Store())
                    | ast.Call(ast.Attribute(ast.Call() | ast.Attribute(_, "__dict__"), "update"))
                ):
                    message = "rules that are made at run time are not converted"
                    notes.add(message, Line(file, node.lineno).span)


def _names_a_rule(text: str) -> bool:
    return text.strip().removeprefix("def ").startswith(("p_", "t_"))


def options_of(function: str, spaces: list[Namespace], option: str) -> list[tuple[Any, Line]]:
    """What is passed for an option, as in `yacc.yacc(start="unit")`."""
    found = []
    for space in spaces:
        nodes = list(ast.walk(space.node or space.file.tree))
        assigned = {ast.unparse(x.targets[0]): x.value for x in nodes if isinstance(x, ast.Assign)}
        for call in (x for x in nodes if isinstance(x, ast.Call)):
            if getattr(call.func, "attr", getattr(call.func, "id", "")) == function:
                for given in (x.value for x in call.keywords if x.arg == option):
                    value = space.value(assigned.get(ast.unparse(given), given))
                    found.append((value, Line(space.file, given.lineno)))
    return found
