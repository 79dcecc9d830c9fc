"""Every form of every instruction does what it does in SPIM, and takes as many addresses."""

import random
import re
import subprocess
import sys

import pytest

from mips_programs import PATTERNS, program_of, trial
from sdt_runtime import MachineFault, Simulator
from sdt_runtime.machine.native.accelerator import Accelerator
from support import SEEDS, oracle

# Not in SPIM 8; or jumps through a register, which the programs below have.
LEFT_OUT = re.compile(
    r"(seb|seh|wsbh|rotrv?|ext|ins|subiu?|mulu|syscall|pref|cache) |(syscall|break)$|t.* code"
    r"|j.* r[sd]|lui rd, signed|mov[tf](\.[sd])? \w+, \w+$"
)
# SPIM crashes on a trap's negative number, and docs/mips.md tells of the others.
DIFFERS = re.compile(
    r"t\w+iu?\s.*-|c\.\S+\s[1-7]|(bgt|ble)\s.*(2147483647|0x7fffffff)|mulou?\s+\$zero|(div|rem)u?\s+\$zero"
)


def on_spim(folder, text, given=""):
    oracle("spim")
    (folder / "p.s").write_text(text, "utf-8")
    command = ["spim", "-file", folder / "p.s"]
    done = subprocess.run(command, input=given.encode(), capture_output=True)
    said = re.sub(rb"Exception.*\n|  \w.*\n", b"", done.stderr)
    assert said == b"", said.decode()
    return done.stdout.decode().partition("exceptions.s\n")[2]


def on_sdt(text, given="", is_native=False):
    simulator = Simulator(text, given, machine="mips")
    simulator._machine.long_run = 0 if is_native else sys.maxsize
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Accelerator, "cost_of_compiling", 0)
        run = simulator.run()
    assert not is_native or simulator._machine.accelerator.native_steps > run.steps // 2
    return run.output


def fault_of(code):
    try:
        Simulator(program_of([code.removesuffix("jal show")]).replace(SHOW, ""), memory=1).run()
    except MachineFault as fault:
        return fault.diagnostic.message
    return None


SHOW = program_of([]).partition(".text")[2].partition("main:")[0].rstrip()


@pytest.mark.parametrize("seed", range(max(SEEDS // 30, 1)))
def test_every_form(seed, folder):
    draw = random.Random(seed)
    patterns = [each for each in PATTERNS if not LEFT_OUT.match(each)]
    trials = [trial(draw, pattern, number) for number, pattern in enumerate(patterns)]
    faults = {each: fault_of(each[1]) for each in trials if not DIFFERS.match(each[0])}
    sound = [each for each, fault in faults.items() if fault is None]
    assert len(sound) > 0.8 * len(patterns)
    text = program_of(code for _, code in sound)
    wanted = on_spim(folder, text).splitlines()
    for is_native in (False, True):
        found = on_sdt(text, is_native=is_native).splitlines()
        for (tried, _), ours, theirs in zip(sound, found, wanted, strict=True):
            assert ours == theirs, tried
    # SPIM goes on in silence from the machine's own division by zero.
    failing = [each for each, fault in faults.items() if fault and "divided by 0" not in fault]
    marked = (f"{code}\nli $a0, 64; li $v0, 11; syscall" for _, code in failing)
    reports = on_spim(folder, program_of(marked)).split("@")[:-1]
    for (tried, _), report in zip(failing, reports, strict=True):
        assert "Exception" in report, tried
