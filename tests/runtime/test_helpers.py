import pytest

from sdt_runtime import Fragment, run
from sdt_runtime.symbols import Array, Function, Pointer, Record, SymbolTable, Type
from support import emitted, errors, failure, with_words

IMPORTS = """%{
from sdt_runtime import Fragment, Temporaries, begin_aside, end_aside, place
from sdt_runtime.symbols import SymbolTable
%}"""


def action(code, target=None):
    return with_words(
        f"s : ID {{\n{code}\n}} ;", IMPORTS + (f"\n%target {target}" if target else "")
    )


@pytest.mark.parametrize(
    ("target", "write", "jump", "stop"),
    [
        ("tac", "emit('write', n)", "emit('goto', to)", "halt"),
        ("quads", "emit('WRITE', n)", "emit('GOTO', to)", "HALT"),
        ("pcode", "emit('ldc', n); emit('wri')", "emit('ujp', to)", "stp"),
        ("pmachine", "emit('ldc', n); emit('out'); emit('wrl')", "emit('ujp', to)", "stp"),
        ("tm", "emit('LDC', 0, n); emit('OUT', 0)", "emit('LDA', 7, to)", "HALT"),
    ],
)
def test_jumps_follow_code_that_is_set_aside(target, write, jump, stop):
    code = f"""
        def write(n): {write}
        def jump(to): return {jump}
        begin_aside()
        write(3); inner = jump(...); write(0); backpatch(inner, nextquad())
        begin_aside(); write(5); last = end_aside()
        write(4)
        later = end_aside()
        write(1); outer = jump(...); write(0)
        backpatch(outer, nextquad())
        write(2); skip = jump(...); write(0); backpatch(skip, nextquad())
        place(later); place(last); emit({stop!r})
    """
    assert run(action(code, target).translate("x").code).output.split() == [*"12345"]


def test_code_that_is_set_aside_comes_out_once():
    assert "never comes out" in str(failure(action("begin_aside(); emit('a'); end_aside()"), "x"))
    with pytest.raises(ValueError, match="already been placed"):
        action("begin_aside(); code = end_aside(); place(code); place(code)").translate("x")
    with pytest.raises(ValueError, match="no begin_aside"):
        action("end_aside()").translate("x")


def test_a_long_chain_of_fragments():
    code = Fragment()
    for number in range(50_000):
        code = Fragment("before", number) + code + Fragment("after")
    assert [*code][49_999:50_001] == [("before", 0), ("after",)]
    assert emitted(action("place(Fragment('a', 1) + Fragment() + Fragment('b'))"), "x") == [
        "a 1",
        "b",
    ]


def test_temporaries_are_used_again():
    code = "t = Temporaries(); a, b = t.take(), t.take(); emit(a, b, t.take('t1'), t.take(b, a))"
    assert emitted(action(code), "x") == ["t1 t2 t3 t1"]


def test_a_source_name_is_never_taken_for_a_generated_one():
    code = """
        t, label = newtemp(), genLabel()
        emit(t, "=", 1); emit("t1", "=", "L1", "+", 2); emit("goto", label); emit("label", label)
        emit("true", "=", "not", "-", 5)
        emit("write", t); emit("write", "t1"); emit("write", "true")
    """
    code = action(code, "tac").translate("x").code
    assert str(code).split("\n")[:3] == ["t1 = 1", "$t1 = $L1 + 2", "goto L1"]
    assert run(code).output.split() == ["1", "2", "-5"]
    with pytest.raises(ValueError, match="one operator at most"):
        action("emit('x', '=', 1, '+', 2, '+', 3)", "tac").translate("x")


def test_scopes():
    table = SymbolTable(ignore_case=True)
    table.declare("x", 1)
    table.enter()
    assert (table.find("X"), table.find("x", innermost=True), table.depth) == (1, None, 1)
    table.declare("X", 2)
    assert (table.find("x"), table.leave(), table.find("x")) == (2, {"x": 2}, 1)


def test_the_table_reports_each_mistake_once():
    rules = "s : (ID '!' { t.declare($1, 0, @1) } | ID '?' { t.lookup($1, @1) })* ;"
    module = with_words(rules, f"{IMPORTS}\n%init {{ t = SymbolTable() }}")
    assert errors(module, "total!\ntotal! totl? totl?") == [
        (2, 1, "total is already declared, on line 1"),
        (2, 8, "totl is not declared; did you mean total?"),
    ]


def test_layout():
    integer = Type("int", 4)
    grid = Array(integer, (-5, 5), (1, 9))
    assert (grid.size, grid.elem_size, grid.strides, grid.origin) == (396, 4, [36, 4], -176)
    node = Record({"grid": grid, "row": Array(integer, 3)}, "node")
    node.add("next", Pointer(node, 8))
    assert (node.size, node.field_offset("next")) == (416, 408)
    assert str(node.fields["row"]) == "array [0..2] of int"


def test_an_array_with_no_length_has_strides_and_takes_no_room():
    integer = Type("int", 4)
    rows = Array(integer, None, (1, 3))
    assert (rows.length, rows.size, rows.strides, rows.origin) == (None, 0, [12, 4], 4)
    assert str(rows) == "array [0.., 1..3] of int"
    assert (Array(integer, 0).length, Array(integer, (2, 4), 9).length) == (0, 3)
    assert Record({"count": integer, "rows": rows}).size == 4


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda integer: Array(integer, 3, None), "only the first dimension"),
        (lambda integer: Array(Array(integer, None), 3), "only the first dimension"),
        (lambda integer: Record({"a": Array(integer, None), "b": integer}), "the last field"),
        (lambda integer: Array(integer, "10"), "'10' is text"),
        (lambda integer: Function(integer, [integer]), "a list of the parameters' types"),
    ],
)
def test_a_type_that_cannot_be_laid_out_is_refused(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make(Type("int"))


def test_function_types():
    integer = Type("int", 4)
    total = Function((Array(integer, None), integer), integer)
    assert (total.parameters[1:], total.result, total.size) == ([integer], integer, 1)
    assert str(total) == "function (array [0..] of int, int): int"
    assert (str(Function([])), Function([], size=8).size) == ("procedure ()", 8)


def test_temporaries_and_labels_count_on_past_each_hundred():
    module = with_words("s : ID { $$ = [(newtemp(), genLabel()) for _ in range(1100)] } ;")
    assert module.translate("a").value == [(f"t{n}", f"L{n}") for n in range(1, 1101)]
