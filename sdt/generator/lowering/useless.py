"""Sets aside the rules that can take no part in a parse, as Bison does before it builds tables."""

from sdt.generator.graphs import reachable
from sdt.generator.lowering.grammar import Role, Rule, Symbol, deriving
from sdt.generator.reading.problems import Problems


def useful_rules(
    rules: list[Rule], starts: list[Symbol], problems: Problems, warn_unreached: bool
) -> list[Rule]:
    """`rules[0]` is the rule that accepts."""
    tokens = {symbol for rule in rules for symbol in rule.right if symbol.is_token}
    productive = deriving(rules, tokens)
    finite = [rule for rule in rules if productive.issuperset(rule.right)]
    below: dict[Symbol, list[Symbol]] = {}
    for rule in finite:
        below.setdefault(rule.left, []).extend(rule.right)
    reached = set(reachable([rules[0].left], lambda symbol: below.get(symbol, [])))
    for symbol in dict.fromkeys(rule.left for rule in rules if rule.left.role is Role.RULE):
        if symbol not in productive:
            message = f"{symbol.name} matches no input: each of its alternatives goes on for ever"
            problems.say("error" if symbol in starts else "warning", message, symbol.span)
        elif symbol not in reached and warn_unreached and productive.issuperset(starts):
            message = f"{symbol.name} is never used: nothing leads to it from {starts[0].name}"
            problems.warning(message, symbol.span)
    return [rule for rule in finite if rule.left in reached]
