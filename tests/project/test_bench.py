import subprocess

import pytest

from bench.machines.race import JOBS, commands
from bench.programs import tiny_program
from bench.quads.race import translators
from support import oracle


def test_the_rivals_emit_the_same_code():
    text = tiny_program(3000)
    ours, *others = (list(translate(text)) for translate in translators().values())
    assert len(ours) > 1000
    assert others == [ours] * 3


@pytest.mark.parametrize(("baseline", "program"), [job[:2] for job in JOBS])
def test_the_c_interpreters_print_the_same(baseline, program, tmp_path):
    oracle("gcc")
    rivals = commands(tmp_path, baseline, program).values()
    ours, theirs = (
        subprocess.run(each, input=b"21", capture_output=True).stdout for each in rivals
    )
    assert ours == theirs != b""
