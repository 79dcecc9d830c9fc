"""Python's side of the header: registers, input and output, and the functions of the host."""

from array import array
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise, repeat
from operator import call, getitem, setitem
from typing import Any

from sdt_runtime.machine.native import header
from sdt_runtime.machine.native.chunks import Compiler

_FUEL = 1 << 26


class Exchange:
    def __init__(self, buffer: memoryview, compiler: Compiler) -> None:
        self._buffer = buffer
        self._compiler = compiler
        self._words = buffer[: header.TEXT].cast("q")
        self._reals = buffer[: header.TEXT].cast("d")
        first = header.REGISTERS // 8
        self._registers = self._words[first : first + len(compiler.register_names)]
        self._formatter = lru_cache(4096)(compiler.formatter)
        # INPUT holds this part of this text.
        self._text, self._window = "", range(0)

    def host_calls(self) -> dict[str, Callable[[], None]]:
        """Each is a chain of built-in iterators, and so runs no bytecode.

        That is quick, and Ctrl-C cannot raise in it, which a callback from C could not pass on.
        """
        reals: Any = self._reals
        first = header.ARGUMENTS // 8
        numeral = self._buffer[header.NUMERAL : header.NUMERAL + header.NUMERAL_SIZE]
        results: dict[str, Iterator[float]] = {"float": map(float, repeat(numeral))}
        for name, (function, count) in self._compiler.host_functions.items():
            arguments = (map(getitem, repeat(reals), repeat(first + n)) for n in range(count))
            results[name] = map(function, *arguments)
        return {
            name: map(setitem, repeat(reals), repeat(first), each).__next__
            for name, each in results.items()
        }

    def _get(self, address: int) -> int:
        return self._words[address // 8]

    def _set(self, address: int, value: int) -> None:
        self._words[address // 8] = value

    def hand_over(self, budget: int) -> None:
        self._set(header.BUDGET, budget)
        self._set(header.FUEL, _FUEL)
        self._set(header.GAP_COUNT, 0)
        self._set(header.TEXT_END, header.TEXT)
        self._registers[:] = array("q", self._compiler.registers())
        self._show_input()

    def _show_input(self) -> None:
        text, start, stop = self._compiler.ports.in_hand()
        if (
            text is not self._text
            or not 0 <= start - self._window.start < header.MOST_CHARACTERS // 2
        ):
            self._text = text
            self._window = range(start, max(start, min(stop, start + header.MOST_CHARACTERS)))
            characters = text[start : self._window.stop].encode("utf-32-le", "surrogatepass")
            self._buffer[header.INPUT : header.INPUT + len(characters)] = characters
        end = header.INPUT + 4 * len(self._window) * self._compiler.can_read()
        is_whole = self._window.stop == len(text)  # and so it ends with a line end
        self._set(header.CURSOR, header.INPUT + 4 * (start - self._window.start))
        self._set(header.INPUT_END, end)
        self._set(header.NUMERALS_END, end if is_whole else end - 8 * header.NUMERAL_SIZE)

    def take_back(self) -> int:
        """Gives the steps that are left."""
        self._compiler.set_registers(self._registers.tolist())
        read = (self._get(header.CURSOR) - header.INPUT) // 4
        self._compiler.ports.go_to(self._window.start + read)
        return self._get(header.BUDGET)

    def write_output(self) -> None:
        text = str(
            self._buffer[header.TEXT : self._get(header.TEXT_END)], "utf-32-le", "surrogatepass"
        )
        count = self._get(header.GAP_COUNT)
        if not (text or count):
            return
        styles, offsets = (self._words[at // 8 :][:count] for at in (header.STYLES, header.OFFSETS))
        values = (view[header.VALUES // 8 :][:count] for view in (self._words, self._reals))
        pieces = [""] * (2 * count + 1)
        pieces[::2] = [text[start:stop] for start, stop in pairwise([0, *offsets, len(text)])]
        pieces[1::2] = map(call, map(self._formatter, styles), *values)
        self._compiler.write(filter(None, pieces))
