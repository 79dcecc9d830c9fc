"""Rewrites a Lex pattern so that `re`, which takes the first choice that fits, matches as Lex."""

import re
from collections.abc import Iterator

from sdt.generator.patterns import regex_tree
from sdt.generator.patterns.alphabet import Alphabet, Band
from sdt.generator.patterns.contest import Arena, Outcome, Runner
from sdt.generator.patterns.deterministic import deterministic
from sdt.generator.patterns.nfa import Nfa
from sdt.generator.patterns.syntax import parse
from sdt.importing.lex_tree import (
    Chars,
    Choice,
    Named,
    Repeat,
    Tree,
    choice,
    expanded,
    flattened,
    longest,
    regex_of,
    sequence,
    with_each_part,
)

_MOST_STATES = 150


def longest_matching(tree: Tree) -> Tree | None:
    """The plainest form that matches as Lex does and is never empty; None if it matches nothing.

    Raises Undecided if the pattern is too big to rewrite.
    """
    for form in _plain_forms(tree):
        parsed = parse(regex_of(expanded(form)))
        nfa = Nfa(parsed)
        if regex_tree.shortest(parsed) and nfa.is_exact:
            outcomes = Arena([nfa]).outcomes(Runner(nfa), Runner(nfa, longest=True))
            if outcomes.keys() == {Outcome.TIE}:
                return form
    nfa = Nfa(parse(regex_of(flattened(tree))))
    rewritten = deterministic(Runner(nfa, longest=True), _MOST_STATES)
    return _in_lex_terms(rewritten, Alphabet([nfa]).bands) if rewritten else None


def _plain_forms(tree: Tree) -> Iterator[Tree]:
    while isinstance(tree, Named):  # the token's own name says as much
        tree = tree.item
    if isinstance(tree, Repeat) and tree.least == 0 and tree.most != 0:
        tree = tree.item if tree.most == 1 else Repeat(tree.item, 1, tree.most)
    yield tree
    yield _longest_first(tree)
    yield _longest_first(flattened(tree))


def _longest_first(tree: Tree) -> Tree:
    tree = with_each_part(tree, _longest_first)
    if isinstance(tree, Choice):
        return Choice(tuple(sorted(tree.items, key=longest, reverse=True)))
    return tree


def _in_lex_terms(tree: regex_tree.Tree, bands: list[Band]) -> Tree:
    match tree:
        case regex_tree.Sequence(items):
            return sequence(_in_lex_terms(item, bands) for item in items)
        case regex_tree.Choice(items):
            return choice(_in_lex_terms(item, bands) for item in items)
        case regex_tree.Repeat(item, least, most):
            return Repeat(_in_lex_terms(item, bands), least, most)
    assert isinstance(tree, regex_tree.Atom)
    return Chars.of((low, high) for low, high, _ in bands if re.match(tree.regex, chr(low)))
