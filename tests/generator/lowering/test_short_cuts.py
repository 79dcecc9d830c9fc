"""What the generator rewrites for speed means what it meant."""

from types import SimpleNamespace

import pytest

from sdt_runtime import TranslationError
from support import WORDS, analysis, emitted, errors, with_words


def module_text(rules, declarations=""):
    return analysis(f"{WORDS}{declarations}\n%%\n{rules}").render().text


@pytest.mark.parametrize(
    ("action", "wanted", "is_appended"),
    [
        ('emit("é", $1); emit("halt")', ["é a", "halt"], True),
        ('emit(("x"),)', ["x"], False),
        ('(emit)("x", 1)', ["x 1"], False),
        ('emit(*"xy")', ["x y"], False),
        ('emit (\n"x",  # (\n"""y\nz""",\n)', ["x y\nz"], True),
        ('if $1: emit(n := 2, n, emit("in"))', ["in", "2 2 0"], True),
        ('for n in range(2):\n          emit("x", n)\n     return', ["x 0", "x 1"], True),
        ('at = emit("j", ...); emit("k", at); backpatch(at, 7)', ["j 7", "k 0"], True),
    ],
)
def test_an_emit_with_no_hole_is_an_append(action, wanted, is_appended):
    rules = f"s : ID {{\n     {action}\n}} ;"
    analysed = analysis(f"{WORDS}%%\n{rules}")
    assert ("yyput(" in analysed.render().text) == is_appended
    assert emitted(analysed.load(), "a") == wanted


@pytest.mark.parametrize(
    ("declarations", "hole"),
    [
        ("%init { hole = ... }", "hole"),
        ("%{ from ast import literal_eval %}", "literal_eval('...')"),
        ("", "Ellipsis"),
        ("", "eval('...')"),
        ("", "... if $1 else 0"),
    ],
)
def test_a_hole_that_comes_as_a_value_is_still_a_hole(declarations, hole):
    module = with_words(f's : ID {{ emit("goto", {hole}) }} ;', declarations)
    assert "still has a hole" in errors(module, "a")[0][2]


def test_a_hole_from_the_caller_is_still_a_hole():
    with_param = with_words('s : ID { emit("goto", to) } ;', "%param to = 0")
    plain = with_words('s : ID { emit("goto", $1) } ;')
    with pytest.raises(TranslationError, match="still has a hole"):
        with_param.translate("a", to=...)
    with pytest.raises(TranslationError, match=r"g\.sdt:6.*still has a hole"):
        plain.translate_tokens([SimpleNamespace(type="ID", value=...)])


def test_a_grammars_own_emit_is_called():
    module = with_words(
        's : ID { emit("x", $1) } ;', "%{\nseen = []\ndef emit(*p): seen.append(p)\n%}"
    )
    assert (emitted(module, "a"), module.seen) == ([], [("x", "a")])


def test_a_line_or_a_column_needs_no_place():
    rules = """s : ID t { $$ = @2.line, f"{@2.column:>2}", (@2).line, [@1.column for _ in "a"] } ;
               t : ID ;"""
    assert module_text(rules).count("yyposition(") == 3
    assert with_words(rules).translate(" a\n  b").value == (2, " 3", 2, [2])


def test_the_first_value_is_there_for_an_action_that_reads_it_before_setting_it():
    module = with_words("s : ID ID ID { $$ = $$ + $3 + $1 } | NUM ID { $$ = $2 + $1 } ;")
    assert [module.translate(text).value for text in ("a b c", "1 b")] == ["aca", "b1"]
