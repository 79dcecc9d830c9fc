"""Words a cure as steps that can be followed to the letter."""

import re
from collections.abc import Iterator
from itertools import groupby

from sdt.generator.conflicts.edits import Levels
from sdt.generator.conflicts.trials import Outcome
from sdt.generator.lowering.grammar import Grammar, Role, Rule, Symbol


def steps(grammar: Grammar, cure: Outcome) -> Iterator[str]:
    yield from _level_steps(grammar, cure.edit.levels)
    for old, new in cure.edit.rules.items():
        if old.left not in cure.edited.unused:
            yield from _rule_steps(grammar, old, new)
    for symbol in cure.edited.unused:
        declarations = ", and its %type if it has one" if grammar.written.yacc else ""
        yield f"Remove the rules of {symbol.name}, which nothing uses now{declarations}"
    written, automaton = grammar.written, cure.automaton
    for directive, expectation, count in [
        ("%expect", written.expected_shift_reduce, automaton.shift_reduce_count),
        ("%expect-rr", written.expected_reduce_reduce, automaton.reduce_reduce_count),
    ]:
        if expectation and count < expectation.count:
            yield f"Lower the {directive} at {expectation.span.file_and_line} to {count}"


def _level_steps(grammar: Grammar, levels: Levels) -> Iterator[str]:
    declared = grammar.written.levels

    def place(level: int, word: int = 0) -> str:
        return declared[level - 1].tokens[word].span.file_and_line

    for level, associativity in levels.associated.items():
        yield f"Change the %precedence at {place(level)} to %{associativity}"
    for token, level in levels.joined.items():
        yield f"Add {_spelling(token)} to the tokens at {place(level)}"
    for after, added in groupby(levels.added, lambda new: new.after):
        if after:
            yield f"Under {place(after, -1)}, add:"
        else:
            yield f"Above {place(1) if declared else 'the first %%'}, add:"
        for new in added:
            yield f"    %{new.associativity} {' '.join(map(_spelling, new.tokens))}"


def _rule_steps(grammar: Grammar, old: Rule, new: list[Rule]) -> Iterator[str]:
    named = f"{old} ({old.span.file_and_line})"
    if old.left.role is Role.REPEAT:
        yield f"Write every {old.left.name} as {_repeat_text(grammar, old, new)}"
    elif old.left.role is Role.MID_RULE:
        for shared in new:
            yield "After the last rule, add:"
            yield f"    {shared.left.name} : %empty {_action_alone(old)} ;"
    elif not new:
        yield f"Remove the alternative {named}"
    elif len(new) == 1 and new[0].right == old.right and (token := new[0].declared_precedence):
        if old.declared_precedence:
            yield f"Change the %prec of {named} to {_spelling(token)}"
        else:
            yield f"End {named} with %prec {_spelling(token)}"
    else:
        yield f"Change {named} to:"
        for number, rule in enumerate(new):
            start = f"{' ' * len(old.left.name)} |" if number else f"{old.left.name} :"
            yield f"    {start} {_alternative_text(rule)}"


def _action_alone(action: Rule) -> str:
    """A mid-rule action as it is written in a rule of its own, where its left neighbour is $0."""
    depth = action.host.right.index(action.left) if action.host else 0
    return re.sub(
        r"([$@](?:<[^>]*>)?)(-?[0-9]+)",
        lambda reference: f"{reference[1]}{int(reference[2]) - depth}",
        action.left.name,
    )


def _repeat_text(grammar: Grammar, empty: Rule, new: list[Rule]) -> str:
    """What an `x?` or `x*` becomes when its empty rule is dropped or changed."""
    item = _spelling(grammar.rules_of[empty.left][-1].right[-1])
    if not new:
        return item
    return f"{item}+" if new[0].right else f"({item} | {_alternative_text(new[0])})"


def _alternative_text(rule: Rule) -> str:
    text = " ".join(map(_spelling, rule.right)) or "%empty"
    token = rule.declared_precedence
    return f"{text} %prec {_spelling(token)}" if token else text


def _spelling(symbol: Symbol) -> str:
    """A literal keeps the user's own quotes and escapes."""
    return symbol.span.text if symbol.is_token and symbol.name[0] in "'\"" else symbol.name
