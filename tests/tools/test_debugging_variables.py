"""A source program's variables in the debugger. Its own output says what they should hold."""

import re

import pytest

from support import sdt

HANOI = """\
int moves[3];
void move(int n, int from, int to, int count[]) {
    int spare;
    spare = 3 - from - to;
    if (n > 0) {
        int rest;
        rest = n - 1;
        move(rest, from, spare, count);
        count[to] = count[to] + 1;
        output(n); output(spare); output(rest); output(count[to]);
        move(rest, spare, to, count);
    }
}
void main(void) { int n; n = 3; move(n, 0, 2, moves); }
"""
NESTED = """\
program nested;
type link = ^node;
     node = record key: integer; next: link end;
var list: link; grid: array [1..2, 'a'..'b'] of real;
procedure nothing; begin end;
procedure outer(depth: integer; var total: integer; procedure first);
var Row: array [2..depth + 2] of integer;
  procedure inner;
  begin
    writeln(depth:1)
  end;
begin
  row[2] := depth; row[3] := 9; total := total + depth;
  if depth = 1 then outer(2, total, inner) else first
end;
begin
  new(list); list^.key := 4; list^.next := nil; grid[2, 'a'] := 0.5;
  outer(1, list^.key, nothing)
end.
"""


@pytest.fixture
def debug(folder):
    def converse(name, text, *commands, options=()):
        (folder / name).write_text(text)
        done = sdt("debug", name, *options, stdin="\n".join(commands))
        assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "Simulation done.")
        lines = [line.strip() for line in done.stdout.splitlines()[:-1]]
        return [re.sub(": +", ": ", x) for x in lines if not x.startswith(("After", "Breakpoint"))]

    return converse


def test_tiny_on_tm(debug):
    source = "read x; fact := 1; repeat fact := fact * x; x := x - 1 until x = 0"
    commands = ["w fact", "g", "3", "g", "d x fact 1", "back", "d fac", "d zz", "delete fact", "f"]
    assert debug("a.tny", source, *commands) == [
        "Watching fact, now 0",
        "Cell fact changed from 0 to 1",
        "Cell fact changed from 1 to 3",
        *["x: 3", "fact: 3", "1: 3"],
        "Cell fact changed from 3 to 1",
        "There is no variable fac; did you mean fact?",
        "There is no variable zz; f shows those in scope",
        "Deleted.",
        *["#0 the main program", "x: 3", "fact: 1"],
    ]


def test_locals_hold_what_the_program_prints(debug):
    lines = debug("a.cm", HANOI, "b line 10", *["g", "d n spare rest count[to]"] * 7, "delete", "g")
    shown = [x.split()[-1] for x in lines if re.match(r"[a-z]", x)]
    assert shown == [x.split()[-1] for x in lines if x.startswith("OUT")]
    assert len(shown) == 28


def test_the_calls_are_right_after_every_step(debug):
    """That includes the steps at which a frame is being made, or the register has moved on."""
    text = "\n".join(debug("a.cm", HANOI, "b move", "g", "delete", *["f", "s"] * 330))
    stacks = [re.findall(r"(?m)^n: (\S+)", each) for each in text.split("OK")[:-1]]
    assert {" ".join(each) for each in stacks} == {"3 3", "2 3 3", "1 2 3 3", "0 1 2 3 3"}


@pytest.mark.parametrize("grammar", ["cminus_mips", "cminus_riscv"])
def test_the_same_calls_and_locals_on_mips_and_riscv(debug, grammar):
    options = ["--grammar", grammar]
    commands = ["b line 10", "g", "d spare rest count[to] moves", "delete", *["f", "s"] * 400]
    lines = debug("a.cm", HANOI, *commands, options=options)
    assert lines[:4] == ["spare: 1", "rest: 0", "count[to]: 1", "moves: [0, 0, 1]"]
    stacks = [re.findall(r"(?m)^n: (\S+)", each) for each in "\n".join(lines).split("#0")[1:]]
    assert {" ".join(each) for each in stacks} == {"3 3", "2 3 3", "1 2 3 3", "0 1 2 3 3"}


