"""Breakpoints and watched cells."""

import os

from sdt.tools.debugging.watches import CellWatch, VariableWatch
from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.text.diagnostics import listed, suggestion
from sdt_runtime.words import parse_word


class Stops:
    def __init__(self, machine: CoreMachine) -> None:
        self._machine = machine
        self.breakpoints: set[int] = set()
        self.watched: dict[str, CellWatch | VariableWatch] = {}

    def __bool__(self) -> bool:
        return bool(self.breakpoints or self.watched)

    def address_of(self, words: list[str]) -> int:
        """For an address, a label, or `line N`. Raises LookupError, with the reason."""
        machine, number = self._machine, parse_word(words[-1])
        file, _, line = " ".join(words[1:]).rpartition(":")
        if words[0] == "line" and (wanted := parse_word(line)) is not None:
            return self._first_on_line(wanted, file)
        address = machine.index_named(" ".join(words)) if number is None or words[1:] else number
        if address is None:
            near = suggestion(words[0], machine.labels) or "; give an address, a label or `line N`"
            raise LookupError(f"there is no label {' '.join(words)}{near}")
        while 0 <= address < machine.code_size and not machine.is_step(address):
            address += 1
        if not 0 <= address < machine.code_size:
            raise LookupError(f"there is no instruction {address}")
        return address

    def _first_on_line(self, line: int, file: str) -> int:
        """Where a program has included others, a line has to say which file it is in."""
        machine = self._machine
        origins = [*map(machine.origin_of, range(machine.code_size))]
        files = [*dict.fromkeys(origin.filename for origin in origins if origin)]
        named = [each for each in files if file in ("", each, os.path.basename(each))]
        if len(named) > 1 or (file and not named):
            choices = listed([f"`line {each}:{line}`" for each in files] or [f"`line {line}`"])
            raise LookupError(f"say which line you mean: {choices}")
        for address, origin in enumerate(origins):
            is_in_file = origin is None or origin.filename in named
            if is_in_file and (origin.line if origin else machine.line_of(address)) == line:
                return self.address_of([str(address)])
        raise LookupError(f"no instruction comes from line {line}")

    def changes(self, has_stepped: bool) -> list[str]:
        """What has happened to the watched cells since this was last asked."""
        return [change for each in self.watched.values() for change in each.changes(has_stepped)]

    def reasons(self) -> list[str]:
        at = self._machine.pc
        return self.changes(has_stepped=True) + (
            [f"Breakpoint at {at}"] if at in self.breakpoints else []
        )
