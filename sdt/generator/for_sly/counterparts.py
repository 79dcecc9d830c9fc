"""Refuses what a grammar may have and sly has no counterpart of."""

import ast
from collections.abc import Iterator

from sdt.generator.for_sly.naming import blocks_in_methods
from sdt.generator.lowering.grammar import Grammar, Rule
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.steering import Steering
from sdt.generator.reading.problems import Problems, Span
from sdt.generator.tables.automaton import Automaton
from sdt_runtime.parsing.tables import ERROR

CURE = "build this grammar without --engine sly"
# sly builds its tables at every import, in a time that grows faster than their size.
MOST_STATES = 2000
_POSSIBLE_HELPERS = {"yyless", "yyterminate"}


def refuse_what_sly_lacks(automaton: Automaton, problems: Problems) -> None:
    grammar = automaton.grammar
    for feature, span in _lacking(grammar):
        problems.error(f"sly has no counterpart of {feature}", span, CURE)
    start = grammar.rules[0].span
    if automaton.can_reduce_for_ever:
        message = "a rule here can derive itself with no token read, and sly could reduce for ever"
        problems.error(message, start, CURE)
    if len(automaton.states) > MOST_STATES:
        message = f"sly would build {len(automaton.states):,} states at every import"
        problems.error(f"{message}, and the limit is {MOST_STATES:,}", start, CURE)
    seen: dict[object, Rule] = {}
    for rule in grammar.rules:
        if (first := seen.setdefault((rule.left, rule.right), rule)) is not rule:
            message = f"sly takes no rule twice, and this one is also at {first.span.file_and_line}"
            problems.error(message, rule.span)
    if idle := _error_rules(grammar):
        message = "sly's recovery is not Bison's, so with --engine sly no `error` rule is ever used"
        problems.warning(message, idle[0].span, "the module stops at the first syntax error")


def _error_rules(grammar: Grammar) -> list[Rule]:
    return [rule for rule in grammar.rules if grammar.tokens[ERROR] in rule.right]


def _lacking(grammar: Grammar) -> Iterator[tuple[str, Span]]:
    written = grammar.written
    if written.layout:
        yield "%layout", written.layout[0].span
    if grammar.fallbacks:
        yield "%fallback", written.fallbacks[0].name.span
    for lexeme in grammar.lexemes:
        if lexeme.pattern.scanned.steps:
            yield "the matcher that keeps this pattern from taking exponential time", lexeme.span
    for helper in sorted(Steering(grammar).splicing_helpers - _POSSIBLE_HELPERS):
        yield f"{helper}()", next(x for block in grammar.blocks() for x in _uses(block, helper))
    idle = _error_rules(grammar)
    for rule in grammar.rules:
        for step in rule.reduction.steps if rule not in idle and rule.host not in idle else ():
            yield from (("yyclearin", span) for span in _uses(step.block, "yyclearin"))
            for span in (
                _uses(step.block, "Rejected", f"{grammar.code.prefix}runtime") if idle else ()
            ):
                yield "YYERROR that leads to an `error` rule", span
    for block in blocks_in_methods(grammar):
        for node in ast.walk(block.tree):
            name = getattr(node, "id", None) or getattr(node, "attr", "")
            if name.startswith("__") and not name.endswith("__") and isinstance(node, ast.expr):
                yield (
                    f"{name} in an action, since Python changes such a name in a class",
                    block.snippet.span_of(node),
                )


def _uses(block: Block, name: str, owner: str | None = None) -> Iterator[Span]:
    for node in ast.walk(block.tree):
        is_named = name in (getattr(node, field, None) for field in ("id", "attr", "name"))
        is_owned = owner is None or getattr(getattr(node, "value", None), "id", None) == owner
        if is_named and is_owned and isinstance(node, ast.expr | ast.alias):
            yield block.snippet.span_of(node)
