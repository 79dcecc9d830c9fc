"""%layout, against Python's own tokenize."""

import io
import random
import sysconfig
import tokenize
from pathlib import Path

import pytest

from sdt_runtime.parsing.splicing import splicing_scanner
from support import SEEDS, build, emitted, errors, failure, said_of

PYTHON = r'''
%layout NEWLINE INDENT DEDENT
%pattern PREFIX /[rRbBfFuU]{0,2}/
%token STRING /{PREFIX}"""(\\.|[^\\])*?"""/s
%token STRING /{PREFIX}\'\'\'(\\.|[^\\])*?\'\'\'/s
%token STRING /{PREFIX}"(\\.|[^\\"\n])*"/s
%token STRING /{PREFIX}'(\\.|[^\\'\n])*'/s
%token WORD /\w+/
%token SIGN /[^\w\s#\\'"]/
%ignore /\s+/ /#.*/ /\\\n/
%param seen = []
%%
file : ( (NEWLINE | INDENT | DEDENT) { seen.append(@1) } | STRING | WORD | SIGN )* ;
'''
SCANNERS = ["", "%token NEVER /^§/", "%mode other\n%ignore <other> /./"]
BLOCKS = r"""
%layout NEWLINE INDENT DEDENT
%token W /[a-z]+/
%ignore /\s+/ /#.*/ /\\\n/
%param answer = emit
%%
stmts : %empty | stmts stmt ;
stmt : W '=' value NEWLINE { answer($1) }
     | "while" W ':' NEWLINE INDENT stmts DEDENT { answer(repr(@$.text), @INDENT.line) } ;
value : W | '(' value ++ ',' ')' ;
"""


def pythons(text):
    """For each layout token, its name and the line of the real token before it."""
    found, line = [], 0
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        name = tokenize.tok_name[token.type]
        if name in ("NEWLINE", "INDENT", "DEDENT"):
            found.append((name, line))
        elif name not in ("NL", "COMMENT"):
            line = token.end[0]
    return found


def ours(module, text):
    found, line = [], 0
    for token in module.tokenize(text):
        if token.type in ("NEWLINE", "INDENT", "DEDENT"):
            found.append((token.type, line))
        else:
            line = token.place.end_line
    return found


def random_program(chance):
    unit, lines, levels = chance.choice([" ", "    ", "\t", "\t  "]), [], [""]
    endings = ["", " # a \\", " (a,\n b\n\n)", " [{#(\n}]", " \\\n  b", " '''\n(\n'''", " '('  "]
    for _ in range(chance.randint(0, 12)):
        if lines and chance.random() < 0.35:
            levels.append(levels[-1] + unit * chance.randint(1, 2))
        elif chance.random() < 0.4:
            del levels[chance.randint(1, len(levels)) :]
        lines.append(f"{chance.choice(['', '', chr(12)])}{levels[-1]}x{chance.choice(endings)}")
        lines += chance.choice([[], [], [""], ["   "], [" # c"], ["\f"]])
    return "\n".join(lines) + chance.choice(["\n", "\n\n"])


@pytest.fixture(scope="module", params=SCANNERS)
def python(request):
    return build(f"{request.param}\n{PYTHON}")


