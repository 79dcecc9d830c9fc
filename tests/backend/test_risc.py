"""Three-address code does on MIPS and RISC-V what it does on its own machine."""

# ruff: noqa: E501  (a case to a line)
import random
import re

import pytest

from sdt.backend.forms import convert, read
from sdt.backend.optimising.passes import PASSES
from sdt.bundled import SAMPLES
from sdt_runtime import MachineFault, Simulator, StepLimitReached, TranslationError
from sdt_runtime.text.source import Source
from sdt_translators import basic_quads
from spim import outcome_on_spim
from support import SEEDS, sdt_in_process
from tac_programs import INPUT, TacProgram

MACHINES = ["mips", "riscv"]


@pytest.fixture(params=MACHINES)
def machine(request):
    return request.param


def lines(text):
    return text.replace("; ", "\n")


def converted(text, machine, passes=(), **options):
    return "\n".join(convert(read(Source(text, "p.tac"), "tac"), machine, passes, **options))


def outcome(text, machine, input=INPUT):
    """The output, and whether the program then faults."""
    loaded = Simulator(text, input, machine=machine, check_calls=machine in MACHINES)
    try:
        loaded.run(3_000_000)
    except StepLimitReached:
        raise
    except MachineFault:
        return loaded.output, True
    return loaded.output, False


def drawn(seed, machine):
    """A program, and its conversion in one of ten ways."""
    text, registers = TacProgram(seed).text, [None, 0, 1, 2, 4][seed % 5]
    return text, converted(text, machine, PASSES if seed % 2 else (), registers=registers)


def test_random_programs(machine):
    for seed in range(SEEDS):
        text, code = drawn(seed, machine)
        assert outcome(code, machine) == outcome(text, "tac"), seed


def test_random_programs_on_spim():
    for seed in range(SEEDS, 2 * SEEDS):
        text, code = drawn(seed, "mips")
        assert outcome_on_spim(code, INPUT) == outcome(text, "tac"), seed


def each(pattern, count):
    return "; ".join(pattern.format(n=n) for n in range(count))


