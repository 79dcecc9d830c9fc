"""Standard input, for a program that is running."""

import io
import sys
from collections.abc import Iterator
from typing import cast

from sdt_runtime.text.files import decode, decode_windows_1252, wide_encoding
from sdt_runtime.text.source import Source

_PROMPT = "? "


def input_lines() -> Iterator[str]:
    """Each line is read when the program needs it, and on a terminal it is prompted for."""
    if sys.stdin is None:
        return
    stream = cast(io.BufferedReader, sys.stdin.buffer)
    is_terminal = stream.isatty()
    sys.stdout.flush()
    if not is_terminal and wide_encoding(stream.peek(4)):
        yield from decode(stream.read(), "<stdin>").text.splitlines(keepends=True)
        return
    while True:
        sys.stdout.flush()
        if is_terminal:
            print(_PROMPT, end="", file=sys.stderr, flush=True)
        line = stream.readline()
        if not line:
            return
        try:
            text = line.decode()
        except UnicodeDecodeError:
            text = decode_windows_1252(line)
        yield Source(text, "<stdin>").text
