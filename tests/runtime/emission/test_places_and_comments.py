"""`emit`'s at= and comment=."""

import json
import re

import pytest

from sdt.tools.exploring.recording import record
from sdt_runtime import Simulator
from sdt_runtime.emission.emitter import Emitter
from sdt_runtime.machine.definition import BadTarget
from sdt_runtime.target import Target
from sdt_runtime.text.source import Source
from support import WORDS, analysis, build, failure, python, said_of, sdt_in_process, with_words

# For each target: what comes first, and the instructions that divide by n, which fault for 0.
DIVISIONS = {
    "tm": ("", "('LDC', 1, n), ('DIV', 0, 0, 1)"),
    "tac": ("", "('x', '=', 1, '/', n),"),
    "quads": ("", "('DIV', 'x', 1, n),"),
    "pcode": ("", "('ldc', 1), ('ldc', n), ('dvi',), ('wri',)"),
    "pmachine": ("", "('ldc', 'i', 1), ('ldc', 'i', n), ('div', 'i')"),
    "mips": ("emit('label', 'main')", "('li', '$t0', n), ('teq', '$t0', '$zero')"),
    "riscv": ("emit('label', 'main')", "('lw', 't0', '-4(sp)' if n else '0(zero)'),"),
    "nanjing": ("emit('FUNCTION', 'main', ':')", "('x', ':=', '#1', '/', f'#{n}'),"),
    '"own.py"': ("", "('divide', n),"),
    "": ("", "('x', '=', 1, '/', n),"),
}
OWN = """
from sdt_runtime.target import Fault, Machine, Target

class Own(Machine):
    def op_divide(self, n: int) -> None:
        if not n:
            raise Fault("division by zero")

target = Target("own", Own)
"""
WALKS = {
    "in an action": "for n, at in $1:\n for parts in [{code}]: emit(*parts, at=at)",
    "in a function": "walk($1)",
    "through an alias": "put = emit\nfor n, at in $1:\n for x in [{code}]: put(*x, at=at)",
    "set aside": "begin_aside(); walk($1[1:]); rest = end_aside(); walk($1[:1]); place(rest)",
}


def write_tree_grammar(folder, target, walk="in a function", keyword="at=at"):
    first, code = DIVISIONS[target]
    (folder / "own.py").write_text(OWN)
    (folder / "p.txt").write_text("1\n2\n  0\n3\n")
    (folder / "g.sdt").write_text(
        f"{'%target ' + target if target else ''}\n{WORDS}"
        "%{ from sdt_runtime import begin_aside, end_aside, place %}\n%%\n"
        f"s : item+ {{\n{first}\n{WALKS[walk].format(code=code)}\n}} ;\n"
        "item : NUM { $$ = int($1), @1 } ;\n%%\n"
        f"def walk(items):\n for n, at in items:\n  for x in [{code}]: emit(*x, {keyword})\n"
    )
    return "--grammar", "g.sdt", "p.txt", *([] if target else ["--machine", "tac"])


@pytest.mark.parametrize(
    ("target", "walk"),
    [*((x, "in a function") for x in DIVISIONS), *((x, y) for x in ("tm", "") for y in WALKS)],
)
def test_a_fault_is_shown_at_the_node(folder, target, walk):
    done = sdt_in_process("run", *write_tree_grammar(folder, target, walk))
    assert done.returncode == 3 and "p.txt:3:3: error: " in done.stderr, done.stderr


def test_an_instruction_with_no_place_among_those_with_one_blames_no_line(folder):
    arguments = write_tree_grammar(folder, "tm", keyword="at=at if x[0] == 'LDC' else None")
    said = sdt_in_process("run", *arguments).stderr
    assert "p.txt (listing):6:3: error: " in said and "5:    DIV  0,0,1" in said
    assert "for lines 1 to 4 of p.txt" in said


def test_a_node_of_several_lines_is_still_blamed(folder):
    (folder / "p.tny").write_text("write 1;\nwrite 4 /\n 0")
    assert "p.tny:2:7: error" in sdt_in_process("run", "--grammar", "tiny_tree", "p.tny").stderr


def test_the_debugger_and_the_explorer_show_the_node(folder):
    arguments = write_tree_grammar(folder, "tac")
    assert "(p.txt:2)" in sdt_in_process("debug", *arguments, stdin="b line 2\ng\nq\n").stdout
    sdt_in_process("explore", "g.sdt", "p.txt", "-o", "page.html")
    page = (folder / "page.html").read_text("utf-8")
    steps = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])["steps"]
    origins = [change[-1] for step in steps for change in step[-1]]
    assert origins == [[0, 1], [2, 3], [6, 7], [8, 9]]


def test_the_explorer_shows_an_included_node_where_it_was_included():
    rules = "s : item+ { for at in $1: emit('x', at=at) } ;\nitem : ID { $$ = @1 } ;"
    grammar = f"{WORDS}%ignore '!' {{ push_input('         b', 'other') }}\n%%\n{rules}"
    steps = record(analysis(grammar), Source("a ! c", "p")).steps
    assert [change.origin for step in steps for change in step.code] == [(0, 1), (2, 3), (4, 5)]


