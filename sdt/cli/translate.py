"""sdt translate"""

import click

from sdt.cli import options
from sdt.cli.grammars import load_translator
from sdt.cli.saving import refuse_overwriting, save
from sdt_runtime.translating import script


@click.command(epilog="Example: echo '(x=x+3)+4' | sdt translate expr_pcode")
@click.argument("grammar")
@click.argument("source", default="-")
@click.option("-o", "--output", metavar="FILE", help="Write the listing to a file.")
@options.start
@options.encoding
def translate(
    grammar: str, source: str, output: str | None, start: str | None, encoding: str | None
) -> None:
    """Print the code that GRAMMAR makes of SOURCE, or of standard input.

    GRAMMAR is a .sdt file, which need not be built first, or a name from `sdt list`.
    """
    if output is not None:
        refuse_overwriting(output, grammar, source)
    translator = load_translator(grammar, start)
    code = script.translate(translator, script.read(source, encoding))
    if output in (None, "-"):
        script.print_listing(code)
    else:
        save(str(output), (line + "\n" for line in code.lines()))
