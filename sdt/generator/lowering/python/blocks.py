"""Checks the user's Python, and rewrites what only an action may say."""

import ast
import dataclasses
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sdt.generator.lowering.python.scopes import Names, can_inline, names_in, own_nodes, runs_later
from sdt.generator.lowering.python.snippets import Edit, Snippet
from sdt.generator.lowering.python.variables import YACC_CALLS, Variables
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.python import PythonText, Reference

Resolver = Callable[[Reference], str]

YACC_STATEMENTS = {
    "YYERROR": "raise {yy}runtime.Rejected",
    "YYABORT": "raise {yy}runtime.Aborted",
    "YYACCEPT": "raise {yy}runtime.Accepted({yy}val)",
}
_COORDINATE = re.compile(r"\.(?:(line)|column)\b")
_EMPTY = Names(frozenset(), frozenset(), frozenset())


@dataclass(frozen=True)
class Block:
    """Python that is ready to be put into the module."""

    snippet: Snippet
    tree: ast.Module
    names: Names = _EMPTY
    is_plain: bool = True  # it needs no function of its own, unless a name clashes


class BadReference(Exception):
    """A resolver's way to say what is wrong with a `$` or an `@`."""


class BlockMaker:
    def __init__(self, variables: Variables, problems: Problems) -> None:
        self.variables = variables
        self.prefix = variables.prefix
        self.problems = problems
        self.shared: frozenset[str] = frozenset()  # bound by %init and %param
        self.has_bad_python = False

    def module_code(self, code: PythonText) -> Block:
        block = self._parse(code, self._edits(code, _outside_actions))
        with block.snippet.reporting(self.problems):
            compile(block.tree, "<grammar>", "exec", dont_inherit=True)
        return block

    def init_code(self, code: PythonText) -> Block:
        block = self._parse(code, self._edits(code, _outside_actions))
        for node in own_nodes(block.tree):
            if isinstance(node, ast.Return):
                self.problems.error("%init cannot return", block.snippet.span_of(node))
        self._check_as_function(block, frozenset())
        return block

    def expression(self, code: PythonText, variable: str, resolve: Resolver | None = None) -> Block:
        """The statement `variable = code`."""
        start = code.span.end - len(code.span.text.lstrip())
        end = max(start, code.last_token_end)
        if start == end:
            self.problems.error("a Python expression is missing after the =", code.span)
            return Block(Snippet(code), ast.Module([], []))
        code = dataclasses.replace(code, span=code.span.part(start, end))
        opener, closer = ("(", ")") if "\n" in code.span.text else ("", "")
        edits = [Edit(start, start, f"{variable} = {opener}"), Edit(end, end, closer)]
        block = self._parse(code, edits + self._edits(code, resolve or _outside_actions))
        match block.tree.body:
            case [] | [ast.Assign(targets=[_])]:
                self._check_as_function(block, self.shared)
            case _:
                self.problems.error("only one Python expression can stand here", code.span)
        return block

    def action(self, code: PythonText, resolve: Resolver, in_token: bool = False) -> Block:
        edits = self._edits(code, resolve)
        block = self._parse(code, edits)
        self._check_as_function(block, self.shared)
        if in_token and runs_later(block.tree):
            # By then another token is being scanned, so @$ is worked out first.
            yy = self.prefix
            edits = [x._replace(text=x.text.replace(f"{yy}.here()", f"{yy}here")) for x in edits]
            block = self._parse(code, edits)
        if more := self._statement_edits(block, in_token):
            block = self._parse(code, edits + more)
        return block

    def _edits(self, code: PythonText, resolve: Resolver) -> list[Edit]:
        edits = list(_spelt_out_fields(code))
        text = code.span.source.text
        for reference in code.references:
            start, end = reference.span.start, reference.span.end
            is_decorator = reference.starts_statement and not code.names.isdisjoint(
                ["def", "class"]
            )
            if reference.sigil == "@" and is_decorator and reference.key.isidentifier():
                continue
            try:
                variable = resolve(reference)
            except BadReference as bad:
                self.problems.error(str(bad), reference.span)
                variable, self.has_bad_python = f"{self.prefix}val", True
            is_place = variable.startswith(f"{self.prefix}place(")
            if is_place and (asked := _COORDINATE.match(text, end, code.span.end)):
                # Most places are wanted only for this, which needs no Place to be made.
                marks = variable.removeprefix(f"{self.prefix}place")
                variable, end = f"{self.prefix}position{marks}[{int(not asked[1])}]", asked.end()
            before = " " if re.match(r"\w", text[start - 1]) else ""
            after = " " if re.match(r"[\w$]", text[end : end + 1]) else ""
            edits.append(Edit(start, end, before + variable + after))
        return edits

    def _parse(self, code: PythonText, edits: list[Edit]) -> Block:
        snippet = Snippet(code, edits)
        tree = snippet.parse(self.problems)
        if tree is None:
            tree, self.has_bad_python = ast.Module([], []), True
        names = names_in(tree)
        own = frozenset(n for n in names.bound - self.shared if not self.variables.is_generated(n))
        return Block(snippet, tree, names, can_inline(tree, own))

    def _check_as_function(self, block: Block, shared: frozenset[str]) -> None:
        """Some mistakes, such as `break` outside a loop, show only when the code is compiled."""
        for node in own_nodes(block.tree):
            if isinstance(node, ast.Yield | ast.YieldFrom):
                self.problems.error("an action cannot yield", block.snippet.span_of(node))
        with block.snippet.reporting(self.problems):
            compile(as_function(block, shared), "<grammar>", "exec", dont_inherit=True)

    def _statement_edits(self, block: Block, in_token: bool) -> list[Edit]:
        edits = []
        for node in own_nodes(block.tree):
            if isinstance(node, ast.Return):
                span = block.snippet.span_of(node)
                if node.value is None:
                    edits.append(Edit(span.start, span.end, f"return {self.prefix}val"))
                elif in_token:
                    message = "an action returns no value: %token names the token, and $$ its value"
                    self.problems.error(message, span, 'for another token, call set_token("NAME")')
                else:
                    self.problems.error("an action returns no value; assign it to $$", span)
        statements = {}
        for node in ast.walk(block.tree):
            match node:
                case ast.Expr(ast.Name() as name) | ast.Expr(ast.Call(ast.Name() as name, [], [])):
                    statements[name] = node
                case ast.Name() if node.id in YACC_STATEMENTS or node.id in YACC_CALLS:
                    edits += self._yacc_edit(block, node, statements.get(node), in_token)
        return edits

    def _yacc_edit(
        self, block: Block, name: ast.Name, statement: ast.Expr | None, in_token: bool
    ) -> list[Edit]:
        span = block.snippet.span_of(statement or name)
        if in_token:
            self.problems.error(f"{name.id} is for a rule's action, not a token's", span)
        elif statement is None:
            self.problems.error(f"{name.id} is a statement, and has no value", span)
        elif "\n" not in span.text:
            text = YACC_STATEMENTS.get(name.id, f"{name.id}()").format(yy=self.prefix)
            return [Edit(span.start, span.end, text)]
        return []


