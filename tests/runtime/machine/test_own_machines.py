"""A machine that a user writes: its operands, its listing, its runs, and the mistakes in it."""

import enum
import json
import pickle
import runpy
import sys
from typing import Annotated, Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdt_runtime import MachineFault, Simulator, StepLimitReached, TranslationError, run
from sdt_runtime.target import Fault, Label, Machine, Target
from support import build, said_of, sdt_in_process

HEAD = "from sdt_runtime.target import Fault, Label, Machine, Target\n"
PILE = f"""{HEAD}
class Pile(Machine):
    def start(self):
        self.registers["pile"] = self.pile = []
    def op_push(self, n: int):
        self.pile.append(n)
    def op_say(self, text: str):
        self.write(text)
    def op_store(self, name: str):
        self.memory[name] = self.pile.pop()
    def op_fork(self, yes: Label, no: Label):
        self.jump(yes if self.pile.pop() else no)
    def op_call(self, to: Label):
        self.pile.append(self.pc)
        self.jump(to)
    def op_back(self):
        self.jump(self.pile.pop())
    def op_stop(self):
        self.halt()
target = Target("pile", Pile, extension=".pile")
"""


class Colour(enum.Enum):
    RED = 1


def halved(text):
    return int(text) // 2


class Echo(Machine):
    def echo(self, *operands):
        self.write(repr(operands))

    def op_number(self, a: int, b: float = 0.5):
        self.echo(a, b)

    def op_Many(self, *rest: str | int):
        self.echo(*rest)

    def op_pick(self, a: Literal["r0", 7], b: Colour, c: bool):
        self.echo(a, b.value, c)

    def op_half(self, a: Annotated[int, "a whole", halved]):
        self.echo(a)

    def op_go(self, to: Label):
        self.echo(int(to), to.name)
        self.jump(to)

    def op_fail(self):
        raise Fault

    op_goto = op_go


ECHO = Target("echo", Echo)


@pytest.mark.parametrize(
    ("listing", "output"),
    [
        ("number -0x10", "(-16, 0.5)"),
        ("  3 NUMBER +007 , 1e2 ; a, b", "(7, 100.0)"),
        ('many a b, 2, "x;\\"\\n", ""\r\nmany', "('a b', 2, 'x;\"\\n', '')()"),
        ("pick R0, red, true", "('r0', 1, True)"),
        ("half 9", "(4,)"),
        ("goto end\nfail\nend: go 4", "(2, 'end')(4, '4')"),
    ],
)
def test_operands(listing, output):
    assert Simulator(listing, machine=ECHO).run(9).output == output


@pytest.mark.parametrize(
    ("listing", "message"),
    [
        ("nunber 1", "there is no instruction 'nunber'; did you mean number?"),
        ("number", "found nothing after number; expected an integer"),
        ("number 1 2", "found '1 2' after number; expected an integer"),
        ("number 1, x", "found 'x' after number 1; expected a number"),
        ("number 1, 2, 3", "number takes 2 operands: a, b"),
        ("number 1,", "an operand is missing beside a comma"),
        ("pick r1", "found 'r1' after pick; expected r0 or 7"),
        ("half x", "found 'x' after half; expected a whole"),
        ('many "a', "text in quotes has to be closed, and to be a whole operand"),
        ("# note", "found '#'; expected an instruction"),
        ("top:\ngo tpo", "there is no label tpo; did you mean top?"),
        ("go 2", "there is no instruction 2; they are 0 to 0"),
        ("a:\na:", "label a is already on line 1"),
    ],
)
def test_a_wrong_listing(listing, message):
    with pytest.raises(TranslationError) as wrong:
        Simulator(listing, machine=ECHO)
    assert [each.message for each in wrong.value.diagnostics] == [message]


def test_faults_and_limits():
    with pytest.raises(MachineFault, match="the machine faults"):
        Simulator("fail", machine=ECHO).run(9)
    with pytest.raises(StepLimitReached):
        Simulator("a: go a", machine=ECHO).run(9)


@pytest.fixture
def pile(folder):
    (folder / "pile.py").write_text(PILE)
    return lambda action: build(
        '%target "pile.py"\n%{ from sdt_runtime import begin_aside, end_aside, place %}\n'
        f"%param x = None\n%%\ns : {{ {action} }} ;"
    )


def test_any_text_comes_through_the_listing_as_it_was(pile):
    module = pile("emit('say', x, comment=x)")

    @given(st.text())
    def check(text):
        assert run(module.translate("", x=text).code, max_steps=9).output == text

    check()


def test_every_jump_of_an_instruction_follows_code_that_moves(pile):
    module = pile(
        "begin_aside(); yes = emit('say', 'y'); emit('stop'); no = emit('say', 'n')"
        "; p = end_aside(); emit('push', x); at = emit('fork', ..., ...); place(p)"
        "; backpatch(at, yes); backpatch(at, no)"
    )
    assert [run(module.translate("", x=x).code, max_steps=9).output for x in (1, 0)] == ["y", "n"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("'psuh', 1", "did you mean push"),
        ("'push', 1.5", "expected an integer"),
        ("'push', None", "None is no operand"),
        ("'stop', 1", "stop takes no operand"),
        ("'label', 'a; b'", "a label is one name"),
        ("'call', 'nowhere'", "label nowhere is never placed"),
    ],
)
def test_emit_is_checked(pile, call, message):
    with pytest.raises((ValueError, TypeError, TranslationError), match=message):
        pile(f"emit({call})").translate("")


