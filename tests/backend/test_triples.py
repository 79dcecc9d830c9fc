"""sdt does not read triples, so these tests turn them into quadruples in order to run them."""

import re

from meanings import STEPS, difference, meaning
from sdt.backend.forms import convert, read
from sdt_runtime.text.source import Source
from support import SEEDS
from unstructured import UnstructuredTac

WITH_RESULT = re.compile("add|sub|mul|div|rem|and|or|eq|ne|lt|le|gt|ge|neg|not|ldx|ld|call")


def as_quadruples(triples):
    """Triple n gets the label Tn, and its result the temporary t100n."""
    element = None
    for number, triple in enumerate(triples):
        op, *fields = (f for f in triple.partition(" ")[2][1:-1].split(",") if f != "_")
        if op in ("goto", "jsr", "if_t", "if_f"):
            fields[-1] = f"T{fields[-1][1:-1]}"
        fields = [re.sub(r"^\((\d+)\)$", r"t100\1", field) for field in fields]
        if op != "lab":
            yield f"label T{number}"
        if op in ("var", "par"):
            yield " ".join([op, *fields])
        elif op == "index":
            element = fields
        elif element:
            yield f"(stx,{','.join([*element, fields[0]])})"
            element = None
        else:
            result = f"t100{number}" if WITH_RESULT.fullmatch(op) else "_"
            yield f"({','.join([op, *fields, result])})"
    yield f"label T{len(triples)}"


def test_triples_mean_what_the_code_did():
    compared = 0
    for seed in range(5 * SEEDS):
        program = UnstructuredTac(seed, 8)
        wanted = meaning(program.text, "tac", STEPS)
        if wanted.ending != "endless":
            triples = [*convert(read(Source(program.text, "p"), "tac"), "triples")]
            found = meaning("\n".join(as_quadruples(triples)), "tac", 10 * STEPS)
            found = found._replace(value=found.value if wanted.value else wanted.value)
            assert not difference(wanted, found, "tac", "triples", (), False), program.text
            compared += 1
    assert compared > 3 * SEEDS
