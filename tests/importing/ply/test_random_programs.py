"""Seeded random lexers and parsers, against PLY and sly themselves."""

import random

import pytest

from ply_programs import alike
from support import SEEDS

pytestmark = pytest.mark.usefixtures("folder")

PATTERNS = [
    "a",
    "ab",
    "a+",
    "[ab]+",
    "b|ba",
    "ab?c",
    "c+",
    "[a-c]",
    "a b",
    r"\ba\b",
    "<",
    "<=",
    "/",
]
PATTERNS += [r"<[^>]*>", r"\#.*", "(?:ab)+c", "=+", r"\s+", "c$", "^b"]
OPERATORS = "+-*<"


def ply_program(lexer, precedence, functions):
    lines = [*lexer, f"precedence = {precedence}"]
    for number, (left, rights, body) in enumerate(functions):
        rules = f"{left} : " + "\n    | ".join(rights)
        lines += [f"def p_{number}(p):", f'    """{rules}"""', f"    p[0] = {body}"]
    return "\n".join(lines)


def sly_program(lexer, precedence, functions):
    lines = ["from sly import Lexer, Parser", "class Words(Lexer):", *(f"    {x}" for x in lexer)]
    lines += ["class Rules(Parser):", "    tokens = Words.tokens", f"    precedence = {precedence}"]
    for left, rights, body in functions:
        lines += [f"    @_({', '.join(map(repr, rights))})", f"    def {left}(self, p):"]
        lines += [f"        return {body}"]
    return "\n".join(lines)


@pytest.mark.parametrize("is_sly", [False, True])
@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_lexers(seed, is_sly):
    chance = random.Random(seed)
    prefix, own = ("", "self, ") if is_sly else ("t_", "")
    patterns = {f"T{n}": x for n, x in enumerate(chance.sample(PATTERNS, chance.randint(2, 5)))}
    literals = chance.sample("<=/c", 2)
    lexer = [f"tokens = {[*patterns, 'KEY']}", f"literals = {literals}"]
    lexer += [f"{prefix}ignore = {chance.choice(['', ' ', ' b'])!r}"]
    for name, regex in patterns.items():
        head = [f"def t_{name}(t):", f"    {regex!r}"]
        head = [f"@_({regex!r})", f"def {name}(self, t):"] if is_sly else head
        lookup = f"    t.type = {{'ab': 'KEY'}}.get(t.value, {name!r})"
        lexer += chance.choice(
            [
                [f"{prefix}{name} = {regex!r}"],
                [f"{prefix}{name} = {regex!r}", *[f"{name}['ab'] = KEY"] * is_sly],
                [*head, lookup, "    return t"],
                [*head, "    if len(t.value) > 1: return t"],
            ]
        )
    skip = "self.index += 1" if is_sly else "t.lexer.skip(1)"
    lexer += [f"def {prefix}error({own}t):", "    print(t.value[0])", f"    {skip}"]
    symbols = [*patterns, "KEY", *map(repr, literals)]
    last = "p._slice[1].type, p[1]" if is_sly else "p.slice[2].type, p[2]"
    first = "p[0]" if is_sly else "p[1]"
    functions = [("s", [""], "[]"), ("s", [f"s {x}" for x in symbols], f"[*{first}, {last}]")]
    texts = ["".join(chance.choices("aabbc <=>/#\n", k=chance.randint(1, 12))) for _ in range(40)]
    program = (sly_program if is_sly else ply_program)(lexer, [], functions)
    _, outcomes = alike(program, *texts, is_clean=False)
    assert "refused" not in outcomes


@pytest.mark.parametrize("is_sly", [False, True])
@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_precedence_and_conflicts(seed, is_sly):
    chance = random.Random(seed)
    prefix = "" if is_sly else "t_"
    lexer = ["tokens = ['N']", f"{prefix}N = 'n'", f"literals = '{OPERATORS}?:!()'"]
    ranked = chance.sample([*OPERATORS, "?", ":", "!"], chance.randint(1, 6))
    precedence = [(chance.choice(["left", "left", "right", "nonassoc"]), x) for x in ranked]
    rights = [f"e '{x}' e" for x in OPERATORS] + ["e '?' e", "e '?' e ':' e", "e '!'", "'(' e ')'"]
    rights += ["'-' e" + chance.choice(["", f" %prec {ranked[0]!r}"])]
    chance.shuffle(rights)
    body = "tuple(p)" if is_sly else "p[1:]"
    atoms = chance.sample([("a", ["N"], "'a'"), ("b", ["N"], "'b'")], 2)
    functions = [("e", rights[:4], body), ("e", ["a", "b", *rights[4:]], body), *atoms]

    def sentence(depth):
        words = chance.choice(rights).split("%")[0].split() if depth else ["n"]
        return "".join(
            sentence(chance.randrange(depth)) if x == "e" else x.strip("'") for x in words
        )

    program = (sly_program if is_sly else ply_program)(lexer, precedence, functions)
    _, outcomes = alike(program, *(sentence(4) for _ in range(40)), is_clean=False)
    assert outcomes.count("refused") < len(outcomes)
