import pytest

from sdt_runtime import MachineFault, Simulator, StepLimitReached, TranslationError, run
from sdt_runtime.targets.pmachine.dialects import dialect_of
from sdt_runtime.text.source import Source
from support import failure, with_words


def machine(text, dialect="book", input="", memory=200):
    if dialect == "antwerp":
        text = text.replace("; ", "\n")
    return Simulator(text, input, machine="pmachine", dialect=dialect, memory=memory)


def stack(text, dialect="book"):
    loaded = machine(f"{text}; stp", dialect)
    loaded.run()
    return [loaded.memory.get(at) for at in range(loaded.registers["SP"] + 1)]


def output(text, dialect="book", input=""):
    return machine(f"{text}; stp", dialect, input).run().output


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("ldc 7; ldc 2; add; ldc 4; sub i; ldc 3; mul; neg", [-15]),
        ("ldc -7; ldc 2; div; ldc -7; ldc 2; mod", [-3, -1]),
        ("ldc 2147483647; inc 1; ldc -2147483648; ldc -1; div", [-(2**31), -(2**31)]),
        ("ldc r 1; ldc 4.0; div r; ldc 2.5e1; dec 5", [0.25, 20.0]),
        ("ldc true; ldc b f; and; not; ldc false; or; ldc true; xor", [False]),
        ("ldc 1; ldc 2; les; ldc 'b'; ldc 'a'; leq c; ldc 1.5; dpl; geq", [True, False, True]),
        ("ldc 1; ldc 2; equ; ldc 1; ldc 2; neq; ldc true; ldc false; grt", [False, True, True]),
        ("ssp 2; ldc a 1; ldc 5; sto; ldo 1; sro i 0; ldc 0; ind", [5, 5, 5]),
        ("ssp 2; ldc 4; str 0 1; lod i 0 1; lda 0 1", [None, 4, 4, 1]),
        ("ldc 10; ldc 3; chk 3 3; ixa 9; dec (-44)", [81]),
        ("ldc 1; ldc 2; sli; dpl; ldc 3; pop", [2, 2]),
        ("ldc 7; ldc 8; ldc 0; movs 2", [7, 8, 7, 8]),
        ("ssp 2; ldc 0; lds 'hi'; stos 2", ["h", "i"]),
        ("lds 'abac'; ldc 0; ldc 2; cmp 2; sli; sli; sli; sli", [-1]),
        ("ldc 7; ldc 8; ldc 0; ldc 0; ldc 0; ldd 1", [7, 8, 0, 0, 0, 8]),
        ("ssp 1; ldc 0; ldc 3; new", [197]),
        ("ldc 5; ldc 6; ldc -1; ldc 2; ldc 1; movd 2", [5, 6, 4, 2, 1, 5, 6]),
        ("ldc 2.9; conv r i; conv i r; ldc 65; conv i c; ldc -2.5; round", [2.0, "A", -3]),
        ("ldc 16.0; sqrt; ldc 0.0; exp; ln; cos; ldc -3; abs", [4.0, 1.0, 3]),
        ("ldc 1; neg; ixj end; a: ldc 10; ujp end; b: ldc 11; ujp end; ujp b; end:", [11]),
        ("ldc false; fjp 3; ldc 1; ldc true; fjp 6; ldc 2", [2]),
        ("ujp m; f: ssp 6; lod 0 5; dpl; mul; str 0 0; retf; m: mst 0; ldc 9; cup 1 f", [81]),
    ],
)
def test_instructions(text, left):
    assert repr(stack(text)) == repr(left)


@pytest.mark.parametrize("dialect", ["book", "antwerp"])
def test_a_procedure_parameter_keeps_its_static_link(dialect):
    text = (
        "ssp 6; ldc i 42; str i 0 5; mst 0; ldc a show; lda 0 0; cup 2 apply; ujp end; "
        "apply:; ssp 7; mstf 0 5; smp 0; cupi 0 5; retp; "
        "show:; ssp 5; lod i 1 5; out i; retp; end:"
    )
    assert output(text, dialect) == "42"


