"""Writes the bodies of the methods: a rule's, a token's, and the one that runs %init."""

import ast
from collections.abc import Iterator

from sdt.generator.for_sly.naming import SlyNames
from sdt.generator.for_sly.renaming import Names, Replacer, renamed
from sdt.generator.lowering.grammar import Ending, Grammar, Lexeme, Role, Rule, Slot
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.python.scopes import own_nodes, runs_later
from sdt.generator.lowering.references import below_label
from sdt.generator.reading.problems import Problems
from sdt.generator.rendering.line_origins import OriginTracker
from sdt.generator.rendering.quoting import python_string
from sdt.generator.rendering.reductions import sets_value_first

Lines = Iterator[str]


class MethodWriter:
    def __init__(
        self, grammar: Grammar, names: SlyNames, origins: OriginTracker, problems: Problems
    ) -> None:
        self.code, self.yy = grammar.code, grammar.code.prefix
        self.names = names
        self.uses_shared = False  # the method that is being written
        self._origins, self._problems = origins, problems

    def setup(self, block: Block) -> list[str]:
        """Code of %init, %param or %inherit."""
        return self.lines(block, self.shared_as(self.names.this), lambda node: None)

    def rule(self, rule: Rule) -> list[str]:
        if rule.number == 0:
            return [f"return {self.names.p}[0]"]
        return self._with_shared([*_RuleMethod(self, rule).lines()])

    def token(self, lexeme: Lexeme | Ending, name: str) -> list[str]:
        """`name` is that of sly's rule, which is the type that the token starts with."""
        yy, t, block = self.yy, self.names.t, lexeme.action
        ending = f"return {t if lexeme.token else None}"
        lines = []
        if lexeme.token and (own := self.names.types[lexeme.token]) != name:
            lines.append(f"{t}.type = {python_string(own)}")
        if block:
            returns = {node for node in own_nodes(block.tree) if isinstance(node, ast.Return)}

            def replace(node: ast.AST) -> str | None:
                match node:
                    case ast.Call(ast.Attribute(ast.Name(owner), "here")) if owner == yy:
                        return f"{yy}runtime.here()"
                return ending if node in returns else None

            if f"{yy}here" in block.names.mentioned:
                lines.append(f"{yy}here = {yy}runtime.here()")
            names = {**self.shared_as(self.names.shared), f"{yy}val": f"{t}.value"}
            lines += self.lines(block, names, replace)
        return self._with_shared([*lines, ending])

    def shared_as(self, owner: str) -> Names:
        return {name: f"{owner}.{name}" for name in [*self.code.shared, f"{self.yy}scope"]}

    def lines(self, block: Block, names: Names, replace: Replacer) -> list[str]:
        result = renamed(block, names, replace, self._problems)
        self.uses_shared |= self.names.shared in result.names.mentioned
        return self._origins.lines(result)

    def _with_shared(self, lines: list[str]) -> list[str]:
        is_used, self.uses_shared = self.uses_shared, False
        return [f"{self.names.shared} = {self.yy}runtime.shared()", *lines] if is_used else lines


