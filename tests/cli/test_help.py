from importlib.metadata import version

import pytest

from sdt.cli import sdt as group
from support import sdt

COMMANDS = {name: group.get_command(None, name) for name in group.list_commands(None)}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_an_example_of_itself(name):
    assert f"sdt {name}" in COMMANDS[name].epilog


def test_the_help_gives_each_command_a_whole_sentence():
    shown = " ".join(sdt("--help").stdout.split())
    for name, command in COMMANDS.items():
        sentence = " ".join(command.help.split()).split(". ")[0]
        assert f" {name} {sentence}" in shown


def test_the_version_is_the_installed_one():
    assert sdt("--version").stdout == f"sdt {version('sdt')}\n"
