"""The scanner's and the parser's tables, in the form that a module hands to the runtime."""

from collections.abc import Iterator
from typing import NamedTuple

from sdt.generator.graphs import members
from sdt.generator.lowering.grammar import Ending, Grammar, Lexeme, Symbol
from sdt.generator.lowering.steering import Steering
from sdt.generator.tables.automaton import Automaton, State
from sdt_runtime.parsing.tables import END, UNREAD

_ACCEPTING = (0, 1)  # the item before the end of the input in rule 0


class ScannedMode(NamedTuple):
    name: str
    may_end: bool
    literals: list[tuple[Lexeme, int]]
    patterns: list[tuple[Lexeme, int]]
    ending: int | None


def declared_kind(lexeme: Lexeme | Ending) -> int:
    return lexeme.token.number if lexeme.token else UNREAD


def _kinds(grammar: Grammar) -> dict[Lexeme | Ending, int]:
    kinds = {each: declared_kind(each) for each in grammar.matches}
    with_actions = (each for each in grammar.matches if each.action)
    return kinds | {each: raw for raw, each in enumerate(with_actions, len(grammar.symbols))}


def scanned_modes(grammar: Grammar) -> Iterator[ScannedMode]:
    kinds = _kinds(grammar)
    for name, may_end in grammar.modes.items():
        own = [(lexeme, kinds[lexeme]) for lexeme in grammar.lexemes if name in lexeme.modes]
        literals = [pair for pair in own if pair[0].literal is not None]
        patterns = [pair for pair in own if pair[0].literal is None]
        ending = next((kinds[each] for each in grammar.endings if name in each.modes), None)
        yield ScannedMode(name, may_end, literals, patterns, ending)


def steering_kinds(grammar: Grammar) -> list[int] | None:
    """See `Lexicon`."""
    actions = Steering(grammar).steering_actions()
    if actions is None:
        return None
    return [
        kind for each, kind in _kinds(grammar).items() if any(each.action is x for x in actions)
    ]


def state_lines(automaton: Automaton) -> list[str]:
    grammar = automaton.grammar
    # The action of such a name may make another token of a soft keyword.
    may_retype = grammar.fallbacks and Steering(grammar).may_set_token()
    retyped = {each.token for each in grammar.lexemes if each.action and may_retype}
    return [_state_line(automaton, state, retyped) for state in automaton.states]


def _state_line(automaton: Automaton, state: State, retyped: set[Symbol | None]) -> str:
    actions = {symbol: f"s{target}" for symbol, target in state.moves.items()}
    if END in actions and _ACCEPTING in state.kernel:
        actions[END] = "r0"
    for rule, tokens in state.reductions.items():
        if rule != state.default:
            actions.update(dict.fromkeys(members(tokens), f"r{rule}"))
    default = "-"
    if state.default is not None:
        default = f"r{state.default}"
        actions.update(dict.fromkeys(members(state.errors), "-"))
    taken = state.shifts
    for tokens in state.reductions.values():
        taken |= tokens
    for keyword, name in automaton.grammar.fallbacks.items():
        is_as_default = keyword.number not in actions and name.number not in actions
        takes_name = taken >> name.number & 1 and not is_as_default
        if not taken >> keyword.number & 1 and (takes_name or (name in retyped and state.shifts)):
            actions[keyword.number] = "f"
    entries = " ".join(f"{symbol}:{action}" for symbol, action in sorted(actions.items()))
    return f"{state.number:<4} {default:<4} {entries}".rstrip()
