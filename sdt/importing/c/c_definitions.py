"""The variables, constants, types and functions that a program has outside its actions."""

from dataclasses import dataclass, field, replace

from pycparser import c_ast

from sdt.importing.c.c_comments import kept_as_c, with_comments
from sdt.importing.c.c_declarations import (
    as_parameter,
    declared_type,
    define_constant,
    first_value,
    variable_type,
)
from sdt.importing.c.c_files import is_only_declared
from sdt.importing.c.c_functions import LEX_VARIABLES, Function
from sdt.importing.c.c_interface import Interface
from sdt.importing.c.c_parsing import Node, NotConverted, Parsed, called, names_in, walk
from sdt.importing.c.c_scopes import Globals
from sdt.importing.c.c_tokens import extent
from sdt.importing.c.c_types import Variable

_ONLY_REPORT = ("fprintf", "vfprintf", "fputs", "fflush", "va_start", "va_end", "perror")


@dataclass
class Definition:
    """A variable or a function."""

    parsed: Parsed
    node: Node
    variable: Variable
    lines: list[str] = field(default_factory=list)
    used: list[Variable] = field(default_factory=list)

    @property
    def is_function(self) -> bool:
        return isinstance(self.node, c_ast.FuncDef)


class Definitions:
    def __init__(self, program: Globals, interface: Interface) -> None:
        self.program = program
        self.interface = interface
        self.found: dict[Variable, Definition] = {}
        self.comments: dict[object, tuple[Parsed, ...]] = {}  # what each struct or constant is from
        self.left: list[str] = []  # C that stays as a comment

    def body(self, parsed: Parsed, tree: Node = None) -> Function:
        return Function(self.program, self.interface, parsed, tree)

    def constant(self, name: str, parsed: Parsed) -> Variable | None:
        try:
            body = self.body(parsed)
            return define_constant(body, name, body.value(parsed.tree))
        except NotConverted:
            return None

    def declare(self, parsed: Parsed) -> None:
        program = self.program
        before = {*program.structs, *program.constants}
        try:
            if parsed.tree is None:
                raise NotConverted("C++, or C that cannot be read")
            for node in parsed.tree:
                self._declare(parsed, node)
        except NotConverted as refused:
            span = extent(parsed.tokens)
            self.left += [*kept_as_c(span), f"# {program.refusal(span, refused.args[0])}"]
        new = [each for each in [*program.structs, *program.constants] if each not in before]
        self.comments |= dict.fromkeys(new[:1], (parsed,))

    def _declare(self, parsed: Parsed, node: Node) -> None:
        body, program = self.body(parsed), self.program
        is_function = isinstance(node, c_ast.FuncDef)
        declaration = node.decl if is_function else node
        if isinstance(node, c_ast.Typedef):
            program.types[node.name] = declared_type(body, node)
        if not isinstance(declaration, c_ast.Decl):
            return
        name, own = declaration.name, variable_type(body, declaration)
        if name is None or name in LEX_VARIABLES or (not is_function and is_only_declared(node)):
            return
        if is_function and not isinstance(declaration.type, c_ast.FuncDecl):
            raise NotConverted("C++, or C that cannot be read")
        if is_function and node.param_decls:
            old = {each.name: as_parameter(declared_type(body, each)) for each in node.param_decls}
            for parameter in own.parameters or ():
                parameter.type = old.get(parameter.name, parameter.type)
        if name == "yyerror" and is_function and self.interface.yyerror is None:
            self.interface.yyerror = None if _only_reports(node) else node.body
        key = (parsed.tokens[0].span.source.name, name)
        is_private = "static" in declaration.storage
        variable = program.private.get(key) if is_private else program.variables.get(name)
        if (
            variable is None
            or variable not in self.found
            or (not is_private and variable in program.private.values())
        ):
            variable = Variable(program.new_name(name), own, is_global=not is_function)
            self.found[variable] = Definition(parsed, node, variable)
            program.private |= {key: variable} if is_private else {}
            if not is_private or name not in program.variables:
                program.variables[name] = variable
        elif not is_function and node.init:
            variable.type = own
            self.found[variable] = replace(self.found[variable], parsed=parsed, node=node)

    def convert(self, definition: Definition) -> None:
        node, variable, parsed = definition.node, definition.variable, definition.parsed
        body = self.body(parsed, node.body if definition.is_function else None)
        span = extent([token for token in parsed.tokens if token.text])
        if definition.is_function:
            given = node.decl.type.args.params if node.decl.type.args else []
            names = [each.name for each in given if getattr(each, "name", None)]
            count = len(variable.type.parameters or ())
            lines = body.definition(
                variable, names if len(names) == count else [f"_{n}" for n in range(count)]
            )
        else:
            try:
                lines = [f"{variable.name} = {first_value(body, variable, node.init)}"]
            except NotConverted as refused:
                variable.is_defined, self.program.has_learnt = (
                    False,
                    variable.is_defined or self.program.has_learnt,
                )
                lines = [*kept_as_c(span), f"# {self.program.refusal(span, refused.args[0])}"]
        is_first = node is parsed.tree[0]
        definition.lines = (
            with_comments(lines, parsed.tokens[0].comments, span) if is_first else lines
        )
        definition.used = list(body.used)

    def reached(self, roots: list[Variable]) -> dict[Variable, None]:
        """Converts these and all that they use."""
        found, pending = dict[Variable, None](), list(roots)
        while pending:
            variable = pending.pop()
            if variable not in found and variable in self.found:
                self.convert(self.found[variable])
                pending += self.found[variable].used
            found[variable] = None
        return found


def _only_reports(function: Node) -> bool:
    """Whether all that a yyerror does is write to standard error, as `error` does."""
    nodes = list(walk(function.body))
    changes = any(
        getattr(each, "op", "").endswith(("++", "--")) or isinstance(each, c_ast.Assignment)
        for each in nodes
    )
    calls = {called(each) for each in nodes} - {""}
    return (
        not changes
        and calls <= set(_ONLY_REPORT)
        and (not calls or "stdout" not in names_in(function.body))
    )
