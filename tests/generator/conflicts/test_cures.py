"""Every cure that is printed is followed to the letter, and its conflicts must then be gone."""

import random
import re

import pytest

from generator.conflicts.following import cures, follow
from generator.tables.test_against_bison import RandomGrammar, bison_counts
from sdt.generator.conflicts import trials
from sdt_runtime import TranslationError
from support import SEEDS, analysis, build, oracle, said_of

LONGEST_INPUT = 4


def random_statements(seed, name):
    """A little language with a student's mistakes, and declarations that are half done."""
    chance = random.Random(seed)
    operators = ["'+'", "'-'", "'*'", "'='", "'\\''", "AND"]
    lines = ["%token IF ELSE DO ID AND"]
    for token in chance.sample([*operators, "ELSE", "')'", "IF"], chance.choice([0, 0, 1, 3, 5])):
        lines.append(f"%{chance.choice(['left', 'right', 'nonassoc', 'precedence'])} {token}")

    def action():
        return chance.choice(
            ["", "", "", "", "{ print(1); }", "{ print(1); }", "{ print(2); }", "m"]
        )

    test = f"IF '(' e ')' {action()} s"
    statements = [
        f"{test} | {test} {action()} ELSE s",
        f"{test} tail",
        f"{action()} DO body",
        f"ID {action()} ':' s | ID ':' ':'",
        "name '.' '=' | kind '.' '*'",
        "'{' list '}'",
        "'{' list '}' | %empty",
    ]
    if name.endswith(".sdt"):
        statements += [f"{test} (ELSE s)?", "'[' s* ']' | DO?", "'[' s* ']' | ID*", "ID? ID DO"]
    expressions = [f"e {operator} e" for operator in operators]
    expressions += ["'-' e", "e op e", f"e {action()} '*' e", "DO e", "e '!'", "e e"]
    lines += [
        "%%",
        f"s : e ';' | {' | '.join(chance.sample(statements, chance.randint(1, 2)))} ;",
        f"e : ID\n  | {' | '.join(chance.sample(expressions, chance.randint(1, 3)))} ;",
    ]
    helpers = {
        "tail": "| ELSE s",
        "body": "s | %empty",
        "list": chance.choice(["%empty | list s", "s list |", "list list | s"]),
        "name": "ID",
        "kind": "ID | DO",
        "op": "'+' | '*'",
        "m": "%empty",
    }
    used = " ".join(lines).split()
    return "\n".join([*lines, *(f"{k} : {v} ;" for k, v in helpers.items() if k in used)]) + "\n"


def short_inputs(grammar):
    """All that the rules derive, up to a length."""
    found = {token: {(token.name,)} for token in grammar.tokens}
    found |= {symbol: set() for symbol in grammar.nonterminals}
    size = None
    while size != (size := sum(map(len, found.values()))):
        for rule in grammar.rules:
            starts = {()}
            for symbol in rule.right:
                ends = found[symbol]
                starts = {a + b for a in starts for b in ends if len(a) + len(b) <= LONGEST_INPUT}
            found[rule.left] |= starts
    return found[grammar.rules[0].right[0]]


def check_cures(text, name, folder):
    """The texts that come of the cures, each of which is seen to work."""
    before = analysis(text, name, explain_all=True)
    texts = []
    for diagnostic, steps in cures(before):
        texts.append(follow(before, steps))
        after = analysis(texts[-1], name)
        assert not after.problems.has("error")
        old, new = before.automaton.counts(), after.automaton.counts()
        for kind in ("shift", "reduce"):
            said = re.search(rf"(\d*) ?{kind}/reduce conflict", diagnostic.message)
            cured = int(said[1] or 1) if said else 0
            assert new[f"{kind}_reduce"] <= old[f"{kind}_reduce"] - cured, texts[-1]
        assert short_inputs(after.automaton.grammar) == short_inputs(before.automaton.grammar)
        if name.endswith(".y"):
            assert bison_counts(folder, texts[-1]) == new
    return texts


@pytest.mark.parametrize("name", ["g.y", "g.sdt"])
@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_cures_of_random_languages_work(seed, name, folder):
    oracle("bison")
    check_cures(random_statements(seed, name), name, folder)


@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_cures_of_random_rules_work(seed, folder):
    text = RandomGrammar(seed).text(lambda number, _: f"{{ print({number % 2}) }}") + "\n"
    try:
        analysis(text)
    except TranslationError:
        return
    check_cures(text, "g.sdt", folder)


