"""What the races of translators share."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from time import process_time
from types import ModuleType

from lark import Lark

from bench.timing import best_times, print_times
from sdt.generator.pipeline import analyse, read_grammar
from sdt_runtime import Code

Translate = Callable[[str], object]


def built(path: Path) -> ModuleType:
    return analyse(read_grammar(str(path))).load()


def larks(grammar: str, start: str, actions: type, keywords: Sequence[str] = ()) -> dict[str, Lark]:
    """LALR with an inline transformer, and the same with each plugin that is installed."""
    options = {"start": start, "parser": "lalr", "maybe_placeholders": False}
    parsers = {"Lark": Lark(grammar, transformer=actions(), **options)}
    if find_spec("lark_cython"):
        from lark_cython import plugins

        parsers["lark-cython"] = Lark(grammar, transformer=actions(), _plugins=plugins, **options)
    if find_spec("lark_rust"):
        from lark_rust import plugins

        # It takes a keyword for a name unless the pattern of ID leaves the keywords out.
        if keywords:
            grammar = re.sub(r"(?m)^ID *: /", rf"\g<0>(?!(?:{'|'.join(keywords)})\\b)", grammar)
        options |= {"lexer": "basic", "_plugins": plugins}
        parsers["lark-rust"] = Lark(grammar, transformer=actions(), **options)
    return parsers


def chosen(rivals: Mapping[str, Translate], peers: Sequence[str]) -> dict[str, Translate]:
    """sdt and the peers that are named, or all if none is."""
    if missing := set(peers) - set(rivals):
        raise SystemExit(f"not installed: {', '.join(sorted(missing))}")
    return {name: rivals[name] for name in rivals if not peers or name in ("sdt", *peers)}


def check(rivals: Mapping[str, Translate], text: str) -> None:
    def result(name: str) -> object:
        found = rivals[name](text)
        return list(found) if isinstance(found, Code) else found

    wanted = result("sdt")
    for name in rivals:
        if result(name) != wanted:
            raise SystemExit(f"{name} and sdt give different results")


def race(
    title: str,
    text: str,
    rivals: Mapping[str, Translate],
    limits: Mapping[str, Translate] | None = None,
    rounds: int = 7,
) -> float:
    """Gives sdt's CPU time."""
    check(rivals, text)
    runs = {name: partial(each, text) for name, each in {**rivals, **(limits or {})}.items()}
    times = best_times(runs, rounds, process_time)
    print_times(title, times)
    return times["sdt"]
