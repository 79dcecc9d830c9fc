"""Turns a rule's function into the action of one of its alternatives."""

import ast
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import libcst as cst

from sdt.importing.ply.actions.exits import with_returns
from sdt.importing.ply.actions.folding import folded
from sdt.importing.ply.actions.rewriter import MODE_HELPERS, Rewriter
from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import (
    RESULT,
    WHOLE,
    Body,
    code_of,
    names_of,
    place,
    statements,
    tree_of,
    value,
)
from sdt.importing.ply.finding.known_values import Unknown, value_of
from sdt.importing.ply.finding.specification import Alternative, Group, ParserSpec

_ITERATING = ("list", "tuple", "enumerate", "iter", "reversed")


@dataclass
class RuleAction:
    body: Body
    # For a group of which only one part is read, by its number: that part's index.
    picked: dict[int, int] = field(default_factory=dict)


def rule_action(alternative: Alternative, names: SharedNames, texts: dict[str, str]) -> RuleAction:
    """`texts` has the value of each token that always has the same."""
    kind = _SlyRule if names.program.parser.is_sly else _PlyRule
    parts = enumerate(alternative.parts, 1)
    known = {value(n): texts[x] for n, x in parts if isinstance(x, str) and x in texts}
    rule = kind(alternative, names)
    if not rule.is_rebound:
        body = rule.finished(folded(rule.body(), known))
        if rule.subject not in names_of(tree_of(body)):
            if not (picked := rule.only_parts_read()):
                return RuleAction(body)
            rule = kind(alternative, names, picked=picked)
            return RuleAction(rule.finished(folded(rule.body(), known)), picked)
    # The function needs p as an object: it hands it on, or works an index out.
    rule = kind(alternative, names, is_direct=False)
    return RuleAction(rule.with_stand_in(folded(rule.body(), {})))


