"""The scanner by itself, and its tokens given back to the parser."""

from types import SimpleNamespace

import pytest

from sdt_runtime import TranslationError
from support import build, failure

GRAMMAR = r"""
%param scale = 1
%init { names = [] }
%token N /[0-9]+/ { $$ = int($$) * scale }
%token ARROW "->"
%token W /[a-z]+/ { names.append($$); $$ = len(names) }
%ignore /\s+/
%ignore /!/ { error("no shouting") }
%%
s : ( "N" { $$ = "literal" } | N ARROW W { $$ = $1, $3, @$.text, @$.end_line } )* ;
"""


@pytest.fixture(scope="module", params=["", "%mode m", "%ignore <<EOF>> { pass }"])
def module(request):
    return build(request.param + GRAMMAR)


def test_tokens_have_types_values_and_places(module):
    tokens = [(x.type, x.value, str(x.place)) for x in module.tokenize("2 ->\r\na N", "f", scale=3)]
    assert tokens == [
        ("N", 6, "f:1:1"),
        ("ARROW", "->", "f:1:3"),
        ("W", 1, "f:2:1"),
        ("N", "N", "f:2:3"),
    ]


def test_two_at_once_share_nothing(module):
    pairs = zip(module.tokenize("a b"), module.tokenize("c d"), strict=True)
    assert [(one.value, other.value) for one, other in pairs] == [(1, 1), (2, 2)]


def test_the_parser_takes_them_as_it_takes_the_text(module):
    text = "1 ->\r\n  a N 2->b"
    assert module.translate_tokens(module.tokenize(text)).value == module.translate(text).value
    with pytest.raises(TranslationError) as wrong:
        module.translate_tokens([*module.tokenize("1\n -> 2")])
    assert str(wrong.value).split("\n")[:3] == str(failure(module, "1\n -> 2")).split("\n")[:3]


@pytest.mark.parametrize(("text", "kind"), [("1 ? 2", "character"), ("1 ! 2", "action")])
def test_an_error_is_raised_where_it_is_met(module, text, kind):
    tokens = module.tokenize(text)
    assert next(tokens).value == 1
    with pytest.raises(TranslationError) as wrong:
        next(tokens)
    assert [(each.kind, each.column) for each in wrong.value.diagnostics] == [(kind, 3)]


def test_what_is_not_a_token_is_explained(module):
    with pytest.raises(TypeError, match="not str; translate"):
        module.translate_tokens("1 -> a")
    with pytest.raises(TranslationError, match="declare %token LETTER 'N'") as wrong:
        module.translate_tokens([SimpleNamespace(type="LETTER", value="N")])
    assert wrong.value.diagnostics[0].details == ()
