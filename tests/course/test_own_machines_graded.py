"""Grading on a course's own machine, and with outside programs."""

import json
import os
import sys
import zipfile

import pytest

from sdt.course.assignment import Limits, load_assignment
from sdt.course.grading.confined_run import ConfinedRun
from sdt.course.grading.unfit import TooSlow, Unfit
from sdt_runtime import MachineFault, TranslationError
from sdt_runtime.target import Target
from support import oracle, sdt_in_process

posix = pytest.mark.skipif(sys.platform != "linux", reason="the limits need Linux")
MACHINE = """from sdt_runtime.target import Machine, Target
class M(Machine):
    def op_out(self, n: int):
        self.write(f"{n}\\n")
target = Target("m", M)
"""
GRAMMAR = "%target 'm.py'\n%token N /[0-9]/\n%%\ns : N { emit('out', int($1) * 2) } ;"
SHELL = Target("shell", extension=".sh", commands=["sh {file}"])


def assignment(folder, machine):
    for name, text in {"m.py": machine, "g.sdt": GRAMMAR, "p.txt": "4"}.items():
        (folder / name).write_text(text)
    assert sdt_in_process("new", "hw", "--from", "g.sdt", "--test", "p.txt").returncode == 0


def test_the_machine_is_the_instructors_and_never_a_submissions(folder):
    assignment(folder, MACHINE)
    for name, grammar, machine in [
        ("cheat", GRAMMAR.replace("* 2", ""), MACHINE.replace("{n}", "{2 * n}")),
        ("broken", GRAMMAR, "this is not Python"),
    ]:
        (folder / name).mkdir()
        (folder / name / "translator.sdt").write_text(grammar)
        (folder / name / "m.py").write_text(machine)
    marks = json.loads(sdt_in_process("grade", "hw", "cheat", "broken", "--json", "-j1").stdout)
    assert [each["score"] for each in marks] == [0, 1]


@pytest.mark.parametrize(
    ("commands", "settings", "status", "message"),
    [
        ("no-such-program {file}", "", 2, "no-such-program: error: this program is not installed"),
        ("sh {file}", '"translation/01" = { steps = 5 }', 1, "budget of steps"),
    ],
)
def test_what_cannot_be_graded_stops_the_run(folder, commands, settings, status, message):
    assignment(folder, MACHINE)
    (folder / "hw/m.py").write_text(MACHINE.replace(", M)", f", commands=[{commands!r}])"))
    with open(folder / "hw/assignment.toml", "a") as file:
        file.write(settings)
    done = sdt_in_process("grade", "hw", "g.sdt")
    assert done.returncode == status and message in done.stderr


def confined(script, user=None, **limits):
    oracle("sh")
    return ConfinedRun(SHELL, script, Limits(**limits), user).captured("")


@posix
@pytest.mark.parametrize("script", ["while :; do :; done", "sleep 60"])
def test_a_program_that_never_ends_is_stopped(script):
    with pytest.raises(TooSlow):
        confined(script, seconds_per_test=0.1)


@posix
def test_output_and_memory_are_limited():
    with pytest.raises(Unfit, match="prints more than 1 KB"):
        confined("while :; do echo many; done", output_kb=1)
    with pytest.raises(MachineFault, match="MemoryError"):
        confined(f"'{sys.executable}' -c 'bytearray(200 << 20)'", memory_mb=100)


@posix
def test_it_runs_as_the_submissions_user_without_the_graders_environment(monkeypatch):
    if os.geteuid():
        pytest.skip("only root can change its user")
    monkeypatch.setenv("SECRET", "1")
    assert confined("id -u; echo $SECRET > f; cat f", (65534, 65534)) == "65534\n\n"


def scores(*arguments):
    done = sdt_in_process("grade", *arguments, "--json", "-j1")
    return [each["score"] for each in json.loads(done.stdout)]


def new(folder, files, *programs):
    for name, text in {"g.sdt": GRAMMAR, "p.txt": "4", **files}.items():
        (folder / name).write_text(text)
    tests = [word for each in programs for word in ("--test", each)]
    return sdt_in_process("new", "hw", "--from", "g.sdt", *tests)


