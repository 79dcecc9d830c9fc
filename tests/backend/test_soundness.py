"""Random programs do the same before and after each pass, and through each back end."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sdt.backend.forms import convert, read
from sdt.backend.optimising.passes import PASSES
from sdt.bundled import SAMPLES
from sdt_runtime import MachineFault, Simulator, StepLimitReached
from sdt_runtime.text.source import Source
from sdt_translators import basic_quads, tiny_pcode, tiny_tac, tiny_tm
from support import SEEDS
from tac_programs import INPUT, TacProgram
from tiny_programs import INPUT as TINY_INPUT
from tiny_programs import Twins

SEED = st.integers(0, 2**32)
MACHINES = {"pcode": "pcode", "tm": "tm"}


def converted(text, form, passes=(), source="tac"):
    return "\n".join(convert(read(Source(text, "p"), source), form, passes))


def behaviour(text, machine="tac", input=INPUT):
    """The output, whether it faulted, and if not the variables that hold no address."""
    loaded = Simulator(text, input, machine=machine, memory=5000)
    try:
        loaded.run(3_000_000)
    except StepLimitReached:
        raise
    except MachineFault:
        return loaded.output, "fault", None
    cells = ((str(name).replace(".", ""), value) for name, value in loaded.memory.items())
    variables = {name: n for name, n in cells if n and not re.fullmatch(r"t\d+|p", name)}
    return loaded.output, "halt", variables


@settings(max_examples=SEEDS * 3)
@given(SEED, st.just([*PASSES]) | st.lists(st.sampled_from([*PASSES]), min_size=1, max_size=4))
def test_passes(seed, passes):
    text = TacProgram(seed).text
    assert behaviour(converted(text, "tac", passes)) == behaviour(text)


@pytest.mark.parametrize("passes", [[], ["dead-code"], PASSES], ids=["plain", "dag", "optimised"])
@settings(max_examples=SEEDS)
@given(SEED)
def test_back_ends(passes, seed):
    text = TacProgram(seed).text
    wanted = behaviour(text)
    pcode = converted(text, "pcode", passes)
    assert behaviour(pcode, "pcode") == wanted
    assert behaviour(converted(pcode, "tac", source="pcode"))[:2] == wanted[:2]
    assert behaviour(converted(text, "tm", passes), "tm")[:2] == wanted[:2]


@pytest.mark.parametrize("form", ["tac", "quads", "result-quads"])
@settings(max_examples=SEEDS // 2)
@given(SEED)
def test_what_is_printed_reads_back(form, seed):
    text = TacProgram(seed).text
    assert behaviour(converted(text, form)) == behaviour(text)


def test_the_random_programs_both_halt_and_fault():
    endings = [behaviour(TacProgram(seed).text)[1] for seed in range(60)]
    assert 30 < endings.count("halt") < 58


@settings(max_examples=SEEDS)
@given(SEED)
def test_tiny_prints_the_same_every_way(seed):
    source = Twins(seed).tiny
    wanted = Simulator(tiny_tm.translate(source).code, TINY_INPUT).run().output
    for module, machine in (tiny_tac, "tac"), (tiny_pcode, "pcode"):
        text = str(module.translate(source).code)
        assert behaviour(text, machine, TINY_INPUT)[0] == wanted
        for form in "tac", "pcode", "tm":
            for passes in [], PASSES:
                code = converted(text, form, passes, machine)
                assert behaviour(code, form, TINY_INPUT)[0] == wanted


@pytest.mark.parametrize("passes", [[], PASSES])
@pytest.mark.parametrize("form", ["tac", "result-quads", "pcode", "tm"])
def test_return_addresses_survive(form, passes):
    text = str(basic_quads.translate_file(SAMPLES / "basic_quads.txt").code)
    output, *_ = behaviour(converted(text, form, passes), MACHINES.get(form, "tac"))
    assert output.split() == ["0", "1", "1", "2", "3", "5", "8", "13"]