def test_a_built_module_needs_no_file_and_its_code_pickles(pile, folder):
    module = pile("emit('say', 'hi')")
    code = pickle.loads(pickle.dumps(module.translate("").code))
    assert (code.target, run(code, max_steps=9).output) == ("pile", "hi")
    (folder / "g.sdt").write_text("%target 'pile.py'\n%%\ns : { emit('say', 'ho') } ;")
    assert sdt_in_process("build", "--strict", "g.sdt").returncode == 0
    (folder / "pile.py").unlink()
    assert run(runpy.run_path("g.py")["translate"]("").code, max_steps=9).output == "ho"


def test_a_reader_and_a_printer_of_ones_own(folder):
    (folder / "m.py").write_text(
        PILE.replace(
            'extension=".pile"',
            "reader=lambda line: [words] if (words := line.partition('#')[0].split()[1:]) else [],"
            " printer=lambda index, instruction, comment: f'{index}) {instruction} # {comment}'",
        )
    )
    module = build("%target 'm.py'\n%%\ns : { emit('push', 1); emit('say', 'a', comment='b') } ;")
    code = module.translate("").code
    assert (str(code), run(code, max_steps=9).output) == ("0) push 1 # None\n1) say a # b", "a")


def test_state_trace_and_the_debugger(pile, folder):
    (folder / "p.pile").write_text("push 4\ncall keep\nstop\nkeep: push 5\nstore x\nback\n")
    command = ["p.pile", "--machine", "pile.py"]
    done = sdt_in_process("run", *command, "--trace", "--state", "s.json")
    assert done.stderr.splitlines()[2].split() == ["4:", "push", "5", "4", "2", "5"]
    state = {"ends": "halt", "steps": 6, "registers": {"PC": 2, "pile": [4]}, "memory": {"x": 5}}
    assert json.loads((folder / "s.json").read_text()) == state
    shown = sdt_in_process("debug", *command, stdin="w x\ng\nd\nback 2\nr\nw y\nq\n").stdout
    for line in "Cell x changed from unset to 5", "x:     5", "pile = [4, 2]", "no variable y":
        assert line in shown


def machine(body, target='Target("m", M)'):
    return f"{HEAD}class M(Machine):\n    {body}\ntarget = {target}\n"


ADD = "def op_add(self, n: int): pass"
MISTAKES = [
    (machine("def op_add(self, n): pass"), 3, "annotate it with int, float, str or Label"),
    (machine("def op_add(self, n: list): pass"), 3, "n cannot be a list"),
    (machine("def op_add(n: int): pass"), 3, "has to be self"),
    (machine("def op_add(self, n: 'Lable'): pass"), 3, "'Lable' is not defined"),
    (machine("def op_label(self, n: str): pass"), 3, "sdt places the labels itself"),
    (machine("def op_add(self, n: int) pass"), 3, "bad Python"),
    (machine("def add(self, n: int): pass"), 4, "has no instruction"),
    (machine(f"stack = []\n    {ADD}"), 5, "all runs would share M.stack"),
    (machine(ADD, 'Target("m", M())'), 4, "the class itself"),
    (machine(ADD, "Target(M)"), 4, "name comes first"),
    (machine(ADD, 'Target("m", M, extension="m")'), 4, "a dot and letters"),
    (machine(ADD, "M"), 4, "defines no target"),
    (machine(ADD).replace("M(Machine)", "M"), 4, "class M(Machine)"),
    (machine(ADD, 'Target("m", commands="lli {file}")'), 4, "takes a list"),
    (machine(ADD, 'Target("m", commands=["cc {file} && ./a.out"])'), 4, "no shell"),
    (machine(ADD, 'Target("m", commands=["lli {fil}"])'), 4, "write {file}"),
    (machine(ADD, 'Target("m", M, files="a.c")'), 4, "files takes a list"),
    (machine(ADD, 'Target("m", M, files=["x/../../a.c"])'), 4, "within this file's folder"),
    (machine(ADD, 'Target("m", M, files=["a.c"])'), 4, "there is no file a.c"),
    (machine(ADD, 'Target("m", M, files=["."])'), 4, "is a folder"),
    (machine("def op_add(self, n: int):\n        int(input())"), 4, "use self.read_integer()"),
    (machine("def op_add(self, n: int): say(n)\ndef say(n): print(n)"), 4, "use self.write"),
    (machine("def op_add(self, n: int): sys.stdout.write('')\nimport sys"), 3, "use self.write"),
    (machine(ADD) + "raise SystemExit", 5, "self.halt()"),
]
MISTAKES_IN_A_RUN = [
    (machine("def op_add(self, n: int): import sys; sys.exit(0)"), 3, "self.halt()"),
    (machine(f"def finish(self): raise SystemExit\n    {ADD}"), 3, "self.halt()"),
    (machine("def op_add(self, n: int): self.registers['A'] += n"), 3, "KeyError: 'A'; a register"),
    (machine("def op_add(self, n: int): self.write(n)"), 3, "write() takes text"),
    (machine("def op_add(self, n: int): self.read_int()"), 3, "did you mean read_integer?"),
    (machine(f"def start(self): 1 / 0\n    {ADD}"), 3, "ZeroDivisionError"),
    (machine(ADD, 'Target("m", M, reader=lambda line: line.split())'), 4, "a list of instructions"),
]