class _Rule(Rewriter):
    first: int  # the index in p of the first symbol

    def __init__(
        self,
        alternative: Alternative,
        names: SharedNames,
        is_direct: bool = True,
        picked: dict[int, int] | None = None,
    ) -> None:
        super().__init__(names, alternative.function.owner, alternative.function)
        self.alternative, self.parts = alternative, alternative.parts
        self.parser = names.program.parser
        self.is_direct, self.picked = is_direct, picked or {}
        self.read: dict[int, set[int | None]] = {}
        nodes = (x for body in alternative.function.node.body for x in ast.walk(body))
        self.is_rebound = any(
            getattr(x, "arg", None) == self.subject
            if isinstance(x, ast.arg)
            else self.is_p(x) and not isinstance(getattr(x, "ctx", None), ast.Load)
            for x in nodes
        )

    def is_p(self, node: ast.AST) -> bool:
        return isinstance(node, ast.Name) and node.id == self.subject

    def item(self, index: int) -> str | None:
        raise NotImplementedError

    def finished(self, body: Body) -> Body:
        raise NotImplementedError

    def with_stand_in(self, body: Body) -> Body:
        raise NotImplementedError

    def on_visit(self, node: cst.CSTNode) -> bool:
        match node:
            case cst.FormattedStringExpression(cst.Name(self.subject) as shown):
                if self.is_direct:  # its values say more than its address did
                    self.replace(shown, self.listed(self.indexes))
        return super().on_visit(node)

    def is_only_a_list(self, body: Body) -> bool:
        """Whether p is just indexed, from the front, or gone through."""
        nodes = list(ast.walk(tree_of(body)))
        plain: list[ast.AST] = [x.iter for x in nodes if isinstance(x, ast.For | ast.comprehension)]
        plain += [x.value for x in nodes if isinstance(x, ast.Starred)]
        indexed = (x for x in nodes if isinstance(x, ast.Subscript))
        plain += [x.value for x in indexed if not ast.unparse(x.slice).startswith("-")]
        return all(x in plain for x in nodes if self.is_p(x))

    def only_parts_read(self) -> dict[int, int]:
        only = {number: next(iter(read)) for number, read in self.read.items() if len(read) == 1}
        return {number: index for number, index in only.items() if index is not None}

    @property
    def indexes(self) -> range:
        return range(len(self.parts) + self.first)

    def listed(self, indexes: range) -> str:
        items = ("None" if self._is_unset(index) else str(self.item(index)) for index in indexes)
        return f"[{', '.join(items)}]"

    def _is_unset(self, index: int) -> bool:
        """Whether this is PLY's p[0], and nothing so far can have stored it."""
        nodes = list(ast.walk(self.alternative.function.node))
        has_loop = any(isinstance(x, ast.For | ast.While) for x in nodes)
        stores = (x for x in nodes if isinstance(x, ast.Subscript) and isinstance(x.ctx, ast.Store))
        return index < self.first and all(
            x.lineno >= self.line.number and not has_loop for x in stores
        )

    def constant(self, node: ast.expr) -> Any:
        try:
            return value_of(node, {self.subject or "": [None] * len(self.indexes)}.__getitem__)
        except Unknown:
            return None

    def expression(self, node: ast.expr) -> str | None:
        if self.is_rebound:
            return super().expression(node)
        match node:
            case ast.Call(ast.Name("len"), [owner]) if self.is_p(owner):
                return str(len(self.indexes))
            case ast.Call(ast.Name("len"), [ast.Attribute(owner, "slice" | "_slice")]):
                if self.is_p(owner):
                    return str(len(self.indexes))
            case ast.Call(ast.Name(name), [owner]) if self.is_p(owner) and name in _ITERATING:
                if self.is_direct:
                    items = self.listed(self.indexes)
                    return items if name == "list" else f"{name}({items})"
            case ast.Subscript(owner, where) if self.is_p(owner):
                index = self.constant(where)
                if isinstance(index, int) and (self.is_direct or index < 0):
                    return self.item(index)
                if isinstance(index, slice) and self.is_direct:
                    return self.listed(self.indexes[index])
            case ast.Attribute(
                ast.Subscript(ast.Attribute(owner, "slice" | "_slice"), where), name
            ):
                index = self.constant(where)
                if (
                    self.is_p(owner)
                    and isinstance(index, int)
                    and -len(self.indexes) <= index < len(self.indexes)
                ):
                    if name not in ("type", "value", "lineno", "lexpos", "index"):
                        return self.not_converted(node)
                    return self.of_symbol(index % len(self.indexes) + 1 - self.first, name)
            case ast.Attribute(owner, "stack" | "_stack") if self.is_p(owner):
                return self.not_converted(node)
            case ast.Call(ast.Attribute(owner, name)) if name in MODE_HELPERS:
                if self.is_lexer(owner, name):
                    self.warn_of_lookahead("the state changes")
        return super().expression(node)

    def statement(self, node: ast.stmt) -> str | None:
        match node:
            case ast.Assign([ast.Tuple(targets)], owner) if self.is_p(owner) and self.is_direct:
                return f"{', '.join(map(self.rewritten, targets))} = {self.listed(self.indexes)}"
        return super().statement(node)

    def of_symbol(self, number: int, name: str) -> str | None:
        symbol = self.parts[number - 1] if number else self.alternative.left
        if name == "type" and isinstance(symbol, str):
            return self.text(symbol)
        if name == "value" and self.is_direct:
            return self.item(number - 1 + self.first)
        if name in ("lineno", "lexpos", "index") and number:
            return f"{place(number)}.{self.line_field() if name == 'lineno' else 'start'}"
        return None

    def line_field(self) -> str:
        self.names.line_readers.append(self.line)
        return "line"

    def of_lexer(self, node: ast.Attribute, name: str) -> str | None:
        self.warn_of_lookahead(f"the lexer's {name} is used")
        return super().of_lexer(node, name)

    def warn_of_lookahead(self, what: str) -> None:
        self.names.early.setdefault(what, self.line)

    def recovery(self, method: str) -> str:
        return "yyerrok()" if method == "errok" else super().recovery(method)

    def symbol_value(self, number: int) -> str:
        if number > 0 and self.parts[number - 1] == "error":
            self.names.notes.add("the value of error is None in sdt, not a token", self.line.span)
        return value(number)


