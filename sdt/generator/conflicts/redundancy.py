"""Proves that a grammar matches the same inputs without a rule.

Each proof shows how to take one use of the rule out of any parse tree without adding another.
"""

from collections.abc import Sequence

from sdt.generator.lowering.grammar import Grammar, Rule, Symbol, deriving

# These bound the work of a proof.
_LONGEST_FORM = 12
_MOST_FORMS = 8
_HIGHEST_PARENT = 2


def is_redundant(grammar: Grammar, rule: Rule, added: Sequence[Rule] = ()) -> bool:
    """`added` are rules that would take its place."""
    others = [*(each for each in grammar.rules if each is not rule), *added]

    def is_covered(symbol: Symbol, form: tuple[Symbol, ...], height: int) -> bool:
        """The other rules derive the form from the symbol, or else from each of its parents."""
        if _derives(others, symbol, form):
            return True
        parents = [
            (parent.left, (*parent.right[:at], *form, *parent.right[at + 1 :]))
            for parent in grammar.rules
            for at, child in enumerate(parent.right)
            if child is symbol
        ]
        can_rise = height < _HIGHEST_PARENT and 0 < len(parents) <= _MOST_FORMS
        return can_rise and all(is_covered(*parent, height + 1) for parent in parents)

    if is_covered(rule.left, rule.right, 0):
        return True
    children = grammar.rules_of.get(rule.right[0], []) if len(rule.right) == 1 else []
    return 0 < len(children) <= _MOST_FORMS and all(
        _derives(others, rule.left, child.right) for child in children
    )


def _derives(rules: list[Rule], symbol: Symbol, form: Sequence[Symbol]) -> bool:
    """Finds where each symbol can end from each start, the last start first, as CYK does."""
    possible = deriving(rules, set(form))
    if len(form) > _LONGEST_FORM or symbol not in possible:
        return False
    rules = [rule for rule in rules if possible.issuperset(rule.right)]
    ends = {(each, start): {start + 1} for start, each in enumerate(form)}
    for start in reversed(range(len(form) + 1)):
        has_grown = True
        while has_grown:
            has_grown = False
            for rule in rules:
                reached = {start}
                for inner in rule.right:
                    reached = {end for at in reached for end in ends.get((inner, at), ())}
                known = ends.setdefault((rule.left, start), set())
                has_grown |= not reached <= known
                known |= reached
    return len(form) in ends.get((symbol, 0), ())
