"""MARS's dialogs, held on the console: each writes a line, and a question reads one."""

from collections.abc import Callable

from sdt_runtime.machine.risc.byte_console import ByteConsole
from sdt_runtime.machine.risc.byte_memory import ByteMemory
from sdt_runtime.words import HIGHEST, LOWEST

_OK, _UNREADABLE, _CANCELLED, _EMPTY, _TOO_LONG = 0, -1, -2, -3, -4
_LONGEST_ANSWER = 1 << 16


class Dialogs:
    """The end of the input is the button Cancel."""

    def __init__(self, memory: ByteMemory, console: ByteConsole) -> None:
        self._memory = memory
        self._console = console
        self._status = _OK

    def status(self) -> int:
        """Of the last question."""
        return self._status

    def _ask(self, message: int) -> bytes:
        self._console.write(self._memory.load_string(message) + b"\n")
        line = self._console.read_line(_LONGEST_ANSWER)
        answer = line.removesuffix(b"\n")
        self._status = _OK if answer else _EMPTY if line else _CANCELLED
        return answer

    def confirm(self, message: int) -> int:
        """0 for yes, 1 for no, and 2 for anything else."""
        return {b"y": 0, b"n": 1}.get(self._ask(message).strip()[:1].lower(), 2)

    def ask_integer(self, message: int) -> int:
        return int(self._number(message, _word))

    def ask_real(self, message: int) -> float:
        return self._number(message, float)

    def _number(self, message: int, read: Callable[[bytes], float]) -> float:
        answer = self._ask(message)
        try:
            return read(answer)
        except ValueError:
            self._status = self._status or _UNREADABLE
            return 0.0

    def ask_string(self, message: int, address: int, size: int) -> int:
        """As read_string does, it keeps the line end where there is room for that."""
        if (answer := self._ask(message)) and size > 0:
            self._memory.store_bytes(address, (answer + b"\n")[: size - 1] + b"\0")
        return _TOO_LONG if answer and len(answer) >= size else self._status


def _word(numeral: bytes) -> int:
    if not LOWEST <= (value := int(numeral)) <= HIGHEST:
        raise ValueError(numeral)
    return value
