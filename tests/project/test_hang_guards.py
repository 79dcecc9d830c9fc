"""What would go on for ever fails instead."""

import subprocess
import sys

import pytest

import hang_guards
from sdt_runtime import Simulator, StepLimitReached
from support import ROOT, python, sdt

SLEEPER = [sys.executable, "-c", "import time; time.sleep(100)"]
LOOP = "0: LDA 7,-1(7)\n"


def test_a_child_that_never_ends(monkeypatch):
    monkeypatch.setattr(hang_guards.LimitedChild, "seconds", 0.1)
    with pytest.raises(subprocess.TimeoutExpired):
        subprocess.check_output(SLEEPER)
    with pytest.raises(subprocess.TimeoutExpired), subprocess.Popen(SLEEPER) as child:
        pass
    assert child.returncode


def test_a_program_that_never_halts(folder):
    with pytest.raises(StepLimitReached):
        Simulator(LOOP).run()
    (folder / "loop.tm").write_text(LOOP)
    assert sdt("run", "loop.tm").returncode == 4


def test_a_test_that_never_ends(folder, pytestconfig):
    assert float(pytestconfig.getini("timeout")) > 0
    (folder / "test_it.py").write_text("import time\ndef test_it(): time.sleep(100)")
    done = python("-m", "pytest", "-c", ROOT / "setup.cfg", "--timeout=0.2", "test_it.py")
    assert done.returncode == 1 and "Timeout" in done.stdout
