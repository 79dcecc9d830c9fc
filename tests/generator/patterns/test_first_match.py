"""%first-match gives the tokens that PLY's lexer gives."""

import re
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ply import lex

from sdt_runtime import TranslationError
from support import analysis, build, errors, said_of

ATOMS = st.sampled_from(["a", "b", "ab", "[ab]", "[^a]", r"\w", r"\s", " ", "é", "[+]"])
REGEXES = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.builds("{}{}".format, inner, inner),
        st.builds("(?:{}|{})".format, inner, inner),
        st.builds("{}(?:{}){}".format, ATOMS, inner, st.sampled_from(["*", "+", "?", "+?"])),
    ),
    max_leaves=4,
).flatmap(lambda regex: st.sampled_from([regex] * 8 + [rf"{regex}\b", f"{regex}(?!b)"]))


def by_ply(patterns, literals, text):
    """PLY orders its rules by the lines of their functions."""
    rules = {"tokens": [f"T{n}" for n in range(len(patterns))], "literals": literals}
    for n, (regex, is_ignored) in enumerate(patterns):
        exec("\n" * n + f"def t_T{n}(t): return {None if is_ignored else 't'}", rules)
        rules[f"t_T{n}"].regex, rules[f"t_T{n}"].__module__ = regex, __name__
    rules["t_error"] = lambda token: token.lexer.skip(len(text))
    module = SimpleNamespace(**rules, __file__=__file__)
    lexer = lex.lex(module, reflags=re.MULTILINE, errorlog=lex.NullLogger())
    lexer.input(text)
    return [(token.type, token.value) for token in lexer]


@settings(max_examples=150)
@given(
    st.lists(st.tuples(REGEXES, st.booleans()), min_size=1, max_size=5),
    st.lists(st.sampled_from("ab+ "), unique=True, min_size=1),
    st.lists(st.text("aabb+ \né", max_size=10), min_size=5, max_size=8),
    st.sampled_from(["", "%mode other\n%ignore <other> /[ab]+/"]),
)
def test_random_scanners_agree_with_ply(patterns, literals, texts, mode):
    lines, names = ["%first-match", "%param seen = []", mode], {repr(x): x for x in literals}
    for n, (regex, is_ignored) in enumerate(patterns):
        lines.append(f"{'%ignore' if is_ignored else f'%token T{n}'} /{regex}/")
        names |= {} if is_ignored else {f"T{n}": f"T{n}"}
    choices = [f"{name} {{ seen.append(({kind!r}, $1)) }}" for name, kind in names.items()]
    found = analysis("\n".join([*lines, "%%", f"s : ({' | '.join(choices)})* ;"]))
    hidden = [x.line for x in found.problems.in_order() if "this pattern never wins" in x.message]
    losers = {f"T{line - 4 - mode.count(chr(10))}" for line in hidden}
    module = found.load()
    for text in texts:
        seen = []
        try:
            module.translate(text, seen=seen)
        except TranslationError as wrong:
            assert "character" in wrong.diagnostics[0].message
        assert seen == by_ply(patterns, literals, text)
        assert losers.isdisjoint(kind for kind, _ in seen)


@pytest.mark.parametrize("slow", ["", "%ignore /^#/"])
def test_the_longest_literal_wins_where_no_pattern_matches(slow):
    module = build(f"%first-match\n{slow}\n%token A /<a/\n%%\ns : (A | '<' | '<=' | '<<=')* ;")
    assert module.translate("<<=<=<<a" * 3000).value == ["<<=", "<=", "<", "<a"] * 3000


@pytest.mark.parametrize(
    ("declarations", "rule", "said"),
    [
        ("%token ID /[a-z]+/", "ID 'if'", r"'if' never wins: under %first-match, ID (g.sdt:2)"),
        ("%token IF 'if' ID /[a-z]+/", "ID IF", r"declare the pattern /if\b/ before it"),
        (r"%token ID /\w+/ IF /if\b/", "ID IF", "declare this one before it"),
        (r"%token INT /\d+/ REAL /\d+\.\d+/", "INT REAL", "INT (g.sdt:2) matches first"),
        ("%token A /a/ B /b/ C /[ab]c/", "A B C", "A (g.sdt:2), B (g.sdt:2) matches"),
        ("%token LT /</", "LT '<='", "declare the pattern /<=/ before it"),
        ("%token A /a/ B /[a-z]+/", "A B", None),
        ("%token IF 'if' ID /[a-z]+/ { if $$ == 'if': set_token('IF') }", "ID IF", None),
        ("%mode m\n%token <m> A /a/\n%token B /ab/ { push_mode('m') }", "A B", None),
    ],
)
def test_what_is_hidden_is_reported(declarations, rule, said):
    report = said_of(f"%first-match\n{declarations}\n%%\ns : {rule} ;")
    assert said in report if said else not report


def test_errors_are_repaired():
    module = build("%first-match\n%token IF /if/ N /[0-9]+/\n%ignore /\\s+/\n%%\ns : (IF N ';')* ;")
    assert [error[:2] for error in errors(module, "if 1\nif 2;\n3;")] == [(2, 1), (3, 1)]
