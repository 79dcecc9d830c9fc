"""Patterns and literals that cannot mean what they say, and others like them that can."""

import re

import pytest

from support import said_of

CRLF = r"so write \n for \r\n"


def said(declarations, rules="s : T ;"):
    return said_of(f"{declarations}\n%%\n{rules}")


@pytest.mark.parametrize(
    ("declarations", "cure"),
    [
        ('%token T "[0-9]+"', "write /[0-9]+/"),
        ("%token T '[a-zA-Z_][a-zA-Z0-9_]*'", "write /[a-zA-Z_][a-zA-Z0-9_]*/"),
        ('%token T "[a-z]"', "write /[a-z]/"),
        ('%token T "/[01]+/"', "write /[01]+/"),
        (r'%token T "\\d+"', r"write /\d+/"),
        ('%token T "true|false"', "write /true|false/"),
        ("""%token T '"[^"]*"'""", 'write /"[^"]*"/'),
        (r'%token T "a" %ignore "[ \t\n]"', r"write /[ \t\n]/"),
        (r'%token T "a" %ignore " \t"', r"write /[ \t]+/"),
        (r'%token T "a" %ignore " \t\r\n"', r"write /[ \t\r\n]+/"),
        ('%token T "a" %ignore "//.*"', r"write /\/\/.*/"),
        ('%token T "a" %ignore " +"', "write / +/"),
        ('%token T "+-*/"', "quote each by itself"),
        (r"%token T /{D}+\.{D}+/", "{D} matches the braces"),
        ("%token T /{letter}({letter}|{digit})*/", "declare %pattern letter /.../ before this"),
        ("%token T /0x{nibble}/ nibble /[0-9a-f]/", "%pattern nibble /[0-9a-f]/"),
        ("%token T /[[:digit:]]+/", "write [0-9]"),
        ("%token T /[_[:alpha:]]+/", "write [A-Za-z]"),
        ("%token T /[:space:]/", r"write [\s]"),
        ('%token T /"<="|">="/', 'write <= for "<="'),
        ('%token T /"while"/', 'write while for "while"'),
        ('%token T /[0-9]+"."[0-9]+/', r'write \. for "."'),
        ('%token T /"--".*/', 'write -- for "--"'),
        ('%token T /"("/', r'write \( for "("'),
        ("%token T /<<EOF>>/", "the end of the input"),
        ("%mode STR\n%token T /<STR>[a-z]+/", "<STR> /.../"),
        ("%token T /[a-z]{-}[aeiou]/", "(?![aeiou])[a-z]"),
        ("%token T /true | false/", "leave them out"),
        (r"%token T /\\d+/", r"write \d"),
        (r"%token T /\r\n/", CRLF),
        (r'%token T "\r\n"', CRLF),
        (r"%token T /(\x0d\n)+|;[\r]\n/", CRLF),
        (r"%token T '\r'", r"so write \n for \r"),
        (r'%token T "a" %ignore /\r\n/', CRLF),
        (r'%token T "a" %ignore /\s+/ /#.*\r\n/', CRLF),
    ],
)
def test_a_declaration_is_answered_with_its_cure(declarations, cure):
    assert cure in said(declarations)


def test_so_is_a_literal_in_a_rule():
    assert "2:9: warning: text in quotes" in said_of('%%\ns : "n" "[0-9]+" ;')
    assert "declare %token NAME /[0-9]+/" in said("", 's : "[0-9]+" ;')
    assert CRLF in said("", r's : ("a" "\r\n")* ;')
    assert r"write \n for \r" in said("", r"s : 'a' '\r' '\n' ;")


@pytest.mark.parametrize(
    "literal",
    re.findall(r"\S+", r"[] ++ .* (* *) ->* [*] [+] []* || <|> ... ?. [[ a|b [i] \\s \\+ +/- {x}"),
)
def test_literals_that_languages_have(literal):
    assert said("", f's : "{literal}" ;') == said(f'%token T "{literal}"') == ""


@pytest.mark.parametrize(
    "regex",
    [
        *(r'"[^"]*"', r'".*?"', r'"."', r'"(""|[^"])*"', r'""".*?"""', r'"name"', r'","'),
        *(r"""("|').*("|')""", r"\\begin{ITEM}", r"\${HOME}", r"\{NAME\}", r"{{NAME}}", "{[a-z]+}"),
        *(r"a{2,3}", r"[{D}]+", r"\N{DEGREE SIGN}", r"<B>.*", r"( |\t)+x", r"(?x) a | b # {D}"),
        *(r"\r?\n", r"\r\n|\n", r"[\r\n]+", r"\\[dsw]", r"[:;]"),
    ],
)
def test_patterns_that_mean_what_they_say(regex):
    assert said(f"%token T /{regex}/") == ""


@pytest.mark.parametrize(
    ("declarations", "rules"),
    [
        (r"%ignore '\r' ' '", "s : 'a' ;"),
        (r"%ignore /\r\n/ /\n/", "s : 'a' ;"),
        (r'%ignore "\n "', "s : 'a' ;"),
        (r"%token T /\n/ T /\r\n/", "s : 'a' T ;"),
        ("", r"""s : 'a' ('\n' | "\r\n" | '\r') ;"""),
        ("", r"s : 'a' '\r'? '\n' ;"),
        ("", r"s : 'a' '\r'* '\n' ;"),
        ("", r"s : 'a' ('\r' | '\n')+ ;"),
    ],
)
def test_a_spare_carriage_return_does_no_harm(declarations, rules):
    assert said(declarations, rules) == ""
