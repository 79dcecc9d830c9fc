"""A running program's input and output."""

import re
from collections.abc import Callable, Iterable

from sdt_runtime.machines.outcomes import Fault
from sdt_runtime.text.diagnostics import quoted
from sdt_runtime.words import parse_word

_WORD = re.compile(r"\S+")


class Ports:
    """Input is taken a line at a time and only when needed, so that a person can type it."""

    def __init__(self, lines: Iterable[str], write: Callable[[str], object]) -> None:
        self.write = write
        self._lines = iter(lines)
        self._line = ""
        self._at = 0

    def read_word(self) -> str:
        while not (word := _WORD.search(self._line, self._at)):
            line = next(self._lines, None)
            if line is None:
                raise Fault("the program reads a value, but its input has run out")
            self._line, self._at = line, 0
        self._at = word.end()
        return word[0]

    def read_integer(self) -> int:
        word = self.read_word()
        number = parse_word(word)
        if number is None:
            raise Fault(f"the program reads an integer, but its input has {quoted(word)}")
        return number
