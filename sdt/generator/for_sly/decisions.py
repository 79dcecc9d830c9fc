"""Has sly build a module's tables, and refuses the grammar where they depart from Bison's."""

import ast
import inspect
import io
import sys
from collections.abc import Iterator
from typing import Any

import sly
from sly.yacc import SlyLogger, YaccError

from sdt.generator.for_sly.counterparts import CURE
from sdt.generator.for_sly.naming import SlyNames
from sdt.generator.lowering.grammar import Rule, Symbol
from sdt.generator.reading.problems import Problems
from sdt.generator.tables.automaton import Automaton, State
from sdt_runtime import v1_sly
from sdt_runtime.on_sly.sly_tables import sole_reduction
from sdt_runtime.parsing.tables import END, ERROR

# Python's usual limit, less what the code that imports the module may have taken.
_RECURSION_LEFT = 900
_SHIFT, _REJECT = "shift it", "reject it"
_SHOWN_SYMBOLS = 8
_ACCEPTING = (0, 1)  # the item before the end of the input in rule 0

Decision = Rule | str | None  # None where the token has no entry
Path = tuple[Symbol, ...]


def slys_tables(text: str, automaton: Automaton, names: SlyNames, problems: Problems) -> Any:
    """From the module's own `Parser`, with none of the grammar's code run. None if sly fails."""
    yy, module = automaton.grammar.code.prefix, ast.parse(text)
    parser = next(x for x in module.body if isinstance(x, ast.ClassDef) and x.name == names.parser)
    parser.body += ast.parse(f"log = {yy}log").body
    scope = {names.sly: sly, f"{yy}runtime": v1_sly, f"{yy}log": SlyLogger(io.StringIO())}
    code = compile(ast.Module([parser], []), "", "exec", dont_inherit=True)
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + _RECURSION_LEFT)
    try:
        exec(code, scope)
        return scope[names.parser]._lrtable
    except RecursionError:
        reason = "its rules lead too deep for sly's recursion"
    except TypeError:
        reason = "it fails on a state in which %nonassoc forbids the only token"
    except YaccError as failure:
        reason = " ".join(str(failure).split())
    finally:
        sys.setrecursionlimit(limit)
    problems.error(
        f"sly cannot build this grammar: {reason}", automaton.grammar.rules[0].span, CURE
    )
    return None


class Comparison:
    """Walks both automata side by side, since sly may have several states for one of Bison's."""

    def __init__(self, automaton: Automaton, table: Any, names: SlyNames) -> None:
        self._automaton, self._grammar = automaton, automaton.grammar
        self._table, self._types = table, names.types
        types = self._types
        rules = {
            (types[x.left], *(types[each] for each in x.right)): x for x in self._grammar.rules
        }
        self._rules = {x.number: rules[x.name, *x.prod] for x in table.lr_productions[1:]}

    def refuse_differences(self, problems: Problems) -> None:
        """Each rule is named once, with one of the shortest ways to the difference."""
        named: set[Rule] = set()
        for state, theirs, path in self._pairs():
            for rule, message, cure in self._differences(state, theirs):
                if rule not in named:
                    named.add(rule)
                    shown = [symbol.name for symbol in path[-_SHOWN_SYMBOLS:]]
                    after = " ".join(["..."] * (len(path) > _SHOWN_SYMBOLS) + shown)
                    where = f"after {after}" if path else "at the start"
                    problems.error(
                        f"sly's tables differ from Bison's here: {where}, {message}",
                        rule.span,
                        cure,
                    )

    def _pairs(self) -> Iterator[tuple[State, int, Path]]:
        paths: dict[tuple[int, int], Path] = {(0, 0): ()}
        pending = [(0, 0)]
        for ours, theirs in pending:
            state, path = self._automaton.states[ours], paths[ours, theirs]
            yield state, theirs, path
            moves = {**self._table.lr_action[theirs], **self._table.lr_goto[theirs]}
            for number, target in state.moves.items():
                symbol = self._grammar.symbols[number]
                pair = target, moves.get(self._types[symbol]) or 0
                is_final = number == END and _ACCEPTING in state.kernel
                if number != ERROR and not is_final and pair[1] > 0 and pair not in paths:
                    paths[pair] = (*path, symbol)
                    pending.append(pair)

    def _differences(self, state: State, theirs: int) -> Iterator[tuple[Rule, str, str]]:
        actions = self._table.lr_action[theirs]
        is_alike = True
        for token in self._grammar.tokens:
            bisons, slys = self._bisons(state, token), self._slys(actions, token)
            if token.number != ERROR and not _come_to_the_same(bisons, slys):
                is_alike = False
                rule = next((x for x in (bisons, slys) if isinstance(x, Rule)), None)
                rule = rule or self._settling(state, token)
                choices = f"Bison would {_told(bisons)} and sly would {_told(slys)}"
                yield rule, f"with {token.name} next, {choices}", self._cure(state, rule, token)
        others = [x for rule, x in state.reductions.items() if rule != state.default]
        reads = bool(state.default is None or state.shifts or state.errors or any(others))
        sole = sole_reduction(actions)
        if is_alike and reads == bool(sole):
            rule = self._rules[-sole] if sole else self._grammar.rules[state.default or 0]
            eager = "sly" if sole else "Bison"
            yield rule, f"only {eager} would reduce by `{rule}` before it reads a token", CURE

    def _bisons(self, state: State, token: Symbol) -> Decision:
        bit = 1 << token.number
        if state.errors & bit:
            return _REJECT
        if token.number in state.moves:
            return _SHIFT
        rules = (n for n, tokens in state.reductions.items() if tokens & bit or state.is_consistent)
        return next((self._grammar.rules[number] for number in rules), None)

    def _slys(self, actions: dict[str, int | None], token: Symbol) -> Decision:
        if (name := self._types[token]) not in actions:
            return None
        action = actions[name]
        return _REJECT if action is None else _SHIFT if action >= 0 else self._rules[-action]

    def _settling(self, state: State, token: Symbol) -> Rule:
        settled = (each.rule for each in state.settled if each.token == token.number)
        return self._grammar.rules[next(settled, next(iter(state.lookaheads), 0))]

    def _cure(self, state: State, rule: Rule, token: Symbol) -> str:
        source = self._grammar.precedence_token(rule)
        is_open = state.shift_reduce >> token.number & 1 and token.number != END
        if is_open and source and source.precedence and not token.precedence:
            return f"sly takes a token with no precedence for the lowest; give {token.name} a level"
        if is_open or state.reduce_reduce_count:
            return f"settle the conflict that `sdt check` shows, or {CURE}"
        return CURE


def _come_to_the_same(bisons: Decision, slys: Decision) -> bool:
    """A token with no entry cannot come there, so to reduce on it only puts off the error."""
    return bisons == slys or (None in (bisons, slys) and _SHIFT not in (bisons, slys))


def _told(decision: Decision) -> str:
    return f"reduce by `{decision}`" if isinstance(decision, Rule) else decision or _REJECT
