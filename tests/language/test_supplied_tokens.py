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
