"""Chooses the Python that comes along: what the actions need, and other plain definitions."""

import ast
from collections.abc import Iterator
from copy import copy

from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import attributes_of, free_names, names_of
from sdt.importing.ply.driver_code import Driver, Unit, units_of
from sdt.importing.ply.finding.namespaces import UNKNOWN, Namespace, Outside
from sdt.importing.ply.finding.python_files import parsed
from sdt.importing.ply.finding.settings import SETTINGS

_SET_UP = ("sys.path", "sys.setrecursionlimit", "sys.set_int_max_str_digits")


class KeptCode:
    def __init__(self, names: SharedNames) -> None:
        self._names, program = names, names.program
        modules = [program.modules.of(file) for file in program.files]
        self.units = [x for each in modules for x in units_of(each, each.file.tree.body, names)]
        self.members = {x: units_of(x, x.node.body, names) for x in program.classes if x.node}
        self.classes = {x.node: x for x in program.classes}
        self._all = [*self.units, *(x for units in self.members.values() for x in units)]
        self.driver = Driver(names, [x for x in self._all if not self.is_rule(x)])
        self.kept: set[Unit] = set()
        self.mentions: set[str] = set()
        self.attributes: set[str] = set()

    def is_rule(self, unit: Unit) -> bool:
        """Or anything else that the declarations and rules stand for."""
        if unit.is_import or isinstance(unit.node, ast.ClassDef):
            return False
        if unit.owner.derives_from("Lexer") and not unit.binds and not _is_docstring(unit.node):
            return True  # ID["if"] = IF
        if isinstance(unit.node, ast.FunctionDef) and unit.owner.node:
            marks = (ast.unparse(getattr(x, "func", x)) for x in unit.node.decorator_list)
            if "_" in marks or any(unit.node is x.node for x in self._names.program.functions):
                return True
        return any(x.startswith(("p_", "t_")) or x in SETTINGS for x in unit.binds)

    def choose(self, code: str) -> None:
        """Keeps what this code needs, then each definition that asks for nothing to be run."""
        tree = parsed(code)
        self.mentions |= free_names(tree)
        self.attributes |= attributes_of(tree)
        self._close()
        for unit in self.units:
            is_plain = unit.is_definition and not unit.is_driver and unit.node not in self.classes
            if is_plain and not self.is_rule(unit) and self._is_harmless(unit, set()):
                self._keep(unit)
        self._close()

    def _is_harmless(self, unit: Unit, seen: set[Unit]) -> bool:
        if unit.is_import:
            sources = (unit.owner.find(name) for name in unit.binds)
            return not any(isinstance(x, Outside) and x.is_library for x in sources)
        if unit in self.kept or unit in seen:
            return True
        seen.add(unit)
        runs = any(isinstance(x, ast.Call) for x in ast.walk(unit.node)) and not unit.is_definition
        if runs or unit.is_driver or unit.node in self.classes:
            return False
        return all(self._is_harmless(x, seen) for x in self.units if x.binds & unit.mentions)

    def _close(self) -> None:
        while wanted := [
            x for x in self._candidates() if x not in self.kept and self._is_wanted(x)
        ]:
            for unit in wanted:
                self._keep(unit)

    def _candidates(self) -> Iterator[Unit]:
        for unit in self.units:
            yield unit
            if unit in self.kept and isinstance(unit.node, ast.ClassDef):
                yield from (
                    self.members[self.classes[unit.node]] if unit.node in self.classes else ()
                )

    def _keep(self, unit: Unit) -> None:
        self.kept.add(unit)
        if isinstance(unit.node, ast.ClassDef) and unit.node in self.classes:
            bases = self.classes[unit.node].lineage
            self.mentions |= {base.node.name for base in bases if base.node}
            self.mentions |= {x for base in unit.node.bases for x in names_of(base)}
        elif unit.binds == {"__init__"} and isinstance(unit.node, ast.FunctionDef):
            own = copy(unit.node)
            own.body = [x for x in own.body if not self.is_dropped(x, unit.owner)]
            renamed = self._names.renamed[unit.owner.file]
            self.mentions |= {renamed.get(name, name) for name in free_names(own)}
            self.mentions |= unit.mentions - names_of(unit.node)  # taken from a merged module
            self.attributes |= attributes_of(own)
        else:
            self.mentions |= unit.mentions - {str(self.driver.holder_set_by(unit.node))}
            self.attributes |= unit.attributes | (set() if unit.is_definition else unit.mentions)

    def is_dropped(self, statement: ast.stmt, owner: Namespace) -> bool:
        """Of a constructor."""
        lexer = self._names.program.lexer
        own = self._names.lexers if lexer and owner in lexer.space.lineage else set()
        named = (x for x in ast.walk(statement) if isinstance(x, ast.Attribute | ast.Name))
        if not (own | self._names.parsers).isdisjoint(map(ast.unparse, named)):
            return True
        match statement:
            case ast.Assign([ast.Attribute(_, "tokens" | "precedence" | "literals" as name)]):
                return name not in self.attributes
        return self.driver.drives(statement, owner)

    def _is_wanted(self, unit: Unit) -> bool:
        if unit.owner.node:
            is_text = any(isinstance(unit.owner.find(x), str) for x in unit.binds)
            is_plain = not (unit.is_driver or self.is_rule(unit) or is_text)
            must_be_called = unit.is_definition and (unit.is_driver or self.is_rule(unit))
            return is_plain or any(x + "()" * must_be_called in self.attributes for x in unit.binds)
        if unit.is_import:
            return bool(unit.binds & self.mentions) or "*" in ast.unparse(unit.node)
        if unit.is_definition or unit.is_driver:
            return unit.is_definition and bool(unit.binds & self.mentions)
        if self.driver.holder_set_by(unit.node):
            return True
        if unit.binds & self.mentions or ast.unparse(unit.node).startswith(_SET_UP):
            return True
        return bool(self._changed_by(unit.node, set()) & self.mentions)

    def _changed_by(self, statement: ast.AST, seen: set[Unit]) -> set[str]:
        """The names whose objects a statement may change, itself or through a function."""
        changed = set()
        for node in ast.walk(statement):
            match node:
                case ast.Global(declared):
                    changed.update(declared)
                case ast.Attribute(owner, _, ast.Store()) | ast.Subscript(owner, _, ast.Store()):
                    changed |= names_of(owner)
                case ast.Expr(ast.Call(ast.Attribute(owner))):
                    changed |= names_of(owner)
                case ast.Call(ast.Name(name)):
                    for unit in self.units:
                        is_function = isinstance(unit.node, ast.FunctionDef)
                        if is_function and name in unit.binds and unit not in seen:
                            seen.add(unit)
                            changed |= self._changed_by(unit.node, seen)
        return changed

    def left_out(self) -> list[Unit]:
        """What does something, and is not in the grammar in any form."""
        return [
            unit
            for unit in self._all
            if unit not in self.kept
            and not (self.is_rule(unit) or unit.is_import or unit.node in self.classes)
            and (unit.is_driver or unit.is_definition or _runs_something(unit))
        ]

    def unset(self) -> Iterator[tuple[str, Unit]]:
        """The variables that the kept code needs, and to which only the driver gives a value."""
        names = self._names
        handled = names.lexers | names.parsers | set(names.added.values())
        bound = {x for unit in self.kept if not unit.owner.node for x in unit.binds} | handled
        for unit in self.units:
            if unit not in self.kept and not unit.is_import:
                for name in sorted(unit.binds & self.mentions - bound):
                    bound.add(name)
                    yield name, unit


def _is_docstring(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _runs_something(unit: Unit) -> bool:
    if not unit.binds:
        return not _is_docstring(unit.node) and not unit.attributes & {"__doc__"}
    is_known = all(unit.owner.find(x) is not UNKNOWN for x in unit.binds)
    return not is_known and any(isinstance(x, ast.Call) for x in ast.walk(unit.node))
