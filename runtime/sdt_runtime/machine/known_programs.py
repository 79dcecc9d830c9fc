"""What some outside programs do in their own way. It holds in any target's commands."""

import os
import re
from collections.abc import Mapping
from functools import cache


class OutsideProgram:
    """One of which sdt knows nothing."""

    package: str | None = None  # Debian's
    environment: Mapping[str, str] = {}
    uses_c_streams = False
    noise: str | None = None  # a pattern for what it says that is of no use to a student

    def command(self, words: list[str], listing: str, stem: str) -> list[str]:
        return words

    def has_failed(self, status: int, said: str) -> bool:
        """As a command other than the last."""
        return status != 0

    def has_refused(self, status: int, said: str) -> bool:
        """As the last: whether it failed since the code is wrong, rather than with a fault."""
        # A shell, env, stdbuf and the dynamic linker all tell so of what they cannot start.
        return status in (126, 127) and bool(said)

    def culprit(self, said: str) -> str | None:
        """A pattern for the line of the listing that it complains of, if it names none rightly."""
        return None

    def tidied(self, said: str) -> str:
        return re.sub(self.noise, "", said) if self.noise else said


class _Gcc(OutsideProgram):
    package = "gcc"


class _LlvmTool(OutsideProgram):
    package = "llvm"
    noise = r"(?s)PLEASE submit a bug report.*"

    def command(self, words: list[str], listing: str, stem: str) -> list[str]:
        # Later versions read the type ptr by themselves, and do not know the option.
        is_wanted = re.search(r"(?<![%@\w.])ptr\b", listing) and "-opaque-pointers" not in words
        if is_wanted and _llvm_version(words[0]) == 14:
            return [words[0], "-opaque-pointers", *words[1:]]
        return words


class _Lli(_LlvmTool):
    uses_c_streams = True

    def has_refused(self, status: int, said: str) -> bool:
        own = r"(?m)^(?:\S*\blli[-0-9]*: |JIT session error|LLVM ERROR|[0-9]+\.\s+Running pass)"
        return bool(re.search(own, said))

    def culprit(self, said: str) -> str | None:
        symbol = re.search(r"Symbols not found: \[ ([^\s,]+)", said)
        return symbol and rf'^(?!\s*declare\b)[^;]*@"?{re.escape(symbol[1])}(?![\w.$-])'


@cache
def _llvm_version(program: str) -> int | None:
    import subprocess

    printed = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
    found = re.search(r"LLVM version ([0-9]+)", printed)
    return int(found[1]) if found else None


# Java takes from the locale how it reads the listing and prints, and the language of its errors.
_JAVA_LOCALE = {"LC_ALL": "C.UTF-8"}
_JAVA_GREETING = r"Picked up JAVA_TOOL_OPTIONS.*"


class _Jasmin(OutsideProgram):
    package = "jasmin-sable"
    environment = _JAVA_LOCALE
    noise = rf"(?m)^(?:{_JAVA_GREETING}|\tat .*|jas\.jasError.*)\n|^\S+:[0-9]+: (?=JAS Error Label)"

    def has_failed(self, status: int, said: str) -> bool:
        """Its status is 0 even after an error."""
        return status != 0 or bool(re.search(r"Found [0-9]+ errors?", said))

    def culprit(self, said: str) -> str | None:
        """For a label that is never placed, it names the end of the file."""
        found = re.search(r"Label: (\S+) has not been added", said)
        label = found and re.escape(found[1])
        return label and rf'^(?:[^;"]*[^\s;"][\s:]+|\s*){label}(?!\S)'


class _Java(OutsideProgram):
    package = "default-jre-headless"
    environment = _JAVA_LOCALE
    noise = rf"(?m)^(?:{_JAVA_GREETING}|\tat java\.base/.*|\t\.\.\. [0-9]+ more)\n"

    def command(self, words: list[str], listing: str, stem: str) -> list[str]:
        """In place of the stem, it is given the class that the listing names."""
        named = re.search(r"(?m)^[ \t]*\.class[ \t]+(?:[a-z]+[ \t]+)*([\w$][\w$/.]*)", listing)
        return [named[1] if named and word == stem else word for word in words]

    def has_refused(self, status: int, said: str) -> bool:
        """Java links a name only when the program gets there, but that is wrong code too."""
        linkage = (
            "NoClassDefFound|NoSuchMethod|NoSuchField|Verify|ClassFormat|IllegalAccess"
            "|IncompatibleClassChange|AbstractMethod|Instantiation|UnsatisfiedLink"
        )
        launcher = "Could not|Unable to|LinkageError|Main method|A JNI error|no main"
        return bool(re.search(rf"(?m)^Error: (?:{launcher})|java\.lang\.(?:{linkage})Error", said))

    def culprit(self, said: str) -> str | None:
        if missing := re.search(r"NoClassDefFoundError: (\S+)", said):
            return rf"^\s*(?:invoke|get|put|new)\w*\s+{re.escape(missing[1])}(?![\w$])"
        missing = re.search(r"NoSuch\w+Error: (?:.*?([\w$<>]+)\(|([\w$]+)$)", said, re.MULTILINE)
        return missing and rf"^\s*(?:invoke|get|put).*[/.]{re.escape(missing[1] or missing[2])}[( ]"


_KNOWN = {
    "gcc": _Gcc(),
    **dict.fromkeys(["llvm-as", "llvm-link", "llc"], _LlvmTool()),
    "lli": _Lli(),
    "jasmin": _Jasmin(),
    "java": _Java(),
}


def program_of(command: list[str]) -> OutsideProgram:
    """A version, as in lli-14, makes no difference."""
    name = re.sub(r"(?:-[0-9]+)?(?:\.exe)?$", "", os.path.basename(command[0]))
    if name == "java" and any(word.endswith("jasmin.jar") for word in command):
        name = "jasmin"
    return _KNOWN.get(name, OutsideProgram())
