from ply import lex, yacc

from bench.places.rules import KEYWORDS, LITERALS, RULES
from bench.quads.helpers import begin, emit

RESERVED = {word: word.upper() for word in KEYWORDS}

tokens = ("NUM", "ID", "RELATION", *RESERVED.values())
literals = LITERALS
t_ignore = " \t"
t_NUM = r"[0-9]+"
t_RELATION = r"[<>]=?|[=!]="


def t_ID(t):
    r"[A-Za-z]\w*"
    t.type = RESERVED.get(t.value, "ID")
    return t


def t_skipped(t):
    r"\n+|/\*[\s\S]*?\*/"
    t.lexer.lineno += t.value.count("\n")


def t_error(t):
    raise SyntaxError(t)


def p_error(p):
    raise SyntaxError(p)


def p_silent(p):
    pass


p_silent.__doc__ = "\n".join(f"{left} : {right}" for left in RULES for right in RULES[left])


def p_declared(p):
    """declared : INT ID
    | VOID ID"""
    at = p.lexpos(2)
    emit("declare", p[2], p.lineno(2), at - p.lexer.lexdata.rfind("\n", 0, at))


def p_used(p):
    "used : ID"
    at = p.lexpos(1)
    emit("use", p[1], p.lineno(1), at - p.lexer.lexdata.rfind("\n", 0, at))


LEXER = lex.lex()
PARSER = yacc.yacc(start="program", debug=False, write_tables=False, errorlog=yacc.NullLogger())


def translate(text: str) -> object:
    code, LEXER.lineno = begin(), 1
    PARSER.parse(text, LEXER)
    return code