CASES = {
    "many arguments": f"entry f; par {each('x{n}', 11).replace(';', '')}; {each('write x{n}', 11)}; return x10; {each('param {n}', 11)}; t1 = call f,11; write t1",
    "many names over a call": f"entry f; var {each('x{n}', 30).replace(';', '')}; {each('x{n} = k + {n}', 30)}; k = k + 1; if k > 2 goto L; call f,0; L:; {each('write x{n}', 30)}; return; var k; call f,0",
    "a crowd of names": f"{each('read x{n}', 150)}; L:; {each('write x{n}', 150)}",
    "a crowd that starts at 0": f"{each('write x{n}', 150)}",
    "a large frame": "entry f; var a 9000; var b 9000; par x; t2 = b[8999]; write t2; a[8999] = x; b[8999] = 2; t1 = a[8999]; return t1; param 5; t1 = call f,1; param t1; t1 = call f,1; write t1",
    "large data": "var a 40000; var b 2; a[39999] = 4; b[1] = 3; t1 = a[39999]; write t1",
    "a long loop": f"L:; {each('x = x * 3', 4500)}; i = i + 1; if i < 2 goto L; write i",
    "large constants": "read x; t1 = x + 40000; write t1; t1 = x - -2147483648; write t1; t1 = 2048 + x; write t1",
    "the lowest over -1": "x = -2147483648; y = -1; write 77; t1 = 9 / 4; t1 = x / y; write t1; t1 = 9 % 4; t1 = x % -1; write t1",
    "names of all kinds": "var b 2; var größe 2; var a.b 2; var a.2e.b 2; entry add; j:; b[1] = 1; größe[1] = 2; a.b[1] = 3; a.2e.b[1] = 4; return; main:; call add,0; $t1 = a.b[1]; write $t1",
    "a read in a function": "entry f; read t1; read t2; t1 = t1 - t2; return t1; t1 = call f,0; write t1",
    "input that runs out": "L:; read x; write x; goto L",
    "a constant subscript out of range": "var a 3 2; write 1; a[3] = 1; write 2",
    "an empty stack": "write 1; POP x; write 2",
    "nothing": "",
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("machine", [*MACHINES, "spim"])
def test_cases(case, machine):
    text, input = lines(CASES[case]), " ".join(map(str, range(-3, 160)))
    wanted = outcome(text, "tac", input)
    if machine == "spim":
        assert outcome_on_spim(converted(text, "mips"), input) == wanted
    else:
        assert outcome(converted(text, machine), machine, input) == wanted


def test_return_addresses_survive(machine):
    text = str(basic_quads.translate_file(SAMPLES / "basic_quads.txt").code)
    assert outcome(converted(text, machine), machine) == outcome(text, "tac")


def test_nanjings_form(machine):
    text = lines(
        "FUNCTION set :; PARAM p; PARAM x; *p := x; RETURN #0; FUNCTION main :; DEC a 8; READ n;"
        " q := &a + #4; ARG n; ARG q; r := CALL set; t := *q - a; WRITE t; RETURN #0"
    )
    assert outcome(converted(text, machine), machine, "9") == ("9\n", False)


def test_a_loop_that_fits_in_the_registers_touches_no_memory(machine):
    text = lines("n = 9; L:; s = s + n; n = n - 1; if n goto L; write s")
    assert not re.search(r"\b[ls]w\b", converted(text, machine))
    assert len(re.findall(r"\b[ls]w\b", converted(text, machine, registers=0))) == 9


def test_the_name_outside_the_loop_is_spilled(folder):
    text = "read a; read n; L:; s = s + n; n = n - 1; if n goto L; write s; write a"
    (folder / "p.tac").write_text(lines(text))
    done = sdt_in_process("convert", "p.tac", "--to", "mips", "--registers", 2, "--explain")
    assert re.search(r"a +2 neighbours left, 2 registers: at risk, weight 2\n", done.stderr)
    assert re.search(r"a +memory +spilled: its neighbours have \$t0 \$s0\n", done.stderr)
    assert done.stdout == converted(lines(text), "mips", registers=2) + "\n"


@pytest.mark.parametrize(
    ("form", "count", "message"),
    [("mips", 17, "16 at most"), ("tm", 2, "only for mips and riscv"), ("riscv", -1, "range")],
)
def test_a_wrong_number_of_registers(form, count, message):
    done = sdt_in_process("convert", "--to", form, f"--registers={count}", stdin="write 1")
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr


def numbers(outcome):
    return [*map(float, outcome[0].split())], outcome[1]


def program_with_reals(seed):
    """Its values stay exact in single precision. Every name holds both kinds."""
    draw, code = random.Random(seed), ["var v 2", "p = &c", "entry f", "par x", "t1 = x + 1", "return t1"]  # fmt: skip
    for number in range(12):
        x, y, z = (draw.choice(["a", "b", "c", "t1", "t2"]) for _ in range(3))
        constant = draw.choice([0, 1, 3, 0.0, 0.5, 2.0, -1.5])
        relation = draw.choice(["<", "<=", ">", ">=", "==", "!="])
        code += draw.choice(
            [
                [f"{x} = {constant}"],
                [f"{x} = {y} {draw.choice(['+', '-', 'and', 'or', relation])} {z}"],
                [f"{x} = {draw.choice(['', '- ', 'not '])}{y}"],
                [f"{x} = {y} {draw.choice(['* 3', '/ 2.0'])}"],
                [f"if {y}{draw.choice(['', f' {relation} {z}'])} goto L{number}", f"{x} = {constant}", f"L{number}:"],
                [f"v[{draw.randrange(2)}] = {y}", f"{x} = v[{draw.randrange(2)}]"],
                [f"*p = {y}", f"{x} = *p"],
                [f"param {y}", f"{x} = call f,1"],
            ]
        )  # fmt: skip
        code.append(f"write {x}")
    return "\n".join([*code, "write 0.25"])


@pytest.mark.parametrize("machine", [*MACHINES, "spim"])
def test_random_programs_with_reals(machine):
    for seed in range(SEEDS):
        text = program_with_reals(seed)
        code = converted(text, machine.replace("spim", "mips"), PASSES if seed % 2 else ())
        found = outcome_on_spim(code, "") if machine == "spim" else outcome(code, machine)
        assert numbers(found) == numbers(outcome(text, "tac")), text


@pytest.mark.parametrize(
    ("text", "input"),
    [
        ("read r; t1 = r * r; t1 = t1 * 0.5; write t1", "1.5"),
        ("var a 5; read i; read x; a[i] = x; t1 = i * 0.5; t2 = a[i]; t1 = t1 + t2; t1 = t1 + x; write t1", "3\n0.25"),
        ("read n; t1 = n / 2; write t1; t1 = t1 * 0.5; write t1", "7"),
        ("t1 = 0.5; write t1; t1 = 7; t1 = t1 / 2; write t1", ""),
        ("x = -0.0; write 1; y = 1 / x; write 2", ""),
    ],
)  # fmt: skip
def test_each_value_keeps_its_kind(text, input, machine):
    found = outcome(converted(lines(text), machine), machine, input)
    assert numbers(found) == numbers(outcome(lines(text), "tac", input))


def test_a_division_that_may_differ_is_told_of():
    warnings = []
    text = lines("s = 1; read n; if n goto L; s = 0.5; L:; t1 = s / 2; t2 = s / 2.0")
    converted(text, "mips", warn=warnings.append)
    assert warnings[1:] == [
        "s holds integers and reals, and `t1 = s / 2` always divides it as a real"
    ]


@pytest.mark.parametrize("passes", [(), PASSES], ids=["plain", "optimised"])
@pytest.mark.parametrize(
    ("instruction", "message"),
    [
        ("t7 = a[x]", "x may be a real, and is a subscript"),
        ("t7 = x % 2", "x may be a real, and is an operand of %"),
        ("*x = 1", "x may be a real, and is a pointer"),
        ("t7 = x * 1e60", r"1e\+60 is beyond single precision"),
    ],
)
def test_what_reals_cannot_do_is_refused_at_its_line(instruction, message, passes):
    text = f"var a 2; t9 = a[0]; L:; x = x + 0.5; {instruction}; write t7; goto L"
    with pytest.raises(TranslationError, match=f"p.tac:5:1: error: {message}"):
        converted(lines(text), "riscv", passes)
