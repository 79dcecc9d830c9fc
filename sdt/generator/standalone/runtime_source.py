"""The runtime's source text, and where each of its names is defined."""

import ast
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import sdt_runtime
from sdt.generator.lowering.python.scopes import names_bound_by, own_nodes
from sdt_runtime.target import Machine

PACKAGE = sdt_runtime.__name__

Import = ast.Import | ast.ImportFrom


class Definition(NamedTuple):
    module: str
    name: str = ""  # with none, it is the module itself

    def value(self) -> object:
        module = import_module(self.module)
        return getattr(module, self.name) if self.name else module


class RuntimeModule:
    """Python and a type checker each take their own side of `if TYPE_CHECKING`."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.lines = text.split("\n")
        tree = ast.parse(text)
        self.summary = ast.get_docstring(tree, clean=False) and tree.body[0]
        self.statements = tree.body[bool(self.summary) :]
        self.binders: dict[str, list[ast.stmt]] = {}
        for statement in self.statements:
            for bound in names_bound(branches([statement], is_checking=False)):
                self.binders.setdefault(bound, []).append(statement)
        self.checked_binders: dict[str, list[ast.stmt]] = {}
        for statement in branches(self.statements, is_checking=True):
            for bound in names_bound([statement]):
                self.checked_binders.setdefault(bound, []).append(statement)

    @cached_property
    def machine_methods(self) -> set[ast.FunctionDef]:
        """Those of its `Machine`. An emitter checks instructions by their signatures alone."""
        classes = (each for each in self.statements if isinstance(each, ast.ClassDef))
        machines = (x for x in classes if _is_machine(Definition(self.name, x.name).value()))
        return {x for each in machines for x in each.body if isinstance(x, ast.FunctionDef)}

    def imported(self, name: str, is_checking: bool = False) -> Definition | None:
        """A name that only a type checker sees imported is one that is loaded on demand."""
        binders = None if is_checking else self.binders.get(name)
        for statement in binders or self.checked_binders.get(name, []):
            if isinstance(statement, Import):
                return imports_of(statement)[name]
        return None


def _is_machine(value: object) -> bool:
    return isinstance(value, type) and issubclass(value, Machine)


def is_in_runtime(module: str) -> bool:
    return module.partition(".")[0] == PACKAGE


def _file_of(module: str) -> Path | None:
    path = Path(sdt_runtime.__path__[0], *module.split(".")[1:])
    return next(filter(Path.is_file, [path / "__init__.py", path.with_suffix(".py")]), None)


@cache
def runtime_module(name: str) -> RuntimeModule:
    """Raises LookupError."""
    if (file := _file_of(name)) is None:
        raise LookupError(f"there is no module {name}")
    return RuntimeModule(name, file.read_text("utf-8"))


@cache
def resolve(wanted: Definition) -> Definition:
    """Past the modules that only hand a name on. Raises LookupError."""
    module, name = runtime_module(wanted.module), wanted.name
    origin = module.imported(name)
    if origin and origin != wanted and is_in_runtime(origin.module):
        return resolve(origin)
    if not name or (name in module.binders and origin != wanted):
        return wanted
    if _file_of(f"{module.name}.{name}"):
        return Definition(f"{module.name}.{name}")
    raise LookupError(f"{module.name} has no {name}")


def public_names(module: str) -> list[str]:
    own = (name for name in runtime_module(module).binders if not name.startswith("_"))
    return [*getattr(import_module(module), "__all__", own)]


def imports_of(statement: Import) -> dict[str, Definition]:
    """What each name that it binds stands for."""
    if isinstance(statement, ast.ImportFrom):
        module = "." * statement.level + (statement.module or "")
        return {x.asname or x.name: Definition(module, x.name) for x in statement.names}
    tops = [(x, x.name.partition(".")[0]) for x in statement.names]
    return {x.asname or top: Definition(x.name if x.asname else top) for x, top in tops}


def is_runtime_import(node: ast.AST) -> bool:
    return isinstance(node, Import) and any(
        is_in_runtime(each.module) for each in imports_of(node).values()
    )


def names_bound(statements: Iterable[ast.stmt]) -> frozenset[str]:
    nodes = (node for statement in statements for node in own_nodes(statement))
    return frozenset(name for node in nodes for name in names_bound_by(node))


def branches(statements: Iterable[ast.stmt], is_checking: bool) -> Iterator[ast.stmt]:
    """The statements, with one side of each `if TYPE_CHECKING` in its place."""
    for statement in statements:
        test = ast.unparse(statement.test) if isinstance(statement, ast.If) else ""
        if isinstance(statement, ast.If) and test.removeprefix("not ") == "TYPE_CHECKING":
            holds = is_checking != test.startswith("not ")
            yield from branches(statement.body if holds else statement.orelse, is_checking)
        else:
            yield statement
