"""Standard output and standard error, for the command line and for a module run as a script."""

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterable
from enum import IntEnum

from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, readable

# What to pass as `errors` when encoding text that may hold a file's name.
WITH_NAMES = "sdt-names"


def _encode_name(failure: UnicodeError) -> tuple[str | bytes, int]:
    if not isinstance(failure, UnicodeEncodeError) or failure.encoding != "utf-8":
        return codecs.backslashreplace_errors(failure)
    text = readable(failure.object[failure.start : failure.end])
    return text.encode(errors="backslashreplace"), failure.end


codecs.register_error(WITH_NAMES, _encode_name)

# For every command and script, so that a walk of a tree gets as far under one as under another.
RECURSION_LIMIT = 3000


class Status(IntEnum):
    DONE = 0
    WRONG_INPUT = 1
    WRONG_USAGE = 2
    FAULT = 3
    STEP_LIMIT = 4
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def report(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        say(str(diagnostic))


def say(text: str) -> None:
    """Print to standard error, after whatever standard output still holds."""
    sys.stdout.flush()
    print(text, file=sys.stderr)


def guarded(command: Callable[[], int]) -> int:
    """Run a command, turning each failure that is no bug into a message and an exit status."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    _prepare_streams()
    try:
        try:
            return command()
        finally:
            sys.stdout.flush()
    except TranslationError as failure:
        print(failure, file=sys.stderr)
        return Status.WRONG_INPUT
    except BrokenPipeError:
        _silence_output()
        return Status.PIPE_CLOSED
    except OSError as failure:
        if failure.filename is None:
            _silence_output()
        name = failure.filename or "<stdout>"
        print(f"{name}: error: {failure.strerror or failure}", file=sys.stderr)
        return Status.WRONG_USAGE
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return Status.INTERRUPTED


def _prepare_streams() -> None:
    if sys.stdout is None:
        sys.stdout = io.StringIO()
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            # A redirected listing is read again later, so it must not depend on the locale.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors=WITH_NAMES)


def _silence_output() -> None:
    """Python flushes standard output again on exit, which would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
