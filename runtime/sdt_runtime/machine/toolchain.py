"""The commands of a machine that is an outside program."""

import errno
import re
import shlex
from collections.abc import Mapping, Sequence

from sdt_runtime.machine.definition import BadTarget

STEM = "program"

_FIELD = re.compile(r"\{(file|stem)\}")


class Toolchain:
    """A bundled target may refine this, for what its programs do in their own way."""

    packages: Mapping[str, str] = {}  # Debian's, for each program

    def __init__(self, commands: Sequence[str]) -> None:
        is_list = isinstance(commands, list | tuple) and all(isinstance(x, str) for x in commands)
        try:
            self.commands = [shlex.split(command) for command in commands] if is_list else []
        except ValueError:
            raise BadTarget("a quote in a command is never closed") from None
        if not self.commands or not all(self.commands):
            raise BadTarget('commands takes a list of them, as in commands=["lli {file}"]')
        words = [word for command in self.commands for word in command]
        for word in words:
            if word in ("|", "<", ">", ">>", "&&", ";", "2>&1"):
                raise BadTarget(f"no shell runs a command, so {word} cannot work; list each one")
        if not any(_FIELD.search(word) or STEM in word for word in words):
            raise BadTarget("no command is given the listing; write {file} where its name goes")

    def commands_for(self, listing: str, file: str) -> list[list[str]]:
        fields = {"file": file, "stem": STEM}
        return [
            [_FIELD.sub(lambda field: fields[field[1]], word) for word in command]
            for command in self.commands
        ]

    def has_failed(self, status: int, printed: str) -> bool:
        """For a command other than the last."""
        return status != 0

    def programs(self) -> list[str]:
        """Those that have to be installed, rather than made by an earlier command."""
        firsts = (command[0] for command in self.commands)
        return [x for x in firsts if not _FIELD.search(x) and not x.startswith("./")]

    def check_installed(self) -> None:
        """Raises OSError, with the name of a program that is missing."""
        import shutil

        for program in self.programs():
            if shutil.which(program) is None:
                package = self.packages.get(program)
                cure = f"; on Debian or Ubuntu: apt install {package}" if package else ""
                raise OSError(errno.ENOENT, f"this program is not installed{cure}", program)
