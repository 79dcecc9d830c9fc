"""Values, strings and patterns that can hardly be what is meant, each beside a sound twin."""

import pytest

from support import WORDS, said_of

TM = "%target tm\n%{ from sdt_runtime.tm import AC, GP %}"
TABLE = "%{ from sdt_runtime.symbols import SymbolTable %}\n"
TEMPORARY = "{ $$ = newtemp(); emit($$, '=', $1, $2, $3) }"


def sums(action, more=""):
    return f"s : e {{ emit($1) }} ; e : e '+' ID {action} | ID {more}"


def operators(first):
    return f"s : e {{ emit($1) }} ; e : {first} | e '-' ID {TEMPORARY} | ID"


def lists(action):
    return f"s : l {{ emit(*$1) }} ; l : ID {{ $$ = [$1] }} | l ID {action}"


# The declarations and rules, the mistaken text in them, its cure, and a part of the message.
MISTAKES = [
    (sums("{ t = newtemp(); emit(t, $1, $3) }"), "$3) }", "$3); $$ = t }", "nothing sets $$"),
    (sums("{ $$ = newtemp(); emit(newtemp(), $1) }"), "(newtemp()", "($$", "another one"),
    (sums("{ $$ = emit(newtemp(), $1) }"), "emit(newtemp()", "newtemp(); emit($$", "index"),
    (sums("{ emit($$, $1); $$ = newtemp() }"), "{ emit($$, $1);", "{", "not the new temporary"),
    (sums(TEMPORARY, "| '(' e ')' { $$ = $1 }"), "= $1 }", "= $2 }", "write $$ = $2"),
    (operators("e '*' ID"), "'*' ID", f"'*' ID {TEMPORARY}", "has no action"),
    ("e : NUM | ID { emit($1) } | '(' e ')'", "NUM | ID", "(NUM | ID)", "has no action"),
    (sums(TEMPORARY, "| '[' '-' ']' | '-' e %prec '+'"), "'-' e %prec '+'", "'-'", "symbol's, '-'"),
    (lists("{ $$ = $1.append($2) }"), "$$ = $1.app", "$1.app", "returns None"),
    ("s : ID (',' ID)* { emit([$1] + $2) }", "ID)", "ID { $$ = $2 })", "list of commas"),
    ("%init { v = {} }\n%%\ns : ID '=' ID { v[$1] = $2 }", "$2", "$3", "this is the '='"),
    ("s : NUM '+' NUM { emit($1 + $3) }", "'+'", "'.'", "{ $$ = int($$) }"),
    ("e : e '/' n { $$ = $1 / $3 } | n ; n : NUM", "n : NUM", "n : NUM { $$ = int($1) }", "text"),
    ("s : NUM { if $1 == 0: error('zero') }", "== 0", "== '0'", "NUM is its text"),
    ("%token UP '^'\n%%\ns : (UP | '!') { emit($1 == 'UP') }", "'UP'", "'^'", "never 'UP'"),
    ("s : ID { emit('got {$1}') }", "('", "(f'", "only in an f-string"),
    ("s : ID { t = newtemp(); emit(t); u = 1; emit('{u}') }", "'{u}", "f'{u}", "f-string"),
    ("s : ID { emit('got $1') }", "'got $1'", "'got', $1", 'f"...{$1}..."'),
    ("%target pcode\n%%\ns : ID { emit('lod', '$1') }", "'$1'", "$1", "leave the quotes out"),
    ("s : ID { emit('name %s', $1) }", "', $1", "' % $1", "as by printf"),
    ("s : ID { ValueError($1) }", "Value", "raise Value", "call error(message)"),
    (TABLE + "%init { t = SymbolTable }\n%%\ns : ID { t.enter() }", "ble }", "ble() }", "class"),
    (TM + "\n%%\ns : ID { emit('LD', AC, GP, 3) }", "GP, 3", "3, GP", "base register last"),
    ("s : '(' ID ')' { $$ = $2 }\n  NUM", "\n  NUM", "\n | NUM", "| may be missing before NUM"),
    ("s : ID { $$ = $1 // the name\n}", "//", "#", "a comment starts with #"),
    ("s : ID ID { $$ = $1 && $2 }", "&&", "and", "writes and, or and not"),
    ('%token S /".*"/\n%%\ns : S', ".*", ".*?", 'the last "'),
    ("%ignore /\\(\\*.*\\*\\)/s\n%%\ns : ID", ".*", ".*?", "the last *)"),
    ("%token R /[==|!=]/\n%%\ns : R", "[==|!=]", "==|!=", "write (==|!=)"),
    ("%token H /^#[0-9]$/\n%%\ns : H '+' H", "'+' H", "H", "beside an operator"),
    ("s : ID '\\n'", "'\\n'", "';'", "also skips a line end"),
    ("%token H: /#/\n%%\ns : H", "H:", "H", "only a blank"),
    ("%ignore ///.*/\n%%\ns : ID", "///", "/\\/\\/", "// starts a comment here"),
    ("%ignore /\\/*.*?*\\//\n%%\ns : ID", "*.*?*", "\\*.*?\\*", "a star is \\*"),
    ("seen = []\n%%\ns : ID", "seen = []", "%init { seen = [] }", "stands in %init"),
    ("%token H /#[A-z]/\n%%\ns : H", "A-z", "A-Z", "note: A-z also has"),
    ("%token H /#[a-z,A-Z]/\n%%\ns : H", ",", "", "note: a comma"),
    (
        "%left '*'\n%left '+'\n%%\ne : e '+' e { emit($2) } | e '*' e { emit($2) } | ID",
        "'*'\n%left '+'",
        "'+'\n%left '*'",
        "note: '+' binds tighter",
    ),
    (
        "%right '+' '-'\n%%\ne : e '+' e { emit($2) } | e '-' e { emit($2) } | ID",
        "%right",
        "%left",
        "note: with %right",
    ),
]
SOUND = [
    sums("{ t = newtemp(); emit(t, '=', $3); emit($1, '=', t) }"),
    "s : ID { emit($1, newtemp()) }",
    "s : g { emit($1) } ; g : '(' g ')' { $$ = $1 } | '[' g ']' { $$ = $1 } | ID",
    "s : e { emit($1) } ; e : e ',' ID | e '-' ID { $$ = $1 + $3 } | ID",
    "s : d { emit($1) } ; d : d NUM { $$ = $1 + $2 } | NUM",
    "s : NUM ID { emit($2 * int($1), '-' * 3) }",
    "e : NUM { $$ = 1 } | '-' v { $$ = -$2 if isinstance($2, int) else $2 } ; v : e | '#' NUM",
    "s : NUM { emit('li $1,', $1) } | ID { emit('push $1') }",
    "s : ID { emit('move $1, $sp') }",
    "s : ID { emit('printf(\"%d\",', $1) }",
    "s : ID (',' ID)* { emit(len($2)) }",
    "%token OP /[+|-]|[&|^~]/\n%token LINE /^#.*$/\n%token B /<.*>/\n%%\ns : OP LINE B",
    "%token A /// the first\n%%\ns : ID",
]


def said(grammar):
    text = said_of(WORDS + ("" if "%%" in grammar else "%%\n") + grammar)
    return "\n".join(
        part
        for part in text.replace("\ng.sdt", "\0g.sdt").split("\0")
        if "no rule uses" not in part
    )


@pytest.mark.parametrize(("grammar", "wrong", "right", "message"), MISTAKES)
def test_a_mistake_is_named_until_it_is_cured(grammar, wrong, right, message):
    assert message in said(grammar)
    assert said(grammar.replace(wrong, right)) == ""


@pytest.mark.parametrize("grammar", SOUND)
def test_nothing_is_said_of_what_may_be_meant(grammar):
    assert said(grammar) == ""
