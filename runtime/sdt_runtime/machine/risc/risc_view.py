"""How the debugger shows a RISC machine."""

from collections.abc import Iterator

from sdt_runtime.machine.risc.byte_memory import SMALL, hexadecimal
from sdt_runtime.machine.risc.risc_state import RiscState
from sdt_runtime.machine.view import View

_IN_A_ROW = 4


class RiscView(View):
    machine: RiscState

    def instruction(self, address: int) -> str:
        place = hexadecimal(self.machine.image.address_of(address))
        return f"{address:5}: {place}  {self.machine.instruction_text(address)}"

    def registers(self) -> Iterator[str]:
        shown = [
            f"{name:>5} = {self._value(x):<11}" for name, x in self.machine.registers().items()
        ]
        for first in range(0, len(shown), _IN_A_ROW):
            yield " ".join(shown[first : first + _IN_A_ROW]).rstrip()

    def _value(self, value: int | float) -> str:
        """What may be an address is in hexadecimal."""
        image, memory = self.machine.image, self.machine.memory
        is_address = isinstance(value, int) and (
            max(image.address_of(0), SMALL) <= value <= image.address_of(self.machine.code_size)
            or memory.data_bottom <= value <= memory.heap_end
            or value >= memory.stack_bottom
        )
        return hexadecimal(int(value)) if is_address else str(value)

    def cell(self, where: str) -> str:
        text = self.machine.cell_text(where)
        if where.isdecimal():
            label = self.machine.data_label_at(address := self.machine.address_named(where))
            where = hexadecimal(address) + (f" ({label})" if label else "")
        return f"{where:>5}: {text:>5}"
