import pytest

from sdt.bundled import SAMPLES
from sdt_runtime import run
from sdt_translators import expr_pcode, tiny_tm
from support import emitted, errors
from tiny_programs import INPUT, Twins, outputs_from_gcc


def printed(source, input=""):
    return run(tiny_tm.translate(source).code, input).output.split()


def test_the_yacc_figure():
    wanted = ["lda x", "lod x", "ldc 3", "adi", "stn", "ldc 4", "adi"]
    assert emitted(expr_pcode, (SAMPLES / "assignment.expr").read_text()) == wanted


@pytest.mark.parametrize(
    ("sample", "input", "output"),
    [("factorial", "5", "120"), ("factorial", "0", "1"), ("primes", "20", "2 3 5 7 11 13 17 19")],
)
def test_samples(sample, input, output):
    assert printed((SAMPLES / f"{sample}.tny").read_text(), input) == output.split()


def test_random_programs_print_what_gcc_prints(tmp_path):
    programs = [Twins(seed) for seed in range(120)]
    for program, wanted in zip(programs, outputs_from_gcc(programs, tmp_path), strict=True):
        assert run(tiny_tm.translate(program.tiny).code, INPUT).output == wanted, program.tiny


def test_comparisons_are_right_for_all_values():
    values = [-(2**31), -2_000_000_000, -1, 0, 1, 2_000_000_000, 2**31 - 1]
    source = "read a; read b; if a < b then write 1 end; if a = b then write 2 end"
    for a in values:
        for b in values:
            assert printed(source, f"{a} {b}") == ["1"] * (a < b) + ["2"] * (a == b)


def test_precedence_and_unset_variables():
    assert printed("write first + 20 - 6 - 2 * 7 / 3; write 007") == ["10", "7"]


def test_every_type_error_is_reported_once():
    source = (
        "if 1 then x := 1 < 2 end;\nrepeat write (1 = 1) + 2 until x;\nif (1 < 2) then read x end"
    )
    assert [place for *place, _ in errors(tiny_tm, source)] == [[1, 4], [1, 16], [2, 14], [2, 32]]


@pytest.mark.parametrize("source", ["", "read x;", "x1 := 2", "write -1", "write 1 { open"])
def test_what_tiny_does_not_have(source):
    assert errors(tiny_tm, source)[0][0] == 1
