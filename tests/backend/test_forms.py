# ruff: noqa: E501  (a case to a line)
import subprocess

import pytest

from sdt.backend.forms import convert, read
from sdt_runtime import MachineFault, Simulator, TranslationError
from sdt_runtime.text.source import Source
from support import oracle, sdt


def converted(text, form="tac", source="tac", passes=()):
    return [*convert(read(Source(text.replace("; ", "\n"), "p"), source), form, passes)]


def printed(text, machine="tac", input=""):
    loaded = Simulator(text.replace("; ", "\n"), input, machine=machine, memory=1024)
    return [*map(int, loaded.run().output.split())]


@pytest.mark.parametrize(
    ("written", "meaning"),
    [
        ("t4=x==0 // test", "t4 = x == 0"),
        ("x := a-1", "x = a - 1"),
        ("x = a - -1", "x = a - -1"),
        ("x = minus c", "x = -c"),
        ("x = a mod b", "x = a % b"),
        ("x = !true", "x = not 1"),
        ("t4 = &a + t3", "t4 = &a + t3"),
        ("t3=t1*elem_size( a )", "t3 = t1 * elem_size(a)"),
        ("*t1=*t2", "*t1 = *t2"),
        ("ifFalse x goto 0", "if_false x goto 0"),
        ("iffalse x goto 0", "if_false x goto 0"),
        ("if false x goto 0", "if_false x goto 0"),
        ("if false goto 0", "if 0 goto 0"),
        ("ifFalse a<b goto 0", "if a >= b goto 0"),
        ("100: if a <> b goto 101", "if a != b goto 1"),
        ("read = $t1 + $x", "$read = $t1 + x"),
        ("(gt, x, 0, t1)", "t1 = x > 0"),
        ("(isbigger,t1,x,0)", "t1 = x > 0"),
        ("00 (ASSIGN C, t1, 2, NULL)", "t1 = 2"),
        ("(PUSH,\u2013,t0,--)", "PUSH t0"),
    ],
)
def test_spellings(written, meaning):
    assert converted(written) == [meaning]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("halt; x = a + b + c", "p:2:1: error: an assignment has one operator at most"),
        ("x = 2.5", "this has a real, and tm gets only integers"),
        ("x = 2x", "a constant is an integer or a real"),
        ("wrte x", "did you mean write"),
        ("if x L1", "write `if x goto L`"),
        ("goto L1", "there is no label L1"),
        ("goto 7", "there is no instruction 7"),
        ("(add,a,b,_)", r"write \(add,operand,operand,result\)"),
        ("(2) (if_f,(1),(11))", r"there is no triple \(1\)"),
        ("x = \u201c", "a typographic quote"),
        ("entry f; par a; return; call f,0", "f takes 1 argument, and this call has 0"),
        ("label L1; param 1; goto L1", "reached with 0 values waiting and with 1"),
    ],
)
def test_errors(text, message):
    with pytest.raises(TranslationError, match=message):
        converted(text, "tm")


FACTORIAL = "entry f; if n > 0 goto L; return 1; label L; t1 = n - 1; param t1; t2 = call f,1"


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("x = -7 / 2; write x; x = -7 % 2; write x; x = 2147483647 + 1; write x", [-3, -1, -(2**31)]),
        (f"{FACTORIAL}; t3 = t1 + 1; t3 = t3 * t2; return t3; param 5; x = call f,1; write x", [120]),
        ("begin_args; arg 5; arg 3; call f; entry f; t1 = x - y; write t1", [2]),
        ("entry main; write 1; return", [1]),
        ("rec x i j; t1 = &x + field_offset(x,j); *t1 = 4; t2 = x[0]; write t2; t2 = *t1; write t2", [0, 4]),
        ("t1 = 1; $t1 = 2; L1 = 3; goto L1; write 0; label L1; write t1; write $t1; write L1", [1, 2, 3]),
        ("PUSH 3; PUSH 20; CALL 6; POP x; write x; halt; POP a; a = a + 1; POP t1; RETURN t1 a", [21]),
    ],
)  # fmt: skip
def test_programs_on_every_machine(text, wanted):
    assert printed(text) == wanted
    for form in "pcode", "tm":
        lines = converted(text, form)
        assert Simulator("\n".join(lines), machine=form).run().output.split() == [*map(str, wanted)]


