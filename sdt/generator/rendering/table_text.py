"""The scanner's and the parser's tables, in the form that a module hands to the runtime."""

from collections.abc import Iterator
from typing import NamedTuple

from sdt.generator.graphs import members
from sdt.generator.lowering.grammar import Grammar, Lexeme
from sdt.generator.tables.automaton import Automaton, State
from sdt_runtime.parsing.tables import END, UNREAD


class ScannedMode(NamedTuple):
    name: str
    may_end: bool
    literals: list[tuple[Lexeme, int]]
    patterns: list[tuple[Lexeme, int]]


def declared_kind(lexeme: Lexeme) -> int:
    return lexeme.token.number if lexeme.token else UNREAD


def scanned_modes(grammar: Grammar) -> Iterator[ScannedMode]:
    kinds = {lexeme: declared_kind(lexeme) for lexeme in grammar.lexemes}
    with_actions = (lexeme for lexeme in grammar.lexemes if lexeme.action)
    kinds.update((x, raw) for raw, x in enumerate(with_actions, len(grammar.symbols)))
    for name, may_end in grammar.modes.items():
        own = [(lexeme, kind) for lexeme, kind in kinds.items() if name in lexeme.modes]
        literals = [pair for pair in own if pair[0].literal is not None]
        yield ScannedMode(name, may_end, literals, [p for p in own if p[0].literal is None])


def state_lines(automaton: Automaton) -> list[str]:
    return [_state_line(state) for state in automaton.states]


def _state_line(state: State) -> str:
    actions = {symbol: f"s{target}" for symbol, target in state.moves.items()}
    if END in actions:
        actions[END] = "r0"
    for rule, tokens in state.reductions.items():
        if rule != state.default:
            actions.update(dict.fromkeys(members(tokens), f"r{rule}"))
    default = "-"
    if state.default is not None:
        default = f"r{state.default}"
        actions.update(dict.fromkeys(members(state.errors), "-"))
    entries = " ".join(f"{symbol}:{action}" for symbol, action in sorted(actions.items()))
    return f"{state.number:<4} {default:<4} {entries}".rstrip()
