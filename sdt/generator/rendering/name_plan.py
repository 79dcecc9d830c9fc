"""Works out where each of the user's names comes from in the module."""

import ast
from functools import cached_property

import sdt_runtime
from sdt.generator.lowering.grammar import Grammar
from sdt.generator.lowering.helper_names import BOUND_HELPERS, HELPERS
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.steering import Steering
from sdt.generator.lowering.user_code import YIELDING_API, imported_from_runtime, star_imports

SHORT_CUTS = {
    "place": ".place",
    "position": ".scanner.line_and_column",
    "put": ".put",
    "known": ".known",
}


class NamePlan:
    def __init__(self, grammar: Grammar) -> None:
        code = self._code = grammar.code
        self._grammar = grammar
        self._rule_blocks = [step.block for rule in grammar.rules for step in rule.reduction.steps]
        self._module_blocks = [*code.prologue, *code.epilogue]
        actions = [*self._rule_blocks, *grammar.token_actions]
        setup = [*code.params.values(), *code.init, *code.inherited.values()]
        # What the code inside the parse function expects to find around it.
        self._free: set[str] = set()
        self._parser_blocks = [*setup, *actions]
        for block in self._parser_blocks:
            self._free |= block.names.mentioned - self.own(block)
            self._free |= block.names.declared
        self._imported = set().union(*map(imported_from_runtime, self._module_blocks))
        self._redefined = set().union(
            *(block.names.bound - imported_from_runtime(block) for block in self._module_blocks)
        )

    def own(self, block: Block) -> frozenset[str]:
        names = block.names.bound - self._code.shared
        return frozenset(name for name in names if not self._code.variables.is_generated(name))

    def can_inline(self, block: Block) -> bool:
        return block.is_plain and self._free.isdisjoint(self.own(block))

    def inlined_variables(self) -> list[str]:
        return sorted(set().union(*(self.own(b) for b in self._rule_blocks if self.can_inline(b))))

    def bound_helpers(self) -> dict[str, str]:
        """Each helper that the actions use, and the attribute of the translation that has it."""
        wanted = self._free - self._redefined - self._code.shared
        bound = {name: f"{owner}.{name}" for name, owner in BOUND_HELPERS.items() if name in wanted}
        if "emit" in bound and self._may_emit_at:
            bound["emit"] += "_at"
        return bound

    @cached_property
    def _may_emit_at(self) -> bool:
        """Whether `emit` gets at=, or is handed on to code that could give it that."""
        nodes = [node for block in self._parser_blocks for node in ast.walk(block.tree)]
        calls = (node for node in nodes if isinstance(node, ast.Call))
        without = {x.func for x in calls if all(k.arg not in ("at", None) for k in x.keywords)}
        return any(isinstance(x, ast.Name) and x.id == "emit" and x not in without for x in nodes)

    def calls_yyless(self, block: Block) -> bool:
        is_ours = "yyless" in self.bound_helpers() and not self.has_star_import
        return is_ours and "yyless" in block.names.mentioned - block.names.bound

    @cached_property
    def has_star_import(self) -> bool:
        """Whether the module may get names that only running it shows."""
        modules = {module for block in self._module_blocks for module in star_imports(block)}
        return any(module.partition(".")[0] != "sdt_runtime" for module in modules)

    def imported_helpers(self) -> list[str]:
        wanted = self._free - self._redefined - self._code.shared - set(BOUND_HELPERS)
        wanted = wanted.union(*(block.names.mentioned for block in self._module_blocks))
        return sorted(wanted.intersection(HELPERS, sdt_runtime.__all__) - self._imported)

    def yielding_api(self) -> list[str]:
        """The module's functions that give way to a grammar's own."""
        return sorted(YIELDING_API - self._redefined)

    def short_cuts(self) -> dict[str, str]:
        """The functions that lowering has put into actions, and where the translation has them."""
        yy = self._code.prefix
        return {yy + name: path for name, path in SHORT_CUTS.items() if yy + name in self._free}

    @cached_property
    def clears_lookahead(self) -> bool:
        return "yyclearin" in self.bound_helpers()

    def scanner_feedback(self) -> str:
        """Which actions may change what the scanner gives; see `Lexicon`."""
        return Steering(self._grammar).feedback()
