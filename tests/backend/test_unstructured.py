"""Programs with no structure keep their meaning, as do the small ones that once lost it."""

# ruff: noqa: E501  (a case to a line)
from collections import Counter

import pytest

from meanings import compare, meaning
from sdt.backend.forms import convert, read
from sdt.backend.optimising.passes import PASSES
from sdt_runtime import MachineFault, Simulator
from sdt_runtime.text.source import Source
from support import SEEDS, sdt

EVERY_WAY = pytest.mark.parametrize(
    ("form", "passes"),
    [(form, passes) for form in ("tac", "pcode", "tm") for passes in ((), (*PASSES,))],
    ids=lambda value: value if isinstance(value, str) else "optimised" if value else "plain",
)


def lines(text):
    return text.replace("; ", "\n")


def converted(text, source, form, passes=()):
    return "\n".join(convert(read(Source(lines(text), "p"), source), form, passes))


@pytest.mark.parametrize(("size", "programs"), [(3, 6 * SEEDS), (10, 4 * SEEDS)])
def test_random_programs(size, programs):
    tally = Counter()
    for seed in range(programs):
        for report in compare(seed, size, tally):
            pytest.fail(report)
    assert min(tally["tac", "halt"], tally["pcode", "halt"]) > programs / 4


@EVERY_WAY
@pytest.mark.parametrize(
    ("source", "text", "written"),
    [
        ("tac", "read t4; PUSH 3; CALL s; write t4; halt; s: POP r; RETURN r", "5"),
        ("tac", "PUSH 2; CALL s; POP x; write x; halt; s: POP r; RETURN r -1", "-1"),
        ("tac", "PUSH 50; goto s; CALL s; label 50; param 4; call f,1; halt; s: POP r; RETURN r; entry f; write x", "4"),
        ("tac", "A:; B:; t2 = 3 * t1; write t2; t1 = t1 + 1; k = k + 1; if k == 1 goto A; if k < 3 goto B; t1 = 0; if k < 4 goto A", "0 3 6 0"),
        ("tac", "entry f; par t5; t1 = t5 + 1; return t1; param 2; x = call f,1; write x", "3"),
        ("tac", "t1 = 1; if t1 goto L; L:; entry main; write 7; return", ""),
        ("tac", "p = &a; b = 1; p = p + 1; *p = 9; c = p; write b", "1"),
        ("pcode", "ldc 0; fjp B; ldc 1; lda v; ldc 0; ixa 1; ldc 1; sto; ujp C; lab B; lod y; lda y; ldc 8; sto; lab C; wri", "0"),
        ("pcode", "ent f; lda n; lod n; csp succ; stn; ldc 3; les; tjp 0; lod n; ret; mst; cup f; wri", "3"),
        ("pcode", "ent main; ldc 7; wri; ret; nop", ""),
    ],
)  # fmt: skip
def test_output_is_kept(source, text, written, form, passes):
    assert Simulator(lines(text), "5", machine=source).run(999).output.split() == written.split()
    code = converted(text, source, form, passes)
    assert Simulator(code, "5", machine=form).run(999).output.split() == written.split()


@EVERY_WAY
@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("pcode", "ent f; ldc 1; wri; ent g; ret; mst; cup f"),
        ("tac", "label 7; PUSH 1; r = 7; write 1; RETURN r"),
    ],
    ids=["no ret", "no CALL"],
)
def test_a_fault_is_kept(source, text, form, passes):
    with pytest.raises(MachineFault) as caught:
        Simulator(converted(text, source, form, passes), machine=form).run(999)
    assert type(caught.value) is MachineFault


def test_on_tm_pushes_fault_before_they_reach_a_frame():
    text = "entry f; var y; y = 1; L: PUSH 7; if y == 1 goto L; halt; return; call f,0"
    with pytest.raises(MachineFault, match="outside data memory"):
        Simulator(converted(text, "tac", "tm"), memory=50).run(9999)


@EVERY_WAY
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("ldc 6", 6),
        ("ldc 6; ldc 4; sbi; ldc 5; mpi; stp", 10),
        ("lda x; ldc 3; stn", 3),
        ("lod x; fjp A; ldc 1; ujp B; lab A; ldc 2; lab B", 2),
        ("ldc 4; ldc 1; tjp 5; ldc 8; ldc 9", 4),
        ("ent twice; lod n; dup; adi; ret; mst; ldc 6; cup twice", 12),
        ("ent main; ldc 3; ldc 4; adi; ret", 7),
    ],
)
def test_the_value_of_pcode_is_kept(text, value, form, passes):
    found = meaning(converted(text, "pcode", form, passes), form, 999)
    assert (found.stack or []) + found.value == [value]


@pytest.mark.parametrize("form", ["tac", "pcode", "tm"])
def test_the_value_of_a_condition_is_kept(form):
    text = "read a; if a < 9 goto T; t1 = 3; goto E; T: t1 = a + 1; E:"
    found = meaning(converted(text, "tac", form, PASSES), form, 999)
    assert (found.stack or []) + found.value == [6]


def test_a_value_that_pcode_drops_is_not_left():
    assert converted("lod a; ldc 1; adi; pop", "pcode", "pcode", PASSES) == ""


def test_triples_name_the_place_after_a_call():
    triples = converted("x = a + b; PUSH 3; CALL s; s: POP r; RETURN r", "tac", "triples")
    assert "(3) (jsr,(5),_)\n(4) (lab,3,_)" in triples


def test_a_run_tells_what_was_left(folder):
    (folder / "p.tac").write_text(lines("x = 2; PUSH 9; t1 = x * 4"))
    assert "left x = 2, 9 on the stack, 8 as its value" in sdt("run", "p.tac").stderr
