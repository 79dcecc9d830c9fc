"""The repair is the one that a person would choose."""

from itertools import islice
from types import SimpleNamespace

import pytest

from bench.slips.scoring import LANGUAGES, Judge
from sdt_runtime import TranslationError
from sdt_translators import pascal_p
from support import build, failure

NAMES = "%token NAME /[A-Za-z]+/\n%token NUM /[0-9]+/\n%ignore /\\s+/\n"
RULES = """
%%
block : step* ;
step  : UNLESS '(' e ')' '{' block '}' (OTHERWISE '{' block '}')? | YIELD e ';'
      | NAME ":=" e ';' | call ';' MORE ;
call  : NAME '(' e ** ',' ')' ;
e     : t | t AT_LEAST t | t '>' t | t '=' t ;
t     : NAME | NUM | call ;
"""
WORDS = ["unless", "otherwise", "yield"]
COMMENTS = """
%mode remark
%ignore "(*" { push_mode("remark") }
%ignore <remark> "*)" { pop_mode() }
%ignore <remark> /./s
"""


def language(spelt=lambda word: f'"{word}"', declarations="", more=""):
    keywords = "".join(f"%token {word.upper()} {spelt(word)}\n" for word in WORDS)
    tokens = f'{keywords}%token AT_LEAST ">="\n{NAMES}'
    return build(declarations + tokens + RULES.replace("MORE", more))


@pytest.fixture(scope="module")
def plain():
    return language()


@pytest.fixture(scope="module")
def c_like():
    return build(LANGUAGES["C-like"].grammar.read_text("utf-8"))


def said(module, text):
    (diagnostic,) = failure(module, text).diagnostics
    return "".join(diagnostic.details).removeprefix("the input would fit ") or diagnostic.message


@pytest.mark.parametrize(
    ("text", "repair"),
    [
        ("yeild x;", "with 'yield' in place of NAME 'yeild', at line 1, column 1"),
        ("Yield 1;", "with 'yield' in place of NAME 'Yield', at line 1, column 1"),
        ("unles (f(a, b))\n{ }", "with 'unless' in place of NAME 'unles', at line 1, column 1"),
        ("x = 1;", "with ':=' in place of '='"),
        ("yield a => b;", "with '>=' in place of '=' '>', at line 1, column 9"),
        ("f(a, b,);", "without ',', at line 1, column 7"),
        ("yield, a;", "without ','"),
        ("f(a b);", "missing ',' before NAME 'b'; expected '(', ')', ',', '=', '>' or '>='"),
        ("yield 2 >= >= 1;", "without '>='"),
    ],
)
def test_slips(plain, text, repair):
    assert said(plain, text) == repair


@pytest.mark.parametrize(
    ("text", "repair"),
    [
        ("x := 1;", "with '=' in place of ':' '='"),
        ("if (a <> b) f();", "with '!=' in place of '<' '>'"),
        ("switch (a) { case 1; f(); }", "with ':' in place of ';'"),
        ("ig (a)\n{ }", "with 'if' in place of NAME 'ig'"),
        ("int a\nint b;", "missing ';' before 'int'"),
        ("int a b\nreturn;", "with ';' in place of NAME 'b'"),
        ("int a b;", "missing ',' before NAME 'b'"),
    ],
)
def test_slips_that_could_be_read_in_another_way(c_like, text, repair):
    assert said(c_like, f"void g() {{ {text} }}").startswith(repair)


def test_expected_still_has_the_names(plain):
    (diagnostic,) = failure(plain, "yield 1 2;").diagnostics
    assert diagnostic.expected == ("AT_LEAST", "';'", "'='", "'>'")


@pytest.mark.parametrize(
    "options",
    [
        {"spelt": lambda word: f"/{word}/i"},
        {"spelt": lambda word: f"/{''.join(f'[{c.upper()}{c}]' for c in word)}/"},
        {"spelt": lambda word: f"/{word}\\b/", "declarations": "%ignore-case\n"},
        {"declarations": COMMENTS},
        {"declarations": COMMENTS, "more": "| '!' { set_mode('INITIAL') }"},
        {"more": "| error ';'"},
    ],
    ids=["flag", "classes", "ignore-case", "modes", "modes set by rules", "error rule"],
)
def test_a_keyword_is_respelt_however_it_is_declared_and_scanned(options):
    module = language(**options)
    start = "x := 1;\n" * 400 + ("(* it's ) { *)" if "remark" in str(options) else "")
    wanted = "with 'otherwise' in place of NAME 'othewise', at line 403, column 1"
    assert said(module, f"{start}\nunless (x) {{ f(x); }}\nothewise {{ }}") == wanted


