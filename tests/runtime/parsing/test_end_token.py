"""A rule may take the end of the input, which then comes again, as in Bison."""

import itertools
import subprocess

import pytest

from sdt_runtime import TranslationError
from support import build, errors, oracle

RULES = [
    "s : 'a' close | '(' s close ; close : ')' | END ;",
    "s : %empty | s line ; line : 'a' eol | eol ; eol : ')' | END ;",
    "s : 'a' END END | '(' s ;",
]
DRIVER = r"""
%%
char *text;
int yylex(void) { return *text ? *text++ : 0; }
void yyerror(const char *message) {}
int main(int count, char **texts) { while ((text = *++texts)) putchar('0' + yyparse()); }
"""


def accepts(translate, text):
    try:
        return bool(translate(text))
    except TranslationError:
        return False


@pytest.mark.parametrize("rules", RULES)
def test_against_bison(rules, folder):
    oracle("bison", "gcc")
    grammar = f'%token END 0 "end of file"\n%%\n{rules}'
    (folder / "g.y").write_text("%{\n#include <stdio.h>\n%}\n" + grammar + DRIVER)
    subprocess.run("bison g.y && gcc -w g.tab.c", shell=True, check=True)
    texts = ["".join(x) for size in range(5) for x in itertools.product("a()", repeat=size)]
    statuses = subprocess.run(["./a.out", *texts], capture_output=True, text=True).stdout
    module = build(grammar)
    for translate in module.translate, module.translate_lines:
        assert [accepts(translate, text) for text in texts] == [x == "0" for x in statuses]


def test_it_closes_any_depth_and_has_an_empty_place():
    module = build(f"%token END 0\n%%\n{RULES[0]}".replace("'a' close", "'a' close { $$ = @2 }"))
    assert module.translate("(" * 5000 + "a").value == "("
    assert (module.translate("a").value.column, module.translate("a").value.text) == (2, "")


def test_a_rule_that_would_take_it_for_ever_is_a_syntax_error():
    module = build("%token END 0\n%%\ns : 'a' END* 'b' ;")
    assert errors(module, "a") == [(1, 2, "missing 'b' at the end of the input")]
