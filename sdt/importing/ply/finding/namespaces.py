"""What the names of a module or a class stand for, as far as reading can tell."""

import ast
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from sdt.importing.ply.finding.known_values import (
    STANDARD_MODULES,
    Scope,
    Unknown,
    bindings,
    value_of,
)
from sdt.importing.ply.finding.python_files import LIBRARIES, Files, Line, PythonFile

UNKNOWN = object()


@dataclass(eq=False)
class Function:
    node: ast.FunctionDef
    owner: "Namespace"
    doc: Any
    marks: list[tuple[str, Any]]  # each decorator's name, and its arguments

    @property
    def line(self) -> Line:
        """As Python counts it: that of the first decorator."""
        marks = self.node.decorator_list
        return Line(self.owner.file, marks[0].lineno if marks else self.node.lineno)

    @property
    def parameters(self) -> list[str]:
        return [each.arg for each in [*self.node.args.posonlyargs, *self.node.args.args]]


class Binding(NamedTuple):
    name: str
    value: Any
    line: Line
    statement: ast.stmt


class Import(NamedTuple):
    """It is followed only when its name is looked up."""

    file: PythonFile
    module: str
    level: int
    name: str | None


@dataclass
class Outside(Scope):
    """A module that is not the program's own, or something in one."""

    path: str

    def get(self, name: str) -> Any:
        return STANDARD_MODULES.get(self.path, {}).get(name, Outside(f"{self.path}.{name}"))

    @property
    def is_library(self) -> bool:
        return not LIBRARIES.isdisjoint(self.path.split("."))


class Modules:
    def __init__(self, files: Files) -> None:
        self.files = files
        self._found: dict[PythonFile, Namespace] = {}

    def of(self, file: PythonFile) -> "Namespace":
        if file not in self._found:
            self._found[file] = Namespace(self, file)
            self._found[file].follow(file.tree.body)
        return self._found[file]

    def resolve(self, wanted: Import) -> Any:
        importer, module, level, name = wanted
        if name and (file := self.files.imported(importer, f"{module}.{name}".strip("."), level)):
            return self.of(file)
        file = self.files.imported(importer, module, level)
        scope = self.of(file) if file else Outside(module)
        return scope.get(name) if name else scope