def as_function(block: Block, shared: frozenset[str]) -> ast.Module:
    """The block as the body of a function that can read and rebind the shared names."""
    rebound = sorted(block.names.bound & shared)
    frame = ast.parse(
        f"def outer({', '.join(sorted(shared))}):\n"
        f"  def inner(): {'nonlocal ' + ', '.join(rebound) if rebound else 'pass'}"
    )
    inner = next(node for node in ast.walk(frame) if getattr(node, "name", "") == "inner")
    assert isinstance(inner, ast.FunctionDef)
    inner.body += block.tree.body
    return frame


def _spelt_out_fields(code: PythonText) -> Iterator[Edit]:
    """Turns f"{$1=}" into f"$1={$1!r}", since Python would show the variable's name."""
    text = code.span.source.text
    for brace, equals, end in code.echoed_fields:
        echo = text[brace + 1 : end].replace("{", "{{").replace("}", "}}")
        has_reference = any(brace < each.span.start < end for each in code.references)
        if has_reference and "\n" not in echo and "\\" not in echo:
            yield Edit(brace, brace, echo)
            yield Edit(equals, end, "!r" if text[end] == "}" else "")


def _outside_actions(reference: Reference) -> str:
    raise BadReference(f"{reference.span.text} has a meaning only in an action")
