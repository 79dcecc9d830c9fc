"""%fallback: a keyword is a name where the parser cannot take it."""

import itertools

import pytest

from sdt_runtime import TranslationError
from support import build, errors, said_of

QUERY = """
%token ID /[a-z]+/ ACTION
%fallback ID "select" "from" "as"
%ignore /\\s+/
%%
q : "select" item ++ ',' "from" name { $$ = $2, $4 } ;
item : name | name "as" name { $$ = $1, $3 } ;
name : ID ;
"""


@pytest.mark.parametrize(("action", "value"), [("", str), ("{ $$ = $$.upper() }", str.upper)])
def test_every_keyword_can_be_every_name_and_gets_its_action(action, value):
    module = build(QUERY.replace("ACTION", action))
    for names in itertools.product(["select", "from", "as", "x"], repeat=4):
        text = "select {}, {} as {} from {}".format(*names)
        a, b, c, d = map(value, names)
        assert (
            module.translate(text).value == module.translate_lines(text).value == ([a, (b, c)], d)
        )


def test_errors_neither_list_them_as_names_nor_trip_over_them():
    module = build(QUERY.replace("ACTION", ""))
    assert errors(module, "select , from from as") == [(1, 8, "unexpected ','; expected ID")]
    found = errors(module, "select a b, as, select as from,\nas, , as from from")
    assert [line for line, *_ in found] == [1, 2]


def test_keywords_that_an_action_makes_of_names():
    module = build(
        "%token IF ID /[a-z]+/ { runs.append($$); set_token('IF' if $$ == 'if' else 'ID') }\n"
        "%init { runs = [] }\n%fallback ID IF\n%ignore / /\n%%\ns : IF ID { $$ = $2, runs } ;"
    )
    assert module.translate("if if").value == ("if", ["if", "if"])


def test_the_keyword_wins_where_both_fit():
    module = build("%token ID /[a-z]+/\n%fallback ID 'go'\n%ignore / /\n%%\ns : 'go' ID | ID '=' ;")
    assert module.translate_tokens(module.tokenize("go go")).value == "go"
    with pytest.raises(TranslationError):
        module.translate("go =")


@pytest.mark.parametrize(
    ("declaration", "said"),
    [
        ("%fallback 'go'", "error: %fallback takes a token's name and then keywords"),
        ("%fallback IDD 'go'", "error: there is no token IDD; did you mean ID?"),
        ("%fallback ID go", 'error: there is no token go; quote it: "go"'),
        ("%fallback s 'go'", "error: %fallback takes keywords and names, not s"),
        ("%fallback ID ID", "error: keywords fall back to ID, so it cannot itself"),
        ("%fallback ID 'go'\n%fallback N 'go'", "error: 'go' already falls back to ID"),
        ("%fallback ID 'stop'", "warning: no rule uses 'stop', so it is never a keyword"),
        ("%fallback N 'go'", "note: 'go' does not match the pattern of N"),
    ],
)
def test_misuse(declaration, said):
    assert said in said_of(f"%token ID /[a-z]+/ N /1/\n{declaration}\n%%\ns : 'go' ID N ;")


def test_the_names_action_may_make_a_third_token_of_it():
    tokens = "%token TYPE ID /[a-z]+/ { if $$ == 'to': set_token('TYPE') }\n%ignore / /"
    module = build(f"{tokens}\n%fallback ID 'to'\n%%\ns : TYPE ID 'to' ID {{ $$ = $1, $4 }} ;")
    assert module.translate("to x to y").value == ("to", "y")
