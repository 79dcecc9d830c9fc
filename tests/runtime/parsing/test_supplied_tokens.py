from collections import namedtuple

import pytest

from support import build

Token = namedtuple("Token", "type value lineno")
GRAMMAR = """
    %token NUM
    %param log = []
    %%
    s : "let" { log.append("action") } NUM '=' NUM { $$ = $3 + $5, @5.line } ;
"""


def test_names_and_literals_in_yaccs_order():
    log = []

    def scanner():
        for line, (kind, value) in enumerate([("let", 0), ("NUM", 1), ("=", 0), ("NUM", 2)], 1):
            log.append(kind)
            yield Token(kind, value, line)

    assert build(GRAMMAR).translate_tokens(scanner(), log=log).value == (3, 4)
    assert log == ["let", "action", "NUM", "=", "NUM"]


def test_an_unknown_type_is_a_syntax_error():
    module = build(GRAMMAR)
    with pytest.raises(module.TranslationError, match=r"in\.txt:7:1: error: .*'NUMBER'.*NUM"):
        module.translate_tokens([Token("let", 0, 1), Token("NUMBER", 0, 7)], "in.txt")


def failing_after(*kinds):
    yield from (Token(kind, 1, line) for line, kind in enumerate(kinds, 1))
    raise LookupError("no such character")


@pytest.mark.parametrize("recovery", ["", "| error ';'"])
@pytest.mark.parametrize("more", [0, 1, 3, 40])
def test_a_scanner_that_fails_further_on_hides_no_syntax_error(recovery, more):
    module = build(f"%token NUM\n%%\ns : (NUM ';' {recovery})* ;")
    kinds = ["NUM", "NUM", *[";", "NUM"] * more]
    with pytest.raises(module.TranslationError) as caught:
        module.translate_tokens(failing_after(*kinds))
    syntax, scanner = caught.value.diagnostics
    assert (syntax.line, syntax.expected) == (2, ("';'",))
    assert scanner.line == len(kinds)
    assert scanner.message.endswith("the scanner failed with LookupError: no such character")


def test_with_no_syntax_error_the_scanners_own_exception_comes_through():
    with pytest.raises(LookupError):
        build(GRAMMAR).translate_tokens(failing_after("let", "NUM"))