ELSE = "s : 'x' | IF '(' ')' s | IF '(' ')' s ELSE s ;"
CURABLE = {
    "else has a level": f"%nonassoc ELSE\n%%\n{ELSE}",
    "the last token has a level": f"%left '(' ')'\n%%\n{ELSE}",
    "both have one level": f"%precedence ')' ELSE\n%%\n{ELSE}",
    "the else part is a rule": "%right ELSE\n%%\ns : 'x' | IF s t ;\nt : | ELSE s ;",
    "an empty rule with a name": "%%\ns : 'x' | IF s t ;\nt : none | ELSE s ;\nnone : ;",
    "the new name is taken": f"%token NO_ELSE\n%%\n{ELSE}\ns : NO_ELSE ;",
    "a %prec that has no level": "%%\ns : 'x' | IF s %prec IF | IF s ELSE s ;",
    "the count is declared": f"%expect 1\n%%\n{ELSE}",
    "actions in an if": "%%\ns : 'x' | IF {a();} s | IF {a();} s {b();} ELSE s ;",
    "equal actions with a $n": "%%\ns : IF {a($1);} 'x' '1' | IF {a($1);} 'x' '2' ;",
    "three equal actions": "%%\ns : IF {a();} 'x' '1' | IF {a();} 'x' '2' | IF {a();} 'x' '3' ;",
    "an action before a bar": "%left '+' '|'\n%%\ne : 'n' | e '+' e | '+' e | e {a();} '|' e ;",
    "an action before many tokens": "%%\ns : IF {a();} t '1' | IF t '2' ;\nt : 'a' | 'b' | 'c' ;",
    "two rules that lack one level": "%left '*'\n%%\ns : e | IF f ;\nop : '*' ;\n"
    "e : 'n' | e '+' e | e op e %prec '*' ;\nf : 'n' | f '+' f ;",
    "an operator in a rule": "%%\ne : 'n' | e op e ;\nop : '+' | '*' ;",
    "an item that can be empty": "%%\nl : | l i ;\ni : 'x' | m ;\nm : | 'y' ;",
}


@pytest.mark.parametrize("name", ["g.y", "g.sdt"])
@pytest.mark.parametrize("case", CURABLE)
def test_a_usual_mistake_is_one_cause_with_a_whole_cure(case, name, folder):
    oracle("bison")
    [cured] = check_cures(f"%token IF ELSE\n{CURABLE[case]}\n", name, folder)
    assert "conflict" not in said_of(cured, name)


@pytest.mark.parametrize("name", ["g.y", "g.sdt"])
@pytest.mark.parametrize("empty", ["%empty", "none ;\nnone : %empty"])
def test_an_action_is_not_blamed_for_an_optional_part(empty, name):
    rules = f"all : | s all ;\ns : 'x' | {{ print(); }} 'w' part ;\npart : s | {empty} ;"
    said = said_of(f"%%\n{rules}", name)
    assert said.count("warning") == 1
    assert "the grammar is ambiguous" in said


def test_operators_get_their_usual_levels():
    text = """%token N /[0-9]/ { $$ = int($$) }
%left '+'
%%
s : e { emit($1) } ;
e : N | e '^' e { $$ = $1 ** $3 } | e '*' e { $$ = $1 * $3 } | '-' e { $$ = -$2 }
  | e '-' e { $$ = $1 - $3 } | e '+' e { $$ = $1 + $3 } ;
"""
    found = analysis(text)
    [(_, steps)] = cures(found)
    module = build(follow(found, steps))
    for sum_ in ["9-3-2+1", "1+2*3-4", "2^3^2", "-2^2", "2*-3*4-1"]:
        assert str(module.translate(sum_).code[0]) == str(eval(sum_.replace("^", "**")))


def test_precedence_is_not_offered_where_it_would_hide_refused_inputs():
    said = said_of("%%\ns : a 'x' '1' | 'n' 'x' '2' ;\na : 'n' | a 'n' ;")
    assert "No cure was found." in said
    assert "%prec" not in said


def test_trials_stop_at_their_limit_and_the_report_says_so(monkeypatch):
    built = []
    automaton = trials.Automaton
    monkeypatch.setattr(trials, "Automaton", lambda *given: built.append(1) or automaton(*given))
    monkeypatch.setattr(trials, "_EFFORT", 3000)
    choices = " | ".join(f"'{n}' | '{n}'" for n in range(10))
    said = said_of(f"%%\ns : {choices} ;")
    assert 0 < said.count("Cure:") == len(built) < 10
    assert said.count("within the limit on trials") == 10 - len(built)
