import json

import pytest

from sdt_runtime import MachineFault, Simulator, TranslationError
from support import sdt_in_process, with_words


def machine(text, input="", dialect="idaho", **options):
    return Simulator(text.replace("; ", "\n"), input, machine="tm", dialect=dialect, **options)


def output(text, input="", dialect="idaho"):
    return machine(text, input, dialect).run().output


@pytest.mark.parametrize(
    ("op", "r", "s", "t", "result"),
    [
        ("MUL", 0, 2**32, 2**31, -(2**63)),
        ("DIV", 0, -7, 2, -3),
        ("MOD", 0, -7, -3, 2),
        ("AND", 0, 12, 10, 8),
        ("OR", 0, 12, 10, 14),
        ("XOR", 0, 12, 10, 6),
        ("NOT", 0, 5, 0, -6),
        ("NEG", 0, 5, 0, -5),
        ("TLE", 0, 2, 2, 1),
        ("TNE", 0, 2, 2, 0),
        ("SLT", 0, 1, 2, 1),
        ("SLT", -1, 1, 2, 0),
        ("SGT", -1, 1, 2, 1),
        ("SWP", 9, 4, 0, 4),
        ("SWP", 3, 4, 0, 3),
        ("RND", 9, -1, 0, 0),
    ],
)
def test_computing(op, r, s, t, result):
    assert output(f"LDC 1,{r}; LDC 2,{s}; LDC 3,{t}; {op} 1,2,3; OUT 1,1,1") == f"{result} "


@pytest.mark.parametrize("dialect", ["idaho", "idaho-3.4"])
@pytest.mark.parametrize("target", range(1, 13))
def test_a_block_is_copied_a_word_at_a_time(dialect, target):
    cells = [*range(100, 113)]
    filling = "".join(f"LDC 1,{x}; ST 1,{at}(6); " for at, x in enumerate(cells))
    copying = f"LDC 1,{target}; LDC 2,7; LDC 3,4; MOV 1,2,3; LDC 1,12; LDC 3,2; SET 1,2,3"
    loaded = machine(f"{filling}{copying}; HALT", dialect=dialect)
    for step in range(min(4, target + 1)):
        cells[target - step] = cells[7 - step]
    if target < 3:
        with pytest.raises(MachineFault, match="address -1"):
            loaded.run()
    else:
        cells[11:] = 7, 7
        loaded.run()
    assert [loaded.memory[at] for at in range(13)] == cells


def test_literals_and_blocks():
    loaded = machine(
        "1: LIT \"ab\\n\"; 5: LIT '\\n'; 0: LDA 1,-1(0); LDC 2,20; LD 3,0(0); MOV 2,1,3; LDC 4,19;"
        " LDC 5,'^M'; LDC 6,1; SET 4,5,6; LDA 4,0(1); LDA 5,0(2); COA 4,5,3; CO 1,2,3"
    )
    loaded.run()
    assert loaded.memory == {
        9999: 3,
        9998: 97,
        9997: 98,
        9996: 110,
        9994: 10,
        20: 97,
        19: 13,
        18: 110,
    }
    assert [loaded.registers[n] for n in "1245"] == [98, 13, 9997, 19]


def test_literals_move_with_the_top_of_memory():
    assert machine("3: LIT 7; 0: LD 1,-3(0); OUT 1,1,1", memory=500).run().output == "7 "


def test_input_is_by_lines_and_bytes():
    echo = "INC 1,1,1; OUTC 1,1,1; "
    text = f"IN 1,1,1; OUT 1,1,1; {echo * 3}INB 1,1,1; OUTB 1,1,1; IN 1,1,1; OUT 1,1,1; OUTNL 0,0,0"
    assert output(text, "12 a remark\néxyz\nfalse 3\n") == "12 éxF 3 \n"


