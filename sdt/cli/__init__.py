"""The command line. A command imports what it needs when it runs, so that each starts at once."""

import os
import sys
from importlib import import_module

import click

from sdt import __version__
from sdt_runtime.text.console import Status, guarded

# Each command's module in this package, and its function there.
_COMMANDS = {
    "build": ("build", "build"),
    "check": ("check", "check"),
    "import": ("importing", "import_"),
    "translate": ("translate", "translate"),
    "run": ("run", "run"),
    "debug": ("debug", "debug"),
    "convert": ("convert", "convert"),
    "explore": ("explore", "explore"),
    "list": ("catalogue", "list_"),
    "new": ("course", "new"),
    "record": ("course", "record"),
    "handout": ("course", "handout"),
    "test": ("grading", "test"),
    "grade": ("grading", "grade"),
    "mutate": ("grading", "mutate"),
    "export": ("course", "export"),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # For a name that is not here, click suggests the nearest of those that are loaded.
        for name in [cmd_name] if cmd_name in _COMMANDS else _COMMANDS:
            module, function = _COMMANDS[name]
            self.add_command(getattr(import_module(f"{__name__}.{module}"), function))
        return super().get_command(ctx, cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """In the order of use, each with its whole first sentence, which click would cut short."""
        commands = filter(None, (self.get_command(ctx, name) for name in _COMMANDS))
        with formatter.section("Commands"):
            formatter.write_dl(
                [(str(each.name), each.get_short_help_str(sys.maxsize)) for each in commands]
            )


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="`sdt COMMAND --help` gives a command's options and an example.",
)
@click.version_option(__version__, message="sdt %(version)s")
def sdt() -> None:
    """Build one-pass translators from Yacc-style grammars, and run the code that they emit."""


def main() -> None:
    sys.exit(guarded(_dispatch))


def _dispatch() -> int:
    if request := os.environ.get("_SDT_COMPLETE"):
        from sdt.cli.completion import complete

        return complete(sdt, request)
    # Not click's own `main`, which would end a closed pipe or Ctrl-C with "the input is wrong".
    try:
        with sdt.make_context("sdt", sys.argv[1:]) as context:
            return sdt.invoke(context) or Status.DONE
    except click.ClickException as failure:
        from sdt.cli.mistaken_files import usage_hint

        failure.show()
        if hint := usage_hint(failure.format_message(), sys.argv[1:]):
            click.echo(hint, err=True)
        return Status.WRONG_USAGE
    except click.exceptions.Exit as stop:
        return stop.exit_code
