import copy
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sdt_runtime
from sdt_runtime import makelist, merge
from support import emitted, failure, with_words

TREES = st.recursive(st.integers(0, 99), lambda inner: st.lists(inner, max_size=4))


def running(code):
    return with_words(f"s : ID {{\n{code}\n}} ;")


def test_names_and_indexes():
    module = running("emit(emit('a'), nextquad(), newtemp(), newtemp(), genLabel())")
    assert emitted(module, "x") == emitted(module, "x") == ["a", "0 1 t1 t2 L1"]


def test_code_is_a_sequence_of_instructions():
    code = running("emit('a', 1); emit('b')").translate("x").code
    assert (code[0].op, code[0].args, code[-1:], len(code)) == ("a", (1,), [("b",)], 2)
    assert str(code) == "a 1\nb"
    assert pickle.loads(pickle.dumps(code)) == code


def test_holes_are_filled_from_the_left():
    code = "i = emit('if', ..., ...); j = emit('go', ...)\nbackpatch(merge(j, [i], j), 5)"
    assert emitted(running(code + "; backpatch(i, 'L'); backpatch(None, 0)"), "x") == [
        "if 5 L",
        "go 5",
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("backpatch(emit('halt'), 1)", "no open hole"),
        ("backpatch(3, 1)", "has not been emitted"),
        ("backpatch('L1', 1)", "holes are indexes"),
        ("error('x', at=$1)", "takes a place"),
        ("emit()", "needs an operation"),
    ],
)
def test_misuse_is_explained(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        running(call).translate("x")


def test_an_open_hole_names_its_line_and_the_action_once():
    module = with_words("s : t+ ;\nt : ID { jump() } ;\n%%\ndef jump():\n    emit('goto', ...)")
    (diagnostic,) = failure(module, "a b c").diagnostics
    assert (diagnostic.filename, diagnostic.line) == ("g.sdt", 10)
    assert diagnostic.details == ("called from g.sdt:7", "emitted while translating <input>:1:1")


def test_helpers_outside_a_translation():
    with pytest.raises(RuntimeError, match="only during a translation"):
        sdt_runtime.newtemp()


@given(st.lists(TREES))
def test_merge_is_concatenation(tree):
    def merged(node):
        return merge(*map(merged, node)) if isinstance(node, list) else makelist(node)

    def flat(node):
        return [n for child in node for n in flat(child)] if isinstance(node, list) else [node]

    holes = merged(tree)
    assert (len(holes), list(holes), repr(holes)) == (len(flat(tree)), flat(tree), repr(flat(tree)))


def test_merge_leaves_its_arguments_alone():
    first = makelist(1)
    both = merge(first, makelist(2))
    more, same = merge(both, 3), copy.copy(both)
    first.append(8)
    both.append(9)
    assert (first, both, more, same) == ([1, 8], [1, 2, 9], [1, 2, 3], [1, 2])


def test_a_long_chain_of_merges():
    holes = makelist()
    for index in range(200_000):
        holes = merge(holes, makelist(index))
    assert list(holes) == list(range(200_000))
