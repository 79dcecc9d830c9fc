"""Native code and the interpreter give the same output, faults, step counts and final state."""

import random
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sdt_runtime import MachineFault
from sdt_runtime.machine.native.accelerator import Accelerator
from sdt_runtime.machine.ports import Ports
from sdt_runtime.targets import bundled_target
from sdt_runtime.text.source import Source
from support import SEEDS, python

EDGES = [0, 1, -1, 2, 3, 7, -5, 2**31 - 1, -(2**31), 65536, 46341]


def outcome(name, text, limit, memory, dialect=None, native_after=None, chunk_size=2048):
    written = []
    ports = Ports(["3 -4 5 6 7\n"], written.append)
    machine = bundled_target(name).load(Source(text, "p"), ports, memory, dialect)
    machine.long_run = sys.maxsize
    try:
        if native_after is not None and machine.step(min(native_after, limit)):
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr(Accelerator, "chunk_size", chunk_size)
                patch.setattr(Accelerator, "cost_of_compiling", 0)
                patch.setattr(Accelerator, "cost_of_calling", 0)
                machine.long_run = 0
                machine.run(limit)
        machine.run(limit)
        ending = "halt"
    except MachineFault as fault:
        ending = str(fault)
    native_steps = machine.accelerator.native_steps if machine.accelerator else 0
    return (ending, "".join(written), repr(machine.state(""))), native_steps


def compare(name, text, draw, memory, dialect=None):
    """Gives the number of steps that were taken natively."""
    limit = draw.choice([draw.randrange(40), draw.randrange(1500), 1500])
    after, chunk_size = draw.choice([0, 0, draw.randrange(30)]), draw.choice([5, 16, 128])
    wanted, _ = outcome(name, text, limit, memory, dialect)
    found, native_steps = outcome(name, text, limit, memory, dialect, after, chunk_size)
    assert found == wanted, text
    return native_steps


def tm_program(draw):
    size = draw.randrange(2, 30)

    def register():
        return draw.choice([0, 1, 2, 3, 0, 1, 2, 3, 7] if draw.random() < 0.4 else [0, 1, 2])

    def instruction(at):
        arithmetic, base = draw.choice(["ADD", "SUB", "MUL", "DIV"]), draw.choice([0, 3, 5, 5, 7])
        return draw.choice(
            [
                f"{arithmetic} {register()},{register()},{register()}",
                f"LDC {draw.randrange(4)},{draw.choice(EDGES)}(0)",
                f"LDC {register()},{draw.randrange(size)}(0)",
                f"LDA {register()},{draw.randrange(-2, 5)}({register()})",
                f"{draw.choice(['LD', 'ST'])} {register()},{draw.choice([0, 1, 2, 30])}({base})",
                f"J{draw.choice(['LT', 'LE', 'GT', 'GE', 'EQ', 'NE'])} {register()},"
                + draw.choice([f"{draw.randrange(size) - at - 1}(7)", f"1({register()})"]),
                draw.choice(["OUT 0,0,0", "IN 1,0,0", "LDA 0,1(0)", "LDA 1,1(1)"]),
            ]
        )

    lines = [f"{at}: {instruction(at)}" for at in range(size) if draw.random() < 0.99]
    return "\n".join([*lines, f"{size}: LDC 7,0(0)"])


