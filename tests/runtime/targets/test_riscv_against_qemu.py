"""Random programs write the same under qemu, in the interpreter and as native code."""

import random
import subprocess

import pytest

from bench.machines import riscv
from riscv_programs import delicate_program, riscv_program
from sdt_runtime.machine.native.accelerator import Accelerator
from sdt_runtime.machine.ports import Ports
from sdt_runtime.targets import bundled_target
from sdt_runtime.text.source import Source
from support import SEEDS, oracle

TOOLS = ("riscv64-linux-gnu-as", "riscv64-linux-gnu-ld", "qemu-riscv32")


def output_of(command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def by_qemu(text, folder):
    oracle(*TOOLS)
    return output_of(riscv.linked_for_qemu(text, folder))


def by_sdt(text, is_native):
    written = []
    machine = bundled_target("riscv").load(Source(text, "p.s"), Ports([], written.append), 1 << 12)
    machine.long_run = 0 if is_native else 10**9
    machine.run(10**4 * SEEDS)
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


@pytest.mark.parametrize("program", riscv.SIZES)
def test_the_benchmarks_print_the_same(program, tmp_path):
    oracle(*TOOLS)
    ours, theirs = map(output_of, riscv.commands(tmp_path, program, 9).values())
    assert ours == theirs != "a" * 8


def test_directives_lay_out_the_same_bytes(tmp_path):
    text = r"""
        .equiv N, 3
        .macro down n; .if \n > 0 && (\n != 2 || N == 3)
        .byte '0' + \n; down (\n - 1); .endif; .endm
        .section .rodata, "a"
        first: down N
        .rept N; .irp c, 'a', 'b'; .byte \c; .endr; .endr
        .pushsection .text
        .globl _start
        _start: li a0, 1; la a1, first; la a2, last; sub a2, a2, a1; li a7, 64; ecall
        .popsection
        .ifdef M; .ascii "no"; .elseif N - 3; nonsense; .else; .ascii "\101\x42\t"; .endif
        .ifndef M; .ifeq N - 3; .fill 2, 2, 0x4443; .endif; .endif
        .section .debug_str; .string "unseen"; .previous
        .skip 2, '-'; .string "z"; .space 1, '+'
        last: .text; li a0, 0; li a7, 93; ecall
    """
    assert by_sdt(text, False)[0] == by_qemu(text, tmp_path) == "321abababAB\tCDCD--z\0+"


@pytest.mark.parametrize("options", [["-O0"], ["-O2", "-code-model=medium", "-mattr=+m,+f,+d"]])
def test_what_llc_writes(options):
    oracle("llc")
    module = """
        @steps = internal global [3 x i16] [i16 5, i16 -7, i16 9]
        define i32 @pick(i32 %n) noinline {
          switch i32 %n, label %other [i32 0, label %a  i32 1, label %b  i32 2, label %c
                                       i32 3, label %d  i32 4, label %e]
          a: ret i32 10
          b: ret i32 -200000
          c: ret i32 31
          d: ret i32 7
          e: ret i32 8
          other: ret i32 0
        }
        define i32 @main() {
          %at = getelementptr [3 x i16], [3 x i16]* @steps, i32 0, i32 1
          %half = load volatile i16, i16* %at
          %word = sext i16 %half to i32
          %picked = call i32 @pick(i32 1)
          %sum = add i32 %word, %picked
          ret i32 %sum
        }
    """
    command = ["llc", "-march=riscv32", *options]
    text = subprocess.run(command, input=module, capture_output=True, text=True, check=True).stdout
    assert by_sdt(text, False)[1].registers()["a0"] == -200_007


@pytest.mark.parametrize("precision", "sd")
def test_sums_that_cancel_or_end_near_a_tie(precision, tmp_path):
    text = delicate_program(random.Random(SEEDS), 4 * SEEDS, precision)
    assert in_records(by_sdt(text, False)[0]) == in_records(by_qemu(text, tmp_path))
