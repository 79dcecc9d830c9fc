"""Writes a pattern again by way of its deterministic automaton, so that any text has one path."""

from sdt.generator.patterns.character_classes import ClassWriter
from sdt.generator.patterns.contest import Arena, Runner, Undecided
from sdt.generator.patterns.nfa import MATCH
from sdt.generator.patterns.regex_tree import Repeat, Sequence, Tree, choice, sequence

_MOST_PATHS = 5000
_ACCEPT = -1

Moves = dict[int, int]  # for each next state, the classes of characters that lead to it, as bits


def deterministic(runner: Runner, most_states: int) -> Tree | None:
    """A tree on which `re` matches as the runner does, but never nothing; None if it cannot match.

    Raises Undecided if that would be too big.
    """
    if not runner.nfa.is_exact:
        raise Undecided
    arena = Arena([runner.nfa])
    moves, accepts = _smallest(*_subsets(arena, runner, most_states))
    return _Paths(moves, accepts, ClassWriter(arena.alphabet)).walk(0, _ACCEPT, frozenset())


def _subsets(arena: Arena, runner: Runner, most_states: int) -> tuple[list[list[int]], list[bool]]:
    """Each state's next state for each class, and whether it accepts.

    A state has lost the threads that `re` would never try, so the last state that accepts on the
    way through a text is where `re` ends its match.
    """
    nfa, classes = runner.nfa, range(len(arena.alphabet.characters))
    start = tuple(node for node in nfa.threads([nfa.start], runner.longest) if node != MATCH)
    states, table = [start], []
    for threads in states:
        row = [arena.step(runner, threads, each) for each in classes]
        states += [after for after in dict.fromkeys(row) if after not in states]
        table.append([states.index(after) for after in row])
        if len(states) > most_states:
            raise Undecided
    return table, [MATCH in threads for threads in states]


def _smallest(table: list[list[int]], accepts: list[bool]) -> tuple[list[Moves], list[bool]]:
    """Moore's algorithm. The first state stays first."""
    blocks: list[int] = []
    finer = list(map(int, accepts))
    while finer != blocks:
        blocks = finer
        numbers: dict[tuple[int, ...], int] = {}
        keys = [(own, *(blocks[to] for to in row)) for own, row in zip(blocks, table, strict=True)]
        finer = [numbers.setdefault(key, len(numbers)) for key in keys]
    kept = [blocks.index(block) for block in range(max(blocks) + 1)]
    moves: list[Moves] = [{} for _ in kept]
    for own, state in zip(moves, kept, strict=True):
        for taken, target in enumerate(table[state]):
            own[blocks[target]] = own.get(blocks[target], 0) | 1 << taken
    return moves, [accepts[state] for state in kept]


class _Paths:
    """Writes an automaton as: go round through this state as often as possible, then leave it.

    Any input has one path, and stopping is always the last choice, so the first match is longest.
    """

    def __init__(self, moves: list[Moves], accepts: list[bool], classes: ClassWriter) -> None:
        self.moves = moves
        self.accepts = accepts
        self._classes = classes
        self._budget = _MOST_PATHS

    def walk(self, state: int, goal: int, passed: frozenset[int]) -> Tree | None:
        self._budget -= 1
        if self._budget < 0:
            raise Undecided
        passed |= {state}
        exits = self._onward(state, goal, passed)
        if exits is None:
            return None
        loops = self._onward(state, state, passed)
        return sequence([Repeat(loops, 0, None), exits]) if loops else exits

    def _onward(self, state: int, goal: int, passed: frozenset[int]) -> Tree | None:
        options = []
        for target, classes in self.moves[state].items():
            if target == goal:
                options.append(self._classes.tree(classes))
            elif target not in passed and (rest := self.walk(target, goal, passed)):
                options.append(sequence([self._classes.tree(classes), rest]))
        if goal == _ACCEPT and self.accepts[state]:
            return Repeat(choice(options), 0, 1) if options else Sequence(())
        return choice(options) if options else None
