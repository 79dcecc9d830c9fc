"""sdt translate"""

import errno
import os
import re
from functools import partial
from typing import TYPE_CHECKING

import click

from sdt.cli import options
from sdt.cli.grammars import analysed, load_translator, set_params
from sdt.cli.saving import refuse_overwriting, save
from sdt_runtime.emission.code import Code
from sdt_runtime.text.console import report
from sdt_runtime.text.diagnostics import TranslationError
from sdt_runtime.text.source import Source
from sdt_runtime.translating import script

if TYPE_CHECKING:
    from sdt.generator.pipeline import Analysis


@click.command(epilog="Example: echo '(x=x+3)+4' | sdt translate expr_pcode")
@click.argument("grammar")
@click.argument("source", default="-")
@click.option("-o", "--output", metavar="FILE", help="Write the listing to a file.")
@click.option("--trace", is_flag=True, help="First print each move of the parser, with its code.")
@options.params
@options.start
@options.encoding
def translate(
    grammar: str,
    source: str,
    output: str | None,
    trace: bool,
    params: tuple[str, ...],
    start: str | None,
    encoding: str | None,
) -> None:
    """Print the code that GRAMMAR makes of SOURCE, or of standard input.

    GRAMMAR is a .sdt file, which need not be built first, or a name from `sdt list`.
    """
    if output is not None:
        refuse_overwriting(output, grammar, source)
    if not os.path.lexists(source) and re.search(r"[ +*=;()]", source) and "." not in source:
        message = (
            f"there is no such file; to translate this text: echo TEXT | sdt translate {grammar}"
        )
        raise OSError(errno.ENOENT, message, source)
    if trace:
        code = _traced(analysed(grammar, start), script.read(source, encoding), params)
    else:
        translator = set_params(params, load_translator(grammar, start))
        if script.is_typed(source) and output in (None, "-"):
            from sdt_runtime.translating.typed_input import translate_typed

            raise click.exceptions.Exit(translate_typed(translator, encoding))
        code = script.translate(translator, script.read(source, encoding))
    if output in (None, "-"):
        script.print_listing(code)
    else:
        save(str(output), (line + "\n" for line in code.lines()))


def _traced(analysis: "Analysis", source: Source, params: tuple[str, ...]) -> Code:
    from sdt.tools.exploring.recording import record
    from sdt.tools.exploring.trace_table import trace_table

    recording = record(analysis, source, prepare=partial(set_params, params))
    print(*trace_table(recording), "", sep="\n")
    if recording.code is None:
        raise TranslationError(recording.diagnostics)
    report(recording.diagnostics)
    return recording.code
