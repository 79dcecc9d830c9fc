"""Writes the rules. Each keeps the value that PLY or sly gave it, which is None by default."""

import ast
from itertools import groupby

from sdt.generator.graphs import reachable
from sdt.importing.ply.actions.exits import always
from sdt.importing.ply.actions.rule_bodies import rule_action
from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import (
    RESULT,
    Body,
    as_function,
    braced,
    numbers_in,
    statements,
    text_of,
    tree_of,
    value,
    without_pass,
)
from sdt.importing.ply.finding.specification import Alternative, Part, symbols_in
from sdt.importing.ply.remarks import WIDTH, comments_around
from sdt.importing.ply.spelling import Spelling


class RuleLines:
    def __init__(self, names: SharedNames, spelling: Spelling, texts: dict[str, str]) -> None:
        self._parser, self._spelling = names.program.parser, spelling
        self._actions = {x: rule_action(x, names, texts) for x in self._parser.alternatives}
        self._codes = {x: text_of(action.body) for x, action in self._actions.items()}
        self.code = "".join(as_function(action.body) for action in self._actions.values())
        valued = {x.left for x, code in self._codes.items() if RESULT in code}
        self._always_none = self._parser.rule_names - valued
        self._read = self._symbols_read()
        self._bodies = {each: self._body(each) for each in self._actions}

    def _symbols_read(self) -> set[str]:
        read = {self._parser.start}
        for each, code in self._codes.items():
            for number in numbers_in(code):
                own = each.parts[number - 1 : number] if number > 0 else self._under(each, -number)
                read.update(symbols_in(own))
        # A rule that has no action hands its first symbol's value on.
        firsts: dict[str, list[str]] = {}
        for each in self._actions:
            firsts.setdefault(each.left, []).extend(self._always_none.intersection(each.parts[:1]))
        return set(reachable(read, lambda symbol: firsts.get(symbol, [])))

    def _under(self, alternative: Alternative, depth: int) -> tuple[Part, ...]:
        """What may lie that far under it on the stack."""
        found: list[Part] = []
        pending = [(alternative.left, depth)]
        for symbol, below in pending:
            for each in self._actions:
                for at, part in enumerate(each.parts):
                    if symbol not in symbols_in((part,)):
                        continue
                    if not isinstance(part, str):
                        return tuple(self._parser.used)
                    if at > below:
                        found.append(each.parts[at - 1 - below])
                    elif (each.left, below - at) not in pending:
                        pending.append((each.left, below - at))
        return tuple(found)

    def _body(self, alternative: Alternative) -> Body:
        body, first = self._actions[alternative].body, alternative.parts[:1]
        default = value(1) if first else "None"
        if self._codes[alternative].strip() == f"{RESULT} = {default}":
            return []
        tree = tree_of(body)
        starts_as_none = not first or first[0] in self._always_none
        is_seen = alternative.left in self._read or _reads_result(tree)
        if is_seen and not starts_as_none and not _always_sets_result(tree):
            return [*statements(f"{RESULT} = None"), *without_pass(body)]
        return without_pass(body)

    def lines(self, waits: bool, gathers: bool = False) -> list[str]:
        """With `waits`, an empty repeat is reduced only after the token that follows, as in sly.

        With `gathers`, a rule's alternatives are brought together from all over the program.
        """
        lefts = list(dict.fromkeys(each.left for each in self._actions))
        ordered = sorted(self._actions, key=lambda each: lefts.index(each.left) * gathers)
        lines: list[str] = []
        commented = set()
        for left, alternatives in groupby(ordered, lambda each: each.left):
            for count, each in enumerate(alternatives):
                if each.function not in commented:
                    commented.add(each.function)
                    above, _ = comments_around(each.function.line, each.function)
                    lines += [" " * 4 * bool(count) + line for line in above]
                lines += [] if count else [self._spelling.of(left)]
                lines.append(self._alternative(each, "|" if count else ":", waits))
            lines += ["    ;", ""]
        return lines

    def _alternative(self, alternative: Alternative, mark: str, waits: bool) -> str:
        picked = self._actions[alternative].picked
        parts = enumerate(alternative.parts, 1)
        words = [self._part(part, waits, picked.get(n)) for n, part in parts] or ["%empty"]
        if alternative.precedence:
            words += ["%prec", self._spelling.of(alternative.precedence)]
        head = f"    {mark} {' '.join(words)}"
        body = self._bodies[alternative]
        return f"{head} {braced(body, 6, WIDTH - len(head))}" if body else head

    def _part(
        self, part: Part, waits: bool, picked: int | None = None, is_inner: bool = False
    ) -> str:
        if isinstance(part, str):
            return self._spelling.of(part)
        inner = [self._part(each, waits, is_inner=True) for each in part.parts]
        if part.kind == "choice":
            return f"( {' | '.join(inner)} )"
        values = [f"${n}" for n in range(1, len(inner) + 1)]
        whole = f"({', '.join(values)}{',' * (len(values) == 1)})"
        action = "" if picked == 0 else f" {{ $$ = {whole if picked is None else values[picked]} }}"
        item = inner[0] if len(inner) == 1 and not action else f"( {' '.join(inner)}{action} )"
        if part.kind == "repeat":
            return f"( {item}+ | %empty {{ $$ = [] }} )" if waits else f"{item}*"
        if is_inner:
            return f"( {item} | %empty {{ $$ = {(None,) * len(inner)} }} )"
        return f"{item}?"


def _is_result(node: ast.AST, context: type[ast.expr_context]) -> bool:
    return isinstance(node, ast.Name) and node.id == RESULT and isinstance(node.ctx, context)


def _reads_result(tree: ast.AST) -> bool:
    return any(
        _is_result(x.target, ast.Store) if isinstance(x, ast.AugAssign) else _is_result(x, ast.Load)
        for x in ast.walk(tree)
    )


def _always_sets_result(tree: ast.Module) -> bool:
    """And before it reads it."""

    def sets(statement: ast.stmt) -> bool:
        is_store = isinstance(statement, ast.Assign) and not _reads_result(statement)
        return is_store and any(_is_result(x, ast.Store) for x in ast.walk(statement))

    reads = [
        x.lineno for x in ast.walk(tree) if isinstance(x, ast.Name) and _is_result(x, ast.Load)
    ]
    stores = [x.lineno for x in ast.walk(tree) if isinstance(x, ast.stmt) and sets(x)]
    return always(tree.body, sets) and not (reads and min(reads) <= min(stores, default=0))
