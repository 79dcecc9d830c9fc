"""sdt run"""

import json
import os
import sys

import click

from sdt.bundled import BY_ENDING
from sdt.cli import options
from sdt.cli.grammars import load_translator
from sdt.cli.saving import refuse_overwriting, save
from sdt.cli.terminal import input_lines
from sdt_runtime.machines import MACHINES, recognise
from sdt_runtime.machines.core import LARGEST_MEMORY, Machine
from sdt_runtime.machines.outcomes import MachineFault, StepLimitReached
from sdt_runtime.machines.ports import Ports
from sdt_runtime.text.console import Status, report
from sdt_runtime.text.files import read_source
from sdt_runtime.text.source import Source
from sdt_runtime.translating import script


@click.command(epilog="Example: echo 5 | sdt run factorial.tny")
@click.argument("file")
@click.option("--grammar", metavar="GRAMMAR", help="Translate FILE with this grammar first.")
@click.option("--machine", type=click.Choice(list(MACHINES)), help="The machine to run it on.")
@click.option(
    "--memory", metavar="N", type=click.IntRange(1, LARGEST_MEMORY), help="Words of data."
)
@click.option("--max-steps", metavar="N", type=click.IntRange(0), help="Stop after N instructions.")
@click.option("--state", metavar="FILE", help="Write the final state there, as JSON.")
@options.encoding
def run(
    file: str,
    grammar: str | None,
    machine: str | None,
    memory: int | None,
    max_steps: int | None,
    state: str | None,
    encoding: str | None,
) -> int:
    """Run a code file, or translate a source program and run it.

    The program reads its values from standard input.
    """
    if state is not None:
        refuse_overwriting(state, file, grammar or file)
    loaded = _load(read_source(file, encoding), grammar, machine, memory)
    ends, status = "halt", Status.DONE
    try:
        loaded.run(max_steps)
    except MachineFault as fault:
        report([fault.diagnostic])
        is_limit = isinstance(fault, StepLimitReached)
        ends, status = ("step-limit", Status.STEP_LIMIT) if is_limit else ("fault", Status.FAULT)
    if state is not None:
        save(state, [json.dumps(loaded.state(ends)), "\n"])
    return status


def _load(source: Source, grammar: str | None, name: str | None, memory: int | None) -> Machine:
    grammar = grammar or BY_ENDING.get(os.path.splitext(source.name)[1].lower())
    if grammar is None:
        report(source.notes)
        name = name or recognise(source)
        if name is None:
            raise click.UsageError(
                f"cannot tell what {source.name} holds: for code, name its --machine;"
                " for a source program, its --grammar"
            )
    else:
        translator = load_translator(grammar)
        name = name or translator.target
        if name is None:
            raise click.UsageError(f"{grammar} has no %target; add one, or name a --machine")
        source = Source(str(script.translate(translator, source)), f"{source.name} (listing)")
    model = MACHINES[name].load()
    memory = memory or (model.memory_for_translations if grammar else model.memory_for_files)
    return model(source, Ports(input_lines(), sys.stdout.write), memory)
