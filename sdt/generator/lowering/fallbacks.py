"""Lowers `%fallback`: the token that each soft keyword is otherwise read as."""

from sdt.generator.lowering.checks.value_flow import takes
from sdt.generator.lowering.grammar import Lexeme, Symbol
from sdt.generator.lowering.symbols import SymbolTable
from sdt.generator.reading.written import Word
from sdt_runtime.parsing.tables import FIRST_TOKEN
from sdt_runtime.text.diagnostics import suggestion


def lower_fallbacks(symbols: SymbolTable, lexemes: list[Lexeme]) -> dict[Symbol, Symbol]:
    problems, fallbacks = symbols.problems, symbols.written.fallbacks
    names = [_token(symbols, each.name) for each in fallbacks]
    found: dict[Symbol, Symbol] = {}
    for name, declared in zip(names, fallbacks, strict=True):
        if name is None:
            continue
        patterns = [lexeme for lexeme in lexemes if lexeme.token is name]
        for word in declared.keywords:
            keyword = _token(symbols, word)
            if keyword is None:
                continue
            if keyword in names:
                problems.error(f"keywords fall back to {word.name}, so it cannot itself", word.span)
            elif found.setdefault(keyword, name) is not name:
                problems.error(
                    f"{word.name} already falls back to {found[keyword].name}", word.span
                )
            elif keyword.text and patterns and not any(takes(x, keyword.text) for x in patterns):
                message = f"{word.name} does not match the pattern of {name.name}"
                problems.say("note", message, word.span)
    return found


def _token(symbols: SymbolTable, word: Word) -> Symbol | None:
    symbol = symbols.by_name.get(symbols.key(word))
    if symbol in symbols.tokens[FIRST_TOKEN:]:
        return symbol
    if symbols.written.has_gaps:
        return None
    alike = [name for name in symbols.by_name if (name[0] in "'\"") == bool(word.text)]
    if symbol:
        symbols.problems.error(f"%fallback takes keywords and names, not {word.name}", word.span)
    elif word.text:
        near = suggestion(word.name, alike, 0.8) or ", so it is never a keyword"
        symbols.problems.warning(f"no rule uses {word.name}{near}", word.span)
    else:
        is_keyword = symbols.key(Word(word.span, repr(word.name), word.name)) in symbols.by_name
        near = f'; quote it: "{word.name}"' if is_keyword else suggestion(word.name, alike)
        symbols.problems.error(f"there is no token {word.name}{near}", word.span)
    return None
