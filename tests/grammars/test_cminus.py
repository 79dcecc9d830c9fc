import random
import subprocess
from importlib import import_module

import pytest

from sdt_runtime import MachineFault, Simulator, run
from sdt_translators import cminus_mips, cminus_tm
from spim import outcome_on_spim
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


@pytest.fixture(params=["tm", "llvm", "mips", "riscv"])
def compiler(request):
    if request.param == "llvm":
        oracle("llvm-as", "lli")
    return import_module(f"sdt_translators.cminus_{request.param}")


@pytest.fixture(scope="module")
def printed_by_gcc(tmp_path_factory):
    oracle("gcc")
    folder = tmp_path_factory.mktemp("gcc")
    programs = [Program(seed) for seed in range(SEEDS * 2)]
    (folder / "all.c").write_text(
        f"#include <stdio.h>\nlong long values[] = {{{', '.join(map(str, INPUT))}}}; int at;\n"
        'int input(void) { return values[at++]; } void output(int n) { printf("%d\\n", n); }\n'
        + "".join(each.text.replace("main", f"{each.prefix}main") for each in programs)
        + "int main(void) {"
        + "".join(f'at = 0; {each.prefix}main(); puts("=");' for each in programs)
        + "}"
    )
    subprocess.run(["gcc", "-w", "-fwrapv", "-o", "all", "all.c"], cwd=folder, check=True)
    outputs = subprocess.check_output([folder / "all"], text=True).split("=\n")[:-1]
    return [*zip((each.text for each in programs), outputs, strict=True)]


def output_of(compiler, source, input):
    code = compiler.translate(source).code
    if code.target in ("mips", "riscv"):
        return Simulator(code, input, check_calls=True).run().output
    return run(code, input).output


def test_random_programs_print_what_gcc_prints(compiler, printed_by_gcc):
    for source, wanted in printed_by_gcc[:: 1 if compiler is cminus_tm else 8]:
        assert output_of(compiler, source, " ".join(map(str, INPUT))) == wanted, source


def main(body, before=""):
    return f"{before}\nvoid main(void) {{ {body} }}"


