"""The console, which a program sees as bytes of UTF-8. It reads numbers as SPIM does."""

import codecs
import re
from collections.abc import Callable

from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.machine.ports import Ports
from sdt_runtime.text.diagnostics import quoted
from sdt_runtime.words import wrap

_INTEGER = re.compile(rb"\s*[-+]?[0-9]+")
_REAL = re.compile(
    rb"(?i)\s*[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|inf(?:inity)?|nan)"
)
_LONGEST_LINE = 255
_MOST_READS_PAST_THE_END = 1000
_LARGEST_LONG = (1 << 63) - 1


class ByteConsole:
    """`doubt` is told where a read gives a value that the input does not hold."""

    def __init__(self, ports: Ports, doubt: Callable[[str], None]) -> None:
        self._ports = ports
        self._doubt = doubt
        self._unfinished = b""  # the first bytes of a character that is being written
        self.unread = b""  # the last bytes of one that is being read
        self._reads_past_the_end = 0

    def write(self, content: bytes) -> None:
        content = self._unfinished + content
        text, used = codecs.utf_8_decode(content, "surrogateescape", False)
        self._unfinished = content[used:]
        if text:
            self._ports.write(text if text.isascii() else _as_latin(text))

    def print_text(self, text: str) -> None:
        self.write(text.encode())

    def print_integer(self, value: int) -> None:
        self.write(b"%d" % value)

    def print_byte(self, value: int) -> None:
        self.write(bytes([value & 0xFF]))

    def flush(self) -> None:
        if self._unfinished:
            self._ports.write(self._unfinished.decode("latin-1"))
            self._unfinished = b""

    def read_byte(self) -> int:
        """-1 at the end of the input."""
        found = self.read_line(1)
        return found[0] if found else -1

    def read_line(self, most: int) -> bytes:
        """With its line end, if that is among the first so many bytes."""
        line = bytearray()
        while len(line) < most and not line.endswith(b"\n"):
            if not self.unread:
                if self._ports.is_at_end_of_file():
                    break
                self.unread = self._ports.read_character().encode(errors="replace")
            line.append(self.unread[0])
            self.unread = self.unread[1:]
        if most > 0 and not line:
            self._reads_past_the_end += 1
            if self._reads_past_the_end > _MOST_READS_PAST_THE_END:
                raise Fault("the program keeps reading, but its input has run out")
        return bytes(line)

    def read_integer(self) -> int:
        value = int(self._numeral(_INTEGER, "an integer"))
        word = wrap(max(-_LARGEST_LONG - 1, min(value, _LARGEST_LONG)))
        if word != value:
            self._doubt(f"the program reads {value}, which does not fit in a word, and gets {word}")
        return word

    def read_real(self) -> float:
        return float(self._numeral(_REAL, "a number"))

    def _numeral(self, pattern: re.Pattern[bytes], wanted: str) -> bytes:
        """It takes a whole line."""
        line = self.read_line(_LONGEST_LINE)
        found, shown = pattern.match(line), quoted(line.decode(errors="replace").strip())
        if not found:
            cause = f"has {shown}" if line else "has run out"
            self._doubt(f"the program reads {wanted}, but its input {cause}, so it gets 0")
        elif line[found.end() :].strip():
            self._doubt(
                f"the program reads {wanted} from the line {shown}, and the rest of that is lost;"
                " give each number a line of its own"
            )
        return found[0] if found else b"0"


def _as_latin(text: str) -> str:
    """A byte that is no part of a character in UTF-8 is shown as in Latin-1."""
    return re.sub("[\udc80-\udcff]", lambda byte: chr(ord(byte[0]) & 0xFF), text)
