"""A machine's assembly language, as tables: its registers, its instructions and their meanings."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from sdt_runtime.machine.risc.asm_operands import (
    Address,
    Functions,
    Operand,
    Register,
    Syntax,
    written,
)
from sdt_runtime.machine.risc.asm_tokens import statements
from sdt_runtime.machine.risc.slots import FLOATING, GENERAL, NumberSlot, RegisterSlot, Slot
from sdt_runtime.text.diagnostics import counted, listed, suggestion
from sdt_runtime.text.listings import BadLine

_SLOT = "slot"  # the bank of a slot's name, while a pattern is read
_WORD = r"[$\w]+"


class Form:
    """One way to write an instruction. It has a meaning, or else it expands to others."""

    def __init__(self, pattern: str, operands: Sequence[Operand], body: str, is_real: bool):
        self.pattern = pattern
        self.operands = operands
        self.body = body
        self.is_real = is_real
        self.expansion: list[tuple[str, list[Operand]]] | None = None


class Operation(NamedTuple):
    """One instruction of the machine itself, with what stands in each of its slots."""

    form: Form
    values: Mapping[str, Any]

    def __str__(self) -> str:
        name, _, operands = self.form.pattern.partition(" ")
        return f"{name} {re.sub(_WORD, self._filling, operands)}".rstrip()

    def _filling(self, word: re.Match[str]) -> str:
        value = self.values.get(word[0], word[0])
        return hex(value) if isinstance(value, int) and value > 0xFFFF else written(value)


@dataclass(eq=False)
class Architecture:
    """A pattern, such as `lw rt, offset(rs)`, names a slot for each operand.

    The first pattern that fits is taken, and instructions come before pseudo-instructions.
    In an expansion, `rt_next` is the register after the one in the slot `rt`.
    """

    name: str
    # Each register's names, with blanks between. The first is the one that is shown. Register 0
    # is always zero. Those after the 32nd cannot be operands, and are for meanings alone.
    general_registers: Sequence[str]
    floating_registers: Sequence[str]
    slots: Mapping[str, Slot]
    instructions: Mapping[str, str]  # for each pattern, a meaning: see meanings.py
    pseudo_instructions: Mapping[str, str]  # for each pattern, statements with `;` between
    functions: Functions  # such as %hi
    text_start: int
    data_bottom: int  # the lowest address of data; .extern allots from here
    data_start: int  # where .data begins
    heap_start: int  # unless the data reach further
    startup: str = ""  # code in front of the program's own
    ignored_directives: frozenset[str] = frozenset()
    refusals: Mapping[str, str] = field(default_factory=dict)  # names, each with its message
    has_octal: bool = True  # whether 010 is eight
    has_relative_jumps: bool = False  # whether a numeral for a jump's label counts from the jump
    reads_define: bool = False  # whether #define is an .eqv, and no comment
    checks_alignment: bool = True
    byte_escape: str = "\\{:03o}"  # how a listing writes a byte in text
    # For a statement's name and operands, a warning, if one is due.
    doubt: Callable[[str, Sequence[Operand]], str | None] = lambda name, operands: None
    # Likewise where the operands fit no pattern: a better message, for a usual mistake.
    slip: Callable[[str, Sequence[Operand]], str | None] = lambda name, operands: None

    @cached_property
    def registers(self) -> dict[str, Register]:
        banks = {GENERAL: self.general_registers, FLOATING: self.floating_registers}
        return {
            name: Register(name, bank, number)
            for bank, all_names in banks.items()
            for number, names in enumerate(all_names)
            for name in names.split()
        }

    @cached_property
    def syntax(self) -> Syntax:
        visible = {x: y for x, y in self.registers.items() if y.number < 32 or y.bank != GENERAL}
        return Syntax(visible, self.functions, self.has_octal)

    @cached_property
    def _syntax_of_patterns(self) -> Syntax:
        names = (name for name, slot in self.slots.items() if isinstance(slot, RegisterSlot))
        slots = {
            name + ending: Register(name, _SLOT, further)
            for name in names
            for further, ending in enumerate(("", "_next"))
        }
        return self.syntax._replace(registers={**self.syntax.registers, **slots})

    @cached_property
    def patterns(self) -> dict[str, list[str]]:
        """For each instruction's name."""
        patterns: dict[str, list[str]] = {}
        for pattern in (*self.instructions, *self.pseudo_instructions):
            patterns.setdefault(pattern.partition(" ")[0], []).append(pattern)
        return patterns

    @cached_property
    def _forms(self) -> dict[str, list[Form]]:
        return {}

    def forms(self, name: str) -> list[Form]:
        if name not in self._forms:
            if name not in self.patterns:
                near = suggestion(name, self.patterns)
                raise BadLine(
                    self.refusals.get(name) or f"{self.name} has no instruction {name}{near}"
                )
            self._forms[name] = [*map(self._form, self.patterns[name])]
        return self._forms[name]

    def _form(self, pattern: str) -> Form:
        is_real = pattern in self.instructions
        body = (self.instructions if is_real else self.pseudo_instructions)[pattern]
        return Form(pattern, self._read(pattern)[0][1], body, is_real)

    def _read(self, text: str) -> list[tuple[str, list[Operand]]]:
        return [(x[0], self._syntax_of_patterns.operands(x[1:])) for x in statements(text) if x]

    def select(self, name: str, operands: Sequence[Operand]) -> Operation:
        """The form that the operands fit, which may be a pseudo-instruction. Raises BadLine."""
        forms = [form for form in self.forms(name) if len(form.operands) == len(operands)]
        for is_hopeful in (False, True):
            for form in forms:
                values: dict[str, Operand] = {}
                if self._fitting(form, operands, values, is_hopeful) == len(operands):
                    return Operation(form, values)
        raise BadLine(self.slip(name, operands) or self._why_unfit(name, operands, forms))

    def expand(self, name: str, operands: Sequence[Operand]) -> Iterator[Operation]:
        """The machine's own instructions for a statement. Raises BadLine."""
        form, values = operation = self.select(name, operands)
        if form.is_real:
            yield operation
            return
        if form.expansion is None:
            form.expansion = self._read(form.body)
        for inner, patterns in form.expansion:
            yield from self.expand(inner, [self._filled(each, values) for each in patterns])

    def _filled(self, pattern: Operand, values: Mapping[str, Any]) -> Operand:
        if isinstance(pattern, Register) and pattern.bank == _SLOT:
            register: Register = values[pattern.name]
            return self._after(register) if pattern.number else register
        if isinstance(pattern, Address) and pattern.base.bank == _SLOT:
            pattern = Address(pattern.offset, values[pattern.base.name])
        return self.syntax.folded_operand(pattern, values)

    def _after(self, register: Register) -> Register:
        """After the last comes the first, which lets `sd $ra` through, as SPIM does."""
        wanted = register.bank, (register.number + 1) % 32
        return next(each for each in self.syntax.registers.values() if each[1:] == wanted)

    def _fitting(
        self, form: Form, operands: Sequence[Operand], values: dict[str, Operand], is_hopeful: bool
    ) -> int:
        """How many of the operands fit, from the first on."""
        for count, (pattern, operand) in enumerate(zip(form.operands, operands, strict=True)):
            if not self._fits(pattern, operand, values, is_hopeful):
                return count
        return len(operands)

    def _fits(
        self, pattern: Operand, operand: Operand, values: dict[str, Operand], is_hopeful: bool
    ) -> bool:
        if isinstance(pattern, Address):
            return isinstance(operand, Address) and all(
                self._fits(*pair, values, is_hopeful) for pair in zip(pattern, operand, strict=True)
            )
        if isinstance(pattern, Register) and pattern.bank != _SLOT:
            return _same(pattern, operand)
        name = pattern.name if isinstance(pattern, Register) else pattern
        if not isinstance(name, str):
            return _same(pattern, operand)
        value = self.slots[name].take(operand, is_hopeful)
        # A slot that stands twice in a pattern asks for the same operand twice.
        return value is not None and _same(values.setdefault(name, value), value)

    def _why_unfit(self, name: str, operands: Sequence[Operand], forms: list[Form]) -> str:
        if not forms:
            counts = sorted({len(form.operands) for form in self.forms(name)})
            wanted = listed([*map(str, counts[:-1]), counted(counts[-1], "operand")])
            longest = (x.operands for x in self.forms(name) if len(x.operands) == counts[-1])
            choices = (self._widest([*each]) for each in zip(*longest, strict=True))
            kinds = listed([self._described(each[0]) for each in choices], "and")
            return f"{name} takes {wanted}, not {len(operands)}{f': {kinds}' if kinds else ''}"
        reached = {form: self._fitting(form, operands, {}, True) for form in forms}
        at = max(reached.values())
        patterns = [form.operands[at] for form in forms if reached[form] == at]
        wanted = listed(
            [*dict.fromkeys(filter(None, map(self._described, self._widest(patterns))))]
        )
        found = written(operands[at])
        is_name = isinstance(operands[at], str)
        near = self.register_like(found) if is_name else ""
        return f"operand {at + 1} of {name} has to be {wanted}, not {found}{near}"

    def _widest(self, patterns: list[Operand]) -> list[Operand]:
        """Without the special cases that another of the patterns covers."""
        numbers = {
            pattern: (slot.highest - slot.lowest) // slot.multiple
            for pattern in patterns
            if isinstance(pattern, str) and isinstance(slot := self.slots[pattern], NumberSlot)
        }
        widest = max(numbers.values(), default=0)
        return [
            pattern
            for pattern in patterns
            if numbers.get(pattern, widest) == widest and not (numbers and isinstance(pattern, int))  # type: ignore[arg-type]
        ]

    def _described(self, pattern: Operand) -> str:
        if isinstance(pattern, Address):
            offset = self.slots.get(written(pattern.offset))
            bounds = ""
            if isinstance(offset, NumberSlot) and offset.highest < 0x7FFF:
                bounds = f", with an offset from {offset.lowest} to {offset.highest}"
            return f"an address such as 4({self.register_named('sp').name}){bounds}"
        slot = self.slots.get(written(pattern))
        if isinstance(pattern, Register) and slot is None:
            return "a register"
        return slot.description if slot else written(pattern)

    def ends_with_jump_label(self, name: str) -> bool:
        slots = (self.slots.get(x.rpartition(" ")[2]) for x in self.patterns.get(name, ()))
        return any(isinstance(slot, NumberSlot) and slot.is_jump for slot in slots)

    def register_like(self, name: str) -> str:
        """The end of a message about a name that is no register."""
        registers, stem = self.syntax.registers, name.rstrip("0123456789")
        if stem != name and f"{stem}0" in registers:
            last = max(number for number in range(32) if f"{stem}{number}" in registers)
            return f"; those go from {stem}0 to {stem}{last}"
        return suggestion(name, registers, 0.75)

    def register_named(self, name: str) -> Register:
        """With or without its $. Raises KeyError."""
        return self.registers.get(name) or self.registers[f"${name}"]


def _same(one: Operand, other: Operand) -> bool:
    if isinstance(one, Register) and isinstance(other, Register):
        return one[1:] == other[1:]
    return type(one) is type(other) and one == other
