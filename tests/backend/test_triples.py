from meanings import STEPS, difference, meaning
from sdt.backend.forms import convert, read
from sdt_runtime.text.source import Source
from support import SEEDS
from unstructured import UnstructuredTac


def test_triples_mean_what_the_code_did():
    compared = 0
    for seed in range(5 * SEEDS):
        program = UnstructuredTac(seed, 8)
        wanted = meaning(program.text, "tac", STEPS)
        if wanted.ending != "endless":
            triples = "\n".join(convert(read(Source(program.text, "p"), "tac"), "triples"))
            found = meaning(triples, "tac", 10 * STEPS)
            found = found._replace(value=found.value if wanted.value else wanted.value)
            assert not difference(wanted, found, "tac", "triples", (), False), program.text
            compared += 1
    assert compared > 3 * SEEDS
