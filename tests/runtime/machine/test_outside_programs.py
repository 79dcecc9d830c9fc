"""Machines that are outside programs."""

import platform
import runpy
import sys

import pytest

from sdt_runtime import MachineFault, Simulator, TranslationError, run
from sdt_runtime.target import Target
from sdt_translators import tiny_x86
from support import oracle, python, sdt_in_process

x86 = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="not x86-64 Linux"
)
IMPORT = "from sdt_runtime.target import Target\n"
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


MAIN = JASMIN + ".limit stack 2\n{}\nreturn\n.end method"


@pytest.mark.parametrize(
    ("file", "program", "line", "listing"),
    [
        ("p.ll", "lli", 3, "declare void @f()\ndefine i32 @main() {\ncall void @f()\nret i32 0\n}"),
        ("p.ll", "lli", 1, "define i32 @other() {\nret i32 0\n}"),
        ("p.j", "java", 1, MAIN.format("pop")),
        ("p.j", "java", 5, MAIN.format("invokestatic A/absent()V")),
        ("p.j", "jasmin", 6, MAIN.format("; goto nowhere\ngoto nowhere")),
    ],
)
def test_code_that_does_not_link_is_wrong_and_no_fault(folder, file, program, line, listing):
    oracle(program)
    (folder / file).write_text(listing)
    done = python("-m", "sdt", "run", file)
    assert done.returncode == 1 and "at jas" not in done.stderr
    assert done.stderr.startswith(f"{file}:{line}:1: error: {program} refuses this code")


def test_output_before_a_signal_is_kept_and_llis_backtrace_is_not(folder):
    oracle("lli"), oracle("stdbuf")
    (folder / "p.ll").write_text(
        "declare i32 @putchar(i32)\ndefine i32 @main() {\ncall i32 @putchar(i32 65)\n"
        "store volatile i32 1, ptr null\nret i32 0\n}"
    )
    done = python("-m", "sdt", "run", "p.ll")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (3, "A", 1)


def test_ones_own_jvm_target_with_a_helper_class_in_any_locale(folder, monkeypatch):
    oracle("jasmin")
    monkeypatch.setenv("LC_ALL", "C")
    (folder / "io.j").write_text(
        ".class io\n.super java/lang/Object\n.method static hi()V\n.limit stack 2\n"
        'getstatic java/lang/System/out Ljava/io/PrintStream;\nldc "é"\n'
        "invokevirtual java/io/PrintStream/print(Ljava/lang/String;)V\nreturn\n.end method\n",
        "utf-8",
    )
    commands = ["jasmin {file} io.j", "java -cp . {stem}"]
    (folder / "m.py").write_text(
        f"{IMPORT}target = Target('m', extension='.j', commands={commands}, files=['io.j'])"
    )
    target = runpy.run_path("m.py")["target"]
    assert Simulator(MAIN.format("invokestatic io/hi()V"), machine=target).run().output == "é"


def test_files_come_from_the_machines_folder_however_it_is_loaded(folder, monkeypatch):
    oracle("sh")
    (folder / "course/parts/lib").mkdir(parents=True)
    texts = {
        "parts/m.py": f"{IMPORT}target = Target('m', commands=['./vm {{file}}'], files=FILES)",
        "parts/vm": "#!/bin/sh\nlib/show $1",
        "parts/lib/show": "#!/bin/sh\ncat $1",
        "g.sdt": "%target 'parts/m.py'\n%%\ns : 'hi' { emit('hi') } ;",
        "p": "hi",
    }
    for name, text in texts.items():
        (folder / "course" / name).write_text(text.replace("FILES", "['vm', 'lib/show']"))
    (folder / "course/parts/lib/show").chmod(0o755)
    for option in ("--machine", "course/parts/m.py"), ("--grammar", "course/g.sdt"):
        assert python("-m", "sdt", "run", "course/p", *option).stdout == "hi\n"
    assert sdt_in_process("build", "course/g.sdt").returncode == 0
    code = runpy.run_path("course/g.py")["translate"]("hi").code
    monkeypatch.chdir("course/parts/lib")
    assert run(code).output == "hi\n"
    (folder / "course/parts/vm").unlink()
    with pytest.raises(OSError, match="names this in its files"):
        run(code)


@pytest.mark.parametrize("commands", [["./vm {file}"], ["cat {file}", "./vm"]])
def test_a_program_that_is_not_brought(commands):
    oracle("cat")
    with pytest.raises(OSError, match=r'scratch folder.*files=\["vm"\]'):
        Simulator("", machine=Target("m", commands=commands)).run()
