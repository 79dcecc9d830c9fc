"""The grammars for parts of C, on random programs. gcc says what each should print."""

import random
import re
import subprocess

import pytest

from sdt_runtime import Simulator
from sdt_translators import arrays_pcode, arrays_tac, booleans_pcode, records_pcode, records_tac
from support import SEEDS, emitted, errors, oracle


def printed_by_gcc(folder, programs):
    """Each program is the body of a function whose variables start at 0."""
    oracle("gcc")
    text = "#include <stdio.h>\nint main(void) {\n"
    for program in programs:
        body = re.sub(r"write ([^;]*);", r'printf("%d ", \1);', program)
        text += f'{{\n{body}\n}} puts("");\n'
    (folder / "all.c").write_text(text + "}")
    subprocess.run(["gcc", "-w", "-fwrapv", "all.c"], cwd=folder, check=True)
    done = subprocess.run([folder / "a.out"], capture_output=True, text=True, check=True)
    return [line.split() for line in done.stdout.split("\n")[:-1]]


def output_of(module, program):
    code = module.translate(program).code
    direct, read = Simulator(code), Simulator(str(code), machine=code.target)
    assert direct.run(100_000).output == read.run(100_000).output
    return direct.output.split()


def expression(draw, operand, operators, depth=3):
    if depth == 0 or draw.random() < 0.2:
        return operand()
    left, right = (expression(draw, operand, operators, depth - 1) for _ in range(2))
    forms = [f"{left} {op} {right}" for op in operators] + [f"({left}) / 3", f"- ({left})"]
    return draw.choice(["{}", "({})"]).format(draw.choice(forms))


DECLARATIONS = """
#define ROWS 2
typedef int Row[3], *Link; /* an array and a pointer */
struct later;
typedef struct node { char tag; int v, w[2]; struct node *left, *right; struct later *l; } node;
struct later { struct { int x, y; } in; Row r; };
@node n, pool[ROWS], *p; @struct later z; @int i, TRUE, t1, grid[ROWS][3], *cells[2]; @Row row;
Link q = &t1;
p = &pool[1]; p->left = &n; n.left = p; n.l = &z; p->l = n.l; cells[0] = q; cells[1] = &z.in.y;
"""
PLACES = """
    i TRUE t1 *q *cells[#] grid[#][#+1] row[#] n.v n.w[#] pool[#].v pool[#].w[#] p->v (*p).w[#]
    p->left->v p->left->left->w[#] z.in.x z.in.y n.l->r[2] p->l->in.y *&row[1] (grid[#])[0]
"""


def record_program(draw):
    def place():
        return re.sub("#", lambda _: draw.choice(["0", "1", "(i-i)"]), draw.choice(PLACES.split()))

    def operand():
        return draw.choice([place(), place(), str(draw.randrange(99)), "'a'", "ROWS"])

    statements = [f"{place()} = {expression(draw, operand, '+-*')};" for _ in range(12)]
    statements += [f"write {each.replace('#', n)};" for each in PLACES.split() for n in "01"]
    return DECLARATIONS + "n.tag = 'x'; write n.tag;" + "\n".join(statements)


