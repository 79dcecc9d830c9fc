"""sdt build"""

import errno
import os
from pathlib import Path

import click

from sdt.cli import options
from sdt.cli.grammars import grammar_path
from sdt.cli.saving import save
from sdt_runtime.text.console import Status, report, say
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.files import decode


@click.command(epilog="Example: sdt build calc.sdt && python calc.py input.txt")
@click.argument("grammars", nargs=-1, required=True, metavar="GRAMMAR...")
@click.option("-o", "--output", metavar="FILE|DIR", help="By default, beside each grammar.")
@click.option("--check", is_flag=True, help="Write nothing; fail if a module is out of date.")
@options.strict
@options.start
@options.encoding
def build(
    grammars: tuple[str, ...],
    output: str | None,
    check: bool,
    strict: bool,
    start: str | None,
    encoding: str | None,
) -> int:
    """Turn each grammar into a Python module."""
    destinations = _destinations(grammars, output)
    texts = {file: _render(path, encoding, start, strict) for file, path in destinations.items()}
    modules = {file: text for file, text in texts.items() if text is not None}
    if len(modules) < len(texts):
        return Status.WRONG_INPUT
    stale = [file for file, text in modules.items() if _present_text(file) != text]
    if check:
        for file in stale:
            state = "out of date" if os.path.exists(file) else "missing"
            command = f"sdt build {destinations[file]}{f' -o {output}' if output else ''}"
            report([Diagnostic("error", f"this module is {state}; run `{command}`", file)])
        return Status.WRONG_INPUT if stale else Status.DONE
    for file in stale:
        _refuse_unless_generated(file)
    for file in stale:
        os.makedirs(os.path.dirname(file) or ".", exist_ok=True)
        save(file, [modules[file]])
    return Status.DONE


def _destinations(grammars: tuple[str, ...], output: str | None) -> dict[str, str]:
    """Each module's file, and its grammar's."""
    found: dict[str, str] = {}
    for grammar in dict.fromkeys(grammars):
        path = grammar_path(grammar)
        file = str(Path(grammar).with_suffix(".py")) if Path(grammar).name else grammar
        if output is not None:
            is_folder = os.path.isdir(output) or output.endswith(("/", os.sep))
            is_folder |= len(grammars) > 1 and not output.endswith(".py")
            file = os.path.join(output, os.path.basename(file)) if is_folder else output
        if file in found:
            raise click.UsageError(f"{found[file]} and {path} would both be written to {file}")
        found[file] = path
    return found


def _render(path: str, encoding: str | None, start: str | None, strict: bool) -> str | None:
    from sdt.pipeline import analyse, read_grammar

    try:
        analysis = analyse(read_grammar(path, encoding), start)
        text = analysis.render().text
    except TranslationError as failure:
        say(str(failure))
        return None
    report(analysis.problems.in_order())
    if strict and analysis.problems.has("warning"):
        say(f"{path}: not built, since --strict allows no warning")
        return None
    return text


def _present_text(file: str) -> str | None:
    """With LF line ends, since git may have changed them."""
    return decode(Path(file).read_bytes(), file).text if os.path.isfile(file) else None


def _refuse_unless_generated(file: str) -> None:
    from sdt.rendering.module import HEADER

    text = _present_text(file)
    if text and not text.startswith(HEADER):
        message = "sdt did not generate this file, so it is left alone; move it, or use -o"
        raise OSError(errno.EEXIST, message, file)