def test_an_open_hole_is_told_with_its_node():
    rules = "s : item+ { for at in $1: emit('goto', ..., at=at) } ;\nitem : ID { $$ = @1 } ;"
    assert "while translating <input>:2:2" in str(failure(with_words(rules), "\n a b"))


@pytest.mark.parametrize(
    ("call", "warning"),
    [
        ("emit('a', at=@1.line)", "only a number"),
        ("emit('a', at=@1.filename)", "leave out .filename"),
        ("emit('a', at=$1)", "a token's text"),
        ("error('a', at=3)", "a plain value"),
        ("emit('a', place=@1)", "no place="),
    ],
)
def test_a_wrong_keyword_is_found_by_the_build_and_refused_by_the_call(call, warning):
    grammar = f"{WORDS}%%\ns : ID {{ {call} }} ;"
    assert warning in str(said_of(grammar))
    with pytest.raises(TypeError, match=r"^(at= takes a place|emit\(\) got an unexpected)"):
        build(grammar).translate("a")


def test_right_keywords_get_no_warning():
    action = "emit('a', at=@1, comment=$1); emit('a', at=None); emit('a', at=$2, **{})"
    assert not said_of(f"{WORDS}%%\ns : ID t {{ {action} }} ;\nt : NUM {{ $$ = @1 }} ;")


TREE = """%{
from dataclasses import dataclass
@dataclass(slots=True)
class Sum:
    left: object
    at: object
%}"""


def walked(folder, body, terms, prologue=""):
    (folder / "g.sdt").write_text(
        f"{WORDS}{TREE}\n%{{ {prologue} %}}\n%%\ns : e {{ walk($1) }} ;\n"
        f"e : NUM | e '+' NUM {{ $$ = Sum($1, @2) }} ;\n%%\ndef walk(e):\n {body}\n"
    )
    done = python("-m", "sdt", "translate", "g.sdt", stdin="\n+".join(["1"] * terms))
    assert done.returncode == 1
    return done.stderr


def test_an_exception_in_a_walk_is_shown_at_the_node(folder):
    said = walked(folder, "walk(e.left) if isinstance(e.left, Sum) else e.right", 3)
    assert "<stdin>:2:1: note: while walking this Sum" in said


def test_a_deep_tree_is_told_from_an_endless_walk(folder):
    assert "sys.setrecursionlimit" in walked(folder, "isinstance(e, Sum) and walk(e.left)", 4000)
    assert "same arguments, so it never ends" in walked(folder, "walk(e)", 2)


def test_a_very_deep_tree_is_not_spelt_out(folder):
    said = walked(folder, "walk(e.left)", 40_000, "import sys; sys.setrecursionlimit(10**6)")
    assert "with $1 = Sum(...)" in said and "'str' object has no attribute 'left'" in said


def test_a_hole_that_is_emitted_deep_in_a_walk_keeps_few_calls_and_its_action():
    module = build("%%\ns : { walk(200) } ;\n%%\ndef walk(n): walk(n - 1) if n else emit('j', ...)")
    assert "called from g.sdt:2" in str(failure(module, ""))


COMMENTED = "s : ID { emit('write', 1, comment=f'{$1}\\nwrite 2'); emit('halt') } ;"


def test_a_comment_with_no_target_is_listed_and_never_run():
    code = with_words(COMMENTED).translate("one").code
    assert str(code) == "write 1             ; one write 2\nhalt"
    assert [*code] == [("write", 1), ("halt",)]
    assert Simulator(code, machine="tac").run().output == "1\n"


def test_typed_input_gets_its_comments_line_by_line():
    emitter = Emitter(lambda skipped: None)
    for name in "abc":
        emitter.emit(name, comment=name.upper() if name != "b" else None)
    assert [line.split() for line in emitter.settled_lines(1)] == [["b"], ["c", ";", "C"]]


def test_a_comment_follows_code_that_is_set_aside():
    action = "begin_aside(); emit('b', comment=2); x = end_aside(); emit('a', comment=1); place(x)"
    imports = "%{ from sdt_runtime import begin_aside, end_aside, place %}"
    code = with_words(f"s : ID {{ {action} }} ;", imports).translate("a").code
    assert str(code).split() == ["a", ";", "1", "b", ";", "2"]


@pytest.mark.parametrize(("target", "mark"), [("x86", "#"), ("llvm", ";"), ("jvm", ";")])
def test_an_outside_program_gets_its_own_kind_of_comment(target, mark):
    code = with_words(COMMENTED, f"%target {target}").translate("one").code
    assert str(code).split()[2:4] == [mark, "one"]


def test_a_comment_is_refused_where_its_mark_is_not_known():
    emitter = Target("shell", commands=["sh {file}"]).emitter()(lambda skipped: None)
    with pytest.raises(TypeError, match="comment_mark='#'"):
        emitter.emit("echo", comment="rm")
    with pytest.raises(BadTarget, match="what starts a comment"):
        Target("shell", commands=["sh {file}"], comment_mark="")
