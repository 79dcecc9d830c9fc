"""Short sentences of a grammar, one for each rule, as first tests for it."""

from collections.abc import Iterator

from sdt.generator.lowering.grammar import Grammar, Rule, Symbol
from sdt.generator.patterns.examples import example

_SPELLINGS = [*"xyAX", "2", "3", "2.5", '"a"', "'a'", "Ab", "x1", *"+-*/<>=;,\n", "<=", "=="]
_LONGEST = 200


def sentences(grammar: Grammar) -> Iterator[str]:
    """Only the syntax is heeded, so the grammar's own checks may refuse some."""
    spellings = {symbol: _spellings(grammar, symbol) for symbol in grammar.tokens}
    shortest = {symbol: [symbol] for symbol, texts in spellings.items() if texts}
    shortest |= {symbol: [symbol] for symbol in grammar.layout}
    shortest[grammar.rules[0].right[-1]] = []  # the end of the input
    for ending in grammar.endings:
        if ending.token and ending.token not in shortest:
            shortest[ending.token] = []
    # With several start rules, a token with no text selects each. A test is for the first.
    for selector in [*grammar.selectors.values()][:1]:
        shortest[selector] = []
    for _ in grammar.nonterminals:
        for rule in grammar.rules:
            words = _expanded(rule.right, shortest)
            if words is not None and len(words) < len(shortest.get(rule.left, [*words, None])):
                shortest[rule.left] = words
    around: dict[Symbol, tuple[list[Symbol], list[Symbol]]] = {grammar.rules[0].left: ([], [])}
    pending: list[Rule] = [grammar.rules[0]]
    for rule in pending:
        (before, after), words = around[rule.left], _expanded(rule.right, shortest)
        if words is None:
            continue
        yield _text([*before, *words, *after], spellings, grammar.layout)
        for at, symbol in enumerate(rule.right):
            if not symbol.is_token and symbol not in around:
                left, right = (
                    _expanded(x, shortest) or [] for x in (rule.right[:at], rule.right[at + 1 :])
                )
                around[symbol] = before + left, right + after
                pending += grammar.rules_of[symbol]


def _text(tokens: list[Symbol], spellings: dict[Symbol, list[str]], layout: list[Symbol]) -> str:
    lines: list[str] = []
    words, depth = list[str](), 0
    for number, token in enumerate(tokens):
        if token not in layout:
            words.append(spellings[token][number % len(spellings[token])])
        elif token is layout[0]:
            lines.append("    " * depth + " ".join(words))
            words = []
        else:
            depth += 1 if token is layout[1] else -1
    return "\n".join([*lines, " ".join(words)] if words else lines)


def _expanded(
    symbols: tuple[Symbol, ...], shortest: dict[Symbol, list[Symbol]]
) -> list[Symbol] | None:
    if not all(symbol in shortest for symbol in symbols):
        return None
    words = [word for symbol in symbols for word in shortest[symbol]]
    return words if len(words) <= _LONGEST else None


def _spellings(grammar: Grammar, token: Symbol) -> list[str]:
    if token.text is not None:
        return [token.text]
    reserved = {each.text for each in grammar.tokens}
    for lexeme in grammar.lexemes:
        if lexeme.token is token:
            takes, own = lexeme.pattern.takes, example(lexeme.pattern.tree)
            return [x for x in _SPELLINGS if takes(x) and x not in reserved][:2] or [own] * takes(
                own
            )
    return []
