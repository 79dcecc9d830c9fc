# ruff: noqa: E501  (a case to a line)
import pytest

from bench.optimiser import PROGRAMS, steps_before_and_after
from sdt.backend.forms import convert, read
from sdt.backend.optimising.passes import PASSES
from sdt_runtime.text.source import Source

LOOP = "label L1; {}; i = i + 1; if i < n goto L1"


def optimised(text, passes):
    program = read(Source(text.replace("; ", "\n"), "p"), "tac")
    return "; ".join(convert(program, "tac", passes))


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("constant-folding", "a = 2; b = a * 3; if b < 0 goto L; L: c = 1 / 0", "a = 2; b = 6; label L; c = 1 / 0"),
        ("constant-folding", "t1 = 5; " + LOOP.format("write t1"), "t1 = 5; " + LOOP.format("write 5")),
        ("algebraic-identities", "a = x + 0; b = 1 * x; c = x - x; d = 0 / x", "a = x; b = x; c = 0; d = 0 / x"),
        ("strength-reduction", "a = 2 * x; b = x / -1", "a = x + x; b = -x"),
        ("common-subexpressions", "a = x + y; b = y + x; x = 1; c = x + y", "a = x + y; b = a; x = 1; c = x + y"),
        ("common-subexpressions", "a = *p; b = *p; *q = 1; c = *p", "a = *p; b = a; *q = 1; c = *p"),
        ("copy-propagation", "t1 = a + b; x = t1; y = x; write y", "x = a + b; t1 = x; y = x; write x"),
        ("dead-code", "t1 = a + b; t2 = a / b; x = 1; x = 2; halt; write x", "t2 = a / b; x = 2; halt"),
        ("jump-cleanup", "if a goto L1; goto L2; L1: write 1; L2: goto L3; L3: halt", "if_false a goto L3; write 1; label L3; halt"),
        ("jump-cleanup", "L1: if i >= n goto L2; i = i + 1; goto L1; L2: halt", "if i >= n goto L2; label L3; i = i + 1; if i < n goto L3; label L2; halt"),
        ("loop-invariants", LOOP.format("t1 = n - 2; t2 = 1 / n; write t1"), "label L1; t1 = n - 2; label L2; t2 = 1 / n; write t1; i = i + 1; if i < n goto L2"),
        ("induction-variables", LOOP.format("x = 4 * i"), "label L1; t1 = 4 * i; label L2; x = t1; i = i + 1; t1 = t1 + 4; if i < n goto L2"),
        ("induction-variables", "L1: t5 = t5 + 1; read x; if x goto L1", "label L1; read x; if x goto L1"),
        ("temporary-packing", "t7 = a + b; t8 = a - b; t9 = t7 * t8; write t9", "t1 = a + b; t2 = a - b; t1 = t1 * t2; write t1"),
    ],
)  # fmt: skip
def test_each_pass(name, before, after):
    assert optimised(before, [name]) == after


def test_all_passes_together():
    text = "t1 = 6 - 4; t2 = a * t1; t3 = t2 + b; t4 = a * t1; t5 = t4 + b; c = t3 * t5"
    assert optimised(text, PASSES) == "t1 = a + a; t1 = t1 + b; c = t1 * t1"


def test_tiny_loops_take_30_percent_fewer_steps():
    shares = [after / before for before, after in map(steps_before_and_after, PROGRAMS)]
    assert sum(shares) / len(shares) < 0.7
