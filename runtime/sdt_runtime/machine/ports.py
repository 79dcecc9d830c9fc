"""A running program's input and output."""

import re
from collections.abc import Callable, Iterable

from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.text.diagnostics import quoted
from sdt_runtime.words import parse_word

_WORD = re.compile(r"\S+")
_BLANKS = re.compile(r"\s*")


class Ports:
    """Input is taken only when needed, so that a person can type it.

    Each item of `lines` is one line, or several whole ones that are there already.
    """

    def __init__(self, lines: Iterable[str], write: Callable[[str], object]) -> None:
        self.write = write
        if isinstance(lines, list) and all(line.endswith("\n") for line in lines[:-1]):
            lines = ["".join(lines)] if lines and lines[-1] else lines
        self._lines = iter(lines)
        self._line = ""
        self._at = 0
        self._given = 0  # the line's length without a line end that was added to it

    @classmethod
    def closed(cls) -> "Ports":
        """For a machine that is loaded only to be looked at."""
        return cls((), lambda text: None)

    def write_integer(self, number: int) -> None:
        self.write(f"{number:d}\n")

    def has_run_out(self) -> bool:
        while self._at == len(self._line):
            line = next(self._lines, None)
            if line is None:
                return True
            self._line, self._at = line if line.endswith("\n") else line + "\n", 0
            self._given = len(line)
        return False

    def is_at_end_of_file(self) -> bool:
        return self.has_run_out() or self._at == self._given

    def peek(self) -> str:
        if self.has_run_out():
            raise Fault("the program reads a value, but its input has run out")
        return self._line[self._at]

    def read_character(self) -> str:
        character = self.peek()
        self._at += 1
        return character

    def skip_line(self) -> None:
        if not self.has_run_out():
            self._at = self._line.index("\n", self._at) + 1

    def in_hand(self) -> tuple[str, int, int]:
        """The text that was taken last, with the start and the stop of its unread part."""
        return self._line, self._at, self._given

    def go_to(self, offset: int) -> None:
        """The text in hand has been read up to here."""
        self._at = offset

    def skip_blanks(self) -> None:
        while self.peek().isspace():
            self.take(_BLANKS)

    def take(self, pattern: re.Pattern[str]) -> str:
        """What the pattern matches here, if anything."""
        match = pattern.match(self._line, self._at)
        if match is None:
            return ""
        self._at = match.end()
        return match[0]

    def read_word(self) -> str:
        self.skip_blanks()
        return self.take(_WORD)

    def read_line(self) -> str:
        self.peek()
        start = self._at
        self.skip_line()
        return self._line[start : self._at - 1]

    def read_integer(self) -> int:
        word = self.read_word()
        number = parse_word(word)
        if number is None:
            raise wrong_input("an integer", word)
        return number


def wrong_input(wanted: str, word: str) -> Fault:
    return Fault(f"the program reads {wanted}, but its input has {quoted(word)}")
