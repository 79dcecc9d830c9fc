"""How the debugger shows a RISC machine."""

from collections.abc import Iterator

from sdt_runtime.machine.risc.byte_memory import hexadecimal
from sdt_runtime.machine.risc.risc_state import RiscState
from sdt_runtime.machine.view import View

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

    def cell(self, where: str) -> str:
        text = self.machine.cell_text(where)
        if where.isdecimal():
            label = self.machine.data_label_at(address := self.machine.address_named(where))
            where = hexadecimal(address) + (f" ({label})" if label else "")
        return f"{where:>5}: {text:>5}"