def test_files_of_the_standard_library(python):
    files = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    small = [path for path in files if 0 < path.stat().st_size < 20_000]
    for path in random.Random(1).sample(small, min(SEEDS // 5, len(small))):
        text = path.read_text("utf-8")
        assert ours(python, text) == pythons(text), path


@pytest.mark.parametrize("short_text", [0, 10_000])
def test_random_programs_in_every_form(python, short_text, monkeypatch):
    monkeypatch.setattr(splicing_scanner, "_SHORT_TEXT", short_text)
    keeping = build(f"%keep-line-ends\n%ignore /\\\\\\r\\n?/\n{PYTHON}")
    for seed in range(SEEDS * 3):
        text = random_program(random.Random(seed))
        expected = pythons(text)
        assert ours(python, text) == ours(python, text.rstrip("\n")) == expected, text
        assert ours(keeping, text.replace("\n", "\r\n")) == expected, text
        places = [[], [], []]
        python.translate(text, seen=places[0])
        python.translate_lines(io.StringIO(text), seen=places[1])
        python.translate_lines(text, seen=places[2])
        assert places[0] == places[1] == places[2] and len(places[0]) == len(expected), text


def test_a_block_ends_with_its_last_token():
    text = "while a:\n  # c\n  b = c # d\n\n\ne = f"
    assert emitted(build(BLOCKS), text) == ["b", "'while a:\\n  # c\\n  b = c' 3", "e"]


@pytest.mark.parametrize("blanks", [r"/\s+/ /#.*/", r"/(\s|#.*)+/"])
def test_a_line_is_answered_as_it_ends(blanks):
    said = []

    def typed():
        for line in "a = b\n", "c = (d,\n", "e) # f\n", "g = \\\n", "h\n":
            yield line
            said.append("?")

    module = build(BLOCKS.replace(r"/\s+/ /#.*/", blanks))
    module.translate_lines(typed(), answer=said.append)
    assert said == ["a", "?", "?", "c", "?", "?", "g", "?"]


@pytest.mark.parametrize(
    ("text", "place", "said"),
    [
        (
            "while a:\n    b = c\n  d = e\n  f = g\n",
            (3, 3),
            "indented by 2, and the open blocks by 0, 4",
        ),
        ("while a:\n\tb = c\n        d = e\n", (3, 9), "mixes tabs and spaces"),
        ("a = b\n  c = d\n", (2, 3), "indented further than the one before"),
        ("  a = b\n", (1, 3), "unexpected INDENT"),
        ("while a:\nb = c\n", (2, 1), "an indented block has to follow"),
        ("while a\n  b = c\n", (1, 8), "missing ':' before NEWLINE"),
        ("whiel a:\n  b = c\n", (1, 7), "'while' in place of W 'whiel'"),
        ("a = (b\nc = d\nwhile e:\n  f = g\nh = i\n", (2, 1), "open since line 1"),
        ("a = (b\n  c)\n", (2, 3), "missing ','"),
        ("while a:\n  while b:\n  c = d\ne = f", (3, 3), "an indented block has to follow"),
        ("while a: b = c", (1, 10), "expected NEWLINE"),
        ("a =\n  b\nc = d", (1, 4), "unexpected NEWLINE"),
        ("while a:\n  while b:\n    c = (\n  d)\n   while e:\n    f = g", (5, 4), "indented by 3"),
        ("a = (b\n", (1, 7), "missing ')'"),
    ],
)
def test_one_mistake_gives_one_error(text, place, said):
    [error] = failure(build(BLOCKS), text).diagnostics
    assert ((error.line, error.column), error.kind) == (place, "syntax") and said in str(error)


def test_errors_come_in_order_and_count_toward_the_limit():
    text = "a = = b\nc d\nwhile a:\n    b = c\n  d = e\n\nf = \n"
    assert [line for line, *_ in errors(build(BLOCKS), text)] == [1, 2, 5, 7]
    text = "while a:\n    b = c\n  d = e\nf = \n"
    assert [line for line, *_ in errors(build(f"%max-errors 1\n{BLOCKS}"), text)] == [3]


def test_an_error_rule_goes_on_after_an_open_bracket():
    module = build(BLOCKS.replace("stmt : W", "stmt : error NEWLINE { yyerrok() } | W"))
    wrong = failure(module, "a = (b c\nd = e\nf = (\ng\n)\n")
    assert len(wrong.diagnostics) == 1
    assert str(wrong.partial.code).split() == ["d", "f"]


def test_an_included_text_is_indented_as_what_includes_it():
    including = '%ignore /@/ { push_input("x = y\\nwhile p:\\n q = r\\n", "more") }'
    names = emitted(build(f"{including}\n{BLOCKS}"), "while a:\n   @\n   b = c\nd = e")
    assert [name.split()[0] for name in names] == ["x", "q", "'while", "b", "'while", "d"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("NEWLINE INDENT DEDENT\n", "INDENT DEDENT\n", "error: %layout takes three new names"),
        (
            "NEWLINE INDENT DEDENT\n",
            "INDENT DEDENT NEWLINE\n",
            "warning: this is the place of NEWLINE",
        ),
        ("%token W", "%layout A B C\n%token W", "error: %layout is already declared"),
        ("%token W", "%token NEWLINE /\\n/\n%token W", "error: %layout makes NEWLINE from"),
        ("value NEWLINE", "value '\\n'", "warning: under %layout a line ends with NEWLINE"),
        (r"/\s+/", "/ +/", "warning: no %ignore skips line ends"),
        ("stmts DEDENT", "stmts '.'", "warning: %layout makes DEDENT, and no rule takes it"),
    ],
)
def test_misuse(old, new, said):
    assert said_of(BLOCKS) == ""
    assert said in said_of(BLOCKS.replace(old, new, 1))


def test_a_token_that_takes_its_line_end_ends_the_line_unless_it_is_in_a_mode():
    module = build(
        r"""
        %layout NEWLINE INDENT DEDENT
        %mode quoted
        %token W /[a-z]+/ DOC /<.*\n/ QUOTE '`' { push_mode("quoted") }
        %token <quoted> W /[^`]+/ QUOTE '`' { pop_mode() }
        %ignore /\s+/
        %%
        s : ( (W | DOC | QUOTE)+ NEWLINE { $$ = len($1) } )* ;
        """
    )
    text = "a <b\nc `d\ne\n`\n"
    assert module.translate(text).value == module.translate_lines(text).value == [2, 4]


def test_tokenize_gives_the_places_that_an_action_sees(python):
    text, direct, supplied = "a:\n  b # c\n\nd\n", [], []
    python.translate(text, seen=direct)
    python.translate_tokens(python.tokenize(text), seen=supplied)
    alone = [x.place for x in python.tokenize(text) if x.type in ("NEWLINE", "INDENT", "DEDENT")]
    extents = [[(str(x), x.end_line, x.start, x.end) for x in y] for y in (direct, supplied, alone)]
    assert extents[0] == extents[1] == extents[2]


def test_the_parts_of_a_string_are_neither_brackets_nor_indentation():
    module = build(
        r"""
        %layout NEWLINE INDENT DEDENT
        %mode string
        %token W /[a-z]+/
        %ignore '"' { push_mode("string") }
        %token <string> W /[^"]/
        %ignore <string> '"' { pop_mode() }
        %ignore /\s+/
        %%
        s : ( W+ NEWLINE { $$ = "".join($1) } )* ;
        """
    )
    text = 'a "(("\n"x" b\nc'
    assert module.translate(text).value == module.translate_lines(text).value == ["a((", "xb", "c"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("while a:\n  use b", "p q r block"),
        ("use b\nz = z\n", "p q r z"),
        ("while a:\n  use b\nz = z\n", "p q r block z"),
    ],
)
def test_a_rule_and_init_include_whole_lines(text, names):
    rule = """stmt : "use" W NEWLINE { push_input("q = q\\nr = r", "lib") } | W"""
    grammar = BLOCKS.replace("stmt : W", rule).replace("repr(@$.text), @INDENT.line", "'block'")
    module = build('%init { push_input("p = p", "prelude") }' + grammar)
    assert emitted(module, text) == names.split()
