"""A failure while translating comes with its likeliest cause."""

import pytest

from support import build, failure, with_words


def everything_said(module, text):
    with pytest.raises(Exception) as caught:
        module.translate(text)
    return "\n".join([str(caught.value), *getattr(caught.value, "__notes__", ())])


@pytest.mark.parametrize(
    ("target", "action", "cause"),
    [
        ("tac", "backpatch(emit('goto', ...), $2)", "'do' is a literal of the grammar"),
        ("pcode", "emit('lab', $2); emit('lab', $2)", "'do' is a literal of the grammar"),
        ("pcode", "emit('ujp', genLabel())", "each genLabel() makes a new one"),
        ("pcode", "emit('ujp', '$2')", "write $2 with no quotes"),
        ("pcode", "emit('add')", "did you mean adi?"),
        ("tac", "backpatch(emit('goto', '_'), 0)", "A hole is written ..."),
        ("tac", "emit('goto', ...); backpatch(nextquad(), 0)", "Instruction 0 has one"),
        ("tm", "emit('LD', 0, $1, 5)", "TM has no names for data"),
        ("tm", "emit('LDC 0,3(0)')", "emit('LDC', 0, 3, 0)"),
        ("tac", "$$.place = $1", "SimpleNamespace"),
        ("tac", "$$ = {'place': 1}.place", "write ['place']"),
        ("tac", "$$ = @1.lineno", "a place has .line"),
        ("tac", "$$ = $1.value", "leave .value out"),
        ("tac", "$$ = 2 - $3", "$3 is text"),
        ("tac", "$$ = 2 - $4", "$4 is a literal's text"),
        ("tac", "$$ = [*$5]", "$5 is None"),
    ],
)
def test_a_failure_in_an_action(target, action, cause):
    module = with_words(f"s : ID 'do' NUM '+' ID? {{ {action} }}", f"%target {target}")
    assert cause in everything_said(module, "x do 7 +")


@pytest.mark.parametrize(
    ("number", "text", "cause"),
    [
        ("-?[0-9]+", "let x 9-3", "NUM took the '-' for a sign"),
        ("[0-9]", "let x 42", "cut this number in two"),
        ("[0-9]+", "let x 2.5", "a number with a point, such as 2.5"),
        ("[0-9]+", "let let 1", "'let' is a keyword, so it cannot be used as ID"),
        ("[0-9]+", "{ a\nb } let x 1", "a . matches a line end only in /.../s"),
        ("[0-9]+", "let x 1 { a", "an unfinished comment?"),
        ("[0-9]+", "let x 1\n", "is two characters"),
        ("[0-9]+", "sums.txt", "call translate_file()"),
    ],
)
def test_a_syntax_error_that_comes_of_the_tokens(number, text, cause):
    module = build(
        f"%token NUM /{number}/\n%token ID /[a-z]+/\n%ignore / +/ /\\{{.*?\\}}/\n%%\n"
        "s : 'let' ID NUM ('-' NUM)? '/n'? ;"
    )
    assert cause in str(failure(module, text))


def test_a_grammar_that_skips_no_blanks():
    assert "no %ignore" in str(failure(build("%%\ns : 'a' 'b'"), "a b"))
