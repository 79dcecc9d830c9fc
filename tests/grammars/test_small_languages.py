"""The FORTRAN-like language, the language of vectors and objects, and TINY on x86-64."""

import platform
import random
import subprocess
import sys

import pytest

from sdt.bundled import BY_ENDING, SAMPLES
from sdt_runtime import MachineFault, Simulator, run
from sdt_runtime.words import quotient, wrap
from sdt_translators import fortran_acc, fortran_polish, objects_vm, tiny_tm, tiny_tree, tiny_x86
from support import SEEDS, emitted, errors, oracle, sdt
from tiny_programs import INPUT, Twins


@pytest.mark.parametrize(
    "path",
    [each for each in sorted(SAMPLES.iterdir()) if each.suffix in BY_ENDING],
    ids=lambda p: p.name,
)
def test_every_sample_runs(path):
    done = sdt("run", path, stdin="6 4 0")
    assert (done.returncode, done.stderr) == (0, "") and done.stdout


def test_fortran_expressions():
    draw = random.Random(2)
    relations = {"GT": ">", "GE": ">=", "EQ": "==", "NE": "!=", "LE": "<=", "LT": "<"}

    def expression(depth):
        if depth == 0 or draw.random() < 0.25:
            return draw.choice([("I", 7), ("J", -3), ("2", 2), ("2000000000", 2_000_000_000)])
        (left, a), (right, b), op = (
            expression(depth - 1),
            expression(depth - 1),
            draw.choice("+-*/"),
        )
        op = op if b else "+"
        value = quotient(a, b) if op == "/" else eval(f"{a} {op} {b}")
        return f"({left} {op} {right})", wrap(value)

    for _ in range(SEEDS * 5):
        (left, a), (right, b), name = expression(3), expression(3), draw.choice([*relations])
        source = f"INTEGER I, J, K; LOGICAL L; I = 7; J = -3; K = {left};"
        source += f"L = {left} .{name}. {right}; END"
        truth = ".TRUE." if eval(f"{a} {relations[name]} {b}") else ".FALSE."
        assert run(fortran_acc.translate(source).code).output.endswith(f"K = {a}\nL = {truth}\n")


def test_templates_and_spills():
    assert emitted(fortran_acc, "REAL A, B; A = (A + B) * (A - B / 2.0); END")[2:] == [
        *["CLA A", "FAD B", "STO t1", "CLA B", "FDP =2.0", "CHS", "FAD A", "FMP t1", "STO A", "HTR"]
    ]


def test_a_chain_of_ifs():
    source = "LOGICAL P, Q; IF P THEN P = Q ELSE IF Q THEN Q = P ELSE P = P; END"
    assert emitted(fortran_acc, source)[2:] == [
        *["CLA P", "TZE 7", "CLA Q", "STO P", "TRA 16", "NOP"],
        *["CLA Q", "TZE 13", "CLA P", "STO Q", "TRA 16", "NOP"],
        *["CLA P", "STO P", "NOP", "HTR"],
    ]


def test_fortran_goes_on_after_each_semicolon():
    source = "REAL X; INTEGER X, I;\nI = 1.0 + I * (I + 1);\nI = = 2;\nY = Y + 1; I = .NOT. I; END"
    assert [place for *place, _ in errors(fortran_acc, source)] == [
        [1, 17],
        [2, 9],
        [3, 5],
        [4, 5],
        [4, 16],
    ]


def test_reverse_polish():
    source = "if a .gt. 1 then x = (a + b) * c else x = .not. p .or. q; end"
    assert emitted(fortran_polish, source) == [
        "IF A 1 .GT. THEN X A B + C * = ELSE X P .NOT. Q .OR. = ;",
        "END",
    ]


def printed(source, input=""):
    return run(objects_vm.translate(source).code, input).output.split("\n")[:-1]


CLASSES = """
    class A { int x; void set(int to) { x = to; } }
    class B extends A { int y; void set(int to) { y = to; } int sum() { return self.x + y; } }
"""


