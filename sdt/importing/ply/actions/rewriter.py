"""What changes in any of the program's code: names, and the uses of the lexer and the parser."""

import ast
from functools import lru_cache
from typing import Any, cast

import libcst as cst

from sdt.importing.ply.actions.exits import in_place_of_line
from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import Body, code_of, expression_tree, quoted
from sdt.importing.ply.finding.namespaces import Function, Namespace, Outside
from sdt.importing.ply.finding.python_files import Line, parsed
from sdt_runtime.parsing.lexicon import INITIAL

MODE_HELPERS = {"begin": "set_mode", "push_state": "push_mode", "pop_state": "pop_mode"}
# What only the library's own objects have.
_OF_LEXER = {"input", "token", "clone", "skip", "lexpos", "lexmatch", "lexlen", "lexstatestack"}
_OF_LEXER |= {"current_state", "lexstate", "next", "index", "tokenize", "mark", "accept", "reject"}
_OF_SLY_LEXER = {"lineno", "index", "text", "tokenize", "mark", "accept", "reject", *MODE_HELPERS}
_OF_SLY_PARSER = {"errok", "restart", "tokens", "symstack", "statestack", "state", "parse"}
_OF_SLY_PARSER |= {"line_position", "index_position", "production"}
OF_PARSER = _OF_SLY_PARSER | {"token", "yacc", "lex", "errorok", "action", "goto", "productions"}


