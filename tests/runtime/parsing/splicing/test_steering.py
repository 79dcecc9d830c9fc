"""<<EOF>>, and the helpers that change what the scanner reads."""

import itertools
import random
import subprocess

import pytest

from sdt_runtime import TranslationError
from support import SEEDS, build, emitted, errors, failure, oracle, said_of, with_words

WORDS = "s : ( ID { emit($1, @1.filename, @1.line, @1.column) } )* { $$ = @$ } ;"
INCLUDING = r"""
%param files = {}
%ignore /<\w+>/ { push_input(files[$$[1:-1]], $$[1:-1]) }
%ignore /#line \d+( \w+)?/ { set_line(int($$.split()[1]), *$$.split()[2:]) }
"""
# What a rule does, in flex and in sdt. Each shows its text at the end.
DEEDS = [
    ("", "pass"),
    ("yymore();", "yymore()"),
    ("if (yyleng > 2) yyless(yyleng - 1);", "if len($$) > 2: yyless(len($$) - 1)"),
    ("if (yyleng > 1 && yyleng < 4) yyless(yyleng / 2);", "if 1 < len($$) < 4: shorten($$)"),
    ("if (yyleng > 5) yyterminate();", "if len($$) > 5: yyterminate()"),
    ("BEGIN(YY_START ? INITIAL : X);", "flip()"),
]
DRIVER = r"""
%%
int main(int count, char **texts) {
    yy_scan_string(texts[1]);
    while (yylex()) printf("[%s]", yytext);
}
"""


