"""Declares precedence so that sdt settles each conflict as PLY and sly do."""

import ast
from typing import NamedTuple

from sdt.generator.graphs import members
from sdt.generator.lowering.lower import lower
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.sdt_file import read_sdt
from sdt.generator.tables.automaton import Automaton
from sdt.importing.layout import wrapped
from sdt.importing.ply.finding.python_files import Line
from sdt.importing.ply.finding.specification import ParserSpec
from sdt.importing.ply.remarks import beside, comments_around
from sdt.importing.ply.spelling import Spelling
from sdt_runtime.text.source import Source


class Conflicts(NamedTuple):
    shift_reduce: int
    reduce_reduce: int
    unranked: list[str]  # tokens with no precedence that meet a rule which has one
    doubtful: list[str]  # tokens with a shift and several reductions, where precedence has a say

    @property
    def total(self) -> int:
        return self.shift_reduce + self.reduce_reduce


def conflicts_of(text: str) -> Conflicts:
    """Raises TranslationError if the grammar is wrong."""
    problems = Problems()
    grammar = lower(read_sdt(Source(text, "the result"), problems), problems)
    problems.stop_if_wrong()
    automaton = Automaton(grammar)
    ranks = (grammar.precedence_token(rule) for rule in grammar.rules)
    is_ranked = [bool(token and token.precedence) for token in ranks]
    unranked = doubtful = 0
    for items in automaton.item_sets:
        seen = twice = ranked = 0
        for rule, tokens in items.lookaheads.items():
            twice |= seen & tokens
            seen |= tokens
            ranked |= tokens * is_ranked[rule]
        unranked |= ranked & items.shifts
        doubtful |= ranked & items.shifts & twice
    return Conflicts(
        automaton.shift_reduce_count,
        automaton.reduce_reduce_count,
        [x.name for n in members(unranked) if not (x := grammar.tokens[n]).precedence],
        [grammar.tokens[n].name for n in members(doubtful)],
    )


def level_lines(parser: ParserSpec, spelling: Spelling, unranked: list[str]) -> list[str]:
    lines = wrapped("%right", unranked)
    if lines:
        lines.insert(0, "# These had no precedence, so a rule that has one is reduced before them.")
    if not parser.levels:
        return lines
    used = {*parser.used, *(x.precedence for x in parser.alternatives)} - parser.rule_names
    binding = parser.space.members["precedence"]
    rows = getattr(getattr(binding.statement, "value", None), "elts", [])
    lines += comments_around(binding.line)[0]
    for count, (side, tokens) in enumerate(parser.levels):
        lines += (own := wrapped(f"%{side}", [spelling.of(x) for x in tokens if x in used]))
        if own and len(rows) == len(parser.levels) and isinstance(rows[count], ast.expr):
            lines[-1] += beside(Line(binding.line.file, rows[count].lineno))
    return lines


def expectations(conflicts: Conflicts) -> list[str]:
    lines = [f"%expect {conflicts.shift_reduce}"] * bool(conflicts.total)
    return lines + [f"%expect-rr {conflicts.reduce_reduce}"] * bool(conflicts.reduce_reduce)
