"""What a built module takes from the runtime. Each import becomes an attribute of `yyruntime`."""

import ast
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import count

from sdt.generator.standalone.runtime_source import (
    PACKAGE,
    Definition,
    Import,
    imports_of,
    is_in_runtime,
    is_runtime_import,
    names_bound,
    public_names,
    resolve,
)
from sdt.generator.standalone.splicing import spliced
from sdt_runtime import Simulator
from sdt_runtime.text.diagnostics import suggestion

# A module that is imported whole is a namespace too, with only the names that are read from it.
Namespace = dict[str, "Definition | Namespace"]

_OTHER_PACKAGES = ("sdt", "sdt_translators")


class Interface:
    def __init__(self, text: str, prefix: str, complain: Callable[[str, int], None]) -> None:
        """`complain` takes a message and the module's line."""
        self.namespace: Namespace = {}
        self.tree = tree = ast.parse(text)
        self._own_name, self._complain = f"{prefix}runtime", complain
        self._parents = {x: node for node in ast.walk(tree) for x in ast.iter_child_nodes(node)}
        self._uses: dict[str, list[ast.Name]] = defaultdict(list)
        for node in self._parents:
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
                self._uses[node.id].append(node)
        self._modules: dict[str, Namespace] = {}
        imports = [node for node in self._parents if isinstance(node, Import)]
        self.own_import = next(node for node in imports if self._own_name in imports_of(node))
        self.versioned = resolve(imports_of(self.own_import)[self._own_name])
        self._add_attributes(self.namespace, self.versioned.module, self._own_name)
        self.own_names = {*self.namespace}
        self._bindings = {x: dict(self._bound_by(x)) for x in imports if x is not self.own_import}
        self._drop_repeats()
        self.lines = self._rewritten(text.split("\n"))

    def _bound_by(self, statement: Import) -> Iterator[tuple[str, str]]:
        """Each name that it takes from the runtime, and the attribute that has it."""
        for bound, wanted in imports_of(statement).items():
            if (top := wanted.module.partition(".")[0]) in _OTHER_PACKAGES:
                message = f"a standalone module cannot import {top}; remove this import"
                self._complain(f"{message}, or build without --standalone", statement.lineno)
            elif is_in_runtime(wanted.module):
                try:
                    is_star = bound == "*"
                    names = public_names(wanted.module) if is_star else [bound]
                    for name in (x for x in names if not is_star or x in self._uses):
                        each = Definition(wanted.module, name) if is_star else wanted
                        yield name, self._attribute_for(each, name, statement.lineno)
                except LookupError as missing:
                    self._complain(str(missing), statement.lineno)

    def _attribute_for(self, wanted: Definition, bound: str, line: int) -> str:
        definition = self._checked(wanted, line)
        entry: Definition | Namespace = definition
        if not definition.name:
            entry = self._modules.setdefault(definition.module, {})
            self._add_attributes(entry, definition.module, bound)
        name = definition.name or definition.module.rpartition(".")[2]
        names = (name + "_" * length for length in count())
        return next(x for x in names if self.namespace.setdefault(x, entry) == entry)

    def _checked(self, wanted: Definition, line: int) -> Definition:
        try:
            definition = resolve(wanted)
        except LookupError as missing:
            near = suggestion(wanted.name, public_names(wanted.module))
            raise LookupError(f"{missing}{near}") from None
        if definition.module == Simulator.__module__:
            self._complain(
                f"a standalone module holds no machine, so it has no {wanted.name or 'simulator'};"
                f" run its listing from code that imports {PACKAGE}, or build without --standalone",
                line,
            )
        return definition

    def _add_attributes(self, namespace: Namespace, module: str, bound: str) -> None:
        for use in self._uses.get(bound, ()):
            self._add_attribute(namespace, module, use)

    def _add_attribute(self, namespace: Namespace, module: str, use: ast.expr) -> None:
        parent = self._parents[use]
        if not isinstance(parent, ast.Attribute):
            return  # a variable of the same name, or the module is handed on
        try:
            definition = self._checked(Definition(module, parent.attr), use.lineno)
        except LookupError:
            return  # such a variable again; else it fails as it would with the whole runtime
        if definition.name:
            namespace[parent.attr] = definition
        else:
            inner = namespace[parent.attr] = self._modules.setdefault(definition.module, {})
            self._add_attribute(inner, definition.module, parent)

    def _drop_repeats(self) -> None:
        """Included files repeat their imports, but a type checker allows a class one assignment."""
        in_force: dict[str, str] = {}
        for statement in self.tree.body:
            if isinstance(statement, Import) and (bindings := self._bindings.get(statement)):
                new = {x: y for x, y in bindings.items() if in_force.get(x) != y}
                self._bindings[statement] = new
                in_force |= new
            elif "*" in (bound := names_bound([statement])):
                in_force = {}
            else:
                in_force = {x: y for x, y in in_force.items() if x not in bound}

    def _rewritten(self, lines: list[str]) -> list[str]:
        """Every line keeps its number."""
        replacements: dict[ast.stmt, str] = {self.own_import: ""}
        for statement, bindings in self._bindings.items():
            if is_runtime_import(statement):
                pieces = [f"{x} = {self._own_name}.{y}" for x, y in bindings.items()]
                others = [x for x in statement.names if not is_in_runtime(x.name)]
                if isinstance(statement, ast.Import) and others:
                    pieces.insert(0, ast.unparse(ast.Import(others)))
                replacements[statement] = "; ".join(pieces) or "pass"
        return [line or "" for line in spliced(lines, replacements)]


def definitions_in(namespace: Namespace) -> Iterator[Definition]:
    for entry in namespace.values():
        yield from [entry] if isinstance(entry, Definition) else definitions_in(entry)