@pytest.mark.parametrize(("text", "line", "message"), [*MISTAKES, *MISTAKES_IN_A_RUN])
def test_a_mistake_in_the_file_is_shown_at_its_line(folder, text, line, message):
    files = {"m.py": text, "g.sdt": "%target 'm.py'\n%%\ns : { emit('add', 1) } ;"}
    for name, content in {**files, "p.m": "add 1", "empty": ""}.items():
        (folder / name).write_text(content)
    commands = [["run", "p.m", "--machine", "m.py"], ["run", "empty", "--grammar", "g.sdt"]]
    if (text, line, message) in MISTAKES:
        commands += [["build", "g.sdt"], ["check", "g.sdt"], ["check", "m.py"]]
    for command in commands:
        done = sdt_in_process(*command)
        first = next(each for each in done.stderr.splitlines() if ": error: " in each)
        assert done.returncode in (1, 3) and message in first, done.stderr
        assert first.startswith(f"m.py:{line}:") or f"m.py:{line}" in done.stderr


def test_the_grammar_may_not_replace_a_name_of_its_machine(pile):
    said = said_of('%target "pile.py"\n%%\ns : ;\n%%\ntarget = 1\nclass Label: pass')
    assert said.count("warning") == 1 and "Label is also defined at pile.py:1" in said


def test_the_program_is_there_at_the_start_as_the_methods_get_it():
    class Lister(Echo):
        def start(self):
            self.echo(*[(each.op, *each.args) for each in self.program], self.program[0][1].name)
            with pytest.raises(AttributeError):
                self.program = ()

    output = Simulator("GOTO end\nhalf 9\nend: number 1", machine=Target("l", Lister)).output
    assert output == "(('go', 2), ('half', 4), ('label', 'end'), ('number', 1, 0.5), 'end')"


def test_read_line_and_a_print_to_standard_error(capsys):
    class Lines(Echo):
        def op_lines(self):
            print("begun", file=sys.stderr)
            self.echo(self.read_integer(), *(self.read_line() for _ in range(3)))

    with pytest.raises(MachineFault, match="input has run out") as fault:
        Simulator("lines\nlines", "1 a \r\n\n é", machine=Target("l", Lines)).run(9)
    assert fault.value.output == "(1, ' a ', '', ' é')"
    assert "begun" in capsys.readouterr().err


def test_text_is_quoted_in_a_trace_and_frames_may_be_empty(folder):
    body = (
        "def op_go(self): self.registers.update(a='7', b=[7, '7'])\n    def frames(self): return []"
    )
    (folder / "UP.PY").write_text(machine(body))
    (folder / "p").write_text("go")
    traced = sdt_in_process("run", "p", "--machine", "UP.PY", "--trace").stderr
    assert 'a = "7", b = [7 "7"]' in traced
    shown = sdt_in_process("debug", "p", "--machine", "UP.PY", stdin="f\nq\n").stdout
    assert "No call is in progress." in shown


def test_a_simulator_takes_no_file():
    with pytest.raises(ValueError, match=r"import `target` from m\.py"):
        Simulator("", machine="m.py")


def test_check_takes_a_machines_file_and_translate_says_what_it_is(pile):
    done = sdt_in_process("check", "pile.py")
    assert (done.returncode, done.stdout) == (
        0,
        "pile.py: the target pile, with no mistake found\n",
    )
    assert '%target "pile.py"' in sdt_in_process("translate", "pile.py").stderr


@pytest.mark.parametrize(("mark", "listed"), [("#", ["stop", "#", "a"]), ("!", ["stop"])])
def test_a_reader_with_no_printer(folder, mark, listed):
    reader = f"reader=lambda line: [words] if (words := line.split({mark!r})[0].split()) else []"
    (folder / "m.py").write_text(PILE.replace('extension=".pile"', reader))
    module = build("%target 'm.py'\n%param x = ()\n%%\ns : { emit(*x, comment='a') } ;")
    listing = str(module.translate("", x=["stop"]).code)
    assert listing.split() == listed
    assert Simulator(listing, machine=module.target).run(9).steps == 1
    for parts in ("label", "end"), ("fork", 0, 0):
        with pytest.raises(ValueError, match="give the target a printer"):
            module.translate("", x=parts)
    with pytest.raises(ValueError, match=r"(?m)stop takes no operand$"):
        module.translate("", x=("stop", 1))
