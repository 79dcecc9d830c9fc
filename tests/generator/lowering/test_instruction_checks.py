"""An `emit` that a target is sure to refuse is named when the grammar is built."""

import pytest

from support import WORDS, said_of


def said(target, action):
    return said_of(f"%target {target}\n%{{ R = 9 %}}\n{WORDS}%%\ns : NUM ID {{ {action} }} ;")


@pytest.mark.parametrize(
    ("target", "action", "message"),
    [
        ("tm", "emit('LDX', 0, $1)", "TM has no instruction 'LDX'"),
        ("tm", "emit('LD', R, $1, 5)", "9 is not a TM register"),
        ("tm", "emit('ADD', 0, $1)", "wrong number of operands"),
        ("tm", "$$ = emit('JUMP', 0, ...)", "TM has no instruction 'JUMP'"),
        ("pcode", "emit('lodd', $1)", "did you mean lod?"),
        ("pmachine", "emit('addd', 'i')", "did you mean add?"),
        ("tac", "emit('hallt')", "did you mean halt?"),
        ("vm", "emit('OpPsh', $1)", "did you mean OpPush?"),
    ],
)
def test_a_refused_instruction_is_a_warning(target, action, message):
    assert message in str(said(target, action))


@pytest.mark.parametrize(
    ("target", "action"),
    [
        ("tm", "emit('label', $1)"),
        ("tm", "emit('LD', 0, *$1)"),
        ("tm", "emit = print; emit('LDX')"),
        ("pmachine", "emit('lod', $1)"),
        ("pmachine", "emit('lod', $1, $1, $1)"),
        ("pmachine", "emit('ldc', 'r', 1.5)"),
        ("tac", "emit('if', $1, $1, 0, 'goto', 0)"),
        ("quads", "emit('HALT', None, None, None)"),
        ("llvm", "emit('anything')"),
    ],
)
def test_one_that_some_input_makes_right_is_not(target, action):
    assert not said(target, action)