class _RuleMethod:
    def __init__(self, writer: MethodWriter, rule: Rule) -> None:
        self.writer, self.rule, self.plan = writer, rule, rule.reduction
        self.yy, self.p = writer.yy, writer.names.p
        self.blocks = [step.with_emits or step.block for step in self.plan.steps]
        self.used = set[str]().union(*(block.names.mentioned for block in self.blocks))
        self.assigned = set[str]().union(*(block.names.bound for block in self.blocks))
        self.names = {**writer.shared_as(writer.names.shared)}
        self.indexes = {slot.value: str(n) for n, slot in enumerate(self.plan.own)}
        self.mark_indexes = {slot.mark: str(n) for n, slot in enumerate(self.plan.own)}

    def lines(self) -> Lines:
        yy, p, plan = self.yy, self.p, self.plan
        first = f"{p}[{self.indexes[plan.numbered[0].value]}]" if plan.own else "None"
        if plan.list_value:
            yield from self._list()
            return
        yield from self._find_beneath()
        yield from self._fetch()
        yield from self._attributes()
        if self.rule.left.role is Role.MARKER:
            yield from self._marker()
            return
        has_value = f"{yy}val" in self.used
        if has_value and not sets_value_first(self.rule, yy):
            yield f"{yy}val = {first}"
        action = [line for block in self.blocks for line in self._code(block)]
        under = self.indexes.keys() - {slot.value for slot in plan.own}
        if stored := sorted(under & self.assigned):
            yield "try:"
            yield from (f"    {line}" for line in action)
            yield "finally:"
            yield from (f"    {p}[{self.indexes[name]}] = {name}" for name in stored)
        else:
            yield from action
        yield f"return {f'{yy}val' if has_value else first}"

    def _list(self) -> Lines:
        p = self.p
        if self.plan.list_value == "append":
            yield f"{p}[0].append({p}[{len(self.rule.right) - 1}])"
        values = {"empty": "[]", "first": f"[{p}[0]]", "append": f"{p}[0]"}
        yield f"return {values[str(self.plan.list_value)]}"

    def _find_beneath(self) -> Lines:
        """sly's negative indexes count the rule's own symbols too."""
        yy, plan = self.yy, self.plan
        slots: list[Slot] = [*plan.beneath]
        wanted = {*self.used, *(plan.outer_scope[:1] if plan.outer_scope else ())}
        while slots and (slots[-1].optional or wanted.isdisjoint(slots[-1][:2])):
            slots.pop()
        base, offset = "", len(plan.own) + 1
        for slot in slots:
            index = (f"{base} - {offset}" if offset else base) if base else f"-{offset}"
            if slot.optional:
                types = (python_string(self.writer.names.types[each]) for each in slot.symbols)
                base, offset = f"{slot.value}_index", 0
                yield f"{base} = {yy}runtime.index_past({self.p}, {index}, {', '.join(types)})"
            else:
                self.indexes[slot.value] = self.mark_indexes[slot.mark] = index
                offset += 1
        for depth in sorted(plan.depths_below):
            label, skipped = below_label(depth), len(plan.own) + plan.alternative_depth
            index = self.indexes[f"{yy}{label}"] = f"{yy}{label}_index"
            self.mark_indexes[f"{yy}at{label}"] = index
            yield f"{index} = {yy}runtime.index_below({self.p}, {skipped}, {depth})  # ${-depth}"

    def _fetch(self) -> Lines:
        yy, p = self.yy, self.p
        # sly uses the same `p` for the next rule.
        is_kept = any(runs_later(block.tree) for block in self.blocks)
        for name, index in self.indexes.items():
            if name.startswith(yy) and not is_kept and name not in self.assigned:
                self.names[name] = f"{p}[{index}]"
            elif name in self.used:
                yield f"{name} = {p}[{index}]"
        nodes = (node for block in self.blocks for node in ast.walk(block.tree))
        for name, value in sorted({place for node in nodes if (place := self._place(node))}):
            yield f"{name} = {yy}runtime.{value}"

    def _place(self, node: ast.AST) -> tuple[str, str] | None:
        """If it is an `@`, its variable and how to find it."""
        yy = self.yy
        match node:
            case ast.Call(ast.Name(function), [ast.Name(first), ast.Name(after)]):
                if function not in (f"{yy}place", f"{yy}position"):
                    return None
                if (first, after) == (f"{yy}start", f"{yy}mark"):
                    return f"{yy}here", "here()"
                name = f"{yy}at1" if first == f"{yy}start" else first
                return name, f"place_of({self.p}, {self.mark_indexes[first]})"
        return None

    def _code(self, block: Block) -> list[str]:
        def replace(node: ast.AST) -> str | None:
            match node:
                case ast.Subscript(ast.Call(ast.Name(function)) as call, ast.Constant(n)):
                    if function == f"{self.yy}position" and (found := self._place(call)):
                        return f"{found[0]}.{'column' if n else 'line'}"
            place = self._place(node)
            return place[0] if place else None

        return self.writer.lines(block, self.names, replace)

    def _scopes(self) -> tuple[str, str]:
        """The attributes in force, and those from outside the alternative."""
        current, outer = self.names[f"{self.yy}scope"], self.plan.outer_scope
        return current, f"{self.p}[{self.indexes[outer.value]}]" if outer else current

    def _attributes(self) -> Lines:
        plan, (current, outer) = self.plan, self._scopes()
        restores = bool(plan.outer_scope and plan.own)
        self.writer.uses_shared |= restores or bool(plan.attributes and not plan.outer_scope)
        if restores:
            yield f"{current} = {outer}"
        for name in sorted(plan.attributes):
            yield f"{self.writer.code.variables.for_name(name)} = {outer}[{python_string(name)}]"

    def _marker(self) -> Lines:
        yy, (current, outer) = self.yy, self._scopes()
        self.writer.uses_shared = True
        yield f"{yy}inner = {yy}runtime.Scope({outer})"
        for step, block in zip(self.plan.steps, self.blocks, strict=True):
            yield from self._code(block)
            yield f"{yy}inner[{python_string(str(step.attribute))}] = {yy}val"
        yield f"{yy}val, {current} = {current}, {yy}inner"
        yield f"return {yy}val"
