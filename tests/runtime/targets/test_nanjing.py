import json
import random

import pytest

from sdt.backend.forms import convert, read
from sdt.backend.optimising.passes import PASSES
from sdt_runtime import MachineFault, Simulator, TranslationError
from sdt_runtime.text.source import Source
from support import SEEDS, sdt_in_process, with_words

SUBTRACTING = """FUNCTION less :
PARAM a
PARAM b
t1 := a - b
RETURN t1
FUNCTION main :
DEC row 8
READ n
p := &row + #4
*p := n
ARG #4
ARG *p
r := CALL less
IF r < #0 GOTO done
WRITE r
LABEL done :
RETURN #0
"""


def main(text):
    return "FUNCTION main :\n" + text.replace(", ", "\n") + "\nRETURN #0\n"


def converted(text, form, passes=()):
    return "\n".join(convert(read(Source(text, "p.ir"), "tac"), form, passes))


def test_the_last_argument_is_the_first_parameter():
    assert Simulator(SUBTRACTING, "9").run().output == "5\n"


def test_a_label_takes_a_step_unless_it_is_jumped_to():
    assert [Simulator(SUBTRACTING, n).run().steps for n in "91"] == [16, 14]


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("x := #-7 / #2, WRITE x, x := #2147483647 + #1, WRITE x", [-3, -(2**31)]),
        ("p := &x, *p := #3 * #4, WRITE x, y := *p * *p, WRITE y, READ *p, WRITE x", [12, 144, 6]),
        ("DEC a 12, p := &a + #8, d := p - &a, WRITE d, WRITE *p", [8, 0]),
        ("DEC a 8, a := #5, p := #0 + &a, WRITE *p", [5]),
        ("goto := #1, var := goto + #1, WRITE var, 1st := var, WRITE 1st", [2, 2]),
        ("x:=#1 // one, \tIF x==#1 GOTO l, WRITE x, LABEL l:", []),
    ],
)
@pytest.mark.parametrize("form", [None, "tac", "triples", "pcode", "tm", "nanjing"])
def test_instructions_run_and_convert(text, written, form):
    for passes in (), PASSES:
        code = converted(main(text), form, passes) if form else main(text)
        assert [*map(int, Simulator(code, "6").run().output.split())] == written


def random_program(draw):
    def value():
        return draw.choice(["x", "y", "t1", "*p", f"#{draw.randint(-3, 9)}"])

    def body(prefix, callee):
        yield from ["DEC a 16", "x := #1", "y := #2", "t1 := #3", "p := &a", "*p := #4"]
        for n in range(8):
            place = draw.choice(["x", "y", "t1", "*p"])
            match draw.randrange(5):
                case 0:
                    yield from [f"t2 := #{draw.randrange(4)} * #4", "p := &a + t2", "*p := x"]
                case 1:
                    relation = draw.choice(["<", ">=", "!="])
                    yield f"IF {value()} {relation} {value()} GOTO {prefix}{n}"
                    yield from [f"{place} := {value()}", f"LABEL {prefix}{n} :"]
                case 2 if callee:
                    yield from [f"ARG {value()}", "ARG &y", f"{place} := CALL {callee}"]
                case _:
                    yield f"{place} := {value()} {draw.choice('+-*')} {value()}"
            yield f"WRITE {value()}"

    function = ["FUNCTION f :", "PARAM q", "PARAM n", *body("f", None), "*q := n", "RETURN *p"]
    return "\n".join([*function, "FUNCTION main :", *body("m", "f"), "RETURN #0"])


def test_random_programs_keep_their_meaning():
    for seed in range(SEEDS):
        text = random_program(random.Random(seed))
        wanted = Simulator(text).run().output
        for form, passes in ("tac", ()), ("tm", PASSES), ("nanjing", PASSES):
            assert Simulator(converted(text, form, passes)).run().output == wanted, text


