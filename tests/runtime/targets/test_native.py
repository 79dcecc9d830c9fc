"""Native code and the interpreter give the same output, faults, step counts and final state."""

import random
import struct
import sys
from math import inf, nextafter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from machine_programs import PProgram, haifa_program, idaho_program, input_lines, tm_program
from mips_programs import wild_program
from sdt_runtime import MachineFault
from sdt_runtime.machine.native.accelerator import Accelerator
from sdt_runtime.machine.ports import Ports
from sdt_runtime.targets import bundled_target
from sdt_runtime.targets.mips.mips_machine import MipsMachine
from sdt_runtime.targets.tm.operations import IDAHO, OLD_IDAHO
from sdt_runtime.text.source import Source
from support import SEEDS, python

P_DIALECTS = ["book", "antwerp", "madrid", "haifa-proc"]


def outcome(name, text, lines, limit, memory, dialect, native_after=None, **tuning):
    written = []
    machine = bundled_target(name).load(
        Source(text, "p"), Ports(lines, written.append), memory, dialect
    )
    machine.long_run = sys.maxsize
    try:
        if native_after is not None and machine.step(min(native_after, limit)):
            with pytest.MonkeyPatch.context() as patch:
                for setting, value in {
                    "cost_of_compiling": 0,
                    "cost_of_calling": 0,
                    **tuning,
                }.items():
                    patch.setattr(Accelerator, setting, value)
                machine.long_run = 0
                machine.run(limit)
        machine.run(limit)
        ending = "halt"
    except MachineFault as fault:
        ending = str(fault)
    bits = [struct.pack("d", x) for x in machine.cells().values() if isinstance(x, float)]
    native_steps = machine.accelerator.native_steps if machine.accelerator else 0
    return (ending, "".join(written), repr(machine.state("")), bits), native_steps


def compare(name, text, draw, memory, dialect=None):
    """Gives the number of steps that were taken natively."""
    limit = draw.choice([draw.randrange(40), draw.randrange(1500), 1500])
    after, lines = draw.choice([0, 0, draw.randrange(30)]), input_lines(draw)
    tuning = {"chunk_size": draw.choice([5, 16, 128]), "cost_of_adapting": draw.choice([0, 3, 99])}
    # An iterator's lines are taken one at a time, and a list's all at once.
    wanted, _ = outcome(name, text, iter(lines), limit, memory, dialect)
    given = draw.choice([lines, lines, iter(lines)])
    found, native_steps = outcome(name, text, given, limit, memory, dialect, after, **tuning)
    assert found == wanted, text
    return native_steps


@settings(max_examples=SEEDS)
@given(st.integers(0, 2**32))
def test_random_tm_programs(seed):
    draw = random.Random(seed)
    compare("tm", tm_program(draw), draw, 64)


@pytest.mark.parametrize("dialect", [IDAHO, OLD_IDAHO], ids=lambda each: each.name)
def test_random_idaho_programs(dialect):
    draws = map(random.Random, range(2 * SEEDS))
    assert sum(compare("tm", idaho_program(x, dialect), x, 64, dialect.name) for x in draws) > 2000


@pytest.mark.parametrize("checks_calls", [False, True])
def test_random_mips_programs(checks_calls, monkeypatch):
    def load_and_check(*arguments):
        machine = MipsMachine(*arguments)
        machine.check_calls()
        return machine

    if checks_calls:
        monkeypatch.setattr(bundled_target("mips"), "load", load_and_check)
    draws = map(random.Random, range(SEEDS))
    assert sum(compare("mips", wild_program(draw), draw, 64) for draw in draws) > 10 * SEEDS


@pytest.mark.parametrize("dialect", P_DIALECTS)
@settings(max_examples=SEEDS)
@given(st.integers(0, 2**32))
def test_random_pmachine_programs(dialect, seed):
    draw = random.Random(seed)
    compare("pmachine", PProgram(draw, dialect).text(), draw, draw.choice([48, 200]), dialect)


@pytest.mark.parametrize("dialect", ["haifa-page", "haifa-proc"])
def test_random_programs_of_mixed_types(dialect):
    draws = map(random.Random, range(SEEDS))
    assert sum(compare("pmachine", haifa_program(x), x, 600, dialect) for x in draws) > 2000


def test_the_random_programs_do_run_natively():
    draws = [random.Random(seed) for seed in range(20)]
    assert sum(compare("tm", tm_program(draw), draw, 64) for draw in draws) > 2000
    for dialect in P_DIALECTS:
        texts = [(PProgram(draw, dialect).text(), draw) for draw in draws]
        assert sum(compare("pmachine", *each, 200, dialect) for each in texts) > 1000


def share_run_natively(name, text, lines=(), dialect=None, limit=60_000):
    wanted, _ = outcome(name, text, iter(lines), limit, 1 << 16, dialect)
    found, steps = outcome(name, text, list(lines), limit, 1 << 16, dialect, 0, cost_of_adapting=3)
    assert found == wanted and "still running" in found[0]
    return steps / limit


