"""Answers a shell that asks how a command line may go on."""

import glob

import click
from click.shell_completion import CompletionItem, shell_complete

from sdt.bundled import bundled


def complete(group: click.Group, request: str) -> int:
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        for parameter in command.params if command else []:
            # click offers nothing for plain text, and most of ours names a file.
            if parameter.type is click.STRING and parameter.metavar not in ("NAME", "RULE"):
                parameter.type = _File()
    return shell_complete(group, {}, "sdt", "_SDT_COMPLETE", request)


class _File(click.types.StringParamType):
    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        is_grammar = param.name in ("grammar", "grammars")
        names = [name for name in bundled() if is_grammar and name.startswith(incomplete)]
        if names and not glob.glob(f"{glob.escape(incomplete)}*"):
            return [CompletionItem(name) for name in names]
        return [CompletionItem(incomplete, type="file")]
