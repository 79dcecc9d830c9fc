from lark import Transformer

from bench.racing import larks

GRAMMAR = r"""
?value : "{" [pair ("," pair)*] "}"   -> object
       | "[" [value ("," value)*] "]" -> array
       | STRING  -> string
       | NUMBER  -> number
       | "true"  -> true
       | "false" -> false
       | "null"  -> null
pair   : STRING ":" value
STRING : /"(?:[^"\\]|\\.)*"/
NUMBER : /-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?/
%ignore /\s+/
"""


class Actions(Transformer):
    object = dict
    array = list

    def pair(self, p):
        return p[0].value[1:-1], p[1]

    def string(self, p):
        return p[0].value[1:-1]

    def number(self, p):
        return float(p[0].value)

    def true(self, p):
        return True

    def false(self, p):
        return False

    def null(self, p):
        return None


TRANSLATORS = {name: parser.parse for name, parser in larks(GRAMMAR, "value", Actions).items()}
