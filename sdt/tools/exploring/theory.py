"""What the page says of the grammar itself."""

from typing import Any

from sdt.generator.conflicts.drawing import symbol_text
from sdt.generator.conflicts.facts import Facts
from sdt.generator.conflicts.listing import state_lines
from sdt.generator.graphs import closed_sets, members
from sdt.generator.lowering.grammar import Role
from sdt.generator.pipeline import Analysis


def theory(analysis: Analysis) -> dict[str, Any]:
    automaton, facts = analysis.automaton, Facts(analysis.automaton)
    grammar = automaton.grammar

    def names(tokens: int) -> list[str]:
        return [symbol_text(grammar.tokens[number]) for number in members(tokens)]

    follow = follow_sets(facts)
    sets = []
    for symbol in (each for each in grammar.nonterminals if each.role is Role.RULE):
        first, is_nullable = facts.first([symbol])
        sets.append(
            [
                symbol.name,
                " ".join(names(first) + ["ε"] * is_nullable),
                " ".join(names(follow[symbol.number])),
            ]
        )
    return {
        "sets": sets,
        "states": ["\n".join(state_lines(grammar, state)) for state in automaton.states],
        "conflicts": [str(each) for each in analysis.problems.in_order()],
    }


def follow_sets(facts: Facts) -> list[int]:
    """By symbol number, as bits."""
    symbols = facts.grammar.symbols
    directly, inherits = [0] * len(symbols), [list[int]() for _ in symbols]
    for rule in facts.grammar.rules:
        for at, symbol in enumerate(rule.right):
            tokens, may_be_last = facts.first(rule.right[at + 1 :])
            directly[symbol.number] |= tokens
            inherits[symbol.number] += [rule.left.number] * may_be_last
    return closed_sets(directly, inherits)
