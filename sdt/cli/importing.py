"""sdt import"""

import errno
import os
from pathlib import Path

import click

from sdt.cli import options
from sdt.cli.saving import save
from sdt_runtime.text.console import report


@click.command("import", epilog="Example: sdt import calc.y calc.l -o calc.sdt")
@click.argument("yacc_file", metavar="GRAMMAR.y")
@click.argument("lex_file", metavar="[SCANNER.l]", required=False)
@click.option("-o", "--output", metavar="FILE", help="By default, standard output.")
@click.option("-i", "--ignore-case", is_flag=True, help="The scanner is built with flex -i.")
@options.encoding
def import_(
    yacc_file: str,
    lex_file: str | None,
    output: str | None,
    ignore_case: bool,
    encoding: str | None,
) -> None:
    """Convert a Yacc grammar and its Lex scanner, and list what is left to do by hand."""
    from sdt.generator.pipeline import read_grammar
    from sdt.importing.conversion import convert

    if ignore_case and lex_file is None:
        raise click.UsageError("-i is for a Lex scanner; name its file after the grammar's")
    scanner = None if lex_file is None else read_grammar(lex_file, encoding)
    text, notes = convert(read_grammar(yacc_file, encoding), scanner, ignore_case)
    if output is None:
        print(text, end="")
    elif os.path.isfile(output) and Path(output).read_bytes() not in (b"", text.encode()):
        raise OSError(
            errno.EEXIST, "this file exists, and may hold your work; remove it first", output
        )
    else:
        save(output, [text])
    report(notes)
