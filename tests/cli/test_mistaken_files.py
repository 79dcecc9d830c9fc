"""A file of the wrong kind, and code that runs but can hardly be what was meant."""

from pathlib import Path

import pytest

from support import WORDS, python, sdt_in_process

GRAMMAR = f"%target tac\n{WORDS}%%\ns : ID NUM {{ emit('write', $2) }} ;\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.sdt").write_text(GRAMMAR)
    Path("source").write_text("x = 1;\nwhile x do\n show x;\nend\n")
    Path("code.tm").write_text("x = 1\ny = 2\nwrite x\n")
    sdt_in_process("build", "g.sdt")


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("translate source g.sdt", "`sdt translate GRAMMAR source`"),
        ("build g.sdt source", "this is no grammar"),
        ("build g", "did you mean g.sdt?"),
        ("run g.sdt source", "`sdt run --grammar g.sdt source`"),
        ("run g.sdt", "this is a grammar"),
        ("run g.py", "`python g.py SOURCE`"),
        ("translate g.py source", "this is a built module"),
        ("run source", "`sdt run --grammar GRAMMAR source`"),
        ("run code.tm", "this is code for tac, not for tm"),
        ("run code.tm 5", "standard input"),
        ("check g.sdt source", "`sdt translate g.sdt source`"),
        ("translate g.sdt source out", "-o FILE"),
        ("translate g.sdt 1+2", "echo TEXT"),
        ("g.sdt", "A command comes first"),
    ],
)
def test_one_message_gives_the_right_command(command, advice):
    done = sdt_in_process(*command.split())
    assert done.returncode
    assert advice in done.stderr
    assert done.stderr.lower().count("error:") == 1


@pytest.mark.parametrize(
    ("name", "code", "doubt"),
    [
        ("p.tm", "1: OUT 0,0,0\n", "stopped at location 0"),
        ("p.tm", "0: JEQ 0,1(7)\n1: HALT\n", "stopped at location 2"),
        ("p.tm", "0: LDC 0,1(0)\n0: HALT\n", "location 0 is given twice"),
        ("p.tm", "0: OUT 0,0,0\n0: OUT 0,0,0\n", None),
        ("p.tm", "0: JEQ 0,1(7)\n1: OUT 0,0,0\n", None),
        ("p.tac", "x = 1; y = 2\nwrite x\n", "an instruction follows this ;"),
        ("p.pcode", "ldc 1; ldc 2\nwri\n", "an instruction follows this ;"),
        ("p.tac", "x = 1  ; y = 2\nwrite x\n", None),
        ("p.tac", "t1 = 1\nwrite t2\n", "t2 is read, but nothing sets it"),
        ("p.tac", "count = 1\nwrite cuont\n", "did you mean count?"),
        ("p.pcode", "lda count\nldc 1\nsto\nlod cont\nwri\n", "did you mean count?"),
        ("p.tac", "sum1 = a + b\nwrite sum2\n", None),
        ("p.pcode", "lda x\nldc 1\nlod x\nwri\n", "is a sto missing"),
    ],
)
def test_doubtful_code_runs_with_a_warning(name, code, doubt):
    Path(name).write_text(code)
    done = sdt_in_process("run", name)
    assert done.returncode == 0
    assert doubt in done.stderr if doubt else done.stderr == ""


def test_accumulator_code_with_literals_is_not_taken_for_assignments():
    Path("sum").write_text("CLA =5\nADD =2\nSTO X\n")
    Path("bare").write_text("CLA =5\nADD =2\n")
    for name in "sum", "bare":
        assert "    0: CLA =5" in sdt_in_process("run", "--trace", name).stderr


def test_a_script_says_that_its_grammar_has_changed():
    assert python("g.py", stdin="a 1").stderr == ""
    Path("g.sdt").write_text(GRAMMAR.replace("$2", "0"))
    done = python("g.py", stdin="a 1")
    assert (done.returncode, done.stdout) == (0, "write 1\n")
    assert "run `sdt build` again" in done.stderr
