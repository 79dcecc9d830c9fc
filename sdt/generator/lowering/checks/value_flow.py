"""Where the values of a grammar's symbols come from, and which of them some action reads."""

import ast
from collections.abc import Iterator
from functools import cached_property

from sdt.generator.graphs import reachable
from sdt.generator.lowering.checks.module_reads import module_reads
from sdt.generator.lowering.checks.survey import Piece, Survey
from sdt.generator.lowering.grammar import Lexeme, Rule, Symbol
from sdt.generator.lowering.python.scopes import assigned_names, own_nodes

ARITHMETIC = ("+", "-", "*", "/")


class ValueFlow:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.rules_of: dict[Symbol, list[Rule]] = {}
        for rule in survey.rules:
            self.rules_of.setdefault(rule.left, []).append(rule)
        self.lexemes_of: dict[Symbol | None, list[Lexeme]] = {}
        for lexeme in survey.lexemes:
            self.lexemes_of.setdefault(lexeme.token, []).append(lexeme)
        self._sources: dict[Symbol, list[Symbol]] = {}

    def sets_result(self, rule: Rule) -> bool:
        return any(self.survey.result in step.block.names.bound for step in rule.reduction.steps)

    def results(self, rule: Rule) -> Iterator[ast.expr]:
        """What its action assigns to `$$`."""
        for node in (x for step in rule.reduction.steps for x in own_nodes(step.block.tree)):
            if isinstance(node, ast.Assign) and self.survey.result in targets_of(node):
                yield node.value

    def symbol_of(self, piece: Piece, node: ast.AST) -> Symbol | None:
        """The symbol whose value a `$n` or a `$name` still is."""
        if piece.rule and isinstance(node, ast.Name) and node.id not in piece.block.names.bound:
            for slot in [*piece.rule.reduction.own, *piece.rule.reduction.beneath]:
                if slot.value == node.id and len(slot.symbols) == 1:
                    return slot.symbols[0]
        return None

    def sources(self, symbol: Symbol) -> list[Symbol]:
        """Itself, and those whose value can become its own because no action sets `$$`."""
        if symbol not in self._sources:
            self._sources[symbol] = list(reachable([symbol], self._passed_up))
        return self._sources[symbol]

    def _passed_up(self, symbol: Symbol) -> list[Symbol]:
        rules = (x for x in self.rules_of.get(symbol, []) if not x.reduction.list_value)
        return [rule.right[0] for rule in rules if rule.right and not self.sets_result(rule)]

    @cached_property
    def read(self) -> set[Symbol]:
        """Those whose value some action takes, directly or as another symbol's."""
        named = {
            slot.symbols[0]
            for rule in self.survey.rules
            for step in rule.reduction.steps
            for slot in [*rule.reduction.own, *rule.reduction.beneath]
            if slot.value in step.block.names.mentioned
        }
        return set(reachable(named, self._passed_up))

    def is_text(self, symbol: Symbol) -> bool:
        """Whether it is a token that is scanned, with no action to give it another value."""
        lexemes = self.lexemes_of.get(symbol, [])
        is_plain = bool(lexemes) and not any(lexeme.action for lexeme in lexemes)
        return is_plain and "set_token" not in self.survey.written.python_names

    def matches(self, token: Symbol, text: str) -> bool:
        return any(takes(lexeme, text) for lexeme in self.lexemes_of.get(token, []))

    def is_numeral(self, token: Symbol) -> bool:
        has_numbers = any(self.matches(token, text) for text in ("1", "12", "1.5"))
        has_words = any(self.matches(token, text) for text in ("a", "A", "ab", "AB"))
        return token.text is None and has_numbers and not has_words


def takes(lexeme: Lexeme, text: str) -> bool:
    """For short texts, on which no pattern is slow."""
    return lexeme.pattern.takes(text)


def targets_of(statement: ast.AST) -> set[str]:
    return {name.id for name in assigned_names(statement)}


def calls(survey: Survey, node: ast.AST, helper: str) -> bool:
    """Whether the node is a call of this helper."""
    is_named = isinstance(node, ast.Call) and getattr(node.func, "id", None) == helper
    return is_named and helper in survey.helpers


def calls_in(survey: Survey, piece: Piece, helper: str) -> list[ast.Call]:
    """Its calls of this helper, and not of a local variable that has the helper's name."""
    nodes = (node for node in ast.walk(piece.block.tree) if isinstance(node, ast.Call))
    found = {node.func: node for node in nodes if calls(survey, node, helper)}
    reads = module_reads(survey, piece, {helper}) if found else ()
    return [found[name] for name in reads if name in found]


def is_binary(rule: Rule) -> bool:
    """As `exp '+' term` is."""
    right = rule.right
    return len(right) == 3 and right[1].is_token and rule.left in (right[0], right[2])
