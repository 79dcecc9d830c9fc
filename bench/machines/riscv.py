"""`sdt run` against qemu-riscv32 on the same RISC-V programs, each as a whole process."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from bench.timing import best_times, print_times

# Each leaves its result in s0, and takes SIZE from the table below.
_PROGRAMS = {
    "recursive calls": """
        li a0, SIZE; call fib; mv s0, a0; j finish
fib:    li t0, 2; blt a0, t0, 1f
        addi sp, sp, -16; sw ra, 12(sp); sw s0, 8(sp); sw s1, 4(sp)
        mv s0, a0; addi a0, a0, -1; call fib
        mv s1, a0; addi a0, s0, -2; call fib; add a0, a0, s1
        lw ra, 12(sp); lw s0, 8(sp); lw s1, 4(sp); addi sp, sp, 16
1:      ret
""",
    "a sieve of bytes": """
        li s1, SIZE; la s2, marks; li s3, 100000; li s0, 0
1:      li t0, 2
2:      add t1, s2, t0; lbu t2, (t1); andi t3, s1, 255; beq t2, t3, 4f
        addi s0, s0, 1; mv t1, t0
3:      add t2, s2, t1; sb t3, (t2); add t1, t1, t0; blt t1, s3, 3b
4:      addi t0, t0, 1; blt t0, s3, 2b
        addi s1, s1, -1; bnez s1, 1b; j finish
.data
marks:  .zero 100000
.text
""",
    **{
        f"a series in {name}s": f"""
        li s1, SIZE; li t0, 1000; fcvt.{p}.w fs0, t0; fcvt.{p}.w fs1, zero
1:      fcvt.{p}.w ft0, s1; fdiv.{p} ft1, fs0, ft0; fmul.{p} ft1, ft1, ft1
        fadd.{p} fs1, fs1, ft1; addi s1, s1, -1; bnez s1, 1b
        fcvt.w.{p} s0, fs1, rtz
"""
        for p, name in (("s", "single"), ("d", "double"))
    },
}
SIZES = dict(zip(_PROGRAMS, [37, 600, 30_000_000, 30_000_000], strict=True))
# It writes s0 as eight letters, through Linux's system calls, which RARS has too.
_FINISH = """
finish: addi sp, sp, -16; li t0, 8
1:      andi t1, s0, 15; addi t1, t1, 'a'; add t2, sp, t0; sb t1, (t2)
        srli s0, s0, 4; addi t0, t0, -1; bnez t0, 1b
        li a0, 1; addi a1, sp, 1; li a2, 8; li a7, 64; ecall
        li a0, 0; li a7, 93; ecall
"""


def linked_for_qemu(text: str, folder: Path) -> list[str]:
    """The command that runs it. The text is left in the folder as p.s."""
    (folder / "p.s").write_text(text)
    for command in [
        ["riscv64-linux-gnu-as", "-march=rv32imfd", "-mabi=ilp32", "p.s", "-o", "p.o"],
        ["riscv64-linux-gnu-ld", "-m", "elf32lriscv", "--no-relax", "p.o", "-o", "p"],
    ]:
        subprocess.run(command, cwd=folder, check=True)
    return ["qemu-riscv32", str(folder / "p")]


def commands(folder: Path, program: str, size: int) -> dict[str, list[str]]:
    text = f".globl _start\n.equ SIZE, {size}\n_start:{_PROGRAMS[program]}{_FINISH}"
    ours = [sys.executable, "-m", "sdt", "run", str(folder / "p.s")]
    return {"sdt": ours, "qemu": linked_for_qemu(text, folder)}


def race(rounds: int = 3) -> None:
    run = partial(subprocess.run, check=True, capture_output=True, text=True)
    with tempfile.TemporaryDirectory() as folder:
        for program, size in SIZES.items():
            rivals = commands(Path(folder), program, size)
            ours, theirs = (run(command).stdout for command in rivals.values())
            if ours != theirs:
                raise SystemExit(f"{program}: sdt prints {ours!r}, and qemu {theirs!r}")
            times = best_times({name: partial(run, each) for name, each in rivals.items()}, rounds)
            print_times(f"RISC-V, {program}", times)
