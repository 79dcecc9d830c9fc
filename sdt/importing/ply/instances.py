"""The objects that hold the actions' state: the program's own instances, and the scanner's."""

import ast
import re

from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import attributes_of, free_names, names_of
from sdt.importing.ply.finding.namespaces import Function, Namespace
from sdt.importing.ply.finding.python_files import Line, parsed


class Instances:
    def __init__(self, names: SharedNames, actions: str) -> None:
        self._names, program = names, names.program
        self._actions = actions
        mentioned = free_names(parsed(actions))
        spaces = {"parser": program.parser.space, "lexer": program.lexer and program.lexer.space}
        self._used = {
            x: y for x, y in spaces.items() if y and y.node and names.added[x] in mentioned
        }
        self.is_scanner_shared = False  # with code outside the actions
        self.entry = "parse"

    def _class_name(self, space: Namespace) -> str:
        assert space.node is not None
        return self._names.renamed[space.file].get(space.node.name, space.node.name)

    @property
    def parser_class(self) -> str | None:
        space = self._names.program.parser.space
        return self._class_name(space) if space.node else None

    @property
    def hands_scanner_on(self) -> bool:
        """Whether other code may take it for PLY's lexer."""
        scanner = self._names.added["scanner"]
        return self.is_scanner_shared or bool(re.search(rf"\b{scanner}\b(?!\.)", self._actions))

    @property
    def takes_parser(self) -> bool:
        return "parser" in self._used

    @property
    def on_error(self) -> str | None:
        """How the program's function for syntax errors is called."""
        function = self._names.program.parser.on_error
        if function is None:
            return None
        name = function.node.name
        if function.owner.node:
            return f"{self._names.added['parser']}.{name}"
        return self._names.renamed[function.owner.file].get(name, name)

    def needs(self) -> str:
        """Code that mentions what the declarations and the entry will."""
        classes = [self._class_name(space) for space in self._used.values()]
        if self.on_error:
            self._names.use("Token")
            classes += [f"{self.on_error}()", self.parser_class or ""]
        return "\n".join([*classes, *self._first_values().values()]) + "\n"

    def learn_from(self, code: str) -> None:
        """`code` is the rest of the grammar's Python."""
        names = self._names
        tree = parsed(code)
        attributes = attributes_of(tree)
        self.is_scanner_shared = names.added["scanner"] in names_of(tree)
        if "Production" in names.needed and re.search(r"(?<!self)\.lexer\b", code):
            names.use("scanner")
            names.keeps_count = self.is_scanner_shared = True
        if "lexdata" in attributes and "scanner" in names.needed and "lexdata" not in names.needed:
            names.use_text(Line(names.program.parser.space.file, 1))
        names.keeps_count &= (
            "lineno" in attributes or f"{names.added['scanner']}.lineno" in self._actions
        )
        if re.search(r"(?m)^(def )?parse\b", code):
            self.entry = names.fresh("parse_text")

    def _first_values(self) -> dict[str, str]:
        """Of the attributes that the program puts on PLY's lexer, outside the rules."""
        found: dict[str, str] = {}
        program = self._names.program
        rules = {x for function in program.functions for x in ast.walk(function.node)}
        for node in (x for file in program.files for x in ast.walk(file.tree) if x not in rules):
            match node:
                case ast.Assign([ast.Attribute(owner, name)], value) if name != "lineno":
                    is_plain = not names_of(value) & {"self", *self._parameters_near(node)}
                    if ast.unparse(owner) in self._names.lexers and is_plain:
                        found.setdefault(name, ast.unparse(value))
        return found

    def _parameters_near(self, statement: ast.stmt) -> set[str]:
        trees = (file.tree for file in self._names.program.files)
        functions = (x for tree in trees for x in ast.walk(tree) if isinstance(x, ast.FunctionDef))
        return {x.arg for each in functions if statement in each.body for x in each.args.args}

    def declarations(self) -> list[str]:
        names, added = self._names, self._names.added
        lines, start = [], []
        for role, space in self._used.items():
            if role == "lexer" and self.takes_parser and (held := self._held_by_parser(space)):
                start.append(f"{added[role]} = {held}")
            else:
                lines.append(f"%param {added[role]} = {self.made(space)}")
        if "lexdata" in names.needed:
            lines.append(f'%param {added["lexdata"]} = ""')
        if "scanner" in names.needed:
            values = {"lineno": "1"} if self.is_scanner_shared and names.keeps_count else {}
            values |= {"lexdata": added["lexdata"]} if "lexdata" in names.needed else {}
            start += [f"{added['scanner']} = {added['Scanner']}()"] * (not self.is_scanner_shared)
            start += [
                f"{added['scanner']}.{x} = {y}" for x, y in (values | self._first_values()).items()
            ]
        if len(start) > 1:
            return [*lines, "%init {", *(f"    {line}" for line in start), "}"]
        return lines + [f"%init {{ {line} }}" for line in start]

    @property
    def made_parser(self) -> str:
        return self.made(self._names.program.parser.space)

    def made(self, space: Namespace) -> str:
        constructor = space.find("__init__")
        arguments = constructor.node.args if isinstance(constructor, Function) else None
        if arguments and len(arguments.args) - len(arguments.defaults) > 1:
            name = self._class_name(space)
            message = f"{name} takes arguments, so pass an instance of it to translate()"
            self._names.notes.add(message, constructor.line.span)
        return f"{self._class_name(space)}()"

    def _held_by_parser(self, lexer: Namespace) -> str | None:
        """The way from the parser to the lexer, if it is the lexer or makes its own."""
        parser = self._names.program.parser.space
        if lexer in parser.lineage:
            return self._names.added["parser"]
        for name, value, _, statement in parser.members.values():
            is_made = isinstance(getattr(statement, "value", None), ast.Call)
            if value is lexer and is_made:
                return f"{self._names.added['parser']}.{name}"
        return None
