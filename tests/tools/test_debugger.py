import functools
import json
import re
import signal
import subprocess
import sys

import pytest

from support import sdt

SQUARE = "0: IN 0,0,0\n1: MUL 0,0,0\n2: ST 0,3(1)\n3: OUT 0,0,0\n4: HALT 0,0,0\n5: DIV 0,0,1\n"
CALL = (
    "ssp 6\nmst 0\nin\ncup 1 twice\nsro 5\nldo 5\nout\nstp\ntwice: lod 0 5\ndpl\nadd\nstr 0 0\nretf"
)


@pytest.fixture
def debug(folder):
    def converse(name, text, *commands, options=()):
        (folder / name).write_text(text)
        done = sdt("debug", name, *options, stdin="\n".join(commands))
        *lines, last = done.stdout.splitlines()
        assert (done.returncode, last) == (0, "Simulation done.")
        return [line.rstrip() for line in lines]

    return converse


def test_loudens_commands(debug):
    commands = [
        "t",
        "step 2",
        "x",
        "7",
        "t",
        "i",
        "p",
        "go",
        "r",
        "d 3 2",
        "g",
        "c",
        "d 3",
        "i 2 2",
    ]
    assert debug("a.tm", SQUARE, *commands, "s x", "i x", "d x", "z", "q", "r") == [
        "Tracing now on.",
        "    0:     IN  0,0,0",
        "Illegal value",
        "    1:    MUL  0,0,0",
        "OK",
        "Tracing now off.",
        "    1:    MUL  0,0,0",
        "Printing instruction count now on.",
        "OUT instruction prints: 49",
        "HALT: 0,0,0",
        "Number of instructions executed = 3",
        "Halted",
        "0:   49    1:    0    2:    0    3:    0",
        "4:    0    5:    0    6:    0    7:    5",
        "    3:    49",
        "    4:     0",
        "Number of instructions executed = 1",
        "Division by 0",
        "    3:     0",
        "    2:     ST  0,  3(1)",
        "    3:    OUT  0,0,0",
        "Step count?",
        "Instruction locations?",
        "Data locations?",
        "Command z unknown.",
    ]


def test_breakpoints_frames_watches_and_going_back(debug):
    commands = ["b twice", "w 5", "g", "21", "f", "g", "g", "back 100", "delete", "g", "b nope"]
    lines = debug("a.p", CALL, *commands)
    assert lines[2:5] == [
        "Breakpoint at 8",
        "After 4 steps, next is 8: lod 0 5 (a.p:9)",
        "#0 twice, called from a.p:4",
    ]
    assert lines[10] == "     11: 21"
    assert lines[18:] == [
        *["Cell 5 changed from unset to 42", "After 10 steps, next is 5: ldo 5 (a.p:6)"],
        *["42", "Halted"],
        *["Cell 5 changed from 42 to unset", "After 0 steps, next is 0: ssp 6 (a.p:1)"],
        *["Deleted.", "42", "Halted"],
        "There is no label nope; give an address, a label or `line N`",
    ]


def test_source_lines_and_input_from_a_file(debug, folder):
    (folder / "in.txt").write_text("5")
    commands = ["b line 2", "g", "c", "g", "g"]
    lines = debug("a.tny", "read x;\nwrite x", *commands, options=["--input", "in.txt"])
    assert lines[2] == lines[4] == "After 4 steps, next is 4: LD 0,0(5) (a.tny:2)"
    assert lines[5] == "OUT instruction prints: 5"


def test_variables_by_name(debug):
    assert debug("a.pcode", "lda x\nldc 3\nsto\nstp", "w x", "w y", "g", "d") == [
        "Watching x, now 0",
        "There is no variable y",
        "Cell x changed from 0 to 3",
        "After 3 steps, next is 3: stp (a.pcode:4)",
        "    x:     3",
    ]


def test_trace_and_state(folder):
    (folder / "code").write_text("ldc 2; ldc true\nldc 1; out; stp")
    done = sdt("run", "code", "--trace", "--max-steps", 2, "--state", "s.json", "--memory", 9)
    assert done.stderr.splitlines()[1].split() == ["1:", "ldc", "true", "SP", "=", "1", "2", "true"]
    assert (done.returncode, json.loads((folder / "s.json").read_text())) == (
        4,
        {
            "ends": "step-limit",
            "steps": 2,
            "registers": {"PC": 2, "MP": 0, "SP": 1, "EP": 0, "NP": 9},
            "memory": {"0": 2, "1": True},
        },
    )


def test_a_fault_shows_the_source_that_emitted_the_instruction(folder):
    (folder / "a.tny").write_text("x := 0;\nwrite 1 + 7 / x")
    done = sdt("run", "a.tny")
    assert done.returncode == 3
    assert done.stderr.startswith("a.tny:2:11: error: division by zero")


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize("rest", ["1: LDA 7,-1(7)", "1: IN 0,0,0"], ids=["loop", "input"])
def test_ctrl_c(folder, rest):
    # More output than a buffer holds, so that some arrives once the program is running.
    prints = "0: LDC 7,2(0)\n2: LDC 1,9000(0)\n3: OUT 1,0,0\n4: LDA 1,-1(1)\n5: JGT 1,-3(7)\n"
    (folder / "a.tm").write_text(f"{prints}6: LDC 7,1(0)\n{rest}")
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    # A shell starts a background job with SIGINT ignored, which a child would inherit.
    heed = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    command = [sys.executable, "-m", "sdt", "run", "a.tm"]
    with subprocess.Popen(command, preexec_fn=heed, **pipes) as child:
        child.stdout.read(1)
        child.send_signal(signal.SIGINT)
        child.stdout.read()
        assert b"note: interrupted" in child.stderr.read()
        assert child.wait() == 130


def test_a_line_of_an_included_file_is_named_with_it(folder):
    tokens = '%token N /[0-9]/\n%ignore /\\s/\n%ignore "@" { push_input("\\n8", "lib") }'
    (folder / "g.sdt").write_text(f'%target tac\n{tokens}\n%%\ns : (N {{ emit("write", $1) }})* ;')
    (folder / "p.txt").write_text("@ 1\n2")
    commands = "b line 2\nb line p.txt:2\nb line lib:2\nq\n"
    done = sdt("debug", "--grammar", "g.sdt", "p.txt", stdin=commands)
    said = done.stdout + done.stderr
    assert "`line lib:2` or `line p.txt:2`" in said
    assert re.findall(r"Breakpoint at \d: (.*)", said) == ["write 2", "write 8"]
