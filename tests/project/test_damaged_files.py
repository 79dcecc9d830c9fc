"""Our own samples with random damage. The only outcomes are a result or a diagnostic."""

import contextlib
import random
import re
from importlib import import_module

import pytest

from sdt.backend import forms
from sdt.backend.optimising.passes import PASSES
from sdt.bundled import BY_ENDING, SAMPLES, bundled
from sdt.generator.pipeline import analyse
from sdt.importing.conversion import convert
from sdt_runtime import MachineFault, Simulator, TranslationError
from sdt_runtime.text.source import Source
from support import ROOT, SEEDS

PIECES = [*"{}()[]<>'\"\\/|;:%$@#*+?=, \n\t\0\f.-0é“", "%%", "%{", "%}", "/*", "$$", "error", "f'"]
NUMBERS = ["0", "-1", "2147483647", "2147483648", "9" * 5000, "1e999", "2.5", "\u0663", "\u00b2"]


def damaged(path, text=None):
    """Characters are damaged, and then whole words, which more often leaves the syntax right."""
    text_is_given = text is not None
    text = text or path.read_text("utf-8")
    chance = random.Random(path.name)
    pieces = re.split(r"(\w+)", text)
    for _ in range(SEEDS // 3):
        changed = list(pieces)
        for at in chance.choices(range(1, len(pieces), 2), k=chance.randint(1, 2)):
            changed[at] = chance.choice(pieces[1::2] if chance.random() < 0.8 else NUMBERS)
        yield Source("".join(changed), path.name)
    for _ in range(SEEDS // 3 if text_is_given else SEEDS):
        result = text
        for _ in range(chance.randint(1, 3)):
            at, other = chance.randrange(len(result)), chance.randrange(len(text))
            new = chance.choice(
                ["", chance.choice(PIECES), text[other : other + chance.randrange(30)]]
            )
            result = result[:at] + new + result[at + chance.choice([0, 1, 1, 5]) :]
        yield Source(result, path.name)


def outcomes(path, use, text=None):
    """For each damaged copy, whether it was accepted."""
    accepted = []
    for source in damaged(path, text):
        try:
            use(source)
            accepted.append(True)
        except TranslationError as wrong:
            assert wrong.diagnostics, source.text
            accepted.append(False)
    return accepted


@pytest.mark.parametrize(
    "name",
    [
        "grammars/tiny_tm.sdt",
        "bench/cminus.sdt",
        "tests/importing/course.sdt",
        "tests/generator/mistakes/conflict_settings.sdt",
    ],
)
@pytest.mark.filterwarnings("ignore::SyntaxWarning")  # the build has warned of each
def test_grammars(name):
    assert False in outcomes(ROOT / name, lambda s: compile(analyse(s).render().text, "m", "exec"))


def test_yacc_and_lex_files():
    yacc, lex = (ROOT / "tests/importing" / name for name in ("course.y", "course.l"))
    whole_yacc, whole_lex = (Source(path.read_text("utf-8"), path.name) for path in (yacc, lex))

    def check(one, other):
        text, _ = convert(one, other)
        try:
            analyse(Source(text, "g.sdt"))
        except TranslationError as wrong:
            pytest.fail(f"the converted grammar is wrong:\n{wrong}")

    assert set(outcomes(yacc, lambda source: check(source, whole_lex))) == {True, False}
    assert set(outcomes(lex, lambda source: check(whole_yacc, source))) == {True, False}


SOURCES = [
    *(
        (BY_ENDING.get(path.suffix, path.stem), path)
        for path in sorted(SAMPLES.iterdir())
        if path.suffix != ".expr"
    ),
    *(("pascal_p", path) for path in sorted((ROOT / "tests/grammars/pascal").iterdir())),
    ("tiny_tac", SAMPLES / "primes.tny"),
    ("tiny_pcode", SAMPLES / "primes.tny"),
    ("cminus_mips", SAMPLES / "sieve.cm"),
    ("cminus_riscv", SAMPLES / "power.cm"),
]
OTHER_SOURCES = [
    *((name, SAMPLES / "assignment.expr") for name in ("expr_attribute", "expr_pcode", "expr_tac")),
    ("fortran_polish", SAMPLES / "roots.ftn"),
    ("tiny_tree", SAMPLES / "gcd.tny"),
    ("cminus_llvm", SAMPLES / "sieve.cm"),
    ("tiny_x86", SAMPLES / "primes.tny"),
]
EACH_SOURCE = pytest.mark.parametrize(
    ("grammar", "path"), SOURCES, ids=lambda x: getattr(x, "name", x)
)


def run_briefly(code, **options):
    with contextlib.suppress(MachineFault):
        Simulator(code, "3 2 0\n", memory=5000, **options).run(1500)


@EACH_SOURCE
def test_source_programs(grammar, path):
    module = import_module(f"sdt_translators.{grammar}")
    assert False in outcomes(path, lambda source: run_briefly(module.translate(source.text).code))


@pytest.mark.parametrize(("grammar", "path"), OTHER_SOURCES, ids=lambda x: getattr(x, "name", x))
def test_sources_that_are_only_translated(grammar, path):
    module = import_module(f"sdt_translators.{grammar}")
    assert False in outcomes(path, lambda source: str(module.translate(source.text).code))


def test_no_bundled_grammar_is_left_out():
    assert {grammar for grammar, _ in SOURCES + OTHER_SOURCES} == set(bundled())


@EACH_SOURCE
def test_code_files(grammar, path):
    code = import_module(f"sdt_translators.{grammar}").translate_file(path).code

    def use(source):
        for dialect in ["book", "antwerp"] if code.target == "pmachine" else [None]:
            run_briefly(source.text, machine=code.target, dialect=dialect)
        converted = ["triples", "quads", "pcode", "tm", "mips" if code.target == "tac" else "riscv"]
        for form in converted if code.target in ("tac", "pcode") else []:
            for passes in [PASSES] if form in ("quads", "pcode") else [()]:
                lines = [*forms.convert(forms.read(source, code.target), form, passes)]
                assert form == "triples" or loads("\n".join(lines), form), source.text

    assert False in outcomes(path, use, str(code).removeprefix("{ P-machine, book dialect }"))


def loads(text, form):
    try:
        return Simulator(text, machine="tac" if form == "quads" else form)
    except TranslationError:
        return None
