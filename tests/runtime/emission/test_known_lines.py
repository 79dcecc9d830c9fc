"""What is remembered of earlier instructions never changes what a later one means."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sdt.bundled import BY_ENDING, SAMPLES
from sdt_runtime import Simulator, Temporary, TranslationError
from sdt_runtime.targets import bundled_target
from sdt_runtime.targets.tac.names import Generated
from sdt_runtime.text.code_listing import CodeListing
from support import SEEDS, WORDS, analysis, build, failure, with_words

VALUES = [0, 1, True, 1.0, 0.0, -0.0, -1, 2**31, "1", "x", "t1", "L1", "L2", "NULL", None, ...]
VALUES += [Temporary(1), Generated("L1"), "007", "a b", "nil", "True", "a", "main.2", "nil2"]
FORMS = {
    "tm": "LDC 0 @; LD @ @ 5; ST 0 @ @; JEQ 0 @; ADD 0 @ 1; label @; * @; LDA 7 @",
    "pcode": "ldc @; lod @; ujp @; lab @; adi",
    "pmachine": "ldc @; ldc r @; ldc a @; ldc i @; ujp @; cup @ @; label @",
    "tac": "@ = @ + @; write @; goto @; label @; if @ < @ goto @; @ = @ [ @ ]",
    "quads": "ADD @ @ @; ASSIGN @ @; ASSIGN @ @ @; GOTO @; LABEL @; IF_LT @ @ @",
    "mips": "li $t0 @; lw $t0 @; sw @ -8($fp); addi $t0 $t0 @; j @; label @",
    "riscv": "li t0 @; lw t0 @; sw @ -8(s0); addi t0 t0 @; j @; label @",
    "vm": "OpPush @; OpJump @; label @",
}


def outcome(emitter, emit, parts):
    try:
        index = emit(*parts)
    except (ValueError, TypeError) as wrong:
        return str(wrong)
    kept = [(type(part), repr(part)) for part in emitter.parts_at(index)]
    return kept, emitter.entries[index], [*emitter.open_holes], sorted(map(repr, emitter._awaited))


@pytest.mark.parametrize("name", FORMS)
@settings(max_examples=5 * SEEDS)
@given(data=st.data())
def test_a_remembered_reading_is_the_full_one(name, data):
    quick, full = (bundled_target(name).emitter()(lambda skipped: None) for _ in range(2))

    def emit_in_full(*parts):
        full.entries.append(full.note(len(full.entries), parts, full.notation.in_full(parts)))
        return len(full.entries) - 1

    for form in data.draw(st.lists(st.sampled_from(FORMS[name].split(";")), max_size=6)):
        words = (int(word) if word.isdigit() else word for word in form.split())
        parts = tuple(data.draw(st.sampled_from(VALUES)) if x == "@" else x for x in words)
        found, wanted = outcome(quick, quick.emit, parts), outcome(full, emit_in_full, parts)
        if isinstance(wanted, tuple) and wanted[1] is None:  # the line is left for the listing
            found = (found[0], None, *found[2:])
        assert found == wanted, parts


@pytest.mark.parametrize(("name", "register"), [("mips", "$t0"), ("riscv", "t0")])
def test_a_number_that_is_taken_by_its_size_is_one_that_assembles(name, register):
    notation = bundled_target(name).emitter()(lambda skipped: None).notation
    edges = [
        sign * 2**n + near
        for n in (2, 11, 12, 15, 16, 31, 32)
        for sign in (1, -1)
        for near in (-1, 0)
    ]
    for op, n in product(["lw", "sb", "lhu", "li", "addi", "addiu"], [0, 5, *edges]):
        for rest in (n,), (str(n),), (f"{n}({register})",), (register, n):
            line = notation.known(*(parts := (op, register, *rest)))
            try:
                wanted = notation.in_full(parts)[1]
            except ValueError:
                wanted = None
            assert (line if isinstance(line, str) else None) == wanted, parts


def test_a_jump_to_a_negative_index_does_not_spoil_later_jumps():
    notation = type(bundled_target("mips").emitter()(lambda skipped: None).notation)()
    notation.known("j", -1)
    assert notation.known("j", 2)[1] == "    j _at2"


def test_an_object_is_listed_as_it_is_at_the_end():
    module = build(
        "%target pcode\n%%\ns : { size = Size(); emit('ldc', size); size.n = 9 } ;\n"
        "%%\nclass Size:\n n = 1\n def __str__(self): return str(self.n)"
    )
    assert str(module.translate("").code) == "ldc 9"


@pytest.mark.parametrize(
    ("declarations", "action", "is_looked_up"),
    [
        ("", "emit('LDC', 0, $1)", True),
        ("%{ from sdt_runtime.tm import AC %}", "emit('LDC', AC, f'{$1}')", True),
        ("%{ ZERO = 0 %}", "emit('LDC', ZERO, 7)", False),
        ("%{ ZERO = 0 %}\n%init { global ZERO; ZERO = False }", "emit('LDC', ZERO, 7)", False),
        ("%token NUM /#7/ { $$ = 7 }", "emit('LDC', 0, $1)", False),
        ("", "$1 = 7; emit('LDC', 0, $1)", False),
        ("", "emit('LDC', 0, int($1))", False),
    ],
)
def test_only_what_is_sure_to_be_text_or_an_integer_is_looked_up(
    declarations, action, is_looked_up
):
    analysed = analysis(f"%target tm\n{WORDS}{declarations}\n%%\ns : NUM {{ {action} }} ;")
    assert ("yyknown[" in analysed.render().text) == is_looked_up
    assert str(analysed.load().translate("7").code) == "  0:    LDC  0,7(0)"


def test_a_looked_up_instruction_keeps_every_check_in_every_call():
    module = build(
        f"%target pcode\n{WORDS}%%\ns : ( ID {{ emit('lab', $1) }}\n"
        "| '>' ID { emit('ujp', $2) }\n| NUM { emit('lod', $1) } )* ;"
    )
    for _ in range(2):
        assert str(module.translate("a > a").code) == "lab a\nujp a"
        with pytest.raises(ValueError, match="placed twice"):
            module.translate("a a")
        with pytest.raises(TranslationError, match=r"g.sdt:7:\d+: error: label a is never placed"):
            module.translate("> a")
        with pytest.raises(ValueError, match="expected a variable") as wrong:
            module.translate("1")
        assert "g.sdt:8" in wrong.value.__notes__[0]


PROGRAMS = [(BY_ENDING[x.suffix], x) for x in sorted(SAMPLES.iterdir()) if x.suffix in BY_ENDING]
PROGRAMS += [(name, SAMPLES / "gcd.tny") for name in ("tiny_tac", "tiny_pcode")]
PROGRAMS += [
    (name, SAMPLES / f"{name}.txt") for name in ("basic_quads", "control_tac", "records_tac")
]


@pytest.mark.parametrize(
    ("grammar", "path"), PROGRAMS, ids=lambda each: getattr(each, "name", each)
)
def test_code_goes_straight_to_the_machine_and_runs_as_its_listing_does(grammar, path):
    code = __import__(f"sdt_translators.{grammar}", fromlist=["_"]).translate_file(path).code
    options = {"input": "6 4 3 2 1 0 " * 3, "memory": 1 << 16}
    direct, read = Simulator(code, **options), Simulator(str(code), machine=code.target, **options)
    assert isinstance(direct._listing, CodeListing) and "text" not in vars(direct._listing)

    def loaded(simulator):
        machine = simulator._machine
        addresses = range(machine.code_size)
        return [
            (machine.instruction_text(x), machine.line_of(x)) for x in addresses
        ], machine.labels

    assert loaded(direct) == loaded(read)
    assert (direct.step(3000), direct.output, direct.memory) == (
        read.step(3000),
        read.output,
        read.memory,
    )


@pytest.mark.parametrize(
    ("target", "instruction"),
    [
        ("tac", "emit('write', $1)"),
        ("tac", "backpatch(emit('x', '=', ...), $1)"),
        ("tm", "backpatch(emit('LD', $1, ..., 5), 0)"),
        ("pcode", "emit('ldc', $1)"),
        ("pmachine", "emit('ldc', $1)"),
        ("llvm", "emit('ret', $1)"),
    ],
)
def test_the_value_of_an_error_rule_hides_no_later_error(target, instruction):
    rules = f"s : t+ ; t : e ';' {{ {instruction} }} ; e : ID {{ $$ = 1 }} | error ;"
    module = with_words(rules, f"%target {target}")
    assert [each.line for each in failure(module, "7;\na;\nb b;").diagnostics] == [1, 3]


@pytest.mark.parametrize(
    ("target", "label", "jump"),
    [
        ("tm", "label", "'LDA', 7"),
        ("pmachine", "label", "'ujp'"),
        ("pcode", "lab", "'ujp'"),
        ("tac", "label", "'goto'"),
    ],
)
def test_a_jump_into_discarded_code_is_an_error(target, label, jump):
    aside = f"begin_aside(); emit('{label}', 'q'); emit({jump}, 'q'); end_aside().discard()"
    module = with_words(
        f"s : NUM {{ {aside} }} | ID {{ {aside}; emit({jump}, 'q') }} ;",
        f"%target {target}\n%{{ from sdt_runtime import begin_aside, end_aside %}}",
    )
    assert len(module.translate("1").code) == 0
    assert "label q is discarded with this code" in str(failure(module, "a"))


def test_a_keyword_may_be_a_label_that_is_placed_twice():
    module = with_words("s : ('end' { emit('lab', 'end') })+ ;", "%target pcode")
    with pytest.raises(ValueError, match="label end is placed twice"):
        module.translate("end end")


@pytest.mark.parametrize("target", FORMS)
def test_an_emit_of_nothing(target):
    with pytest.raises(TypeError, match="needs an operation") as raised:
        with_words("s : ID { emit() } ;", f"%target {target}").translate("a")
    assert raised.value.__context__ is None


def test_a_caller_may_set_a_constant_of_the_module():
    module = with_words("s : ID { emit('ldc', K) } ;", "%target pmachine\n%{ K = 1 %}")
    module.translate("a")
    module.K = 1.0
    assert str(module.translate("a").code).endswith("ldc 1.0")
