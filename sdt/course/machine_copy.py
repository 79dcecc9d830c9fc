"""Checks that a course's machine works from the files that go with it, and from no others."""

import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from sdt.course.assignment import Assignment
from sdt.course.folders import shown_as, write_files
from sdt_runtime.machine.description import Target
from sdt_runtime.machine.ports import Ports
from sdt_runtime.machine.target_file import load_target
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.source import Source


def check_copy(assignment: Assignment, files: Mapping[str, str | bytes]) -> None:
    """Else a file that is left behind would cost every student the marks."""
    if assignment.machine_text is None:
        return
    path = [*sys.path]
    with tempfile.TemporaryDirectory() as folder, shown_as(Path(folder), Path()):
        write_files(Path(folder), files)
        file = str(Path(folder, str(assignment.machine)))
        try:
            _try(load_target(assignment.machine_text, file), file)
        finally:
            sys.path[:] = path


def _try(target: Target, file: str) -> None:
    if target.toolchain:
        for word in (word for command in target.toolchain.commands for word in command):
            if word.startswith(target.folder) and not os.path.exists(word):
                message = f"a command needs {word}; name it in the target's files"
                raise TranslationError([Diagnostic("error", message, file, target.made_at[1])])
        return
    try:
        target.load(Source("", "listing"), Ports.closed())
    except TranslationError as wrong:
        # It may fairly refuse to start on an empty program.
        if isinstance(wrong.__cause__, FileNotFoundError):
            raise