@pytest.mark.parametrize(
    ("text", "input", "written"),
    [
        ("in i; out; in r; out; in c; out; in c; out", " 12\n2.5 x", "122.5 x"),
        ("eol; out; rdl; eol; out; in c; out; eof; out b", "ab\n\n", "falsetrue true"),
        ("out 'it''s {a; b}\\n'; ldc ';'; out; wrl", "", "it's {a; b}\n;\n"),
        ("ldc 5; ldc 3; wrw; ldc true; ldc 2; wrw; lds 'ab'; ldc 3; wrs 2", "", "  5tr ab"),
        ("ldc 0.125; ldc 6; ldc 2; wrd; ldc -31.4; ldc 10; wrw", "", "  0.13-3.14e+001"),
    ],
)
def test_book_input_and_output(text, input, written):
    assert output(text, input=input) == written


@pytest.mark.parametrize(
    ("text", "input", "written"),
    [
        ("in i; out i; in r; out r; in c; out c; in i; out i", "2.5\n x y", "20.5x0"),
        ("ldc r 1000000.0; out r; ldc b t; out b; ldc c '\\n'; out c", "", "1e+06t\n"),
        ("ldc r 3.14159; ldc i 2; out r i; ldc r 123.456; out r", "", "3.141.2e+02"),
        ("ldc r 3.14159; ldc i 7; ldc i 4; mod; out r i", "", "3.14"),
        ("ldc i 200; conv i c; conv c i; out i; ldc i 9999999999; out i", "", "-562147483647"),
        ("ssp 1; ldc a 0; ldc i 3; new; ldo a 0; out a", "", "-3"),
        ("ldc c 195; out c; ldc c 169; out c; ldc c '''; out c; ldc c '\\'; out c", "", "é'\\"),
        ("ldc b t; fjp nowhere; ujp mod; mod:", "", ""),
    ],
)
def test_antwerp(text, input, written):
    assert output(text, "antwerp", input) == written


def test_madrid_prints_its_state_with_the_stale_cells():
    text = (
        "{0} ldc-7; ldc\n2; div; \\\\ floors\nldc 1; ldc true; equ; ldc 4294967296; dpl; mul; stp;"
    )
    assert Simulator(text, memory=100).run().output.split("\n") == [
        "Final P-machine state:",
        "PC = 9   MP = 0   SP = 2   EP = -1   NP = 100   code size = 10",
        "STORE =",
        *["(0,Int (-4))", "(1,Bool False)", "(2,Int 0)", "(3,Int 4294967296)", ""],
    ]


@pytest.mark.parametrize(
    ("dialect", "text", "message"),
    [
        ("book", "ldc 1; add", "too few operands"),
        ("book", "ldc 1; ldc 2.5; add i", r"an integer is needed on top .* a real \(2.5\)"),
        ("book", "ldc 4; chk 1 3", "4 is outside the range 1 to 3"),
        ("book", "ldc 1.0; ldc 0.0; div", "division by zero"),
        ("book", "ldc nil; inc 3; ind", "the pointer is nil"),
        ("book", "ldo i 7", "cell 7 is read as an integer, but it was never set"),
        ("book", "ldo 200", "outside the store .0 to 199.; --memory"),
        ("book", "sep 190; ldc 0; ldc 20; new", r"runs into the heap \(NP = 180\)"),
        ("book", "a: ldc 1; ujp a", "the stack overflows"),
        ("book", "ujp 9", "jumps to 9, outside its code"),
        ("book", "retp", "no whole frame"),
        ("book", "ldc -1.0; sqrt", "sqrt has no real result for -1.0"),
        ("book", "ldc 1e20; conv r i", "too large for an integer"),
        ("book", "in", "input has run out"),
        ("book", "ldc 1", "runs past its last instruction; end it with stp"),
        ("antwerp", "ldc a 1; ldc i 1; add i", r"there is an address \(@1\)"),
        ("antwerp", "ldc i 1; pop; ssp 1; ldo i 0", "never set"),
        ("antwerp", "ldc a 1; ldc i 1; sto i", "neither on the stack"),
        ("antwerp", "ujp gone", "no such label"),
        ("madrid", "ldc 5; ind;", "neither on the stack"),
        ("madrid", "ldc true; ldc true; les;", "an integer is needed"),
    ],
)
def test_faults(dialect, text, message):
    with pytest.raises(MachineFault, match=message):
        machine(text, dialect).run()


