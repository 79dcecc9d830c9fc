"""Runs a listing with the commands of its target, in a scratch folder."""

import re
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO, NamedTuple

from sdt_runtime.machine.blame import late_stretch
from sdt_runtime.machine.description import Target
from sdt_runtime.machine.outcomes import MachineFault
from sdt_runtime.machine.toolchain import STEM
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.source import Place, Source, diagnose

_LINES_SHOWN = 12
_MOST_READ = 1 << 16
_SIGNALS = {
    "SIGFPE": "division by zero, or another arithmetic fault",
    "SIGSEGV": "a bad address, or a stack that overflows",
}


class Streams(NamedTuple):
    """A command's standard input, output and error. With None, it has those of this process."""

    input: IO[bytes] | None = None
    output: IO[bytes] | None = None
    errors: IO[bytes] | None = None


class OutsideRun:
    """The grader refines `launch`, to keep each command within its limits."""

    def __init__(self, target: Target, listing: Source, origins: Sequence[Place | None] = ()):
        assert target.toolchain is not None
        self._toolchain, self._listing, self._origins = target.toolchain, listing, origins
        self._file = STEM + (target.extension or "")

    def launch(self, command: list[str], folder: Path, streams: Streams, is_last: bool) -> int:
        """Gives the exit status, which is negative after a signal."""
        stdin, stdout, stderr = streams
        return subprocess.call(command, cwd=folder, stdin=stdin, stdout=stdout, stderr=stderr)

    def run(self, streams: Streams) -> None:
        """Raises OSError for a missing program, TranslationError for wrong code, MachineFault."""
        self._toolchain.check_installed()
        *earlier, last = self._toolchain.commands_for(self._listing.text, self._file)
        with tempfile.TemporaryDirectory(prefix="sdt-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            text = self._listing.text.removesuffix("\n") + "\n"
            (folder / self._file).write_text(text, "utf-8", "backslashreplace")
            for command in earlier:
                self._prepare(command, folder)
            status = self.launch(last, folder, streams, is_last=True)
        if streams.output is None and _ending(status).endswith("SIGPIPE"):
            raise BrokenPipeError
        if status:
            printed = _text_of(streams.errors) if streams.errors else ""
            raise MachineFault(self._report(f"the program {_ending(status)}", printed), 0)

    def captured(self, input: str) -> str:
        """What the program prints. A MachineFault has that as its `output`."""
        with (
            tempfile.TemporaryFile() as given,
            tempfile.TemporaryFile() as output,
            tempfile.TemporaryFile() as errors,
        ):
            given.write(input.encode(errors="replace"))
            given.seek(0)
            try:
                self.run(Streams(given, output, errors))
            except MachineFault as fault:
                fault.output = _text_of(output, -1)
                raise
            return _text_of(output, -1)

    def _prepare(self, command: list[str], folder: Path) -> None:
        with tempfile.TemporaryFile() as nothing, tempfile.TemporaryFile() as said:
            status = self.launch(command, folder, Streams(nothing, said, said), is_last=False)
            printed = _text_of(said)
        if self._toolchain.has_failed(status, printed):
            raise TranslationError([self._report(f"{command[0]} refuses this code", printed)])

    def _report(self, message: str, printed: str) -> Diagnostic:
        """At the line that the outside program names, if it names one."""
        listing = self._listing
        lines = printed.replace(self._file, listing.name).strip().splitlines()
        lines = [line for line in lines if not line.startswith("Picked up JAVA_TOOL_OPTIONS")]
        details = (*lines[:_LINES_SHOWN], *["..."] * (len(lines) > _LINES_SHOWN))
        named = re.search(rf"{re.escape(self._file)}(?::|\", line )([1-9][0-9]{{0,8}})", printed)
        if named is None:
            return Diagnostic("error", message, listing.name, details=details)
        index = min(int(named[1]) - 1, listing.text.count("\n"))
        is_known = index < len(self._origins) and not late_stretch(self._origins, index)
        if origin := is_known and self._origins[index]:
            instruction = listing.text.split("\n")[index].strip()
            return diagnose("error", message, origin, f"it emits {instruction}", *details)
        return diagnose("error", message, listing.line_place(index + 1), *details)


def _ending(status: int) -> str:
    if status > 0:
        return f"ends with status {status}"
    name = next((each.name for each in signal.Signals if each == -status), f"signal {-status}")
    return f"is ended by {name}" + (f": {_SIGNALS[name]}" if name in _SIGNALS else "")


def _text_of(file: IO[bytes], most: int = _MOST_READ) -> str:
    file.seek(0)
    return file.read(most).decode(errors="replace").replace("\r\n", "\n")
