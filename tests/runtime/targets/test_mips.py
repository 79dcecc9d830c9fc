"""MIPS: whole programs, what MARS adds, faults, emitting, and the tools."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from sdt.course.assignment import Assignment, Limits
from sdt.course.grading.observing import Faulted, observed
from sdt_runtime import MachineFault, Simulator, TranslationError, run
from sdt_runtime.targets.guessing import recognise
from sdt_runtime.text.source import Source
from support import oracle, with_words
from support import sdt_in_process as sdt

PRINT, EXIT = "li $v0, 1; syscall", "li $v0, 10; syscall"
HELD = '__import__("sdt_runtime").Registers(["$t0"], print, print).take()'
FACTORIAL = f"""\
fact:   bgt $a0, 1, more
        li $v0, 1
        jr $ra
more:   subu $sp, $sp, 8
        sw $ra, 4($sp)
        sw $a0, ($sp)
        addi $a0, $a0, -1
        jal fact
        lw $t0, ($sp)
        lw $ra, 4($sp)
        addu $sp, 8
        mulo $v0, $v0, $t0
        jr $ra
main:   li $v0, 5; syscall
        move $a0, $v0
        jal fact
        sw $v0, result
        move $a0, $v0; {PRINT}; {EXIT}
        .data
result: .word 0
"""


def output(text, given="", **options):
    return Simulator(text, given, machine="mips", **options).run().output


def fault(text, given="", **options):
    with pytest.raises(MachineFault) as caught:
        output(text, given, **options)
    return caught.value.diagnostic


def command(folder, text, *words, stdin=""):
    (folder / "p.s").write_text(text, "utf-8")
    return sdt(*words, "p.s", stdin=stdin)


@pytest.mark.parametrize(
    "text",
    [
        ".data\n.eqv SIZE 3\n.eqv RESULT $a0\na: .word 7:SIZE\n.text\nlw RESULT, a+8",
        "li $a0, '\\n'\nsubi $a0, $a0, 3",
        ".macro to(%r, %n)\nli %r, %n\n.end_macro\n.macro to(%r)\nto(%r, 7)\n.end_macro\nto $a0",
        ".macro up\nb over\nli $a0, 0\nover: addi $a0, $a0, 3\n.end_macro\nup\nup()",
        ".data\na: .word 1, 2,\n 7, 8\n.text\nLW $a0, a+8",
        ".data\n.byte 1\na:\n.word\n 7\n.text\nlw $a0, a",
        "N = 3\nli $a0, 2 * N + (N >> 1)",
        "li $a0, 4\n1: addi $a0, $a0, 1\nblt $a0, 7, 1b\nb 1f\nli $a0, 0\n1:",
        "li $t0, 0x1c0; ext $a0, $t0, 6, 3",
        "li $a0, 5; li $t0, -1; ins $a0, $t0, 1, 1",
        "li $t0, 0x80000003; rotr $a0, $t0, 31",
        "li $t0, 0x1f9; seb $t0, $t0; neg $a0, $t0",
        "li $t0, 7; ctc1 $t0, $25; cfc1 $t0, $31; ctc1 $0, $25; ctc1 $t0, $31; cfc1 $a0, $25",
        "li $t0, 0x700; wsbh $a0, $t0",
        "li.s $f0, 1; c.eq.s 3, $f0, $f0; li $t0, 7; movt $a0, $t0, 3; movt $a0, $0, 0",
        "li $a0, 7; bgt $a0, 0x7fffffff, x; ble $a0, 0x7fffffff, y\nx: li $a0, 0\ny:",
    ],
)
def test_what_spim_lacks(text):
    assert output(f"{text}\n{PRINT}; {EXIT}") == "7"


def test_the_calls_of_mars():
    calls = "".join(f"li $a0, -2; li $v0, {number}; syscall\n" for number in (34, 35, 36))
    assert output(calls) == f"0xfffffffe{'1' * 31}04294967294"
    # Java's new Random(42) gives these for nextInt() and then nextInt(10).
    seeded = "li $a0, 0; li $a1, 42; li $v0, 40; syscall; li $v0, 41; syscall"
    bounded = "li $a0, 0; li $a1, 10; li $v0, 42; syscall"
    assert output(f"{seeded}; {PRINT}; {bounded}; {PRINT}") == "-11701050353"


@pytest.mark.parametrize(
    ("number", "answer", "wanted"),
    [
        (50, "No\n", "n?\n1 0"),
        (51, "-12\n", "n?\n-12 0"),
        (51, "x\n", "n?\n0 -1"),
        (51, "", "n?\n0 -2"),
        (51, "\n", "n?\n0 -3"),
        (56, "", f"n?0\n{0x10010000} 0"),
    ],
)
def test_a_dialog_of_mars_is_held_on_the_console(number, answer, wanted):
    text = f'.data\nm: .asciiz "n?"\n.text\nla $a0, m; li $a1, 0; li $v0, {number}; syscall'
    space = "li $a0, 32; li $v0, 11; syscall"
    assert output(f"{text}; {PRINT}; {space}; move $a0, $a1; {PRINT}", answer) == wanted


MISTAKES = {
    "li t0, 5": "has to be a register such as $t0, not t0; did you mean $t0?",
    "add $t0, $t1, t2": "the register is written $t2",
    "add $t0, $t1, $t10": "there is no register $t10; those go from $t0 to $t9",
    "add $t0, $t1": "add $t0, $t0, $t1",
    "addi $t0, $t1, $t2": "for a register, write add",
    "move $t0, 5": "write li $t0, 5",
    "li $t0, $t1": "write move $t0, $t1",
    "li $t0": "li takes 2 operands, not 1: a register such as $t0 and a 32-bit number or label",
    "li $t0, 5000000000": "has to be a 32-bit number or label",
    "lw $t0, $t1": "write ($t1)",
    "lw $t0, [$t1]": "round brackets",
    "lw $t0, $t1($t2)": "add two registers first",
    "lw $t0, ($t1+4)": "cannot calculate with a register",
    "sw 4($sp), $t0": "sw $t0, 4($sp)",
    "add.d $f1, $f2, $f4": "an even register",
    "mov $t0, $t1": "move copies a register",
    "loop": "a label ends with a colon: loop:",
    "j mian": "there is no label mian; did you mean main?",
    "main: nop": "label main is already on line 1",
    "nop ; it waits": "a comment starts with #",
    ".word 1": "put .data before it",
    ".data; li $t0, 1": "put .text before it",
    '.data; m: .asciiz "a\nn: .asciiz "\n"': "no closing quote",
    ".data; m: .asciiz \u201ca\u201d": "typographic quote",
    ".data; .space 0x7fffffff": "data lie between",
    '.include "/etc/passwd"': "cannot reach other files",
    ".ktext 0x80000180": "no exception handlers",
    ".macro m\nnop": "has no .end_macro",
    ".macro m; m; .end_macro; m": "calls itself without end",
    "N = 99" + "; N = N * N" * 50: "over 128 bits",
    "li $t0, " + "(" * 500: "at most 60 parts",
}


@pytest.mark.parametrize("text", MISTAKES, ids=lambda text: text[:30])
def test_a_mistake_is_told_at_its_line(text):
    with pytest.raises(TranslationError) as caught:
        output(f"main: nop\n{text}")
    first = caught.value.diagnostics[0]
    assert first.line == 2 and MISTAKES[text] in first.message


FAULTS = {
    "lw $t0, 2($sp)": "not aligned",
    '.data; .asciiz "ab"; w: .space 8; .text; sw $t0, w': "put .align 2 before w:",
    "li $t1, 5; lw $t0, ($t1)": "is 5 a value, and not an address?",
    "lw $t0, main": "in its code",
    "sw $t0, 0x10020000": "past the end of its data and heap",
    "sw $t0, 8000($sp)": "above the top of the stack",
    "f: subu $sp, $sp, 400; sw $ra, ($sp); jal f": "stack overflow",
    "li $a0, 0x61626364; li $v0, 4; syscall": "loaded with la",
    "li $t0, 0x7fffffff; addi $t0, $t0, 1": "overflow: 2147483647 + 1",
    "div $t0, $t1, $t2": "division by zero",
    "div $t0, $t1": "division by zero",
    "teq $t0, $t1": "traps, since 0 == 0",
    "li $ra, 0; jr $ra": "was $ra restored",
    ".data; d: .word 1; .text; j d": "d is a label of data",
    "li $v0, 99; syscall": "there is no system call 99",
    "li $v0, 13; syscall": "cannot reach the host's files",
    "li $a0, 3; li $v0, 14; syscall": "cannot reach the host's files",
    "li $a0, 3; li $v0, 15; syscall": "cannot reach the host's files",
    "li $a0, 99999; li $v0, 9; syscall": "the heap is full",
    "l: li $v0, 5; syscall; b l": "its input has run out",
}


@pytest.mark.parametrize("text", FAULTS)
def test_a_fault_says_why(text):
    found = fault(f"main: nop\n{text}\n{EXIT}", memory=1000)
    assert found.line == 2 and FAULTS[text] in str(found)


@pytest.mark.parametrize("depth", [20, 50_000])
def test_a_fault_lists_the_calls_in_progress(depth):
    times = f"{depth - 13} times" if depth == 20 else "over 10,000 times"
    assert f"in fact, called from <listing>:8, {times}" in fault(FACTORIAL, str(depth)).details


@pytest.mark.parametrize(
    ("text", "given", "warning"),
    [
        ("nop", "", "runs off the end"),
        (f"li $v0, 5; syscall; {EXIT}", "", "its input has run out, so it gets 0"),
        (f"li $v0, 5; syscall; {EXIT}", "3 4\n", "give each number a line of its own"),
        ("li $a0, 2; li $v0, 17; syscall", "", "exits with status 2"),
        (f"b: li $v0, 10; {EXIT}", "", "SPIM would refuse the label b"),
        (f"li $at, 1; {EXIT}", "", "unless .set noat"),
        (f".set noat; li $at, 1; {EXIT}", "", None),
        (f".set noreorder; {EXIT}", "", "no delay slots"),
    ],
)
def test_warnings(folder, text, given, warning):
    done = command(folder, f"main:\n{text}", "run", "--machine=mips", stdin=given)
    assert done.returncode == 0
    assert re.match(rf"p\.s:2:1: warning: .*{warning}", done.stderr) if warning else not done.stderr


@pytest.mark.parametrize("rounds", [1, 30_000])
@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("li $s0, 1; li $s7, 2", "f returns without restoring $s0 and $s7"),
        ("subu $sp, $sp, 8", "f returns without restoring $sp"),
        ("li.s $f20, 1.5", "f returns without restoring $f20"),
        ("jal g", "f did not restore $ra, so it does not return to <listing>:2"),
    ],
)
def test_the_calling_convention(rounds, body, message):
    text = f"""main: li $t0, {rounds}
        again: subu $t0, 1; jal f; bnez $t0, again; {EXIT}
        f: bnez $t0, g; {body}
        g: jr $ra"""
    found = fault(text, check_calls=True)
    assert found.line == 4 and found.message.startswith(message)


def test_only_the_option_checks_the_convention(folder):
    text = f"main: jal f; {EXIT}\nf: li $s0, 1; jr $ra"
    assert command(folder, text, "run").returncode == 0
    assert "$s0 was 0 at the call, and is 1" in command(folder, text, "run", "--check-calls").stderr
    assert command(folder, FACTORIAL, "run", "--check-calls", stdin="5").stdout == "120"
    assert command(folder, "", "run", "--machine=tm", "--check-calls").returncode == 2


@pytest.mark.parametrize(
    ("rest", "is_lost"),
    [("beqz $t0, x; nop; x: jr $ra", True), ("x: bgez $t0, x; move $ra, $s0; jr $ra", False)],
)
def test_an_endless_loop_is_put_down_to_a_lost_return_address(folder, rest, is_lost):
    text = f"main: move $s0, $ra\njal f\n{rest}\nf: jr $ra"
    done = command(folder, text, "run", "--max-steps=99")
    assert done.returncode == 4
    assert ("$ra still leads back to the call at p.s:2" in done.stderr) == is_lost


def test_an_assignment_can_ask_for_the_convention(folder):
    breaking = "main: li $a0, 7; li $s0, 1; li $v0, 1; syscall; jr $ra"
    assignment = Assignment(folder, "a", ".txt", "mips", Limits(), [])
    assert observed(assignment, "output", breaking, "") == "7"
    assert observed(assignment, "convention", breaking.replace("$s0", "$t0"), "") == "7"
    with pytest.raises(Faulted, match=r"main returns without restoring \$s0"):
        observed(assignment, "convention", breaking, "")


def test_state_trace_and_limit(folder):
    done = command(folder, FACTORIAL, "run", "--trace", "--state=s.json", stdin="3")
    assert re.search(r"sw \$v0, result \[2/2: sw \$v0, 0\(\$at\)\] +\[result\] = 6", done.stderr)
    state = json.loads(Path("s.json").read_text())
    assert (state["registers"]["$a0"], state["memory"][str(0x10010000)]) == (6, 6)
    assert state["steps"] == len(done.stderr.splitlines())
    assert command(folder, FACTORIAL, "run", "--max-steps=9", stdin="3").returncode == 4


def test_the_debugger(folder):
    (folder / "in").write_text("4\n")
    commands = "b more\ng\ng\ng\nf\nd $a0 0($sp)\ndelete\nw result\ng\nback\nd result\nq\n"
    shown = command(folder, FACTORIAL, "debug", "--input=in", stdin=commands).stdout
    assert "#1 fact, called from p.s:8\n  0x7fffefec: 3\n" in shown
    assert "  $a0:     2\n0($sp):     3\n" in shown
    assert re.search(r"result changed from 0 to 24\n.*\n.* from 24 to 0\n.*\nresult: +0", shown)


@pytest.mark.parametrize(
    ("name", "text", "machine"),
    [
        ("p.s", "main: li $v0, 10\nsyscall", "mips"),
        ("p.asm", "\tADDIU\t$29,$29,-8", "mips"),
        ("p", "lw $t0, 0($sp)\nadd $t0, $t0, $t0\nnonsense", "mips"),
        ("p.s", 'la $a0, s # not %rax\n.data\ns: .asciiz "%rax"', "mips"),
        ("p.s", "main:\n sub $8, %rsp\n add $8, %rsp\n ret", "x86"),
        ("p.s", "main: ret # li $v0, 10", "x86"),
        ("p.s", "", "mips"),
        ("p.asm", "# nothing yet\n.data\nx: .word 1\n.text\nmain:", "mips"),
        ("p.s", "main: mov $t0, 1", "mips"),
        ("p.asm", '.include "macros.asm"\nmain: print_int($t0)', "mips"),
        ("p.s", ".globl main\nmain: .byte 0x31, 0xc0, 0xc3", "x86"),
        ("p.s", "main: mov $a0, %eax\nret", "x86"),
        ("p.asm", "0: HALT 0,0,0", "tm"),
    ],
)
def test_the_content_tells_the_machine(name, text, machine):
    assert recognise(Source(text, name)).name == machine


def emitting(actions):
    return with_words(f"s : ID {{\n    {actions}\n}} ;", "%target mips")


def test_holes_indexes_and_text_give_a_listing_for_spim(folder):
    module = emitting(
        """emit("label", "main"); emit("li", "$t0", 2); emit("li.s", "$f0", 1e-9)
    top = emit("la", "$a0", "text", comment="a # b"); emit("li", "$v0", 4); emit("syscall")
    emit(".data"); emit("label", "text"); emit(".asciiz", $1 + '"#;\\\\n\\n\\1\\\\'); emit(".text")
    emit("sub", "$t0", "$t0", 1); done = emit("beqz", "$t0", ...); emit("j", top)
    backpatch(done, nextquad()); emit("label", "my_attr"); emit("j", nextquad() + 1); emit("jr $ra")
    emit(".data"); emit(".word", "my_attr", 1000)"""
    )
    code, wanted = module.translate("hi").code, 'hi"#;\\n\n\1\\' * 2
    assert run(code).output == output(str(code)) == wanted
    oracle("spim")
    (folder / "p.s").write_text(f"{code}\n")
    done = subprocess.run(["spim", "-file", "p.s"], input="", capture_output=True, text=True)
    assert done.stdout.endswith(f"exceptions.s\n{wanted}") and not done.stderr


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ('emit("addd", $1)', "MIPS has no instruction addd"),
        ('emit("lw", "$t0", "4($x)"[: len($1) * 5])', "hold a register"),
        ('emit("move", "$t0", f"$t{9 + len($1)}")', "those go from $t0 to $t9"),
        ('emit("jal", $1)', "label x is never placed"),
        ('emit(".word", 1, $1)', "label x is never placed"),
        ('emit("label", $1); emit("label", $1)', "placed twice"),
        ('emit("label", $1 + " y")', "a label is one name"),
        ('emit("j", ...)', "still has a hole"),
        ('emit("j", 5)', "instruction 5, which is never emitted"),
        ('emit("j", $1 + "; nop")', "takes one instruction"),
        ('emit("label", $1); emit(".word", 1)', 'in the text section; emit(".data") before'),
        ('emit(".data"); emit(".text"); emit("x: .space 4")', ".space makes data in the text"),
        ('emit(".data"); emit(".word", 1); emit("nop")', "instruction 2 (nop) follows this .data"),
        ('emit(".rdata"); emit("main: j main"); emit(".text")', "(j) follows this .rdata"),
        (f'emit("li", {HELD}, 1)', "emit its .register"),
        (f'emit("lw", "$t0", "4(%s)" % {HELD})', "emit its .register"),
    ],
)
def test_an_emit_is_checked(action, message):
    with pytest.raises((ValueError, TranslationError), match=re.escape(message)):
        emitting(action).translate("x")


def test_a_listing_is_ascii_for_spim(folder):
    code = emitting(
        """emit(".data"); emit("label", "text"); emit(".ascii", "é# 中'"); emit('.asciiz "ñ" # ñ')
    emit(".text"); emit("label", "main"); emit("la", "$a0", "text", comment="año")
    emit("li $v0, 4"); emit("syscall"); emit("li", "$a0", "'é'"); emit("li $v0, 1")
    emit("syscall"); emit("jr $ra")"""
    ).translate("x").code  # fmt: skip
    assert str(code).isascii() and run(code).output == "é# 中'ñ233"
    oracle("spim")
    (folder / "p.s").write_text(f"{code}\n")
    done = subprocess.run(["spim", "-file", "p.s"], input=b"", capture_output=True, timeout=20)
    assert done.stdout.decode().endswith("exceptions.s\né# 中'ñ233")
    assert "is not ASCII" in command(folder, "main: j año\naño: jr $ra", "run").stderr


@pytest.mark.parametrize(("target", "register"), [("mips", "$a0"), ("riscv", "a0")])
def test_an_emitted_numeral_is_decimal(target, register):
    actions = f'emit("li", "{register}", "010"); emit("addi", "{register}", "{register}", "-0011")'
    code = with_words(f"s : ID {{ {actions} }} ;", f"%target {target}").translate("x").code
    machine = Simulator(code)
    machine.run()
    assert machine.registers[register] == -1


@pytest.mark.parametrize(("machine", "stop"), [("mips", "break"), ("riscv", "lw zero, 0(zero)")])
def test_a_failed_check_is_told_by_its_comment(machine, stop):
    with pytest.raises(MachineFault) as caught:
        Simulator(f"main: {stop} # no such day", machine=machine).run()
    assert caught.value.diagnostic.message == "the program stops itself: no such day"


def test_the_debugger_takes_the_addresses_that_it_shows(folder):
    commands = "b 0x00400028\ng\nd pc\ni 0x400024\nb 0x400026\nd table 2\nd $sp $t0\n"
    text = ".data\ntable: .word 7, 8, 9\n.text\nmain: li $t0, 5\nnop"
    shown = command(folder, text, "debug", stdin=commands).stdout
    assert "   pc: 0x00400028\n    9: 0x00400024  li $t0, 5\n" in shown
    assert "There is no instruction at 0x400026\n" in shown
    assert "(table):     7\n0x10010004 (table+4):     8\n  $sp: " in shown


def test_a_fault_is_told_at_the_source(folder):
    (folder / "g.sdt").write_text(
        """%target mips
%token NUM /[0-9]+/
%ignore /\\s+/
%%
s : { emit("label", "main") } n+ { emit("jr", "$ra") } ;
n : NUM { emit("li", "$t0", $1); emit("div", "$t0", "$t0", "$t0") } ;
"""
    )
    (folder / "in.txt").write_text("1\n0\n2\n")
    done = sdt("run", "--grammar=g.sdt", "in.txt")
    assert done.returncode == 3 and done.stderr.startswith("in.txt:2:1: error: division by zero")
