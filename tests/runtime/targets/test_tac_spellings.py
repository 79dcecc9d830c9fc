import pytest

from sdt.backend.forms import convert, read
from sdt.backend.optimising.passes import PASSES
from sdt_runtime import MachineFault, Simulator, TranslationError
from sdt_runtime.text.source import Source
from support import SEEDS, sdt_in_process
from unstructured import UnstructuredTac


def lines(text):
    return text.replace("; ", "\n")


def program(text, dialect=None):
    return read(Source(lines(text), "p"), "tac", dialect)


def meant(text, dialect=None):
    return "; ".join(map(str, program(text, dialect).instructions))


@pytest.mark.parametrize(
    ("text", "usual"),
    [
        ("print x; PRINT 1; print(x); READ y; Halt", "write x; write 1; write x; read y; halt"),
        ("(1) x := 1; (2) goto (1)", "x = 1; goto 0"),
        ("if (a < b) goto L; L:", "if a < b goto L; label L"),
        ("if not t goto L; label L:", "if_false t goto L; label L"),
        ("if !(a < b) then goto L; L:", "if a >= b goto L; label L"),
        ("IF a <> b THEN GOTO L; GOTO L; LABEL L", "if a != b goto L; goto L; label L"),
        ("IfZ t Goto L; ifnz t goto L; L:", "if_false t goto L; if t goto L; label L"),
        ("if a goto L else goto M; L:; M:", "if a goto L; goto M; label L; label M"),
        ("x = uminus y; x = a MOD b", "x = -y; x = a % b"),
        ("x = -2.50; y = 1e-7 * x; z = inttoreal(i)", "x = -2.5; y = 1e-07 * x; z = i * 1.0"),
        # These words are still names wherever they were.
        ("print = uminus; x = stop - 1; write print", "print = uminus; x = stop - 1; write print"),
        ("if not goto L; L:", "if $not goto L; label L"),
        ("(=, 2, _, a); (-, a, , t1); (-, a, t1, b)", "a = 2; t1 = -a; b = a - t1"),
        (
            "7(j<, a, -1, 9); 8:(j, -, -, (7)); 9 (jz,a,/,10)",
            "if a < -1 goto 2; goto 0; if_false a goto 3",
        ),
        ("([]=, 5, i, a); ([]=, a, i, t1); (=[], a, i, x)", "a[i] = 5; a[i] = t1; x = a[i]"),
        ("(+ a b t1); (=, t1, 0, x); (wr, _, _, x)", "t1 = a + b; x = t1; write x"),
        ("(+, x, 1, 2); (*, t1, x, x)", "x = 1 + 2; t1 = x * x"),
        ("(ASSIGN, 4, _, a); (ADD, a, a, t1); (PRINT, t1, _, _)", "a = 4; t1 = a + a; write t1"),
        ("(ENTRY,f,_,_); (RETURN,1,_,_); (CALL,f,0,x)", "entry f; return 1; x = call f,0"),
        ("(0) (minus,c,_); (1) (*,b,(0)); (2) (=,a,(1))", "t0 = -c; t1 = b * t0; a = t1"),
        ("(1) ([]=,a,i); (2) (assign,(1),t1)", "t101 = i; a[t101] = t1"),
        ("(mul,2,3); (asn,(0),x)", "t0 = 2 * 3; x = t0"),
    ],
)
def test_spellings(text, usual):
    assert meant(text) == usual
    assert not program(text).doubts


@pytest.mark.parametrize(
    ("text", "last", "is_doubted"),
    [
        ("(READ,a,_,_); (READ,b,_,_); (ADD,t1,a,b)", "t1 = a + b", False),
        ("(ASSIGN,x,y,NULL)", "x = y", False),
        ("(ADD,t1,a,b)", "t1 = a + b", False),
        ("(READ,a,_,_); (READ,b,_,_); (ADD,a,b,t1)", "t1 = a + b", True),
        ("(READ,a,_,_); (READ,b,_,_); (SUB,a,b,c)", "c = a - b", True),
        ("(READ,a,_,_); (READ,b,_,_); (READ,c,_,_); (SUB,a,b,c)", "a = b - c", True),
    ],
)
def test_the_whole_file_tells_where_the_result_is(text, last, is_doubted):
    assert meant(text).endswith(last)
    assert bool(program(text).doubts) == is_doubted