class PProgram:
    """Mostly well-typed statements, so that a run lasts, with some instructions spoilt."""

    def __init__(self, draw, dialect):
        self.draw, self.is_typed = draw, dialect == "antwerp" or draw.random() < 0.5
        self.has_io = dialect != "madrid"

    def t(self, letter):
        return letter if self.is_typed else ""

    def small(self):
        return self.draw.randrange(5, 9)

    def pick(self, *choices):
        return self.draw.choice(choices)()

    def address(self):
        return self.pick(
            lambda: [f"lda 0 {self.small()}"],
            lambda: ["ldc a 4", f"inc {self.t('a')} {self.small() - 4}"],
            lambda: ["ldc a 5", f"ldc i {self.small() - 5}", "chk 0 3", "ixa 1"],
            lambda: [f"ldo {self.t('a')} 9"],
        )

    def integer(self, depth):
        choose, t = self.draw.choice, self.t
        if not depth:
            return self.pick(
                lambda: [f"ldc i {choose(EDGES)}"],
                lambda: [f"lod {t('i')} 0 {self.small()}"],
                lambda: [f"ldo {t('i')} {self.small()}"],
                lambda: [*self.address(), f"ind {t('i')}"],
            )
        a, b = self.integer(depth - 1), self.integer(depth - 1)
        return self.pick(
            lambda: [*a, *b, f"{choose(['add', 'sub', 'mul', 'sli'])} {t('i')}"],
            lambda: [*a, f"ldc i {choose(EDGES[1:])}", f"{choose(['div', 'mod'])} {t('i')}"],
            lambda: [*a, choose(["neg", "abs", "inc 3", "dec 9"])],
            lambda: [*a, "dpl", "mul"],
            lambda: [*a, "ldc 0.5", "flo", "mul", "conv r i"],
            lambda: ["ldc a 4", *a, *b, "ldc i 6", "chd 1", "sli", "sli", "sli"],
            lambda: [*self.real(depth - 1), "abs", "sqrt", "conv r i"],
            lambda: [*self.truth(depth - 1), "conv b i"],
            lambda: ["ldc i 65", "conv i c", "inc 1", "conv c i"],
            lambda: ["ldc a 5", *a, *b, "ldd 1", "sli", "sli", "sli"],
        )

    def real(self, depth):
        op = self.draw.choice(["add", "sub", "mul", "div"])
        constant = self.draw.choice(["2.5", "-0.75", "7.0"])
        return [*self.integer(depth), "conv i r", f"ldc r {constant}", f"{op} {self.t('r')}", "neg"]

    def truth(self, depth):
        choose = self.draw.choice
        test = choose(["equ", "neq", "les", "leq", "grt", "geq"])
        return self.pick(
            lambda: [*self.integer(depth), *self.integer(0), f"{test} {self.t('i')}"],
            lambda: [*self.real(0), *self.real(0), f"{test} {self.t('r')}", "not"],
            lambda: [*self.integer(0), "conv i b", "ldc b t", choose(["and", "or", "xor", "equ"])],
        )

    def statement(self, number):
        t, label = self.t, f"L{number}"
        return self.pick(
            lambda: [*self.address(), *self.integer(2), f"sto {t('i')}"],
            lambda: [*self.integer(1), f"str {t('i')} 0 {self.small()}"],
            lambda: [*self.truth(1), f"fjp {label}", *self.integer(1), "sro 6", f"{label}:"],
            lambda: ["mst 0", *self.integer(1), "cup 1 f", "sro 7"],
            lambda: ["ldc a 5", "ldc a 6", "movs 3", "stos 3"],
            lambda: ["ldc a 9", "ldc i 2", "new", "ldo 9", *self.integer(0), "sto"],
            lambda: ["mstf 0 10", "smp 0", "cupi 0 10"],
            lambda: [
                *[*self.integer(0), "ldc i 2", "mod", "abs", "neg", f"ixj {label}"],
                *[f"ujp {label}", f"{label}:"],
            ],
            lambda: [*self.integer(1), "out i" if self.has_io else "pop"],
        )

    def text(self):
        draw = self.draw
        start = ["ssp 12", "sep 20", *(f"ldc i {n}\nsro {n}" for n in range(5, 9))]
        start += ["ldc a 8", "sro 9", "ldc p", "sro 10", "ldc a 0", "sro 11", "again:"]
        body = [line for n in range(draw.randrange(1, 7)) for line in self.statement(n)]
        body += ["ujp again", "f:", draw.choice(["ent 9 8", "ssp 8"]), "lod 0 5", "lod 1 6"]
        body += ["add", "str 0 0", "retf", "p:", "ssp 5", "lod 1 5", "inc 1", "str 1 5", "retp"]
        spoilers = ["pop", "dpl", "ind", "sto", "retp", "ldc 0", "ldc -1", "ldc true", "ssp 14"]
        spoilers += ["new", "ixj 3", "movs 2", "mst 1", "cup 0 f", "ldo 14", "sro 12", "div", "equ"]
        for _ in range(draw.choice([0, 0, 1, 2])):
            body.insert(draw.randrange(len(body)), draw.choice(spoilers))
        return "\n".join(start + body)


@settings(max_examples=SEEDS)
@given(st.integers(0, 2**32))
def test_random_tm_programs(seed):
    draw = random.Random(seed)
    compare("tm", tm_program(draw), draw, 64)


@pytest.mark.parametrize("dialect", bundled_target("pmachine").dialects)
@settings(max_examples=SEEDS)
@given(st.integers(0, 2**32))
def test_random_pmachine_programs(dialect, seed):
    draw = random.Random(seed)
    compare("pmachine", PProgram(draw, dialect).text(), draw, draw.choice([40, 200]), dialect)


def test_the_random_programs_do_run_natively():
    draws = [random.Random(seed) for seed in range(20)]
    assert sum(compare("tm", tm_program(draw), draw, 64) for draw in draws) > 2000
    for dialect in bundled_target("pmachine").dialects:
        texts = [(PProgram(draw, dialect).text(), draw) for draw in draws]
        assert sum(compare("pmachine", *each, 200, dialect) for each in texts) > 1000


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
