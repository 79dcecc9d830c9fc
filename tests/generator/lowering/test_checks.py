"""What is said of a grammar that builds but can hardly mean what it says, and what is not."""

import pytest

from support import WORDS, said_of


def said(rules, declarations=""):
    text = said_of(f"{WORDS}{declarations}\n%%\n{rules}")
    return [
        line for line in text.split("\n") if line.startswith("g.sdt") and "no rule uses" not in line
    ]


UNBOUND = [
    ("", "s : ID { $$ = newTemp() }", "newTemp is not defined; did you mean newtemp?"),
    ("%init { t = SymbolTable() }", "s : ID", "from sdt_runtime.symbols import SymbolTable"),
    ("", "s : ID { emit('LD', AC, 0, 0) }", "from sdt_runtime.tm import AC"),
    ("", "s : ID { begin_aside() }", "from sdt_runtime import begin_aside"),
    ("", "s : ID { $$ = math.pi }", "%{ import math %}"),
    ("%init { seen = [] }", "s : ID\n%%\ndef f(): seen.pop()", "only actions and %init see"),
    ("%param n = 1", "s : ID\n%%\ndef f(): return n", "the names of %param"),
    ("%init { list = [] }", "s : ID\n%%\ndef f(): emit(list)", "list is Python's own here"),
    ("", "s : ID { top = 1; emit(top) } ID { emit(top) }", "the top of the action at g.sdt:6 ends"),
    ("", "s : ID { type = $1 } ID { emit($3, type) }", "type is Python's own here"),
    ("", "s : ID { id = $1; emit(id) } ID { emit(f'{id}') }", "id is Python's own here"),
    ("", "s : ID { list = [] } ID { list.append($3) }", "list is Python's own here"),
    ("", "s : ID { error = True } ID { if error: emit(1) }", "error is sdt's helper here"),
    ("", "s : ID[name] { emit(name) }", "did you mean $name?"),
    ("", "s : NUM { emit(NUM) }", "did you mean $NUM?"),
    ("%inherit exit_to = 1", "s : ID { emit(exit_to) }", "did you mean $exit_to?"),
    ("", "s : ID { s } ID ; s : NUM", "write '{' s '}', or for a repeat s*"),
    ("", "s : ID { emit(ADD) }", 'for the text write "ADD"'),
    ("%token T /!/ { $$ = int(yytext) }", "s : T", "the text is $$"),
    ("%token T /!/ { set_token(ID) }", "s : T", 'write "ID"'),
    ("%mode m\n%ignore '#' { push_mode(m) }", "s : ID", 'write "m"'),
    ("", "s : ID { p[0] = p[1] }", "an action's result is $$"),
    ("", "s : ID { $$ = true }", "Python writes True"),
    ("", "s : ID { yyerror('no') }", "error(message)"),
    ("", "s : ID\n%%\ndef f(): YYERROR", "a statement of a rule's action"),
    ("%{ from math import * %}", "s : ID { $$ = sqr(2) }", "did you mean sqrt?"),
]
LOST_STORES = [
    ("%token T /!/ { yylval = 1 }", "s : T", "an action's value is $$"),
    ("%{ kind = 1 %}", "s : ID { kind = $1 }", "move kind from g.sdt:4 into %init"),
    ("%{ n = 0 %}", "s : ID { n += 1; emit(n) }", "move n from g.sdt:4 into %init"),
    ("%{ n = 0 %}", "s : ID { emit(n); n = 1 }", "n has no value yet"),
    ("", "s : ID { n = n + 1 }", "%init { n = 0 }"),
    ("%{ n = 0 %}", "s : ID\n%%\ndef f():\n n += 1", "write global n first"),
    ("%init { n = 0 }", "s : ID { global n; n = 5 }", "global makes a second n"),
    ("%init { n = 0 }", "s : ID\n%%\ndef f():\n global n\n n += 1", "with nonlocal n"),
    ("%init {\n n = 0\n def f(): n = 1\n}", "s : ID", "write nonlocal n first"),
    ("%init { n = [] }", "s : ID\n%%\nn = []\ndef f(): n.pop()", "this is the module's n"),
    ("", "s : ID {\n def f(): $$ = 1\n f() }", "return the value from the function"),
    ("", "s : NUM | s '+' NUM { $s = $1 + $3 }", "here it is $1, the s on the right"),
    ("", "s : NUM '+' NUM { $1 = $1 + $3 }", "an action's value is $$"),
    ("", "s : ID '+' ID { s = $1 + $3 }", "an action's value is $$"),
    ("%inherit to = 1", "s : ID { to = 2 }", "symbol(to = ...)"),
    ("", "s : '(' ID { $$ = $2 } ')'", "in the middle of a rule"),
    ("", "s : ID ( '.' s )? { $$ = $ID, $s }", "not the s inside ( '.' s )?"),
    ("", "s : e { emit($1) } ; e : NUM { $$ = 1 } | '(' e ')'", "add { $$ = $2 }"),
]
NO_EFFECT = [
    ("", "s : ID '+' ID { $1 + $3 }", "write $$ = $1 + $3"),
    ("", "s : '(' NUM ')' { $2 }", "write $$ = $2"),
    ("", "s : NUM NUM { $$ == $2 }", "== compares"),
    ("", "s : NUM { int($1) }", "write $$ = int($1)"),
    ("", "s : NUM NUM { ('add', $1, $2) }", "no effect"),
    ("", "s : NUM NUM { merge($1, $2) }", "no effect"),
    ("", "s : '+' { 'add' }", "write $$ = 'add'"),
    ("%init { n = 0 }", "s : NUM { ++n }", "Python has no ++"),
    ("%init { n = [] }", "s : NUM { n.pop }", "n.pop()"),
    ("%token T /T/ { $$.lower() }", "s : T", "write $$ = $$.lower()"),
    ("", "s : ID { $$ = newtemp }", "write newtemp()"),
    ("", "s : ID { backpatch($1, nextquad + 1) }", "write nextquad()"),
    ("", "s : ID { backpatch($1) }", "backpatch(holes, target)"),
]
UNQUOTED = [
    ("", "s : s ID | epsilon", "written %empty"),
    ("", "s : s ID | ε", "written %empty"),
    ("", "s : NUM + NUM", "write '+'"),
    ("", "s : s * ID | ID", "write '*'"),
    ("", "s : ID+NUM { $$ = $3 }", "write '+'"),
    ("%left '+'", "s : ID + NUM", "write '+'"),
    ("", "s : ID = NUM", "needs quotes: '='"),
    ("", "s : ID <= NUM", "needs quotes: '<='"),
    ("%left + -", "s : ID", "needs quotes: '+'"),
    ("%token PLUS +", "s : ID", "needs quotes: '+'"),
    ("", "s : ID | ( s )", "write '(' and ')'"),
    ("", "s : 'read' ( ID )", "write '(' and ')'"),
    ("", "s : ID ( )", "write '(' and ')'"),
    ("", "s : ID [ NUM ]", "write '[' NUM ']'"),
    ("", "s : ID ; { emit($1) }", "comes after the ;"),
    ("", "s : <ID>", "without < and >"),
    ("", "s : /[0-9]+/", "cannot hold a pattern"),
    (r"%token T r'\d+!'", "s : T", r"between slashes: /\d+!/"),
    ("", "s : ID EOF", "the input ends after the start rule"),
]


