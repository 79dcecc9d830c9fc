"""Writes the code for one reduction: fetch the values, run the action, go to the next state.

The top of the parser's stack is kept in `yyrow`, `yyval` and `yystart`, and the rest in
`yystack`, so a rule of one symbol does not touch the stack at all.
"""

import ast
from collections.abc import Iterator

from sdt.generator.lowering.grammar import Role, Rule, Slot, Symbol, UserCode
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.references import below_label
from sdt.generator.rendering.line_origins import OriginTracker
from sdt.generator.rendering.name_plan import SHORT_CUTS, NamePlan
from sdt.generator.rendering.quoting import comment, python_string

Lines = Iterator[str]


def is_silent(rule: Rule) -> bool:
    """Whether reducing it does nothing but hand `$1` on."""
    reduction = rule.reduction
    has_code = any(step.block.tree.body for step in reduction.steps)
    is_marker = rule.left.role is Role.MARKER
    return not (has_code or reduction.list_value or reduction.outer_scope or is_marker)


def sets_value_first(rule: Rule, yy: str) -> bool:
    """Whether its action has no use for the value that `$$` starts with."""
    value = f"{yy}val"
    match [statement for step in rule.reduction.steps for statement in step.block.tree.body]:
        case [ast.Assign([ast.Name(name)], result), *_] if name == value:
            return all(getattr(node, "id", "") != value for node in ast.walk(result))
    return False


def _shown(symbol: Symbol) -> str:
    return "the action" if symbol.role is Role.MID_RULE else comment(symbol.name)


class CodeWriter:
    def __init__(self, code: UserCode, names: NamePlan, origins: OriginTracker) -> None:
        self.yy = code.prefix
        self.variables = code.variables
        self.shared = code.shared
        self.names = names
        self.origins = origins

    def function(
        self,
        name: str,
        block: Block,
        arguments: list[str],
        outer: list[str],
        is_for_token: bool = False,
    ) -> Lines:
        """The block as a function from `$$` to `$$`, which rebinds the `outer` variables."""
        yy, anything = self.yy, f'"{self.yy}runtime.Any"'
        parameters = ", ".join(f"{each}: {anything}" for each in [f"{yy}val", *arguments])
        yield f"def {name}({parameters}) -> {anything}:"
        if rebound := sorted([*block.names.bound & self.shared, *outer]):
            yield f"    nonlocal {', '.join(rebound)}"
        if f"{yy}here" in block.names.mentioned:
            yield f"    {yy}here = {yy}.here()  # @$"
        if is_for_token and self.names.calls_yyless(block):
            yield f"    def yyless(n: {anything}) -> None:  # it cuts $$ too"
            yield f"        nonlocal {yy}val"
            yield f"        {yy}val = {yy}.less({yy}val, n)"
        yield from (f"    {line}" for line in self.origins.lines(block))
        yield f"    return {yy}val"

    def reduction(self, rule: Rule) -> list[str]:
        return list(_Reduction(self, rule).lines())


