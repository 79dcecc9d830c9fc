"""The Java virtual machine, from Jasmin's assembly."""

import re

from sdt_runtime.machine.toolchain import STEM, Toolchain
from sdt_runtime.target import Target

_COMMANDS = ["jasmin {file}", "java -XX:TieredStopAtLevel=1 -cp . {stem}"]
_CLASS = re.compile(r"(?m)^[ \t]*\.class[ \t]+(?:[a-z]+[ \t]+)*([\w$][\w$/.]*)")


class _Jasmin(Toolchain):
    packages = {"jasmin": "jasmin-sable", "java": "default-jre-headless"}  # noqa: RUF012

    def commands_for(self, listing: str, file: str) -> list[list[str]]:
        """java is given the class that the listing names."""
        assemble, run = super().commands_for(listing, file)
        declared = _CLASS.search(listing)
        return [assemble, [*run[:-1], declared[1] if declared else STEM]]

    def has_failed(self, status: int, printed: str) -> bool:
        """Jasmin's status is 0 even after an error."""
        return status != 0 or bool(re.search(r"Found [0-9]+ errors?", printed))


target = Target("jvm", extension=".j", summary="Jasmin's assembly, run by java", commands=_COMMANDS)
target.toolchain = _Jasmin(_COMMANDS)
