"""sdt list"""

import click

from sdt.bundled import BY_ENDING, SAMPLES, TEMPLATES, bundled, summary
from sdt_runtime.targets.guessing import machines as targets


@click.command("list", epilog="Example: sdt list")
def list_() -> None:
    """Show the bundled grammars, the machines and the assignment templates."""
    from rich.console import Console
    from rich.table import Column, Table

    def table(title: str) -> Table:
        return Table(Column(title, no_wrap=True), "files", "", box=None, pad_edge=False)

    endings = {grammar: ending for ending, grammar in BY_ENDING.items()}
    grammars, machines = table("grammar"), table("machine")
    for name, path in bundled().items():
        grammars.add_row(name, endings.get(name, ""), summary(path))
    for target in targets():
        machines.add_row(target.name, target.extension, target.summary)
    templates = Table("template", "", box=None, pad_edge=False)
    for name, about in TEMPLATES.items():
        templates.add_row(name, about)
    console = Console(markup=False, highlight=False)
    # Left to write by itself, rich would end a closed pipe with "the input is wrong".
    with console.capture() as listing:
        console.print(grammars, "", machines, "", templates)
    click.echo(f"{listing.get()}\nSample programs are in {SAMPLES}")
