"""The signatures of `yyruntime`, for a type checker, which does not look into the parts.

They go as far as the annotations lead. What the module does not hold is `Any`.
"""

import ast
import builtins
import pickle
from collections.abc import Callable, Collection, Iterator
from itertools import count
from types import GenericAlias, UnionType
from typing import Any, TypeVar, get_origin

from sdt.generator.standalone.interface import Namespace, definitions_in
from sdt.generator.standalone.runtime_source import (
    Definition,
    RuntimeModule,
    branches,
    is_in_runtime,
    resolve,
    runtime_module,
)
from sdt.generator.standalone.selection import Selection

_ANY = Definition("typing", "Any")
_Node = TypeVar("_Node", bound=ast.AST)
_INDENT = "    "


class Stubs:
    def __init__(
        self,
        namespace: Namespace,
        public: Collection[str],
        attributes: Collection[str],
        selection: Selection,
        module_names: Collection[str],
        prefix: str,
    ) -> None:
        """The `public` names come with all their members; the rest with these `attributes`."""
        self._imports: dict[str, Definition] = {}  # from the standard library
        self._module_names = module_names
        self._member_names: Collection[str] = ()  # of the class that is being written
        self._selection, self._prefix, self._attributes = selection, prefix, attributes
        self._names = {y: x for x, y in reversed(namespace.items()) if isinstance(y, Definition)}
        self._taken = {*namespace}
        self._written: dict[Definition, list[str]] = {}
        self._pending: list[Definition] = []
        self.any = self._reference(_ANY)
        self._is_public = True
        self._write_all({name: entry for name, entry in namespace.items() if name in public})
        self._is_public = False
        self._write_all(namespace)
        self.lines = [line for lines in self._written.values() for line in lines]
        own = {
            name: entry for name, entry in namespace.items() if not self._is_its_own(name, entry)
        }
        self.lines += self._aliases(own)

    def import_lines(self) -> Iterator[str]:
        for alias, (module, name) in sorted(self._imports.items(), key=lambda each: each[1]):
            yield (
                f"from {module} import {name} as {alias}" if name else f"import {module} as {alias}"
            )

    def _is_hidden(self, name: str) -> bool:
        """Whether the grammar or a class may have bound this built-in name."""
        scopes = self._module_names, self._taken, self._member_names
        return "*" in self._module_names or any(name in scope for scope in scopes)

    def _is_its_own(self, name: str, entry: Definition | Namespace) -> bool:
        return isinstance(entry, Definition) and self._names[entry] == name

    def _write_all(self, namespace: Namespace) -> None:
        self._pending += definitions_in(namespace)
        while self._pending:
            definition = self._pending.pop(0)
            if definition not in self._written:
                self._written[definition] = [*self._stub(definition, self._name_of(definition))]

    def _aliases(self, namespace: Namespace) -> Iterator[str]:
        for name, entry in namespace.items():
            if not isinstance(entry, Definition):
                yield f"class {name}:"
                yield from (_INDENT + line for line in [*self._aliases(entry)] or ["pass"])
            elif _is_type(entry.value()):
                yield self._alias(name, self._reference(entry))
            else:
                yield from self._stub(entry, name)

    def _alias(self, name: str, value: str) -> str:
        return f"{name}: {self._reference(Definition('typing', 'TypeAlias'))} = {value}"

    def _name_of(self, definition: Definition) -> str:
        if definition not in self._names:
            names = (definition.name + "_" * length for length in count())
            self._names[definition] = next(name for name in names if name not in self._taken)
            self._taken.add(self._names[definition])
        return self._names[definition]

    def _reference(self, definition: Definition) -> str:
        module, name = definition
        if module == "builtins" and not self._is_hidden(name):
            return name
        if not is_in_runtime(module):
            names = (self._prefix + (name or module) + "_" * length for length in count())
            return next(x for x in names if self._imports.setdefault(x, definition) == definition)
        if definition not in self._selection:
            return self.any
        self._pending.append(definition)
        return f"{self._prefix}runtime.{self._name_of(definition)}"

    def _stub(self, definition: Definition, name: str) -> Iterator[str]:
        module = runtime_module(definition.module)
        if module.imported(definition.name, is_checking=True):
            yield self._alias(name, self._reference(_meaning(module, definition.name)))
            return
        value = definition.value()
        statements = module.checked_binders.get(definition.name, [])
        for node in statements if isinstance(statements[0], ast.FunctionDef) else statements[:1]:
            if isinstance(node, ast.ClassDef):
                yield from self._class(module, node, name)
            elif isinstance(node, ast.FunctionDef):
                yield f"@{self._reference(Definition('builtins', 'staticmethod'))}"
                yield from self._function(module, node, name)
            elif isinstance(node, ast.Assign) and isinstance(value, TypeVar):
                yield f"{name} = {self._reference(Definition('typing', 'TypeVar'))}({name!r})"
            elif isinstance(node, ast.Assign) and _is_type(value):
                yield self._alias(name, self._type(module, node.value))
            else:
                yield self._variable(module, node, name)

    def _class(self, module: RuntimeModule, node: ast.ClassDef, name: str) -> Iterator[str]:
        bases = [self._type(module, base) for base in node.bases]
        bases = [base for base in bases if base != self.any]
        yield from self._decorators(module, node)
        yield f"class {name}({', '.join(bases)}):" if bases else f"class {name}:"
        yield from (_INDENT + line for line in [*self._members(module, node)] or ["pass"])

    def _members(self, module: RuntimeModule, node: ast.ClassDef) -> Iterator[str]:
        body = [*branches(node.body, is_checking=True)]
        members = [(name, each) for each in body if (name := _name_in(each))]
        known = {name for name, _ in members}
        members += [x for x in _set_by_constructor(body).items() if x[0] not in known]
        self._member_names = {name for name, _ in members}
        is_record = any(ast.unparse(base) == "NamedTuple" for base in node.bases)
        for name, member in members:
            is_field = isinstance(member, ast.AnnAssign) and (is_record or node.decorator_list)
            if not (is_field or self._is_wanted(name, member)):
                continue
            if "# type: ignore" in module.lines[member.lineno - 1]:
                continue  # it departs from its base, whose type will do
            if isinstance(member, ast.FunctionDef):
                yield from self._function(module, member, name)
            else:
                has_default = is_field and isinstance(member, ast.AnnAssign) and member.value
                default = f" = {self._prefix}default" if has_default else ""
                yield self._variable(module, member, name) + default
        self._member_names = ()

    def _is_wanted(self, name: str, member: ast.stmt) -> bool:
        if name.startswith("__"):
            return isinstance(member, ast.FunctionDef)
        return name in self._attributes or (self._is_public and not name.startswith("_"))

    def _function(self, module: RuntimeModule, node: ast.FunctionDef, name: str) -> Iterator[str]:
        arguments = _copy_of(node.args)
        arguments.defaults = [ast.Constant(...) for _ in arguments.defaults]
        arguments.kw_defaults = [each and ast.Constant(...) for each in arguments.kw_defaults]
        for argument in ast.walk(arguments):
            if isinstance(argument, ast.arg) and argument.annotation:
                argument.annotation = ast.Name(self._type(module, argument.annotation))
        returns = f" -> {self._type(module, node.returns)}" if node.returns else ""
        yield from self._decorators(module, node)
        yield f"def {name}({ast.unparse(arguments)}){returns}: ..."

    def _decorators(
        self, module: RuntimeModule, node: ast.ClassDef | ast.FunctionDef
    ) -> Iterator[str]:
        """Not the runtime's own, nor `abstractmethod`, since an override may be left out."""
        for decorator in node.decorator_list:
            first = next(each.id for each in ast.walk(decorator) if isinstance(each, ast.Name))
            if first == node.name:  # a property's setter
                yield f"@{ast.unparse(decorator)}"
            elif not is_in_runtime(_meaning(module, first).module) and first != "abstractmethod":
                yield f"@{self._type(module, decorator)}"

    def _variable(self, module: RuntimeModule, node: ast.stmt, name: str) -> str:
        match node:
            case ast.AnnAssign(annotation=kind) if ast.unparse(kind) != "Final":
                return f"{name}: {self._type(module, kind)}"
            case ast.Assign(value=ast.Constant(value)) | ast.AnnAssign(value=ast.Constant(value)):
                if isinstance(value, int | str):
                    return (
                        f"{name}: {self._reference(Definition('builtins', type(value).__name__))}"
                    )
        return f"{name}: {self.any}"

    def _type(self, module: RuntimeModule, node: ast.expr) -> str:
        def spelt(name: str) -> str:
            return self._reference(_meaning(module, name))

        return ast.unparse(_Respeller(spelt, self.any).visit(_copy_of(node)))


