from bench.programs import tiny_program
from bench.quads.race import translators


def test_the_rivals_emit_the_same_code():
    text = tiny_program(3000)
    ours, *others = (list(translate(text)) for translate in translators().values())
    assert len(ours) > 1000
    assert others == [ours] * 3
