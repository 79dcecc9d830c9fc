from functools import partial

from lark import Lark, Transformer

from bench.quads.helpers import KEYWORDS, Quad, begin, emit, genLabel, newtemp
from bench.racing import larks

TERMINALS = r"""
NUM : /[0-9]+/
ID  : /[A-Za-z]+/
%ignore /\s+/
%ignore /\{[^}]*\}/
"""
RULES = r"""
program   : sequence
sequence  : sequence ";" stmt | stmt
stmt      : test "then" sequence "end" -> end_if
          | otherwise sequence "end"   -> end_if
          | top sequence "until" exp   -> repeat
          | ID ":=" exp                -> assign
          | "read" ID                  -> read
          | "write" exp                -> write
test      : "if" exp
otherwise : test "then" sequence "else"
top       : "repeat"
?exp      : sum "<" sum -> lt
          | sum "=" sum -> eq
          | sum
?sum      : sum "+" term -> add
          | sum "-" term -> sub
          | term
?term     : term "*" factor -> mul
          | term "/" factor -> div
          | factor
?factor   : "(" exp ")" | NUM -> text | ID -> text
"""


class Actions(Transformer):
    def program(self, p):
        emit("halt", "_", "_", "_")

    def sequence(self, p):
        pass

    def text(self, p):
        return p[0].value  # lark-cython's tokens are not strings

    def end_if(self, p):
        emit("lab", p[0], "_", "_")

    def repeat(self, p):
        emit("if_f", p[2], p[0], "_")

    def assign(self, p):
        emit("asn", p[1], p[0].value, "_")

    def read(self, p):
        emit("rd", p[0].value, "_", "_")

    def write(self, p):
        emit("wri", p[0], "_", "_")

    def test(self, p):
        label = genLabel()
        emit("if_f", p[0], label, "_")
        return label

    def otherwise(self, p):
        label = genLabel()
        emit("goto", label, "_", "_")
        emit("lab", p[0], "_", "_")
        return label

    def top(self, p):
        label = genLabel()
        emit("lab", label, "_", "_")
        return label

    def lt(self, p):
        result = newtemp()
        emit("lt", p[0], p[1], result)
        return result

    def eq(self, p):
        result = newtemp()
        emit("eq", p[0], p[1], result)
        return result

    def add(self, p):
        result = newtemp()
        emit("add", p[0], p[1], result)
        return result

    def sub(self, p):
        result = newtemp()
        emit("sub", p[0], p[1], result)
        return result

    def mul(self, p):
        result = newtemp()
        emit("mul", p[0], p[1], result)
        return result

    def div(self, p):
        result = newtemp()
        emit("div", p[0], p[1], result)
        return result


def translate(parser: Lark, text: str) -> list[Quad]:
    code = begin()
    parser.parse(text)
    return code


TRANSLATORS = {
    name: partial(translate, x)
    for name, x in larks(RULES + TERMINALS, "program", Actions, KEYWORDS).items()
}