@pytest.mark.parametrize(
    ("dialect", "body"),
    [
        ("book", "ldo 5; sin; cos; atan; exp; ln; sqrt; round; pop"),
        ("book", "ldo 5; ldo 5; mul; ldo 5; div; neg; inc 1; ldo 5; les; pop"),
        ("book", "ldc 1e308; dpl; mul; dpl; sub; sin; sro 6"),
        ("book", "ldc 4; lod 0 9; add; ldc -1; div; abs; inc 200; conv i c; sro 7"),
        ("book", "ldc 1; sro 900; ldo 900; pop"),
        ("book", "ldc 3000; ldc 1000; movs 1500; stos 1500"),
        ("book", "ldc 6; lds 'ab'; stos 2; ldc 6; ldc 7; cmp 1; pop"),
        ("book", "ldo 5; out"),  # more gaps than there is room for
        ("book", "ldc 7; ldc 90; wrw"),  # and more text
        ("book", "ldc 7; out; wrl; wrl; wrl; out 'x'"),
        ("book", "ldo 5; ldc 9; wrw; ldo 5; ldc 9; ldc 2; wrd; lds 'a string'; ldc 9; wrs 8"),
        ("book", "in i; out; in r; out; in b; out; in c; out; eol; out; eof; out; rdl"),
        ("book", "ldc 7; ixj 0; ldc 1; pop"),
        ("antwerp", "in i; out; in r; out; in b; out; in c; out; ldc c 'é'; out c"),
        ("antwerp", "ssp 200; ssp 9; mst 1; ssp 9"),
        ("madrid", "ldo 5; ldc true; equ; ldc 1; ldc 2; neq; equ; pop"),
    ],
)
def test_no_instruction_leaves_a_loop_to_the_interpreter(dialect, body):
    text = f"ssp 9; ldc 1.5; sro 5; again:; {body}; ujp again".replace("; ", "\n")
    lines = [f"{n} {n}.25e-1 false x\n" for n in range(7000)]
    assert share_run_natively("pmachine", text, lines, dialect, 30_000) > 0.98


@pytest.mark.parametrize(
    "text",
    [
        "0: IN 0,0,0\n1: OUT 0,0,0\n2: LDC 7,0(0)",
        "0: LDC 1,3(0)\n1: LDA 7,0(1)\n2: LDC 0,1(0)\n3: LDA 0,1(0)\n4: LDA 7,-4(7)",
    ],
)
def test_nor_on_tm(text):
    assert share_run_natively("tm", text, ["12345 " * 21_000]) > 0.98


def untidy_real(draw):
    """Many are halves, or next to a power of ten."""
    value = draw.choice(
        [
            draw.random() * 10 ** draw.randrange(-9, 19),
            float(f"{draw.randrange(10 ** draw.randrange(1, 16))}5e{draw.randrange(-18, 2)}"),
            float(f"{draw.choice(['1', '9.5', '9.9995', '0'])}e{draw.randrange(-8, 19)}"),
            draw.random() * 10.0 ** draw.randrange(-320, 308),
            2.0 ** draw.randrange(-70, 70),
            draw.randrange(1 << 53) / 2 ** draw.randrange(70),
        ]
    )
    return draw.choice([1, -1]) * draw.choice([value, *(nextafter(value, x) for x in (0, inf))])


@settings(max_examples=max(SEEDS // 5, 1))
@given(st.integers(0, 2**32))
def test_reals_are_read_and_written_alike(seed):
    draw = random.Random(seed)
    text = "again: in r; in i; in i; wrd; wrl; ujp again"
    lines = [
        f"{untidy_real(draw)!r} {draw.randrange(-1, 27)} {draw.randrange(-15, 24)}\n"
        for _ in range(510)
    ]
    assert share_run_natively("pmachine", text, lines, "book", 3000) > 0.98


def test_long_block_moves_still_pause_for_ctrl_c():
    text = "again: ldc 500000; ldc 400000; movs 100000; stos 100000; ujp again"
    machine = bundled_target("pmachine").load(Source(text, "p"), Ports.closed(), None, "book")
    machine.steps = machine.long_run
    with pytest.raises(ZeroDivisionError):
        machine.run(machine.steps + 20_000, pause=lambda: 1 / 0)
    assert 100 < machine.accelerator.native_steps < 10_000


def test_maths_works_without_the_private_parts_of_wasmtime(monkeypatch):
    monkeypatch.delattr("wasmtime._ffi.wasmtime_func_new_unchecked")
    text = "ldc 0.5; again: cos; ujp again"
    assert share_run_natively("pmachine", text, dialect="book", limit=1000) > 0.98


COUNTDOWN = "0: IN 0,0,0\n1: LDA 0,-1(0)\n2: JGT 0,-2(7)"


def run_and_look(count, prelude=""):
    script = f"import sys; {prelude}\nfrom sdt_runtime import Simulator\n"
    script += (
        f"print(Simulator({COUNTDOWN!r}, '{count}').run().steps, bool(sys.modules.get('wasmtime')))"
    )
    return python("-c", script).stdout


def test_only_a_long_run_loads_wasmtime():
    assert run_and_look(1000) == "2002 False\n"
    assert run_and_look(500_000_000) == "1000000002 True\n"


def test_without_wasmtime_the_interpreter_carries_on():
    assert run_and_look(200_000, "sys.modules['wasmtime'] = None") == "400002 False\n"
