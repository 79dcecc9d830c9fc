import json
import os
import subprocess
import sys

import pytest

from sdt.bundled import SAMPLES
from support import WORDS, python, sdt

GRAMMAR = WORDS + "%%\ns : (ID { emit($1) } | NUM { emit(10 // int($1)) })* ;\n"


@pytest.fixture
def grammar(folder):
    (folder / "g.sdt").write_text(GRAMMAR)
    return folder / "g.sdt"


def test_a_built_module_is_a_script(grammar, folder):
    assert sdt("build", "g.sdt").returncode == 0
    assert python("g.py", stdin="a 2").stdout == "a\n5\n"
    wrong = python("g.py", stdin="a ?")
    assert (wrong.returncode, wrong.stdout) == (1, "")
    assert wrong.stderr.startswith("<stdin>:1:3: error: ")
    assert python("g.py", "missing").returncode == 2


@pytest.mark.parametrize("command", [["g.py"], ["-m", "sdt", "translate", "g.sdt"]])
def test_an_exception_is_shown_in_the_grammar(grammar, command):
    sdt("build", "g.sdt")
    done = python(*command, stdin="a\n 0")
    assert done.returncode == 1
    assert done.stderr.startswith("g.sdt:5:30: error: ZeroDivisionError")
    assert "emit(10 // int($1))" in done.stderr
    assert "<stdin>:2:2: note: while translating this" in done.stderr


def test_an_exception_in_module_code_is_shown_in_the_grammar(grammar):
    grammar.write_text(GRAMMAR + "%%\nimport nothing_like_it\n")
    assert sdt("translate", "g.sdt").stderr.startswith("g.sdt:7:1: error: ModuleNotFoundError")


def test_build_check_and_output_places(grammar, folder):
    assert "missing" in sdt("build", "--check", "g.sdt").stderr
    sdt("build", "g.sdt", "expr_pcode", "-o", "out")
    sdt("build", "g.sdt", "-o", "other.py", env={**os.environ, "PYTHONHASHSEED": "7"})
    assert sorted(os.listdir("out")) == ["expr_pcode.py", "g.py"]
    assert (folder / "out/g.py").read_bytes() == (folder / "other.py").read_bytes()
    grammar.write_bytes(GRAMMAR.replace("\n", "\r\n").rstrip().encode("utf-16"))
    assert sdt("build", "--check", "g.sdt", "-o", "out").returncode == 0
    grammar.write_text(GRAMMAR.replace("10", "20"))
    assert sdt("build", "--check", "g.sdt", "-o", "out").returncode == 1


def test_nothing_is_written_unless_all_is_well(grammar, folder):
    (folder / "bad.sdt").write_text("%%\ns : t ;")
    (folder / "odd.sdt").write_text("%token UNUSED\n%%\ns : ;")
    assert sdt("build", "g.sdt", "bad.sdt").returncode == 1
    assert sdt("build", "--strict", "odd.sdt").returncode == 1
    (folder / "g.py").write_text("mine")
    assert sdt("build", "odd.sdt", "g.sdt").returncode == 2
    assert sorted(os.listdir()) == ["bad.sdt", "g.py", "g.sdt", "odd.sdt"]
    assert (folder / "g.py").read_text() == "mine"


def test_translate_to_a_file(grammar, folder):
    (folder / "in.txt").write_text("a")
    assert sdt("translate", "g.sdt", "in.txt", "-o", "out.txt").stdout == ""
    assert sdt("translate", "g.sdt", "-o", "out.txt", stdin="?").returncode == 1
    assert (folder / "out.txt").read_text() == "a\n"
    assert sdt("translate", "g.sdt", "in.txt", "-o", "in.txt").returncode == 2


def test_run_a_source_and_its_listing(folder):
    assert sdt("run", SAMPLES / "factorial.tny", stdin="5\r\n".encode("utf-16")).stdout == "120\n"
    sdt("translate", "tiny_tm", SAMPLES / "factorial.tny", "-o", "code")
    done = sdt("run", "code", "--state", "s.json", stdin="4")
    assert (done.stdout, done.stderr) == ("24\n", "")
    state = json.loads((folder / "s.json").read_text())
    assert (state["ends"], state["memory"]["1"], state["registers"]["6"]) == ("halt", 24, 1023)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["run", SAMPLES / "factorial.tny"], 3, "input has run out"),
        (["run", SAMPLES / "factorial.tny", "--max-steps", "2"], 4, "after 2 steps"),
        (["run", SAMPLES / "factorial.tny", "--machine", "tm", "--memory", "0"], 2, "--memory"),
        (["run", "g.sdt"], 2, "this is a grammar"),
        (["run", "g.sdt", "--machine", "tm"], 1, "expected a location"),
        (["run", "g.sdt", "--grammar", "g.sdt"], 2, "no %target"),
        (["run", "gone.tm"], 2, "gone.tm: error: No such file"),
        (["translate", "tiny_tn"], 2, "did you mean tiny_tm?"),
        (["translate", "g.sdt", "--encoding", "rot13"], 2, "no text encoding"),
        (["build", "."], 2, ".: error: "),
    ],
)
def test_exit_statuses(grammar, arguments, status, message):
    done = sdt(*arguments)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr


def test_a_closed_pipe_is_quiet(folder):
    (folder / "loop.tm").write_text("0: OUT 0,0,0\n1: LDC 7,0(0)\n")
    command = [sys.executable, "-m", "sdt", "run", "loop.tm"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert child.stdout.readline().strip() == b"0"
        child.stdout.close()
        assert child.stderr.read() == b""


def test_list():
    shown = sdt("list").stdout
    assert all(name in shown for name in ("expr_pcode", "tiny_tm", ".tny", "Tiny Machine"))


@pytest.mark.parametrize("name", ["empty.tm", "empty.tac", "empty.pcode"])
def test_a_code_file_with_no_instructions_earns_a_warning(folder, name):
    (folder / name).write_text("\n")
    done = sdt("run", name)
    assert (done.returncode, done.stdout) == (0, "")
    assert done.stderr == f"{name}:1:1: warning: this file holds no instructions\n"
