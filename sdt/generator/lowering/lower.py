"""The passes that lower a grammar, in order."""

import textwrap

from sdt.generator.lowering.checks.carriage_returns import warn_of_carriage_returns
from sdt.generator.lowering.checks.doubts import warn_of_python
from sdt.generator.lowering.checks.error_limit import warn_of_idle_error_rules
from sdt.generator.lowering.checks.instructions import warn_of_refused_instructions
from sdt.generator.lowering.checks.pattern_reach import warn_of_pattern_reach
from sdt.generator.lowering.checks.scanner_misuse import check_layout, check_splicing_helpers
from sdt.generator.lowering.checks.survey import Survey
from sdt.generator.lowering.checks.unquoted import warn_of_unquoted
from sdt.generator.lowering.checks.unusual import note_the_unusual
from sdt.generator.lowering.fallbacks import lower_fallbacks
from sdt.generator.lowering.grammar import Grammar, Reduction, Role, Rule, Slot, Symbol
from sdt.generator.lowering.helper_rules import RuleLowerer
from sdt.generator.lowering.known_operands import KnownOperands
from sdt.generator.lowering.lexemes import lower_endings, lower_lexemes, lower_modes
from sdt.generator.lowering.plain_emits import append_plain_emits
from sdt.generator.lowering.python.blocks import BlockMaker
from sdt.generator.lowering.python.variables import Variables
from sdt.generator.lowering.steering import Steering
from sdt.generator.lowering.symbols import SymbolTable
from sdt.generator.lowering.useless import useful_rules
from sdt.generator.lowering.user_code import lower_user_code
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.written import Word, WrittenGrammar
from sdt_runtime.parsing.tables import FIRST_TOKEN
from sdt_runtime.targets import NAMES
from sdt_runtime.text.diagnostics import listed, suggestion

_UNUSED_NAMED_APART = 3


def lower(written: WrittenGrammar, problems: Problems, start: str | None = None) -> Grammar:
    """Raises TranslationError with every mistake found so far. `start` overrides `%start`."""
    maker = BlockMaker(Variables(written), problems)
    code = lower_user_code(written, maker)
    symbols = SymbolTable(written, problems)
    rules = RuleLowerer(symbols, maker).lower()
    modes = lower_modes(written, problems)
    lexemes = [] if written.yacc else lower_lexemes(symbols, modes, maker)
    endings = lower_endings(symbols, modes, maker)
    fallbacks = lower_fallbacks(symbols, lexemes)
    _check_declarations(written, symbols, problems)
    survey = Survey(code, symbols, rules, lexemes, endings)
    if not written.yacc:
        warn_of_unquoted(symbols)
        if not (written.has_gaps or maker.has_bad_python):
            warn_of_python(survey)
            check_splicing_helpers(survey)
    starts = _starts(written, symbols, start, problems)
    if written.has_gaps or not starts:
        problems.stop_if_wrong()
    root_rules, selectors = _root_rules(starts, symbols, maker.prefix)
    rules = [root_rules[0], *rules, *root_rules[1:]]
    useful = useful_rules(rules, starts, problems, start is None and not problems.has("error"))
    problems.stop_if_wrong()

    grammar = Grammar(
        written=written,
        tokens=[*symbols.tokens, *selectors.values()],
        nonterminals=list(dict.fromkeys(rule.left for rule in useful)),
        rules=useful,
        useless_rules=sorted(set(rules) - set(useful), key=lambda rule: rule.span.start),
        by_name=symbols.by_name,
        lexemes=lexemes,
        modes=modes,
        code=code,
        selectors=selectors,
        endings=endings,
        layout=[*map(symbols.token, written.layout)],
        fallbacks=fallbacks,
    )
    for number, symbol in enumerate(grammar.symbols):
        symbol.number = number
    for number, rule in enumerate(grammar.rules):
        rule.number = number
    _warn_of_tokens(grammar, symbols, problems)
    if not written.keeps_line_ends:
        warn_of_carriage_returns(grammar, problems)
    check_layout(grammar, problems)
    warn_of_pattern_reach(grammar, problems)
    warn_of_idle_error_rules(grammar, problems)
    if not written.yacc:
        note_the_unusual(grammar, problems)
    known = KnownOperands(grammar) if written.target else None
    if known:
        warn_of_refused_instructions(survey, known)
    append_plain_emits(grammar, known)
    return grammar


