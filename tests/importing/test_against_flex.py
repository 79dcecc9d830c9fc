"""Seeded random Lex files, through `sdt import` and through flex."""

import random
import subprocess

import pytest

from sdt.importing.conversion import convert
from sdt_runtime.text.source import Source
from support import SEEDS, build, oracle

NAMES = ["A", "B", "C", "'a'", "'+'"]
ATOMS = [
    "a",
    "b",
    "c",
    '"ab"',
    '"+"',
    "[a-c]",
    "[^a\\n]",
    ".",
    "\\n",
    "[[:upper:]]",
    "\\x62",
    "{D}",
    "{E}",
]
PROLOGUE = """%{
enum { A = 300, B, C };
#define ECHO
#define GIVE(token) return token
int count;
char copy[99];
int counted(int token) { count++; return token; }
%}"""
OWN_CHARACTER = [
    "return yytext[0];",
    "return counted(*yytext);",
    "strcpy(copy, yytext); return copy[0];",
    "char first = yytext[0]; count++; return first;",
    "if (yyleng == 2) return B; return (unsigned char) *yytext;",
]
DRIVER = r"""
%%
int main(int size, char **texts) {
    for (int n = 1; n < size; n++, puts("")) {
        BEGIN INITIAL;
        yy_scan_string(texts[n]);
        for (int token; (token = yylex());) {
            printf("%d:%d ", token, (int)strlen(yytext));
            if (!*yytext) break;  /* <<EOF>> would give its token again */
        }
    }
}
"""
CODES = {"A": 300, "B": 301, "C": 302, "'a'": 97, "'+'": 43}


def pattern(chance, depth, atoms=ATOMS):
    shape = chance.randrange(6) if depth else 0
    if shape < 2:
        return chance.choice(atoms)
    parts = [pattern(chance, depth - 1, atoms) for _ in range(2)]
    if shape == 2:
        return (
            f"({parts[0]}){chance.choice(['*', '+', '?', '{1,2}'])}{parts[1] * chance.randrange(2)}"
        )
    return f"({'|'.join(parts)})" if shape == 3 else "".join(parts)


def with_context(chance, regex):
    """Where both parts vary, flex is right only if the first cannot run on into the second."""
    head = chance.choice(["a+", "(a|ab)+", '"+"a?', "[ab]b*"])
    tail = chance.choice(["c+", '" "*c', "(c|\\nb)", "cc?"])
    return chance.choice([f"{head}/{tail}", f"ab/{regex}", f"{head}$", f"{head}/c"])


def action(chance, helper):
    switch = chance.choice(["", "", "", "BEGIN(X);", "BEGIN S;", "if (yyleng > 1) BEGIN 0;"])
    one, other = chance.sample(NAMES, 2)
    results = [
        *["", f"return {one};"] * 4,
        f"GIVE({one});",
        f"return counted({one});",
        f"return yyleng > 1 ? {one} : {other};",
        f"if (yyleng == 1) return {one};",
        f"if (*yytext == 'b') {chance.choice(['return 0', 'yyterminate()'])}; return {one};",
    ]
    return f"{switch} {chance.choice(['', helper])} {chance.choice(results)}"


def lex_file(chance):
    helper = chance.choice(["", "", "if (yyleng > 1) yyless(yyleng - 1);", "yymore();"])
    keeps_text = helper == "yymore();"
    lines = [
        PROLOGUE,
        "%option noyywrap" + chance.choice(["", "", " caseless"]),
        "%x X\n%s S",
        f"D {pattern(chance, 1, ATOMS[:-2])}|c",
        f"E {pattern(chance, 1, ATOMS[:-1])}c|[ab+]c*\\+",
        "%%",
    ]
    for _ in range(chance.randint(2, 7)):
        modes = chance.choice(["", "", "", "<X>", "<*>", "<S,X>"])
        code = action(chance, helper)
        if keeps_text:  # flex would keep it for the next of the driver's texts
            code = code.replace("yymore(); if (*", "if (*")
        # An empty match would make flex loop, so each pattern has a part that cannot be empty.
        parts = chance.sample([pattern(chance, 3), chance.choice(ATOMS)], 2)
        regex = chance.choice(["".join(parts), chance.choice(ATOMS)])
        if chance.random() < 0.2 and not keeps_text:
            regex, code = chance.choice(["[a+]", "a+"]), chance.choice(OWN_CHARACTER)
        elif chance.random() < 0.3 and not keeps_text:
            regex = with_context(chance, regex)
        # flex decides where a line starts before yyless, and not after it.
        anchor = "^" * (chance.random() < 0.1 and "yyless" not in helper)
        lines.append(f"{modes}{anchor}{regex} {{ {code} }}")
    endings = chance.sample(["<X>", "<S>"], chance.randrange(3)) + [""] * chance.randrange(2)
    for modes in [] if keeps_text else endings:
        lines.append(f"{modes}<<EOF>> return {chance.choice(['0', *NAMES])};")
    return "\n".join(lines) + DRIVER


