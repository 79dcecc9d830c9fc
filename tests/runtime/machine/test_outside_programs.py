"""Machines that are outside programs."""

import platform
import sys

import pytest

from sdt_runtime import MachineFault, Simulator, TranslationError, run
from sdt_runtime.target import Target
from sdt_translators import tiny_x86
from support import oracle, python

x86 = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="not x86-64 Linux"
)
PYTHON = f'"{sys.executable}"'.replace("\\", "/")
SNAKE = Target(
    "snake", extension=".py", commands=[f"{PYTHON} -m py_compile {{file}}", f"{PYTHON} {{stem}}.py"]
)


def test_the_last_command_gets_the_input_and_gives_the_output():
    assert Simulator("print(input() * 2)", "é\n", machine=SNAKE).run() == ("éé\n", 0)


def test_an_earlier_failure_is_wrong_code_and_the_last_a_fault():
    with pytest.raises(TranslationError) as wrong:
        Simulator("x = 1\nx = = 2", machine=SNAKE).run()
    assert wrong.value.diagnostics[0].line == 2
    with pytest.raises(MachineFault, match=r"(?s)ends with status 1.*ZeroDivisionError") as fault:
        Simulator("print(1)\n1 / 0", machine=SNAKE).run()
    assert (fault.value.output, fault.value.diagnostic.line) == ("1\n", 2)


def test_what_needs_single_steps_says_so():
    simulator = Simulator("pass", machine=SNAKE)
    for attempt in simulator.step, lambda: simulator.registers, lambda: simulator.run(5):
        with pytest.raises(ValueError, match="run by an outside program"):
            attempt()


def test_a_missing_program_is_named_with_its_package(folder):
    (folder / "p.ll").write_text("")
    done = python("-m", "sdt", "run", "p.ll", env={"PATH": str(folder)})
    assert (done.returncode, done.stderr.split(":")[0]) == (2, "llvm-as")
    assert "apt install llvm" in done.stderr


@x86
def test_x86_runs_and_faults(folder):
    oracle("gcc")
    code = tiny_x86.translate("read x; write 12 / x").code
    assert run(code, "4").output == "3\n"
    with pytest.raises(MachineFault, match="SIGFPE: division by zero"):
        run(code, "0")


JASMIN = ".class A\n.super java/lang/Object\n.method public static main([Ljava/lang/String;)V\n"


@pytest.mark.parametrize(
    ("target", "program", "before"),
    [
        pytest.param("x86", "gcc", "nop\nnop\nnop\n", marks=x86),
        ("llvm", "llvm-as", "\ndefine i32 @main() {\n\n"),
        ("jvm", "jasmin", JASMIN),
    ],
)
def test_wrong_code_is_shown_at_its_source(folder, target, program, before):
    oracle(program)
    (folder / "g.sdt").write_text(
        f"%target {target}\n%ignore /\\s/\n%%\ns : a b ;\n"
        f"a : 'a' {{ for line in {before.splitlines()}: emit(line) }} ;\n"
        "b : 'b' { emit('nonsense 1') } ;"
    )
    (folder / "in.txt").write_text("a\n\n  b")
    done = python("-m", "sdt", "run", "in.txt", "--grammar", "g.sdt")
    assert done.returncode == 1
    assert done.stderr.startswith(f"in.txt:3:3: error: {program} refuses this code"), done.stderr
