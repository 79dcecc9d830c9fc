import subprocess
from importlib import import_module

import pytest

from bench import compilers, kept, racing, short
from bench.listings import race as listings
from bench.machines.race import JOBS, commands
from bench.places import race as places
from bench.programs import cminus_program, tiny_program
from bench.quads import features
from bench.quads import race as quads
from bench.scale import LANGUAGES, shapes
from bench.values import race as values
from sdt.bundled import bundled
from sdt_runtime import TranslationError
from support import oracle


@pytest.mark.parametrize(
    ("race", "text"),
    [
        (quads, tiny_program(3000)),
        (features, tiny_program(3000)),
        (values, values.document(200)),
        (places, cminus_program(100)),
    ],
    ids=["quads", "features", "values", "places"],
)
def test_the_rivals_give_the_same_result(race, text):
    ours, *others = (list(translate(text)) for translate in race.translators().values())
    assert len(ours) >= 200
    assert len(others) >= 3
    assert all(theirs == ours for theirs in others)


@pytest.mark.parametrize("target", listings.CALLS)
def test_the_rivals_give_the_same_listing(target):
    text = tiny_program(1500)
    ours, *others = (translate(text) for translate in listings.translators(target).values())
    assert ours.count("\n") >= 500
    assert len(others) >= 3
    assert all(theirs == ours for theirs in others)


def test_the_rivals_agree_on_short_inputs():
    for _, rivals, texts in [*short.jobs(), *short.refusal_jobs()]:
        for text in texts:
            racing.check(rivals, text)
    for translate in listings.translators("tac").values():
        assert all(short.is_refused(translate, text) for text in short.INVALID)


def test_a_rival_that_differs_stops_the_race():
    with pytest.raises(SystemExit, match="PLY and sdt give different results"):
        racing.check({"sdt": str.upper, "PLY": str.lower}, "x")


def test_the_large_programs_of_the_bundled_compilers_translate():
    for grammar, text in compilers.programs(3000).items():
        assert len(import_module(f"sdt_translators.{grammar}").translate(text).code) > 1500


@pytest.mark.parametrize("scanner", kept.SCANNERS)
def test_kept_places_have_their_lines_in_either_order(scanner):
    names = kept.keeper(scanner)(kept.words(2000))
    lines = [at // kept.WORDS_IN_A_LINE + 1 for at in range(2000)]
    by_name = sorted(range(2000), key=lambda at: names[at][0])
    assert [names[at][1].line for at in by_name] == [lines[at] for at in by_name]


@pytest.mark.parametrize("grammar", bundled())
def test_every_shape_of_input_translates(grammar):
    translate = import_module(f"sdt_translators.{grammar}").translate
    for shape, text in shapes(LANGUAGES[grammar], 1100):
        if "error" not in shape:
            result = translate(text)
            assert len(str(result.code)) > 1100, shape
    for shape, text in shapes(LANGUAGES[grammar], 1):
        if "error" in shape:
            with pytest.raises(TranslationError):
                translate(text)


@pytest.mark.parametrize(("baseline", "program"), [job[:2] for job in JOBS])
def test_the_c_interpreters_print_the_same(baseline, program, tmp_path):
    oracle("gcc")
    rivals = commands(tmp_path, baseline, program).values()
    ours, theirs = (
        subprocess.run(each, input=b"21", capture_output=True).stdout for each in rivals
    )
    assert ours == theirs != b""