class Rewriter(cst.CSTTransformer):
    """Subclasses give new code for an expression or a statement, which they see as `ast` nodes."""

    def __init__(self, names: SharedNames, owner: Namespace, function: Function | None = None):
        self.names, self.owner, self.function = names, owner, function
        parameters = function.parameters if function else []
        self.subject = parameters[-1] if parameters else None  # the p or the t
        self.instance = parameters[0] if len(parameters) > 1 else None
        self._kept_names: set[cst.CSTNode] = set()
        self._quotes: list[str] = []
        self._replaced: dict[cst.CSTNode, str] = {}
        self._replacing: cst.CSTNode | None = None
        self.line = function.line if function else Line(owner.file, 1)

    def body(self) -> Body:
        """The function's, without its docstring."""
        assert self.function is not None
        written = self.owner.file.as_written(self.function.node)
        assert isinstance(written, cst.FunctionDef)
        block = written.body.visit(self)
        assert isinstance(block, cst.IndentedBlock)
        return cast(Body, list(block.body[ast.get_docstring(self.function.node) is not None :]))

    def replace(self, node: cst.BaseExpression, code: str) -> None:
        self._replaced[node] = code

    def keep_name(self, name: cst.Name) -> None:
        self._kept_names.add(name)

    def expression(self, node: ast.expr) -> str | None:
        match node:
            case ast.Call(ast.Attribute(owner, name)) if self.is_lexer(owner, name):
                if name in MODE_HELPERS:
                    return f"{MODE_HELPERS[name]}({', '.join(map(self._mode, node.args))})"
                if name in _OF_LEXER:
                    return self.not_converted(node)
            case ast.Call(ast.Attribute(owner, name)) if self.is_parser(owner, name):
                return self.not_converted(node) if name in OF_PARSER else None
            case ast.Attribute(owner, name) if self.is_lexer(owner, name):
                return self.of_lexer(node, name)
            case ast.Attribute(owner, name) if self.is_parser(owner, name):
                if name in OF_PARSER:
                    return self.not_converted(node)
                return f"{self.names.use('parser_state')}.{name}"
            case ast.Attribute(ast.Name(module), name):
                source = self.owner.module.find(module)
                is_module = module not in (self.subject, self.instance)
                if is_module and self.names.is_merged(source) and name in source.own:
                    return self.names.renamed[source.file].get(name, name)
            case ast.Call(ast.Name("super"), []) if self.instance and self.owner.node:
                return f"super({self.owner.node.name}, {self.names.instance_of(self.owner)})"
        return None

    def statement(self, node: ast.stmt) -> str | None:
        match node:
            case ast.Expr(ast.Call(ast.Attribute(owner, "errok" | "restart" as name))):
                if self.is_parser(owner, name):
                    return self.recovery(name)
        return None

    def recovery(self, method: str) -> str:
        message = f"{method}() is left out: sdt goes on after a syntax error by error rules only"
        self.names.notes.add(message, self.line.span)
        return ""

    def of_lexer(self, node: ast.Attribute, name: str) -> str | None:
        if name in _OF_LEXER or name in MODE_HELPERS:
            return self.not_converted(node)
        self.names.keeps_count |= name == "lineno"
        if name in ("lexdata", "text"):
            name = "lexdata"
            self.names.use_text(self.line)
        return f"{self.names.use('scanner')}.{name}"

    def is_lexer(self, node: ast.expr, attribute: str) -> bool:
        if self._is_instance(node) and self.owner.derives_from("Lexer"):
            return attribute in _OF_SLY_LEXER
        text = self._path(node)
        if text in self.names.lexers and text.startswith("self."):
            lexer = self.names.program.lexer
            return lexer is not None and self.owner in lexer.space.lineage
        return text in self.names.lexers or text in (f"{self.subject}.lexer", "lex.lexer")

    def is_parser(self, node: ast.expr, attribute: str) -> bool:
        if self._is_instance(node) and self.owner.derives_from("Parser"):
            own = attribute in self.owner.members and attribute != "tokens"
            return attribute in _OF_SLY_PARSER and not own
        if self._path(node) in (*self.names.parsers, f"{self.subject}.parser"):
            return True
        library = self.owner.module.find(node.id) if isinstance(node, ast.Name) else None
        return isinstance(library, Outside) and library.is_library and attribute in OF_PARSER

    def _path(self, node: ast.expr) -> str:
        """Without the name of a module whose code is now this one's."""
        match node:
            case ast.Attribute(ast.Name(module), name) if module not in (self.subject, "self"):
                if self.names.is_merged(self.owner.module.find(module)):
                    return name
        return ast.unparse(node)

    def _is_instance(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Name) and node.id == (self.instance or "self")

    def _mode(self, node: ast.expr) -> str:
        state, lexer = self.owner.module.value(node), self.names.program.lexer
        if isinstance(state, Namespace) and state.node and lexer:
            return self.text(INITIAL if state is lexer.space else state.node.name)
        return self.rewritten(node)

    def not_converted(self, node: ast.expr) -> str:
        """Code that fails where it is reached."""
        shown = ast.unparse(node)
        self.names.notes.add(f"{shown} is not converted; reaching it is an error", self.line.span)
        what = "".join(c for c in f"{shown} at {self.line}" if c not in "'\"\\{}#")
        call = f"{self.names.use('not_converted')}({self.text(what)})"
        return f"{call}.value" if isinstance(node, ast.Attribute) else call

    def text(self, value: str) -> str:
        """A string, in quotes that an enclosing f-string allows."""
        if any(quote.startswith('"') for quote in self._quotes):
            return repr(value)
        return quoted(value)

    def rewritten(self, node: ast.expr) -> str:
        """A part of the expression or statement that is being replaced, as it was written."""
        whole = self._replacing
        parts = [x.value for x in whole.args] if isinstance(whole, cst.Call) else []
        parts += [whole.value] if isinstance(whole, cst.Assign | cst.AugAssign) else []
        same = (x for x in parts if ast.dump(expression_tree(x)) == ast.dump(node))
        new = (next(same, None) or cst.parse_expression(ast.unparse(node))).visit(self)
        self._replacing = whole
        assert isinstance(new, cst.CSTNode)
        return code_of(new)

    def on_visit(self, node: cst.CSTNode) -> bool:
        if found := self.owner.file.ranges.get(node):
            self.line = Line(self.owner.file, found.start.line)
        new = None
        if isinstance(node, cst.Attribute | cst.Subscript | cst.Call):
            self._replacing = node
            tree = _tree(node)
            assert isinstance(tree, ast.Expr)
            new = self.expression(tree.value)
        elif isinstance(node, cst.Assign | cst.AugAssign | cst.Expr | cst.Raise):
            self._replacing = node
            new = self.statement(_tree(node))
        if new is not None:
            self._replaced[node] = new
            return False
        if isinstance(node, cst.Attribute):
            self._kept_names.add(node.attr)
        elif isinstance(node, cst.Arg) and node.keyword:
            self._kept_names.add(node.keyword)
        elif isinstance(node, cst.FormattedString):
            self._quotes.append(node.end)
        elif isinstance(node, cst.ClassDef):
            methods = (x for x in node.body.body if isinstance(x, cst.FunctionDef))
            self._kept_names.update(method.name for method in methods)
        return not isinstance(node, cst.Import | cst.ImportFrom)

    def on_leave(self, original_node: Any, updated_node: Any) -> Any:
        node = original_node
        if isinstance(node, cst.FormattedString):
            self._quotes.pop()
        if isinstance(node, cst.BaseExpression) and node in self._replaced:
            return self._expression_for(node, self._replaced[node])
        if isinstance(node, cst.Name) and node not in self._kept_names:
            if node.value == self.instance:
                return updated_node.with_changes(value=self.names.instance_of(self.owner))
            renamed = self.names.renamed[self.owner.file]
            return updated_node.with_changes(value=renamed.get(node.value, node.value))
        if isinstance(node, cst.SimpleStatementLine):
            return cst.FlattenSentinel(self._lines(node, updated_node))
        if isinstance(node, cst.SimpleStatementSuite):
            line = cst.SimpleStatementLine(updated_node.body)
            return cst.IndentedBlock(self._lines(node, line), header=node.trailing_whitespace)
        if isinstance(node, cst.IndentedBlock):
            return updated_node.with_changes(indent=None)
        return updated_node

    def _expression_for(self, old: cst.BaseExpression, code: str) -> cst.BaseExpression:
        new = cst.parse_expression(code)
        if found := self.owner.file.ranges.get(old):
            following = self.owner.file.spaced_lines[found.end.line - 1][found.end.column :]
            if following[:1].isalpha():  # as in p[1]if
                return cst.parse_expression(f"({code})")
        return new.with_changes(lpar=[*old.lpar, *new.lpar], rpar=[*new.rpar, *old.rpar])

    def _lines(self, old: Any, new: cst.SimpleStatementLine) -> Body:
        """One statement to a line."""
        lines: Body = []
        for before, after in zip(old.body, new.body, strict=True):
            alone = after.with_changes(semicolon=cst.MaybeSentinel.DEFAULT)
            line = cst.SimpleStatementLine([alone]) if lines else new.with_changes(body=[alone])
            if before not in self._replaced:
                lines.append(line)
            elif self._replaced[before]:
                lines += in_place_of_line(line, self._replaced[before]).nodes
        return lines


@lru_cache(maxsize=4096)  # a function is rewritten once for each of its alternatives
def _tree(node: cst.CSTNode) -> ast.stmt:
    code = code_of(node)
    return parsed(f"({code})" if isinstance(node, cst.BaseExpression) else code).body[0]
