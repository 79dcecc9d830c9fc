"""Finds what `from module import *` binds, without running any of the user's code."""

import ast
import importlib
from pathlib import Path

from sdt.generator.lowering.python.outside import HARMLESS
from sdt.generator.lowering.python.scopes import names_in


def starred_names(module: str, grammar_file: str) -> set[str] | None:
    """None if that cannot be told."""
    try:
        beside = Path(grammar_file).parent.joinpath(*module.split(".")).with_suffix(".py")
        if beside.is_file():
            return _names_of(ast.parse(beside.read_bytes()))
        if module.partition(".")[0] in HARMLESS:
            loaded = importlib.import_module(module)
            return set(getattr(loaded, "__all__", None) or vars(loaded))
    except (ImportError, OSError, SyntaxError, ValueError, RecursionError):
        pass  # running the module reports it
    return None


def _names_of(tree: ast.Module) -> set[str] | None:
    names = names_in(tree)
    declared = {name for x in ast.walk(tree) if isinstance(x, ast.Global) for name in x.names}
    if "*" in names.bound or not names.mentioned.isdisjoint(["globals", "exec", "vars"]):
        return None
    return {*names.bound, *declared}