def test_version_3_4():
    text = (
        '3: LIT "ab"; 0: LD 0,0(0); OUT 0,0,0; LDL 1,4(0); OUT 1,1,1; LDC 2,2; LDI 3,0(2);'
        " OUTC 3,3,3; LDC 4,2; CPA 2,4,1; OUT 5,5,5; LDC 1,2147483647; ADD 1,1,1; OUT 1,1,1"
    )
    assert output(text, dialect=None) == "9999 2 b3 -2 "


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1: LIT 5; 0: ST 1,-1(0)", "address 9998 holds a literal"),
        ("NOP; LD 1,1(0)", r"address 10000 is outside data memory \(0 to 9999\)\n"),
        ("LDC 1,2; SET 2,1,1", "address -1 is outside"),
        ("NOP; MOD 0,0,1", "division by zero"),
        ("NOP; RND 0,1,1", "which is 0"),
        ("NOP; JMP 7,-9(7)", "jumps to -7"),
        ("NOP; INC 1,1,1", "input has run out"),
    ],
)
def test_faults(text, message):
    with pytest.raises(MachineFault, match=message) as fault:
        machine(text).run()
    assert fault.value.diagnostic.line == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0: OUTNL 0,0,0; 1: JEQ 0,1(7)", "2:4: error: this is code for Idaho's TM before version"),
        ("0: JMP 7,0(7); 1: LD 0,0(0)", "1:4: error: this is code for Idaho's TM 4.0 to 4.5"),
        ("0: TLT 0,0,0; 1: JEQ 0,1(7)", "4.6 has no instruction JEQ; compare with TLT"),
        ("0: MOD 0,0,0; 1: JEQ 0,1(7)", "error: TM has no instruction MOD"),
        ('0: LIT "a"', "does not fit in memory"),
        ('1: LIT "abc"; 3: LIT 1', "overlaps an earlier one"),
        ("OUTC 0,0,0; LIT x", "a number, a character or a"),
    ],
)
def test_wrong_files(text, message):
    with pytest.raises(TranslationError, match=message):
        machine(text, dialect=None)


def test_a_weak_guess_is_told_and_can_be_overruled(folder):
    (folder / "p.tm").write_text("0: LDC 1,7(0)\n1: MOD 0,0,1\n2: OUT 0,0,0\n")
    done = sdt_in_process("run", "p.tm")
    assert done.stdout == "3 " and "2:4: warning: Louden's TM has no MOD" in done.stderr
    assert sdt_in_process("run", "p.tm", "--dialect", "idaho").stderr == ""
    assert sdt_in_process("run", "p.tm", "--dialect", "louden").returncode == 1
    assert "say --dialect idaho" in sdt_in_process("run", "p.tm", "--machine", "idaho").stderr


def test_commands(folder):
    (folder / "p").write_text("LDC 1,1000\nRND 2,1,1\nSWP 1,2,2\nST 1,0(0)\nOUTNL 0,0,0\nHALT\n")
    done = sdt_in_process("run", "p", "--trace", "--state", "s.json")
    drawn = json.loads((folder / "s.json").read_text())["memory"]["9999"]
    assert f"r1 = {drawn}, r2 = 1000" in done.stderr and f"[9999] = {drawn}" in done.stderr
    shown = sdt_in_process("debug", "p", stdin="s 4\nback 1\nr\nq\n").stdout
    assert f"1 = {drawn}   2 = 1000" in shown


def test_emitting():
    module = with_words(
        """s : 'x' {
            over = emit("JMP", ...); emit("LIT", 1, "^" + "a" * 130, comment="text"); emit("HALT")
            backpatch(over, emit("LD", 3, -1, 0)); emit("OUTC", 3)
            emit("LDC", 3, "'!'"); emit("JZR", 3, "end"); emit("OUTC", 3)
            emit("LDC", 3, 2**40); emit("OUT", 3); emit("label", "end"); emit("HALT")
        } ;""",
        "%target idaho",
    )
    code = module.translate("x").code
    assert [Simulator(each).run().output for each in (code, str(code))] == [f"^!{2**40} "] * 2


@pytest.mark.parametrize(
    ("parts", "message"),
    [("'JEQ', 0, 0", "4.6 has no instruction 'JEQ'"), ("'LIT', 0, 'a'", "from 1 for a text")],
)
def test_wrong_emits(parts, message):
    with pytest.raises(ValueError, match=message):
        with_words(f"s : 'x' {{ emit({parts}) }} ;", "%target idaho").translate("x")
