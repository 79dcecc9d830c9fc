"""`sdt build --engine sly`. test_combinations.py runs every feature on it."""

import shutil
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import sly

from sdt.bundled import SAMPLES
from sdt_runtime import TranslationError
from sly_support import both_engines, outcome
from support import ROOT, WORDS, analysis, failure, python, sdt_in_process

SUMS = "%token NUM /[0-9]+/\n%ignore ' '\n%%\ns : NUM ++ '+' { $$ = sum(map(int, $1)) } ;"
ACTIONS = {
    "names that sly has": (
        """%token tokens /x/
        %token ignore_me /y/
        %token e-f /z/
        %{ Parser = Lexer = sly = 1 %}
        %%
        start : parse 'e' e '_' "'" '.' '{' '[' '|' ':' { self = p = Parser; emit(self, p, sly) } ;
        parse : tokens ignore_me e-f { t = $1; emit(t) } ;
        e : class ; class : ' ' ;""",
        "xyze _'.{[|:",
    ),
    "shared names in every scope": (
        """%param step = 2
        %init {
            import math, os.path as where
            count: int = 0
            shared = [count for count in range(3)]
            def bump(by=step):
                nonlocal count
                count += by
            def own(count): return count
            class Box:
                count = 7
                seen = count
                def get(self): return count
        }
        %token NUM /[0-9]/ { bump(); $$ = lambda: (count, @$.column) }
        %%
        s : NUM NUM { count *= 10; $$ = 0; later = lambda: ($1(), count); bump()
                      emit(later(), own(1), Box.seen, Box().get(), math.floor(1.5), shared)
                      emit(f"{count=} {count:{step}} {count}", where.sep, f'''
                        {count} {$2()} é {count}''') } ;""",
        "12",
    ),
    "an action that returns": (
        "%token A /a/ { $$ = 1; return; $$ = 2 }\n%ignore /b/ { return }\n"
        "%%\ns : A t { emit($1, $2) } ; t : A { $0 = 5; $$ = 6; return; $$ = 7 } ;",
        "aba",
    ),
    "a kind that an earlier rule has settled": (
        "%init { types = set() }\n%token TYPE\n%ignore ' '\n"
        "%token ID /[a-z]+/ { if $$ in types: set_token('TYPE') }\n"
        "%%\ns : ( '!' ID { types.add($ID) } | TYPE { emit('type') } | ID { emit('name') } )* ;",
        "a !a a",
    ),
    "a mode that a rule enters": (
        "%mode raw\n%token <raw> RAW /[^;]+/ { pop_mode() }\n"
        "%%\ns : ( '<' { push_mode('raw') } ( RAW { emit($1) } | '!' ) ';' )* ;",
        "<a<b;<!;",
    ),
    "yyless and yyterminate": (
        "%token A /a+b/ { yyless(1) }\n%token B /b/\n%ignore '#' { yyterminate() }\n"
        "%%\ns : ( A { emit($1, @1.end) } | B )* ;",
        "aab#?",
    ),
    "Yacc's statements": (
        "%%\ns : 'a' { $$ = 3; YYACCEPT } 'b' | 'b' { YYABORT } | 'c' { YYERROR } 'a' ;",
        "a?",
    ),
    "the end as a token": (
        "%token END 0\n%%\ns : t END END { emit($2, @2, @$.end) } | 'b' u ;\n"
        "t : 'a' | t 'a' ; u : END u | 'a' ;",
        "aa",
    ),
    "the end of the text in each mode": (
        "%mode inner\n%token E <<EOF>> { $$ = @$.start }\n%ignore 'b' { push_mode('inner') }\n"
        "%ignore <inner> <<EOF>> { error('open') }\n%ignore 'c' { yyterminate() }\n"
        "%%\ns : 'a'* E { emit($2) } ;",
        "aa",
    ),
    "the end right after the start rule": (
        "%token END 0\n%%\ns : %empty | s 'a'? ( 'b' | END { emit('end') } ) ;",
        "aba",
    ),
    "a star import": ("%{ from os import * %}\n%%\ns : 'a' | 'b' { error(sep) } ;", "a"),
}


