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
# SPIM crashes on a trap's negative number, and keeps a stale flag in its control register 31.
# docs/mips.md tells of the others.
DIFFERS = re.compile(
    r"t\w+iu?\s.*-|c\.\S+\s[1-7]|(bgt|ble)\s.*(2147483647|0x7fffffff)"
    r"|cfc1.*31|mulou?\s+\$zero|(div|rem)u?\s+\$zero"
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
        Simulator(program_of([code], show="show: jr $ra"), machine="mips", memory=1).run()
    except MachineFault as fault:
        return fault.diagnostic.message
    return None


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


_NUMBERS = "show: li $v0, 1; syscall; li $a0, 32; li $v0, 11; syscall; jr $ra\nmain: "
PROGRAMS = {
    "layout": """.data
        a: .byte 1; b1: .half 2; c: .byte 3
        d:
        .word 4, a, end; e: .ascii "xyz"; f: .double 1.5; g: .space 3; h: .float 2.0
        .align 4; i: .byte 1; .align 0; k: .word 5
        .extern far 8; .comm common 12; .lcomm small 4; .lcomm large 40
        .text
        """
    + _NUMBERS
    + "move $a0, $ra; jal show; move $a0, $gp; jal show\n"
    + "".join(f"la $a0, {x}; jal show\n" for x in "a b1 c d e f g h i k common large end".split())  # noqa: SIM905
    + "lw $a0, d+8; jal show; li $a0, 5; li $v0, 9; syscall; move $a0, $v0; jal show\n"
    + "li $v0, 9; syscall; move $a0, $v0; jal show; la $a0, far; jal show\n"
    + "end: li $v0, 10; syscall",
    "jumps": ".data\ntable: .word one, two\n.text\n"
    + _NUMBERS
    + """move $s0, $ra; la $t0, show; li $a0, 1; jalr $t0; li $a0, 2; jal $t0; li $a0, 3; jalr show
        lw $t1, table+4; j $t1
        one: jr $s1
        two: lw $t1, table; jalr $s1, $t1; move $a0, $s1; jal show; jr $s0""",
    "console": '.data\nline: .space 9\nsaid: .asciiz "a\\tb\\"c\\q\n#d"\n.text\n'
    + _NUMBERS
    + "li $v0, 5; syscall; move $a0, $v0; jal show\n" * 5
    + "li $v0, 6; syscall; mov.s $f12, $f0; li $v0, 2; syscall\n"
    + "li $v0, 7; syscall; mov.d $f12, $f0; li $v0, 3; syscall\n"
    + "la $a0, line; li $a1, 9; li $v0, 8; syscall; li $v0, 4; syscall\n" * 2
    + "li $v0, 12; syscall; move $a0, $v0; jal show\n" * 6
    + "la $a0, said; li $v0, 4; syscall; li $a0, 0xc3; li $v0, 11; syscall; li $a0, 0xa9; syscall\n"
    + "li $v0, 5; syscall; move $a0, $v0; jal show; li $v0, 10; syscall",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_programs(name, folder):
    text, given = (
        PROGRAMS[name] + "\n",
        " -12\n3 4\nx\n\n99999999999\n0.1\n-1e-5x\nthirteen long\naé",
    )
    assert on_sdt(text, given) == on_spim(folder, text, given)
