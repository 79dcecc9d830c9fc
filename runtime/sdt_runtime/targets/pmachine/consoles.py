"""The instructions for input and output, which each dialect has in its own way."""

import codecs
import re
from collections import deque
from collections.abc import Iterable
from itertools import groupby

from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.machine.ports import Ports, wrong_input
from sdt_runtime.targets.pmachine.arithmetic import Arithmetic
from sdt_runtime.targets.pmachine.cells import (
    ANY,
    BOOLEAN,
    CHARACTER,
    INTEGER,
    REAL,
    UNSET,
    Value,
)
from sdt_runtime.targets.pmachine.formats import cut_to, fixed, scientific
from sdt_runtime.words import HIGHEST, LOWEST, parse_word

_INTEGER = re.compile(r"[-+]?[0-9]+")
_REAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_TRUTH = re.compile(r"(?i)true|false|[tf01]")
_WIDEST = 1 << 16


class Console:
    """The book dialect's, which is Pascal's."""

    def __init__(self, memory: Arithmetic, ports: Ports) -> None:
        self.memory = memory
        self.ports = ports

    def finish(self) -> None:
        """The run has ended."""

    def write(self, text: str) -> None:
        self.ports.write(text)

    def write_all(self, pieces: Iterable[str]) -> None:
        self.write("".join(pieces))

    def is_mid_character(self) -> bool:
        """Whether a character of the input has been read only in part."""
        return False

    def read(self, tag: int) -> Value:
        if tag == CHARACTER:
            return ord(self.ports.read_character().replace("\n", " "))
        self.ports.skip_blanks()
        text = self.ports.take({REAL: _REAL, BOOLEAN: _TRUTH}.get(tag, _INTEGER))
        return self.value_read(tag, text) if text else self.unreadable(tag)

    def value_read(self, tag: int, text: str) -> Value:
        if tag == BOOLEAN:
            return int(text[0] in "tT1")
        return float(text) if tag == REAL else parse_word(text) or 0

    def unreadable(self, tag: int) -> Value:
        wanted = {REAL: "a real", BOOLEAN: "true or false"}.get(tag, "an integer")
        raise wrong_input(wanted, self.ports.read_word())

    def text(self, tag: int, value: Value) -> str:
        if tag == BOOLEAN:
            return "true" if value else "false"
        return chr(int(value)) if tag == CHARACTER else repr(value)

    def op_in(self, tag: int) -> None:
        self.memory.need_room(self.memory.sp + 1)
        self.memory.push(tag or INTEGER, self.read(tag or INTEGER))

    def op_rdl(self, tag: int) -> None:
        self.ports.skip_line()

    def op_eof(self, tag: int) -> None:
        self.memory.push(BOOLEAN, int(self.ports.is_at_end_of_file()))

    def op_eol(self, tag: int) -> None:
        self.memory.push(BOOLEAN, int(self.ports.has_run_out() or self.ports.peek() == "\n"))

    def _printable(self, tag: int, depth: int = 0) -> tuple[int, Value]:
        at = self.memory.operand(tag, depth)
        if self.memory.tags[at] == UNSET:
            raise Fault("the value to write comes from a cell that was never set")
        return self.memory.tags[at], self.memory.value(at)

    def op_out(self, tag: int, text: str | None = None) -> None:
        if text is None:
            self.write_value(*self._printable(tag))
            self.memory.sp -= 1
        elif tag == ANY:
            self.write(text)
        else:
            value = self._printable(REAL, 1)[1]
            self.write(self.with_precision(value, self._width()))
            self.memory.sp -= 2

    def write_value(self, tag: int, value: Value) -> None:
        self.write(self.text(tag, value))

    def with_precision(self, value: float, precision: int) -> str:
        return fixed(value, max(precision, 0))

    def _width(self, depth: int = 0) -> int:
        width = self.memory.integer(INTEGER, depth)
        if width > _WIDEST:
            raise Fault(f"a field of {width:,} characters is too wide; the most is {_WIDEST:,}")
        return width

    def op_wrw(self, tag: int) -> None:
        (tag, value), width = self._printable(tag, 1), self._width()
        self.write(self.in_field(tag, value, width))
        self.memory.sp -= 2

    def in_field(self, tag: int, value: Value, width: int) -> str:
        text = scientific(value, width) if tag == REAL else self.text(tag, value)
        return cut_to(width, text) if tag == BOOLEAN else text.rjust(width)

    def op_wrd(self, tag: int) -> None:
        value, width, decimals = self._printable(REAL, 2)[1], self._width(1), self._width()
        text = scientific(value, width) if decimals < 0 else fixed(value, decimals)
        self.write(text.rjust(width))
        self.memory.sp -= 3

    def op_wrs(self, tag: int, count: int) -> None:
        cells = [self.memory.integer(CHARACTER, depth) for depth in range(count, 0, -1)]
        text, width = "".join(self.text(CHARACTER, each) for each in cells), self._width()
        self.write(cut_to(width, text))
        self.memory.sp -= count + 1

    def op_wrl(self, tag: int) -> None:
        self.write("\n")


class Byte(str):
    """A piece of output that stands for the byte with its code."""

    __slots__ = ()


class StreamConsole(Console):
    """Antwerp's: C++ streams, on which a character is a byte."""

    def __init__(self, memory: Arithmetic, ports: Ports, counts_digits: bool) -> None:
        super().__init__(memory, ports)
        self._counts_digits = counts_digits  # in ECNU's fork, a precision is of significant digits
        self._precision = 6
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._unread_bytes: deque[int] = deque()

    def finish(self) -> None:
        self.write("")

    def write(self, text: str) -> None:
        if text := self._decoder.decode(b"", final=True) + text:
            self.ports.write(text)

    def write_all(self, pieces: Iterable[str]) -> None:
        pieces = list(pieces)
        text = "".join(pieces)
        if text.isascii() and not self._decoder.getstate()[0]:
            return self.write(text)
        for kind, run in groupby(pieces, type):
            if kind is Byte:
                self.ports.write(self._decoder.decode("".join(run).encode("latin-1")))
            else:
                self.write("".join(run))

    def is_mid_character(self) -> bool:
        return bool(self._unread_bytes)

    def write_value(self, tag: int, value: Value) -> None:
        if tag == CHARACTER:
            self.ports.write(self._decoder.decode(bytes([int(value) & 0xFF])))
        else:
            super().write_value(tag, value)

    def text(self, tag: int, value: Value) -> str:
        if tag == REAL:
            return f"{value:.{self._precision}g}"
        if tag == CHARACTER:
            return chr(int(value) & 0xFF)
        return "ft"[int(value)] if tag == BOOLEAN else str(value)

    def with_precision(self, value: float, precision: int) -> str:
        self._precision = 6 if precision < 0 else precision
        return self.text(REAL, value) if self._counts_digits else f"{value:.{self._precision}f}"

    def read(self, tag: int) -> Value:
        if tag != CHARACTER:
            return super().read(tag)
        if not self._unread_bytes:
            self.ports.skip_blanks()
            self._unread_bytes += self.ports.read_character().encode(errors="replace")
        return self.memory.fit(CHARACTER, self._unread_bytes.popleft())

    def value_read(self, tag: int, text: str) -> Value:
        if tag in (REAL, BOOLEAN):
            return super().value_read(tag, text)
        return int(max(LOWEST, min(float(text), HIGHEST)))

    def unreadable(self, tag: int) -> Value:
        return 0