@pytest.mark.parametrize("name", ACTIONS)
def test_actions_mean_the_same(name):
    grammar, text = ACTIONS[name]
    ordinary, on_sly = both_engines(grammar.replace("\n        ", "\n"))
    assert len(outcome(ordinary, text)) == 4
    for each in text, text[:-1], text[1:], "b", "ca":
        assert outcome(on_sly, each) == outcome(ordinary, each), each


# sly by itself would loop for ever, give the value of the input's tail, or cut tokens short.
@pytest.mark.parametrize(
    ("rules", "text", "message"),
    [
        ("s : 'w' {} 'n' | 'z' ;", "wz", "<input>:1:2: error: unexpected 'z'; expected 'n'"),
        ("s : '(' ( 'n' | error ) ')' ;", "(z)", "<input>:1:2: error: unexpected character 'z'"),
        ("s : s '+' 'n' | 'n' ;", "n++n", "<input>:1:3: error: unexpected '+'; expected 'n'"),
        ("s : 'n' '<' | \"<=\" ;", "n<=", "<input>:1:2: error: unexpected '<='; expected '<'"),
    ],
)
def test_the_first_error_ends_the_parse(rules, text, message):
    wrong = failure(analysis(f"%%\n{rules}").load(engine="sly"), text)
    assert len(wrong.diagnostics) == 1 and str(wrong).startswith(message)


@pytest.mark.parametrize(
    ("grammar", "line", "message"),
    [
        (
            "%%\nS : A | 'x' A 'b'\n| 'x' C 'b' ;\nA : 'x' B ;\nB : 'c' ;\nC : 'c' ;",
            6,
            "after 'x' 'c', with 'b' next, Bison would reduce by `C : 'c'` and sly would reduce",
        ),
        ("%left '+'\n%%\nE : E '+' E\n| E '*' E | 'n' ;", 3, "give '*' a level"),
        (
            "%nonassoc '<'\n%%\nE : E '<' E | E '<' '=' E %prec '<' | 'n' ;",
            3,
            "with '<' next, Bison would reject it and sly would shift it",
        ),
        ("%nonassoc '<'\n%%\nS : E '<' 'z' ;\nE : E '<' E | 'n' ;", 3, "forbids the only token"),
        (
            "%%\nS : 'p' X | 'q' Y ;\nX : A 'a' | B 'b' ;\nY : B 'a' | A 'b' ;\nA : 'c'; B : 'c';",
            5,
            "Bison would reduce by `A : 'c'` and sly would reduce by `B : 'c'`",
        ),
        ("%%\nS : 'a'\n| 'a' ;", 3, "sly takes no rule twice"),
        ("%%\nS : S | 'a' ;", 2, "could reduce for ever"),
        ("%%\nS : %empty ;", 2, "sly cannot build this grammar"),
        ("%ignore 'b' { yymore() }\n%%\nS : 'a' ;", 1, "no counterpart of yymore()"),
        ("%%\nS : 'a'\n{ yyclearin } 'b' ;", 3, "no counterpart of yyclearin"),
        ("%%\nS : 'a' { YYERROR }\n| error ;", 2, "YYERROR that leads to an `error` rule"),
        ("%{ __x = 1 %}\n%%\nS : 'a' { emit(__x) } ;", 3, "__x in an action"),
        ("%init { n = 0 }\n%%\nS : 'a' { emit(n := 1) } ;", 3, "this is shared.n, which :="),
    ],
)
def test_refusals(grammar, line, message):
    with pytest.raises(TranslationError) as refusal:
        analysis(grammar).render(engine="sly")
    error = next(each for each in refusal.value.diagnostics if each.severity == "error")
    assert error.line == line and message in str(error)


