"""RISC-V beyond its instructions: system calls, dialects, the start, mistakes, and emit."""

import struct

import pytest

from sdt_runtime import MachineFault, Simulator, TranslationError, run
from sdt_runtime.targets.guessing import recognise
from sdt_runtime.targets.riscv.environment_calls import as_java
from sdt_runtime.text.source import Source
from support import build, said_of, sdt_in_process

DATA = '\n.data\ntext: .string "-42"\nroom: .space 8'


def rars(*calls):
    """Each is what comes before an ecall, and its number."""
    return "\n".join(f"{setup}; li a7, {number}; ecall" for setup, number in calls) + DATA


def venus(*calls):
    return "\n".join(f"{setup}; li a0 {number}; ecall" for setup, number in calls) + DATA


def output(text, input="", **options):
    return Simulator(text, input, machine="riscv", **options).run(10_000).output


def complaint(text, input=""):
    with pytest.raises((MachineFault, TranslationError)) as caught:
        output(text, input)
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "input", "printed"),
    [
        (rars(("", 5), ("", 1), ("", 34), ("", 36)), " -2 \n", "-20xfffffffe4294967294"),
        (rars(("li a0, 5", 35)), "", "0" * 29 + "101"),
        (rars(("", 6), ("", 2), ("", 7), ("", 3)), "0.1\n1e-5\n", "0.11.0E-5"),
        (rars(("la a0, room; li a1, 4", 8), ("", 4), ("", 8), ("", 4)), "hello\nx", "helx\n"),
        (rars(("", 12), ("", 11), ("", 12), ("", 1)), "a", "a-1"),
        (rars(("li a0, 5", 9), ("li a0, 4", 9), ("", 34)), "", "0x10040008"),
        (rars(("li a0, 0; la a1, room; li a2, 8", 63), ("mv a2, a0; li a0, 1", 64)), "é\n", "é\n"),
        (rars(("li a0, 0; li a1, 42", 40), ("", 41), ("", 1)), "", "-1170105035"),
        (rars(("li a0, 7", 32), ("", 30), ("", 1), ("", 10), ("", 1)), "", "8"),
        (rars(("li a0, 0", 214), ("addi a0, a0, 8", 214), ("sw a7, -4(a0)", 34)), "", "0x10040008"),
        (rars(("nop; nop; rdinstret a0", 1)), "", "2"),
        (rars(("fadd.s fa0, f1, f2", 2)), "", "0.0"),
        (rars(("fadd.d fa0, f1, f2", 3)), "", "0.0"),
        (rars(("li t0, 1; fcvt.d.w fa0, t0", 2)), "", "NaN"),
        (rars(("li a0, 3; beq x0, x0, 8; li a0, 4; sgeu a0, a0, a0; seq a0, a0, a0", 1)), "", "1"),
        (
            rars(("li a0, 3; j 8; li a0, 4; sle t0, a0, x0; sne t1, a0, x0; add a0, a0, t1", 1)),
            "",
            "4",
        ),
        (rars(("la a0, x1; lw a0, (a0)", 1)) + "\nx1: .word 6", "", "6"),
        (venus(("la a1 text", 4), ("", 5), ("mv a1 a0", 1), ("", 34)), "", "-42-420xFFFFFFD6"),
        (venus(("li a1 4", 9), ("mv a1 a0", 34), ("li a1 '!'", 11)), "", "0x10008000!"),
        (venus(("li a1 1; la a2 text; li a3 1; li a4 2", 15), ("", 10), ("", 1)), "", "-4"),
        (venus(("la t0 room; li t1 9; sw t1 1(t0); lw a1 1(t0); li a7 4; j 4", 1)), "", "9"),
        (
            ".equiv @fill_line_buffer, 18\n"
            + venus(("", "@fill_line_buffer"), ("mv a2 a0; la a1 room", 8), ("", 4)),
            "ab\n",
            "ab",
        ),
        (".data:\nn:: .word 3\n.text:\n" + rars(("lw a0, n", 1)), "", "3"),
        (venus(("li a1 0x2000000", 9), ("add a1 a1 a0; sw a1 -4(a1)", 34)), "", "0x12008000"),
        (venus(("li t0 6; sw t0 -4 sp; lw a1 -4 sp", 1)), "", "6"),
        (
            rars(("flw fa0, r, t0", 2), ("la a0, r+4", 4)) + '\nr: .float -Inf; .string "\\u2605"',
            "",
            "-Infinity★",
        ),
        ("#define PRINT 1\n" + venus(("li a1 8", "PRINT")), "", "8"),
        ("#define N 1\n" + rars(("lw a0, N", 1)) + "\nN: .word 2", "", "2"),
    ],
)
def test_what_it_prints(text, input, printed):
    assert output(text, input) == printed


def test_the_heap_of_venus():
    malloc, count = ("li a6 1; li a1 8", 0x3CC), ("li a6 5", 0x3CC)
    grow = ("li t0 7; sw t0 4(a0); mv a1 a0; li a2 64; li a6 3", 0x3CC)
    free, show = ("mv a1 s0; li a6 4", 0x3CC), ("mv a1 a0", 1)
    assert output(venus(malloc, grow, ("mv s0 a0; lw a1 4(a0)", 1), count, show)) == "71"
    assert "no block in use" in complaint(venus(malloc, ("mv s0 a0; mv a1 a0", 1), free, free))


