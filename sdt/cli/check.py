"""sdt check"""

import json

import click

from sdt.cli import options
from sdt.cli.grammars import grammar_path
from sdt.cli.mistaken_files import is_machine_file
from sdt_runtime.text.console import Status, report
from sdt_runtime.text.diagnostics import counted
from sdt_runtime.text.files import read_source


@click.command(epilog="Example: sdt check parser.y")
@click.argument("grammar")
@click.option("--json", "as_json", is_flag=True, help="Print the counts as JSON.")
@click.option("--report", "show_states", is_flag=True, help="Print the rules and the states.")
@click.option("--all", "explain_all", is_flag=True, help="Explain every conflict, expected or not.")
@options.strict
@options.start
@options.encoding
def check(
    grammar: str,
    as_json: bool,
    show_states: bool,
    explain_all: bool,
    strict: bool,
    start: str | None,
    encoding: str | None,
) -> int:
    """Explain the mistakes and conflicts of a .sdt grammar, or of a Yacc or Bison .y file.

    Given the .py file of a machine, it checks that.
    """
    from sdt.generator.conflicts.listing import automaton_lines
    from sdt.generator.pipeline import analyse, read_grammar

    if as_json and show_states:
        raise click.UsageError("--json and --report both print to standard output; choose one")
    if is_machine_file(grammar):
        if as_json or show_states:
            raise click.UsageError("--json and --report are for a grammar, not a machine's file")
        return _check_machine(grammar, encoding)
    analysis = analyse(read_grammar(grammar_path(grammar), encoding), start, explain_all)
    analysis.check_machine()
    problems, counts = analysis.problems, analysis.automaton.counts()
    report(problems.in_order())
    if show_states:
        print(*automaton_lines(analysis.automaton), sep="\n")
    print(json.dumps(counts) if as_json else f"{grammar}: {_summary(counts)}")
    fails = problems.has("error") or (strict and problems.has("warning"))
    return Status.WRONG_INPUT if fails else Status.DONE


def _check_machine(path: str, encoding: str | None) -> int:
    from sdt_runtime.machine.target_file import load_target

    target = load_target(read_source(path, encoding).text, path)
    if target.toolchain:
        target.toolchain.check_installed()
    print(f"{path}: the target {target.name}, with no mistake found")
    return Status.DONE


def _summary(counts: dict[str, int]) -> str:
    conflicts = [
        counted(counts[f"{kind}_reduce"], f"{kind}/reduce conflict")
        for kind in ("shift", "reduce")
        if counts[f"{kind}_reduce"]
    ]
    sizes = [counted(counts["rules"], "rule"), counted(counts["states"], "state")]
    return ", ".join([*sizes, *(conflicts or ["no conflicts"])])