@pytest.mark.parametrize(
    ("declarations", "rules", "cure"), [*UNBOUND, *LOST_STORES, *NO_EFFECT, *UNQUOTED]
)
def test_a_mistake_is_named_with_its_cure(declarations, rules, cure):
    assert [line for line in said(rules, declarations) if cure in line], said(rules, declarations)


@pytest.mark.parametrize(("declarations", "rules", "cure"), [*UNBOUND, *LOST_STORES, *NO_EFFECT])
def test_one_mistake_gets_one_warning(declarations, rules, cure):
    assert len(said(rules, declarations)) == 1


@pytest.mark.parametrize(
    ("declarations", "rules"),
    [
        ("", "s : ID { unused = newtemp(); emit($1) }"),
        ("", "s : ID { type = $1; emit(type) } NUM { emit(type($3), isinstance($3, type)) }"),
        ("", "s : ID { len = 3 } NUM { emit(len($3), sorted([$3], key=len)) }"),
        ("%{ t = 1 %}", "s : ID { t = newtemp(); emit(t) }"),
        ("%{ i = _ = 1 %}", "s : ID { _ = emit(1)\n for i in 'ab': emit(2) }"),
        ("%{ n = 0 %}", "s : ID { global n; n += 1 }"),
        ("%init { global n; n = 0 }", "s : ID { emit(n) }"),
        ("", "s : ID { emit(made) }\n%%\ndef f():\n global made\n made = 1"),
        ("%init {\n n = 0\n def f():\n  nonlocal n\n  n += 1\n}", "s : ID { f(); n = 2 }"),
        ("%{ n = 0 %}", "s : ID\n%%\ndef f(n):\n n += 1\n return n"),
        ("", "s : ID { x: Unknown = 1; emit(x, __name__, translate) }"),
        ("%{ from __future__ import annotations %}", "s : ID\n%%\ndef f(a: Later): pass"),
        ("", "s : ID {\n try: emit(maybe)\n except NameError: pass }"),
        ("%{ globals().update(ADD=1) %}", "s : ID { emit(ADD) }"),
        ("%{ from somewhere import * %}", "s : ID { emit(anything); backpatch(1) }"),
        ("%{ from sdt_runtime.tm import * %}", "s : ID { emit(AC) }"),
        ("", "s : ID\n%%\nclass K:\n a = 1\n b = a + 1"),
        ("", "s : ID { emit([c for c in $1]); c = 1; emit(c) }"),
        ("", "s : ID {\n for c in $1:\n  if c != 'a': emit(last)\n  last = c }"),
        ("", "s : ID { $1 } | NUM { None } | '+' { ... } | '-' { 'nothing to do' } | '*' { '*' }"),
        ("", "s : ID { $1 and emit(1); emit(1), emit(2); emit(3) if $1 else None }"),
        ("%init { d = {} }", "s : ID {\n d[$1]\n try: int($1)\n except ValueError: pass }"),
        ("", "s : ID { $1 = $1.upper(); emit($1) }"),
        ("", "s : ID { $$ = [] } | s ID { $s += [$2] }"),
        ("", "s : ID { fresh = newtemp; emit(fresh()) }"),
        ("", "s : ID { $$ = 1 } t ; t : NUM { emit($0) }"),
        ("", "s : ID ( '.' s )? { $s = $ID }"),
        ("", "s : e ; e : NUM { $$ = 1 } | '(' e ')'"),
        ("", "s : ID * NUM + ';' | '!' ( ID ) * | '?' ( ID NUM ) | ( '.' ) | ':' ID+ NUM"),
        ("", "s : ID[NUM] { emit($NUM) } | NUM [ n ]"),
        ("%{ def error(): pass %}", "s : ID { error() }"),
    ],
)
def test_nothing_is_said_of_a_grammar_that_may_mean_it(declarations, rules):
    assert said(rules, declarations) == []


def test_two_included_files_may_share_only_what_is_the_same(folder):
    alike = "import os.path\nfrom math import pi\nSIZE = 4\n__all__ = []\n"
    (folder / "a.py").write_text(f"{alike}seen = []\ndef size(): return 4\ndef hook(): pass\n")
    (folder / "b.py").write_text(f"{alike}seen = []\ndef size(): return 8\n")
    text = said_of('%include "a.py"\n%include "b.py"\n%{ def hook(): return 1 %}\n%%\ns : ;')
    assert [line.partition(",")[0] for line in text.split("\n") if "warning" in line] == [
        "b.py:5:1: warning: seen is also defined at a.py:5",
        "b.py:6:1: warning: size is also defined at a.py:6",
    ]


def test_a_star_import_beside_the_grammar_is_read_and_not_run(folder):
    (folder / "mine.py").write_text("def shout(): pass\nraise SystemExit\n")
    [warning] = said("s : ID { shout(); shuot() }", "%{ from mine import * %}")
    assert warning.endswith("shuot is not defined; did you mean shout?")
