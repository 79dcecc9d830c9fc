"""LLVM's intermediate code, checked by llvm-as and run by lli."""

import re
from functools import cache

from sdt_runtime.machine.toolchain import Toolchain
from sdt_runtime.target import Target

_COMMANDS = ["llvm-as {file} -o {stem}.bc", "lli {stem}.bc"]


class _Llvm(Toolchain):
    packages = dict.fromkeys(["llvm-as", "lli"], "llvm")

    def commands_for(self, listing: str, file: str) -> list[list[str]]:
        commands = super().commands_for(listing, file)
        # Later versions read the type ptr by themselves, and do not know the option.
        if re.search(r"(?<![%@\w.])ptr\b", listing) and _version() == 14:
            return [[program, "-opaque-pointers", *rest] for program, *rest in commands]
        return commands


@cache
def _version() -> int | None:
    import subprocess

    printed = subprocess.run(["llvm-as", "--version"], capture_output=True, text=True).stdout
    found = re.search(r"LLVM version ([0-9]+)", printed)
    return int(found[1]) if found else None


target = Target("llvm", extension=".ll", summary="LLVM's IR, run by lli", commands=_COMMANDS)
target.toolchain = _Llvm(_COMMANDS)
