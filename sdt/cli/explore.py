"""sdt explore"""

from functools import partial

import click

from sdt.cli import options
from sdt.cli.grammars import analysed, set_params
from sdt.cli.saving import refuse_overwriting, save
from sdt.cli.terminal import Interrupts, Screen, StandardInput
from sdt_runtime.text.console import Status, report
from sdt_runtime.translating import script


@click.command(epilog="Example: echo 5 | sdt explore tiny_tm factorial.tny -o page.html")
@click.argument("grammar")
@click.argument("source")
@click.option("-o", "--output", metavar="PAGE", required=True, help="The HTML file to write.")
@options.memory
@options.params
@options.start
@options.encoding
def explore(
    grammar: str,
    source: str,
    output: str,
    memory: int | None,
    params: tuple[str, ...],
    start: str | None,
    encoding: str | None,
) -> int:
    """Write a page that replays the translation of SOURCE, and the run of its code.

    The program reads its values from standard input.
    """
    from sdt.tools.exploring.explorer import MEMORY, MOST_STEPS, page
    from sdt.tools.exploring.recording import record

    refuse_overwriting(output, grammar, source)
    analysis = analysed(grammar, start, explain_all=True)
    recording = record(
        analysis, script.read(source, encoding), MOST_STEPS, partial(set_params, params)
    )
    report(recording.diagnostics)
    lines = StandardInput(Interrupts(), Screen()).lines("? ")
    save(output, [page(analysis, recording, lines, memory or MEMORY)])
    return Status.WRONG_INPUT if recording.code is None else Status.DONE
