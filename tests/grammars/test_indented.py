"""The indented language: its programs print what the same programs print in Python."""

import math
import random

import pytest

from sdt.bundled import SAMPLES
from sdt_runtime import run
from sdt_translators import indented_tac
from support import SEEDS, errors

NAMES = ["from", "to", "by", "x", "t1", "goto"]
INPUT = [(7 * n) % 19 - 9 for n in range(2000)]


class Twins:
    """Random programs, each as a pair of texts: in the indented language, and in Python."""

    def __init__(self, seed):
        self.draw = random.Random(seed)

    def expression(self, depth=2):
        draw = self.draw
        if depth == 0 or draw.random() < 0.3:
            word = draw.choice([*NAMES, "0", "1", "2", "5"])
            return word, f"v_{word}" if word in NAMES else word
        (a, py_a), (b, py_b) = self.expression(depth - 1), self.expression(depth - 1)
        op = draw.choice(["+", "-", "*", "- -", "<", "<=", ">", ">=", "==", "!="])
        gap = draw.choice([" ", " ", "\n", "  # why\n\t", "\n\n           "])
        return f"({a}{gap}{op} {b})", f"int({py_a} {op} {py_b})"

    def small(self):
        """An expression from -4 to 4, so that no value wraps and loops are short."""
        text, python = self.expression()
        return f"{text} % 5", f"int(fmod({python}, 5))"

    def block(self, head, py_head, depth, first=None):
        draw = self.draw
        lines, python = self.statements(depth - 1, draw.randint(1, 3))
        if first:
            lines, python = [first, *lines], [first, *python]
        indent = " " * draw.randint(1, 5)
        untidy = draw.choice([[], [""], ["        "], ["# a comment"]])
        return (
            [f"{head}:", *untidy, *(indent + line for line in lines)],
            [f"{py_head}:", *(f" {line}" for line in python)],
        )

    def statements(self, depth, count):
        pairs = [pair for _ in range(count) for pair in self.statement(depth)]
        return [x for lines, _ in pairs for x in lines], [x for _, lines in pairs for x in lines]

    def statement(self, depth):
        draw = self.draw
        kind = draw.choice(["=", "read", "print", *(["if", "while", "for"] if depth else [])])
        name, (value, py_value) = draw.choice(NAMES), self.small()
        if kind == "=":
            yield [f"{name} = {value}"], [f"v_{name} = {py_value}"]
        elif kind == "read":
            yield [f"read {name}"], [f"v_{name} = read()"]
        elif kind == "print":
            yield [f"print {value}"], [f"print({py_value})"]
        elif kind == "if":
            for word in ["if", *["elif"] * draw.randint(0, 2)]:
                test, py_test = self.expression()
                yield self.block(f"{word} {test}", f"{word} {py_test}", depth)
            if draw.random() < 0.5:
                yield self.block("else", "else", depth)
        elif kind == "while":
            n = f"n{depth}"
            yield [f"{n} = {value}"], [f"{n} = {py_value}"]
            yield self.block(f"while {n} > 0", f"while {n} > 0", depth, f"{n} = {n} - 1")
        else:
            (last, py_last), step = self.small(), draw.choice([1, 1, 2, -1, -3])
            i, by = f"i{depth}", f" by {step}" if step != 1 else ""
            values = f"range({py_value}, {py_last} + {1 if step > 0 else -1}, {step})"
            head = f"for {i} from {value} to {last}{by}"
            yield self.block(head, f"for {i} in {values}", depth, f"print({i})")


def printed(source):
    code = indented_tac.translate(source).code
    return [int(word) for word in run(code, " ".join(map(str, INPUT)), 1_000_000).output.split()]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_programs_print_what_python_prints(seed):
    twins = Twins(seed)
    for _ in range(10):
        lines, python = twins.statements(depth=3, count=8)
        expected = []
        names = {f"v_{name}": 0 for name in NAMES}
        names |= {"fmod": math.fmod, "read": iter(INPUT).__next__, "print": expected.append}
        exec("\n".join(python), names)
        source = "\n".join(lines) + twins.draw.choice(["", "\n", "\n  "])
        source = source.replace("\n", twins.draw.choice(["\n", "\r\n"]))
        assert printed(source) == expected, source


def test_the_sample():
    source = (SAMPLES / "indented_tac.txt").read_text()
    assert printed(source) == [0, 23, -21, 19, 17, -15, 13, 12]


@pytest.mark.parametrize(
    ("source", "output"),
    [
        ("to = 3\nby = 2\nfor from from from to to by by:\n print from", [0, 2]),
        ("to = 2\nfor by from to to to:\n print by", [2]),
        ("to = 3\nby = 1\nfor i from 1 to to by by:\n to = 0\n by = 5\n print i", [1, 2, 3]),
        ("if 0:\n if 1:\n  print 1\nelse:\n print 2", [2]),
        ("print 1 + 2 * 3 - 8 / 2 - -1 == 4", [1]),
        ("# nothing\n", []),
    ],
)
def test_programs(source, output):
    assert printed(source) == output


@pytest.mark.parametrize(
    ("source", "place"),
    [
        ("if a:\nprint 1", (2, 1)),
        ("x = 1\n  y = 2", (2, 3)),
        ("if a:\n    x = 1\n  y = 2", (3, 3)),
        ("x = 1 +\n2", (1, 8)),
        ("for = 1", (1, 5)),
    ],
)
def test_mistakes(source, place):
    assert errors(indented_tac, source)[0][:2] == place