def test_comparisons_on_tm_are_right_for_all_values():
    relations = ["<", "<=", ">", ">=", "==", "!="]
    tests = "; ".join(f"t1 = a {relation} b; write t1" for relation in relations)
    code = "\n".join(converted(f"read a; read b; {tests}", "tm"))
    values = [-(2**31), -2_000_000_000, -1, 0, 1, 2_000_000_000, 2**31 - 1]
    for a in values:
        for b in values:
            found = Simulator(code, f"{a} {b}").run().output.split()
            assert found == [str(int(eval(f"{a} {each} {b}"))) for each in relations]


def test_recursion_on_tm_faults_before_it_reaches_the_variables():
    code = "\n".join(converted("var a 900; a[0] = 1; call f,0; entry f; call f,0; return", "tm"))
    loaded = Simulator(code)
    with pytest.raises(MachineFault):
        loaded.run()
    assert loaded.memory[0] == 1 and min(loaded.memory.keys() - {0}) >= 900


@pytest.mark.parametrize(
    "text",
    [
        "lda x; ldc 1; sto; lod x; lda x; ldc 5; stn; adi; wri",
        "ent f; lda x; ldc 9; sto; ret; lod x; mst; cup f; lod x; adi; wri",
        "lda y; lod x; fjp a; ldc 1; ujp b; lab a; ldc 2; lab b; sto; lod y; wri",
        "lda t1; ldc 4; stn; dup; mpi; lod t1; sbi; wri",
        "ldc -3; csp abs; dup; csp odd; wri; csp sqr; csp succ; wri",
        "ldc 1; tjp 4; ldc 2; wri; ldc 3; wri",
        "var a 3 2; lda a; ldc 2; ixa elem_size(a); rdi; lda a; ind 4; wri",
    ],
)
def test_static_simulation(text):
    assert printed("; ".join(converted(text, source="pcode")), input="7") == printed(
        text, "pcode", "7"
    )


def test_the_dag_keeps_values_on_the_stack():
    text = "t1 = a + b; t2 = c + d; t3 = t2 - t1; t4 = t3 * t3; x = t4; t5 = x + 4; write t5"
    assert " ".join(converted(text, "pcode", passes=["copy-propagation", "dead-code"])) == (
        "lda x lod c lod d adi lod a lod b adi sbi dup mpi stn ldc 4 adi wri"
    )


def test_triples():
    assert converted("x = a + b; t1 = -x; v[t1] = 2; L1: if t1 < 3 goto L1", "triples") == [
        *["(0) (add,a,b)", "(1) (asn,(0),x)", "(2) (neg,x,_)", "(3) (index,v,(2))"],
        *["(4) (asn,2,(3))", "(5) (lt,(2),3)", "(6) (if_t,(5),(5))"],
    ]


def test_graphviz_draws_the_flow_graph():
    oracle("dot")
    graph = "\n".join(converted("L1: p = &lt; if p goto L1; call f,0; entry f; return", "dot"))
    picture = subprocess.check_output(["dot", "-Tsvg"], input=graph, text=True)
    assert "p = &amp;lt" in picture and picture.count('class="edge"') == 6


def test_the_command(folder):
    done = sdt("convert", "--pass", "constant-folding", "--explain", stdin="x = 1 + 2\nx = x")
    assert done.stdout == "x = 3\nx = 3\n"
    assert done.stderr.startswith("constant-folding:\n  - x = 1 + 2\n  - x = x\n  + x = 3\n")
    assert "did you mean dead-code" in sdt("convert", "--pass", "dead").stderr
    assert "v is not declared" in sdt("convert", "--to", "tm", stdin="v[3] = 1").stderr
    assert sdt("convert", stdin="0: HALT 0,0,0").returncode == 2
    assert (sdt("convert", "-o", "a.tac", stdin="x =").returncode, [*folder.iterdir()]) == (1, [])
