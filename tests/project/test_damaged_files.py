"""Our own samples with random damage. The only outcomes are a result or a diagnostic."""

import os
import random

import pytest

from sdt.importing.conversion import convert
from sdt.pipeline import analyse
from sdt_runtime import TranslationError
from sdt_runtime.text.source import Source
from support import ROOT

ROUNDS = int(os.environ.get("SDT_SEEDS", "30"))
PIECES = [*"{}()[]<>'\"\\/|;:%$@#*+?=, \n\t\0\f.-0é“", "%%", "%{", "%}", "/*", "$$", "error", "f'"]


def damaged(path):
    text = path.read_text("utf-8")
    chance = random.Random(path.name)
    for _ in range(ROUNDS):
        result = text
        for _ in range(chance.randint(1, 3)):
            at, other = chance.randrange(len(result)), chance.randrange(len(text))
            new = chance.choice(
                ["", chance.choice(PIECES), text[other : other + chance.randrange(30)]]
            )
            result = result[:at] + new + result[at + chance.choice([0, 1, 1, 5]) :]
        yield Source(result, path.name)


def outcomes(path, use):
    """For each damaged copy, whether it was accepted."""
    accepted = []
    for source in damaged(path):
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
        "tests/yacc/course.sdt",
        "tests/mistakes/conflict_settings.sdt",
    ],
)
def test_grammars(name):
    assert False in outcomes(ROOT / name, lambda s: compile(analyse(s).render().text, "m", "exec"))


def test_yacc_and_lex_files():
    yacc, lex = (ROOT / "tests/yacc" / name for name in ("course.y", "course.l"))
    whole_yacc, whole_lex = (Source(path.read_text("utf-8"), path.name) for path in (yacc, lex))

    def check(one, other):
        text, _ = convert(one, other)
        try:
            analyse(Source(text, "g.sdt"))
        except TranslationError as wrong:
            pytest.fail(f"the converted grammar is wrong:\n{wrong}")

    assert set(outcomes(yacc, lambda source: check(source, whole_lex))) == {True, False}
    assert set(outcomes(lex, lambda source: check(whole_yacc, source))) == {True, False}
