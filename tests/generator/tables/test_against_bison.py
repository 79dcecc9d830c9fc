"""Seeded random grammars, through sdt and through Bison. SDT_SEEDS=2000 makes a longer run."""

import re
import subprocess

import pytest

from random_grammars import RandomGrammar
from sdt_runtime import TranslationError
from support import SEEDS, analysis, build, oracle


def bison_counts(folder, text):
    (folder / "g.y").write_text(text)
    command = ["bison", "-Wnone", "--report=state", "--report-file=report", "-o", "g.c", "g.y"]
    if subprocess.run(command, cwd=folder, capture_output=True).returncode:
        return None
    report = (folder / "report").read_text("utf-8")
    conflicts = " ".join(re.findall(r"(?m)^State \d+ conflicts:.*", report))
    return {
        "rules": max(map(int, re.findall(r"(?m)^ +(\d+) +(?:\S+:|\|)", report))),
        "states": len(re.findall(r"(?m)^State \d+$", report)),
        "shift_reduce": sum(map(int, re.findall(r"(\d+) shift/reduce", conflicts))),
        "reduce_reduce": sum(map(int, re.findall(r"(\d+) reduce/reduce", conflicts))),
    }


def check_run(module, text, line):
    *events, outcome = line.split()
    log = []
    try:
        module.translate(text, log=log)
        diagnostics = []
    except TranslationError as wrong:
        diagnostics = wrong.diagnostics
    if outcome == "loops":
        return  # it is enough that sdt came to an end
    assert log == [event for event in events if event[0] != "!"], text
    # Yacc may report one token twice, and stops where sdt goes on to find more.
    wanted = list(dict.fromkeys(min(int(e[1:]), len(text) + 1) for e in events if e[0] == "!"))
    columns = [each.column for each in diagnostics if "an action" not in each.message]
    assert (columns if outcome == "yes" else columns[: len(wanted)]) == wanted, text
    assert bool(diagnostics) == (outcome == "no" or bool(wanted)), text


# The last three raise YYERROR while an earlier error is being recovered from.
@pytest.mark.parametrize("seed", sorted({*range(SEEDS), 300, 382, 630}))
def test_counts_acceptance_and_order_of_actions(seed, tmp_path):
    oracle("bison", "gcc")
    grammar = RandomGrammar(seed)
    counts = bison_counts(tmp_path, grammar.as_yacc())
    if counts is None:
        with pytest.raises(TranslationError, match="matches no input"):
            analysis(grammar.as_yacc(), "g.y")
        return
    assert analysis(grammar.as_yacc(), "g.y").automaton.counts() == counts
    automaton = analysis(grammar.as_sdt("")).automaton
    assert automaton.counts() == counts
    if automaton.can_reduce_for_ever and "YY" in grammar.as_sdt(""):
        return  # sdt refuses an endless run of reductions, even if an action would break out of it
    subprocess.run(["gcc", "-w", "-o", "g", "g.c"], cwd=tmp_path, check=True)
    inputs = grammar.inputs()
    lines = subprocess.check_output([tmp_path / "g"], input="\n".join(inputs) + "\n", text=True)
    for scanner in ("", "%ignore /^x/"):
        module = build(grammar.as_sdt(scanner))
        for text, line in zip(inputs, lines.splitlines(), strict=True):
            check_run(module, text, line)


@pytest.mark.parametrize(
    "grammar",
    [
        "%%\nS: A | 'x' A 'b' | 'x' C 'b'; A: 'x' B; B: 'c'; C: 'c';",
        "%nonassoc '<'\n%%\nS: E '<' 'z'; E: E '<' E | 'n';",
        "%left 'l' %left 'x' %left 'h'\n%%\n"
        "S: A 'x' | B 'x' | T; A: 'a' %prec 'l'; B: 'a' %prec 'h'; T: 'a' 'x' 'y';",
        "%%\nS: 'p' X | 'q' Y; X: A | B; Y: B | A; A: 'c'; B: 'c';",
        "%token x\n%%\nS: x | 'x' 'y' | e 'e' | \"x\" | S | 'a' | 'a'; e: 'n';",
        "%nterm Z\n%%\nS: 'a' | A U | Z; A: ; U: 'a' {} U; V: 'v';",
        "%no-default-prec %left '+'\n%%\nE: E '+' E | '-' E %prec '+' | 'n';",
        "%define lr.keep-unreachable-state %left 'a'\n%%\nS: A 'a' | 'a' 'b' 'c'; A: %prec 'a';",
        r"""
        %{ char *s = "%}"; %}
        %code requires { struct x { char c; }; /* } */ }
        %define api.pure
        %name-prefix="p_"
        %glr-parser
        %token <std::map<a, b->c>> END 0 "end" LE 300 "<=" NUM _("number") 'q' a.b-c;
          %left "<=" , '\'' '\x41'
        %destructor { free('}'); } <*> <> NUM
        %%
        s[r] : s[a] "<=" <t>{ '{' }[m] {} "number" %prec 'A' { "\"}" } %dprec 1 ;; | a.b-c END
        %type <t> s ;
        s: /* nothing */ | '\\' '|' ';' // done
        %%
        anything { at all
        """,
    ],
)
def test_corners(grammar, tmp_path):
    oracle("bison")
    assert analysis(grammar, "g.y").automaton.counts() == bison_counts(tmp_path, grammar)


def test_long_chains_need_no_recursion():
    chain = "".join(f"a{n} : a{n + 1} ;\n" for n in range(3000))
    module = build(f"%%\ns : a3000 'y' | a0 | {'e ' * 3000} 'z' ;\n{chain}a3000 : 'x' ;\ne : ;")
    assert module.translate("x").value == "x"


def test_too_many_states_are_refused():
    with pytest.raises(TranslationError, match="limit of 50,000 states"):
        analysis("%%\ns : a b ;\na : " + "'a' " * 25_001 + ";\nb : " + "'b' " * 25_001)


@pytest.mark.parametrize(
    "rules",
    ["s : " + "'a' " * 50_001, "".join(f"s{n} : s{n + 1} ;\n" for n in range(50_001))],
    ids=["one long rule", "many symbols"],
)
def test_a_grammar_that_must_have_too_many_states_is_not_read_to_its_end(rules):
    with pytest.raises(TranslationError, match="limit of 50,000 states") as caught:
        analysis(f"%%\n{rules} ; ! wrong")
    assert len(caught.value.diagnostics) == 1
