"""Lowers the scanner's part of a grammar: patterns, literals, their actions and their modes."""

from functools import partial

from sdt.generator.lowering.checks.lex_habits import doubt_of_literal
from sdt.generator.lowering.definitions import Definitions
from sdt.generator.lowering.grammar import Ending, Lexeme, Symbol
from sdt.generator.lowering.python.blocks import Block, BlockMaker
from sdt.generator.lowering.references import token_resolver
from sdt.generator.lowering.symbols import SymbolTable
from sdt.generator.patterns.pattern import Pattern
from sdt.generator.reading import written as as_written
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.written import Regex, Token, Word, WrittenGrammar
from sdt_runtime.parsing.lexicon import INITIAL
from sdt_runtime.text.diagnostics import suggestion


def lower_modes(written: WrittenGrammar, problems: Problems) -> dict[str, bool]:
    modes = {INITIAL: True}
    for word, may_end in written.modes:
        if word.name in modes or word.text is not None:
            problems.error(f"a mode needs a new name, and {word.name} is not one", word.span)
        modes.setdefault(word.name, may_end)
    return modes


def lower_lexemes(symbols: SymbolTable, modes: dict[str, bool], maker: BlockMaker) -> list[Lexeme]:
    """In the order in which they win a tie: literals, then patterns as they were declared.

    Under %first-match the patterns come first, and then the literals from the longest down.
    """
    declared = [
        token for token in symbols.written.tokens if isinstance(token.pattern, Regex | Word)
    ]
    spelt = {
        symbols.key(token.pattern)
        for token in declared
        # Text that only another mode ignores is still a token in INITIAL.
        if isinstance(token.pattern, Word)
        and (token.name or INITIAL in _modes_of(token, modes, maker.problems))
    }
    words = symbols.literals_in_rules.values()
    declared += [Token(word, word) for word in words if symbols.key(word) not in spelt]
    definitions = Definitions(symbols.written, maker.problems)
    lexemes = [x for token in declared if (x := _lexeme(token, symbols, modes, maker, definitions))]
    definitions.warn_of_unused()
    _refuse_equal_literals(lexemes, symbols.written.ignore_case, maker.problems)
    if symbols.written.first_match:
        return sorted(lexemes, key=lambda x: (x.literal is not None, -len(x.literal or "")))
    return sorted(lexemes, key=lambda lexeme: lexeme.literal is None)


def lower_endings(symbols: SymbolTable, modes: dict[str, bool], maker: BlockMaker) -> list[Ending]:
    endings: list[Ending] = []
    for token in symbols.written.tokens:
        if isinstance(token.pattern, as_written.Ending):
            symbol = symbols.token(token.name) if token.name else None
            own_modes = _modes_of(token, modes, maker.problems)
            ending = Ending(symbol, token.pattern.span, own_modes, _action_of(token, maker))
            # As in flex, one for all modes may follow those for some of them.
            free = [x for x in own_modes if not any(x in each.modes for each in endings)]
            if len(free) < len(own_modes) and not (
                free and any(x.name == "*" for x in token.modes)
            ):
                mode = next(each for each in own_modes if each not in free)
                earlier = next(each for each in endings if mode in each.modes)
                message = f"{mode} already has its <<EOF>>, at {earlier.span.file_and_line}"
                maker.problems.error(message, ending.span, "for more tokens, call insert_token()")
            elif symbol is None and ending.action is None:
                maker.problems.warning("with no action, this does nothing", ending.span)
            ending.modes = tuple(free)
            endings.append(ending)
    return endings


def _action_of(token: Token, maker: BlockMaker) -> Block | None:
    if not (token.action and token.action.code):
        return None
    return maker.action(token.action.code, partial(token_resolver, maker.prefix), in_token=True)


def _lexeme(
    token: Token,
    symbols: SymbolTable,
    modes: dict[str, bool],
    maker: BlockMaker,
    definitions: Definitions,
) -> Lexeme | None:
    action = _action_of(token, maker)
    symbol: Symbol | None = symbols.token(token.name) if token.name else None
    own_modes = _modes_of(token, modes, maker.problems)
    flags = "i" if symbols.written.ignore_case else ""
    match token.pattern:
        case Word(span=span, text=str() as text):
            if doubt := doubt_of_literal(text, symbol is None, token.name is token.pattern):
                maker.problems.warning(doubt, span)
            return Lexeme(symbol, span, Pattern.of_text(text, flags), text, own_modes, action)
        case Regex(span=span) as regex:
            if pattern := definitions.pattern(regex):
                return Lexeme(symbol, span, pattern, None, own_modes, action)
    return None


def _modes_of(token: Token, modes: dict[str, bool], problems: Problems) -> tuple[str, ...]:
    names = {word.name for word in token.modes} or {INITIAL}
    for word in token.modes:
        if word.name != "*" and word.name not in modes:
            near = suggestion(word.name, modes) or "; declare it with %mode (values have no <type>)"
            problems.error(f"there is no mode {word.name}{near}", word.span)
    return tuple(mode for mode in modes if mode in names or "*" in names)


def _refuse_equal_literals(lexemes: list[Lexeme], ignore_case: bool, problems: Problems) -> None:
    seen: dict[tuple[str, str], Lexeme] = {}
    for lexeme in lexemes:
        for mode in lexeme.modes if lexeme.literal else ():
            text = str(lexeme.literal)
            first = seen.setdefault((mode, text.lower() if ignore_case else text), lexeme)
            if first is not lexeme:
                owner = first.token.name if first.token else "ignored"
                message = f"{text!r} is already {owner}, at {first.span.file_and_line}"
                problems.error(message, lexeme.span)