READS_DATA = MACHINE.replace(
    "class M(Machine):",
    "from pathlib import Path\nclass M(Machine):\n"
    "    def start(self): (Path(__file__).parent / 'costs').read_text()",
)


def test_a_machine_with_a_module_and_a_data_file_beside_it(folder):
    machine = "import beside_machine\n" + READS_DATA.replace(", M)", ", M, files=['costs'])")
    files = {"m.py": machine, "beside_machine.py": "", "costs": ""}
    assert new(folder, files, "p.txt").returncode == 0
    assert scores("hw", "g.sdt") == [1]


def test_a_file_that_would_be_left_behind_stops_every_command(folder):
    done = new(folder, {"m.py": READS_DATA, "costs": ""}, "p.txt")
    assert done.stderr.startswith("m.py:4:") and "'costs'; a data file" in done.stderr
    assignment(folder, MACHINE)
    (folder / "hw/m.py").write_text(READS_DATA)
    (folder / "hw/costs").write_text("")
    for command in "grade hw g.sdt", "handout hw -o out", "export hw --to gradescope -o a.zip":
        done = sdt_in_process(*command.split())
        assert done.returncode == 1 and "the target's files" in done.stderr


@posix
def test_a_targets_files_are_carried_and_are_the_instructors(folder):
    (folder / "vm").touch(0o755)
    machine = MACHINE.replace(", M)", ", commands=['./vm {file}'], files=['vm'])")
    assert new(folder, {"m.py": machine, "vm": "#!/bin/sh\ncat $1"}, "p.txt").returncode == 0
    sdt_in_process("handout", "hw", "-o", "student")
    sdt_in_process("export", "hw", "--to", "classroom50", "-o", "bundle")
    sdt_in_process("export", "hw", "--to", "gradescope", "-o", "a.zip")
    for place in "hw", "student", "bundle/assignment":
        assert os.access(f"{place}/vm", os.X_OK)
    with zipfile.ZipFile("a.zip") as archive:
        assert archive.getinfo("assignment/vm").external_attr >> 16 & 0o100
    (folder / "student/translator.sdt").write_text(GRAMMAR.replace("* 2", ""))
    (folder / "student/vm").write_text("#!/bin/sh\necho out 8")
    assert scores("hw", "g.sdt", "student") == [1, 0]


DIVIDES = """from sdt_runtime.target import Fault, Machine, Target
class M(Machine):
    def op_out(self, n: int):
        if not (divisor := self.read_integer()):
            raise Fault("division by zero")
        self.write(f"{n // divisor}" if n else "")
target = Target("m", M)
"""


def test_new_keeps_every_input_and_says_how_a_test_is_judged(folder):
    files = {"m.py": DIVIDES, "p.in": "1", "p.2.in": "0", "q.txt": "0", "q.in": "5"}
    done = new(folder, {**files, "r.txt": "4", "r.in": "2"}, "p.txt", "q.txt", "r.txt")
    tests = sorted(load_assignment("hw").tests, key=lambda test: test.name)
    judged = [(test.check, test.source.with_suffix(".in").read_text()) for test in tests]
    assert judged == [("output", "1"), ("fault", "0"), ("listing", "5"), ("output", "2")]
    assert "02 is judged by fault, since the machine faults: division by zero" in done.stderr
    assert "03 is judged by listing, since the program prints nothing" in done.stderr


@pytest.mark.parametrize("programs", [[], ["p.txt"]])
@pytest.mark.parametrize(
    ("machine", "message"),
    [
        (MACHINE.replace("{n}", "{m}"), "  m.py:4:9: error: NameError"),
        (MACHINE.replace(", M)", ", commands=['cat {file} rt.c', 'true'])"), 'files=["rt.c"]'),
    ],
)
def test_new_stops_where_the_machine_or_a_tool_is_at_fault(folder, programs, machine, message):
    oracle("cat")
    done = new(folder, {"m.py": machine}, *programs)
    assert done.returncode == 1 and message in done.stderr
    assert not (folder / "hw").exists()


@posix
def test_a_program_that_cannot_be_started_is_no_fault():
    target = Target("m", commands=["chmod -x {file}", "./{file}"])
    with pytest.raises(TranslationError, match="Permission denied"):
        ConfinedRun(target, "", Limits(), None).captured("")