def test_looking_back_runs_no_action_twice():
    module = language(declarations=COMMENTS + "%token NUM /#/ { warning('seen') }\n")
    wrong = failure(module, "x := #; unles (#) { }")
    assert "'unless'" in str(wrong)
    assert [each.column for each in wrong.warnings] == [6, 16]


def test_keywords_that_an_action_picks_out_are_known_by_their_names():
    action = "{ if $$ in ('unless', 'otherwise', 'yield'): set_token($$.upper()) }"
    module = language(lambda _: "", f"%token NAME /[a-z]+/ {action}\n")
    assert said(module, "unless (x) { } otherwize { }").startswith("with OTHERWISE in place of")


def test_a_misspelling_right_after_another_is_found_too(plain):
    wrong = failure(plain, "yeild a;\nyiel b;\nyieldd c;").diagnostics
    assert ["with 'yield' in place" in each.details[0] for each in wrong] == [True] * 3


def test_a_misspelt_keyword_is_not_also_an_undeclared_name():
    program = "program p;\nvar n: integer;\nbegin\n  whlie n < 3 do n := n + 1\nend."
    assert said(pascal_p, program).startswith("with 'while' in place of ID 'whlie'")


PAIR = "%%\ns : NUM '+' (GHOST | '(' NUM ')') ;"


@pytest.mark.parametrize(
    "declarations",
    [
        f"%token GHOST\n{NAMES}",
        f"%token GHOST\n{NAMES}{COMMENTS}",
        f"{NAMES}%token GHOST /ghost/\n",
    ],
    ids=["no pattern", "modes", "never wins"],
)
def test_a_token_that_no_text_gives_is_never_proposed(declarations):
    (diagnostic,) = failure(build(declarations + PAIR), "1 +").diagnostics
    assert "ghost" not in str(diagnostic).lower()
    assert diagnostic.expected == ("GHOST", "'('")


def test_a_token_that_set_token_gives_may_be_proposed():
    module = build("%token GHOST\n%token NUM /[0-9]/ { if $$ == '0': set_token('GHOST') }\n" + PAIR)
    assert said(module, "1+").startswith("with GHOST before")


def test_any_token_may_come_from_the_callers_scanner():
    module = build("%token GHOST NUM YIELD NAME\n" + PAIR + "\ns : YIELD NUM | NAME '=' NUM ;")

    def repair(*pairs):
        with pytest.raises(TranslationError) as caught:
            module.translate_tokens(SimpleNamespace(type=t, value=v) for t, v in pairs)
        return caught.value.diagnostics[0].details[0]

    assert "with GHOST before" in repair(("NUM", 1), ("+", "+"))
    assert "with YIELD in place of NAME 'yeild'" in repair(("NAME", "yeild"), ("NUM", 1))


def test_a_list_that_is_cut_starts_with_the_likeliest():
    operators = " | ".join(f'"{sign}="' for sign in "!%&*+-/<>^|")
    module = build(f"{NAMES}%%\ns : '(' NUM (({operators} | \"and\" | '+' | ',') NUM)* ')' ;")
    message = failure(module, "(1 ?").diagnostics[0].message
    assert message.partition("expected ")[2].partition("expected ")[2].startswith("')', ',', 'and'")


def test_many_small_mistakes_do_not_use_up_the_search(plain):
    wrong = failure(plain, "x := f(g(1;\nyield x;\n" * 45).diagnostics
    assert [each.message.partition(" before")[0] for each in wrong] == ["missing ')' ')'"] * 45


@pytest.mark.parametrize("name", LANGUAGES)
def test_most_slips_get_the_intended_repair_and_one_message(name):
    outcomes = list(islice(Judge(LANGUAGES[name]).outcomes(seed=2), 40))
    assert sum(each.is_intended for each in outcomes) >= 34
    assert sum(len(each.errors) == 1 for each in outcomes) >= 39
