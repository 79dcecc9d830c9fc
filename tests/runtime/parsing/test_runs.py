"""A long text with modes is scanned in runs. Nothing that a grammar can see tells of it."""

import random
import tracemalloc

import pytest

from sdt_runtime import TranslationError
from sdt_runtime.parsing import runs, stepping
from sdt_runtime.text.source import Source
from sdt_runtime.translating.translator import translator_of
from support import build

GRAMMAR = r"""
    %mode comment string
    %{ log = [] %}
    %token ID /[a-z]+/
    %token NUM /[0-9]+/ { log.append(("number", $$, str(@$))); $$ = int($$) }
    %ignore /\s+/ /#.*/ /-\*+/
    %ignore <INITIAL, comment> "(*" { push_mode("comment") }
    %ignore <comment> "*)" { pop_mode() }
    %token <comment> NOTE /![a-z]/
    %ignore <comment> /[^(*!]+|./
    %ignore '"' { push_mode("string") }
    %ignore <string> /[^"]+/ { log.append($$) }
    %token <string> STRING '"' { pop_mode() }
    %%
    s : stmt* gap { log.append(@2) } ;
    stmt : gap ID '=' exp ';' { log.append((@1, @2, @4, @$)) } | NOTE { log.append(@1) } RECOVERY ;
    gap : %empty { log.append("gap") } ;
    exp : atom | exp ('*' | '-' | "-**>") gap atom { log.append((@3, @$, @4.line, @4.column)) } ;
    atom : ID { log.append($1) } | NUM | STRING | "nil" | '(' exp ')' ;
"""
BLANKS = ["\n", ' # (* "\n', " -** ", ' (* " (* # *) \n *) ', "\t"]


def program(chance, statements):
    """With stretches in which actions are rare, and others in which they are everywhere."""
    pieces = []
    for number in range(statements):
        rate = (0.002, 0.02, 0.5)[number // 25 % 3]
        tokens = ["x", "="]
        for _ in range(chance.randint(1, 6)):
            atoms = ["7", '"a(*b"'] if chance.random() < rate else ["nil", "nils", "( y )"]
            tokens += [*chance.choice(atoms).split(), chance.choice(["*", "-", "-**>"])]
        tokens[-1] = "; (* !a !b !c !d !e !f *)" if chance.random() < rate else ";"
        pieces += [x + (chance.choice(BLANKS) if chance.random() < rate else " ") for x in tokens]
    return "".join(pieces)


def shown(entry):
    if isinstance(entry, tuple):
        return tuple(map(shown, entry))
    # A pickled place is its line, its column and its excerpt.
    return entry.__reduce__()[1][0].__reduce__()[1] if hasattr(entry, "column") else entry


def outcome(module, text):
    (log := module.log).clear()
    try:
        module.translate(text)
    except TranslationError as error:
        log.append(str(error))
    return list(map(shown, log))


def rivals(grammar):
    """The second tries each pattern in turn, and has no regex for a whole mode."""
    fast, slow = build(grammar), build(grammar)
    for mode in translator_of(slow).lexicon.modes.values():
        assert mode.plain_word
        mode.word = mode.plain_word = None
    return fast, slow


@pytest.fixture
def started(monkeypatch):
    """The offset of each run."""
    offsets, batches = [], runs.batches
    monkeypatch.setattr(runs, "batches", lambda *x: offsets.append(x[-1]) or batches(*x))
    return offsets


@pytest.mark.parametrize("recovery", ["", "| error ';' { log.append(@$) }"])
def test_actions_places_and_errors_are_those_of_a_token_at_a_time(recovery, monkeypatch, started):
    monkeypatch.setattr(stepping, "_SHORT_TEXT", 0)
    monkeypatch.setattr(runs, "_MATCHES_AT_ONCE", 3)
    fast, slow = rivals(GRAMMAR.replace("RECOVERY", recovery))
    chance, refused = random.Random(1), 0
    for number in range(60):
        text = program(chance, chance.randrange(90))
        for _ in range(number % 3):
            at = chance.randrange(len(text) + 1)
            slip = chance.choice(["", "?", " = ", "(*", '"', " nul "])
            text = text[:at] + slip + text[at + 2 :]
        found = outcome(fast, text)
        assert found == outcome(slow, text), text
        refused += "error" in str(found[-1])
    assert 20 <= refused <= 40
    assert len(started) > 100


@pytest.mark.parametrize("ending", ["# note\n7;", "# note\n(* *) y;", "y; # note", "y; \n"])
def test_a_run_may_end_after_skipped_text(ending, started):
    fast, slow = rivals(GRAMMAR.replace("RECOVERY", ""))
    for depth in range(8):
        text = f"{' ' * 20_000}x = {'y * ' * 20}{'(' * depth}y{')' * depth}"
        text = f"{text} * {ending}" if depth % 2 else f"(* *) {text}; x = {ending}"
        found = outcome(fast, text)
        assert found == outcome(slow, text)
        assert "error" not in str(found)
    assert len(started) >= 8


def test_a_repair_can_find_each_token_of_a_run_again(started):
    translator = translator_of(build(GRAMMAR.replace("RECOVERY", "")))
    source = Source(("x = y * (z);\n" * 100 + "x = y -** ;\n") * 20, "long")
    scanner = stepping.SteppingScanner(translator.lexicon, translator.tables, source)
    marks = [scanner.mark_again(mark) for _, _, mark in scanner.tokens()]
    assert marks == [mark for _, _, mark in scanner.tokens_again()]
    assert started


WORDS = r"""
    %mode comment
    %token ID /[a-z]+/
    %ignore /\s+/
    %ignore '{' { push_mode("comment") }
    %ignore <comment> /[^}]+/
    %ignore <comment> '}' { pop_mode() }
    %%
"""


def test_runs_are_rarely_tried_where_the_mode_changes_every_few_tokens(started):
    module = build(WORDS + "s : %empty { $$ = 0 } | s ID { $$ = $1 + 1 } ;")
    assert module.translate("a b c d e f {g} " * 3000).value == 18_000
    assert len(started) < 5
    assert module.translate(("a " * 300 + "{g} ") * 100).value == 30_000
    assert len(started) >= 100


def test_memory_does_not_grow_with_a_run():
    module = build(WORDS + "s : %empty | s ID { $$ = @2 } ;")
    text = "one two three\n" * 30_000
    module.translate(text[:20_000])
    tracemalloc.start()
    try:
        assert str(module.translate(text).value) == "<input>:30000:9"
        assert tracemalloc.get_traced_memory()[1] < len(text) / 2
    finally:
        tracemalloc.stop()
