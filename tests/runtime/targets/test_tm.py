import pytest

from sdt_runtime import MachineFault, StepLimitReached, TranslationError, run
from sdt_runtime.machine.ports import Ports
from sdt_runtime.targets.tm.tm_machine import TinyMachine
from sdt_runtime.targets.tm.tm_reader import load
from sdt_runtime.text.source import Source
from support import failure, with_words


def machine(*lines, input=""):
    text = "\n".join(f"{n}: {line}" for n, line in enumerate(lines))
    written = []
    return TinyMachine(Source(text, "p.tm"), Ports([input], written.append), 1024), written


def output(*lines, input=""):
    loaded, written = machine(*lines, input=input)
    loaded.run()
    return [int(each) for each in written]


@pytest.mark.parametrize(
    ("line", "meaning"),
    [
        ("0:LDC 0,5,0", "LDC 0,5(0)"),
        (" 0 : LDC 0 , 5 ( 1 ) a comment", "LDC 0,5(1)"),
        ("\t0:\tldc\t0,-5(1", "LDC 0,-5(1)"),
        ("0: LDA 7,2+3-1(7)junk", "LDA 7,4(7)"),
        ("0: LDC 0,- -010(0)", "LDC 0,10(0)"),
        ("0: LDC 0,4294967297(0)", "LDC 0,1(0)"),
        (f"0: LDC 0,{'9' * 5000}(0) {'x' * 300}", "LDC 0,-1(0)"),
        ("0: ADD 0,1,2 -> x", "ADD 0,1,2"),
        ("0: ADD 0,1,2\t+1", "ADD 0,1,2"),
        ("0: ADD 0,1,2 +1", "ADD 0,1,3"),
        ("0: HALT", "HALT 0,0,0"),
        ("0: HALTED 1,2,3", "HALT 1,2,3"),
        ("\n  * x\n0: IN 1,0,0\n0: OUT 1,0,0\n\x1a", "OUT 1,0,0"),
    ],
)
def test_spellings(line, meaning):
    assert str(load(Source(line, "p.tm")).instructions[0]) == meaning


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("LDC 0,1(0)", "2:1: error: found 'L'; expected a location"),
        ("-1: HALT", "2:1: error: a location is 0 to"),
        ("0 LDC 0,1(0)", "2:3: error: .*':' after the location"),
        ("0: JMP 7,1(7)", "2:4: error: TM has no instruction JMP"),
        ("0: LDC 8,1(0)", "2:8: error: there is no register 8"),
        ("0: ADD 0,1,27", "2:12: error: there is no register 27"),
        ("0: ADD 0,1(2)", "2:11: error: .*ADD r,s,t"),
        ("0: LD 0,5", r"2:10: error: found the end of the line; .*LD r,d\(s\)"),
    ],
)
def test_load_errors(line, message):
    with pytest.raises(TranslationError, match=message):
        load(Source(f"* first\n{line}", "p.tm"))


@pytest.mark.parametrize(
    ("op", "left", "right", "result"),
    [
        ("ADD", 2**31 - 1, 1, -(2**31)),
        ("SUB", -(2**31), 1, 2**31 - 1),
        ("MUL", 479001600, 13, 1932053504),
        ("DIV", -7, 2, -3),
        ("DIV", 7, -2, -3),
        ("DIV", -(2**31), -1, -(2**31)),
    ],
)
def test_arithmetic(op, left, right, result):
    lines = ["IN 0,0,0", "IN 1,0,0", f"{op} 2,0,1", "OUT 2,0,0"]
    assert output(*lines, input=f"{left}\t{right}") == [result]


@pytest.mark.parametrize(
    ("op", "taken"),
    [
        ("JLT", [-1]),
        ("JLE", [-1, 0]),
        ("JGT", [1]),
        ("JGE", [0, 1]),
        ("JEQ", [0]),
        ("JNE", [-1, 1]),
    ],
)
def test_jumps(op, taken):
    runs = (output(f"LDC 0,{n}(0)", f"{op} 0,1(7)", "HALT", "OUT 0,0,0") for n in (-1, 0, 1))
    assert [n for each in runs for n in each] == taken


def test_the_start_state():
    assert output("LDA 0,0(7)", "OUT 0,0,0", "LD 0,0(1)", "OUT 0,0,0") == [1, 1023]


