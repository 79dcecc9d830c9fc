"""What becomes of a Lex file's rules, beyond the tokens that they give."""

import pytest

from importing.test_import import imported
from support import build, errors, sdt

KEEP = "%{\nint seen;\nint keep(int line, int token) { seen++; return token; }\n%}\n"


def types(text, source):
    return [token.type for token in build(text).tokenize(source)]


@pytest.mark.parametrize(
    "action",
    [
        "return keep(1, IF);",
        "int token = IF; seen++; return token;",
        "return seen = IF;",
        "return keep(1, IF) + 0;",
        "return yy::parser::make_IF(std::move(place));",
    ],
)
def test_a_token_is_declared_with_its_spelling(action):
    text, _ = imported("%token IF\n%%\ns : IF ;", f"{KEEP}%%\nif {{ {action} }}\n")
    assert '%token IF "if"' in text


def test_a_function_that_changes_the_token_has_the_last_word():
    lex = "%{\nint swap(int t) { if (t == A) t = B; return t; }\n%}\n%%\na return swap(A);\n"
    assert types(imported("%token A B\n%%\ns : A B ;", lex)[0], "a") == ["B"]


@pytest.mark.parametrize(
    "action",
    [
        "char c = *yytext; c += 2; return c;",
        "char c = *yytext; if (c == '+') c = '-'; return c;",
        "if (yyleng) return '-'; return yytext[0];",
    ],
)
def test_a_character_that_is_not_the_one_matched(action):
    text, _ = imported("%%\ns : '-' | '+' '+' ;", f"%%\n[-+] {{ {action} }}\n")
    assert build(text).translate("+").warnings == []


def test_the_action_runs_for_a_character_that_the_grammar_lacks():
    lex = '%%\n[a-z]+ { if (!strcmp(yytext, "if")) return IF; return yytext[0]; }\n'
    module = build(imported("%token IF\n%%\ns : IF | 'x' ;", lex)[0])
    assert [token.type for token in module.tokenize("if")] == ["IF"]
    assert errors(module, "in")


def test_a_struct_is_made_of_the_text():
    struct = "typedef struct { int n; } Pair;\n"
    making = "Pair pair(int n) { Pair p; p.n = n; return p; }\n"
    yacc = f"%{{\n{struct}{making}%}}\n%union {{ Pair pair; }}\n%token <pair> N\n%%\ns : N ;"
    text, _ = imported(yacc, "%%\n[0-9]+ { yylval.pair = pair(atoi(yytext)); return N; }\n")
    assert build(text).translate("12").value.n == 12


def test_text_that_no_rule_matches_is_copied(capsys):
    result = build(imported("%%\ns : 'a' ;", "%%\na return 'a';\n")[0]).translate("a ?")
    assert capsys.readouterr().out == " ?"
    assert [each.message for each in result.warnings] == ["no pattern matches '?'"]


def test_long_definitions_keep_their_names():
    lex = "D [0-9]\nEXP [Ee][-+]?{D}+\nREAL {D}+{EXP}?\nSPARE {EXP}+\n%%\n{REAL} return N;\n"
    text, _ = imported("%token N\n%%\ns : N ;", lex)
    assert "\n%pattern EXP /[Ee][+\\-]?[0-9]+/\n%token N /[0-9]+{EXP}?/\n" in text
    assert "SPARE" not in text


@pytest.mark.parametrize(
    ("lex", "source", "wanted"),
    [
        ("L ^a+\n%%\n{L} return A;\na return B;\n\\n ;", "aa\nbaa", "ABB"),
        ("%option caseless\n%%\n(?-i:ab) return A;\nab return B;", "abAb", "AB"),
        ("%%\n\\r\\n return A;\n\\n return B;", "\r\n\n", "AB"),
        ("%%\n\"//\" { while (input() != '\\n'); }\n\\n return A;", "// x\n\n", "A"),
        ('%%\n"//" { while (input() != 10); unput(10); }\n\\n return A;', "// x\n\n", "AA"),
        ("%x X\n%%\na BEGIN X;\n<X><<EOF>> return A;\n<<EOF>> return B;", "a", "A"),
        ("%x X\n%%\na BEGIN X;\n<<EOF>> return B;", "a", "B"),
    ],
)
def test_the_tokens(lex, source, wanted):
    assert types(imported("%token A B\n%%\ns : A B ;", f"{lex}\n")[0], source) == [*wanted]


def test_a_rule_takes_the_end_of_the_input():
    yacc = "%token A END 0\n%%\ns : A close ;\nclose : ';' | END ;"
    text, notes = imported(yacc, "%%\na return A;\n; return ';';\n<<EOF>> return END;\n")
    assert notes == []
    assert build(text).translate("a").value == "a"


def test_one_warning_for_one_cause():
    _, notes = imported("%%\ns : ;", "%%\na REJECT;\nb REJECT;\nc ;\nd REJECT;\n")
    assert len(notes) == 1
    assert notes[0].endswith("(lines 2, 3, 5)")


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("<<EOF>> { if (seen--) return 'a'; yyterminate(); }", "again after each token"),
        ("b yymore();\n. return *yytext;", "as if no yymore()"),
        ("%%\nint yywrap() { unput('a'); return seen++; }", "yywrap is not converted"),
    ],
)
def test_a_difference_is_warned_of(rules, warning):
    assert any(warning in note for note in imported("%%\ns : 'a' ;", f"{KEEP}%%\n{rules}\n")[1])


def test_the_flag_for_any_letter_case(folder):
    (folder / "g.y").write_text("%token IF\n%%\ns : IF ;")
    (folder / "g.l").write_text("%%\nif return IF;\n")
    assert types(sdt("import", "g.y", "g.l", "-i").stdout, "iF") == ["IF"]
    assert sdt("import", "g.y", "-i").returncode == 2
