"""Values in a machine's memory, by their types: their parts, and how they are shown."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from sdt.tools.debugging.recorded_scopes import Variable
from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.symbols import Array, Pointer, Record, Type

_DEEPEST = 20
_REALS = ("real", "float", "single", "double")


def spelling(name: str, names: Mapping[str, object]) -> str | None:
    """The name as it was declared. Case counts only where it tells two apart."""
    if name in names:
        return name
    return next((each for each in names if each.lower() == name.lower()), None)


class Stored(NamedTuple):
    """`address` is text for a register or a named cell, and None where only the type is wanted."""

    machine: CoreMachine
    name: str
    address: int | str | None
    type: Type | None

    @classmethod
    def of(cls, machine: CoreMachine, variable: Variable, frame: int | None) -> "Stored":
        address, type = variable.offset, variable.type
        if isinstance(address, str):
            labelled = machine.address_of_label(address)
            address = address if labelled is None else labelled
        elif variable.is_in_frame and frame is not None:
            address += frame
        elif variable.register is not None:
            address += machine.register_value(variable.register)
        if variable.by_reference:
            address = machine.number_in(address)
        if callable(type):
            address, type = type(address, machine.number_in)
        return cls(machine, variable.name, address, type)

    def _part(self, name: str, offset: int, type: Type) -> "Stored":
        if isinstance(self.address, str):
            raise LookupError(f"there is no address for {self.name}, which is in {self.address}")
        address = None if self.address is None else self.address + offset
        return Stored(self.machine, name, address, type)

    def element(self, index: int) -> "Stored":
        array, name = self.type, f"{self.name}[{index}]"
        if isinstance(array, Pointer):
            return self.target()._part(name, index * array.target.size, array.target)
        if not isinstance(array, Array):
            raise LookupError(f"a subscript needs an array, and {self.name} is not one")
        (low, high), *others = array.bounds
        if array.length is not None and not low <= index <= high:
            raise LookupError(f"there is no {name}; the subscripts are {low} to {high}")
        element = Array(array.element, *others) if others else array.element
        return self._part(name, (index - low) * array.strides[0], element)

    def field(self, name: str) -> "Stored":
        record = self.type
        if not isinstance(record, Record):
            raise LookupError(f"a field needs a record, and {self.name} is not one")
        if (field := spelling(name, record.fields)) is None:
            fields = ", ".join(record.fields) or "none"
            raise LookupError(f"there is no field {name} in {self.name}; it has {fields}")
        return self._part(f"{self.name}.{field}", record.field_offset(field), record.fields[field])

    def target(self) -> "Stored":
        if not isinstance(self.type, Pointer):
            raise LookupError(f"only a pointer can be followed, and {self.name} is not one")
        address = None if self.address is None else self.integer()
        return Stored(self.machine, f"{self.name}^", address, self.type.target)

    def integer(self) -> int:
        assert self.address is not None
        if self._parts() is None:
            with suppress(LookupError):
                return self.machine.number_in(self.address)
        raise LookupError(f"a number or an address is needed, and {self.name} is {self.text()}")

    def _parts(self) -> "Iterable[Stored] | None":
        if isinstance(self.type, Array):
            if self.type.length is None:
                raise LookupError(f"the length of {self.name} is not known; give a subscript")
            low, high = self.type.bounds[0]
            return map(self.element, range(low, high + 1))
        return map(self.field, self.type.fields) if isinstance(self.type, Record) else None

    def scalars(self) -> "Iterator[Stored]":
        pending = [iter([self])]
        while pending:
            if (part := next(pending[-1], None)) is None:
                pending.pop()
            elif (parts := part._parts()) is None:
                yield part
            else:
                pending.append(iter(parts))

    def text(self, most: int = 1) -> str:
        """With at most so many scalars."""
        return self._text(most, _DEEPEST)[0]

    def _text(self, room: int, depth: int) -> tuple[str, int]:
        """Also gives the room that is left."""
        if isinstance(self.type, Array) and self.type.length is None:
            return f"the array at {self.address}", room - 1
        if (parts := self._parts()) is None:
            assert self.address is not None
            size = None if self.type is None or isinstance(self.type, Pointer) else self.type.size
            is_real = str(self.type).lower() in _REALS
            return self.machine.scalar_text(self.address, size, is_real), room - 1
        is_record, texts = isinstance(self.type, Record), []
        for part in islice(parts, room + 1):
            if room <= 0 or not depth:
                texts.append("...")
                break
            text, room = part._text(room, depth - 1)
            texts.append(f"{part.name.rpartition('.')[2]} = {text}" if is_record else text)
        return ("{%s}" if is_record else "[%s]") % ", ".join(texts), room - (not texts)