def test_optimised_code_has_no_name_in_two_functions():
    text = converted(random_program(random.Random(1)), "nanjing", PASSES)
    one, other = (
        {line.split()[0].lstrip("*") for line in function.split("\n") if ":=" in line}
        for function in text.split("FUNCTION")[1:]
    )
    assert one and other and not one & other


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (main("DEC a 8, p := &a + #80, *p := #1"), 4, "a has 8 bytes; offset 80 is outside it"),
        (main("DEC a 8, p := &a + #1, WRITE *p"), 4, "offset 1 is not a multiple of 4"),
        (main("p := #0, WRITE *p"), 3, "no variable is at 0"),
        (main("x := #0, y := #1 / x"), 3, "division by zero"),
        (main("PARAM x"), 2, "no argument is left"),
        (main("x := CALL main"), 2, "the stack overflows"),
        ("FUNCTION f :\nx := #1\n" + main("y := CALL f"), 2, "function f runs past its end"),
        ("FUNCTION f :\nRETURN &x\n" + main("p := CALL f, x := *p"), 5, "call that has returned"),
    ],
)
def test_faults(text, line, message):
    with pytest.raises(MachineFault, match=message) as fault:
        Simulator(text, memory=500).run()
    assert fault.value.diagnostic.line == line


def test_converted_code_still_faults_with_no_return():
    with pytest.raises(MachineFault, match="division by zero"):
        Simulator(converted("FUNCTION main :\nWRITE #1", "tac", PASSES)).run()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (main("x := 5"), "2:1: error: found '5'; expected a name, or a constant as in #5"),
        (main("x = #5"), "an assignment is `x := y`"),
        (main("write x"), "write it in capitals: WRITE"),
        (main("IF x GOTO l"), "write `IF x < #1 GOTO l`"),
        (main("GOTO l"), "there is no label l"),
        (main("x := CALL mian"), "did you mean main"),
        (main("DEC a 6"), "a multiple of 4"),
        (main("DEC a 8, DEC a 8"), "a already has a DEC, on line 2"),
        ("x := #1\nWRITE x", "this is in no function"),
        ("FUNCTION f :\nRETURN #0", "there is no `FUNCTION main :`"),
    ],
)
def test_wrong_files(text, message):
    with pytest.raises(TranslationError, match=message):
        Simulator(text)


def test_commands(folder):
    (folder / "p.ir").write_text(SUBTRACTING)
    done = sdt_in_process("run", "p.ir", "--trace", "--state", "s.json", stdin="9")
    assert done.stdout == "5\n"
    assert "p = &row+4" in done.stderr and "r = 5" in done.stderr
    memory = json.loads((folder / "s.json").read_text())["memory"]
    assert (memory["row[1]"], memory["r"]) == (9, 5)
    shown = sdt_in_process("debug", "p.ir", stdin="b less\ng\n9\ns 2\nframes\nd b\nq\n").stdout
    assert "#0 less, called from p.ir:13" in shown and "b:     4" in shown
    assert "DEC row 8" in sdt_in_process("convert", "p.ir", "-O", "--to", "nanjing").stdout
    refused = sdt_in_process("convert", "--to", "nanjing", stdin="write 1")
    assert "only code that is in Nanjing's form" in refused.stderr


def test_a_name_that_nothing_sets_is_doubted(folder):
    (folder / "p.ir").write_text(main("WRITE total"))
    assert "total is read, but nothing in main sets it" in sdt_in_process("run", "p.ir").stderr


def test_reaching_into_another_variable_is_warned_of(folder):
    (folder / "p.ir").write_text(main("DEC a 8, b := #1, p := &a + #8, *p := #2, WRITE b"))
    done = sdt_in_process("run", "p.ir")
    assert done.stdout == "2\n"
    assert "p.ir:5:1: warning: a has 8 bytes; offset 8 is outside it" in done.stderr


def test_emitting():
    module = with_words(
        """s : 'x' {
            emit("FUNCTION", "main"); emit("DEC", "a", 8); t = newtemp()
            emit(t, ":=", "&", "a", "+", 4); emit("*", t, ":=", "-3"); emit("t1", ":=", 2)
            jump = emit("IF", "*", t, "<", "t1", "GOTO", ...); emit("WRITE", 0)
            end = genLabel(); backpatch(jump, end); emit("label", end)
            emit("y", ":=", "t1", "*", "*", t); emit("WRITE", "y"); emit("RETURN", 0, comment="c")
        } ;""",
        "%target nanjing",
    )
    code = module.translate("x").code
    assert (
        str(code)
        == main(
            "DEC a 8, t1 := &a + #4, *t1 := #-3, t1_ := #2, IF *t1 < t1_ GOTO L1, WRITE #0,"
            " LABEL L1 :, y := t1_ * *t1, WRITE y"
        ).rstrip()
    )
    assert Simulator(code).run().output == "-6\n"


def test_a_jump_to_an_index_is_refused():
    module = with_words("s : 'x' { emit('GOTO', nextquad()) } ;", "%target nanjing")
    with pytest.raises(ValueError, match="goes to a label"):
        module.translate("x")
