"""Renders a module whose scanner and parser are sly's."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

import sdt_runtime
from sdt.generator.for_sly.counterparts import refuse_what_sly_lacks
from sdt.generator.for_sly.decisions import Comparison, slys_tables
from sdt.generator.for_sly.methods import MethodWriter
from sdt.generator.for_sly.naming import SlyNames
from sdt.generator.lowering.grammar import Ending, Grammar, Lexeme, Rule, Symbol
from sdt.generator.reading.problems import Problems, Span
from sdt.generator.rendering import line_origins, table_text
from sdt.generator.rendering.module import HEADER, Module, argument_names, template, title
from sdt.generator.rendering.name_plan import NamePlan
from sdt.generator.rendering.quoting import comment
from sdt.generator.tables.automaton import Automaton
from sdt_runtime.parsing.tables import ERROR
from sdt_runtime.text.origins import checksum


class SlyLexer(NamedTuple):
    """The class for one mode."""

    name: str
    mode: str
    tokens: list[str]
    literals: list[str]
    rules: list[tuple[str, Lexeme]]
    ending: Ending | None


def render_for_sly(automaton: Automaton, problems: Problems) -> Module:
    """Raises TranslationError if sly would not do as the ordinary module does."""
    grammar = automaton.grammar
    refuse_what_sly_lacks(automaton, problems)
    problems.stop_if_wrong()
    names = SlyNames(grammar)
    lexers = [*_lexers(grammar, names)]
    module = _render(grammar, names, lexers, None, problems)
    problems.stop_if_wrong()
    if table := slys_tables(module.text, automaton, names, problems):
        Comparison(automaton, table, names).refuse_differences(problems)
    problems.stop_if_wrong()
    has_conflicts = table.sr_conflicts or table.rr_conflicts
    return _render(grammar, names, lexers, table, problems) if has_conflicts else module


def _render(
    grammar: Grammar, names: SlyNames, lexers: list[SlyLexer], table: Any, problems: Problems
) -> Module:
    """With sly's `table`, the parser says how many conflicts sly will find, to keep it quiet."""
    tracker, plan = line_origins.OriginTracker(grammar.written.files), NamePlan(grammar)

    def origin(span: Span) -> str:
        return comment(f"{tracker.file_of(span.source)}:{span.line}")

    in_rules = {symbol for rule in names.rules for symbol in rule.right}
    tokens = [token for token in grammar.tokens if token in in_rules and token.number != ERROR]
    named = [token for token in tokens if not names.is_literal(token)]
    helpers = {*plan.imported_helpers(), *plan.bound_helpers()}.intersection(sdt_runtime.__all__)
    if any(step.with_emits for rule in grammar.rules for step in rule.reduction.steps):
        helpers.add("emit")
    text = template(grammar.code.prefix, "sly").render(
        header=HEADER,
        grammar=grammar,
        grammar_file=tracker.file_of(grammar.written.source),
        code=grammar.code,
        names=plan,
        sly=names,
        helpers=sorted(helpers),
        writer=MethodWriter(grammar, names, tracker, problems),
        lexers=lexers,
        tokens=[names.types[token] for token in named or tokens],  # sly wants at least one
        precedence=[*_precedence(grammar, names, in_rules)],
        symbols_of=lambda rule: " ".join(_symbols(rule, names)),
        table=table,
        lines=tracker.lines,
        origin=origin,
        title=title,
        origin_table=line_origins.TABLE,
        checksums={name: checksum(source) for name, source in grammar.written.files.items()},
        modes=[*table_text.scanned_modes(grammar)],
        declared_kind=table_text.declared_kind,
        arguments=argument_names(grammar),
    )
    return Module(tracker.finish(text), tracker.runs)


def _lexers(grammar: Grammar, names: SlyNames) -> Iterator[SlyLexer]:
    for mode, name in names.lexers.items():
        ending = next((each for each in grammar.endings if mode in each.modes), None)
        lexer = SlyLexer(name, mode, [], [], [], ending)
        for lexeme in (each for each in grammar.lexemes if mode in each.modes):
            token = lexeme.token
            if token is None:
                lexer.rules.append((f"ignore_{names.take(f'line_{lexeme.span.line}')}", lexeme))
            elif names.is_literal(token):
                if lexeme.action or lexeme.literal != token.text:
                    lexer.rules.append((names.take("literal"), lexeme))
                else:
                    lexer.literals.append(names.types[token])
            elif (own := names.types[token]) in lexer.tokens:
                lexer.rules.append((names.take(own), lexeme))
            else:
                lexer.tokens.append(own)
                lexer.rules.append((own, lexeme))
        yield lexer


def _precedence(grammar: Grammar, names: SlyNames, in_rules: set[Symbol]) -> Iterator[list[str]]:
    """sly refuses a level for a token that no rule has. A tie under %precedence shifts."""
    used = in_rules | {rule.declared_precedence for rule in grammar.rules}
    ranked = sorted((x.precedence, x.number) for x in grammar.tokens if x.precedence and x in used)
    for (_, associativity), members in groupby(ranked, key=lambda each: each[0]):
        types = [names.types[grammar.tokens[number]] for _, number in members]
        yield ["right" if associativity == "precedence" else associativity, *types]


def _symbols(rule: Rule, names: SlyNames) -> Iterator[str]:
    yield from map(names.in_rule, rule.right)
    if (token := rule.declared_precedence) and token.precedence:
        yield from ("%prec", names.in_rule(token))