def test_a_fault_shows_the_calls_and_the_machine_stays_stopped():
    loaded = machine("ssp 5\nmst 0\ncup 0 down\ndown: sep 9\nmst 1\ncup 0 down")
    for _ in range(2):
        with pytest.raises(MachineFault) as caught:
            loaded.run()
        assert (caught.value.diagnostic.line, caught.value.steps) == (4, 115)
        assert caught.value.diagnostic.details[-2:] == (
            "in down, called from <listing>:6, 37 times",
            "in down, called from <listing>:3",
        )


def test_stepping():
    loaded = machine("ldc 1; ldc 2; stp")
    assert loaded.step() and loaded.next_instruction == "ldc 2"
    with pytest.raises(StepLimitReached):
        loaded.run(2)
    assert (loaded.step(5), loaded.step(), loaded.steps) == (False, False, 3)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("{ P-machine, book dialect }\nssp 5;\nstp;", "book"),
        ("ssp 5; {note}\nstp; \\\\ end", "madrid"),
        ("ssp 5\nstp", "book"),
        ("ldc i 5; stp;", "book"),
        ("ldc 5; out; stp;", "book"),
        ("l: ujp l; stp;", "book"),
        ("ssp 5 ; not stp\nhlt\r\n", "antwerp"),
        ("ldc c '{'\nout c", "antwerp"),
    ],
)
def test_dialects_are_told_by_content(text, name):
    assert dialect_of(Source(text, "p")).name == name


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("lcd 5", "2:1: error: the P-machine has no instruction 'lcd'"),
        ("stp; lod 5", r"2:6: error: wrong operands for lod; write `lod \[type\] depth number`"),
        ("ldc i 2.5", "expected an integer"),
        ("ssp -1", "expected a count of cells"),
        ("ldc \u20135", "a typographic dash"),
        ("and i", "does not take the type letter i"),
        ("ujp tpo", "there is no label tpo; did you mean top"),
        ("top: stp", "label top is defined twice"),
        ("{ stp", "never closed"),
    ],
)
def test_load_errors(line, message):
    with pytest.raises(TranslationError, match=message):
        Simulator(f"top:\n{line}", machine="pmachine")


def emitting(code):
    return with_words(f"s : NUM {{\n{code}\n}} ;", "%target pmachine")


def test_emitting():
    code = emitting(
        """
        emit("ldc", "i", $1, comment="a } b\\nstp")
        emit("label", "unused")
        top = emit("dpl"); emit("out i"); emit("dec", 1); emit("dpl")
        emit("ldc 0"); emit("equ"); emit("fjp", top)
        over = emit("ujp", ...)
        emit("out 'no'")
        backpatch(over, nextquad())
        emit("stp")
        """
    ).translate("3").code  # fmt: skip
    lines = str(code).split("\n")
    assert lines[:3] == ["{ P-machine, book dialect }", f"{'ldc i 3':20}{{ a ) b stp }}", "unused:"]
    assert lines[9:11] == ["fjp 1", "ujp 10"]
    assert run(code).output == "321"


def test_wrong_instructions_are_refused_where_they_are_emitted():
    for code in ("emit('ldc')", "emit('stp\\nstp')", "emit('ldc', '1; stp')"):
        with pytest.raises(ValueError):
            emitting(code).translate("1")
    assert "label f is never placed" in str(failure(emitting("emit('cup', 0, 'f')"), "1"))