class _Reduction:
    def __init__(self, writer: CodeWriter, rule: Rule) -> None:
        self.writer = writer
        self.yy = yy = writer.yy
        self.rule = rule
        self.plan = plan = rule.reduction
        self.is_marker = rule.left.role is Role.MARKER
        blocks = [step.block for step in plan.steps]
        self.used = {f"{yy}start"}.union(*(block.names.mentioned for block in blocks))
        self.assigned = set().union(*(block.names.bound for block in blocks))
        if plan.outer_scope and (plan.own or self.is_marker or plan.attributes):
            self.used.add(plan.outer_scope.value)
        if plan.list_value == "append":
            self.used.add(plan.own[-1].value)
        # Values under the rule's own that the code assigns to, and the frames that hold them.
        self.stored: dict[str, str] = {}

    def lines(self) -> Lines:
        yy, plan = self.yy, self.plan
        yield from self._pop()
        yield from self._fetch_beneath()
        yield from self._fetch_below()
        scope = plan.outer_scope.value if plan.outer_scope else f"{yy}scope"
        if plan.outer_scope and plan.own:
            yield f"{yy}scope = {scope}"
        for name in sorted(plan.attributes):
            yield f"{self.writer.variables.for_name(name)} = {scope}[{python_string(name)}]"
        if self.is_marker:
            yield f"{yy}inner = {yy}runtime.Scope({scope})"
        for number, step in enumerate(plan.steps):
            yield from self._run(step.block, f"{yy}action{self.rule.number}{'_' * number}")
            if step.attribute:
                yield f"{yy}inner[{python_string(step.attribute)}] = {yy}val"
        if self.is_marker:
            yield f"{yy}val, {yy}scope = {yy}scope, {yy}inner"
        yield from self._build_list()
        for value, frame in self.stored.items():
            yield f"{yy}stack = {yy}runtime.store({yy}stack, {frame}, {value})"
        if plan.steps and self.writer.names.clears_lookahead:
            yield f"{yy}kind = {yy}.recovery.cleared({yy}kind, {yy}mark)"
        left = self.rule.left
        yield f"{yy}row = {yy}stack[0][{left.number}]  # go to the state after {_shown(left)}"

    def _pop(self) -> Lines:
        """Afterwards `yyval` is `$1`, and `yystack` is what lies under the rule."""
        yy, own = self.yy, self.plan.own
        if not own:
            yield f"{yy}stack = ({yy}row, {yy}val, {yy}start, {yy}stack)  # push an empty symbol"
            yield f"{yy}val, {yy}start = None, {yy}mark"
            return
        *rest, top = own
        first = self.plan.numbered[0].value
        if top.value in self.used:
            yield f"{top.value} = {yy}val"
        if rest and top.mark in self.used:
            yield f"{top.mark} = {yy}start"
        passed: list[str] = []
        for slot in reversed(rest):
            value, mark = self._if_used(slot.value), self._if_used(slot.mark)
            if slot.value == first:
                value = first if first in self.used else f"{yy}val"
            if value == mark:  # neither is used
                passed.append(_shown(slot.symbols[0]))
                continue
            note = f", under {' '.join(reversed(passed))}" if passed else ""
            yield (
                f"{yy}_, {value}, {mark}, {yy}stack = {yy}stack{'[3]' * len(passed)}"
                f"  # pop {_shown(slot.symbols[0])}{note}"
            )
            passed = []
        if top.value != first and first in self.used and not sets_value_first(self.rule, yy):
            yield f"{yy}val = {first}"

    def _if_used(self, variable: str) -> str:
        return variable if variable in self.used else f"{self.yy}_"

    def _fetch_beneath(self) -> Lines:
        yy, slots = self.yy, list(self.plan.beneath)
        while slots and self.used.isdisjoint(slots[-1][:2]):
            slots.pop()
        if slots:
            yield f"{yy}below = {yy}stack"
        above = f"{yy}start"
        for slot, under in zip(slots, [*slots[1:], None], strict=False):
            if under and under.optional and under.mark in self.used:
                self.used.add(slot.mark)
            yield from self._fetch(slot, above)
            above = slot.mark

    def _fetch(self, slot: Slot, above: str) -> Lines:
        yy, mark = self.yy, self._if_used(slot.mark)
        if slot.optional:
            symbols = ", ".join(str(symbol.number) for symbol in slot.symbols)
            after = above if slot.mark in self.used else "None"
            names = " ".join(_shown(symbol) for symbol in reversed(slot.symbols))
            call = f"{yy}runtime.past({yy}below, {after}, {symbols})"
            yield f"{yy}below, {mark} = {call}  # look under {names}, if that is there"
            return
        if slot.value in self.assigned:
            self.stored[slot.value] = frame = f"{yy}frame_of_{slot.value}"
            yield f"{frame} = {yy}below"
        value, name = self._if_used(slot.value), _shown(slot.symbols[0])
        yield f"{yy}_, {value}, {mark}, {yy}below = {yy}below  # look at {name}"

    def _fetch_below(self) -> Lines:
        yy = self.yy
        for depth in sorted(self.plan.depths_below):
            label = below_label(depth)
            value, frame = f"{yy}{label}", f"{yy}{label}_frame"
            arguments = f"{yy}stack, {yy}start, {self.plan.alternative_depth}, {depth}"
            after = self._if_used(f"{yy}after{label}")
            yield f"{frame}, {after} = {yy}runtime.below({arguments})  # find ${-depth}"
            mark = self._if_used(f"{yy}at{label}")
            yield f"{yy}_, {self._if_used(value)}, {mark}, {yy}_ = {frame}"
            if value in self.assigned:
                self.stored[value] = frame

    def _run(self, block: Block, name: str) -> Lines:
        yy = self.yy
        if self.writer.names.can_inline(block):
            yield from self.writer.origins.lines(block)
            return
        # Passed as arguments, so that a function made by the action keeps this turn's values.
        stored = [value for value in self.stored if value in block.names.bound]
        fixed = {f"{yy}val", f"{yy}runtime", *stored}
        fixed.update(yy + name for name in SHORT_CUTS)
        arguments = sorted(
            filter(self.writer.variables.is_generated, block.names.mentioned - fixed)
        )
        yield from self.writer.function(name, block, arguments, stored)
        yield f"{yy}val = {name}({', '.join([f'{yy}val', *arguments])})"

    def _build_list(self) -> Lines:
        yy = self.yy
        match self.plan.list_value:
            case "empty":
                yield f"{yy}val = []"
            case "first":
                yield f"{yy}val = [{yy}val]"
            case "append":
                yield f"{yy}val.append({self.plan.own[-1].value})"