class Namespace(Scope):
    def __init__(self, modules: Modules, file: PythonFile) -> None:
        self.modules, self.file = modules, file
        self.module = self
        self.node: ast.ClassDef | None = None
        self.bases: list[Any] = []
        self.history: list[Binding] = []
        self.own: dict[str, Binding] = {}
        self.remapped: list[tuple[str, Any, Any]] = []  # sly's ID["if"] = IF

    @property
    def lineage(self) -> list["Namespace"]:
        """Its bases in the program, then itself."""
        bases = [x for x in reversed(self.bases) if isinstance(x, Namespace)]
        return list(dict.fromkeys([*(x for base in bases for x in base.lineage), self]))

    @property
    def members(self) -> dict[str, Binding]:
        return {name: each for space in self.lineage for name, each in space.own.items()}

    def derives_from(self, name: str) -> bool:
        bases = (x for space in self.lineage for x in space.bases if isinstance(x, Outside))
        return any(base.is_library and base.path.endswith(f".{name}") for base in bases)

    def get(self, name: str) -> Any:
        binding = self.own.get(name) or (self.members.get(name) if self.bases else None)
        if binding is None or binding.value is UNKNOWN:
            raise Unknown
        if isinstance(binding.value, Import):
            return self.modules.resolve(binding.value)
        return binding.value

    def find(self, name: str) -> Any:
        try:
            return self.get(name)
        except (Unknown, RecursionError):
            return UNKNOWN

    def value(self, node: ast.expr) -> Any:
        try:
            return value_of(node, self._lookup)
        except Unknown:
            return UNKNOWN

    def _lookup(self, name: str) -> Any:
        if name in self.own or self.module is self:
            return self.get(name)
        # In sly's classes, a name in capitals stands for itself.
        if name.isupper() and (self.derives_from("Lexer") or self.derives_from("Parser")):
            return name
        return self if name == "self" else self.module.get(name)

    def follow(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            try:
                self._follow(statement)
            except Unknown:
                self._forget(statement)

    def _bind(self, name: str, value: Any, statement: ast.stmt) -> None:
        self.own[name] = Binding(name, value, Line(self.file, statement.lineno), statement)
        self.history.append(self.own[name])

    def _known(self, node: ast.expr) -> Any:
        return value_of(node, self._lookup)

    def _follow(self, statement: ast.stmt) -> None:
        match statement:
            case ast.Import(aliases):
                for alias in aliases:
                    module = alias.name if alias.asname else alias.name.partition(".")[0]
                    self._bind(
                        alias.asname or module, Import(self.file, module, 0, None), statement
                    )
            case ast.ImportFrom(source, [ast.alias("*")], level):
                self._take_all(Import(self.file, source or "", level, None), statement)
            case ast.ImportFrom(source, aliases, level):
                for alias in aliases:
                    wanted = Import(self.file, source or "", level, alias.name)
                    self._bind(alias.asname or alias.name, wanted, statement)
            case ast.FunctionDef(name):
                marks = [self._mark(each) for each in statement.decorator_list]
                doc = ast.get_docstring(statement, clean=False)
                self._bind(name, Function(statement, self, doc, marks), statement)
            case ast.ClassDef(name):
                self._bind(name, self._class(statement), statement)
            case ast.Assign(targets, value):
                for target in targets:
                    self._assign(target, value, statement)
            case ast.AnnAssign(target, _, ast.expr() as value):
                self._assign(target, value, statement)
            case ast.AugAssign(ast.Name(name) as target, op, value):
                old, more = self._known(target), self._known(value)
                is_list = isinstance(old, list) and isinstance(more, list | tuple)
                new = [*old, *more] if is_list else self._known(ast.BinOp(target, op, value))
                self._bind(name, new, statement)
            case ast.Expr(ast.Call(ast.Attribute()) as call):
                self._known(call)
            case ast.For(target, items, body):
                if not hasattr(rounds := self._known(items), "__iter__"):
                    raise Unknown
                for item in list(rounds):
                    for name, each in bindings(target, item).items():
                        self._bind(name, each, statement)
                    self.follow(body)
            case ast.Try(body):
                self.follow(body)
            case ast.If(test, body, otherwise) if not is_main_test(test):
                self.follow(body if self._known(test) else otherwise)
            case ast.With() | ast.While():
                raise Unknown

    def _take_all(self, wanted: Import, statement: ast.stmt) -> None:
        source = self.modules.resolve(wanted)
        if isinstance(source, Namespace):
            self.own |= {name: each for name, each in source.own.items() if name[0] != "_"}
        elif source.is_library:
            for name in ("Lexer", "Parser", "lex", "yacc"):
                self._bind(name, source.get(name), statement)

    def _mark(self, decorator: ast.expr) -> tuple[str, Any]:
        call = decorator if isinstance(decorator, ast.Call) else ast.Call(decorator, [], [])
        return ast.unparse(call.func).rpartition(".")[2], self.value(ast.List(call.args))

    def _class(self, node: ast.ClassDef) -> "Namespace":
        space = Namespace(self.modules, self.file)
        space.module, space.node = self.module, node
        space.bases = [self.value(base) for base in node.bases]
        space.follow(node.body)
        # PLY looks at an instance, so it also finds what `__init__` has set.
        for method in node.body:
            is_constructor = isinstance(method, ast.FunctionDef) and method.name == "__init__"
            for statement in ast.walk(method) if is_constructor else ():
                match statement:
                    case ast.Assign([ast.Attribute(ast.Name("self"), name)], value):
                        if name not in space.own or space.value(value) is not UNKNOWN:
                            space._bind(name, space.value(value), statement)
        return space

    def _assign(self, target: ast.expr, value: ast.expr, statement: ast.stmt) -> None:
        match target:
            case ast.Attribute(owner, "__doc__" | "regex"):
                if isinstance(function := self._known(owner), Function):
                    function.doc = self.value(value)
            case ast.Subscript(ast.Name(name), key) if (
                self.derives_from("Lexer") and name.isupper()
            ):
                self.remapped.append((name, self.value(key), self.value(value)))
            case ast.Subscript(owner, key):
                with suppress(TypeError, LookupError):
                    self._known(owner)[self._known(key)] = self._known(value)
            case ast.Name() | ast.Tuple():
                for name, each in bindings(target, self._known(value)).items():
                    self._bind(name, each, statement)

    def _forget(self, statement: ast.stmt) -> None:
        """Whatever the statement may have bound or changed."""
        for node in ast.walk(statement):
            match node:
                case ast.Name(name, ast.Store()) | ast.FunctionDef(name):
                    self._bind(name, UNKNOWN, statement)
                case ast.Subscript(ast.Name(name), _, ast.Store()) | ast.Expr(
                    ast.Call(ast.Attribute(ast.Name(name)))
                ) if name in self.own and isinstance(self.own[name].value, list | dict | set):
                    self._bind(name, UNKNOWN, statement)


def is_main_test(test: ast.expr) -> bool:
    return ast.unparse(test) in ("__name__ == '__main__'", "'__main__' == __name__")