class _PlyRule(_Rule):
    first = 1

    def item(self, index: int) -> str | None:
        if index < 0:
            return value(index + 1)
        if index > len(self.parts):
            return None
        return self.symbol_value(index) if index else RESULT

    def _place(self, index: int) -> str | None:
        is_rule = not index or self.parts[index - 1] in self.parser.rule_names
        if is_rule and not self.parser.tracks_rules:
            return None
        return place(index) if index else WHOLE

    def expression(self, node: ast.expr) -> str | None:
        match node:
            case ast.Call(
                ast.Attribute(owner, "lineno" | "lexpos" | "linespan" | "lexspan" as name), [where]
            ) if self.is_p(owner) and not self.is_rebound:
                if (index := self.constant(where)) in self.indexes:
                    return self._position(name, self._place(index))
        return super().expression(node)

    def _position(self, name: str, at: str | None) -> str:
        if at is None:
            self.names.untracked.append(self.line)
            return "(0, 0)" if name.endswith("span") else "0"
        if name == "lexspan":
            self.names.notes.add("this span now ends after its last token", self.line.span)
            return f"({at}.start, {at}.end)"
        if name == "lexpos":
            return f"{at}.start"
        line = f"{at}.{self.line_field()}"
        return line if name == "lineno" else f"({line}, {at}.end_line)"

    def statement(self, node: ast.stmt) -> str | None:
        match node:
            case ast.Expr(ast.Call(ast.Attribute(owner, "set_lineno" | "set_lexpos"))):
                if self.is_p(owner):
                    self.names.own_places.append(self.line)
                    return ""
            case ast.Raise(ast.Name("SyntaxError") | ast.Call(ast.Name("SyntaxError"), [])):
                return "YYERROR"
            case ast.Raise(ast.Call(ast.Name("SyntaxError"), [message, *_])):
                return f"error(str({self.rewritten(message)}))\nYYERROR"
        return super().statement(node)

    def finished(self, body: Body) -> Body:
        return with_returns(body, _for_its_effect)

    def with_stand_in(self, body: Body) -> Body:
        kept = self.names.fresh("production") if self.is_rebound else self.subject
        is_list = self.is_only_a_list(body)
        symbols = self.text(" ".join([self.alternative.left, *map(str, self.parts)]))
        values = ", ".join(["None", *(value(n) for n in self.indexes[1:])])
        places = ", ".join(str(self._place(n)) for n in self.indexes)
        made = f"[{values}]"
        if not is_list:
            self.names.use("Token")
            made = f"{self.names.use('Production')}({symbols}, {made}, [{places}])"
        first = statements(" = ".join([*dict.fromkeys([str(self.subject), str(kept)]), made]))
        ending = f"{RESULT} = {kept}[0]"
        body = [*first, *body, *statements("return")]
        return with_returns(body, lambda given: f"{_for_its_effect(given)}\n{ending}")


def _for_its_effect(given: cst.BaseExpression | None) -> str:
    """PLY takes no notice of what a rule's function returns."""
    code = code_of(given) if given else ""
    has_call = code and any(isinstance(x, ast.Call) for x in ast.walk(tree_of(statements(code))))
    return code if has_call else ""


