"""sdt import"""

import errno
import importlib.util
import os
from pathlib import Path

import click

from sdt.cli import options
from sdt.cli.saving import save
from sdt_runtime.text.console import report
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.text.source import Source


@click.command("import", epilog="Example: sdt import calc.y calc.l -o calc.sdt")
@click.argument("yacc_file", metavar="GRAMMAR.y|PARSER.py")
@click.argument("lex_file", metavar="[SCANNER.l|LEXER.py]", required=False)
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
    """Convert a Yacc and Lex pair or a PLY or sly program, and list what is left to do."""
    from sdt.generator.pipeline import read_grammar
    from sdt.importing.conversion import convert

    if ignore_case and lex_file is None:
        raise click.UsageError("-i is for a Lex scanner; name its file after the grammar's")
    scanner = None if lex_file is None else read_grammar(lex_file, encoding)
    grammar = read_grammar(yacc_file, encoding)
    if any(name.lower().endswith(".py") for name in (yacc_file, lex_file or "")):
        text, notes = _convert_python([grammar, *filter(None, [scanner])], ignore_case, encoding)
    else:
        text, notes = convert(grammar, scanner, ignore_case)
    if output is None:
        print(text, end="")
    elif os.path.isfile(output) and Path(output).read_bytes() not in (b"", text.encode()):
        raise OSError(
            errno.EEXIST, "this file exists, and may hold your work; remove it first", output
        )
    else:
        save(output, [text])
    report(notes)


def _convert_python(
    sources: list[Source], ignore_case: bool, encoding: str | None
) -> tuple[str, list[Diagnostic]]:
    if not all(source.name.lower().endswith(".py") for source in sources):
        raise click.UsageError("give a Yacc and Lex pair or Python files, not one of each")
    if ignore_case:
        raise click.UsageError("-i is for a Lex scanner; a Python lexer's own reflags are read")
    if importlib.util.find_spec("libcst") is None:
        raise click.UsageError("reading Python needs libcst; install it with: pip install libcst")
    from sdt.importing.ply.ply_conversion import convert_python

    return convert_python(sources, encoding)
