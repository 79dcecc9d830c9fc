"""Finds the runtime's definitions that a module can reach, by following names and imports.

A class is taken whole. An import inside a function is followed too, unless it needs a machine,
stands in an internal method whose name nothing mentions, or stands under a comment
`# Needed if: CONDITION` that does not hold for this module's `translator`.
"""

import ast
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from sdt.generator.standalone.runtime_source import (
    PACKAGE,
    Definition,
    Import,
    RuntimeModule,
    branches,
    imports_of,
    is_in_runtime,
    is_runtime_import,
    names_bound,
    public_names,
    resolve,
    runtime_module,
)
from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.translating.translator import Translator

_CONDITION = re.compile(r"\s*# Needed if: (.*)")
# A caller may use any method of their classes.
_PUBLIC_MODULES = (PACKAGE, f"{PACKAGE}.symbols")


class Selection:
    def __init__(
        self, roots: Iterable[Definition], attributes: Iterable[str], translator: Translator
    ) -> None:
        """`attributes` are those that the built module's own code reads."""
        self.names: dict[str, set[str]] = defaultdict(set)  # by module
        self.statements: set[ast.stmt] = set()
        self._translator = translator
        self._mentioned = set(attributes)
        self._awaiting_mention: dict[str, list[Definition]] = defaultdict(list)
        self._pending = list(roots)
        while self._pending:
            self._take(self._pending.pop())

    def __contains__(self, definition: Definition) -> bool:
        return definition.name in self.names.get(definition.module, ())

    def _take(self, definition: Definition) -> None:
        if definition in self:
            return
        module = runtime_module(definition.module)
        self.names[module.name].add(definition.name)
        self._pending += _needed_at_once(definition)
        for statement in _statements_of(definition):
            if statement not in self.statements and not isinstance(statement, Import):
                self._follow_late_imports(module, _needs_of(module, statement))
            self.statements.add(statement)

    def _follow_late_imports(self, module: RuntimeModule, needs: "_Needs") -> None:
        self._mentioned |= needs.attributes
        for name in needs.attributes & self._awaiting_mention.keys():
            self._pending += self._awaiting_mention.pop(name)
        for statement, method in needs.imports:
            if self._is_needed(module, statement):
                is_reached = method is None or method in self._mentioned
                queue = self._pending if is_reached else self._awaiting_mention[method or ""]
                imported = map(resolve, imports_of(statement).values())
                queue += (each for each in imported if not _needs_machine(each))

    def _is_needed(self, module: RuntimeModule, statement: Import) -> bool:
        above = reversed(module.lines[: statement.lineno - 1])
        line = next(line for line in above if not line.lstrip().startswith("from "))
        condition = _CONDITION.fullmatch(line)
        return not condition or bool(eval(condition[1], {"translator": self._translator}))


class _Needs:
    """What one of a module's statements reads."""

    def __init__(self, module: RuntimeModule, statement: ast.stmt) -> None:
        self.names: set[str] = set()
        self.attributes: set[str] = set()
        self.imports: list[tuple[Import, str | None]] = []  # each with its method, if internal
        self._module = module
        self._read(statement, None)

    def _read(self, node: ast.AST, method: str | None) -> None:
        children = [*ast.iter_child_nodes(node)]
        match node:
            case ast.Name(id=name):
                self.names.add(name)
            case ast.Attribute(attr=name):
                self.attributes.add(name)
            case ast.Call(ast.Name("getattr"), [_, ast.Constant(str(name)), *_]):
                self.attributes.add(name)
            case ast.If() if (taken := [*branches([node], is_checking=False)]) != [node]:
                children = [ast.Name("TYPE_CHECKING"), *taken]
            case ast.Import() | ast.ImportFrom() if is_runtime_import(node):
                self.imports.append((node, method))
            case ast.FunctionDef() if node in self._module.machine_methods:
                children = [child for child in children if child not in node.body]
        is_internal = isinstance(node, ast.ClassDef)
        is_internal &= (self._module.name, getattr(node, "name", "")) not in _public()
        for child in children:
            if is_internal and isinstance(child, ast.FunctionDef) and child.name[:2] != "__":
                self._read(child, child.name)
            else:
                self._read(child, method)


_needs_of = cache(_Needs)


def _statements_of(definition: Definition) -> list[ast.stmt]:
    module, name = runtime_module(definition.module), definition.name
    return [*module.binders.get(name, ()), *_changers(module).get(name, ())]


@cache
def _needed_at_once(definition: Definition) -> list[Definition]:
    """The definitions that it names. A module that is imported whole needs all of its own."""
    module, name = runtime_module(definition.module), definition.name
    names = set() if name else {*module.binders}
    imported = []
    for statement in _statements_of(definition):
        if not isinstance(statement, Import):
            names |= _needs_of(module, statement).names & module.binders.keys()
        elif is_in_runtime((origin := imports_of(statement)[name]).module):
            imported.append(resolve(origin))
    return [*imported, *(Definition(module.name, each) for each in names)]


@cache
def _needs_machine(definition: Definition) -> bool:
    reached, pending = {definition}, [definition]
    for each in pending:
        new = {*_needed_at_once(each)} - reached
        reached |= new
        pending += new
    return Definition(CoreMachine.__module__, CoreMachine.__name__) in reached


@cache
def _public() -> set[Definition]:
    return {resolve(Definition(x, name)) for x in _PUBLIC_MODULES for name in public_names(x)}


@cache
def _changers(module: RuntimeModule) -> dict[str, list[ast.stmt]]:
    """Such as `target.dialects = ...` or a loop, under each name that they may change."""
    found = defaultdict(list)
    for statement in module.statements:
        taken = [*branches([statement], is_checking=False)]
        if isinstance(statement, ast.For | ast.While | ast.With) or not names_bound(taken):
            for node in (node for each in taken for node in ast.walk(each)):
                if isinstance(node, ast.Name) and not module.imported(node.id):
                    found[node.id].append(statement)
    return found
