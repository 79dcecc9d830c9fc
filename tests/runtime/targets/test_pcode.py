import pytest

from sdt_runtime import MachineFault, Simulator, StepLimitReached, TranslationError, run
from sdt_translators import expr_pcode
from support import failure, with_words


def machine(text, input=""):
    return Simulator(text.replace(", ", "\n"), input, machine="pcode", memory=1000)


FACTORIAL = (
    "ent f, par n, lod n, fjp base, lod n, mst, lod n, ldc 1, sbi, cup f, mpi, ret, "
    "lab base, ldc 1, ret"
)


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("ldc -7, ldc 2, dvi, wri, ldc -7, ldc 2, mod, wri, ldc 3, ngi, wri", [-3, -1, -3]),
        ("ldc 2147483647, ldc 1, adi, wri, ldc 65536, dup, mpi, wri", [-(2**31), 0]),
        ("ldc 1, ldc 2, les, wri, ldc 1, ldc 2, geq, wri, ldc 5, not, wri", [1, 0, 0]),
        ("ldc 2, ldc true, and, wri, lod FALSE, ldc 0, ior, wri", [1, 0]),
        ("lda x, rdi, lda y, lod x, stn, lod y, adi, wri, lod z, wri", [12, 0]),
        ("csp input, csp sqr, csp pred, csp output", [35]),
        ("lda a, ldc 9, ixa elem_size(a), ldc 4, sto, lda a, ind 9, wri", [4]),
        ("var a 4 3, lda a, ldc 3, ixa elem_size(a), ldc 4, sto, lda a, ind 9, wri", [4]),
        ("rec x i c:2 j, lod field_offset(x,j), wri", [3]),
        ("lda p, lda x, sto, lod p, ldc 8, sto, lod x, wri", [8]),
        ("ldc 0, fjp 4, ldc 1, wri, L1: Other, ldc 1, tjp end, ujp L1, lab end", []),
        (f"{FACTORIAL}, mst, ldc 5, cup f, wri", [120]),
        (f"mst, ldc 3, cup f, wri, {FACTORIAL}, ldc 1, wri", [6, 1]),
        ("ent f, lod b, lod a, sbi, ret, mst, ldc 5, ldc 3, cup f, wri", [2]),
        (
            "ent f, var x, lda x, ldc 1, sto, lda y, ldc 2, sto, ret, "
            "mst, cup f, lod x, lod y, wri, wri",
            [2, 0],
        ),
        ("ent main, ldc 1, wri, ret", [1]),
    ],
)
def test_programs(text, written):
    assert [*map(int, machine(text, "6").run().output.split())] == written


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ldc 1, adi", "too few operands"),
        ("ldc 1, ldc 0, dvi", "1 is divided by 0"),
        ("ldc 5, ldc 1, sto", "an address is needed, and this is the integer 5"),
        ("var a 3, lda a, ind 3", "cell 3 is outside a, which has cells 0 to 2"),
        ("ent f, ret, cup f", "no mst"),
        ("ent f, par x, ret, mst, cup f", "f has 1 parameter, and is called with 0 arguments"),
        ("ent f, ldc 0, fjp out, ret, lab out, mst, cup f", "f runs past its end"),
        (
            f"{FACTORIAL}, mst, ldc -1, cup f",
            r"(?s)overflows.*in f, called from <listing>:10, \d+ times",
        ),
    ],
)
def test_faults(text, message):
    with pytest.raises(MachineFault, match=message):
        machine(text).run()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stp, add", "2:1: error: P-code has no instruction 'add'; did you mean a"),
        ("lod 5", "found '5' after lod; expected a variable"),
        ("adi 3", "takes no operand"),
        ("ujp L1", "there is no label L1"),
        ("lab a, lab a", "label a is already on line 1"),
        ("cup g", "there is no function g"),
        ("ret", "in no function"),
        ("ent f, lab in, ret, ujp in", "jumps into function f"),
        ("var a 0", "write `var x y`"),
        ("var a, var a", "declared twice"),
        ("rec x i, ind field_offset(x,j)", "x has no field j, only i"),
    ],
)
def test_load_errors(text, message):
    with pytest.raises(TranslationError, match=message):
        machine(text)


def test_labels_take_no_step_and_the_end_takes_none():
    text = "lab a, ldc 1, var x, pop, lab b"
    assert machine(text).run(max_steps=2).steps == 2
    with pytest.raises(StepLimitReached):
        machine(text).run(max_steps=1)


def test_the_state_has_the_variables():
    loaded = Simulator(expr_pcode.translate("(x=x+3)+4").code)
    loaded.run()
    assert (loaded.memory, loaded.registers) == ({"x": 3}, {"PC": 7, "stack": [7]})


def test_emitting():
    def module(code):
        return with_words(f"s : NUM {{ {code} }} ;", "%target pcode")

    code = module(
        "backpatch(emit('ujp', ...), 2); emit('stp'); emit('ldc', $1, comment='a\\nb'); emit('wri')"
    )
    assert run(code.translate("4").code).output == "4\n"
    assert "emit('lab', 'L1')" in str(failure(module("emit('fjp', genLabel())"), "1"))
    with pytest.raises(ValueError, match="no instruction 'lcd'"):
        module("emit('lcd', 1)").translate("1")
