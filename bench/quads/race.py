from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from bench.programs import tiny_program, token_count
from bench.quads import with_lark, with_ply, with_sly
from bench.timing import best_times, print_times
from sdt.pipeline import analyse, read_grammar

Translate = Callable[[str], Sequence[tuple[str, ...]]]


def translators() -> dict[str, Translate]:
    module = analyse(read_grammar(str(Path(__file__).with_name("tiny_quads.sdt")))).load()
    return {
        "sdt": lambda text: module.translate(text).code,
        "sly": with_sly.translate,
        "PLY": with_ply.translate,
        "Lark": with_lark.translate,
    }


def race(tokens: int = 200_000, rounds: int = 9) -> None:
    text = tiny_program(tokens)
    rivals = {name: partial(translate, text) for name, translate in translators().items()}
    wanted = list(rivals["sdt"]())
    for name, rival in rivals.items():
        if list(rival()) != wanted:
            raise SystemExit(f"{name} and sdt emit different code")
    title = f"TINY to quadruples: {token_count(text):,} tokens, {len(wanted):,} instructions"
    print_times(title, best_times(rivals, rounds))
