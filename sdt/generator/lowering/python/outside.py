"""Whether Python can reach code that the grammar does not show."""

import ast

from sdt.generator.lowering.python.blocks import Block

_DOORS = frozenset(["eval", "exec", "getattr", "globals", "locals", "vars", "__import__"])
# These call nothing and make up no value of their own accord. The list is fixed, so that a
# module's text does not depend on the Python that builds it.
HARMLESS = {"__future__", "collections", "dataclasses", "enum", "functools", "itertools", "math"}
HARMLESS |= {"re", "sdt_runtime", "typing"}


def reaches_outside(block: Block) -> bool:
    modules = []
    for node in ast.walk(block.tree):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            modules.append("" if node.level else node.module or "")
    packages = {module.partition(".")[0] for module in modules}
    return not (packages <= HARMLESS and _DOORS.isdisjoint(block.names.mentioned))
