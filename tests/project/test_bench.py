import subprocess
from importlib import import_module

import pytest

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