class _SlyRule(_Rule):
    first = 0

    @property
    def named(self) -> dict[str, tuple[int, int | None]]:
        """For each of sly's names: its symbol's number, and its index if that is a group."""
        places: list[tuple[str, int, int | None]] = []
        for number, part in enumerate(self.parts, 1):
            if isinstance(part, str):
                places.append((part, number, None))
            elif part.kind != "choice":
                places += [(x, number, n) for n, x in enumerate(part.parts) if isinstance(x, str)]
        counts, seen, named = Counter(name for name, _, _ in places), Counter[str](), {}
        for name, number, index in places:
            named[f"{name}{seen[name] if counts[name] > 1 else ''}"] = number, index
            seen[name] += 1
        return named

    def item(self, index: int) -> str | None:
        number = index + 1 + len(self.parts) * (index < 0)
        return self._value(number, None) if number <= len(self.parts) else None

    def _value(self, number: int, index: int | None) -> str:
        part = self.parts[number - 1] if number > 0 else ""
        whole = self.symbol_value(number)
        if not isinstance(part, Group) or part.kind == "choice":
            return whole
        self.read.setdefault(number, set()).add(index)
        if number in self.picked:
            return whole
        if part.kind == "repeat":
            return whole if index is None else f"[each[{index}] for each in {whole}]"
        if index is None:
            return f"({whole} or {(None,) * len(part.parts)})"
        return f"({whole} and {whole}[{index}])"

    def _place(self) -> str:
        """sly passes over a symbol that starts with nothing, however long it is."""
        lineless = _starting_with_nothing(self.parser)
        skipped = next((n for n, x in enumerate(self.parts) if x not in lineless), 0)
        return place(skipped + 1) if skipped else WHOLE

    def expression(self, node: ast.expr) -> str | None:
        match node:
            case _ if self.is_rebound:
                pass
            case ast.Attribute(owner, "lineno") if self.is_p(owner):
                return f"{self._place()}.{self.line_field()}"
            case ast.Attribute(owner, "index" | "end" as name) if self.is_p(owner):
                return f"{self._place()}.start" if name == "index" else f"{WHOLE}.end"
            case ast.Attribute(owner, name) if self.is_p(owner) and name in self.named:
                return self._value(*self.named[name]) if self.is_direct else None
            case ast.Call(ast.Name("hasattr"), [owner, ast.Constant(name)]) if self.is_p(owner):
                return str(name in (*self.named, "lineno", "index", "end"))
            case ast.Call(ast.Name("getattr"), [owner, ast.Constant(str(name)), default]):
                if self.is_p(owner):
                    return self.expression(ast.Attribute(owner, name)) or (
                        None if name in self.named else f"({self.rewritten(default)})"
                    )
        return super().expression(node)

    def _result(self, given: cst.BaseExpression | None) -> str:
        if isinstance(given, cst.Name) and given.value == self.subject and not self.is_rebound:
            items = [self.text(self.alternative.left), *map(self.item, self.indexes)]
            return f"{RESULT} = ({', '.join(map(str, items))}{',' * (not self.parts)})"
        return f"{RESULT} = {code_of(given)}" if given else ""

    def finished(self, body: Body) -> Body:
        return with_returns(body, self._result)

    def with_stand_in(self, body: Body) -> Body:
        body = self.finished(body)
        asked = (x for x in ast.walk(tree_of(body)) if isinstance(x, ast.Attribute))
        for name in {x.attr for x in asked if self.is_p(x.value) and not self.is_rebound}:
            if name not in self.named:
                message = f"an alternative here has no {name}; reaching it is an error"
                self.names.notes.add(message, self.alternative.line.span)
        if self.is_only_a_list(body):
            return [*statements(f"{self.subject} = {self.listed(self.indexes)}"), *body]
        named = (f"{self.text(x)}: {self._value(*at)}" for x, at in self.named.items())
        arguments = f"{self.listed(self.indexes)}, {{{', '.join(named)}}}, {self._place()}"
        return [*statements(f"{self.subject} = {self.names.use('Production')}({arguments})"), *body]


def _starting_with_nothing(parser: ParserSpec) -> set[str]:
    found = set(parser.rule_names)
    while others := found & {
        each.left for each in parser.alternatives if each.parts and each.parts[0] not in found
    }:
        found -= others
    return found
