"""Runs a listing with the commands of its target, in a scratch folder."""

import os
import posixpath
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, NamedTuple

from sdt_runtime.machine.blame import late_stretch
from sdt_runtime.machine.carried_files import Executable, read_carried, write_carried
from sdt_runtime.machine.description import Target
from sdt_runtime.machine.known_programs import OutsideProgram, program_of
from sdt_runtime.machine.outcomes import MachineFault
from sdt_runtime.machine.toolchain import STEM, NotInScratchFolder, in_scratch_folder
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, diagnose
from sdt_runtime.text.places import Place
from sdt_runtime.text.source import Source

_LINES_SHOWN = 12
_MOST_READ = 1 << 16
_MOST_HELD = 1 << 24
_FILE_NAME = re.compile(r"[\w.][\w./-]*\.[A-Za-z]\w*")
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

    def __init__(
        self,
        target: Target,
        listing: Source,
        origins: Sequence[Place | None] = (),
        files: Mapping[str, bytes] | None = None,
    ) -> None:
        """`files` are the target's, if they are read already."""
        assert target.toolchain is not None
        self._toolchain, self._listing, self._origins = target.toolchain, listing, origins
        self._file = target.toolchain.file
        self._files = read_carried(target.folder, target.files) if files is None else files

    def launch(self, command: list[str], folder: Path, streams: Streams, is_last: bool) -> int:
        """Gives the exit status, which is negative after a signal."""
        stdin, stdout, stderr = streams
        environment = {**os.environ, **program_of(command).environment}
        return subprocess.call(
            command, cwd=folder, stdin=stdin, stdout=stdout, stderr=stderr, env=environment
        )

    def run(self, streams: Streams) -> None:
        """Raises OSError for a missing program, TranslationError for wrong code, MachineFault."""
        self._toolchain.check_installed()
        *earlier, last = commands = self._toolchain.commands_for(self._listing.text)
        with tempfile.TemporaryDirectory(prefix="sdt-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            self._fill(folder, commands)
            for command in earlier:
                self._prepare(command, folder)
            _check_present(last, folder)
            self._run_last(last, folder, streams)

    def _fill(self, folder: Path, commands: list[list[str]]) -> None:
        text = self._listing.text.removesuffix("\n") + "\n"
        contents = {**self._files, self._file: text.encode(errors="backslashreplace")}
        # An archive or a copy may have lost the execute bit.
        programs = {posixpath.normpath(command[0]) for command in commands}
        for name, content in contents.items():
            write_carried(folder / name, Executable(content) if name in programs else content)

    def _run_last(self, command: list[str], folder: Path, streams: Streams) -> None:
        program = program_of(command)
        with tempfile.TemporaryFile() as held:
            # What a noisy program says is held back until it ends, to be tidied.
            errors = streams.errors or (held if program.noise else None)
            is_refused = False
            try:
                words = self._unbuffered(command)
                status = self.launch(words, folder, streams._replace(errors=errors), is_last=True)
                said = _text_of(errors, _MOST_HELD) if errors else ""
                is_refused = status != 0 and program.has_refused(status, said)
            finally:
                if not is_refused:
                    sys.stderr.write(self._shown(program, _text_of(held, _MOST_HELD)))
        if is_refused:
            raise TranslationError([self._report(_refusal(command), program, said)])
        if streams.output is None and _ending(status).endswith("SIGPIPE"):
            raise BrokenPipeError
        if status:
            unseen = said if streams.errors else ""
            raise MachineFault(self._report(f"the program {_ending(status)}", program, unseen), 0)

    def _unbuffered(self, command: list[str]) -> list[str]:
        """C's library would lose what a program printed before a signal ends it."""
        is_native = program_of(command).uses_c_streams or in_scratch_folder(command[0])
        # stdbuf preloads a library, which these cannot take.
        words = (word for each in self._toolchain.commands for word in each)
        is_special = any(word.startswith(("-m32", "-fsanitize")) for word in words)
        if is_native and not is_special and sys.platform == "linux" and shutil.which("stdbuf"):
            return ["stdbuf", "-o0", *command]
        return command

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
        _check_present(command, folder)
        with tempfile.TemporaryFile() as nothing, tempfile.TemporaryFile() as both:
            status = self.launch(command, folder, Streams(nothing, both, both), is_last=False)
            said = _text_of(both)
        if (program := program_of(command)).has_failed(status, said):
            report = self._report(_refusal(command), program, said)
            raise TranslationError([self._with_missing_files(report, command, folder)])

    def _with_missing_files(
        self, report: Diagnostic, command: list[str], folder: Path
    ) -> Diagnostic:
        for word in command[1:]:
            is_named = any(word in line for line in report.details)
            is_missing = _FILE_NAME.fullmatch(word) and not (folder / word).exists()
            if is_named and is_missing and STEM not in word:
                hint = NotInScratchFolder(word).strerror
                return report._replace(details=(*report.details, f"{word}: {hint}"))
        return report

    def _shown(self, program: OutsideProgram, said: str) -> str:
        return program.tidied(said).replace(self._file, self._listing.name)

    def _line_blamed(self, program: OutsideProgram, said: str) -> int | None:
        """Its index in the listing."""
        lines = self._listing.text.split("\n")
        if culprit := program.culprit(said):
            return next((at for at, line in enumerate(lines) if re.search(culprit, line)), None)
        named = re.search(rf"{re.escape(self._file)}(?::|\", line )([1-9][0-9]{{0,8}})", said)
        return named and min(int(named[1]), len(lines)) - 1

    def _report(self, message: str, program: OutsideProgram, said: str) -> Diagnostic:
        listing = self._listing
        lines = self._shown(program, said).strip().splitlines()
        lines = [line for line in lines if not line.startswith("Picked up JAVA_TOOL_OPTIONS")]
        details = (*lines[:_LINES_SHOWN], *["..."] * (len(lines) > _LINES_SHOWN))
        if (index := self._line_blamed(program, said)) is None:
            return Diagnostic("error", message, listing.name, details=details)
        is_known = index < len(self._origins) and not late_stretch(self._origins, index)
        if origin := is_known and self._origins[index]:
            instruction = listing.text.split("\n")[index].strip()
            return diagnose("error", message, origin, f"it emits {instruction}", *details)
        return diagnose("error", message, listing.line_place(index + 1), *details)


def _refusal(command: list[str]) -> str:
    return f"{command[0]} refuses this code"


def _check_present(command: list[str], folder: Path) -> None:
    program = folder / command[0]
    if in_scratch_folder(command[0]) and not (program.exists() or shutil.which(program)):
        raise NotInScratchFolder(command[0])


def _ending(status: int) -> str:
    if status > 0:
        return f"ends with status {status}"
    name = next((each.name for each in signal.Signals if each == -status), f"signal {-status}")
    return f"is ended by {name}" + (f": {_SIGNALS[name]}" if name in _SIGNALS else "")


def _text_of(file: IO[bytes], most: int = _MOST_READ) -> str:
    file.seek(0)
    return file.read(most).decode(errors="replace").replace("\r\n", "\n")
