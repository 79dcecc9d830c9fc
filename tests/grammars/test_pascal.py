import random
import re
import subprocess
from pathlib import Path

import pytest

from sdt.bundled import SAMPLES
from sdt_runtime import MachineFault, Simulator, run
from sdt_translators import pascal_p
from support import SEEDS, errors, oracle

PROGRAMS = sorted((Path(__file__).parent / "pascal").glob("*.pas"))
INPUT = " 12 -2.5e1\n7 skipped\nab c\n\nlast\n"


def printed(source, input=""):
    return run(pascal_p.translate(source).code, input).output


def printed_by_free_pascal(source, folder, input=""):
    oracle("fpc")
    (folder / "p.pas").write_text(source)
    built = subprocess.run(["fpc", "-Miso", "p.pas"], cwd=folder, capture_output=True, text=True)
    assert built.returncode == 0, built.stdout
    return subprocess.check_output([folder / "p"], input=input, text=True)


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_programs_print_what_free_pascal_prints(path, tmp_path):
    source = path.read_text()
    assert printed(source, INPUT) == printed_by_free_pascal(source, tmp_path, INPUT)


def test_random_expressions_and_formats(tmp_path):
    draw = random.Random(1)

    def integer(depth):
        if depth == 0:
            return draw.choice(["i", "j", "v[j]", str(draw.randrange(30))])
        left, op = integer(depth - 1), draw.choice(["+", "-", "*", "div", "mod"])
        right = integer(depth - 1) if op in "+-" else draw.randrange(1, 9)
        return draw.choice(["({} {} {})", "(-{} {} {})"]).format(left, op, right)

    def truth():
        tests = [f"({integer(1)} {draw.choice(['<', '=', '>=', '<>'])} {integer(1)})" for _ in "ab"]
        return draw.choice(["{} and {}", "{} or not {}"]).format(*tests)

    lines = [
        f"x := {integer(2)} / {draw.choice(['y', '(j + 6)', '(j * 500)'])}"
        f" * {draw.choice(['i', 'y'])};"
        f"writeln({integer(3)}:{draw.randrange(9)}, {truth()}:{draw.randrange(1, 7)},"
        f" x:{draw.randrange(26)}, x:{draw.randrange(12)}:{draw.randrange(9)});"
        for _ in range(SEEDS * 10)
    ]
    parts = ["\n".join(lines[at : at + 100]) for at in range(0, len(lines), 100)]
    source = (
        "program p(output); var i, j: integer; x, y: real; v: array [1..2] of integer;\n"
        + "".join(f"procedure p{n}; begin {part} end;\n" for n, part in enumerate(parts))
        + "begin i := -17; j := 2; y := 7; v[2] := 5;"
        + "".join(f"p{n};" for n in range(len(parts)))
        + "end."
    )
    ours, theirs = printed(source), printed_by_free_pascal(source, tmp_path)
    # Zero's sign depends on how a compiler orders its arithmetic.
    assert [re.sub(r"[- ]+(?=0\.0+e|0(\.0+)?$)", "", line) for line in ours.split("\n")] == [
        re.sub(r"[- ]+(?=0\.0+e|0(\.0+)?$)", "", line) for line in theirs.split("\n")
    ]


def listing(source):
    lines = str(pascal_p.translate(source).code).split("\n")
    return "; ".join(re.sub(r" [irbca]\b", "", line) for line in lines if line[:3] != "chk")


def test_the_worked_listings():
    assert listing("var a, b, c: integer; begin a := (b + (b * c)) end.").endswith(
        "ssp 8; sep 4; ldc 5; ldc 6; ind; ldc 6; ind; ldc 7; ind; mul; add; sto; stp"
    )
    source = """type t = record a: array [-5..5, 1..9] of integer; b: ^t end;
        var i, j: integer; p: ^t; begin p^.b^.a[i + 1, j] := 0 end."""
    assert (
        "ldc 7; ind; inc 99; ind; inc 0; ldc 5; ind; ldc 1; add; ixa 9; ldc 6; ind; ixa 1; dec -44"
    ) in listing(source)


DYNAMIC = """
    type pair = record a, b: integer end;
    procedure p(n: integer; last: char);
    var before: integer;
        m, copy: array [-n..n, 'a'..last] of array [1..2] of pair;
        procedure show(var x: integer); begin write(x:4) end;
    var v: array [0..n - 1] of integer;
        i: integer; c: char;
    begin
      before := n;
      for i := -n to n do for c := 'a' to last do m[i, c][2].b := 10 * i + ord(c) - ord('a');
      for i := 0 to n - 1 do v[i] := i;
      copy := m; m[n, last, 2].b := 0;
      if n > 1 then p(n - 1, 'b');
      show(copy[n][last][2].b); show(m[-n, 'a', 2].b); read(i); show(v[i]); show(before)
    end;
    begin p(2, 'c') end."""


