"""Options that several commands take."""

from collections.abc import Callable, Iterable
from functools import cached_property

import click

from sdt_runtime.machine.core import LARGEST_MEMORY
from sdt_runtime.translating.params import HELP
from sdt_runtime.translating.script import is_text_encoding


class LateChoice(click.Choice):  # type: ignore[type-arg]
    """Its choices are worked out when they are needed, since that loads every target."""

    def __init__(self, find: Callable[[], Iterable[str]]) -> None:
        self._find, self.case_sensitive = find, True

    @cached_property
    def choices(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(self._find())


def _known_encoding(
    context: click.Context, option: click.Parameter, name: str | None
) -> str | None:
    if name is not None and not is_text_encoding(name):
        raise click.BadParameter(f"there is no text encoding called {name}")
    return name


encoding = click.option(
    "--encoding",
    metavar="NAME",
    callback=_known_encoding,
    help="The encoding of the file to read. By default UTF-8, UTF-16 or Windows-1252, by content.",
)
memory = click.option(
    "--memory", metavar="N", type=click.IntRange(1, LARGEST_MEMORY), help="Words of data."
)
params = click.option("--param", "params", metavar="NAME=VALUE", multiple=True, help=HELP)
strict = click.option("--strict", is_flag=True, help="Fail on a warning too.")
start = click.option("--start", metavar="RULE", help="Start from this rule, to try it by itself.")
