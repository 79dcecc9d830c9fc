"""What a user waits for before any work is done. Each figure is from fresh processes."""

import compileall
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from sly import yacc

import sdt
import sdt_runtime
import sdt_translators
from bench.timing import best_times, print_times
from sdt.bundled import SAMPLES, bundled
from sdt.generator.pipeline import Analysis, analyse, read_grammar

# `site` always loads os. Without -S it may load more, which a translator would then get free.
_IMPORT = """
import os, re, sys, time
sys.path[:0] = sys.argv[2:]
start = time.perf_counter()
__import__(sys.argv[1])
print(time.perf_counter() - start)
"""
_ROUNDS = 25


def import_time(module: str, *folders: Path, rounds: int = _ROUNDS) -> float:
    """Seconds beyond `import re`."""
    folders += (Path(sdt_runtime.__path__[0]).parent,)
    command = [sys.executable, "-S", "-c", _IMPORT, module, *folders]
    return min(float(subprocess.check_output(command)) for _ in range(rounds))


def compile_packages() -> None:
    """As pip does when it installs them."""
    for package in (sdt, sdt_runtime, sdt_translators):
        compileall.compile_dir(package.__path__[0], quiet=2)


def _build_with_sly(analysis: Analysis) -> None:
    """The part of a sly parser's import that makes its tables."""
    grammar = analysis.automaton.grammar
    model = yacc.Grammar([f"s{token.number}" for token in grammar.tokens])
    for rule in grammar.rules:
        model.add_production(f"s{rule.left.number}", [f"s{each.number}" for each in rule.right])
    model.set_start()
    yacc.LRTable(model)


def race_loading(grammar: str | None) -> None:
    compile_packages()
    path = grammar or str(bundled()["pascal_p"])
    analysis = analyse(read_grammar(path))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "built.py").write_text(analysis.render().text, "utf-8")
        compileall.compile_dir(folder, quiet=2)
        times = best_times({"sly builds": partial(_build_with_sly, analysis)}, 3)
        times["sdt loads"] = import_time("built", Path(folder))
    rules = len(analysis.automaton.grammar.rules)
    print_times(f"{Path(path).name}: {rules} rules", times, "sdt loads")


def measure() -> None:
    compile_packages()
    seconds = import_time("tiny_tm", Path(sdt_translators.__path__[0]))
    print(f"\nImporting tiny_tm: {seconds * 1000:.1f} ms after `import re`")
    run = partial(subprocess.run, input=b"5", stdout=subprocess.DEVNULL, check=True)
    commands = {
        "import click": [sys.executable, "-c", "import click"],
        "sdt run": [sys.executable, "-m", "sdt", "run", SAMPLES / "factorial.tny"],
    }
    times = best_times({name: partial(run, each) for name, each in commands.items()}, _ROUNDS)
    print_times("Running factorial.tny", times, "import click")
