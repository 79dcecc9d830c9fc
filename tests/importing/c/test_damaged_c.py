"""Whatever is wrong with the C, the import gives a grammar that builds."""

import random
import re
from pathlib import Path

import pytest

from sdt.importing.conversion import convert
from sdt_runtime.text.source import Source
from support import SEEDS, build

PROGRAMS = sorted(Path(__file__).parent.glob("programs/*.c"))
PIECE = re.compile(r"""("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\])'|\w+|[^\s\w])""")


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_a_program_with_slips(seed):
    chance = random.Random(seed)
    parts = PIECE.split(re.sub(r"/\*.*?\*/", "", chance.choice(PROGRAMS).read_text()))
    words = [at for at in range(1, len(parts), 2) if parts[at] not in "{}%"]
    for at in chance.sample(words, 12):
        alike = [n for n in words if parts[n][:1].isalnum() == parts[at][:1].isalnum()]
        parts[at] = chance.choice(["", *(parts[n] for n in chance.sample(alike, 5))]) + " "
    text, _ = convert(Source(f"%{{\n{''.join(parts)}\n%}}\n%%\ns : {{ run(); }} ;", "g.y"), None)
    assert callable(build(text).translate)
