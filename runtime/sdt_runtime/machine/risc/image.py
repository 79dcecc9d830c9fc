"""A program as it is laid out in memory: its instructions, its data and its symbols."""

from typing import NamedTuple

from sdt_runtime.machine.risc.architecture import Architecture, Operation
from sdt_runtime.machine.risc.asm_operands import Expression
from sdt_runtime.machine.risc.asm_tokens import NAME, Tokens
from sdt_runtime.text.diagnostics import quoted
from sdt_runtime.text.listings import BadLine

MOST_DATA = 1 << 28


class Written(NamedTuple):
    """The statement that an instruction is from, and which of its instructions that is."""

    line: int | None
    tokens: Tokens
    part: int
    parts: int


class Datum(NamedTuple):
    """Bytes, or an expression that is worth so many once all labels are known."""

    address: int
    size: int
    value: bytes | Expression
    line: int


class Image:
    def __init__(self, architecture: Architecture) -> None:
        self.architecture = architecture
        self.operations: list[Operation] = []
        self.written: list[Written] = []
        self.data: list[Datum] = []
        self.symbols: dict[str, Expression] = {}
        self.symbol_lines: dict[str, int] = {}
        self.code_labels: dict[str, int] = {}  # each with its instruction's index
        self.data_labels: list[str] = []
        self.global_names: set[str] = set()
        self.first_own = 0  # the index after the start-up code
        self.doubts: dict[str, int] = {}  # warnings, each with its first line
        self.line = 0
        self.is_in_text = True
        self.data_address = self.data_end = architecture.data_start
        self.extern_address = architecture.data_bottom
        self._waiting: list[str] = []  # the labels that move with the next datum's alignment

    def address_of(self, index: int) -> int:
        return self.architecture.text_start + 4 * index

    @property
    def address(self) -> int:
        return self.address_of(len(self.operations)) if self.is_in_text else self.data_address

    def define(self, name: str, value: Expression) -> None:
        if not NAME.fullmatch(name):
            raise BadLine(f"{quoted(name)} is no name: one starts with a letter, _ . or $")
        if name[0] == "$" and name in self.architecture.syntax.registers:
            raise BadLine(f"{name} is a register, and cannot be a label too")
        if name in self.symbols:
            raise BadLine(f"label {name} is already on line {self.symbol_lines[name]}")
        self.symbols[name], self.symbol_lines[name] = value, self.line

    def place_label(self, name: str) -> None:
        self.define(name, self.address)
        if self.is_in_text:
            self.code_labels[name] = len(self.operations)
        else:
            self.data_labels.append(name)
            self._waiting.append(name)

    def settle_labels(self) -> None:
        self._waiting.clear()

    def align(self, size: int) -> None:
        self.move_to(self.data_address + -self.data_address % size)
        self.symbols.update(dict.fromkeys(self._waiting, self.data_address))

    def move_to(self, address: int) -> None:
        bottom = self.architecture.data_bottom
        if not bottom <= address <= bottom + MOST_DATA:
            raise BadLine(
                f"data lie between {bottom:#x} and {bottom + MOST_DATA:#x},"
                f" and this reaches {address:#x}"
            )
        self.data_address, self.data_end = address, max(self.data_end, address)

    def put(self, value: bytes | Expression, size: int, times: int = 1) -> None:
        start = self.data_address
        self.move_to(start + size * times)
        if not isinstance(value, bytes):
            addresses = range(start, self.data_address, size)
            self.data += [Datum(address, size, value, self.line) for address in addresses]
        elif any(value):
            self.data.append(Datum(start, size * times, value * times, self.line))