class _Respeller(ast.NodeTransformer):
    def __init__(self, spelt: Callable[[str], str], unknown: str) -> None:
        self._spelt, self._unknown = spelt, unknown

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.Name(self._spelt(node.id))

    def visit_Constant(self, node: ast.Constant) -> Any:
        if isinstance(node.value, str):
            return self.visit(ast.parse(node.value, mode="eval").body)
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        is_literal = ast.unparse(node.value).endswith("Literal")
        generic = self.visit(node.value)
        if ast.unparse(generic) == self._unknown:
            return ast.Name(self._unknown)
        return ast.Subscript(generic, node.slice if is_literal else self.visit(node.slice))


def _copy_of(node: _Node) -> _Node:
    """Several times as fast as `deepcopy`."""
    copied: _Node = pickle.loads(pickle.dumps(node))
    return copied


def _meaning(module: RuntimeModule, name: str) -> Definition:
    """To a type checker."""
    origin = module.imported(name, is_checking=True)
    if origin and origin.name and is_in_runtime(origin.module):
        return _meaning(runtime_module(origin.module), origin.name)
    if origin:
        return _ANY if is_in_runtime(origin.module) else origin
    if name in module.binders:
        return resolve(Definition(module.name, name))
    return Definition("builtins", name) if hasattr(builtins, name) else _ANY


