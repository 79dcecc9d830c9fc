"""The names of the grammar's Python, in which several files share one module."""

import ast
from collections import defaultdict
from typing import Any

from sdt.generator.lowering.user_code import MODULE_API
from sdt.importing.notes import Notes
from sdt.importing.ply.actions.snippet_forms import names_of
from sdt.importing.ply.finding.namespaces import Import, Namespace, Outside
from sdt.importing.ply.finding.python_files import Line, PythonFile
from sdt.importing.ply.finding.settings import SETTINGS
from sdt.importing.ply.finding.specification import TokenRule
from sdt.importing.ply.finding.whole_program import Program

_ADDED = (
    "Token",
    "Production",
    "Scanner",
    "ParserState",
    "not_converted",
    "named",
    "parser_state",
    "scanner",
    "lexdata",
)
_HELPERS = ("set_token", "set_mode", "push_mode", "pop_mode", "yyerrok", "error")


class SharedNames:
    """Also gathers what the rewritten code turns out to need."""

    def __init__(self, program: Program, notes: Notes) -> None:
        self.program, self.notes = program, notes
        # How the program refers to what lex() and yacc() return: "lexer", "self.parser".
        self.lexers, self.parsers = self._results_of("lex"), self._results_of("yacc")
        self.renamed: dict[PythonFile, dict[str, str]] = defaultdict(dict)
        self._taken = {x for each in program.functions for x in names_of(each.node)}
        self._rename_clashes()
        self._taken -= self.lexers | self.parsers | self._instances()
        self.added = {name: self.fresh(name) for name in (*_ADDED, "parser", "lexer")}
        self.needed: set[str] = set()  # of `added`
        self.keeps_count = False  # whether the lexer's own lineno is read, away from a token
        self.remappings: dict[TokenRule, str] = {}  # the name of each one's table
        self.line_readers: list[Line] = []
        self.untracked: list[Line] = []  # where PLY gives 0 for the place of a rule
        self.own_places: list[Line] = []  # calls of set_lineno
        self.early: dict[str, Line] = {}  # what rules do that depends on the lookahead

    def fresh(self, name: str) -> str:
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def use(self, name: str) -> str:
        self.needed.add(name)
        return self.added[name]

    def use_text(self, line: Line) -> None:
        if "lexdata" not in self.needed:
            message = f"the whole input is known here only if it is passed as {self.use('lexdata')}"
            self.notes.add(f"{message} too, as the grammar's parse() does", line.span)

    def instance_of(self, owner: Namespace) -> str:
        return self.use("parser" if owner in self.program.parser.space.lineage else "lexer")

    def is_merged(self, value: Any) -> bool:
        return isinstance(value, Namespace) and not value.node and value.file in self.program.files

    def source_of(self, wanted: Import) -> Any:
        """The module that an import names, or takes a name from."""
        modules = self.program.modules
        path = f"{wanted.module}.{wanted.name or ''}".strip(".")
        if file := modules.files.imported(wanted.file, path, wanted.level):
            return modules.of(file)
        source = modules.resolve(wanted._replace(name=None))
        return source.get(wanted.name) if wanted.name and isinstance(source, Outside) else source

    def _instances(self) -> set[str]:
        """The variables that hold an instance of the lexer's or the parser's class."""
        bindings = (x for file in self.program.files for x in self.program.modules.of(file).history)
        made = (x for x in bindings if isinstance(x.statement, ast.Assign))
        return {x.name for x in made if any(x.value is each for each in self.program.classes)}

    def _results_of(self, function: str) -> set[str]:
        found = set()
        for file in self.program.files:
            for node in ast.walk(file.tree):
                match node:
                    case ast.Assign(targets, ast.Call(ast.Name(name) | ast.Attribute(_, name))):
                        found |= {ast.unparse(x) for x in targets if name == function}
        return found

    def _rename_clashes(self) -> None:
        """The parser's file keeps its names. An import of the same thing twice is no clash."""
        owners: dict[str, Any] = dict.fromkeys([*MODULE_API, *_HELPERS])
        spaces = [self.program.modules.of(file) for file in reversed(self.program.files)]
        aliases = []
        for space in spaces:
            for name, value, line, _ in space.own.values():
                source = self.source_of(value) if isinstance(value, Import) else None
                if line.file is not space.file:  # it came by a star import
                    aliases.append((space.file, name, line.file, name))
                elif source and self.is_merged(source):
                    aliases.append((space.file, name, source.file, value.name))
                elif name not in SETTINGS | self.lexers | self.parsers and name[:2] != "__":
                    owner = (source, value.name) if source else space
                    self._taken.add(name)
                    if owners.setdefault(name, owner) != owner:
                        new = self.fresh(f"{space.file.path.stem}_{name}".replace("-", "_"))
                        self.renamed[space.file][name] = new
        for file, name, source_file, original in reversed(aliases):
            if original in self.program.modules.of(source_file).own:
                self.renamed[file][name] = self.renamed[source_file].get(original, original)
