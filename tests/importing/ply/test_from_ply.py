"""PLY programs do the same after conversion as under PLY itself."""

import textwrap

import pytest

from ply_programs import alike, converted
from support import build

pytestmark = pytest.mark.usefixtures("folder")

WORDS = r"""
tokens = ["ID", "NUM"]
literals = "+-*(),;="
t_ignore = " "
t_ID = r"[a-z]+"
def t_NUM(t):
    r"\d+"
    t.value = int(t.value)
    return t
def t_newline(t):
    r"\n+"
    t.lexer.lineno += len(t.value)
"""
ANY_TOKENS = '''
def p_all(p):
    """all : all one
           |"""
    p[0] = p[1] + [p[2]] if len(p) > 1 else []
def p_one(p):
    p[0] = p.slice[1].type, p[1], p.lineno(1), p.lexpos(1)
p_one.__doc__ = "one : " + "\\n| ".join([*tokens, *[repr(x) for x in literals]])
'''


def with_words(rules, *texts):
    return alike(WORDS + textwrap.dedent(rules), *texts, is_clean=False)


def scanned(lexer, *texts, **options):
    return alike('literals = ""\n' + textwrap.dedent(lexer) + ANY_TOKENS, *texts, **options)


def test_alternatives_are_split_and_their_tests_worked_out():
    rules = '''
        precedence = (("left", "+", "-"), ("left", "*"), ("right", "SIGN"))  # loosest first
        # Arithmetic.
        def p_e(p):
            """e : e '+' e
                 | e '*' e
                 | '-' e %prec SIGN
                 | '(' e ')'
                 | NUM"""
            size = len(p)
            if size == 2: p[0] = p[1]
            elif size == 3:
                p[0] = -p[len(p) - 1]  # negate
            elif size == 4 and p[1] == "(":
                p[0] = p[2]
            elif p[2] == "+": p[0] = p[1] + p[3]; return
            else:
                p[0] = p[1] * p[3]if p[1] else 0
    '''
    grammar, outcomes = with_words(rules, "1+2*3", "-(1+2)*0+4", "1+")
    assert outcomes == [("", 7), ("", 4), "refused"]
    assert "# Arithmetic.\ne\n" in grammar
    assert "$$ = -$2  # negate" in grammar
    assert "| '(' e ')' { $$ = $2 }\n    | NUM\n" in grammar
    assert "size" not in grammar


def test_a_result_is_none_by_default():
    rules = """
        def p_s(p):
            "s : a b c unread"
            p[0] = p[1:4]
        def p_a(p):
            "a : ID"
        def p_b(p):
            "b : NUM"
            if p[1] > 5:
                p[0] = p[1]
        def p_c(p):
            "c : ID"
            p[0] = [p[0], p[1]]
        def p_unread(p):
            "unread : ID"
            pass
    """
    grammar, outcomes = with_words(rules, "a 1 b c", "a 7 b c")
    assert outcomes[0] == ("", [None, None, [None, "b"]])
    assert "unread\n    : ID\n" in grammar


def test_a_constant_result_outlives_the_folding():
    rules = """
        def p_s(p):
            "s : '+' ID"
            sign = p[1]
            if p[2] == "a":
                print(sign)
            p[0] = "done"
    """
    assert with_words(rules, "+a")[1] == [("+\n", "done")]


def test_markers_globals_and_helpers():
    rules = '''
        import itertools
        count, seen = 0, {}
        labels = itertools.count(1)
        seen["first"] = 0
        def translate(name):
            return f"{name}{count}"
        def p_s(p):
            """s : s name '=' mark NUM
                 |"""
            global count
            count += 1
            if len(p) > 1:
                seen[p[4]] = p[5]
                print(f'{p.slice[2].type} {translate(p[4])}', """
          kept as it is {""", next(labels), seen)
        def p_name(p):
            "name : ID"
            count = 9
            p[0] = p[1] * count
        def p_mark(p):
            "mark :"
            p[0] = p[-2][:2] + p[-1]
    '''
    _, outcomes = with_words(rules, "a=1 b=2", "c=3")
    assert outcomes[1][0].startswith("name cc=5")