def test_a_local_is_watched_only_while_it_exists(debug):
    source = """void set(int a[]) { a[1] = 5; }
    void once(void) { int own[2]; set(own); own[0] = 6; }
    void other(int p, int q) { p = q; }
    void main(void) { once(); other(8, 9); { int i; i = 1; } { int j; j = 2; } }"""
    lines = debug("a.cm", source, "w own i", "d i", "g", "g", "g", "g", "f")
    assert re.fullmatch(r"Cell i changed from \d+ to 1", lines.pop(5))
    assert lines == [
        "Watching own, now not in scope",
        "Watching i, now not in scope",
        "The i of main is not in scope in any call in progress",
        "Cell own[1] changed from 0 to 5",
        "Cell own[0] changed from 0 to 6",
        *["HALT: 0,0,0", "Halted", "#0 the globals"],
    ]


def test_frames_after_the_stack_has_overflowed(debug):
    source = "int f(int n) { return f(n + 1); }\nvoid main(void) { f(0); }"
    assert debug("a.cm", source, "g", "f", "d n", options=["--memory", "7"]) == [
        "Data Memory Fault",
        *["#0 f, called from a.cm:1", "n: 1", "#1 f, called from a.cm:2", "n: 0", "#2 main"],
        "n: 1",
    ]


def test_pascal_follows_static_links_references_and_bounds_of_the_run(debug):
    commands = ["b line 10", "g", "d DEPTH row total grid[2,'a'] grid[1] list^ list->next", "g"]
    assert debug("a.pas", NESTED, *commands) == [
        "DEPTH: 1",  # not that of the latest call of outer
        "row: [1, 9]",
        "total: 7",
        "grid[2,'a']: 0.5",
        "grid[1]: [0.0, 0.0]",
        "list^: {key = 7, next = nil}",
        "list->next: nil",
        *["1", "Halted"],
    ]


def test_an_array_with_bounds_of_the_run_exists_only_once_it_has_them(debug):
    source = "procedure p(n: integer); var a: array [1..n] of integer; begin a[2] := 77 end;"
    lines = debug("a.pas", f"{source} begin p(2); p(-5) end.", "w a", "g", "g", "f")
    assert re.fullmatch(r"Cell a\[2\] changed from \S+ to 77", lines[1])
    assert lines[2:] == ["Fault", "#0 p, called from a.pas:1", "n: -5", "#1 the main program"]


@pytest.mark.parametrize(
    ("command", "answer"),
    [
        ("d grid[3]", "There is no grid[3]; the subscripts are 1 to 2"),
        ("d grid.x", "A field needs a record, and grid is not one"),
        ("d list^.kye", "There is no field kye in list^; it has key, next"),
        ("d list^.next^", "A number or an address is needed, and list^.next is nil"),
        ("d depth[1]", "A subscript needs an array, and depth is not one"),
        ("w depth^", "Only a pointer can be followed, and depth is not one"),
        ("d grid[1", "Cannot read grid[1; write a name, a[2], a[i], r.x, p^ or p->x"),
        ("d inner::list", "There is no variable list in inner"),
    ],
)
def test_a_wrong_name_is_explained(debug, command, answer):
    assert debug("a.pas", NESTED, "b line 10", "g", command)[0].startswith(answer)


GRAMMAR = """%target tm
%{ from sdt_runtime import begin_aside, debug_info, end_aside, place %}
%%
all : 'x' { BODY } ;
"""


