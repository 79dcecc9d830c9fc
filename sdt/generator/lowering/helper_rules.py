"""Lowers mid-rule actions, groups, repeats and settings to helper rules."""

import ast
from collections.abc import Hashable

from sdt.generator.lowering.grammar import Reduction, Role, Rule, Slot, Step, Symbol
from sdt.generator.lowering.inheritance import AttributeReads
from sdt.generator.lowering.python.blocks import Block, BlockMaker
from sdt.generator.lowering.python.scopes import unread_stores
from sdt.generator.lowering.references import Context, Entry, Resolver
from sdt.generator.lowering.symbols import SymbolTable
from sdt.generator.reading import written
from sdt.generator.reading.problems import Span
from sdt_runtime.text.diagnostics import suggestion

_LONGEST_NAME = 44


class RuleLowerer:
    """A helper's rules are numbered before the rule that uses it, as Bison numbers a mid-rule's."""

    def __init__(self, symbols: SymbolTable, maker: BlockMaker) -> None:
        self.symbols = symbols
        self.maker = maker
        self.problems = maker.problems
        self.inherited = [binding.name.name for binding in symbols.written.inherited]
        self.reads = AttributeReads(symbols.written)
        self.rules: list[Rule] = []
        self._shared: dict[Hashable, Symbol] = {}
        self._empty_rules: dict[Symbol, Rule] = {}

    def lower(self) -> list[Rule]:
        for rule in self.symbols.written.rules:
            left = self.symbols.by_name[rule.name.name]
            names = (rule.name.name, *([rule.alias.name] if rule.alias else []))
            for alternative in rule.alternatives:
                self.rules.append(self._alternative(left, alternative, Context(left_names=names)))
        return self.rules

    def _alternative(
        self, left: Symbol, alternative: written.Alternative, context: Context
    ) -> Rule:
        parts = list(alternative.parts)
        last = parts[-1].content if parts else None
        final = parts.pop().content if isinstance(last, written.Action) else None
        in_force: list[str] = []
        for part in parts:
            content, alias = part.content, part.alias.name if part.alias else None
            if part.alias and alias in self.inherited:
                self.problems.error(f"{alias} is an inherited attribute's name", part.alias.span)
            if isinstance(content, written.Action):
                context.entries.append(Entry(self._mid_rule(content, alias, context), None, alias))
                continue
            bindings = []
            while isinstance(content, written.Setting):
                bindings += content.bindings
                content = content.item
            if bindings or any(self.reads.can_read(content, name) for name in in_force):
                context.entries.append(Entry(self._marker(bindings, content.span, context)))
                in_force = [binding.name.name for binding in bindings]
            context.entries.append(Entry(self._item(content, context, []), _name(content), alias))
        rule = Rule(left, context.symbols, alternative.span, self._reduction(final, context, True))
        if alternative.precedence:
            rule.declared_precedence = self.symbols.use_for_precedence(alternative.precedence)
        for symbol in rule.right:
            if symbol in self._empty_rules:
                self._empty_rules.pop(symbol).host = rule
        return rule

    def _reduction(
        self, action: object, context: Context, is_final: bool, alias: str | None = None
    ) -> Reduction:
        if self.symbols.written.yacc:
            return Reduction()
        code = action.code if isinstance(action, written.Action) else None
        variables, references = self.maker.variables, code.references if code else []
        resolver = Resolver(context, variables, self.inherited, is_final, alias, references)
        reduction = resolver.reduction
        if isinstance(action, written.Action) and code:
            block = self.maker.action(code, resolver)
            if reduction.own and _only_updates(
                block, reduction.numbered[0].value, variables.prefix
            ):
                resolver.first_is_result = True
                block = self.maker.action(code, resolver)
            self._refuse_assigned_attributes(block, reduction, action.span)
            reduction.steps.append(Step(block))
        return reduction

    def _refuse_assigned_attributes(self, block: Block, reduction: Reduction, span: Span) -> None:
        for name in sorted(reduction.attributes):
            if self.maker.variables.for_name(name) in block.names.bound:
                message = f"${name} cannot be assigned; set it on a symbol: symbol({name} = ...)"
                self.problems.error(message, span)

    def _mid_rule(self, action: written.Action, alias: str | None, context: Context) -> Symbol:
        symbol = Symbol(_shortened(action.span), Role.MID_RULE, action.span)
        return self._add_empty_rule(symbol, self._reduction(action, context, False, alias))

    def _add_empty_rule(self, symbol: Symbol, reduction: Reduction) -> Symbol:
        self._empty_rules[symbol] = Rule(symbol, (), symbol.span, reduction)
        self.rules.append(self._empty_rules[symbol])
        return symbol

    def _marker(self, bindings: list[written.Binding], span: Span, context: Context) -> Symbol:
        """With no bindings, the marker only puts the outer attributes back."""
        yy, variables = self.maker.prefix, self.maker.variables
        references = [each for binding in bindings for each in binding.value.references]
        resolver = Resolver(context, variables, self.inherited, False, references=references)
        reduction = resolver.reduction
        for binding in bindings:
            name = binding.name
            if name.name not in self.inherited:
                near = suggestion(name.name, self.inherited) or "; declare it with %inherit"
                self.problems.error(f"{name.name} is not an inherited attribute{near}", name.span)
            block = self.maker.expression(binding.value, f"{yy}val", resolver)
            reduction.steps.append(Step(block, name.name))
        key = (Role.MARKER, context.symbols, self._meaning(bindings, context))
        if key not in self._shared:
            if bindings:
                span = bindings[0].name.span.to(bindings[-1].value.span)
            shown = f"({_shortened(span)})" if bindings else "(outer attributes)"
            self._shared[key] = self._add_empty_rule(Symbol(shown, Role.MARKER, span), reduction)
        return self._shared[key]

    def _meaning(self, bindings: list[written.Binding], context: Context) -> Hashable:
        """What settings do, and the part of the stack that they read, be it by name or number."""
        resolver = Resolver(context, self.maker.variables, self.inherited, is_final=False)
        value = f"{self.maker.prefix}val"
        blocks = [self.maker.expression(each.value, value, resolver) for each in bindings]
        mentioned = set().union(*(block.names.mentioned for block in blocks))
        slots = list(resolver.reduction.beneath)
        while slots and mentioned.isdisjoint([slots[-1].value, slots[-1].mark]):
            slots.pop()
        names = [binding.name.name for binding in bindings]
        return (*names, *(ast.dump(block.tree) for block in blocks), *slots)

    def _item(self, item: written.Item, context: Context, between: list[Slot]) -> Symbol:
        match item:
            case written.Word():
                return self.symbols.use(item)
            case written.Repeat():
                return self._repeat(item, context, between)
            case written.Group():
                alternatives = item.alternatives
            case written.Setting():
                alternatives = [written.Alternative(item.span, [written.Part(item)])]
        symbol = Symbol(_shortened(item.span), Role.GROUP, item.span)
        is_implicit = isinstance(item, written.Setting)
        rules = []
        for alternative in alternatives:
            inner = Context(context, between, is_implicit=is_implicit)
            rules.append(self._alternative(symbol, alternative, inner))
        has_actions = any(rule.reduction.steps for rule in rules)
        form = tuple((rule.right, rule.declared_precedence) for rule in rules)
        return self._add_helper(symbol, symbol if has_actions else (Role.GROUP, form), rules)

    def _repeat(self, repeat: written.Repeat, context: Context, between: list[Slot]) -> Symbol:
        span, operator = repeat.span, repeat.operator
        symbol = Symbol(_shortened(span), Role.REPEAT, span)
        if repeat.separator and operator == "*":
            items = self._repeat(
                written.Repeat(span, repeat.item, "+", repeat.separator), context, between
            )
            rules = [self._list_rule(symbol, (), "empty"), self._list_rule(symbol, (items,))]
            return self._add_helper(symbol, ("**", items), rules)
        before = (symbol, *self._separator(repeat.separator))
        if operator != "?":
            between = [Slot("", "", before[::-1], optional=operator == "+"), *between]
        item = self._item(repeat.item, context, between)
        if operator == "?":
            rules = [self._list_rule(symbol, ()), self._list_rule(symbol, (item,))]
        else:
            first = ((), "empty") if operator == "*" else ((item,), "first")
            rules = [
                self._list_rule(symbol, *first),
                self._list_rule(symbol, (*before, item), "append"),
            ]
        return self._add_helper(symbol, (operator, item, before[1:]), rules)

    def _separator(self, word: written.Word | None) -> list[Symbol]:
        if word is None:
            return []
        symbol = self.symbols.use(word)
        if not symbol.is_token:
            message = f"a separator is a token, and {word.name} is a rule"
            self.problems.error(f"{message}; as an operator, '**' or '++' needs quotes", word.span)
        return [symbol]

    def _list_rule(self, left: Symbol, right: tuple[Symbol, ...], value: str | None = None) -> Rule:
        reduction = self._reduction(None, Context(entries=list(map(Entry, right))), True)
        reduction.list_value = value
        return Rule(left, right, left.span, reduction)

    def _add_helper(self, symbol: Symbol, form: Hashable, rules: list[Rule]) -> Symbol:
        if form not in self._shared:
            self._shared[form] = symbol
            self.rules += rules
        return self._shared[form]


def _only_updates(block: Block, first: str, yy: str) -> bool:
    """Whether the action ends on `$1 += x`. That reaches $$ for a list, so it does for a number."""
    if first not in block.names.bound or f"{yy}val" in block.names.mentioned:
        return False
    updates = {node.target for node in ast.walk(block.tree) if isinstance(node, ast.AugAssign)}
    names = [node for node in ast.walk(block.tree) if isinstance(node, ast.Name)]
    stores = {name for name in names if name.id == first and not isinstance(name.ctx, ast.Load)}
    return stores <= updates and not stores.isdisjoint(unread_stores(block.tree))


def _name(item: written.Item) -> str | None:
    while isinstance(item, written.Repeat | written.Setting):
        item = item.item
    return item.name if isinstance(item, written.Word) and item.text is None else None


def _shortened(span: Span) -> str:
    """The text as the user wrote it, on one line."""
    text = " ".join(span.text.split())
    if len(text) <= _LONGEST_NAME:
        return text
    return f"{text[: _LONGEST_NAME - 10].rstrip()} ... {text[-5:].rpartition(' ')[2]}"
