from ply import lex, yacc

tokens = ("STRING", "NUMBER", "WORD")
literals = "{}[],:"
t_ignore = " \t\n"
t_STRING = r'"(?:[^"\\]|\\.)*"'
t_NUMBER = r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
t_WORD = r"true|false|null"
WORDS = {"true": True, "false": False, "null": None}


def t_error(t):
    raise SyntaxError(t)


def p_error(p):
    raise SyntaxError(p)


def p_object(p):
    """value : '{' pairs '}'
    | '{' '}'"""
    p[0] = dict(p[2]) if len(p) == 4 else {}


def p_array(p):
    """value : '[' values ']'
    | '[' ']'"""
    p[0] = p[2] if len(p) == 4 else []


def p_first(p):
    """pairs : pair
    values : value"""
    p[0] = [p[1]]


def p_more(p):
    """pairs : pairs ',' pair
    values : values ',' value"""
    p[0] = items = p[1]
    items.append(p[3])


def p_pair(p):
    "pair : STRING ':' value"
    p[0] = p[1][1:-1], p[3]


def p_string(p):
    "value : STRING"
    p[0] = p[1][1:-1]


def p_number(p):
    "value : NUMBER"
    p[0] = float(p[1])


def p_word(p):
    "value : WORD"
    p[0] = WORDS[p[1]]


LEXER = lex.lex()
PARSER = yacc.yacc(start="value", debug=False, write_tables=False)


def translate(text: str) -> object:
    return PARSER.parse(text, LEXER)