def test_the_code_of_objects_and_calls():
    code = "; ".join(emitted(objects_vm, CLASSES + "A a = new B(y = 20, x = 10); a.set(4);"))
    assert code.endswith(
        "OpPush 10; OpPushAddr .label-start-B.set; OpPush 20; OpPushAddr .label-start-B.sum;"
        " OpMakeActRec 4; OpStore 1; OpLoad 1; OpDup; OpPush 4; OpMakeActRec 2; OpPush 2;"
        " OpVectDeref; OpJumpDynamic; OpPop; OpHalt"
    )


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        ("B b = new B(x = 1); A a = b; a.set(4); print(b.sum()); print(a == b);", ["5", "true"]),
        (
            "int[][] v = [[1, 2], []]; v[1] = new int[read()]; v[0][1] = -7 / 2; print(v);",
            ["[[1, -3], [0, 0]]"],
        ),
        ("A a; if (a != null && a.x > 0 || !(1 < 2)) print(1); else print(2);", ["2"]),
        (
            "class N { int n; N next; N grow() { return new N(next = self, n = n + 1); }"
            " int total() { if (next == null) return n; return n + next.total(); } }"
            " print(new N().grow().grow().grow().total());",
            ["6"],
        ),
    ],
)
def test_objects(source, wanted):
    assert printed(CLASSES + source, "2") == wanted


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("print([1][1]);", "1 is outside a vector of 1"),
        ("A a; a.set(1);", "an object is needed, and there is null"),
        ("class C { void f() { f(); } } new C().f();", r"(?s)overflows.*in C\.f, called"),
    ],
)
def test_faults_of_objects(source, message):
    with pytest.raises(MachineFault, match=message):
        Simulator(objects_vm.translate(CLASSES + source).code, memory=500).run()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("B b = new A();", "B is needed here, and this is A"),
        ("B[] b; A[] a = b;", "A[] is needed here, and this is B[]"),
        ("new A().sum();", "A has no method sum"),
        ("new A().set();", "set takes 1 argument, not 0"),
        ("A a = new A(z = 1);", "A has no attribute z"),
        ("class C extends A { int set() { } }", "only a method with the same types"),
        ("Gone g = new Gone(x = 1); g.f(g[0]);", "Gone is not declared"),
        ("int i; bool i;", "i is already declared"),
        ("print(self);", "there is no self here"),
    ],
)
def test_mistakes_with_objects(source, message):
    ((_, _, found),) = errors(objects_vm, CLASSES + source)
    assert message in found


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="not x86-64 Linux"
)
@pytest.mark.parametrize("seed", range(6))
def test_x86_prints_what_tm_prints(seed, tmp_path):
    oracle("gcc")
    source = "read x; write x / (0 - 1); " + Twins(seed).tiny
    (tmp_path / "p.s").write_text(f"{tiny_x86.translate(source).code}\n")
    subprocess.run(["gcc", "-o", "p", "p.s"], cwd=tmp_path, check=True)
    output = subprocess.check_output([tmp_path / "p"], input=INPUT, text=True)
    assert output == run(tiny_tm.translate(source).code, INPUT).output


def test_a_semicolon_may_follow_a_method_or_a_class():
    source = "class A { void m() {}@ int get() { return 3; }@ }@ print(new A().get());"
    with_them, without = (objects_vm.translate(source.replace("@", x)).code for x in (";", ""))
    assert with_them == without


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_walk_of_a_tree_makes_the_code_of_tiny_tm(seed):
    source = Twins(seed).tiny
    assert str(tiny_tree.translate(source).code) == str(tiny_tm.translate(source).code)


def test_the_walk_of_a_tree_finds_the_errors_that_tiny_tm_does():
    source = "if x then\n y := 1 < 2 end;\nrepeat write x = 1 until 3"
    assert errors(tiny_tree, source) == errors(tiny_tm, source)
    assert len(errors(tiny_tree, source)) == 4
