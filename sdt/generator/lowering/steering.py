"""Which actions may steer the scanner, followed through functions, aliases and imports."""

import ast
from collections.abc import Iterable, Iterator, Set
from functools import cached_property

from sdt.generator.graphs import reachable
from sdt.generator.lowering.grammar import Grammar
from sdt.generator.lowering.helper_names import INPUT_HELPERS, SPLICING_HELPERS
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.python.scopes import names_in, own_nodes
from sdt.generator.lowering.user_code import imported_from_runtime
from sdt_runtime.parsing import lexicon

_MODE_HELPERS = frozenset(["push_mode", "set_mode", "pop_mode"])
_HELPERS = _MODE_HELPERS | {"set_token"}
_UNSEEN = "<code outside the grammar>"  # stands among the names
_DOORS = ("eval", "exec", "getattr", "globals", "__import__")
# These call no helper. The list is fixed, so that a module's text does not depend on the Python.
_LIBRARIES = {"ast", "codecs", "collections", "dataclasses", "datetime", "decimal", "enum"}
_LIBRARIES |= {"fractions", "functools", "html", "itertools", "json", "math", "operator", "re"}
_LIBRARIES |= {"sdt_runtime", "string", "struct", "textwrap", "typing", "unicodedata"}


class Steering:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._in_tokens = grammar.token_actions
        self._in_rules = [step.block for rule in grammar.rules for step in rule.reduction.steps]
        # For each name that actions share, the names that went into its value.
        self._made_of = {name: {_UNSEEN} for name in _DOORS}
        code = grammar.code
        # A %param is mostly data. It is taken to steer only where nothing else can.
        if len(grammar.modes) > 1 or self._lacks_a_pattern():
            self._made_of |= {name: {_UNSEEN} for name in code.params}
        for block in [*code.prologue, *code.init, *code.epilogue]:
            self._learn(block, block.names.bound)
        for block in [*self._in_tokens, *self._in_rules]:
            if block.names.bound & code.shared:
                self._learn(block, code.shared)

    def _lacks_a_pattern(self) -> bool:
        grammar = self._grammar
        scanned = grammar.scanned_tokens
        in_rules = {symbol for rule in grammar.rules[1:] for symbol in rule.right}
        named = (token for name, token in grammar.token_names.items() if name != "error")
        return any(token in in_rules and token not in scanned for token in named)

    def _learn(self, block: Block, shared: frozenset[str]) -> None:
        for statement in block.tree.body:
            for name in names_in(ast.Module([statement], [])).bound & shared:
                self._made_of.setdefault(name, set()).update(_names(statement, name))

    def _reach(self, blocks: Iterable[Block]) -> set[str]:
        """The names that this code uses, itself or through what it calls."""
        used = {name for block in blocks for name in _names(block.tree)}
        # A star import can be the source of any name.
        if any(not name.startswith(self._grammar.code.prefix) for name in used):
            used.add("*")
        return set(reachable(used, lambda name: self._made_of.get(name, ())))

    def may_use(self, blocks: Iterable[Block], helpers: set[str]) -> bool:
        return bool(self._reach(blocks) & {*helpers, _UNSEEN})

    @cached_property
    def splicing_helpers(self) -> frozenset[str]:
        """Those that the grammar uses. A name that it binds itself is its own."""
        code = self._grammar.code
        if not SPLICING_HELPERS & self._grammar.written.python_names:
            return frozenset()
        modules = [*code.prologue, *code.epilogue]
        own = code.shared.union(*(x.names.bound - imported_from_runtime(x) for x in modules))
        used = {name for block in self._grammar.blocks() for name in _names(block.tree)}
        return SPLICING_HELPERS & used - own

    def steering_actions(self) -> list[Block] | None:
        """The token actions that may steer the splicing scanner. None if another will do."""
        grammar = self._grammar
        if not (self.splicing_helpers or grammar.layout or grammar.endings):
            return None
        helpers = {*_MODE_HELPERS, *self.splicing_helpers}
        if len(grammar.modes) == 1 and not self.splicing_helpers:
            return []
        # A function may be kept where names do not lead to it.
        is_traced = self._only_tokens_steer()
        return [
            block
            for block in self._in_tokens
            if self.may_use([block], helpers)
            or not (is_traced or _calls_only_built_ins(block, self._made_of.keys()))
        ]

    def may_set_token(self) -> bool:
        """Or insert one."""
        if (
            "set_token" in self._grammar.written.python_names
            or "insert_token" in self.splicing_helpers
        ):
            return True
        return _UNSEEN in self._reach(self._in_tokens)

    def feedback(self) -> str:
        """See `Lexicon`."""
        if any(block.names.mentioned & _HELPERS for block in self._in_rules):
            return lexicon.FROM_RULES
        splicing = self.splicing_helpers
        if splicing & INPUT_HELPERS and self._reach(self._in_rules) & splicing & INPUT_HELPERS:
            return lexicon.FROM_RULES
        if len(self._grammar.modes) > 1:
            by_rules = self._reach(self._in_rules)
            if by_rules & _MODE_HELPERS or (_UNSEEN in by_rules and self._has_unseen_switch()):
                return lexicon.FROM_RULES
        elif not (
            splicing or _HELPERS & self._grammar.written.python_names or self.may_set_token()
        ):
            return lexicon.NO_FEEDBACK
        if self._only_tokens_steer():
            return lexicon.FROM_TOKENS_ALONE
        return lexicon.FROM_TOKENS_OR_UNSEEN

    def _has_unseen_switch(self) -> bool:
        """Whether the grammar's own code leaves a mode with no way in, or with no way out."""
        nodes = (node for block in self._grammar.blocks() for node in ast.walk(block.tree))
        named = {node.value for node in nodes if isinstance(node, ast.Constant)}
        _, *others = self._grammar.modes
        leaves = "pop_mode" in self._grammar.written.python_names or lexicon.INITIAL in named
        return not (leaves and named.issuperset(others))

    def _only_tokens_steer(self) -> bool:
        """Whether the scanner's helpers are just called in token actions, and never handed on."""
        nodes = (node for block in self._in_tokens for node in own_nodes(block.tree))
        called = {node.func for node in nodes if isinstance(node, ast.Call)}
        helpers = _HELPERS | self.splicing_helpers
        return self._grammar.is_self_contained and all(
            node in called
            for block in self._grammar.blocks()
            for node in ast.walk(block.tree)
            if any(getattr(node, field, None) in helpers for field in ("id", "attr", "name"))
        )


def _calls_only_built_ins(block: Block, bound: Set[str]) -> bool:
    """As `int($$)` and `$$.lower()` do, which use none of the grammar's own names."""
    return bound.isdisjoint(_names(block.tree))


def _names(tree: ast.AST, bound: str | None = None) -> Iterator[str]:
    """The names that some code uses. Of an import, only the one that it gives to `bound`."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            yield node.id
        elif isinstance(node, ast.Attribute):
            if node.attr in _HELPERS or getattr(node.value, "id", "") == "sdt_runtime":
                yield node.attr
        elif isinstance(node, ast.Import | ast.ImportFrom):
            if _is_foreign(node):
                yield _UNSEEN
            for alias in node.names:
                if node is not tree or bound == alias.asname:
                    yield alias.name


def _is_foreign(node: ast.AST) -> bool:
    if isinstance(node, ast.ImportFrom):
        return bool(node.level) or (node.module or "").partition(".")[0] not in _LIBRARIES
    return isinstance(node, ast.Import) and any(
        alias.name.partition(".")[0] not in _LIBRARIES for alias in node.names
    )