def _is_type(value: object) -> bool:
    return isinstance(value, type | GenericAlias | UnionType) or get_origin(value) is not None


def _name_in(member: ast.stmt) -> str | None:
    match member:
        case ast.FunctionDef(name=name) | ast.AnnAssign(ast.Name(name)):
            return name
        case ast.Assign([ast.Name(name)]):
            return name
    return None


def _set_by_constructor(body: list[ast.stmt]) -> dict[str, ast.stmt]:
    """Each attribute, as a statement that tells its type if the constructor does."""
    found: dict[str, ast.stmt] = {}
    for method in body:
        if isinstance(method, ast.FunctionDef) and method.name == "__init__":
            kinds = {x.arg: x.annotation for x in ast.walk(method.args) if isinstance(x, ast.arg)}
            for node in ast.walk(method):
                for target, value in _assignments(node):
                    if isinstance(target, ast.Attribute) and ast.unparse(target.value) == "self":
                        kind = getattr(node, "annotation", None) or kinds.get(ast.unparse(value))
                        typed = ast.AnnAssign(target, kind, None, 0) if kind else None
                        told = typed or ast.Assign([target], value)
                        found.setdefault(target.attr, ast.copy_location(told, node))
    return found


def _assignments(node: ast.AST) -> Iterator[tuple[ast.expr, ast.expr]]:
    match node:
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
            yield from zip(targets, values, strict=False)
        case ast.Assign(targets, value):
            yield from ((each, value) for target in targets for each in _unpacked(target))
        case ast.AnnAssign(target, _, ast.expr() as value):
            yield target, value


def _unpacked(target: ast.expr) -> list[ast.expr]:
    targets = target.elts if isinstance(target, ast.Tuple) else [target]
    return [each.value if isinstance(each, ast.Starred) else each for each in targets]
