"""How the debugger shows a RISC machine."""

from collections.abc import Iterator
from contextlib import suppress

from sdt_runtime.machine.risc.byte_memory import SMALL, hexadecimal
from sdt_runtime.machine.risc.risc_state import RiscState
from sdt_runtime.machine.view import View
from sdt_runtime.text.listings import BadLine
from sdt_runtime.words import parse_word

_IN_A_ROW = 4


class RiscView(View):
    machine: RiscState

    def instruction(self, address: int) -> str:
        place = hexadecimal(self.machine.image.address_of(address))
        return f"{address:5}: {place}  {self.machine.instruction_text(address)}"

    def registers(self) -> Iterator[str]:
        machine = self.machine
        shown = [
            f"{name:>5} = {machine.word_text(x):<11}" for name, x in machine.registers().items()
        ]
        for first in range(0, len(shown), _IN_A_ROW):
            yield " ".join(shown[first : first + _IN_A_ROW]).rstrip()

    def cells_meant(self, words: list[str]) -> list[str]:
        """An address and a count stand for so many words."""
        if len(words) == 2 and 0 < (count := parse_word(words[1]) or 0) < SMALL:
            with suppress(BadLine):
                first = self.machine.address_named(words[0])
                return [str(first + 4 * number) for number in range(count)]
        return words

    def cell(self, where: str) -> str:
        text = self.machine.cell_text(where)
        if where.isdecimal():
            label = self.machine.data_label_at(address := self.machine.address_named(where))
            where = hexadecimal(address) + (f" ({label})" if label else "")
        return f"{where:>5}: {text:>5}"
