"""sdt convert"""

import sys

import click

from sdt.cli import options
from sdt.cli.grammars import load_translator, refuse_params, set_params
from sdt.cli.saving import refuse_overwriting, save
from sdt_runtime.targets import bundled_target
from sdt_runtime.targets.guessing import machines, recognise
from sdt_runtime.text.console import report, say
from sdt_runtime.text.diagnostics import listed, suggestion
from sdt_runtime.text.source import Source
from sdt_runtime.translating import script

_DEFAULT = "tac"


def _forms() -> list[str]:
    generated = [target.name for target in machines() if target.code_generator]
    return [_DEFAULT, "quads", "result-quads", "triples", "nanjing", *generated, "blocks", "dot"]


def _readable() -> list[str]:
    return [target.name for target in machines() if target.to_three_address]


def _dialects() -> list[str]:
    return [name for target in machines() if target.to_three_address for name in target.dialects]


@click.command(epilog="Example: sdt convert factorial.tny --grammar tiny_tac -O --explain")
@click.argument("file", default="-")
@click.option(
    "--to", "form", type=options.LateChoice(_forms), default=_DEFAULT, help="By default, tac."
)
@click.option("-O", "--optimise", "--optimize", "every_pass", is_flag=True, help="Run every pass.")
@click.option("--pass", "passes", metavar="NAME", multiple=True, help="Run this pass; repeatable.")
@click.option(
    "--explain", is_flag=True, help="Print the passes' changes, and how registers were allocated."
)
@click.option("--registers", type=click.IntRange(0), metavar="N", help="Allocate only so many.")
@click.option("--from", "kind", type=options.LateChoice(_readable), help="What FILE holds.")
@click.option("--dialect", type=options.LateChoice(_dialects), help="The dialect that FILE is in.")
@click.option("--grammar", metavar="GRAMMAR", help="Translate FILE with this grammar first.")
@click.option("-o", "--output", metavar="FILE", help="Write the result to a file.")
@options.params
@options.encoding
def convert(
    file: str,
    form: str,
    every_pass: bool,
    passes: tuple[str, ...],
    explain: bool,
    registers: int | None,
    kind: str | None,
    dialect: str | None,
    grammar: str | None,
    output: str | None,
    params: tuple[str, ...],
    encoding: str | None,
) -> None:
    """Convert three-address code or P-code to another form, and optimise it."""
    from sdt.backend import forms
    from sdt.backend.optimising.passes import PASSES, changes
    from sdt.backend.request import BadRequest

    for name in passes:
        if name not in PASSES:
            near = suggestion(name, PASSES) or f"; they are {listed([*PASSES], 'and')}"
            raise click.UsageError(f"there is no pass {name}{near}")
    allocates = form in forms.risc_forms()
    if registers is not None and not allocates:
        raise click.UsageError(f"--registers is only for {listed(forms.risc_forms(), 'and')}")
    if output is not None:
        refuse_overwriting(output, file, grammar or file)
    listing = script.read(file, encoding)
    program = forms.read(*_code_in(listing, grammar, params, kind, dialect), dialect)
    report(program.doubts)
    try:
        lines = forms.convert(
            program,
            form,
            # With no allocation to explain, --explain would have nothing to say without -O.
            passes or (PASSES if every_pass or (explain and not allocates) else ()),
            (lambda *change: say("\n".join(changes(*change)))) if explain else None,
            warn=lambda warning: say(f"{listing.name}: warning: {warning}"),
            explain=say if explain else None,
            registers=registers,
        )
    except BadRequest as bad:
        raise click.UsageError(str(bad)) from None
    if output in (None, "-"):
        sys.stdout.writelines(f"{line}\n" for line in [*lines])
    else:
        save(str(output), (f"{line}\n" for line in lines))


def _code_in(
    source: Source,
    grammar: str | None,
    params: tuple[str, ...],
    kind: str | None,
    dialect: str | None,
) -> tuple[Source, str]:
    target = None
    if grammar is None:
        refuse_params(params)
        report(source.notes)
    else:
        translator = set_params(params, load_translator(grammar))
        code = script.translate(translator, source)
        source = Source(code._for_any_machine(), f"{source.name} (listing)")
        target = translator.target
    target = None if kind else target or recognise(source, dialect)
    if target and not target.to_three_address:
        raise click.UsageError(
            f"{source.name} is code for {target.name}; convert reads three-address code and P-code,"
            " and --from names one of them"
        )
    kind = kind or (target.name if target else _DEFAULT)
    if dialect and dialect not in bundled_target(kind).dialects:
        raise click.UsageError(f"{kind} has no dialect {dialect}")
    return source, kind
