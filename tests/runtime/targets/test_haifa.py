import json
import random
import subprocess

import pytest

from sdt_runtime import MachineFault, Simulator, TranslationError
from support import oracle, sdt_in_process, with_words


def machine(text, dialect=None):
    return Simulator(text.replace(", ", "\n"), machine="pmachine", dialect=dialect, memory=1000)


def printed(text, dialect=None):
    return " ".join(machine(text, dialect).run().output.split("\n")[:-1])


@pytest.mark.parametrize(
    ("text", "output"),
    [
        ("ldc 5, ldc 20, sto, ldc 5, ind, inc, inc 2, PRINT", "23"),
        ("ldc 1, ldc 2.5, add, print, ldc 2.500000, ldc 2, mul, print", "3.5 5"),
        ("ldc 1, ldc 2, les, dpl, print, ldc 4, add, print, ldc true, print", "true 5 true"),
        (
            "ldc 2, ldc 0.5, and, print, ldc 7, not, print, ldc 0, ldc false, equ, out",
            "true false true",
        ),
        ("ldc 0.0, fjp End, ldc 1, print, END:, ldc i 2, chk 0 1, pass, print /* 2 */", "2"),
        ("ldc -7, ldc 2, div, print, ldc 1, ldc 3, div, print", "-3.5 0.3333333333333333"),
        ("ssp 5, ldc -7, ldc 2, div, print, ldc 2.0, ldc 3, div, print", "-4 0.6667"),
        ("ldc 10, ldc 2, div, ldc 8, sto, ldc 4, ldc true, ixa 1, ind, print", "8"),
        ("ldc 4294967296, dpl, mul, print", "18446744073709552000"),
        # A label's line and an empty line have addresses too.
        ("ldc 3, ixj t, t:, , stp, ldc 1, print", "1"),
        (
            "ssp 7, lda 0 5, ldc F, sto, lda 0 6, lda 0 0, sto, mstf 0 5, ldc 4, smp 1, cupi 0 5,"
            " print, stp, f:, ssp 5, sep 9, lda 0 0, lod 0 5, neg, sto, retf",
            "-4",
        ),
    ],
)
def test_instructions(text, output):
    assert printed(text) == output


def test_the_version_can_be_named():
    text = "ldc 7, ldc 2, div, out"
    assert [printed(text, each) for each in ("haifa", "haifa-proc")] == ["3.5", "3"]
    assert printed(f"ssp 5, {text}", "haifa-page") == "3.5"


def test_numbers_are_javascripts():
    oracle("node")
    draw = random.Random(1)
    pairs = [
        [
            draw.choice([draw.randrange(1, 10**9), 10.0 ** draw.randrange(-12, 12), -0.3])
            for _ in "ab"
        ]
        for _ in range(200)
    ]
    signs = {"add": "+", "mul": "*", "div": "/", "les": "<"}
    script = "".join(f"console.log(`${{{a} {x} {b}}}`);" for a, b in pairs for x in signs.values())
    wanted = subprocess.run(["node"], input=script, text=True, capture_output=True, check=True)
    text = ", ".join(f"ldc {a}, ldc {b}, {op}, print" for a, b in pairs for op in signs)
    assert printed(text).split() == wanted.stdout.split()


def test_the_end_is_no_step():
    assert machine("ldc 1, print").run(max_steps=2).steps == 2
    assert machine("ldc 1, print").run().steps == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ldc 5, ind, neg, print", "a cell that was never set"),
        ("ldc 1, ldc 0, div, print", "division by zero"),
        ("pass, ldc 5.5, ind, print", "an integer is needed"),
        ("pass, ldc 600, ind, print", "address 600 is neither on the stack"),
        ("ldc 1e308, dpl, mul, print", "too large"),
    ],
)
def test_faults(text, message):
    with pytest.raises(MachineFault, match=message) as fault:
        machine(text).run()
    assert fault.value.diagnostic.line == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "ldc 1; ldc 2, print",
            "1:1: error: Haifa's dialect, which has print, has one instruction",
        ),
        ("print, prnt", "did you mean print"),
        ("print, print 5", "print takes no operand"),
        ("print, a:, A:", "3:1: error: label a is defined twice"),
        ("print, ujp nowhere", "there is no label nowhere"),
    ],
)
def test_wrong_files(text, message):
    with pytest.raises(TranslationError, match=message):
        machine(text)


def test_commands(folder):
    (folder / "Pcode1.txt").write_text("ldc 5\r\nldc 2.5\r\nsto\r\nldc 5\r\nind\r\nprint")
    done = sdt_in_process("run", "Pcode1.txt", "--trace", "--state", "s.json")
    assert done.stdout == "2.5\n" and len(done.stderr.splitlines()) == 6
    assert "SP = 513  5 2.5" in done.stderr
    assert json.loads((folder / "s.json").read_text())["memory"]["5"] == 2.5
    shown = sdt_in_process("debug", "Pcode1.txt", stdin="g\nback 2\nframes\nq\n").stdout
    assert "5: 2.5" in shown and "unset" not in shown


def test_emitting():
    module = with_words(
        """s : 'x' {
            emit("ldc", 0, comment="false"); over = emit("fjp", ...); emit("label", "Skipped")
            emit("ujp", "skipped"); backpatch(over, emit("ldc", 1.5)); emit("print")
        } ;""",
        "%target haifa",
    )
    code = module.translate("x").code
    assert str(code) == "ldc 0\nfjp 4\nSkipped:\nujp skipped\nldc 1.5\nprint"
    assert Simulator(code).run().output == "1.5\n"
