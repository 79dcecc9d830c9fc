"""Random programs write the same under qemu, in the interpreter and as native code."""

import random
import subprocess

import pytest

from riscv_programs import riscv_program
from sdt_runtime.machine.native.accelerator import Accelerator
from sdt_runtime.machine.ports import Ports
from sdt_runtime.targets import bundled_target
from sdt_runtime.text.source import Source
from support import SEEDS, oracle

AS, LD, QEMU = "riscv64-linux-gnu-as", "riscv64-linux-gnu-ld", "qemu-riscv32"


def by_qemu(text, folder):
    oracle(AS, LD, QEMU)
    (folder / "p.s").write_text(text)
    for command in [
        [AS, "-march=rv32imfd", "-mabi=ilp32", "p.s", "-o", "p.o"],
        [LD, "-m", "elf32lriscv", "--no-relax", "p.o", "-o", "p"],
        [QEMU, "./p"],
    ]:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    return done.stdout


def by_sdt(text, is_native):
    written = []
    machine = bundled_target("riscv").load(Source(text, "p.s"), Ports([], written.append), 1 << 12)
    machine.long_run = 0 if is_native else 10**9
    machine.run(10**6)
    return "".join(written), machine


def in_records(output):
    return [output[at : at + 32] for at in range(0, len(output), 32)]


@pytest.mark.parametrize("precision", [None, "s", "d"])
@pytest.mark.parametrize("seed", range(SEEDS // 10))
def test_random_programs(seed, precision, tmp_path, monkeypatch):
    monkeypatch.setattr(Accelerator, "cost_of_compiling", 0)
    monkeypatch.setattr(Accelerator, "cost_of_calling", 0)
    text = riscv_program(random.Random(seed), 150, precision)
    wanted = in_records(by_qemu(text, tmp_path))
    interpreted, machine = by_sdt(text, False)
    assert in_records(interpreted) == wanted
    compiled, native = by_sdt(text, True)
    assert in_records(compiled) == wanted
    assert native.steps == machine.steps
    assert native.accelerator.native_steps > 0.95 * native.steps