def test_the_classes_are_slys_and_work_by_themselves():
    module = analysis(SUMS).load(engine="sly")
    assert (module.Lexer.__bases__, module.Parser.__bases__) == ((sly.Lexer,), (sly.Parser,))
    assert module.Parser().parse(module.Lexer().tokenize("1 + 22")) == 23
    with pytest.raises(TranslationError, match="unexpected NUM '2' at offset 2"):
        module.Parser().parse(module.Lexer().tokenize("1 2"))
    placed = analysis("%%\ns : 'a' { $$ = @1 } ;").load(engine="sly")
    with pytest.raises(RuntimeError, match=r"needs a place, so it runs only under translate\(\)"):
        placed.Parser().parse(placed.Lexer().tokenize("a"))


def test_calls_share_nothing():
    grammar = (
        f"%init {{ total = 0 }}\n{WORDS}%%\ns : ( NUM {{ total += int($1) }} )* {{ $$ = total }} ;"
    )
    module = analysis(grammar).load(engine="sly")
    with ThreadPoolExecutor(4) as pool:
        totals = pool.map(lambda n: module.translate(f"{n} " * 2000).value, range(4))
    assert [*totals] == [0, 2000, 4000, 6000]


def built(*arguments, status=0):
    done = sdt_in_process("build", *arguments)
    assert done.returncode == status, done.stderr
    return done.stderr


def test_check_and_strict(folder):
    Path("g.sdt").write_text(SUMS, "utf-8")
    assert "run `sdt build g.sdt --engine sly`" in built(
        "g.sdt", "--engine=sly", "--check", status=1
    )
    assert built("g.sdt", "--engine=sly", "--strict") == ""
    assert built("g.sdt", "--engine=sly", "--check") == ""
    assert "check it with --engine sly too" in built("g.sdt", "--check", status=1)
    assert "would hide sly" in built("g.sdt", "--engine=sly", "-o", "sly.py", status=2)
    assert "--engine sly keeps it so" in built("g.sdt")
    Path("g.sdt").write_text(f"{SUMS[:-1]}| error ;", "utf-8")
    assert "no `error` rule is ever used" in built("g.sdt", "--engine=sly", "--strict", status=1)


def test_an_exception_is_told_at_its_line_in_the_grammar(folder):
    Path("g.sdt").write_text(
        textwrap.dedent(ACTIONS["Yacc's statements"][0]).replace("3", "1 // 0"), "utf-8"
    )
    built("g.sdt", "--engine=sly")
    done = python("g.py", stdin="ab")
    assert done.returncode == 1 and done.stderr.startswith("g.sdt:2:11: error: ZeroDivisionError")


def test_standalone_needs_only_sly(folder):
    shutil.copytree(Path(sly.__file__).parent, "sly")
    built("tiny_tm", "--engine=sly", "--standalone", "-o", "alone.py")
    assert built("tiny_tm", "--engine=sly", "--standalone", "--check", "-o", "alone.py") == ""
    sample = SAMPLES / "factorial.tny"
    assert (
        python("-S", "alone.py", sample).stdout
        == sdt_in_process("translate", "tiny_tm", sample).stdout
    )
    assert "<stdin>:1:6: error: unexpected" in python("-S", "alone.py", stdin="read 1").stderr


def test_types_and_lint(folder, monkeypatch):
    built("expr_pcode", "cminus_tm", "--engine=sly", "-o", "out/")
    monkeypatch.setenv("MYPYPATH", str(ROOT / "runtime"))
    done = python("-m", "mypy", "--strict", "--follow-imports=silent", "out")
    assert done.returncode == 0, done.stdout
    done = python(
        "-m", "ruff", "check", "--config", ROOT / "pyproject.toml", "--ignore=E402,E702", "out"
    )
    assert done.returncode == 0, done.stdout
