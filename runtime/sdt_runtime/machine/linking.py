"""Reads the listing of a `Machine`, and finds where its labels are."""

from collections.abc import Callable, Sequence
from functools import cached_property

from sdt_runtime.machine.instruction_set import Operation
from sdt_runtime.text.diagnostics import suggestion
from sdt_runtime.text.listings import LoadErrors, read_instructions
from sdt_runtime.text.source import Source


class LinkedProgram:
    """Raises TranslationError."""

    def __init__(self, listing: Source, read_line: Callable[[str], Sequence[Operation]]) -> None:
        self.operations, self.lines = read_instructions(listing, read_line)
        self.labels: dict[str, int] = {}
        errors = LoadErrors(listing)
        for at, (method, operands, _) in enumerate(self.operations):
            if method is None and (first := self.labels.setdefault(operands[0], at)) != at:
                message = f"label {operands[0]} is already on line {self.lines[first]}"
                errors.add_for_line(message, self.lines[at])
        for line, operation in zip(self.lines, self.operations, strict=True):
            for message in filter(None, map(self._why_missing, operation.references)):
                errors.add_for_line(message, line)
        errors.stop_if_any()
        # For each index, the first instruction from there on that is no label.
        self.landing: list[int] = [*range(len(self.operations) + 1)]
        for at in sorted(self.labels.values(), reverse=True):
            self.landing[at] = self.landing[at + 1]

    def _why_missing(self, target: str | int) -> str | None:
        if isinstance(target, str) and target not in self.labels:
            return f"there is no label {target}{suggestion(target, self.labels)}"
        if isinstance(target, int) and target > len(self.operations):
            return f"there is no instruction {target}; they are 0 to {len(self.operations) - 1}"
        return None

    def index_of(self, target: str | int) -> int:
        return self.labels[target] if isinstance(target, str) else target

    @cached_property
    def names(self) -> set[str]:
        """The operands that are text. They may be the names of cells that are not set yet."""
        acting = (operation for operation in self.operations if operation.method)
        return {x for operation in acting for x in operation.operands if isinstance(x, str)}
