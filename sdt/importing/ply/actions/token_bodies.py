"""Turns a lexer's function into the action of a %token or an %ignore."""

import ast
from dataclasses import dataclass, field

import libcst as cst

from sdt.importing.ply.actions.exits import always, with_returns
from sdt.importing.ply.actions.rewriter import Rewriter
from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import (
    RESULT,
    WHOLE,
    Body,
    attributes_of,
    code_of,
    names_of,
    quoted,
    statements,
    tree_of,
)
from sdt.importing.ply.finding.specification import TokenRule

_SIMPLE = ("value", "type", "lineno", "lexpos", "index", "end", "lexer")


@dataclass
class TokenAction:
    token: str | None  # None for an %ignore
    body: Body = field(default_factory=list)
    counts_lines: bool = False
    types: list[ast.expr] = field(default_factory=list)  # what it may pass to set_token()
    keywords: dict[str, str] | None = None  # if all that it does is look a word up


def token_action(rule: TokenRule, names: SharedNames, spelt: dict[str, str]) -> TokenAction:
    """`spelt` has the names that stand for literals, and for tokens that sdt spells otherwise."""
    if rule.function is None:
        lookup = f"set_token({_remapping(rule, names)})" if rule.remapped else ""
        token = None if rule.is_ignored else rule.name
        return TokenAction(token, statements(lookup), keywords=rule.remapped or None)
    return _TokenFunction(rule, names, spelt).action()


