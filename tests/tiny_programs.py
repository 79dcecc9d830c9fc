"""Seeded TINY programs that end, each with its twin in C."""

import random
import subprocess

from support import oracle

NAMES = ["a", "b", "Cc", "tmp"]
EDGES = [0, 1, 2, 7, 2**31 - 1, 2**31, 2**32 - 1, 2_000_000_000, 2**32 - 2_000_000_000]
INPUT = "-2147483648 2147483647 -5 12 " * 500


class Twins:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.tiny, self.c = self.block(0, 8)

    def expression(self, depth):
        pick = self.chance.choice
        if depth == 0 or self.chance.random() < 0.25:
            number = pick(EDGES)
            return pick([(name := pick(NAMES), name), (str(number), f"(int){number}u")])
        (left, c_left), op = self.expression(depth - 1), pick("+-*/")
        right, c_right = [str(pick([2, 3, 10]))] * 2 if op == "/" else self.expression(depth - 1)
        return f"({left} {op} {right})", f"({c_left} {op} {c_right})"

    def test(self):
        (left, c_left), (right, c_right) = self.expression(1), self.expression(1)
        op = self.chance.choice("<<=")
        return f"{left} {op} {right}", f"{c_left} {op.replace('=', '==')} {c_right}"

    def block(self, depth, longest=3):
        pairs = [self.statement(depth) for _ in range(self.chance.randint(1, longest))]
        return ";\n".join(tiny for tiny, _ in pairs), "{" + "".join(c for _, c in pairs) + "}"

    def statement(self, depth):
        name, (value, c_value) = self.chance.choice(NAMES), self.expression(3)
        kind = self.chance.randrange(7 if depth < 3 else 4)
        if kind == 0:
            return f"read {name}", f"{name} = next();"
        if kind == 1:
            return f"{name} := {value}", f"{name} = {c_value};"
        if kind < 4:
            return f"write {value}", f'printf("%d\\n", {c_value});'
        (body, c_body), (test, c_test) = self.block(depth + 1), self.test()
        if kind == 4:
            return f"if {test} then {body} end", f"if ({c_test}) {c_body}"
        if kind == 5:
            other, c_other = self.block(depth + 1)
            return (
                f"if {test} then {body} else {other} end",
                f"if ({c_test}) {c_body} else {c_other}",
            )
        n = "ijk"[depth]
        return (
            f"{n} := 0; repeat {body}; {n} := {n} + 1 until 2 < {n}",
            f"{n} = 0; do {{ {c_body} {n}++; }} while (!(2 < {n}));",
        )


def outputs_from_gcc(programs, folder):
    oracle("gcc")
    variables = ", ".join(f"{name} = 0" for name in [*NAMES, *"ijk"])
    runs = "\n".join(f'{{ int {variables}; at = 0; {each.c} puts("="); }}' for each in programs)
    (folder / "twins.c").write_text(
        "#include <stdio.h>\n"
        f"static long long values[] = {{{', '.join(INPUT.split())}}}; static int at;\n"
        "static int next(void) { return values[at++]; }\n"
        f"int main(void) {{ {runs} }}\n"
    )
    subprocess.run(["gcc", "-w", "-fwrapv", "-o", "twins", "twins.c"], cwd=folder, check=True)
    return subprocess.check_output([folder / "twins"], text=True).split("=\n")[:-1]