def test_records(folder):
    programs = [record_program(random.Random(seed)) for seed in range(SEEDS // 2)]
    wanted = printed_by_gcc(folder, [each.replace("@", "static ") for each in programs])
    for module in records_tac, records_pcode:
        assert [output_of(module, each.replace("@", "")) for each in programs] == wanted


def test_short_circuits(folder):
    def program(draw):
        def operand():
            guarded = ["(z != 0 && 7 / z)", "(!z || 7 % z)"]
            return draw.choice(["z", "a", "!a", "!z", "2", *guarded])

        def test():
            return expression(draw, operand, ["&&", "||"] * 3 + ["<", ">=", "==", "!=", "+", "*"])

        return (
            f"a = 5; write {test()}; if ({test()}) write 1; else write 2;"
            f" while (a > 0 && ({test()})) {{ a = a - 2; if (a) write a; }}"
        )

    programs = [program(random.Random(seed)) for seed in range(SEEDS * 2)]
    wanted = printed_by_gcc(folder, [f"static int a, z; {each}" for each in programs])
    assert [output_of(booleans_pcode, each) for each in programs] == wanted


LIST = """
struct cell { int key; struct cell *next; } cells[4], *p, *list = NULL;
int i = 0;
while (i < 4) { p = &cells[i]; p->key = i * i; p->next = list; list = p; i = i + 1; }
while (p != NULL && p->key > -1) { if (!p->next || p->key == 4) write p->key; p = p->next; }
write p == NULL; write list != &cells[3] || i; write list && 7;
if (p) write 1; else if (NULL != list) write 2;
"""


def test_pointers_in_conditions(folder):
    assert [output_of(records_pcode, LIST)] == printed_by_gcc(folder, [LIST])
    source = "int i, *p, a[2]; write p < p; write i == p; write a == a; if (a) i = NULL;"
    assert [column for _, column, _ in errors(records_pcode, source)] == [26, 39, 53, 63, 70]


def test_subscripts_and_the_four_operators(folder):
    def program(draw):
        def operand():
            return draw.choice(["k", "v[0]", "v[k / 2]", "v[v[5] * 2]", str(draw.randrange(9))])

        return f"k = 7; v[k - 4] = 11; v[0] = 2; r = {expression(draw, operand, '+-*')};"

    programs = [program(random.Random(seed)) for seed in range(SEEDS)]
    wanted = printed_by_gcc(
        folder, [f"static int k, r, v[9]; {each} write r;" for each in programs]
    )
    for module in arrays_pcode, arrays_tac:
        machines = [Simulator(module.translate(each).code) for each in programs]
        assert [[str(each.memory["r"])] for each in machines if each.run(10_000)] == wanted


def test_a_field_is_loaded_without_its_address_and_named_where_the_machine_can_know_it():
    source = "struct s { int a[2], b; struct s *n; } r, *q; r.b = q->b; q->n->b = r.a[1];"
    assert "; ".join(emitted(records_pcode, source)) == (
        "rec r a:2 b n; var q; rec *q a:2 b n; "
        "lda r; lod field_offset(r,b); ixa 1; lod q; ind field_offset(*q,b); sto; "
        "lod q; ind field_offset(*q,n); ldc 2; ixa 1; "
        "lda r; lod field_offset(r,a); ixa 1; ldc 1; ixa 1; ind 0; sto"
    )


@pytest.mark.parametrize("module", [records_tac, records_pcode])
class TestBothRecordGrammars:
    def test_bounds_as_pascal_has_them(self, module):
        source = "int a[1..2, 5..7], i; i = 2; a[i, 5] = 3; a[1, 7] = 4; write a[2, 5] * a[1, 7];"
        assert output_of(module, source) == ["12"]

    def test_char_and_typedef_may_be_names(self, module):
        source = "int char; int typedef; char = 2; typedef = char * 3; write typedef;"
        assert output_of(module, source) == ["6"]

    @pytest.mark.parametrize(
        ("source", "complaint"),
        [
            ("struct s x;", "struct s is not complete here"),
            ("struct s { int a; struct s again[2]; };", "struct s is not complete here"),
            ("struct s *p; write p->a;", "a struct with a field a is needed here"),
            ("struct s { int a, a; };", "struct s already has a field a"),
            ("int x; typedef int x;", "x is already declared"),
            ("int a[0];", "an array needs one element or more"),
            ("int a[99999][99999];", "a variable has 134,217,728 cells at most"),
            ("int a[2][3]; write a[1];", "an int is needed here"),
            ("int a[2][3]; write a[1, 1];", "an array with 2 subscripts is needed here"),
            ("int *p, q; p = q;", "a value of the type pointer to int is needed here"),
            ("struct { int a; } x, *p; struct { int a; } y; p = &y;", "a value of the type"),
            ("int x; x + 1 = 2;", "only an int variable or a pointer can be assigned to"),
        ],
    )
    def test_mistakes(self, module, source, complaint):
        assert [message[: len(complaint)] for *_, message in errors(module, source)] == [complaint]
