from pathlib import Path

import pytest

from generator.tables.test_against_bison import RandomGrammar
from sdt.importing.conversion import convert
from sdt_runtime import TranslationError
from sdt_runtime.text.files import read_source
from sdt_runtime.text.source import Source
from support import analysis, build, check_snapshot, errors, sdt

HERE = Path(__file__).parent


def imported(yacc, lex=None):
    text, notes = convert(Source(yacc, "g.y"), lex and Source(lex, "g.l"))
    return text, [f"{note.filename}:{note.line}: {note.message}" for note in notes]


def test_a_course_grammar():
    text, _ = convert(read_source(HERE / "course.y"), read_source(HERE / "course.l"))
    check_snapshot(HERE / "course.sdt", text.rstrip("\n"))
    module = build(text)
    assert (
        module.translate('x := 1.5 /* a\n */ * (2 + y); // b\nIF x <= 2 THEN print "a";').warnings
        == []
    )
    assert [line for line, _, _ in errors(module, "x := ;\ny := 1 @;")] == [1, 2]


@pytest.mark.parametrize("seed", range(25))
def test_the_tables_stay_the_same(seed):
    yacc = RandomGrammar(seed).as_yacc().rpartition("%%")[0]  # its main would add a rule
    try:
        wanted = analysis(yacc, "g.y").automaton.counts()
    except TranslationError:
        return
    assert analysis(imported(yacc)[0]).automaton.counts() == wanted


@pytest.mark.parametrize(
    "yacc",
    [
        "%token NL ','\n%%\ns : s NL | s ',' s | NL ;",
        "%token A \"a\" .b c-\n%no-default-prec\n%left '+'\n%%\n"
        "s : 'a' \"a\" \"+\" .b c- | s '+' s ;",
        "%%\ns : '\\'' '\\\\' '\\n' '\"' \"\\\"%%\" { \"\"\" } { /* }\n%%\n */ } | { } { } ;",
    ],
)
def test_awkward_names_and_text(yacc):
    yacc = yacc.replace('"""', '"\\""')
    assert (
        analysis(imported(yacc)[0]).automaton.counts() == analysis(yacc, "g.y").automaton.counts()
    )


@pytest.mark.parametrize(
    ("pattern", "text", "length"),
    [
        ('"<"|"<="|"<<="', "<<=", 3),
        ("(a|ab)(c|bcd)?d?", "abcd", 4),
        ("(a|ab|ba)*b?", "abab", 4),
        ("[0-9]*", "12", 2),
        ("[a-z]{-}[aeiou]+", "xyza", 3),
        ("(?i:ab)(?s:.)", "aB\n", 3),
        ('[]/"-]+\\.', ']/"-.', 5),
        ("ab/c", "abc", 2),
        ("a+$", "aa\n", 2),
    ],
)
def test_patterns_keep_their_longest_match(pattern, text, length):
    converted, _ = imported("%token A\n%%\ns : A ;", f"%%\n{pattern} return A;\n.|\\n ;\n")
    assert len(build(converted).translate(text).value) == length


def test_what_is_not_converted_is_listed():
    _, notes = imported(
        "%glr-parser\n%token A B END 0\n%%\ns : A END | B { if (x) YYERROR; } %dprec 1 ;",
        "%%\na { yyless(1); return A; }\nb { if (x) return A; return B; }\n"
        "c REJECT;\n<<EOF>> f();\n",
    )
    for place, word in [
        ("g.y:1", "%glr-parser"),
        ("g.y:4", "x, which these files do not define"),
        ("g.y:4", "%dprec"),
        ("g.l:4", "REJECT"),
    ]:
        assert any(note.startswith(place) and word in note for note in notes), (place, word)


@pytest.mark.parametrize(
    ("lex", "message"),
    [
        ("%%\n{D} ;", "2:1: error: D is not defined"),
        ("D {D}a\n%%\n{D} ;", "uses itself"),
        ("%%\n[a ;", r"this \[ is never closed"),
        ("%%\n<X>a ;", "X is not declared"),
        ("%%\na { {", "never closed"),
        ("a b", "%%"),
    ],
)
def test_a_wrong_lex_file(lex, message):
    with pytest.raises(TranslationError, match=message):
        imported("%%\ns : ;", lex)


def test_the_command_never_writes_over_other_work(folder):
    arguments = ["import", HERE / "course.y", HERE / "course.l", "-o", "g.sdt"]
    assert sdt(*arguments).returncode == sdt(*arguments).returncode == 0
    (folder / "g.sdt").write_text("mine")
    assert sdt(*arguments).returncode == 2
    assert (folder / "g.sdt").read_text() == "mine"
