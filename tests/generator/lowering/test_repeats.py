"""Options, repeats, separated lists and groups."""

import pytest

from support import analysis, emitted, errors, said_of, with_words


@pytest.mark.parametrize(
    ("form", "text", "value"),
    [
        ("ID?", "", None),
        ("ID?", "a", "a"),
        ("ID*", "", []),
        ("ID*", "a b", ["a", "b"]),
        ("ID+", "a", ["a"]),
        ("(ID NUM | NUM { $$ = int($1) })+", "a 1 2 b 3", ["a", 2, "b"]),
        ("(ID+ ';')*", "a b; c;", [["a", "b"], ["c"]]),
        ("ID ++ ','", "a, b, c", ["a", "b", "c"]),
        ("ID ** ','", "", []),
        ("(NUM ** ',') ++ ';'", "1, 2;; 3", [["1", "2"], [], ["3"]]),
    ],
)
def test_values(form, text, value):
    assert with_words(f"s : {form} ;").translate(text).value == value


def test_a_separator_cannot_trail():
    assert errors(with_words("s : ID ++ ',' ;"), "a,")[0][:2] == (1, 3)


@pytest.mark.parametrize(
    ("form", "text"),
    [
        ("{G}", "1"),
        ("{G}?", "1"),
        ("{G}*", "1 2 3"),
        ("{G}+", "1 2 3"),
        ("{G} ++ ','", "1, 2, 3"),
        ("{G} ** ','", "1, 2, 3"),
        ("',' {G} ++ ','", ", 1, 2"),
        ("('(' {G}+ ')')+", "(1 2) (3) (4 5)"),
        ("ID*[other] ('!' {{ }} {G}+)*", "b c ! 1 2 ! 3"),
    ],
)
def test_a_group_reaches_names_to_its_left(form, text):
    group = "( NUM { emit($f, @f.column, $1) } )"
    module = with_words(f"s : ( '.' ID[f] {form.format(G=group)} )+ ;")
    numbers = [c for c in text if c.isdigit()]
    wanted = [f"{name} {at} {n}" for name, at in [("x", 2), ("y", 3)] for n in numbers]
    assert emitted(module, f".x {text}\n. y {text}") == wanted


def test_the_place_of_a_name_to_the_left_ends_where_the_repeat_starts():
    module = with_words("s : pair[p] ( NUM { warning('w', @p) } )+ ; pair : ID ID ;")
    assert [w.excerpt.marked for w in module.translate("a b 1 2").warnings] == ["a b", "a b"]


def test_equal_forms_without_actions_share_a_helper():
    shared = analysis("%%\ns : 'a'* ('b' | 'c') 'x' | 'a'* ('b' | 'c') 'y' ;").automaton
    assert (len(shared.grammar.rules) - 1, shared.reduce_reduce_count) == (6, 0)
    apart = analysis("%%\ns : 'a' { } 'b' | 'a' { } 'b' 'c' ;").automaton
    assert apart.reduce_reduce_count == 1


def test_nesting_up_to_the_limit():
    assert with_words(f"s : {'(' * 200} ID {')' * 200} ;").translate("a").value == "a"
    assert "limit of 200 deep" in said_of(f"%%\ns : {'(' * 201} 'a' {')' * 201} ;")
    assert "limit of 200 deep" in said_of(f"%%\ns : 'a' {'?' * 5000} ;")


def test_a_repeat_that_can_be_empty_never_hangs():
    module = with_words("s : (ID?)* ';' | NUM t ; t : e t ID | NUM ; e : ;")
    for text in ("a b", "a 1", "1 1", "1 a", ""):
        try:
            module.translate(text)
        except module.TranslationError as wrong:
            assert wrong.diagnostics[0].line == 1