def test_scopes_follow_code_that_is_set_aside(debug, folder):
    body = """begin_aside(); debug_info.begin_scope(); debug_info.variable("v", 1)
            emit("LDC", 0, 1); debug_info.end_scope(); later = end_aside()
            debug_info.variable("v", 2); emit("LDC", 0, 5); emit("ST", 0, 2, 1); place(later)"""
    (folder / "g.sdt").write_text(GRAMMAR.replace("BODY", body))
    lines = debug("a.txt", "x", "s", "d v", "w 2", "s", "d v", options=["--grammar", "g.sdt"])
    assert [x for x in lines if x.startswith("v")] == ["v: 0", "v: 0"]
    assert "Cell 2 changed from 0 to 5" in lines


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("debug_info.end_scope()", "end_scope() has no begin_scope()"),
        ("debug_info.variable(3, 'x')", "takes the name first"),
        ("debug_info.variable('x', 'FP', -1)", "a number and then a register"),
        ("debug_info.variable('x', 0, type=int)", "type= takes a Type"),
        ("debug_info.variable('x', 0, 'FP')", "No register FP holds an address"),
        ("pass", "the grammar does not say where its variables are"),
    ],
)
def test_mistakes_of_a_grammar(folder, body, complaint):
    (folder / "g.sdt").write_text(GRAMMAR.replace("BODY", f"emit('HALT'); {body}"))
    (folder / "a.txt").write_text("x")
    done = sdt("debug", "--grammar", "g.sdt", "a.txt", stdin="d x")
    assert complaint in done.stdout + done.stderr
    assert "Traceback" not in done.stderr


RISC = """%target TARGET
%{
from sdt_runtime import debug_info
from sdt_runtime.symbols import Array, Record, Type
def code(text):
    for line in text.replace("$", "DOLLAR").split(";"):
        emit(*line.replace(",", " ").split())
%}
%%
all : 'x' {
    code(".data"); emit("label", "pair"); code(".byte -3 9; .half 300; .float 0.1; .text")
    fields = {"b": Array(Type("char", 1), 2), "h": Type("short", 2), "f": Type("float", 4)}
    debug_info.variable("both", "pair", type=Record(fields))
    emit("label", "main"); code("li $a0 2; jal down; li $a0 0")
    debug_info.begin_function("down", return_address=-4)
    emit("label", "down"); code("addi $sp $sp -8; sw $ra 4($sp); sw $a0 0($sp)")
    debug_info.frame_at("DOLLARsp", 8)
    debug_info.variable("n", -8, "DOLLARsp"); debug_info.variable("next", "DOLLARa0")
    code("addi $a0 $a0 -1; beqz $a0 bottom; jal down")
    emit("label", "bottom"); code("lw $a0 1($zero)"); debug_info.end_scope() } ;
"""


@pytest.mark.parametrize(("target", "dollar"), [("mips", "$"), ("riscv", "")])
def test_machines_of_bytes_with_no_frame_pointer(debug, folder, target, dollar):
    (folder / "g.sdt").write_text(RISC.replace("TARGET", target).replace("DOLLAR", dollar))
    assert debug("a.txt", "x", "g", "f", "d both.b[1]", options=["--grammar", "g.sdt"]) == [
        "Fault",
        *["#0 down, called from a.txt:1", "n: 1", "next: 0"],
        *["#1 down, called from a.txt:1", "n: 2", "next: (in a register)"],
        *["#2 the main program", "both: {b = [-3, 9], h = 300, f = 0.1}"],
        "both.b[1]: 9",
    ]
    lines = debug("a.txt", "x", "d next", "w next", "g", options=["--grammar", "g.sdt"])
    assert lines[0] == "The register of next holds it only while it is in scope"
    assert lines[2:] == ["Cell next changed from 2 to 1"]  # the main program's change is not told


def test_a_machine_of_a_users_own(debug, folder):
    (folder / "m.py").write_text(
        "from sdt_runtime.target import Machine, Target\n"
        "class M(Machine):\n"
        "    def start(self): self.registers['B'] = 10\n"
        "    def op_put(self, at: int, n: int): self.memory[self.registers['B'] + at] = n\n"
        "target = Target('m', M)"
    )
    body = (
        "debug_info.variable('v', 2, 'B'); emit('put', 1, 4); emit('put', 2, 5); emit('put', 1, 6)"
    )
    (folder / "g.sdt").write_text(GRAMMAR.replace("tm", '"m.py"').replace("BODY", body))
    assert debug("a.txt", "x", "w v", "g", options=["--grammar", "g.sdt"]) == [
        "Watching v, now unset",
        "Cell v changed from unset to 5",
    ]
