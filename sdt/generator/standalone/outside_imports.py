"""Finds the user's own modules that import the runtime, and that the grammar's code imports.

A standalone module has a runtime of its own, so their `emit` would not be the module's.
"""

import ast
import os
from collections.abc import Iterator
from pathlib import Path

from sdt.generator.reading.problems import Problems
from sdt.generator.rendering.module import HEADER
from sdt.generator.standalone.runtime_source import Import, is_runtime_import
from sdt_runtime.text.diagnostics import TranslationError, diagnose
from sdt_runtime.text.files import read_source


def refuse_outside_imports(module: ast.Module, grammar_file: str, problems: Problems) -> None:
    folder = Path(os.path.abspath(grammar_file)).parent
    # Where absolute imports start: beside the outermost package that the grammar is in.
    top = next((x for x in [folder, *folder.parents] if not (x / "__init__.py").exists()), folder)
    files = [*dict.fromkeys(_files_imported(module, folder, top))]
    for file in files:
        try:
            source = read_source(os.path.relpath(file))
            tree = ast.parse(source.text)
        except (OSError, SyntaxError, ValueError, TranslationError):
            continue  # Python will say so, when it imports the file
        if source.text.startswith(HEADER):
            continue  # another translator, or an earlier build of this one; each runs by itself
        for node in ast.walk(tree):
            if isinstance(node, Import) and is_runtime_import(node):
                message = (
                    "a standalone module has a runtime of its own, which this file cannot import;"
                    f' take the file in with %include "{os.path.relpath(file, folder)}", in place'
                    " of importing it"
                )
                problems.add(diagnose("error", message, source.line_place(node.lineno)))
        files += {*_files_imported(tree, file.parent, top)}.difference(files)


def _files_imported(tree: ast.Module, folder: Path, top: Path) -> Iterator[Path]:
    for node in ast.walk(tree):
        if isinstance(node, Import):
            level, module = getattr(node, "level", 0), getattr(node, "module", None) or ""
            start = Path(os.path.normpath(folder / ("../" * (level - 1)))) if level else top
            names = [f"{module}.{alias.name}" for alias in node.names]
            for name in [module, *names] if module else names:
                path = start.joinpath(*name.split("."))
                yield from filter(os.path.isfile, [Path(f"{path}.py"), path / "__init__.py"])
