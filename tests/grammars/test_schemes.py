"""The textbook schemes: each grammar's sample runs, and its mistakes are reported."""

import re
from importlib import import_module

import pytest

from sdt.bundled import SAMPLES
from sdt_runtime import Simulator
from sdt_translators import (
    basic_quads,
    control_pcode,
    control_tac,
    functions_tac,
    records_tac,
    reuse_tac,
)
from support import errors, sdt_in_process


@pytest.mark.parametrize(
    ("grammar", "output", "state"),
    [
        ("expr_pcode", "", {"x": 3, "stack": [7]}),
        ("expr_attribute", "", {"x": 3, "stack": [7]}),
        ("expr_tac", "", {"x": 3, "t2": 7}),
        ("reuse_tac", "", {"z": -3}),
        ("arrays_pcode", "", {"a[1]": 2, "stack": [4]}),
        ("arrays_tac", "", {"v[2]": -13, "v[0]": 166}),
        ("records_pcode", "42", {"second[0]": 7, "stack": []}),
        ("booleans_pcode", "7", {"stack": []}),
        ("functions_tac", "", {"t4": 41}),
        ("control_pcode", "", {"stack": []}),
        ("functions_pcode", "", {"stack": [41]}),
        ("calc_quads", "", {"loss": -7}),
        ("basic_quads", "0 1 1 2 3 5 8 13", {"stack": []}),
        ("booleans_tac", "1", {}),
        ("control_tac", "100 200 300 400 10 5 2", {}),
        ("records_tac", "42", {"nodes[2]": 7}),
    ],
)
def test_samples(grammar, output, state):
    sample = "assignment.expr" if grammar.startswith("expr") else f"{grammar}.txt"
    module = import_module(f"sdt_translators.{grammar}")
    loaded = Simulator(module.translate_file(SAMPLES / sample).code)
    assert loaded.run(10_000).output.split() == output.split()
    assert {name: (loaded.memory | loaded.registers)[name] for name in state} == state


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("fn f(a, b) = a + g(b) fn g(c) = c + c f(1, f(10, 100))", 421),
        ("int f(int a, int b) { return b + b + a; } f(1, 10)", 21),
        ("fn second(a, b) = b second(1, 2)", 2),
        ("fn int(return) = return + 1 int(int(1))", 3),
        ("fn f(a) = a 5", 5),
    ],
)
def test_functions_in_both_forms_of_code(folder, source, value):
    (folder / "p").write_text(source)
    for grammar in "functions_pcode", "functions_tac":
        said = sdt_in_process("run", "--grammar", grammar, "p").stderr
        assert re.search(rf"left {value} (on the stack|as its value)", said), said


def test_a_call_with_too_few_arguments_is_warned_of():
    warnings = functions_tac.translate("fn f(a) = g(a) fn g(a, b) = a f(1)").warnings
    assert [(x.column, x.message) for x in warnings] == [(11, "g takes 2 arguments, not 1")]


def test_a_long_expression_needs_two_temporaries():
    listing = str(reuse_tac.translate("x = " + " + ".join(["a*b"] * 50)).code)
    assert "t2" in listing and "t3" not in listing


def test_a_loop_with_its_test_in_the_middle_needs_no_semicolon_after_it():
    source = "dowhiledo read x; while x > 0 write x; end dowhiledo"
    assert Simulator(control_tac.translate(source).code, "4 2 0").run().output == "4\n2\n"


def test_short_circuits_skip_the_division():
    source = "if x == 0 or 1 / x > 0 then write 1; end if x != 0 and 1 / x > 0 then write 2; end"
    assert Simulator(control_tac.translate(source).code).run().output == "1\n"


@pytest.mark.parametrize(
    ("module", "source", "columns"),
    [
        (control_pcode, "if (true) break", [11]),
        (basic_quads, "DIM a AS INTEGER DIM A AS INTEGER BEGIN b = f(b); END", [22, 47, 45]),
        (records_tac, "int x; int *p; x = p; x = y[1].f + 1; write *x; x.f = 1;", [20, 27, 46, 51]),
    ],
)
def test_mistakes(module, source, columns):
    assert [column for _, column, _ in errors(module, source)] == columns
