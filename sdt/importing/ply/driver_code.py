"""Tells the code that builds and runs the parser, which sdt replaces, from the rest."""

import ast
from dataclasses import dataclass, field

import libcst as cst

from sdt.generator.lowering.python.scopes import names_in
from sdt.importing.ply.actions.rewriter import OF_PARSER
from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import attributes_of, free_names
from sdt.importing.ply.finding.namespaces import Namespace, Outside, is_main_test
from sdt.importing.ply.finding.python_files import Line

_RUNS = ("parse", "tokenize")
_READS_INPUT = ("argv", "stdin", "input", "raw_input", "parse_args")
DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


@dataclass(eq=False)
class Unit:
    """A statement of a module, or of the lexer's or the parser's class. Names are as merged."""

    node: ast.stmt
    written: cst.BaseStatement
    owner: Namespace
    binds: set[str] = field(default_factory=set)
    mentions: set[str] = field(default_factory=set)
    attributes: set[str] = field(default_factory=set)
    is_driver: bool = False

    @property
    def line(self) -> Line:
        return Line(self.owner.file, self.node.lineno)

    @property
    def is_definition(self) -> bool:
        return isinstance(self.node, DEFINITIONS)

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)


def units_of(owner: Namespace, body: list[ast.stmt], names: SharedNames) -> list[Unit]:
    units: list[Unit] = []
    renamed = names.renamed[owner.file]
    for node in body:
        if isinstance(node, ast.If) and is_main_test(node.test):
            units += units_of(owner, [x for x in node.body if x.lineno > node.lineno], names)
            continue
        unit = Unit(node, owner.file.as_written(node), owner)
        if units and units[-1].written is unit.written:  # a = 1; b = 2
            unit = units.pop()
        bound = names_in(ast.Module([node], [])).bound
        unit.binds |= bound if owner.node else {renamed.get(x, x) for x in bound}
        unit.mentions |= {renamed.get(name, name) for name in free_names(node)}
        unit.attributes |= attributes_of(node)
        for part in ast.walk(node):
            if isinstance(part, ast.Attribute):
                source = owner.module.find(getattr(part.value, "id", ""))
                if names.is_merged(source):
                    unit.mentions.add(names.renamed[source.file].get(part.attr, part.attr))
        units.append(unit)
    return units


class Driver:
    def __init__(self, names: SharedNames, units: list[Unit]) -> None:
        """Marks the units that are part of it."""
        self._names = names
        self._classes = {x.node.name for x in names.program.classes if x.node}
        self.functions: set[str] = set()
        self.methods: set[str] = set()
        self.variables = {x for x in names.lexers | names.parsers if "." not in x}
        self._parsing = set(_RUNS)  # the functions and methods that lead to a parse
        count = -1
        while count < (count := len(self.functions) + len(self.methods) + len(self._parsing)):
            for unit in units:
                self._mark_function(unit)
        for file in names.program.files:
            self._mark_statements([x for x in units if x.owner.file is file and not x.owner.node])

    def _mark_function(self, unit: Unit) -> None:
        node = unit.node
        if not isinstance(node, ast.FunctionDef) or node.name == "__init__":
            return
        if self.drives(node, unit.owner):
            unit.is_driver = True
            (self.methods if unit.owner.node else self.functions).add(node.name)
            if self._parses(node, unit.owner):
                self._parsing.add(node.name)

    def _mark_statements(self, units: list[Unit]) -> None:
        statements = [x for x in units if not x.is_definition and not x.is_import]
        texts = {
            argument.id
            for unit in statements
            for call in _calls(unit.node)
            if _name_called(call) in (*self._parsing, "input")
            for argument in call.args[:1]
            if isinstance(argument, ast.Name)
        }
        has_parsed = False
        for unit in statements:
            has_parsed |= self._parses(unit.node, unit.owner)
            reads = (unit.mentions | unit.attributes).intersection(_READS_INPUT)
            made = {_name_called(x) for x in _calls(unit.node)} & self._classes
            variables = unit.mentions - {self.holder_set_by(unit.node)}
            is_own = reads or made or variables & self.variables or unit.binds & texts
            if has_parsed or is_own or self.drives(unit.node, unit.owner):
                unit.is_driver = True
                self.variables |= unit.binds

    def holder_set_by(self, statement: ast.stmt) -> str | None:
        """The parser's name, if this keeps state on it, as `parser.depth = 0` does."""
        match statement:
            case ast.Assign([ast.Attribute(ast.Name(holder), name)]) if name not in OF_PARSER:
                return holder if holder in self._names.parsers else None
        return None

    def _parses(self, node: ast.AST, owner: Namespace) -> bool:
        calls = (x for x in _calls(node) if _name_called(x) in self._parsing)
        return any(self.drives(ast.Call(x.func, [], []), owner) for x in calls)

    def drives(self, node: ast.AST, owner: Namespace) -> bool:
        """Whether it makes the library's lexer or parser, or has one of them read."""
        for call in _calls(node):
            name, target = _name_called(call), owner.module.value(call.func)
            if isinstance(target, Outside):
                if target.is_library and name not in ("TOKEN", "Token", "errok", "LexToken"):
                    return True
            elif isinstance(call.func, ast.Attribute):
                is_lexer = ast.unparse(call.func.value) in self._names.lexers
                if name in (*_RUNS, *self.methods) or (is_lexer and name in ("input", "token")):
                    return True
            elif name in self.functions:
                return True
        return False


def _calls(node: ast.AST) -> list[ast.Call]:
    return [x for x in ast.walk(node) if isinstance(x, ast.Call)]


def _name_called(call: ast.Call) -> str:
    return str(getattr(call.func, "attr", getattr(call.func, "id", "")))