def test_dynamic_arrays():
    assert printed(DYNAMIC, "0 1").split() == ["11", "-10", "0", "1", "22", "-20", "1", "2"]
    with pytest.raises(MachineFault, match="1 is outside the range 0 to 0"):
        printed(DYNAMIC, "1")


@pytest.mark.parametrize(
    "source", [DYNAMIC, *PROGRAMS], ids=["dynamic", *(p.stem for p in PROGRAMS)]
)
def test_sep_is_never_passed(source):
    is_path = isinstance(source, Path)
    code = pascal_p.translate(source.read_text().replace("A(10", "A(4") if is_path else source).code
    machine, has_sep, closest = Simulator(code, INPUT if is_path else "0 0"), False, -99
    while machine.step():
        op, registers = machine.next_instruction.split()[0], machine.registers
        if has_sep:
            closest = max(closest, registers["SP"] - registers["EP"])
        has_sep = op == "sep" or (has_sep and op not in ("cup", "cupi"))
    assert closest == 0


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("a[4] := 0", "4 is outside the range 1 to 3"),
        ("d := 10", "10 is outside the range 0 to 9"),
        ("p^ := 1", "the pointer is nil"),
        ("write(succ(true))", "2 is outside the range 0 to 1"),
        ("write(1 mod d)", "division by zero"),
    ],
)
def test_faults(statement, message):
    with pytest.raises(MachineFault, match=message):
        printed(f"var a: array [1..3] of integer; d: 0..9; p: ^integer; begin {statement} end.")


def test_nothing_is_padded_without_a_width():
    assert printed("begin write(12, true, 'x', -3, 'ab') end.") == "12truex-3ab"


DECLARED = """const k = 1; type t = record f: integer end;
    var i: integer; x: real; r: t; a: array [1..2] of char; p: ^t;
    procedure q(var n: integer; y: real); begin end;
    function f(function g(c: char): char): integer; begin f := 1 end;\n"""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("begin i := gone + gone * 2; gone[1].f^ := gone(1) end.", "gone is not declared"),
        ("var i: char; begin end.", "i is already declared, on line 2"),
        (
            "var v: missing; begin v := 1; i := v; with v do anything := 1 end.",
            "missing is not declared",
        ),
        (
            "begin i := x end.",
            "a value of the type integer is needed here, and this has the type real",
        ),
        ("begin i := ('a' + 1) * 2 end.", "a number is needed here"),
        ("begin if i then end.", "a Boolean is needed here"),
        ("begin k := 2 end.", "a variable is needed here"),
        ("begin r.g := 1 end.", "t has no field g; it has f"),
        ("begin a['x'] := 'y' end.", "a subscript of the type integer"),
        ("begin i^ := 1 end.", "a pointer is needed here"),
        ("begin q(i) end.", "q takes 2 arguments, not 1"),
        ("begin q(i + 1, 2) end.", "a variable is needed here"),
        ("begin q(x, 2) end.", "a variable of the type integer"),
        ("begin i := q(i, 2) end.", "a procedure gives no value"),
        ("begin sqrt(2) end.", "its value has to be used"),
        ("begin i := f(q) end.", "q has not the parameters and result of g"),
        ("begin if p < nil then end.", "a value with an order"),
        ("begin write(r) end.", "a number, a Boolean, a char or a string"),
        ("begin write(i:1:1) end.", "a real, to have decimals"),
        ("begin for x := 1 to 2 do end.", "a variable of an ordinal type"),
        ("begin case i of 1, 2: ; 2: end end.", "already used"),
        ("begin case i of i: end end.", "a constant is needed here"),
        ("var b: array [1..i] of t; begin end.", "these bounds have to be constant"),
        ("procedure later; forward; begin end.", "its body never comes"),
        ("var s: set of char; begin s := s end.", "this Pascal has no sets"),
        ("var log: text; begin end.", "this Pascal has no files"),
        ("begin goto 9 end.", "this Pascal has no labels and goto"),
        ("begin end. { open", "never closed"),
    ],
)
def test_each_mistake_gives_one_error(text, message):
    ((line, _, found),) = errors(pascal_p, DECLARED + text)
    assert line == 5 and message in found


def test_samples():
    assert "in 4 ways" in printed((SAMPLES / "queens.pas").read_text(), "6")
    assert printed((SAMPLES / "tree.pas").read_text(), "5 3 9 0") == "   3   5   9\nmean 5.67\n"


def test_a_pointer_may_be_written_with_an_arrow():
    source = (
        "type p = ^r; r = record n: p end; var q: ^r; begin new(q); q^.n := q; q := q^.n^.n end."
    )
    assert pascal_p.translate(source.replace("^", "↑")).code == pascal_p.translate(source).code
