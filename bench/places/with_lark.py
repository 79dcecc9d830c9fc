from functools import partial

from lark import Lark, Transformer

from bench.quads.helpers import begin, emit
from bench.racing import larks

KEYWORDS = ("int", "void", "if", "else", "while", "return")
# A rule whose name starts with _ builds no node. lark-rust takes == for two = unless it has a
# priority, and counts the lines in ignored text only if its pattern names \n.
GRAMMAR = r"""
program      : _declaration+
_declaration : _variable | declared "(" ("void" | _parameter ("," _parameter)*) ")" block
declared     : ("int" | "void") ID
_variable    : declared ";" | declared "[" _NUM "]" ";"
_parameter   : declared | declared "[" "]"
block        : "{" _variable* _statement* "}"
_statement   : ";" | _exp ";" | block | "return" ";" | "return" _exp ";"
             | "if" "(" _exp ")" _statement | "if" "(" _exp ")" _statement "else" _statement
             | "while" "(" _exp ")" _statement
_exp         : _place "=" _exp | _sum | _sum _RELATION _sum
_place       : used | used "[" _exp "]"
used         : ID
_sum         : _product | _sum "+" _product | _sum "-" _product
_product     : _atom | _product "*" _atom | _product "/" _atom
_atom        : "(" _exp ")" | _place | _NUM | used "(" [_exp ("," _exp)*] ")"
_NUM      : /[0-9]+/
ID        : /[A-Za-z]\w*/
_RELATION.2 : /[<>]=?|[=!]=/
%ignore /[ \t\n]+/
%ignore /\/\*.*?\*\//s
"""


class Actions(Transformer):
    def declared(self, p):
        emit("declare", p[0].value, p[0].line, p[0].column)

    def used(self, p):
        emit("use", p[0].value, p[0].line, p[0].column)

    def block(self, p):
        pass


def translate(parser: Lark, text: str) -> object:
    code = begin()
    parser.parse(text)
    return code


TRANSLATORS = {
    name: partial(translate, x) for name, x in larks(GRAMMAR, "program", Actions, KEYWORDS).items()
}
