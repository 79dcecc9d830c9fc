"""The commands of a machine that is an outside program."""

import errno
import os
import posixpath
import re
import shlex
from collections.abc import Sequence

from sdt_runtime.machine.definition import BadTarget
from sdt_runtime.machine.known_programs import program_of

STEM = "program"

_FIELD = re.compile(r"\{(file|stem)\}")


class Toolchain:
    def __init__(
        self, commands: Sequence[str], extension: str | None, files: Sequence[str]
    ) -> None:
        self.file, self._files = STEM + (extension or ""), files
        if self.file in files:
            raise BadTarget(f"the listing is saved as {self.file}, so that cannot be in files")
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

    def commands_for(self, listing: str) -> list[list[str]]:
        return [program_of(each).command(each, listing, STEM) for each in self._filled()]

    def _filled(self) -> list[list[str]]:
        fields = {"file": self.file, "stem": STEM}
        return [
            [_FIELD.sub(lambda field: fields[field[1]], word) for word in command]
            for command in self.commands
        ]

    def packages(self) -> list[str]:
        """Debian's, as far as they are known."""
        return sorted({package for each in self.commands if (package := program_of(each).package)})

    def check_installed(self) -> None:
        """Raises OSError, with the name of a program that is missing."""
        import shutil

        for number, command in enumerate(self._filled()):
            program = command[0]
            if in_scratch_folder(program):
                # A later command's program may be made by an earlier one.
                if number == 0 and posixpath.normpath(program) not in (self.file, *self._files):
                    raise NotInScratchFolder(program)
            elif not _FIELD.search(self.commands[number][0]) and shutil.which(program) is None:
                package = program_of(command).package
                cure = f"; on Debian or Ubuntu: apt install {package}" if package else ""
                raise OSError(errno.ENOENT, f"this program is not installed{cure}", program)


def in_scratch_folder(program: str) -> bool:
    return "/" in program and not os.path.isabs(program)


class NotInScratchFolder(OSError):
    def __init__(self, program: str) -> None:
        message = (
            "the commands run in a scratch folder, and none has made this there; to bring it,"
            f' give the target files=["{posixpath.normpath(program)}"]'
        )
        super().__init__(errno.ENOENT, message, program)