def test_p_as_an_object():
    rules = '''
        def where(p, n):
            p[0] = p.slice[n].type, p.lineno(n), len(p)
        def p_s(p):
            "s : a b c d"
            p[0] = [p[i] for i in range(1, len(p))]
        def p_a(p):
            "a : ID NUM"
            where(p, 2)
        def p_b(p):
            """b : ID
                 | ID '+' ID"""
            try:
                p[0] = p[3]
            except IndexError:
                p[0] = "short"
        def p_c(p):
            "c : NUM NUM"
            _, left, right = p
            p[0] = left, right, list(p)[1:]
        def p_d(p):
            "d : ID"
            p[0] = [p.upper() for p in p[1]]
    '''
    _, outcomes = with_words(rules, "a\n1 b 2 3 xy", "a 1 b+c 2 3 z")
    assert outcomes[0][1] == [("NUM", 2, 3), "short", (2, 3, [2, 3]), ["X", "Y"]]


def test_functions_go_first_then_the_longer_string():
    lexer = r"""
        tokens = "INT REAL LT LE IF ID".split()
        t_ignore = " "
        t_LT, t_LE = "<", "<="
        t_IF = "if"
        t_ID = "[a-z]+"
        def t_INT(t):
            r"\d+"
            return t
        def t_REAL(t):
            r"\d*\.\d+"
            return t
    """
    grammar, outcomes = scanned(lexer, "1.5 <= if <", is_clean=False)
    assert [each[0] for each in outcomes[0][1]] == ["INT", "REAL", "LE", "ID", "LT"]
    assert "%first-match  # t_INT goes before t_REAL" in grammar


def test_verbose_patterns_reserved_words_and_illegal_characters():
    lexer = r'''
        from ply.lex import TOKEN
        reserved = {word: word.upper() for word in ("if", "then")}
        tokens = ("ID", "PATH", "TOP", "LAST") + tuple(reserved.values())
        literals = ["+"]
        t_ignore = " \t"
        t_ignore_COMMENT = r"\#.*"
        t_TOP, t_LAST = "@", "!"
        t_PATH = r"""/ [0-9 #]+   # digits, blanks and sharps
                     \ ?/"""
        letter = "[a-z]"
        @TOKEN(f"{letter}+")
        def t_ID(t):
            t.type = reserved.get(t.value, "ID")
            return t
        def t_error(t):
            print("illegal", t.value[0], t.lexpos)
            t.lexer.skip(1)
    '''
    grammar, outcomes = scanned(lexer, "if iffy+then ? /1 #/ # no", "@!")
    assert outcomes[0][0] == "illegal ? 13\n"
    assert '%token IF "if"' in grammar
    assert "%first-match" not in grammar


def test_anchors_and_flags():
    lexer = r"""
        import re
        from ply import lex
        tokens = ["FIRST", "LAST", "WORD"]
        t_ignore = "\n"
        t_FIRST, t_LAST, t_WORD = "^[a]+", "[a]+$", "a b|a"
        lexer = lex.lex(reflags=re.I, errorlog=lex.NullLogger())
    """.replace('"\\n"', '","')
    _, outcomes = scanned(lexer, "aA,a B,a,Aa")
    assert [each[0] for each in outcomes[0][1]] == ["FIRST", "WORD", "WORD", "LAST"]


def test_states_and_attributes_of_the_lexer():
    lexer = r"""
        from ply import lex
        tokens = ["ID", "CODE", "BIG", "END"]
        literals = "+"
        states = (("code", "exclusive"), ("loud", "inclusive"))
        t_ignore = " "
        t_code_ignore = ""
        t_ID = "[a-z]+"
        t_loud_BIG = "[a-z]+"
        def t_ANY_newline(t):
            r"\n"
            t.lexer.lineno += 1
        def t_bang(t):
            "!"
            t.lexer.begin("loud")
        def t_open(t):
            "{"
            t.lexer.push_state("code")
        def t_code_open(t):
            "{"
            t.lexer.depth += 1
        def t_code_close(t):
            "}"
            if not t.lexer.depth:
                t.lexer.pop_state()
                print("closed at", t.lexer.lineno)
            t.lexer.depth = max(t.lexer.depth - 1, 0)
        def t_code_CODE(t):
            "[^{}]"
            if t.value != " ":
                t.value = t.lexer.depth
                return t
        def t_code_eof(t):
            raise ValueError("not closed")
        lexer = lex.lex(errorlog=lex.NullLogger())
        lexer.depth = 0
    """
    _, outcomes = scanned(lexer, "a {+ {\nb}} + ! c {d} e", "a {", is_clean=False)
    assert [each[:2] for each in outcomes[0][1]][1:5] == [
        ("CODE", 0),
        ("CODE", 1),
        ("+", "+"),
        ("BIG", "c"),
    ]


