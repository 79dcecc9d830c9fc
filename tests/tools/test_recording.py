import pytest

from sdt.bundled import SAMPLES, bundled
from sdt.generator.pipeline import analyse, read_grammar
from sdt.tools.exploring.recording import record
from sdt.tools.exploring.theory import theory
from sdt.tools.exploring.trace_table import trace_table
from sdt.tools.exploring.values import shown
from sdt_runtime.text.source import Source
from sdt_translators import tiny_tree
from support import WORDS, analysis, sdt


@pytest.mark.parametrize(
    ("grammar", "sample"),
    [("cminus_tm", "sieve.cm"), ("control_tac", "control_tac.txt"), ("objects_vm", "shapes.oo")],
)
def test_the_recording_is_of_the_real_translation(grammar, sample):
    grammar, source = (
        analyse(read_grammar(str(bundled()[grammar]))),
        read_grammar(str(SAMPLES / sample)),
    )
    recording = record(grammar, source)
    assert recording.code == grammar.load().translate(source.text).code
    for step in recording.steps:
        if step.rule:
            assert tuple(recording.steps[n].symbol for n in step.children) == step.rule.right
    emitted = [
        x for x in recording.opening + [c for s in recording.steps for c in s.code] if x.is_new
    ]
    assert len(emitted) == len(recording.code) and recording.steps[-1].move == "accept"


def rows(rules, text, declarations=""):
    recording = record(analysis(f"{WORDS}{declarations}\n%%\n{rules}"), Source(text, "s"))
    return [" ".join(line.split()) for line in trace_table(recording)]


def test_the_table():
    rules = "s : e { $$ = emit('jump', ...) } ID { backpatch($2, 9) } ; e : NUM ;"
    assert rows(rules, "7 x") == [
        "stack lookahead move code",
        "NUM 7 shift",
        "NUM:7 ID x reduce e → NUM",
        "e:7 ID x run the action in s, line 6 emit 0: jump ...",
        "e:7 {…}:0 ID x shift",
        "e:7 {…}:0 ID:x <end> reduce s → e {…} ID fill 0: jump 9",
        "s:7 <end> accept",
    ]


def test_recovery_and_start_rules():
    found = rows("s : '(' error ')' | '(' ID ID ')' ; t : NUM ;", "(a 1)", "%start s t")
    assert "'(' ID:a NUM 1 recover, and shift error" in found
    assert "'(' error ')' <end> reduce s → '(' error ')'" in found


def test_the_trace_ends_where_the_parser_sticks():
    done = sdt("translate", "expr_pcode", "--trace", stdin="1 + +")
    assert done.returncode == 1 and done.stdout.rstrip().endswith("syntax error")


def test_first_and_follow():
    rules = "e : t r ; r : %empty | '+' t r ; t : ID | '(' e ')' ;"
    assert theory(analysis(f"{WORDS}%%\n{rules}"))["sets"] == [
        ["e", "ID '('", "<end> ')'"],
        ["r", "'+' ε", "<end> ')'"],
        ["t", "ID '('", "<end> '+' ')'"],
    ]


def test_a_dataclass_is_shown_to_a_few_levels_and_without_its_place():
    tree = tiny_tree.translate("write ((1 + 2) + 3) + x").value[0]
    assert shown(tree) == "Write(Op(Op(Op(…), +, Const(…)), +, Id(x)))"