class _TokenFunction(Rewriter):
    def __init__(self, rule: TokenRule, names: SharedNames, spelt: dict[str, str]) -> None:
        assert rule.function is not None
        super().__init__(names, rule.function.owner, rule.function)
        self.rule, self.spelt = rule, spelt
        self.tree = rule.function.node
        self.nodes = list(ast.walk(self.tree))
        self.counts_lines = self.skips = self.returns_token = False
        self.types = [
            x.value for x in self.nodes if isinstance(x, ast.Assign) and self._sets_type(x)
        ]
        self.token: str | None = rule.name
        self.kind: str | None = None  # a variable for the type, where set_token() will not do
        self.is_direct = self._can_be_direct()

    def is_t(self, node: ast.AST | None) -> bool:
        return isinstance(node, ast.Name) and node.id == self.subject

    def _is_type(self, node: ast.AST) -> bool:
        return isinstance(node, ast.Attribute) and self.is_t(node.value) and node.attr == "type"

    def _sets_type(self, node: ast.AST) -> bool:
        return isinstance(node, ast.Assign) and any(map(self._is_type, node.targets))

    def _can_be_direct(self) -> bool:
        """Whether t is only returned, or used for the attributes that sdt has too."""
        returned = [x.value for x in self.nodes if isinstance(x, ast.Return)]
        owners = [x.value for x in self.nodes if isinstance(x, ast.Attribute) and x.attr in _SIMPLE]
        if not all(self.is_t(x) or _is_nothing(x) for x in returned):
            return False
        return all(x in returned or x in owners for x in self.nodes if self.is_t(x))

    def action(self) -> TokenAction:
        rule, lexer = self.rule, self.names.program.lexer
        assert lexer is not None
        is_token = always(
            self.tree.body, lambda x: isinstance(x, ast.Return) and self.is_t(x.value)
        )
        is_token &= any(isinstance(x, ast.Return) for x in self.nodes) and not rule.is_ignored
        is_read = sum(map(self._is_type, self.nodes)) > len(self.types)
        is_declared = rule.name in lexer.tokens or rule.name in self.names.program.parser.used
        match self.types, [x for x in self.tree.body if self._sets_type(x)]:
            case [ast.Constant(str(only))], [_] if is_token and self.is_direct and not is_read:
                self.token, self.types, is_declared = only, [], True
        is_plain = is_token and is_declared and self.is_direct
        if self.is_direct and (rule.remapped or (self.types and (is_read or not is_plain))):
            self.kind = self.names.fresh("kind") if "kind" in names_of(self.tree) else "kind"
        self.returns_token = is_plain and not self.kind
        body = with_returns(self.body(), self._returned)
        first = self._first_type()
        if not self.is_direct:
            made = f"{self.names.use('Token')}({first}, {RESULT}, {WHOLE})"
            if not lexer.is_sly and self._is_handed_on():
                made += f"\n{self.subject}.lexer = {self.names.use('scanner')}"
                self.names.keeps_count = True
            body = [*statements(f"{self.subject} = {made}"), *body]
        elif self.kind and not _starts_by_setting(self.kind, tree_of(body)):
            body = [*statements(f"{self.kind} = {first}"), *body]
        is_stuck = rule.kind == "error" and self.is_direct and not self.skips
        if is_stuck and not always(tree_of(body).body, lambda _: False):
            body += statements(f'error(f"illegal character {{{RESULT}!r}}")')
        types = [*self.types, *map(ast.Constant, rule.remapped.values())]
        if not self.is_direct:
            types.append(ast.Name("unknown"))
        token = self.token if is_token and is_declared else None
        if token is None and any(isinstance(x, ast.Return) and x.value for x in self.nodes):
            types.append(ast.Constant(rule.name))
        return TokenAction(
            token, body, self.counts_lines, types, self._keywords() if token else None
        )

    def _is_handed_on(self) -> bool:
        """Whether t goes to a function, and some function may ask a token for its lexer."""
        calls = [x for x in self.nodes if isinstance(x, ast.Call)]
        given = {
            ast.unparse(x.func).rpartition(".")[2] for x in calls if any(map(self.is_t, x.args))
        }
        trees = (file.tree for file in self.names.program.files)
        own = {x.name: x for t in trees for x in ast.walk(t) if isinstance(x, ast.FunctionDef)}
        return any(
            x not in own or attributes_of(own[x]) & {"lexer"} or _passes_on(own[x])
            for x in given - {"print"}
        )

    def _first_type(self) -> str:
        return _remapping(self.rule, self.names) if self.rule.remapped else quoted(self.rule.name)

    def _keywords(self) -> dict[str, str] | None:
        """The table, if the function is the one that PLY's manual gives for reserved words."""
        body = self.tree.body[ast.get_docstring(self.tree) is not None :]
        text = f"{self.subject}.value"
        match body:
            case [
                ast.Assign(_, ast.Call(ast.Attribute(table, "get"), [key, ast.Constant(default)])),
                ast.Return(),
            ] if default == self.token and ast.unparse(key) == text and self._sets_type(body[0]):
                return self._table(table)
            case [
                ast.If(ast.Compare(key, [ast.In()], [table]), [ast.Assign() as store], []),
                ast.Return(),
            ] if ast.unparse(key) == text and self._sets_type(store):
                if ast.unparse(store.value) == f"{ast.unparse(table)}[{text}]":
                    return self._table(table)
        return None

    def _table(self, node: ast.expr) -> dict[str, str] | None:
        name = ast.unparse(node).rpartition(".")[2]
        uses = [
            x
            for file in self.names.program.files
            for function in ast.walk(file.tree)
            if isinstance(function, ast.FunctionDef) and function is not self.tree
            for x in ast.walk(function)
            if name in (getattr(x, "id", None), getattr(x, "attr", None))
        ]
        lexer = self.names.program.lexer
        table = (lexer.space if lexer and self.instance else self.owner).value(node)
        if uses or not isinstance(table, dict):  # another function may change it
            return None
        return table if all(isinstance(x, str) for pair in table.items() for x in pair) else None

    def _set_token(self, code: str) -> str:
        if not self.spelt or (code[0] in "'\"" and ast.literal_eval(code) not in self.spelt):
            return f"set_token({code})"
        return f"set_token({self.names.use('named')}({code}))"

    def _returned(self, given: cst.BaseExpression | None) -> str:
        code = code_of(given) if given else "None"
        if code == "None" or (self.is_direct and code != self.subject) or self.returns_token:
            return ""
        if self.rule.name == "error" and not self.types and code == self.subject:
            message = "t_error returns its token; that is now an error, and starts no recovery"
            self.names.notes.add(message, self.rule.line.span)
            return 'error("illegal character")'
        if self.rule.is_ignored and not self.types:
            return "" if code == self.subject else code
        if self.is_direct:
            return self._set_token(self.kind or quoted(self.rule.name))
        given_token = f"{RESULT} = {self.subject}.value\n{self._set_token(f'{self.subject}.type')}"
        if code == self.subject:
            return given_token
        return f"if {self.subject} := ({code}):\n    " + given_token.replace("\n", "\n    ")

    def statement(self, node: ast.stmt) -> str | None:
        match node:
            case ast.Assign([target], kind) if self._is_type(target) and self.is_direct:
                if self.kind:
                    return None
                if isinstance(kind, ast.Constant) and self.types:
                    return f"set_token({quoted(self.spelt.get(str(kind.value), str(kind.value)))})"
                return self._set_token(self.rewritten(kind)) if self.types else ""
            case ast.AugAssign(ast.Attribute(owner, "lineno")) | ast.Assign(
                [ast.Attribute(owner, "lineno")]
            ) if self.is_lexer(owner, "lineno"):
                self.counts_lines = True
                if not self.names.keeps_count:
                    if not _is_a_count(node):
                        message = "sdt numbers the lines itself; to renumber them, call set_line()"
                        self.names.notes.add(message, self.line.span)
                    return ""
            case ast.AugAssign(
                ast.Attribute(owner, "lineno" | "lexpos" | "index" as name)
            ) | ast.Assign([ast.Attribute(owner, "lineno" | "lexpos" | "index" as name)]) if (
                self.is_t(owner)
            ):
                message = f"this is left out: a token's {name} is where sdt finds it"
                self.names.notes.add(message, self.line.span)
                return ""
            case ast.Expr(
                ast.Call(ast.Attribute(owner, "skip" as name), [ast.Constant(1)])
            ) | ast.AugAssign(
                ast.Attribute(owner, "index" | "lexpos" as name), ast.Add(), ast.Constant(1)
            ) if self.rule.kind == "error" and self.is_lexer(owner, name):
                self.skips = True
                return ""
            case ast.AugAssign(ast.Attribute(owner, "index" | "lexpos" as name), ast.Sub(), back):
                if self.is_lexer(owner, name):
                    return f"yyless({WHOLE}.end - {WHOLE}.start - ({self.rewritten(back)}))"
        return None

    def expression(self, node: ast.expr) -> str | None:
        is_error = self.rule.kind == "error"
        match node:
            case ast.Subscript(ast.Attribute(owner, "value"), ast.Constant(0)):
                if self.is_t(owner) and is_error:
                    return RESULT
            case ast.Attribute(owner, name) if self.is_t(owner):
                if name == "value" and is_error and not self._is_stored(node):
                    self.names.use_text(self.line)  # the value is all the rest of the input
                    return f"({self.names.use('lexdata')}[{WHOLE}.start :] or {RESULT})"
                if name == "lexer":
                    return self.names.use("scanner")
                return self._of_token(name) if self.is_direct else None
            case ast.Call(ast.Attribute(ast.Attribute(owner, "lexmatch"), "group" | "groups")):
                if self.is_lexer(owner, "lexmatch"):
                    return self.not_converted(node)
        return super().expression(node)

    def _of_token(self, name: str) -> str:
        if name == "type":
            return self.kind or self.text(self.rule.name)
        if name == "lineno":
            self.names.line_readers.append(self.line)
        places = {"lineno": "line", "lexpos": "start", "index": "start", "end": "end"}
        return RESULT if name == "value" else f"{WHOLE}.{places[name]}"

    def of_lexer(self, node: ast.Attribute, name: str) -> str | None:
        if name == "lineno" and not self.names.keeps_count:
            self.names.line_readers.append(self.line)
            return f"{WHOLE}.{'end_line' if self.counts_lines else 'line'}"
        if name in ("lexpos", "index") and not self._is_stored(node):
            is_before = self.rule.kind == "error" and not self.skips
            return f"{WHOLE}.{'start' if is_before else 'end'}"
        return super().of_lexer(node, name)

    def _is_stored(self, node: ast.Attribute) -> bool:
        stores = (x for x in self.nodes if isinstance(getattr(x, "ctx", None), ast.Store))
        same = (x for x in stores if isinstance(x, ast.Attribute) and x.attr == node.attr)
        return any(x.lineno == self.line.number for x in same)


def _remapping(rule: TokenRule, names: SharedNames) -> str:
    if rule not in names.remappings:
        names.remappings[rule] = names.fresh(f"{rule.name}_WORDS")
    return f"{names.remappings[rule]}.get({RESULT}, {quoted(rule.name)})"


def _passes_on(function: ast.FunctionDef) -> bool:
    parameters = {each.arg for each in function.args.args}
    arguments = (x for call in ast.walk(function) if isinstance(call, ast.Call) for x in call.args)
    return any(isinstance(x, ast.Name) and x.id in parameters for x in arguments)


def _starts_by_setting(name: str, tree: ast.Module) -> bool:
    match tree.body:
        case [ast.Assign([ast.Name(target)], value), *_]:
            return target == name and name not in names_of(value)
    return False


def _is_nothing(node: ast.expr | None) -> bool:
    return node is None or (isinstance(node, ast.Constant) and not node.value)


def _is_a_count(node: ast.stmt) -> bool:
    return isinstance(node, ast.AugAssign) or "lineno +" in ast.unparse(node)