@pytest.mark.parametrize("seed", range(SEEDS // 5))
def test_against_flex(seed, folder):
    oracle("flex", "gcc")
    chance = random.Random(seed)
    flex = ["%option noyywrap", "%x X", "%%", '<INITIAL><<EOF>> { printf("[]"); return 0; }']
    ours = ["%open-mode X", "%token T <<EOF>>", "%init { modes = ['X', 'INITIAL'] }"]
    ours.append("%init { def flip(): set_mode(modes[0]); modes.reverse() }")
    ours.append("%{ def shorten(text): yyless(len(text) // 2) %}")
    for pattern in [*chance.sample(["a+", "ab", "b[ac]*", "c+b", "[ab]c", " +"], 4), "[abc ]"]:
        (in_c, in_python), is_token = chance.choice(DEEDS), chance.random() < 0.6
        flex.append(f"<*>{pattern.replace(' +', '[ ]+')} {{ {in_c} {'return 1;' * is_token} }}")
        ours.append(
            f"{'%token <*> T' if is_token else '%ignore <*>'} /{pattern}/ {{ {in_python} }}"
        )
    (folder / "s.l").write_text("\n".join(flex) + DRIVER)
    subprocess.run("flex s.l && gcc -w lex.yy.c", shell=True, check=True)
    module = build("\n".join([*ours, "%%", "s : T* ;"]))
    for text in ("".join(chance.choices("aabbc ", k=20)) for _ in range(25)):
        expected = subprocess.run(["./a.out", text], capture_output=True, text=True).stdout
        for result in module.translate(text), module.translate_lines(text):
            assert "".join(f"[{each}]" for each in result.value) == expected, text


def test_inserted_tokens_come_first_and_have_the_place_of_the_match():
    module = with_words(
        "s : ( (NUM | ';' | ID) { emit($1, @1.text, @1.column) } )* ;",
        "%token ID /!+/ { for n in range(len($$)): insert_token('NUM', n) }\n"
        "%ignore /,/ { insert_token(';') }",
    )
    assert emitted(module, "a !! ,") == ["a a 1", "0 !! 3", "1 !! 3", "!! !! 3", "None , 6"]
    assert [each.type for each in module.tokenize("!,")] == ["NUM", "ID", ";"]


def test_yyless_cuts_the_value_and_the_place_at_once():
    rule = r"%token NUM /[0-9]+x/ { yyless(len($$) - 1); $$ = int($$), @$.text }"
    assert with_words("s : NUM ID { $$ = $1, $2 } ;", rule).translate("12x").value == (
        (12, "12"),
        "x",
    )


def test_an_ending_matches_once_in_each_mode():
    module = with_words(
        "s : (ID | LAST)* ;",
        "%mode m\n%ignore '(' { push_mode('m') }\n%ignore <m> /./\n"
        "%token <m> LAST <<EOF>> { pop_mode(); $$ = 'm' }\n%token <*> LAST <<EOF>>",
    )
    assert module.translate("a (bc").value == ["a", "m", ""]
    assert module.translate("").value == [""]


def test_an_endings_own_error_replaces_that_for_an_unfinished_mode():
    modes = "%mode m\n%ignore '(' { push_mode('m') }\n%ignore <m> /./\n%ignore <*> <<EOF>> "
    module = with_words("s : ID ID ;", modes + "{ error('not closed') }")
    assert errors(module, "a (b") == [(1, 5, "not closed")]
    module = with_words("s : ID ID ;", modes + "{ pass }")
    assert errors(module, "a (b") == [(1, 3, "the input ends inside the m that begins here")]


@pytest.mark.parametrize("how", ["translate", "translate_lines"])
def test_places_name_their_own_file_and_line(how):
    files = {"one": "\r\nb <two> c", "two": "#line 70 gen\nd\n\n e"}
    text = "a <one>\n#line 9\nf\n#line 1 other\ng <two>"
    result = getattr(with_words(WORDS, INCLUDING), how)(text, "main", files=files)
    assert str(result.code).split("\n")[:7] == [
        *("a main 1 1", "b one 2 1", "d gen 70 1", "e gen 72 2", "c one 2 9"),
        *("f main 9 1", "g other 1 1"),
    ]
    assert result.value.text == text


def test_errors_in_an_included_text_show_its_line():
    with pytest.raises(TranslationError) as wrong:
        with_words(WORDS, INCLUDING).translate("a <one>\n\n 2 b", files={"one": "b\nc 1 d e f g"})
    places = [(x.filename, x.line, "".join(x.excerpt)) for x in wrong.value.diagnostics]
    assert places == [("one", 2, "c 1 d e f g"), ("<input>", 3, " 2 b")]


def test_an_include_that_never_ends_is_refused():
    with pytest.raises(TranslationError, match="limit of 100 deep") as wrong:
        with_words(WORDS, INCLUDING).translate("<a>", files={"a": "<b> <b>", "b": "\n<a>"})
    assert "a includes b, which includes a again" in str(wrong.value)


def test_a_rule_and_init_may_include_text():
    module = with_words(
        's : ( ID | "use" NUM { push_input("x " * int($2), "m") } | "stop" { yyterminate() } )* ;',
        '%init { push_input("first", "prelude") }',
    )
    assert module.translate("a use 2 b stop ?").value == [
        "first",
        "a",
        "use",
        "x",
        "x",
        "b",
        "stop",
    ]


def test_a_grammars_own_names_stay_its_own():
    module = build(
        "%token A /a/ { $$ = yyless($$) }\n%init { set_line = len }\n%%\n"
        "s : A { $$ = set_line($1), tokenize.__name__ } ;\n%%\n"
        "import tokenize\ndef yyless(text): return text * 3\ntranslate_lines = 1"
    )
    assert (module.translate("a").value, module.translate_lines) == ((3, "tokenize"), 1)


def test_a_helper_works_in_another_module(folder, monkeypatch):
    (folder / "closing.py").write_text(
        "from sdt_runtime import insert_token\ndef close(): insert_token('ID', 'z')"
    )
    monkeypatch.syspath_prepend(folder)
    ignore = "\n%ignore '!' { close() }"
    module = with_words("s : ID* ;", "%{ from closing import close, insert_token %}" + ignore)
    with pytest.raises(RuntimeError, match="did not see this call of insert_token"):
        module.translate("a !")
    named = "%{\nfrom sdt_runtime import insert_token\nfrom closing import close\n%}"
    assert with_words("s : ID* ;", named + ignore).translate("a !").value == ["a", "z"]


@pytest.mark.parametrize(
    ("action", "said"),
    [
        ("yyless(0)", "has given this text back 10,000 times"),
        ("yyless(len($$) + 1)", "0 to 1, not 2"),
        ("insert_token($$ + 'D')", "there is no token !D"),
        ("push_input([], 'name')", "takes the text to scan, not list"),
        ("set_line($$)", "convert it with int"),
    ],
)
def test_misuse_that_only_a_run_shows(action, said):
    with pytest.raises((RuntimeError, TypeError, ValueError), match=said):
        with_words("s : ID* ;", f"%ignore '!' {{ {action} }}").translate("a !")


@pytest.mark.parametrize(
    ("declaration", "action", "said"),
    [
        ("", "yymore()", "error: yymore() works only in the action of a %token"),
        ("%{ yyterminate() %}", "", "error: yyterminate() works only during a translation"),
        (
            "%ignore '!' { insert_token('IDD') }",
            "",
            "error: there is no token IDD; did you mean ID?",
        ),
        ("%ignore '!' { yyless(-1) }", "", "yyless(len($$) - 1)"),
        ("%ignore '!' { push_input($$) }", "", "write push_input(text, filename)"),
        ("%ignore '!' { yyterminate }", "", "yyterminate"),
        ("%token ID <<EOF>>\n%token ID <<EOF>>", "", "error: INITIAL already has its <<EOF>>"),
        ("%ignore '!' { $$ = ''; yymore() }", "", "warning: yymore() passes on the text as it was"),
        ("", "} <<EOF>> {", "error: <<EOF>> is a pattern; declare"),
        ("%ignore <<EOF>>", "", "warning: with no action, this does nothing"),
        ("%token ID 257", "", "error: a token needs no number"),
        ("%token END 0 /x/", "", "error: END is the end of the input"),
    ],
)
def test_misuse_is_reported_when_the_grammar_is_built(declaration, action, said):
    assert said in said_of(f"%token ID /a/\n{declaration}\n%%\ns : ID {{ {action} }} ;")


def test_a_syntax_error_at_an_inserted_token():
    module = with_words("s : ID+ ;", "%ignore '!' { insert_token('NUM') }")
    assert failure(module, "a ! b").diagnostics[0].message.startswith("unexpected NUM '!'")


def test_a_rule_that_includes_after_the_end_is_told_so():
    with pytest.raises(RuntimeError, match="comes too late"):
        with_words('s : ID+ { push_input("b", "more") } ;').translate("a")


def test_the_end_comes_again_after_a_text_that_its_action_includes():
    ending = (
        "%param left = []\n%ignore <<EOF>> { if name := next(left, None): push_input(name, name) }"
    )
    module = with_words("s : ID* ;", ending)
    assert module.translate("a", left=iter("bc")).value == ["a", "b", "c"]
    with pytest.raises(TranslationError, match="has included 10,000 texts"):
        module.translate("a", left=itertools.repeat("b"))
