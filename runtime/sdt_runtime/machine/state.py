"""What can be asked of a machine: where it stands, and what its registers and cells hold."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sdt_runtime.text.places import Place
from sdt_runtime.text.source import Source


class Frame(NamedTuple):
    """A call in progress. `call` is the address of the instruction that made it."""

    name: str
    call: int | None
    cells: Callable[[], Mapping[Any, str]]


class MachineState(ABC):
    listing: Source
    # For a translated program, the source that each line of the listing was emitted for.
    origins: Sequence[Place | None] = ()
    code_size: int
    pc: int
    steps: int
    last: int  # the address of the last instruction that was begun

    @abstractmethod
    def execute(self, budget: int) -> None:
        """Interpret so many instructions, unless Halt or Fault is raised first.

        Either way `steps` and `last` count the instruction that raised it.
        """

    @abstractmethod
    def instruction_text(self, address: int) -> str: ...

    @abstractmethod
    def line_of(self, address: int) -> int | None:
        """The listing's line for an instruction, if it has one."""

    @abstractmethod
    def registers(self) -> dict[str, Any]: ...

    @abstractmethod
    def cells(self) -> dict[Any, Any]:
        """Every cell of memory that was set."""

    @abstractmethod
    def cell_text(self, where: str) -> str:
        """What a cell holds, for a reader. Raises LookupError, with the reason, for no cell."""

    @abstractmethod
    def effect(self) -> str:
        """What the last instruction left behind, in a few words."""

    def has_frames(self) -> bool:
        """Whether `frames` would show a call, if one were in progress."""
        return False

    def frames(self) -> Iterator[Frame]:
        """The calls in progress, innermost first, on a machine that has frames."""
        return iter(())

    def word_text(self, value: Any) -> str:
        """An entry of `registers()`, for a reader."""
        return str(value)

    def cell_name(self, where: Any) -> str:
        """A key of `cells()`, for a reader."""
        return str(where)

    def value_text(self, where: Any, value: Any) -> str:
        """An entry of `cells()`, for a reader."""
        return str(value).lower() if isinstance(value, bool) else str(value)

    # For a source program's variables and frames. Each raises LookupError, with the reason.

    def register_value(self, name: str) -> int:
        registers = self.registers()
        if not isinstance(value := registers.get(name), int):
            raise LookupError(f"no register {name} holds an address; it has {', '.join(registers)}")
        return value

    def address_of_label(self, label: str) -> int | None:
        """None unless the listing has given that name to a place in memory."""
        return None

    def number_in(self, where: int | str) -> int:
        """What a cell holds, as a number or an address."""
        text = self.cell_text(str(where))
        if not text.removeprefix("-").isdecimal():
            raise LookupError(f"cell {where} is {text}")
        return int(text)

    def scalar_text(self, where: int | str, size: int | None, is_real: bool) -> str:
        """Only a machine of bytes needs to be told the type. With no size it is a word."""
        return self.cell_text(str(where))

    def call_before(self, return_address: int) -> int:
        """The instruction that made a call, from the return address that it left in memory."""
        return return_address - 1

    def origin_of(self, address: int) -> Place | None:
        line = self.line_of(address)
        return self.origins[line - 1] if line and line <= len(self.origins) else None

    def state(self, ends: str) -> dict[str, Any]:
        """What `--state` writes."""
        memory = {str(address): _for_json(value) for address, value in self.cells().items()}
        registers = {name: _for_json(value) for name, value in self.registers().items()}
        return {"ends": ends, "steps": self.steps, "registers": registers, "memory": memory}


def _for_json(value: Any) -> Any:
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def cell_number(where: str, cells: range) -> int:
    """The address that a user typed."""
    if not (where.removeprefix("-").isdecimal() and len(where) < 20 and int(where) in cells):
        raise LookupError(f"there is no cell {where}; they are {cells[0]} to {cells[-1]}")
    return int(where)
