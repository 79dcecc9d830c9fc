"""The tables that sly has built: Bison's default reductions for them, and a copy for messages."""

from collections import Counter
from collections.abc import Mapping, Sequence

from sdt_runtime.hints import Any
from sdt_runtime.parsing.tables import END, ERROR, Tables

SLYS_END = "$end"

# For each token: a state to shift to, minus a rule to reduce by, 0 to accept, or None by %nonassoc.
Actions = Mapping[str, int | None]


def sole_reduction(actions: Actions) -> int | None:
    """The action of a state that needs no lookahead."""
    first, *others = {*actions.values()} or [None]
    return first if first and first < 0 and not others else None


def add_default_reductions(table: Any, types: Sequence[str]) -> None:
    """So actions run when Bison's do. sly reads a token first, unless only one can come."""
    for state, actions in table.lr_action.items():
        reductions = Counter(action for action in actions.values() if action and action < 0)
        if sole := sole_reduction(actions):
            table.defaulted_states[state] = sole
        elif reductions and not (actions.get(types[ERROR]) or 0) > 0:
            lines = {action: table.lr_productions[-action].line for action in reductions}
            usual = min(reductions, key=lambda action: (-reductions[action], lines[action]))
            actions.update({name: usual for name in types if name not in actions})


def tables_of(
    table: Any, types: Sequence[str], token_names: Sequence[str], token_actions: int
) -> Tables:
    """A syntax error's list of what would have fitted is worked out from these."""
    productions = table.lr_productions
    takes_end = types[END] != SLYS_END  # as a token, and then a start rule of ours accepts
    # As many as the grammar has, since the kinds of tokens with actions are numbered after them.
    nonterminals = [*dict.fromkeys(each.name for each in productions[takes_end:])]
    numbers = {productions[0].name: len(types)}
    numbers |= {name: number for number, name in enumerate([*types, *nonterminals])}
    lines = []
    for state, actions in table.lr_action.items():
        moves = {**actions, **table.lr_goto[state]}
        if takes_end:
            moves.pop(SLYS_END, None)
            if SLYS_END in table.lr_action.get(moves.get(types[END]), ()):
                moves[types[END]] = 0
        entries = (
            f"{numbers[name]}:{'s' if move > 0 else 'r'}{abs(move)}"
            for name, move in moves.items()
            if move is not None and numbers[name] != ERROR
        )
        lines.append(" ".join([str(state), "-", *entries]))
    rules = [(numbers[each.name], len(each), False) for each in productions]
    return Tables(token_names, nonterminals, token_actions, rules, "\n".join(lines))
