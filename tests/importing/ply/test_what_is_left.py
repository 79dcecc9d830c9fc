"""What cannot be converted is listed with its line, and a wrong file gets a clear error."""

import textwrap
from pathlib import Path

import pytest

from ply_programs import converted
from support import build, sdt_in_process

pytestmark = pytest.mark.usefixtures("folder")

BASE = """\
from ply import lex, yacc
tokens = ["ID"]
t_ID = "[a-z]+"
def p_s(p):
    "s : ID"
"""


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ("t_X = make()", "6: warning: t_X is not converted: it is made at run time"),
        ("p_x = make()", "6: warning: p_x is not converted: it is made at run time"),
        ("precedence = make()", "6: warning: precedence is not converted"),
        ("for x in 'ab':\n    globals()['p_' + x] = make(x)", "7: warning: rules that are made"),
        ("@traced\ndef p_x(p):\n    's : ID ID'", "6: warning: @traced is not converted"),
        ("def p_x(p):\n    's : NUM'", "7: warning: NUM is neither a rule nor a known token"),
        ("def p_s(p):\n    's : ID'", "4: note: this p_s is left out, as in PLY"),
        ("t_X = 'x*'", "6: warning: X is not converted: this pattern can match the empty"),
        ("t_X = 'x'", "6: note: X is left out: an earlier pattern always matches first"),
        ("    print(p.parser.token())", "6: warning: p.parser.token() is not converted"),
        ("    print(p.lexer.lineno)", "6: warning: the lexer's lineno is used in a rule"),
        ("    print(p.lineno(0))", "6: note: without tracking=True"),
        ("    p.lineno(1)\nt_ignore = '\\n'", "7: warning: sdt also counts the line ends in"),
        ("    print(1)\ndef t_A(t):\n    'A'\n    print(2)", "7: warning: the rules use print too"),
        ("    print(data)\ndata = input()", "7: warning: data is set by code that is left out"),
        ("yacc.yacc().parse(tokenfunc=f)", "6: warning: tokenfunc is not converted"),
        ("def p_error(p):\n    yacc.errok()", "7: warning: errok() is left out"),
        ("    show(lexer)\nlexer = lex.lex()", "7: warning: lexer is not converted, and code"),
        ("def t_error(t):\n    t.lexer.skip(2)", "7: warning: t.lexer.skip(2) is not converted"),
    ],
)
def test_it_is_listed(more, said):
    grammar, notes = converted(BASE + more)
    assert [note for note in notes if note.startswith(said)], notes
    assert ("To check by hand" in grammar) == any("warning" in note for note in notes)
    build(grammar)


def test_reaching_what_was_not_converted_names_it():
    grammar, _ = converted(BASE + "    p[0] = p.stack[-1]")
    with pytest.raises(NotImplementedError, match=r"p\.stack at program\.py:6 was not converted"):
        build(grammar).translate("a")


def test_neither_the_program_nor_its_driver_is_run():
    driver = """
        def run():
            return parser.parse(open("missing").read())
        parser = yacc.yacc()
        if __name__ == "__main__":
            run()
            open("ran", "w")
    """
    grammar, notes = converted(BASE + textwrap.dedent(driver))
    assert build(grammar).translate("a").value is None
    assert not Path("ran").exists()
    assert notes[0].endswith("(lines 7, 9, 11, 12)")


def test_tabs_and_spaces_may_be_mixed():
    grammar, _ = converted(BASE + "def p_t(p):\n  's : ID ID ID'\n  if p[1]:\n\t  p[0] = 1\n")
    assert "      if $1:\n              $$ = 1\n" in grammar


@pytest.mark.parametrize(
    ("program", "arguments", "said"),
    [
        ("print 'old'", [], "program.py:1:1: error: this is not Python 3"),
        ("", [], "there is no parser here"),
        (BASE.replace("s : ID", "s: ID"), [], "program.py:5:1: error: PLY cannot read this as a"),
        (BASE.replace("s : ID", "s : ID | ID ID"), [], "PLY wants each | at the start of a line"),
        (BASE.replace("s : ID", "s : '<='"), [], "neither a name nor one character in quotes"),
        (BASE, ["scanner.l"], "not one of each"),
        (BASE, ["-i", "program.py"], "-i is for a Lex scanner"),
    ],
)
def test_wrong_files(program, arguments, said):
    Path("program.py").write_text(program)
    Path("scanner.l").write_text("%%\n")
    done = sdt_in_process("import", "program.py", *arguments, "-o", "g.sdt")
    assert done.returncode != 0
    assert said in done.stderr
    assert not Path("g.sdt").exists()


def test_the_command_says_how_to_install_libcst(monkeypatch):
    Path("program.py").write_text(BASE)
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    assert "pip install libcst" in sdt_in_process("import", "program.py").stderr
