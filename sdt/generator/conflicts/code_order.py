"""Which symbols have a place in the order of the code, and so cannot pass one another."""

import re

from sdt.generator.graphs import reachable
from sdt.generator.lowering.grammar import Grammar, Rule, Symbol
from sdt.generator.lowering.steering import Steering

_HELPERS = {"emit", "nextquad", "place", "begin_aside", "end_aside"}
_IN_C = re.compile(r"(?i)emit|\bgen|next_?(quad|instr|stat)|printf|puts")
_ONLY_MARKS = re.compile(r"(?:%empty)?\{(?:\$\$|\w+)=nextquad\(\);?\}")


def touches_code(grammar: Grammar, symbols: list[Symbol]) -> bool:
    """Whether an action in them, or below them, may emit or ask for the next index."""

    def rules_of(symbol: Symbol) -> list[Rule]:
        return grammar.rules_of.get(symbol, [])

    below = reachable(symbols, lambda symbol: [x for rule in rules_of(symbol) for x in rule.right])
    rules = [rule for symbol in below for rule in rules_of(symbol)]
    if grammar.written.yacc:
        return any(_IN_C.search(rule.span.text) for rule in rules)
    blocks = [step.block for rule in rules for step in rule.reduction.steps]
    return Steering(grammar).may_use(blocks, {*_HELPERS, f"{grammar.code.prefix}put"})


def action_text(grammar: Grammar, marker: Symbol) -> str:
    """With no blanks, to compare it with another's."""
    return "".join(grammar.rules_of[marker][0].span.text.split()).removeprefix("%empty")


def only_marks(grammar: Grammar, marker: Symbol) -> bool:
    """Whether all that it does is to note the next index."""
    return bool(_ONLY_MARKS.fullmatch(action_text(grammar, marker)))