@pytest.mark.parametrize(
    ("lines", "steps", "message"),
    [
        (["LDC 7,-1(0)"], 2, "p.tm:1:1: error: the program jumps to -1"),
        (["LDC 7,1024(0)"], 2, "jumps to 1024, outside"),
        (["LDC 1,24(0)", "LD 0,1000(1)"], 2, r"(?s)p.tm:2:1: .*address 1024 .*--memory.*LD 0,1000"),
        (["ST 0,-1(0)"], 1, "address -1 is outside"),
        (["DIV 0,0,1"], 1, "division by zero"),
        (["IN 0,0,0", "IN 0,0,0"], 2, "input has '2.5'"),
        (["IN 0,0,0", "LDC 7,9999(0)"], 3, "jumps to 9999"),
    ],
)
def test_faults(lines, steps, message):
    loaded, _ = machine(*lines, input="1 2.5")
    with pytest.raises(MachineFault, match=message) as caught:
        loaded.run()
    assert caught.value.steps == steps


def test_code_memory_grows_and_unset_slots_halt():
    loaded = TinyMachine(Source("0: LDC 7,5000(0)\n5000: ST 7,3(0)", "p"), Ports([], print), 1024)
    loaded.run()
    assert (loaded.steps, loaded.cells()) == (3, {0: 1023, 3: 5001})


def test_the_step_limit_is_exact():
    machine("LDC 0,0(0)", "HALT")[0].run(max_steps=2)
    for limit in (0, 1, 250_001):
        with pytest.raises(StepLimitReached) as caught:
            machine("LDA 7,-1(7)")[0].run(limit)
        assert caught.value.steps == limit


def assembling(code):
    declarations = "%target tm\n%{ from sdt_runtime.tm import AC, AC1, PC %}"
    return with_words(f"s : NUM {{\n{code}\n}} ;", declarations)


def test_labels_holes_and_comments():
    module = assembling(
        """
        emit("*", "count", "down\\nagain")
        emit("ldc", AC, $1, comment="-é" * 99)
        emit("LDC", AC1, 1)
        emit("label", "top")
        done = emit("JEQ", AC, ...)
        emit("OUT", AC, comment="+1")
        emit("SUB", AC, AC, AC1)
        emit("LDA", PC, "top")
        backpatch(done, nextquad())
        emit("LDC", AC, "top")
        emit("OUT", AC)
        """
    )
    code = module.translate("3").code
    lines = str(code).split("\n")
    assert lines[0] == "* count down again"
    assert lines[3:6] == ["* top:", "  2:    JEQ  0,3(7)", "  3:    OUT  0,0,0          * +1"]
    assert max(len(line.encode()) for line in lines) <= 118
    assert run(code) == ("3\n2\n1\n2\n", 18)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("emit('LDX', 0, 0, 0)", "no instruction 'LDX'"),
        ("emit('ADD', 0, 1)", "wrong number of operands"),
        ("emit('LD', 0, 1)", "wrong number of operands"),
        ("emit('OUT', 8)", "not a TM register"),
        ("backpatch(emit('LDC', 0, ...), 1.5)", "not an integer"),
        ("emit('label', 'a'); emit('label', 'a')", "placed twice"),
    ],
)
def test_a_wrong_instruction_is_refused_where_it_is_emitted(code, message):
    with pytest.raises(ValueError, match=message):
        assembling(code).translate("1")


def test_jumps_to_nowhere():
    wrong = failure(assembling("emit('JEQ', AC, 'gone')\nemit('JEQ', AC, 9)"), "1")
    assert [(each.line, each.message[:22]) for each in wrong.diagnostics] == [
        (8, "label gone is never pl"),
        (9, "the jump goes to instr"),
    ]


def test_run_from_python():
    code = (
        assembling("emit('OUT', AC); emit('ST', AC, $1, AC); emit('IN', AC)")
        .translate("999999")
        .code
    )
    assert run(code, "4").steps == 4
    with pytest.raises(MachineFault, match="input has run out") as caught:
        run(code)
    assert caught.value.output == "0\n"
    with pytest.raises(ValueError, match="no %target"):
        run(with_words("s : ;").translate("").code)
