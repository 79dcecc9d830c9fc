"""What `main` does before and after it calls the parser. Finding the input is left to sdt."""

from dataclasses import dataclass, field

from pycparser import c_ast

from sdt.importing.c import c_flow as flow
from sdt.importing.c.c_comments import kept_as_c
from sdt.importing.c.c_functions import Function
from sdt.importing.c.c_parsing import Node, called, names_in, walk
from sdt.importing.c.c_types import INT
from sdt.importing.c.c_values import Value

_ABOUT_INPUT = """
    yyin stdin yydebug yy_flex_debug yyrestart yy_scan_string yy_scan_bytes yy_delete_buffer
    yylex yylex_destroy yyparse scanf gets getchar getch clrscr setvbuf setbuf setlocale
"""


@dataclass
class Halves:
    before: list[Node] = field(default_factory=list)
    after: list[Node] = field(default_factory=list)
    left_out: list[Node] = field(default_factory=list)
    repeats: bool = False  # the parser is called in a loop


def _parses(node: Node) -> bool:
    return any(called(each) == "yyparse" for each in walk(node))


def halves(main: Node, parse_parameters: list[str]) -> Halves:
    found = Halves()
    if _parses(main.body):
        _split(main.body, found)
        call = next(each for each in walk(main.body) if called(each) == "yyparse")
        given = zip(parse_parameters, call.args.exprs if call.args else [], strict=False)
        found.before += [c_ast.Assignment("=", c_ast.ID(name), value) for name, value in given]
    parameters = main.decl.type.args.params if main.decl.type.args else []
    left_out = {*_ABOUT_INPUT.split(), *(getattr(each, "name", None) or "" for each in parameters)}
    whole = [*found.before, *found.after]
    found.before = _kept(found.before, left_out)
    found.after = _kept(found.after, left_out - {"yyparse"})
    found.left_out = [each for each in whole if each not in [*found.before, *found.after]]
    while found.after and (
        isinstance(found.after[-1], c_ast.Return) or called(found.after[-1]) == "exit"
    ):
        found.after.pop()
    for half in found.before, found.after:
        if all(isinstance(each, c_ast.Decl) for each in [*half, *found.after]):
            half.clear()
    return found


def _split(node: Node, found: Halves) -> None:
    if isinstance(node, c_ast.Compound):
        items = flow.items_of(node)
        at = next(n for n, item in enumerate(items) if _parses(item))
        found.before += items[:at]
        _split(items[at], found)
        found.after += [item for item in items[at + 1 :] if not _parses(item)]
    elif isinstance(node, flow.LOOPS):
        found.repeats = True
        if _parses(node.stmt):
            _split(node.stmt, found)
    elif isinstance(node, c_ast.If) and not _parses(node.cond):
        _split(node.iftrue if _parses(node.iftrue) else node.iffalse, found)
    elif called(node) != "yyparse":
        found.after.append(node)


def _kept(statements: list[Node], left_out: set[str]) -> list[Node]:
    """A variable that is set from what is left out is left out too."""
    kept = []
    for statement in statements:
        opens_to_read = any(
            called(each) == "fopen" and getattr(each.args.exprs[-1], "value", "").startswith('"r')
            for each in walk(statement)
            if getattr(each, "args", None)
        )
        if opens_to_read or left_out.intersection(names_in(statement)):
            left_out |= flow.changed_in(statement)
            left_out |= {statement.name} if isinstance(statement, c_ast.Decl) else set()
        else:
            kept.append(statement)
    return kept


class Main(Function):
    def half(self, head: str, statements: list[Node], later: list[Node]) -> list[str]:
        """A variable that the later half uses too becomes an `%init` name."""
        self.lines, self.rebound = [], {}
        self._shared = {name for each in later for name in names_in(each)}
        for statement in statements:
            self.skip_comments_to(self.parsed.bounds(statement)[0] - 1)
            self.statements([statement], is_last=statement is statements[-1])
        return self.wrapped_up(head)

    def declare(self, node: Node, is_static: bool = False) -> None:
        super().declare(node, node.name in self._shared)

    def special_call(self, name: str, nodes: list[Node]) -> Value | None:
        return (
            Value("parse_status", INT) if name == "yyparse" else super().special_call(name, nodes)
        )

    def refuse(self, node: Node, cause: str) -> None:
        """To raise here would stop every translation, for what is often about the console."""
        span = self.parsed.statement(node)
        line = f"# {self.program.refusal(span, cause)}"
        self.lines += [*kept_as_c(span), line]
