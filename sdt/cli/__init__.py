"""The command line. A command imports what it needs when it runs, so that each starts at once."""

import sys

import click

from sdt import __version__
from sdt.cli.build import build
from sdt.cli.catalogue import list_
from sdt.cli.check import check
from sdt.cli.convert import convert
from sdt.cli.course import export, handout, new, record
from sdt.cli.debug import debug
from sdt.cli.explore import explore
from sdt.cli.grading import grade, mutate, test
from sdt.cli.importing import import_
from sdt.cli.run import run
from sdt.cli.translate import translate
from sdt_runtime.text.console import Status, guarded


@click.group(
    commands=[
        build,
        check,
        import_,
        translate,
        run,
        debug,
        convert,
        explore,
        list_,
        new,
        record,
        handout,
        test,
        grade,
        mutate,
        export,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, message="sdt %(version)s")
def sdt() -> None:
    """Build one-pass translators from Yacc-style grammars, and run the code that they emit."""


def main() -> None:
    sys.exit(guarded(_dispatch))


def _dispatch() -> int:
    # Not click's own `main`, which would end a closed pipe or Ctrl-C with "the input is wrong".
    try:
        with sdt.make_context("sdt", sys.argv[1:]) as context:
            return sdt.invoke(context) or Status.DONE
    except click.ClickException as failure:
        failure.show()
        return Status.WRONG_USAGE
    except click.exceptions.Exit as stop:
        return stop.exit_code
