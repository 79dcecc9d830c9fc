from ply import lex, yacc

from bench.quads.helpers import KEYWORDS, Quad, begin, emit, genLabel, newtemp

RESERVED = {word: word.upper() for word in KEYWORDS}

tokens = ("NUM", "ID", "ASSIGN", *RESERVED.values())
literals = "<=+-*/();"
t_ignore = " \t\n"
t_ignore_COMMENT = r"\{[^}]*\}"
t_NUM = r"[0-9]+"
t_ASSIGN = r":="


def t_ID(t):
    r"[A-Za-z]+"
    t.type = RESERVED.get(t.value, "ID")
    return t


def t_error(t):
    raise SyntaxError(t)


def p_error(p):
    raise SyntaxError(p)


def p_program(p):
    "program : sequence"
    emit("halt", "_", "_", "_")


def p_sequence(p):
    """sequence : sequence ';' stmt
    | stmt"""


def p_if(p):
    """stmt : test THEN sequence END
    | otherwise sequence END"""
    emit("lab", p[1], "_", "_")


def p_repeat(p):
    "stmt : top sequence UNTIL exp"
    emit("if_f", p[4], p[1], "_")


def p_assign(p):
    "stmt : ID ASSIGN exp"
    emit("asn", p[3], p[1], "_")


def p_read(p):
    "stmt : READ ID"
    emit("rd", p[2], "_", "_")


def p_write(p):
    "stmt : WRITE exp"
    emit("wri", p[2], "_", "_")


def p_test(p):
    "test : IF exp"
    p[0] = label = genLabel()
    emit("if_f", p[2], label, "_")


def p_otherwise(p):
    "otherwise : test THEN sequence ELSE"
    p[0] = label = genLabel()
    emit("goto", label, "_", "_")
    emit("lab", p[1], "_", "_")


def p_top(p):
    "top : REPEAT"
    p[0] = label = genLabel()
    emit("lab", label, "_", "_")


def p_lt(p):
    "exp : sum '<' sum"
    p[0] = result = newtemp()
    emit("lt", p[1], p[3], result)


def p_eq(p):
    "exp : sum '=' sum"
    p[0] = result = newtemp()
    emit("eq", p[1], p[3], result)


def p_add(p):
    "sum : sum '+' term"
    p[0] = result = newtemp()
    emit("add", p[1], p[3], result)


def p_sub(p):
    "sum : sum '-' term"
    p[0] = result = newtemp()
    emit("sub", p[1], p[3], result)


def p_mul(p):
    "term : term '*' factor"
    p[0] = result = newtemp()
    emit("mul", p[1], p[3], result)


def p_div(p):
    "term : term '/' factor"
    p[0] = result = newtemp()
    emit("div", p[1], p[3], result)


def p_unit(p):
    """exp : sum
    sum : term
    term : factor
    factor : NUM
    | ID"""
    p[0] = p[1]


def p_parentheses(p):
    "factor : '(' exp ')'"
    p[0] = p[2]


LEXER = lex.lex()
PARSER = yacc.yacc(start="program", debug=False, write_tables=False)


def translate(text: str) -> list[Quad]:
    code = begin()
    PARSER.parse(text, LEXER)
    return code