def _check_declarations(written: WrittenGrammar, symbols: SymbolTable, problems: Problems) -> None:
    if (target := written.target) and not written.target_file and target.name not in NAMES:
        choices = listed([*NAMES, 'a file, such as "mine.py"'])
        near = suggestion(target.name, NAMES) or f"; it takes {choices}"
        problems.error(f"there is no %target {target.name}{near}", target.span)
    aliases = {rule.alias.name for rule in written.rules if rule.alias}
    for name in (binding.name for binding in written.inherited):
        if name.name in symbols.by_name or name.name in aliases:
            message = f"{name.name} is both a symbol and an inherited attribute; rename one"
            problems.error(message, name.span)


def _starts(
    written: WrittenGrammar, symbols: SymbolTable, chosen: str | None, problems: Problems
) -> list[Symbol]:
    names = [rule.name for rule in written.rules]
    if not names:
        if not written.has_gaps:
            end = len(written.source.text.rstrip())
            message = "the grammar has no rules; they come after a line that holds %%"
            problems.error(message, symbols.nowhere.part(end, end))
        return []
    # An included file's rules come first, but it is the grammar's own first rule that starts.
    first = next((name for name in names if name.span.source is written.source), names[0])
    starts = []
    for word in [Word(symbols.nowhere, chosen)] if chosen else written.starts or [first]:
        symbol = symbols.by_name.get(word.name)
        if symbol is None or symbol.is_token:
            near = suggestion(word.name, [name.name for name in names])
            problems.error(f"there is no rule {word.name} to start from{near}", word.span)
        elif symbol not in starts:
            starts.append(symbol)
    return starts


def _root_rules(
    starts: list[Symbol], symbols: SymbolTable, yy: str
) -> tuple[list[Rule], dict[str, Symbol]]:
    """The rule that accepts; with several starts, also one that a hidden token selects for each."""
    span = starts[0].span
    accept = Symbol("$accept", Role.ROOT, span)
    if len(starts) == 1:
        return [Rule(accept, (starts[0], symbols.end), span)], {}
    choice = Symbol("$start", Role.ROOT, span)
    rules = [Rule(accept, (choice, symbols.end), span)]
    selectors = {}
    for start in starts:
        token = selectors[start.name] = Symbol(
            f"%start {start.name}", Role.TOKEN, start.span, is_hidden=True
        )
        own = [Slot(f"{yy}_", f"{yy}start", (token,)), Slot(f"{yy}1", f"{yy}at1", (start,))]
        rules.append(Rule(choice, (token, start), start.span, Reduction(own)))
    return rules, selectors


def _warn_of_tokens(grammar: Grammar, symbols: SymbolTable, problems: Problems) -> None:
    scanned = grammar.scanned_tokens
    in_rules = {symbol for rule in grammar.rules for symbol in rule.right}
    may_retype = Steering(grammar).may_set_token()
    scans_names = any(lexeme.token and lexeme.literal is None for lexeme in grammar.lexemes)
    retyping = {lexeme.token for lexeme in grammar.lexemes if lexeme.action and may_retype}
    declared = symbols.tokens[FIRST_TOKEN:]
    needed = {*symbols.used, *retyping, *grammar.layout, *grammar.fallbacks}
    unused = [token for token in declared if token not in needed]
    if len(unused) > _UNUSED_NAMED_APART:
        names = textwrap.wrap(" ".join(token.name for token in unused), 90)
        problems.warning(f"no rule uses these {len(unused)} tokens", unused[0].span, *names)
    for token in unused if len(unused) <= _UNUSED_NAMED_APART else []:
        problems.warning(f"no rule uses the token {token.name}", token.span)
    for token in declared if scans_names and not may_retype else []:
        if token in in_rules and token not in scanned:
            message = f"{token.name} has no pattern, so only translate_tokens() can give it"
            problems.warning(message, token.span)
