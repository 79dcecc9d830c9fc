"""Converted C prints what the same C prints when gcc compiles it."""

import random
import subprocess
from pathlib import Path

import pytest

from sdt.importing.conversion import convert
from sdt_runtime.text.source import Source
from support import SEEDS, build, oracle, python, said_of, sdt

HERE = Path(__file__).parent
HEADERS = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n"


def compare(c, folder, capsys):
    oracle("gcc")
    (folder / "p.c").write_text(f"{HEADERS}{c}\nint main(void) {{ run(); return 0; }}\n")
    subprocess.run(["gcc", "-w", "-std=gnu99", "-o", "p", "p.c", "-lm"], cwd=folder, check=True)
    wanted = subprocess.check_output([folder / "p"], text=True, timeout=20)
    text, notes = convert(Source(f"%{{\n{c}\n%}}\n%%\ns : {{ run(); }} ;", "g.y"), None)
    assert notes == []
    module = build(text)
    for _ in range(2):  # the second must not see the variables of the first
        module.translate("")
        assert capsys.readouterr().out == wanted, text
    return text


@pytest.mark.parametrize("path", sorted(HERE.glob("programs/*.c")), ids=lambda path: path.stem)
def test_a_program(path, tmp_path, capsys):
    assert not said_of(compare(path.read_text(), tmp_path, capsys))


class RandomC:
    """It keeps clear of what C leaves undefined: overflow, and two changes with no order."""

    VARIABLES = ("a", "b", "g", "u", "c", "list[1]", "p.x", "q->x")

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.loops = 0

    def number(self, depth):
        pick = self.chance.choice
        if not depth:
            return pick([*self.VARIABLES, "0", "3", "(-7)", "'x'", "text[a & 1]", "(int) d"])
        x, y, z = (self.number(self.chance.randrange(depth)) for _ in range(3))
        return pick(
            [
                f"({x} {pick(['+', '-', '&', '|', '^', '<', '>=', '==', '!=', '&&', '||'])} {y})",
                f"({x} {pick('+-')} {y} % 9 * ({z} % 9))",
                f"({x} {pick('/%')} ({y} | 1))",
                f"({x} ? {y} : {z})",
                f"({pick(['-', '!', '~', '(char)', '(unsigned char)', '(short)'])} {x})",
                f"({x} >> 1)",
                f"twice({x} % 999)",
                f'(strcmp(text, "b") {pick("<>")} 0)',
            ]
        )

    def test(self):
        step = self.chance.choice(["a++", "--b", "(g = b % 5)", "list[a & 1]--", "bump()"])
        plain = self.number(2)
        return self.chance.choice([plain, f"{plain} && {step}", f"{step} > 1 || {plain}", step])

    def statement(self, depth, in_loop=False):
        pick, value = self.chance.choice, f"{self.number(3)} % 1000"
        simple = [
            f"{pick(self.VARIABLES)} {pick(['=', '+=', '-=', '^='])} (int) ({value});",
            f"{pick(self.VARIABLES)}{pick(['++', '--'])};",
            f"d = d / 3 + (int) ({value}); f = f / 7 + d;",
            "list[b++ & 1] = a--;",
            "p = *q; q->x++;",
            f'sprintf(text, "%c%d", \'a\' + (a & 3), (int) ({value})); strcat(text, "z");',
            f"text[1] = 'a' + ({value} & 7);",
            f'printf("%{pick(["d", "4d", "-3d", "u", "x"])} ", {self.number(3)});',
            *[f"if ({self.test()}) {pick(['break', 'continue'])};"] * in_loop,
        ]
        if not depth or self.chance.random() < 0.4:
            return pick(simple)
        self.loops += 1
        i, shape = f"i{self.loops}", self.chance.randrange(6)
        one, other = (self.block(depth - 1, in_loop or shape > 2) for _ in range(2))
        cases = [
            f"{label}: {self.block(0)} {pick(['break;', ''])}"
            for label in ("case 0", "case 1: case 2", "default")
        ]
        return [
            f"if ({self.test()}) {one}",
            f"if ({self.test()}) {one} else if ({self.test()}) {other} else {self.block(0)}",
            f"switch ({self.number(1)} & 3) {{ {' '.join(self.chance.sample(cases, 3))} }}",
            f"for (int {i} = 0; {i} {pick(['<', '<='])} 2; {i}++) {one}",
            f"{{ int {i} = 3; while ({i}-- && ({self.test()})) {one} }}",
            f"{{ int {i} = 0; do {one} while (++{i} < 2); }}",
        ][shape]

    def block(self, depth, in_loop=False):
        lines = [self.statement(depth, in_loop) for _ in range(self.chance.randint(1, 3))]
        return "{\n" + "\n".join(lines) + "\n}"

    def program(self):
        show = (
            'printf("%d %d %d %u %d %d %d %d %d %s %f %f\\n",'
            " a, b, g, u, c, list[0], list[1], p.x, q->x, text, d, f);"
        )
        body = "\n".join(f"{self.block(2)} {show} u %= 999;" for _ in range(5))
        return f"""
            int g = 4, list[2]; unsigned short u; struct point {{ int x; }} p, r = {{5}};
            int twice(int n) {{ return 2 * n; }}
            int bump(void) {{ return g++ % 3; }}
            void run(void) {{
                int a = 1, b = -2; char c = 'c', text[20] = "ab"; double d = 0; float f = 1;
                struct point *q = &r;
                {body}
            }}"""


@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_random_c(seed, tmp_path, capsys):
    compare(RandomC(seed).program(), tmp_path, capsys)


def test_a_pair_with_helpers_beside_it_as_a_standalone_module(folder):
    oracle("bison", "flex", "gcc")
    pair = HERE / "pairs"
    for command in [
        ["bison", "-d", pair / "quads.y"],
        ["flex", pair / "quads.l"],
        ["gcc", "-w", f"-I{pair}", "-I.", "quads.tab.c", "lex.yy.c", pair / "table.c"],
    ]:
        subprocess.run(command, check=True)
    assert "warning" not in sdt("import", pair / "quads.y", pair / "quads.l", "-o", "g.sdt").stderr
    built = sdt("build", "--strict", "--standalone", "g.sdt")
    assert (built.returncode, built.stderr) == (0, "")
    for text in [
        "let x = 1 + y - 12345; (a (b\n) c)\nshow\n x + x + 2;\n",
        "let a = b + c; . ; let",
        "let a = 1; ! let b = 2;",
    ]:
        wanted = subprocess.check_output(["./a.out"], input=text, text=True, timeout=20)
        assert python("-I", "-S", "g.py", stdin=text).stdout == wanted