def test_tokens_whose_type_is_set():
    lexer = r"""
        tokens = ["ID", "TYPE", "NUM"]
        literals = "{}<>"
        t_ignore = " "
        def classify(t):
            t.type = "TYPE" if t.value.istitle() else "ID"
            t.value = t.value.lower()
            return t
        def t_word(t):
            "[A-Za-z]+"
            return classify(t)
        def t_brace(t):
            "{"
            t.type = "{"
            return t
        def t_angle(t):
            "[<>]"
            t.type = t.value
            return t
        def t_hex(t):
            r"\d+"
            t.type = "NUM" if t.value != "0" else "ID"
            if t.type == "NUM":
                t.value = int(t.value, 16)
            return t
    """
    _, outcomes = scanned(lexer, "Int x { 10 0 } <>")
    assert [each[0] for each in outcomes[0][1]] == ["TYPE", "ID", "{", "NUM", "ID", "}", "<", ">"]


def test_classes_keep_their_state_and_their_handler():
    program = r"""
        from ply import lex, yacc
        class Words:
            tokens = ["NUM"]
            t_ignore = " "
            def __init__(self):
                self.base = 8
            def t_NUM(self, t):
                r"\d+"
                t.value = int(t.value, self.base)
                return t
        class Base:
            def p_one(self, p):
                "one : NUM"
                p[0] = self.scaled(p[1])
        class Rules(Base):
            tokens = Words.tokens
            start = "pair"
            def scaled(self, n):
                return n * 2
            def p_pair(me, p):
                "pair : one one"
                p[0] = me.scaled(p[1]), p[2]
            def p_error(self, t):
                raise ValueError(t and (t.type, t.lexpos))
            def run(self, text):
                return yacc.yacc(module=self).parse(text)
    """
    grammar, outcomes = alike(program, "10 1", "1 2 3", "1")
    assert outcomes == [
        ("", (32, 2)),
        ("", (ValueError, (("NUM", 4),))),
        ("", (ValueError, (None,))),
    ]
    assert "ply" not in grammar


def test_error_rules():
    rules = '''
        def p_s(p):
            """s : s item
                 | item"""
            p[0] = p[1] + p[2] if len(p) == 3 else p[1]
        def p_item(p):
            "item : ID '=' NUM ';'"
            p[0] = [p[3]]
        def p_bad(p):
            "item : error ';'"
            p[0] = ["bad"]
            p.parser.errok()
        def p_error(t):
            print(t.type, t.value, t.lineno)
    '''
    _, outcomes = with_words(rules, "a=1;\nb=c;\n+;d=2;")
    assert outcomes == [("ID c 2\n+ + 3\n", [1, "bad", "bad", 2])]


def test_state_on_the_parser_itself():
    program = """
        from ply import yacc
        def p_s(p):
            "s : ID ID"
            p.parser.names[p[1]] = parser.count
            parser.count += 1
            p[0] = parser.names
        parser = yacc.yacc()
        parser.names = {}
        parser.count = 5
        parser.parse(input())
    """
    module = build(converted(WORDS + textwrap.dedent(program))[0])
    module.translate("a b")
    assert module.translate("c d").value == {"a": 5, "c": 6}


def test_a_lexer_in_another_file_shares_the_module():
    lexer = WORDS + textwrap.dedent("""
        errors = []
        total = "the lexer's"
        def t_error(t):
            errors.append(t.value[0] + total)
            t.lexer.skip(1)
        from ply import lex
        lexer = lex.lex()
    """)
    program = """
        import sys
        import words as scanning
        from words import tokens
        total = "the parser's"
        def p_s(p):
            "s : ID"
            p[0] = scanning.errors, total, scanning.lexer.lineno
        raise SystemExit(open(sys.argv[9]))
    """
    grammar, _ = converted(program, words=lexer)
    assert build(grammar).translate("\n?a").value == (["?the lexer's"], "the parser's", 2)
