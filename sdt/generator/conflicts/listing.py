"""The automaton as text, for `sdt check --report`."""

from collections.abc import Iterator

from sdt.generator.conflicts.drawing import item_text, symbol_text
from sdt.generator.conflicts.facts import Item
from sdt.generator.graphs import members
from sdt.generator.lowering.grammar import Grammar, Role, Rule
from sdt.generator.tables.automaton import Automaton, State

_WIDEST_NAME = 28


def automaton_lines(automaton: Automaton) -> Iterator[str]:
    grammar = automaton.grammar
    yield "Rules"
    for rule in grammar.rules[1:]:
        yield f"{rule.number:6}  {rule}    ({rule.span.file_and_line})"
    if grammar.useless_rules:
        yield "\nRules that can take no part in a parse"
        yield from (
            f"        {rule}    ({rule.span.file_and_line})" for rule in grammar.useless_rules
        )
    for state in automaton.states:
        yield f"\nState {state.number}"
        yield from state_lines(grammar, state)
    yield ""


def state_lines(grammar: Grammar, state: State) -> Iterator[str]:
    rules = grammar.rules
    items = [Item(rules[rule], dot) for rule, dot in state.kernel]
    items += [Item(rules[rule], 0) for rule in state.lookaheads if not rules[rule].right]
    for item in items:
        text = item_text(item)
        is_root = item.rule.left.role is Role.ROOT
        yield f"{item.rule.number:6}  {text.partition(' : ')[2] if is_root else text}"
    yield ""
    actions = list(_actions(grammar, state))
    width = min(max((len(name) for name, _ in actions), default=0), _WIDEST_NAME)
    yield from (f"        {name:{width}}  {action}" for name, action in actions)


def _actions(grammar: Grammar, state: State) -> Iterator[tuple[str, str]]:
    settled = {each.token: each for each in state.settled}
    contested = 0
    for number, tokens in state.lookaheads.items():
        contested |= tokens & ~state.reductions[number]
    explicit = state.shifts | state.errors | contested | sum(1 << token for token in settled)
    for number, tokens in state.reductions.items():
        explicit |= tokens if number != state.default else 0
    for token in members(explicit):
        name = symbol_text(grammar.tokens[token])
        winner = next((n for n, tokens in state.reductions.items() if tokens >> token & 1), None)
        if token in state.moves:
            action = f"shift, and go to state {state.moves[token]}"
        else:
            action = "error" if winner is None else _reduce(grammar.rules[winner])
        if token in settled:
            action += f"  (precedence settles it with rule {settled[token].rule})"
        yield name, action
        for number, tokens in state.lookaheads.items():
            if tokens >> token & 1 and number != winner:
                yield name, f"conflict, not chosen: {_reduce(grammar.rules[number])}"
    if state.default is not None:
        yield "otherwise", _reduce(grammar.rules[state.default])
    for symbol, target in sorted(state.moves.items()):
        if symbol >= len(grammar.tokens):
            yield grammar.symbols[symbol].name, f"go to state {target}"


def _reduce(rule: Rule) -> str:
    return f"reduce by rule {rule.number} ({rule.left.name})" if rule.number else "accept"