def test_a_dialect_can_be_chosen():
    text = "li a7, 1\nli a1, 5\nli a0, 1\necall"
    assert (output(text), output(text, dialect="venus")) == ("1", "5")


@pytest.mark.parametrize(
    ("value", "as_single", "as_double"),
    [
        (1e7, "1.0E7", "1.0E7"),
        (9999999.0, "9999999.0", "9999999.0"),
        (-0.0, "-0.0", "-0.0"),
        (2.0**-149, "1.4E-45", "1.401298464324817E-45"),
        (struct.unpack("f", struct.pack("f", 1 / 3))[0], "0.33333334", "0.3333333432674408"),
        (float("-inf"), "-Infinity", "-Infinity"),
    ],
)
def test_reals_are_printed_as_java_prints_them(value, as_single, as_double):
    assert (as_java(value, True), as_java(value, False)) == (as_single, as_double)


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        (".globl main\nf: {1}; ret\nmain: {2}; ret", "2"),
        (".globl main\n{1}\nmain: {2}", "12"),
        (".globl main\nstart: {1}; j main\nmain: {2}", "12"),
        (".globl main\nmain: {1}; ret\n_start: {2}; call main; li a7, 10; ecall", "21"),
        ("f: {1}; j end\nmain: {2}\nend:", "1"),
    ],
)
def test_where_it_starts(text, printed):
    assert output(text.format(*(f"li a0, {n}; li a7, 1; ecall" for n in range(3)))) == printed


@pytest.mark.parametrize(
    ("text", "input", "said"),
    [
        ("addi t0, t0, 5000", "", "from -2048 to 2047, not 5000"),
        ("ld a0, 0(sp)", "", "for 64-bit RISC-V"),
        ("lw t0, t1", "", "0(t1) is the memory"),
        ("li $t0, 1", "", "did you mean t0?"),
        ("csrw t0, utvec", "", "no trap handlers"),
        ("x: addi a0, a0, %pcrel_lo(x)", "", "an auipc that has %pcrel_hi"),
        (".if 1\nnop", "", "no .endif"),
        (".rept 2\nnop", "", "no .endr"),
        (".rept later\n.endr\n.equ later, 1", "", "known by this line"),
        (".equiv A, 1\n.equiv A, 2", "", "already on line 1"),
        ("lw t0, 2(sp)", "", "not aligned"),
        ("f: ret\nmain: call f", "", ".globl main starts it at main"),
        ("fsrmi 5\nfadd.s f0, f0, f0", "", "frm holds 5"),
        (rars(("la a0, text", 1024)), "", "cannot reach the host's files"),
        (rars(("li a0, 3; la a1, text; li a2, 1", 64)), "", "cannot reach the host's files"),
        (venus(("la a1 text", 13)), "", "cannot reach the host's files"),
        (rars(("", 77)), "", "no system call 77; a7"),
        ("li a0, 77\necall", "", "RARS takes the call's number in a7"),
        ("li a0, 5\necall", "", "put the 5 in a7"),
        (rars(("", 5)), "1 2\n", "a line of its own"),
        (rars(("", 5)), "", "has run out"),
        (rars(("", 5)), "2147483648", "does not fit"),
    ],
)
def test_mistakes(text, input, said):
    assert said in complaint(text, input)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("main: addi sp sp -4", "riscv"),
        ("li $t0, 1\nli a7, 10\necall", "riscv"),
        (".eqv X t0\nli X, 1", "riscv"),
        ("main: addi $sp, $sp, -4  # not ecall", "mips"),
        ("main: add sp, 2\ncall f\nret", "x86"),
        ("add x0, x1, x2\nldr x0, [sp]", "x86"),
    ],
)
def test_content_tells_the_machine(text, name):
    assert recognise(Source(text, "p.s")).name == name


def test_a_run_warns_of_division_by_zero_and_checks_calls(folder):
    (folder / "p.asm").write_text(
        "main: li a0, 7\ndiv a0, a0, x0\ncall f\nli a7, 10\necall\n"
        "f: fcvt.d.w fs1, a0\nmv s11, a0\nret"
    )
    done = sdt_in_process("run", "p.asm")
    assert done.returncode == 0
    assert "p.asm:2:1: warning: the program divides 7 by zero" in done.stderr
    done = sdt_in_process("run", "p.asm", "--check-calls")
    assert done.returncode == 3
    assert "f returns without restoring s11 and fs1" in done.stderr


def test_a_grammar_emits_it():
    module = build(
        r"""
        %target riscv
        %token WORD /.+/
        %%
        s : WORD { emit(".data"); emit("label", "a0"); emit(".asciz", $1); emit(".text")
                   skip = emit("beqz", "zero", ...); emit("unimp"); backpatch([skip], nextquad())
                   emit("label", "here"); emit("auipc", "a0", "%pcrel_hi(a0)")
                   emit("addi", "a0", "a0", "%pcrel_lo(here)");
                   emit("li", "a7", 4); emit("ecall") } ;
        """
    )
    text = 'é "#;\\n\t'
    code = module.translate(text).code
    assert run(code).output == output(str(code)) == text


def test_a_wrong_emit_is_reported_when_the_grammar_is_built():
    grammar = "%target riscv\n%%\ns : 'x' { emit('addi', 't0', 't0', 4096) } ;"
    assert "from -2048 to 2047" in said_of(grammar)
