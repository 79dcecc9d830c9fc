"""Grading on a course's own machine, and with outside programs."""

import json
import os
import sys

import pytest

from sdt.course.assignment import Limits
from sdt.course.grading.confined_run import ConfinedRun
from sdt.course.grading.unfit import TooSlow, Unfit
from sdt_runtime import MachineFault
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
