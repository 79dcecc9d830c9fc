"""Warns of a pattern or literal that needs a carriage return, which no scanner ever sees."""

import re

from sdt.generator.lowering.checks.lex_habits import doubt_of_literal
from sdt.generator.lowering.grammar import Grammar, Lexeme, Rule, Symbol
from sdt.generator.patterns import regex_tree as trees
from sdt.generator.patterns.examples import example
from sdt.generator.patterns.syntax import compiled
from sdt.generator.reading.problems import Problems

_MESSAGE = r"this can never match: every line end has become \n by then, so write \n for "
_CURE = "to scan line ends as they are, declare %keep-line-ends"


def warn_of_carriage_returns(grammar: Grammar, problems: Problems) -> None:
    """One that only repeats for \\r\\n what the grammar also says for \\n does no harm."""
    dead = [lexeme for lexeme in grammar.lexemes if _needs_return(lexeme.pattern.tree)]
    alive = [lexeme for lexeme in grammar.lexemes if lexeme not in dead] if dead else []
    for lexeme in dead:
        if lexeme.literal and doubt_of_literal(lexeme.literal, lexeme.token is None):
            continue  # it was meant as something else, and has been warned of
        written = example(lexeme.pattern.tree)
        seen = re.sub(r"\r\n?|\n\r", "\n", written)
        takers = [x for x in alive if set(x.modes) & set(lexeme.modes) and _takes(x, seen)]
        if lexeme.token is None:
            is_harmless = bool(takers) or not written.strip("\r")
        else:
            is_harmless = _is_spare(lexeme.token, {x.token for x in takers}, grammar.rules)
        if not is_harmless:
            problems.warning(
                _MESSAGE + (r"\r\n" if "\r\n" in written else r"\r"), lexeme.span, _CURE
            )


def _takes(lexeme: Lexeme, text: str) -> bool:
    return compiled(lexeme.pattern.scanned.regex).fullmatch(text) is not None


def _is_spare(token: Symbol, takers: set[Symbol | None], rules: list[Rule]) -> bool:
    """Whether each rule with the token has a twin without it, or with one that takes its text."""
    shapes = {(rule.left, rule.right) for rule in rules}
    heirs = {(rule.left, rule.right[1:]) for rule in rules if rule.right[:1] == (rule.left,)}

    def has_twin(rule: Rule, other: Symbol | None) -> bool:
        right = tuple(filter(None, (other if each is token else each for each in rule.right)))
        return right == (rule.left,) or (rule.left, right) in shapes | heirs

    users = (rule for rule in rules if token in rule.right)
    return all(any(has_twin(rule, other) for other in {None, *takers}) for rule in users)


def _needs_return(tree: trees.Tree) -> bool:
    match tree:
        case trees.Atom(text):
            return text == r"\r"
        case trees.Sequence(items):
            return any(map(_needs_return, items))
        case trees.Choice(items):
            return all(map(_needs_return, items))
        case trees.Repeat(item, least):
            return least > 0 and _needs_return(item)
        case trees.Atomic(item) | trees.Group(item):
            return _needs_return(item)
    return False
