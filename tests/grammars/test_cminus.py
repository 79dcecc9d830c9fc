import random
import subprocess

import pytest

from sdt_runtime import MachineFault, run
from sdt_translators import cminus_tm
from support import SEEDS, errors, oracle, sdt

NUMBERS = [0, 1, 2, 3, 7, 100, 2**31 - 1, 2_000_000_000]
INPUT = [-(2**31), 2**31 - 1, -5, 12] * 2000


class Program:
    """C-Minus that is also C. Only statements have effects: C leaves an operand's order open."""

    def __init__(self, seed):
        self.draw, self.prefix = random.Random(seed), f"p{seed}_"
        self.functions = []
        self.globals = [f"{self.prefix}g", f"{self.prefix}h"]
        self.table = f"{self.prefix}table"
        parts = [*(f"int {name};" for name in self.globals), f"int {self.table}[4];"]
        for name in "fk":
            name = self.prefix + name
            body = self.block(["x", *self.globals], ["a", self.table], 1, can_call=False)
            again = f"if (n > 0) {{ x = {name}(n - 1, a, x + 1); x = x * 3 + n; }}"
            parts.append(f"int {name}(int n, int a[], int x) {{ {body} {again} return x; }}")
            self.functions.append(name)
        parts.append(f"void main(void) {self.block(self.globals, [self.table], 0)}")
        self.text = "\n".join(parts)

    def value(self, names, arrays, depth=2):
        pick = self.draw.choice
        if depth == 0 or self.draw.random() < 0.2:
            return pick(
                [pick(names), str(pick(NUMBERS)), f"{pick(arrays)}[{self.draw.randrange(4)}]"]
            )
        left, right = (self.value(names, arrays, depth - 1) for _ in range(2))
        op = pick([*"++--**/", "<", "<=", ">", ">=", "==", "!="])
        return f"({left} {op} {pick([2, 3, 10]) if op == '/' else right})"

    def block(self, names, arrays, depth, can_call=True):
        own = self.draw.choice(["u", "v", names[0]])
        start = f"int {own}; int b{depth}[4]; int i{depth}; {own} = input();"
        start += "".join(f"b{depth}[{n}] = input();" for n in range(4))
        names, arrays = [*names, own], [*arrays, f"b{depth}"]
        count = self.draw.randint(2, 6 - depth)
        body = " ".join(self.statement(names, arrays, depth, can_call) for _ in range(count))
        return f"{{ {start} {body} }}\n"

    def statement(self, names, arrays, depth, can_call):
        pick, value, i = self.draw.choice, self.value(names, arrays), f"i{depth}"
        kind = self.draw.randrange(7 if depth < 2 else 5)
        if kind == 0:
            return f"{pick(arrays)}[{self.draw.randrange(4)}] = {pick(names)} = {value};"
        if kind == 1 and can_call:
            return f"output({pick(self.functions)}(2, {pick(arrays)}, {value}));"
        if kind < 5:
            return pick([f"output({value});", f"{pick(names)} = {value};"])
        one, other = (self.block(names, arrays, depth + 1, can_call) for _ in range(2))
        if kind == 5:
            return f"if ({value}) {one}" + pick(["", f"else {other}"])
        body = f"{pick(arrays)}[{i} + 1] = {value}; {one} {i} = {i} + 1;"
        return f"{i} = 0; while ({i} < 3) {{ {body} }}"


def test_random_programs_print_what_gcc_prints(tmp_path):
    oracle("gcc")
    programs = [Program(seed) for seed in range(SEEDS * 2)]
    (tmp_path / "all.c").write_text(
        f"#include <stdio.h>\nlong long values[] = {{{', '.join(map(str, INPUT))}}}; int at;\n"
        'int input(void) { return values[at++]; } void output(int n) { printf("%d\\n", n); }\n'
        + "".join(each.text.replace("main", f"{each.prefix}main") for each in programs)
        + "int main(void) {"
        + "".join(f'at = 0; {each.prefix}main(); puts("=");' for each in programs)
        + "}"
    )
    subprocess.run(["gcc", "-w", "-fwrapv", "-o", "all", "all.c"], cwd=tmp_path, check=True)
    outputs = subprocess.check_output([tmp_path / "all"], text=True).split("=\n")[:-1]
    for program, wanted in zip(programs, outputs, strict=True):
        code = cminus_tm.translate(program.text).code
        assert run(code, " ".join(map(str, INPUT))).output == wanted, program.text


def test_the_place_is_found_before_the_value():
    source = "void main(void) { int a[2]; int i; i = 0; a[i] = i = 1; output(a[0]); }"
    assert run(cminus_tm.translate(source).code).output == "1\n"


def test_a_negative_subscript_is_a_fault(folder):
    (folder / "a.cm").write_text("int g; int a[2];\nvoid main(void) { a[input()] = 1; }")
    done = sdt("run", "a.cm", stdin="-1")
    assert (done.returncode, done.stderr[:10]) == (3, "a.cm:2:19:")
    assert "the subscript is negative" in done.stderr


def test_the_stack_never_reaches_the_globals():
    source = "int a[900]; void f(int n) { if (n) f(n - 1); } void main(void) { f(input()); }"
    code = cminus_tm.translate(source).code
    assert run(code, "50", memory=1024).output == ""
    with pytest.raises(MachineFault):
        run(code, "70", memory=1024)


def test_every_mistake_is_reported_once():
    source = """int a[3]; int a; void v;
        void f(int x, int y[]) { int x; return 1; }
        int g(void) { return; }
        void main(void) { int b[2];
            gone = gone + 1; f(1); f(b, 1); b = 1; g[0] = g() + f(1, b);
            if (b) v = main; b; v(v[1]);
        }"""
    assert [(line, message) for line, _, message in errors(cminus_tm, source)] == [
        (1, "a is already declared, on line 1"),
        (1, "v cannot be void; only a function can"),
        (2, "x is already declared, on line 2"),
        (2, "f is void, so it cannot return a value"),
        (3, "an int is needed here, and this has no value"),
        (5, "gone is not declared"),
        (5, "f takes 2 arguments, not 1"),
        (5, "an int is needed here, and this is an array"),
        (5, "an array is needed here, and this is an int"),
        (5, "an int is needed here, and b is an array"),
        (5, "an array is needed here, and g is a function"),
        (5, "an int is needed here, and this has no value"),
        (6, "an int is needed here, and this is an array"),
        (6, "an int is needed here, and main is a function"),
        (6, "an array needs a subscript here"),
    ]


@pytest.mark.parametrize(
    ("source", "message"),
    [("int x;", "has to be the function main"), ("void main(void) { } /* *", "never closed")],
)
def test_whole_programs(source, message):
    assert message in errors(cminus_tm, source)[0][2]
