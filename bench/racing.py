"""What the three races of translators share."""

from collections.abc import Callable, Mapping
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from lark import Lark

from bench.timing import best_times, print_times
from sdt.generator.pipeline import analyse, read_grammar

Translate = Callable[[str], object]


def built(path: Path) -> ModuleType:
    return analyse(read_grammar(str(path))).load()


def larks(grammar: str, start: str, actions: type) -> dict[str, Lark]:
    """LALR with an inline transformer, and the same with lark-cython where that is installed."""
    options = {"start": start, "parser": "lalr", "maybe_placeholders": False}
    parsers = {"Lark": Lark(grammar, transformer=actions(), **options)}
    if find_spec("lark_cython"):
        from lark_cython import plugins

        parsers["lark-cython"] = Lark(grammar, transformer=actions(), _plugins=plugins, **options)
    return parsers


def race(
    title: str,
    text: str,
    rivals: Mapping[str, Translate],
    limits: Mapping[str, Translate] | None = None,
    rounds: int = 7,
) -> float:
    """Gives sdt's time."""
    wanted = list(rivals["sdt"](text))
    for name, rival in rivals.items():
        if list(rival(text)) != wanted:
            raise SystemExit(f"{name} and sdt give different results")
    runs = {name: partial(each, text) for name, each in {**rivals, **(limits or {})}.items()}
    times = best_times(runs, rounds)
    print_times(title, times)
    return times["sdt"]
