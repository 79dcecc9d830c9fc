"""The input and output of Idaho's TM. A character is one byte of UTF-8."""

import codecs
import re

from sdt_runtime.machine.ports import Ports, wrong_input
from sdt_runtime.targets.tm.idaho_reader import signed_bytes
from sdt_runtime.words import parse_word

_MORE_VALUES = re.compile(r"(?i)(?=(?:[ \t]++(?:[-+]?[0-9]++|t|f|true|false))++[ \t\r]*+\n)[ \t]")


class IdahoConsole:
    def __init__(self, ports: Ports, bits: int) -> None:
        self._ports, self._bits = ports, bits
        self._unread: list[int] = []
        self._is_within_line = False
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def _word(self) -> str:
        """A value takes a whole line, unless only more values follow it there."""
        if self._is_within_line:
            self._ports.skip_line()
        self._unread, self._is_within_line = [], False
        word = self._ports.read_word()
        if not self._ports.take(_MORE_VALUES):
            self._ports.skip_line()
        return word

    def read_integer(self) -> int:
        word = self._word()
        number = parse_word(word.removesuffix("#"), self._bits)
        if number is None:
            raise wrong_input("an integer", word)
        return number

    def read_truth(self) -> int:
        return int(self._word()[0] not in "Ff0")

    def read_character(self) -> int:
        if not self._unread:
            character = self._ports.read_character()
            self._unread, self._is_within_line = signed_bytes(character), character != "\n"
        return self._unread.pop(0)

    def write(self, text: bytes, is_last: bool = False) -> None:
        if decoded := self._decoder.decode(text, is_last):
            self._ports.write(decoded)

    @property
    def is_within_character(self) -> bool:
        return bool(self._decoder.getstate()[0])
