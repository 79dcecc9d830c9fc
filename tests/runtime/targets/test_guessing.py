"""A guess at a file's machine or dialect keeps every instruction, or asks."""

import pytest

from sdt_runtime import Simulator, TranslationError
from sdt_runtime.targets.guessing import recognise
from sdt_runtime.targets.pmachine.dialects import dialect_of
from sdt_runtime.text.source import Source


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("ldc i 4; out i", "book"),
        ("ldc i 4   ; out i\nhlt", "book"),
        ("ldc c ';'; out c { a; b }\nhlt;", "book"),
        ("ldc i 4; out 'a;b'", "book"),
        ("ldc i 4; top: out i", "book"),
        ("ldc c ';'\nout c", "antwerp"),
        ("ldc i 4 ; four\nout i ; out\nhlt", "antwerp"),
        ("ldc i 4\n; out i\nhlt", "antwerp"),
        ("; a test\nldc b t ; yes\nfjp 0 ; pop\nhlt", "antwerp"),
    ],
)
def test_the_dialect_that_keeps_the_code(text, name):
    assert dialect_of(Source(text, "p")).name == name


def test_a_listing_with_a_slip_is_not_taken_for_comments():
    with pytest.raises(TranslationError, match=r"1:8: error: cannot tell .* --dialect book"):
        Simulator("ldc i 4; ldc i 5; mull i; out i\nhlt")


@pytest.mark.parametrize(
    ("text", "name"),
    [("lod x; ldc 1; adi", "a.p"), ("x = 1; write x", "a"), ("CLA x ; CHS", "a.txt")],
)
def test_instructions_in_a_comment_stop_a_guess(text, name):
    with pytest.raises(TranslationError, match="give each instruction a line of its own"):
        recognise(Source(text, name))


@pytest.mark.parametrize(
    ("text", "name", "machine"),
    [
        ("lod x; ldc 1", "a.pcode", "pcode"),
        ("x = 1; the first", "a", "tac"),
        ("x = 1               ; x := 1", "a", "tac"),
        ("1: x = 2\n2: halt", "a", "tac"),
        ("{\nret\n}\nldc 1; stp", "a.p", "pmachine"),
    ],
)
def test_the_machine_that_can_read_it(text, name, machine):
    assert recognise(Source(text, name)).name == machine
