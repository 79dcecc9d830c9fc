"""How a RISC machine shows itself: instructions, registers, cells and frames."""

import re
import struct
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, ClassVar

from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.machine.risc.architecture import Architecture
from sdt_runtime.machine.risc.asm_operands import Address, Register, symbols_in
from sdt_runtime.machine.risc.asm_tokens import spelled, statements
from sdt_runtime.machine.risc.assembler import why_missing
from sdt_runtime.machine.risc.byte_console import ByteConsole
from sdt_runtime.machine.risc.byte_memory import SMALL, ByteMemory, hexadecimal
from sdt_runtime.machine.risc.image import Image
from sdt_runtime.machine.risc.interpreting import slot_numbers
from sdt_runtime.machine.risc.meanings import Held, Meanings, parts_of, places_always_set
from sdt_runtime.machine.risc.open_calls import CallStack
from sdt_runtime.machine.risc.slots import FLOATING, GENERAL, View
from sdt_runtime.machine.state import Frame
from sdt_runtime.text.listings import BadLine
from sdt_runtime.words import HIGHEST, wrap

_MOST_STACK_WORDS = 1 << 12  # of a frame, or of zeros that count as set
# By a scalar's size, and whether it is a real.
_LAYOUTS: dict[tuple[int | None, bool], str] = {
    (1, False): "<b",
    (2, False): "<h",
    (8, False): "<q",
    (4, True): "<f",
    (8, True): "<d",
}


