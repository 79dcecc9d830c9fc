"""Finds what a GRAMMAR argument stands for: a file, or the name of a bundled grammar."""

import errno
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

import click

from sdt.bundled import bundled
from sdt.cli.mistaken_files import refuse_as_grammar
from sdt_runtime.text.console import report
from sdt_runtime.text.diagnostics import suggestion
from sdt_runtime.translating.params import BadParam, with_params
from sdt_runtime.translating.translator import Translator, translator_of

if TYPE_CHECKING:
    from sdt.generator.pipeline import Analysis


def _is_bundled(grammar: str) -> bool:
    return not os.path.isfile(grammar) and grammar in bundled()


def grammar_path(grammar: str) -> str:
    if _is_bundled(grammar):
        return str(bundled()[grammar])
    if not os.path.exists(grammar):
        near = suggestion(grammar, bundled()) or "; `sdt list` shows the bundled ones"
        if os.path.isfile(f"{grammar}.sdt"):
            near = f"; did you mean {grammar}.sdt?"
        raise OSError(errno.ENOENT, f"there is no such grammar{near}", grammar)
    refuse_as_grammar(grammar)
    return grammar


def load_translator(grammar: str, start: str | None = None) -> Translator:
    if _is_bundled(grammar) and start is None:
        return translator_of(import_module(f"sdt_translators.{grammar}"))
    return translator_of(analysed(grammar, start).load())


def set_params(params: Sequence[str], translator: Translator) -> Translator:
    try:
        return with_params(translator, params)
    except BadParam as bad:
        raise click.UsageError(str(bad)) from None


def refuse_params(params: Sequence[str]) -> None:
    """For a command that has turned out to run no grammar."""
    if params:
        raise click.UsageError("--param sets a %param of a grammar; name one with --grammar")


def analysed(grammar: str, start: str | None = None, explain_all: bool = False) -> "Analysis":
    from sdt.generator.neighbours import allow_imports
    from sdt.generator.pipeline import analyse, read_grammar

    analysis = analyse(read_grammar(grammar_path(grammar)), start, explain_all)
    analysis.problems.stop_if_wrong()
    report(
        each for each in analysis.problems.in_order() if each.severity != "note" or not explain_all
    )
    report(allow_imports(analysis.automaton.grammar.written))
    return analysis


def whose_module(name: str) -> str | None:
    """Who has a module of this name already."""
    if name in sys.stdlib_module_names:
        return "Python"
    return "sdt" if name in ("sdt", "sdt_runtime", "sdt_translators") else None
