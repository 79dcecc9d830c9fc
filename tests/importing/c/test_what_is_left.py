"""C that has no counterpart in Python is listed, kept, and never passed over in silence."""

import pytest

from sdt.importing.conversion import convert
from sdt_runtime.text.source import Source
from support import build, emitted, errors, said_of

LEX = "%%\n[0-9]+ { yylval = atoi(yytext); return NUM; }\n[a-z] return *yytext;\n[ \\n] ;\n"


def imported(rules, prologue="", lex=LEX):
    yacc = f"%{{ {prologue} %}}\n%token NUM\n%%\n{rules}"
    text, notes = convert(Source(yacc, "g.y"), lex and Source(lex, "g.l"))
    return text, [f"{note.filename}:{note.line}: {note.message}" for note in notes]


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("std::cout << $1;", "C++"),
        ("p = p - 1;", "pointer arithmetic"),
        ("*strchr(p, 'a') = 'x';", "another string"),
        ("goto end;", "goto"),
        ("missing = $1;", "missing"),
        ("srand($1);", "srand"),
        ('if (p == "a") p = 0;', "addresses"),
        ('printf("%d %d", $1);', "too few"),
    ],
)
def test_it_is_an_error_only_when_it_is_reached(statement, cause):
    text, notes = imported(f"s : 'a' | NUM {{ p = line;\n{statement} }} ;", "char line[9], *p;")
    [note] = notes
    assert note.startswith("g.y:5: not converted") and cause in note
    assert f"# {statement}" in text
    module = build(text)
    module.translate("a")
    with pytest.raises(NotImplementedError, match=r"g\.y:5"):
        module.translate("1")


def test_a_rule_that_calls_a_missing_function_warns_and_goes_on():
    text, [note] = imported("s : NUM { $$ = look_up($1) + 2; } ;")
    assert "none of the files defines look_up" in note
    result = build(text).translate("7")
    assert result.value == 2
    assert "look_up was not among the C" in result.warnings[0].message


def test_comments_and_names_are_kept():
    text, _ = imported(
        "s : NUM { /* first */ total += $1; // second\n } ;",
        "\n#define LIMIT 9 /* third */\n/* fourth */\nint total = LIMIT; // fifth\n",
    )
    for line in "# first", "total += $1  # second", "LIMIT = 9  # third", "# fourth":
        assert line in text
    assert "total = LIMIT  # fifth" in text


def test_emit_stands_in_for_an_undefined_emitcode():
    text, notes = imported('s : NUM { sprintf(line, "ldc %d", $1); emitCode(line); };')
    assert emitted(build(text), "7") == ["ldc 7"]
    assert "taken for a string" in notes[0] and "emit stands in" in notes[1]


@pytest.mark.parametrize(
    "yyerror", ["", 'void yyerror(char *s) { printf("%s!", s); }', "yyerror(char *s) { exit(1); }"]
)
def test_a_call_of_yyerror_fails_the_translation(yyerror):
    text, _ = imported('s : NUM { if (!$1) yyerror("zero"); } ;', yyerror)
    module = build(text)
    module.translate("1")
    assert errors(module, "0")[0] == (1, 1, "zero")


def test_exit_ends_the_translation_and_not_its_caller():
    module = build(imported("s : NUM { exit($1); } 'a' ;")[0])
    assert module.translate("0 b").warnings == []
    assert "exit(3)" in errors(module, "3 a")[0][2]


def test_a_token_that_sets_no_value_has_that_of_an_earlier_one(capsys):
    build(imported("s : NUM t { printf(\"%d\", $2); } ; t : 'a' ;")[0]).translate("5 a")
    assert capsys.readouterr().out == "5"


def test_tokens_with_no_pattern_are_explained():
    text, notes = imported("s : NUM ;\n%%\nint yylex(void) { return getchar(); }", lex=None)
    assert any("NUM" in note and "give each a pattern" in note for note in notes)
    assert any("yylex is not converted" in note for note in notes)
    with pytest.raises(NotImplementedError, match="nothing scans NUM"):
        build(text).translate("1")


def test_a_parameter_of_yyparse_gets_what_main_passes(capsys):
    main = 'int main() { int sum = 2; yyparse(&sum); printf("%d", sum); }'
    yacc = f"%parse-param {{int *sum}}\n%token NUM\n%%\ns : NUM {{ *sum += $1; }} ;\n%%\n{main}"
    build(convert(Source(yacc, "g.y"), Source(LEX, "g.l"))[0]).translate("5")
    assert capsys.readouterr().out == "7"


def test_names_and_text_that_mean_something_to_python_or_sdt(capsys):
    text, notes = imported(
        """s : NUM[value] NUM[text] { int value = 1, lambda = 2; /* } %} $9 */
            warning(emit + value + lambda + $value + $text + text + filename + None);
            printf("{%s} \\" é\\n", "%}"); } ;""",
        """int text = 1, filename, emit, None; // %%
        void warning(int print) { printf("%d", print); }""",
    )
    assert (notes, said_of(text)) == ([], "")
    build(text).translate("10 20")
    assert capsys.readouterr().out == '34{%}} " é\n'


def test_output_of_main_that_needs_the_input_file_gets_a_warning():
    main = """int main(int argc, char **argv) {
        if (argc < 2) puts("usage");
        puts(argv[1]); yyparse(); }"""
    _, notes = imported(f"s : NUM ;\n%%\n{main}")
    assert [note.split(",")[0] for note in notes] == [
        "g.y:6: main is left as a comment",
        "g.y:8: left out",
    ]