LETTERS = "abcdefghijkl"
NESTED = "".join(f"{n} - (" for n in range(30)) + "f(30)" + ")" * 30
# A program, its input, and what it prints. A last word of "fault" says that it then faults.
CASES = {
    "the place before the value": (
        main("int a[2]; int i; i = 0; output(a[i] = i = 1); output(a[0]);"), "", "1 1",
    ),
    "operands from the left": (main("int x; x = 1; output(x + (x = 5) * x);"), "", "26"),
    "more values than registers": (
        main(f"output({NESTED}); output({NESTED.replace('f(', '(')});",
             "int f(int n) { return 1 + (2 + (n - 3)); }"), "", "15 15",
    ),
    "more arguments than registers": (
        main(f"int v[1]; v[0] = 7; output(f(9, f({'1,' * 12} v), {','.join('0123456789')}, v));",
             f"int f({', '.join(f'int {x}' for x in LETTERS)}, int v[]) {{ l = l + v[0];"
             f" {' '.join(f'output({x});' for x in 'abeikl')} return l; }}"),
        "", "1 1 1 1 1 8 9 8 2 6 8 16 16",
    ),
    "large arrays": (
        main("int a[20000]; int x; x = 3; a[19999] = g[29999] = h = 4; output(f(a) + x + g[0]);",
             "int g[30000]; int h; int f(int v[]) { return v[19999] * g[29999] * h; }"), "", "67",
    ),
    "a long statement": (
        main(f"int x; x = 0; if (x) {{ {'x = x + 1;' * 2200} }} output(x);"), "", "0",
    ),
    "names that the machines use": (
        main("sp = 2; b[0] = 3; output(add(sp) + L1(printf()));",
             "int sp; int b[1]; int t1; int add(int t1) { return t1; }"
             "int printf(void) { return 4; } int L1(int main) { return main * b[0]; }"),
        "", "14",
    ),
    "an input of its own": (main("output(input());", "int input(void) { return 8; }"), "1", "8"),
    "code after a return": (main("return; output(1); while (1) return;"), "", ""),
    "numerals wrap": (main("output(4294967295); output(010);"), "", "-1 10"),
    "the lowest over -1": (main("output(input() / input());"), "-2147483648 -1", "-2147483648"),
    "untidy input": (
        main("while (1) output(input());"), " +1\t-02\r\n\n  4294967299 0", "1 -2 3 0 fault",
    ),
    "a word that is no integer": (main("while (1) output(input());"), "1 2x 3", "1 fault"),
    "a sign alone": (main("output(input());"), "- 3", "fault"),
    "division by zero": (main("output(1); 1 / input(); output(2);"), "0", "1 fault"),
    "a negative subscript": (main("int a[2]; output(1); a[0 - 1]; output(2);"), "", "1 fault"),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_every_compiler_means_the_same(compiler, case):
    source, input, wanted = CASES[case]
    try:
        printed = output_of(compiler, source, input)
    except MachineFault as fault:
        printed = f"{fault.output} fault"
    assert printed.split() == wanted.split()


@pytest.mark.parametrize("case", CASES)
def test_the_mips_listing_runs_on_spim(case):
    source, input, wanted = CASES[case]
    printed, has_faulted = outcome_on_spim(str(cminus_mips.translate(source).code), input)
    assert printed.split() + ["fault"] * has_faulted == wanted.split()


def test_random_programs_on_spim(printed_by_gcc):
    for source, wanted in printed_by_gcc[1::6]:
        listing = str(cminus_mips.translate(source).code)
        assert outcome_on_spim(listing, " ".join(map(str, INPUT))) == (wanted, False), source


@pytest.mark.parametrize("grammar", ["cminus_tm", "cminus_mips", "cminus_riscv"])
def test_a_negative_subscript_is_a_fault(folder, grammar):
    (folder / "a.cm").write_text("int g; int a[2];\nvoid main(void) { a[input()] = 1; }")
    done = sdt("run", "a.cm", "--grammar", grammar, stdin="-1")
    assert (done.returncode, done.stderr[:10]) == (3, "a.cm:2:19:")
    assert "the subscript is negative" in done.stderr


def test_the_stack_never_reaches_the_globals():
    source = "int a[900]; void f(int n) { if (n) f(n - 1); } void main(void) { f(input()); }"
    code = cminus_tm.translate(source).code
    assert run(code, "50", memory=1024).output == ""
    with pytest.raises(MachineFault):
        run(code, "70", memory=1024)


def test_every_mistake_is_reported_once(compiler):
    source = """int a[3]; int a; void v;
        void f(int x, int y[]) { int x; return 1; }
        int g(void) { return; }
        void main(void) { int b[2];
            gone = gone + 1; f(1); f(b, 1); b = 1; g[0] = g() + f(1, b);
            if (b) v = main; b; v(v[1]);
        }"""
    assert [(line, message) for line, _, message in errors(compiler, source)] == [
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
    [
        ("int x;", "has to be the function main"),
        ("void main(void) { } /* *", "never closed"),
        ("void main(void) { } void main(void) { main(1, 2); }", "main is already declared"),
        ("int f(int x) { return 1 + (x; } void main(void) { }", "')'"),
    ],
)
def test_whole_programs(compiler, source, message):
    assert message in errors(compiler, source)[0][2]


def test_variables_that_the_machine_cannot_hold_are_refused():
    source = "int a[30000000];\nint b[30000000];\nvoid main(void) { int c[99000000]; }"
    assert errors(cminus_mips, source) == [
        (2, 5, "with b, the variables take over 134,217,728 bytes"),
        (3, 23, "with c, the variables take over 134,217,728 bytes"),
    ]
