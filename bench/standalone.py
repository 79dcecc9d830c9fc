"""A standalone module against the ordinary one: its import, short inputs and a long one."""

import compileall
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module, invalidate_caches
from pathlib import Path
from time import process_time

from bench import short, starting
from bench.programs import tiny_program
from bench.timing import best_times, print_times
from bench.values.race import document
from sdt.bundled import bundled
from sdt.generator.pipeline import analyse, read_grammar
from sdt_runtime import Result

_CALLS = 1000


def _listings(translate: Callable[[str], Result], texts: Sequence[str]) -> None:
    for text in texts:
        str(translate(text).code)


def _race(grammar: Path, short_texts: Sequence[str], long_text: str, folder: Path) -> None:
    analysis = analyse(read_grammar(str(grammar)))
    texts = {"ordinary": analysis.render().text, "standalone": analysis.render_standalone()}
    names = {way: f"{grammar.stem}_{way}" for way in texts}
    for way, text in texts.items():
        (folder / f"{names[way]}.py").write_text(text, "utf-8")
    compileall.compile_dir(folder, quiet=2)
    invalidate_caches()
    rounds = [
        {way: starting.import_time(name, folder, rounds=1) for way, name in names.items()}
        for _ in range(25)
    ]
    times = {way: min(each[way] for each in rounds) for way in names}
    lines = texts["standalone"].count("\n")
    print_times(f"{grammar.name}, {lines:,} lines when standalone: import", times, "ordinary")
    jobs = {"short inputs": short_texts * _CALLS, "a long input": [long_text]}
    for title, inputs in jobs.items():
        runs = {
            way: partial(_listings, import_module(name).translate, inputs)
            for way, name in names.items()
        }
        print_times(f"{grammar.name}: {title}", best_times(runs, 7, process_time), "ordinary")


def measure(tokens: int) -> None:
    starting.compile_packages()
    json = Path(__file__).parent / "values/json_values.sdt"
    with tempfile.TemporaryDirectory() as folder:
        sys.path.insert(0, folder)
        _race(json, short.JSON, document(tokens // 50), Path(folder))
        _race(bundled()["tiny_tm"], short.TINY, tiny_program(tokens), Path(folder))