class RiscState(CoreMachine):
    architecture: Architecture
    real_styles: ClassVar[Sequence[Callable[[float], str]]] = ()  # for print_real
    image: Image
    meanings: Meanings
    console: ByteConsole
    memory: ByteMemory
    calls: CallStack
    stack_pointer: int  # the register's number
    first_stack_pointer: int
    return_address: int
    checked: list[Register]  # those that a return has to have restored

    @property
    def general(self) -> memoryview:
        registers: memoryview = self.memory.views["general"]
        return registers

    def instruction_text(self, address: int) -> str:
        """As it is written; and its part, if the assembler has made several instructions of it."""
        if not 0 <= address < self.code_size:
            return "(the end)"
        _, tokens, part, parts = self.image.written[address]
        of_several = f" [{part + 1}/{parts}: {self.image.operations[address]}]"
        return spelled(tokens) + (of_several if parts > 1 else "")

    def line_of(self, address: int) -> int | None:
        return self.image.written[address].line if 0 <= address < self.code_size else None

    @cached_property
    def _names_of_code(self) -> dict[int, str]:
        """Of several labels, the last that a person would have chosen."""
        labels = sorted(self.labels, key=lambda label: label[0] not in "._$")
        return {self.labels[label]: label for label in labels}

    def index_named(self, name: str) -> int | None:
        """Also for an address in hexadecimal, as the debugger lists it."""
        if not re.fullmatch(r"0[xX][0-9a-fA-F]+", name):
            return super().index_named(name)
        index, misalignment = divmod(int(name, 16) - self.image.address_of(0), 4)
        if misalignment or not 0 <= index < self.code_size:
            raise LookupError(f"there is no instruction at {name}")
        return index

    def name_at(self, index: int) -> str:
        return self._names_of_code.get(index) or hexadecimal(self.image.address_of(index))

    @cached_property
    def _names_of_data(self) -> dict[Any, str]:
        symbols = self.image.symbols
        return dict(sorted((symbols[label], label) for label in self.image.data_labels))

    @cached_property
    def _data_starts(self) -> list[int]:
        return [*self._names_of_data]

    def data_label_at(self, address: int) -> str | None:
        """Such as `table+8`."""
        starts = self._data_starts
        if not starts or not starts[0] <= address < self.image.data_end:
            return None
        start = starts[bisect_right(starts, address) - 1]
        return self._names_of_data[start] + (f"+{address - start}" if address > start else "")

    # Registers.

    def register_name(self, bank: str, number: int) -> str:
        architecture = self.architecture
        names = (
            architecture.general_registers if bank == GENERAL else architecture.floating_registers
        )
        return names[number].split()[0]

    def registers_in(self, index: int, effects: object) -> dict[tuple[int, View], None]:
        """Those that part of an instruction's meaning names, in order."""
        numbers = slot_numbers(self.image.operations[index])
        return {
            (
                numbers[part.register] if isinstance(part.register, str) else part.register,
                part.view,
            ): None
            for part in parts_of(effects)
            if isinstance(part, Held)
        }

    @cached_property
    def _floating_views(self) -> dict[int, View]:
        """The floating-point registers that the program's operands name, as it last sees them."""
        views: dict[int, View] = {}
        slots: Any = self.architecture.slots
        for operation in self.image.operations:
            for name, value in operation.values.items():
                if isinstance(value, Register) and value.bank == FLOATING:
                    view = slots[name].view
                    if view != "word" or value.number not in views:
                        views[value.number] = "double" if view in ("pair", "double") else "single"
        return dict(sorted(views.items()))

    def _register(self, number: int, view: View) -> tuple[str, int | float]:
        if view == "general":
            return self.register_name(GENERAL, number), self.general[number]
        view = self._floating_views.get(number, "single") if view in ("word", "pair") else view
        value = self.memory.views[view][number // 2 if view == "double" else number]
        return self.register_name(FLOATING, number), value

    def registers(self) -> dict[str, Any]:
        numbers = range(len(self.architecture.general_registers))
        general = (self._register(number, "general") for number in numbers)
        floating = (self._register(*each) for each in self._floating_views.items())
        return {"pc": self.image.address_of(self.pc), **dict(general), **dict(floating)}

    def word_text(self, value: int | float) -> str:
        """What may be an address is in hexadecimal."""
        image, memory = self.image, self.memory
        is_address = isinstance(value, int) and (
            max(image.address_of(0), SMALL) <= value <= image.address_of(self.code_size)
            or memory.data_bottom <= value <= memory.heap_end
            or memory.stack_bottom <= value < HIGHEST
        )
        return hexadecimal(int(value)) if is_address else str(value)

    def operand_values(self) -> Iterator[str]:
        """What the base of the last instruction's address holds."""
        if (
            self.last < self.code_size
            and (tokens := self.image.written[self.last].tokens)[-1] == ")"
        ):
            base = self.architecture.syntax.registers.get(tokens[-2])
            if base and base.bank == GENERAL:
                value = self.general[base.number]
                yield f"{base.name} holds {value} ({hexadecimal(value)})"

    # Memory.

    def has_names(self) -> bool:
        return True

    def cells(self) -> dict[Any, Any]:
        """The words that are not zero, that have a label, or that are on the stack."""
        labelled = (address & ~3 for address in self._names_of_data)
        on_stack = self._stack_words(self.general[self.stack_pointer], self.first_stack_pointer)
        addresses = {*self.memory.addresses_in_use(), *labelled, *on_stack}
        return self._words_at(sorted(addresses))

    def _stack_words(self, lowest: int, above: int) -> range:
        return range(lowest & ~3, above, 4)[:_MOST_STACK_WORDS]

    def _words_at(self, addresses: "list[int] | range") -> dict[int, int]:
        words = {}
        for address in addresses:
            with suppress(Fault):  # the stack pointer may hold anything
                words[address] = self.memory.load_word(address)
        return words

    def cell_name(self, where: Any) -> str:
        return self.data_label_at(where) or hexadecimal(where)

    def value_text(self, where: Any, value: Any) -> str:
        return self.word_text(value)

    def cell_text(self, where: str) -> str:
        """For a register, or for an address as an instruction would have it."""
        if where.removeprefix("$") == "pc" and where not in self.image.symbols:
            return hexadecimal(self.image.address_of(self.pc))
        with suppress(KeyError):
            if not where.isdecimal() and where not in self.image.symbols:
                _, bank, number = self.architecture.register_named(where)
                return str(self._register(number, "general" if bank == GENERAL else "word")[1])
        try:
            address = self.address_named(where)
            is_word = address % 4 == 0
            return str((self.memory.load_word if is_word else self.memory.load_byte)(address))
        except BadLine as bad:
            raise LookupError(str(bad)) from None
        except Fault:
            raise LookupError(f"there are no data at {where}") from None

    def address_named(self, where: str) -> int:
        """Raises BadLine."""
        syntax = self.architecture.syntax
        operands = syntax.operands(next(statements(where)))
        found = syntax.folded_operand(operands[0], self.image.symbols) if operands else b""
        base = 0
        if isinstance(found, Address) and found.base.bank == GENERAL:
            base = self.general[found.base.number]
            found = found.offset
        if missing := next(symbols_in(found), None):
            raise BadLine(why_missing(self.image, missing))
        if not isinstance(found, int):
            raise BadLine(f"{where} is no register, label or address")
        return wrap(found + base)

    def register_value(self, name: str) -> int:
        with suppress(KeyError):
            _, bank, number = self.architecture.register_named(name)
            if bank == GENERAL:
                return self.general[number]
        raise LookupError(f"there is no general register {name}")

    def address_of_label(self, label: str) -> int | None:
        return self.address_named(label) if label in self.image.symbols else None

    def scalar_text(self, where: int | str, size: int | None, is_real: bool) -> str:
        layout = _LAYOUTS.get((size, is_real))
        if isinstance(where, str) or layout is None:
            return self.cell_text(str(where))
        try:
            (value,) = struct.unpack(layout, self.memory.load_bytes(where, struct.calcsize(layout)))
        except Fault:
            raise LookupError(f"there are no data at {where}") from None
        return f"{value:.8g}" if layout == "<f" else str(value)

    def call_before(self, return_address: int) -> int:
        return (return_address - self.image.address_of(0)) // 4 - 1

    def has_frames(self) -> bool:
        return True

    def frames(self) -> Iterator[Frame]:
        lowest = self.general[self.stack_pointer]
        for call in self.calls:
            caller = call.returns_to - 1
            cells = partial(self._frame_cells, lowest, call.stack_pointer)
            yield Frame(self.name_at(call.callee), caller if self.line_of(caller) else None, cells)
            lowest = call.stack_pointer

    def _frame_cells(self, lowest: int, above: int) -> dict[str, str]:
        words = self._words_at(self._stack_words(lowest, above))
        return {hexadecimal(address): self.word_text(word) for address, word in words.items()}

    # Tracing.

    def note_state(self) -> None:
        self._general_before = self.general.tolist()
        self._floating_before = self.memory.views["word"].tolist()
        self.memory.last_store = None

    def effect(self) -> str:
        """The registers that the instruction always sets or has changed, and what it stored."""
        effects = self.meanings[self.image.operations[self.last].form]
        always = self.registers_in(self.last, [*places_always_set(effects)])
        shown = dict(
            self._register(number, view)
            for number, view in self.registers_in(self.last, effects)
            if (number, view) in always or self._has_changed(number, view)
        )
        shown.pop(self.register_name(GENERAL, 0), None)
        if self.memory.last_store:
            address, size = self.memory.last_store
            value = int.from_bytes(self.memory.load_bytes(address, size), "little", signed=True)
            shown[f"[{self.cell_name(address)}]"] = value
        return ", ".join(f"{name} = {self.word_text(value)}" for name, value in shown.items())

    def _has_changed(self, number: int, view: View) -> bool:
        if view == "general":
            return self.general[number] != self._general_before[number]
        words = slice(number, number + (2 if view in ("pair", "double") else 1))
        return bool(self.memory.views["word"][words].tolist() != self._floating_before[words])
