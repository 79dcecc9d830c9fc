"""Turns a module's LALR table into rows that point straight at rows.

A row is a list indexed by symbol number. An entry is the next row (a shift or a goto), the
number of a rule to reduce by, or one of the codes below. The last entry is the symbol that
leads to the row.

The stack is a chain of frames, `(row, value, mark, frame below)`, where the mark is that of
the symbol's first token. Frames never change, so keeping an old stack costs nothing.
"""

from collections.abc import Mapping, Sequence
from itertools import groupby

from sdt_runtime.hints import Any

Row = list[Any]
Frame = tuple[Row, Any, Any, Any]
Token = tuple[int, Any, Any]  # kind, value, mark
Rule = tuple[int, int, bool]  # left side, length, and whether it only hands $1 on

# Every grammar has these kinds of token.
END = 0
ERROR = 1
INVALID = 2  # text that no pattern matches
UNREAD = 3  # "no lookahead yet": only a default reduction may act on it
FIRST_TOKEN = 4

ACCEPT = 0
READ_ON = -1
RUN_TOKEN_ACTION = -2
REJECT = -3
FALL_BACK = -4  # read a soft keyword as a name

_FOLDED_ENTRIES = 1 << 20
_LONGEST_FOLD = 40


class _State:
    """Read from `12  r4  5:s7 6:r2 9:-`: state, default, then a move for each symbol."""

    def __init__(self, line: str) -> None:
        _, default, *entries = line.split()
        self.default = _read_action(default)
        self.moves: dict[int, int] = {}
        self.actions: dict[int, int] = {}
        for entry in entries:
            symbol, _, action = entry.partition(":")
            if action[0] == "s":
                self.moves[int(symbol)] = int(action[1:])
            else:
                self.actions[int(symbol)] = _read_action(action)


class Tables:
    def __init__(
        self,
        tokens: Sequence[str],
        nonterminals: Sequence[str],
        token_actions: int,
        rules: Sequence[Rule],
        states: str,
        fallbacks: Mapping[int, int] | None = None,
    ) -> None:
        self.fallbacks = fallbacks or {}
        self.token_names = tokens
        self.rules = rules
        # A token whose action has yet to run has a kind of its own, from here on.
        self.first_raw_kind = len(tokens) + len(nonterminals)
        width = self.first_raw_kind + token_actions + 1
        self.start = _Linker(self, list(map(_State, states.strip().split("\n"))), width).link()


def _read_action(text: str) -> int:
    return REJECT if text == "-" else FALL_BACK if text == "f" else int(text[1:])


class _Linker:
    """Builds the rows, and folds silent unit rules such as `exp : term` into them.

    Where a state would reduce by such a rule, its row takes the entry of the state which that
    leads to. This depends on the state below, so one state may get several rows. No action can
    tell; only error recovery could, so states that shift `error` are never merged.
    """

    def __init__(self, tables: Tables, states: list[_State], width: int) -> None:
        self.tables = tables
        self.states = states
        self.width = width
        self.token_count = len(tables.token_names)
        unit = {n for n, (_, length, silent) in enumerate(tables.rules) if silent and length == 1}
        self.unit_rules = [
            sorted(unit.intersection([state.default, *state.actions.values()])) for state in states
        ]
        self.gotos = [{s for s in state.moves if s >= self.token_count} for state in states]
        # (state, the row after each of its unit rules) -> number of the merged row
        self.merged: dict[tuple[int, ...], int] = {}

    def link(self) -> Row:
        targets = [self._folded_moves(state) for state in self.states]
        rows = [self._bare_row(state) for state in self.states]
        rows += [[] for _ in self.merged]
        for state, row, moves in zip(self.states, rows, targets, strict=False):
            for symbol, target in moves.items():
                row[symbol] = rows[target]
                rows[state.moves[symbol]][-1] = symbol
        bases = {base for base, *_ in self.merged}
        stretches = {base: self._stretches(rows[base], self.unit_rules[base]) for base in bases}
        for (base, *reached), number in self.merged.items():
            row = rows[number]
            row += rows[base]
            for reducing, other in zip(stretches[base], reached, strict=True):
                after = rows[other]
                for kinds in reducing:
                    row[kinds] = after[kinds]
                for symbol in self.gotos[other]:
                    row[symbol] = after[symbol]
        return rows[0]

    def _stretches(self, row: Row, rules: list[int]) -> list[list[slice]]:
        """For each rule, the runs of tokens on which the row reduces by it."""
        found: dict[int, list[slice]] = {rule: [] for rule in rules}
        start = 0
        for action, run in groupby([a if type(a) is int else 0 for a in row[: self.token_count]]):
            end = start + len(list(run))
            if action in found:
                found[action].append(slice(start, end))
            start = end
        return list(found.values())

    def _bare_row(self, state: _State) -> Row:
        row: Row = [state.default] * self.width
        for kind, action in state.actions.items():
            row[kind] = action
        if self._needs_lookahead(state):
            row[UNREAD] = READ_ON
            for kind in range(self.tables.first_raw_kind, self.width - 1):
                row[kind] = RUN_TOKEN_ACTION
        return row

    def _needs_lookahead(self, state: _State) -> bool:
        shifts = bool(state.moves) and min(state.moves) < self.token_count
        return shifts or bool(state.actions) or state.default == REJECT

    def _folded_moves(self, below: _State) -> dict[int, int]:
        targets: dict[int, int] = {}

        def fold(symbol: int, depth: int) -> int:
            if symbol not in targets:
                # Set first, so that a cycle of unit rules ends here.
                number = targets[symbol] = below.moves[symbol]
                if self.unit_rules[number] and depth < _LONGEST_FOLD:
                    lefts = [self.tables.rules[rule][0] for rule in self.unit_rules[number]]
                    targets[symbol] = self._merge(number, [fold(s, depth + 1) for s in lefts])
            return targets[symbol]

        for symbol in below.moves:
            fold(symbol, 0)
        return targets

    def _merge(self, base: int, reached: list[int]) -> int:
        """The row that acts as `base` does, with its unit rules already carried out."""
        if not self._needs_lookahead(self.states[base]):
            return reached[0]
        key = (base, *reached)
        if key not in self.merged:
            gotos = set().union(*(self.gotos[row] for row in key))
            if (
                len(self.merged) * self.width > _FOLDED_ENTRIES
                or len(gotos) < sum(len(self.gotos[row]) for row in key)
                or any(row < len(self.states) and ERROR in self.states[row].moves for row in key)
            ):
                return base
            self.merged[key] = len(self.gotos)
            self.gotos.append(gotos)
        return self.merged[key]
