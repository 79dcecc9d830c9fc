"""Standard input, standard output and Ctrl-C, for a program that is running."""

import io
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import cast

from sdt_runtime.text.console import say
from sdt_runtime.text.files import (
    SOURCE_LIMIT,
    decode_windows_1252,
    read_standard_input,
    refuse_over,
    wide_encoding,
)
from sdt_runtime.text.source import Source

_BATCH = 1 << 16


class Interrupts:
    """Holds Ctrl-C back until the machine is between two steps. A second one is not held."""

    def __init__(self) -> None:
        self._is_pending = False
        self._is_waiting = False
        self.ended_a_wait = False

    @contextmanager
    def deferred(self) -> Iterator[None]:
        is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if not is_ours or threading.current_thread() is not threading.main_thread():
            yield
            return
        signal.signal(signal.SIGINT, self._on_signal)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            self._is_pending = False

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Around a wait for input, which Ctrl-C ends at once."""
        self._is_waiting = True
        try:
            self.check()
            yield
        except KeyboardInterrupt:
            self.ended_a_wait = True
            raise
        finally:
            self._is_waiting = False

    def _on_signal(self, *_: object) -> None:
        if self._is_pending or self._is_waiting:
            raise KeyboardInterrupt
        self._is_pending = True

    def check(self) -> None:
        if self._is_pending:
            raise KeyboardInterrupt


class Screen:
    """On a terminal, what sdt says starts on a fresh line after what the program wrote."""

    def __init__(self) -> None:
        self.is_mid_line = False
        self.write = self._write_to_terminal if sys.stdout.isatty() else sys.stdout.write

    def _write_to_terminal(self, text: str) -> int:
        if text:
            self.is_mid_line = not text.endswith("\n")
        return sys.stdout.write(text)

    def end_line(self) -> None:
        if self.is_mid_line:
            self.write("\n")

    def say(self, text: str) -> None:
        self.end_line()
        say(text)


class StandardInput:
    """Each line is read when it is needed, and on a terminal it is prompted for."""

    def __init__(self, interrupts: Interrupts, screen: Screen) -> None:
        self._interrupts = interrupts
        self._screen = screen
        self.is_terminal = sys.stdin is not None and sys.stdin.isatty()
        self._is_begun = False
        self._unfinished = b""  # the start of a line whose end has not been read
        self._ready: deque[str] = deque()

    def lines(self, prompt: str) -> Iterator[str]:
        return iter(partial(self.read_line, prompt), "")

    def batches(self, prompt: str) -> Iterator[str]:
        """As `lines`, but the whole lines that have arrived from a file or a pipe come as one."""
        return iter(partial(self._wait_for_text, prompt), "")

    def read_line(self, prompt: str) -> str:
        """Empty at the end of the input."""
        if not self._ready:
            self._ready += io.StringIO(self._wait_for_text(prompt))
        return self._ready.popleft() if self._ready else ""

    def _wait_for_text(self, prompt: str) -> str:
        if sys.stdin is None:
            return ""
        sys.stdout.flush()
        # A program that left a line open has prompted for itself.
        if self.is_terminal and not self._screen.is_mid_line:
            print(prompt, end="", file=sys.stderr, flush=True)
        with self._interrupts.waiting():
            text = self._read(cast(io.BufferedReader, sys.stdin.buffer))
        self._screen.is_mid_line &= not self.is_terminal
        return text

    def _read(self, stream: io.BufferedReader) -> str:
        is_first, self._is_begun = not self._is_begun, True
        if is_first and not self.is_terminal and wide_encoding(stream.peek(4)):
            return read_standard_input().text
        arrived = b"" if self.is_terminal else self._unfinished + stream.read1(_BATCH)
        size = arrived.rfind(b"\n") + 1
        if size:
            lines, self._unfinished = arrived[:size], arrived[size:]
            return _decoded(lines) if lines.isascii() else "".join(map(_decoded, io.BytesIO(lines)))
        line, self._unfinished = arrived + stream.readline(SOURCE_LIMIT + 1), b""
        refuse_over(SOURCE_LIMIT, len(line), "<stdin>")
        return _decoded(line)


def _decoded(line: bytes) -> str:
    try:
        text = line.decode()
    except UnicodeDecodeError:
        text = decode_windows_1252(line)
    return Source(text, "<stdin>").text
