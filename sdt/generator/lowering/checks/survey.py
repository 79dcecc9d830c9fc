"""All the Python of a grammar, and where each of its names is bound."""

import ast
from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from sdt.generator.lowering.checks.star_imports import starred_names
from sdt.generator.lowering.grammar import Ending, Lexeme, Role, Rule, UserCode
from sdt.generator.lowering.helper_names import HELPERS
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.python.scopes import assigned_globals, assigned_names, own_nodes
from sdt.generator.lowering.symbols import SymbolTable
from sdt.generator.lowering.user_code import imported_from_runtime, star_imports
from sdt.generator.reading.problems import Span


class Kind(Enum):
    MODULE = auto()
    SETUP = auto()  # %init, and the defaults of %param and %inherit
    TOKEN = auto()
    RULE = auto()


class Piece(NamedTuple):
    block: Block
    kind: Kind
    rule: Rule | None = None

    @property
    def is_action(self) -> bool:
        return self.kind in (Kind.TOKEN, Kind.RULE)

    @property
    def is_last_action(self) -> bool:
        return self.rule is not None and self.rule.left.role not in (Role.MID_RULE, Role.MARKER)

    def span_of(self, node: ast.stmt | ast.expr) -> Span:
        return self.block.snippet.span_of(node)

    def functions(self) -> Iterator[ast.Module]:
        """The body of each function that it defines, with the parameters left out of its locals."""
        for node in ast.walk(self.block.tree):
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
                parameters = [x.arg for x in ast.walk(node.args) if isinstance(x, ast.arg)]
                yield ast.Module([ast.Nonlocal(parameters), *node.body], [])


class Survey:
    def __init__(
        self,
        code: UserCode,
        symbols: SymbolTable,
        rules: list[Rule],
        lexemes: list[Lexeme],
        endings: list[Ending],
    ) -> None:
        self.code = code
        self.symbols = symbols
        self.written = symbols.written
        self.problems = symbols.problems
        self.rules = rules
        self.lexemes = lexemes
        self.result = f"{code.prefix}val"  # $$
        self.module_blocks = [*code.prologue, *code.epilogue]
        setup = [*code.params.values(), *code.init, *code.inherited.values()]
        self.pieces = [
            *(Piece(block, Kind.MODULE) for block in self.module_blocks),
            *(Piece(block, Kind.SETUP) for block in setup),
            *(Piece(lexeme.action, Kind.TOKEN) for lexeme in lexemes if lexeme.action),
            *(Piece(ending.action, Kind.TOKEN) for ending in endings if ending.action),
            *(Piece(s.block, Kind.RULE, rule) for rule in rules for s in rule.reduction.steps),
        ]

    def own_names(self, piece: Piece) -> set[str]:
        """An action's local variables."""
        is_generated = self.code.variables.is_generated
        return {
            name for name in piece.block.names.bound - self.code.shared if not is_generated(name)
        }

    def how_shared(self, name: str) -> str:
        return "%param" if name in self.code.params else "%init"

    @cached_property
    def module_names(self) -> set[str]:
        """What the user's code binds in the module, from its top level or with `global`."""
        names = set().union(*(block.names.bound for block in self.module_blocks))
        for piece in self.pieces:
            for scope in [piece.block.tree, *piece.functions()]:
                names |= assigned_globals(scope)
        return names | (self.starred or set())

    @cached_property
    def module_variables(self) -> dict[str, Span]:
        """Those that the module's top level assigns to, and where it first does."""
        found: dict[str, Span] = {}
        for block in self.module_blocks:
            for statement in own_nodes(block.tree):
                for name in assigned_names(statement):
                    found.setdefault(name.id, block.snippet.span_of(name))
        return found

    @cached_property
    def starred(self) -> set[str] | None:
        """The names that star imports bring, or None if the files do not show them all."""
        names: set[str] = set()
        for block in self.module_blocks:
            for module in star_imports(block):
                if (found := starred_names(module, self.written.source.name)) is None:
                    return None
                names |= found
        return names

    @cached_property
    def helpers(self) -> frozenset[str]:
        """Those whose names are sure not to be bound to something else."""
        if self.starred is None:
            return frozenset()
        imported = set().union(*map(imported_from_runtime, self.module_blocks))
        redefined = set().union(
            *(block.names.bound - imported_from_runtime(block) for block in self.module_blocks)
        )
        return HELPERS - (self.module_names - imported) - redefined - self.code.shared