def converted(lex, ignore_case=False):
    alternatives = "\n| ".join(f't {name} {{ emitCode("{CODES[name]}"); }}' for name in NAMES)
    yacc = Source(f"%token A 300 B 301 C 302\n%%\nt : %empty\n| {alternatives} ;", "g.y")
    text, _ = convert(yacc, Source(lex, "g.l"), ignore_case)
    if "too big to check" in text:
        pytest.skip("the import has warned that it may differ")
    for code in CODES.values():
        text = text.replace(f'emit("{code}")', f"emit(f'{code}:{{len($2)}}')")
    return build(text)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_same_tokens(seed, tmp_path):
    oracle("flex", "gcc")
    chance = random.Random(seed)
    lex = lex_file(chance)
    flags = ["-i"] * (seed % 5 == 0)
    capitals = "BC" if flags or "caseless" in lex else "ABC"  # yytext[0] would tell A from a
    texts = ["".join(chance.choices(f"aaabbbcc+\n {capitals}", k=12)) for _ in range(80)]
    (tmp_path / "g.l").write_text(lex)
    subprocess.run(["flex", "-w", *flags, "g.l"], cwd=tmp_path, check=True)
    subprocess.run(["gcc", "-w", "-o", "g", "lex.yy.c"], cwd=tmp_path, check=True)
    lines = subprocess.check_output([tmp_path / "g", *texts], text=True, timeout=20).splitlines()
    module = converted(lex, bool(flags))
    for text, line in zip(texts, lines, strict=True):
        assert str(module.translate(text).code).split() == line.split(), text


def test_a_stack_of_modes(tmp_path):
    oracle("flex", "gcc")
    lex = (
        r"""
%{
enum { A = 300, B, C };
#define ECHO
%}
%option noyywrap stack
%x COMMENT STRING
%%
<*>"(*"        yy_push_state(COMMENT);
\"             yy_push_state(STRING);
[a-z]+         return A;
<COMMENT>{
  "*)"         yy_pop_state();
  .|\n         ;
}
<STRING>\\.    |
<STRING>[a-z]+ return B;
<STRING>\"     { yy_pop_state(); return C; }
"""
        + DRIVER
    )
    chance = random.Random(1)
    pieces = ["(*", "*)", "*)", '"', "ab", " ", "\\", "*"]
    texts = ["".join(chance.choices(pieces, k=14)) for _ in range(200)]
    (tmp_path / "g.l").write_text(lex)
    subprocess.run("flex -w g.l && gcc -w -o g lex.yy.c", shell=True, cwd=tmp_path, check=True)
    lines = subprocess.check_output([tmp_path / "g", *texts], text=True).splitlines()
    module = converted(lex)
    assert [str(module.translate(t).code).split() for t in texts] == [x.split() for x in lines]


def test_ambiguous_patterns_on_long_texts(tmp_path):
    oracle("flex", "gcc")
    lex = r"""
%{
enum { A = 300, B, C };
%}
%option noyywrap
%%
\"([^"\\\n]+|\\.)*\"                               return A;
"/*"([^*]|[\r\n]|(\*+([^*/]|[\r\n])))*\*+"/"       return B;
([a-z]+" "?)*;                                     return C;
^(a|aa)+(b*c?)*!                                   return A;
.|\n                                               return '+';
"""
    chance = random.Random(1)
    pieces = ['"', "/*", "*/", "*", "\n" * 40, "\\", "a" * 60, "ab " * 20, "bc" * 20, ";", "!"]
    texts = ["".join(chance.choices(pieces, k=7)) for _ in range(40)]
    (tmp_path / "g.l").write_text(lex + DRIVER)
    subprocess.run("flex -w g.l && gcc -w -o g lex.yy.c", shell=True, cwd=tmp_path, check=True)
    lines = subprocess.check_output([tmp_path / "g", *texts], text=True, timeout=20).splitlines()
    module = converted(lex + DRIVER)
    assert [str(module.translate(t).code).split() for t in texts] == [x.split() for x in lines]