def test_a_doubt_names_its_cure(folder):
    (folder / "q.tac").write_text(lines("(READ,a); (READ,b); (READ,c); (SUB,a,b,c); (WRITE,c)"))
    done = sdt_in_process("run", "q.tac", stdin="7 2 1")
    assert done.stdout == "1\n"
    assert "q.tac:4:1: warning: this is read with its result first, as `a = b - c`" in done.stderr
    assert "--dialect result-last" in sdt_in_process("convert", "q.tac").stderr
    done = sdt_in_process("run", "q.tac", "--dialect", "result-last", stdin="7 2 1")
    assert (done.stdout, done.stderr) == ("5\n", "")
    assert "c = a - b" in sdt_in_process("convert", "q.tac", "--dialect", "result-last").stdout


@pytest.mark.parametrize("form", ["quads", "result-quads"])
def test_sdts_own_quadruples_are_read_as_written(form):
    for seed in range(3 * SEEDS):
        original = read(Source(UnstructuredTac(seed, 8).text, "p"), "tac")
        again = read(Source("\n".join(convert(original, form)), "p"), "tac")
        assert again.instructions == original.instructions


@pytest.mark.parametrize("passes", [(), PASSES])
def test_reals(passes):
    text = (
        "read x; t1 = x * 0; t2 = 7 / 2; t3 = t2 / 2.0; t4 = x > t3; write t1; write t3; write t4"
    )
    for form in "tac", "quads", "triples":
        code = "\n".join(convert(program(text), form, passes))
        assert Simulator(code, "2.5").run().output == "0.0\n1.5\n1\n"


def test_the_state_keeps_reals():
    machine = Simulator("x = 0.5\nPUSH x")
    machine.run()
    assert (machine.memory, machine.registers["stack"]) == ({"x": 0.5}, [0.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1.5 / 0", "division by zero"),
        ("x = 1.5 % 2", "% takes integers"),
        ("x = a[1.5]", "a subscript is an integer"),
        ("x = 1e308 * 10", "too large"),
    ],
)
def test_faults_of_reals(text, message):
    with pytest.raises(MachineFault, match=message):
        Simulator(text).run()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(0) (wri,1,_); (1) (wri,(0),_)", r"2:1: error: triple \(0\) is wri, which has no result"),
        ("(0) (add,1,2); (1) (asn,3,(0))", r"\(0\) cannot be assigned to"),
        ("(0) (add,1,2); (0) (wri,(0),_)", "already on line 1"),
        ("(add,1,2,t1); (add,(0),2,t2)", "names a triple, and this file has quadruples"),
        ("(add,1,2,t1); (add,1,2,t2); (add,t1,t2)", r"write \(add,operand,operand,result\)"),
        ("([]=,a,i,x)", "either a or x could be the array"),
        ("print", "wrong operands for write"),
    ],
)
def test_wrong_files(text, message):
    with pytest.raises(TranslationError, match=message):
        program(text)


@pytest.mark.parametrize(
    "text",
    [
        "0 = 5 n; 1 menos n t1; 2 * n t1 t2; 3 write t2",
        "| | op | arg1 | arg2 |; |--|--|--|--|; | 0 | = | n | 5 |; | 1 | menos | n | |;"
        " | 2 | * | n | (1) |; | 3 | write | (2) | |",
        "op\targ1\targ2\tresult; :=\t5\t\tn; minus\tn\t\tt1; *\tt1\tn\tr; print\tr",
        "ASIGN C n 5 // five; PUSH n \u2013; POP m \u2013; NEG t1 m; MULT r n t1; WRITE r \u2013",
        "n = 5; t1 = menos n; t2 = n * t1; write t2",
        "(ASSIGN,n,5,\u2212\u2212); (NEG,t1,n,\u2212\u2212); (MULT,r,n,t1); (WRITE,r,--,--)",
        "(0) (assign,n,5); (1) (neg,n,_); (2) (assign,(1),m); (3) (if false,n,(6));"
        " (4) (mult,m,n); (5) (write,(4),_); (6) (halt,_,_)",
    ],
)
def test_tables_and_other_ways_that_course_notes_print(text):
    assert Simulator(lines(text), machine="tac").run(100).output == "-25\n"


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("x = 1; end; write x", 2),  # a stray word in ordinary code is no row of a table
        ("0 = 5 n; 1 + n 1 t1; 2 ad t1 n t2; 3 * t2 n t3", 3),
        ("(0) (assign,n,5); (1) (neg,n,_); (2) (assign,(1),m); (3) (assign,m,n)", 3),
    ],
)
def test_what_is_no_table_or_could_be_read_two_ways_is_refused(text, line):
    with pytest.raises(TranslationError) as caught:
        program(text)
    assert [each.line for each in caught.value.diagnostics] == [line]
