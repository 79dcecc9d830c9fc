"""Assembly text -> an image. One pass lays it out, as SPIM does; then the labels are filled in."""

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping
from functools import cache

from sdt_runtime.machine.risc import directives, macros
from sdt_runtime.machine.risc.architecture import Architecture, Operation
from sdt_runtime.machine.risc.asm_operands import (
    HERE,
    Compound,
    Expression,
    Operand,
    symbols_in,
)
from sdt_runtime.machine.risc.asm_operands import written as as_written
from sdt_runtime.machine.risc.asm_tokens import NAME, Tokens, lines, statements
from sdt_runtime.machine.risc.conditions import Symbols
from sdt_runtime.machine.risc.directives import Directives, little_endian
from sdt_runtime.machine.risc.image import Image, Written
from sdt_runtime.machine.risc.slots import NumberSlot
from sdt_runtime.text.diagnostics import character_name, look_alike, quoted, suggestion
from sdt_runtime.text.listings import BadLine, LoadErrors
from sdt_runtime.text.source import Source

_NO_INCLUDE = "a program cannot reach other files; put that file's text here"
_NO_COMMENT = "what follows this ; is no instruction; a comment starts with #"
_NOT_LOADED = (".debug", ".eh_frame", ".note", ".comment")
_DEFINE = re.compile(r"^[ \t]*#define(?=[ \t]+[^\W\d]\w*[ \t]+[^\s#])")
_LONGEST_CHAIN = 20  # of constants that are defined by later ones


def assemble(architecture: Architecture, listing: Source) -> Image:
    """Raises TranslationError."""
    assembler, errors = Assembler(architecture), LoadErrors(listing)
    assembler.read_line(architecture.startup, 0)
    assembler.image.first_own = len(assembler.image.operations)
    for number, line in lines(listing.text):
        try:
            assembler.read_line(
                _DEFINE.sub(".eqv", line) if architecture.reads_define else line, number
            )
        except BadLine as bad:
            errors.add_for_line(bad, number)
    for message, number in assembler.preprocessor.left_open():
        errors.add_for_line(message, number)
    errors.stop_if_any()
    for message, number in dict.fromkeys(_link(assembler.image)):
        errors.add_for_line(message, number)
    errors.stop_if_any()
    return assembler.image


class Assembler:
    """With `is_alone`, it checks a line by itself, in no section and with no symbols."""

    def __init__(self, architecture: Architecture, is_alone: bool = False) -> None:
        self.image = Image(architecture)
        self.preprocessor = macros.Preprocessor(
            Symbols(self._known, self.image.symbols.__contains__)
        )
        self._architecture = architecture
        self._directives = Directives(self.image, is_alone).by_name
        self._sections = [(".text", ".text")]  # a stack of the present one and the one before
        self._open_list: str | None = None  # MARS lets a list of data go on over the next lines
        # Most lines of compiled code are there many times.
        self._statements = cache(lambda line: [*filter(None, statements(line))])
        self._expansions: dict[Tokens, list[Operation]] = {}

    def read_line(self, line: str, number: int) -> None:
        """Raises BadLine."""
        self.image.line = number
        for count, written in enumerate(self._statements(line)):
            try:
                for labels, tokens in self.preprocessor.read(written, number):
                    for label in labels:
                        self._label(label)
                    if tokens:
                        self._statement(tokens)
            except BadLine as bad:
                is_after_semicolon = count or line.lstrip().startswith(";")
                if is_after_semicolon and self._is_prose(written):
                    raise BadLine(_NO_COMMENT) from bad
                raise

    def _is_prose(self, tokens: Tokens) -> bool:
        is_code = tokens[0].lower() in self._architecture.patterns or tokens[0][0] == "."
        return not (
            is_code or tokens[1:2] in ((":",), ("=",)) or self.preprocessor.has_macro(tokens[0])
        )

    def _label(self, name: str) -> None:
        if name in (".text", ".data"):  # MARS and RARS overlook a colon after these
            self._change_section(name, ())
        else:
            self.image.place_label(name)
            self._doubt(":", [name])

    def _statement(self, tokens: Tokens) -> None:
        name = tokens[0].lower()
        if name in directives.SECTION_CHANGES or name in directives.SECTIONS:
            self._change_section(name, tokens[1:])
        elif self._sections[-1][0].startswith(_NOT_LOADED):
            return
        elif name in self._architecture.patterns and tokens[1:2] != ("=",):
            self._instruction(name, tokens)
        elif tokens[1:2] == ("=",):
            self._directive(".equ", (tokens[0], ",", *tokens[2:]))
        elif name in self._directives:
            self._directive(name, tokens[1:])
        elif self._open_list and self._goes_on_with_list(tokens):
            self._directive(self._open_list, tokens)
        elif name not in self._architecture.ignored_directives and not name.startswith(".cfi_"):
            raise BadLine(self._why_unknown(tokens))

    def _change_section(self, name: str, tokens: Tokens) -> None:
        """Every section of code is part of .text, and every other is part of .data."""
        sections, (present, previous) = self._sections, self._sections[-1]
        named = name if name in directives.SECTIONS else "".join(tokens[:1]).strip('"')
        if name == ".pushsection":
            sections.append((named, present))
        elif name != ".popsection":
            sections[-1] = previous if name == ".previous" else named, present
        elif len(sections) > 1:
            sections.pop()
        is_code = sections[-1][0].startswith(".text") or '"ax"' in tokens
        self._directive(".text" if is_code else ".data", tokens if named == name else ())

    def _known(self, name: str, tokens: Tokens) -> int:
        operands, _ = self._operands(tokens)
        if len(operands) != 1 or not isinstance(operands[0], int):
            raise BadLine(f"{name} takes one whole number, which is known by this line")
        return operands[0]

    def _goes_on_with_list(self, tokens: Tokens) -> bool:
        if not NAME.fullmatch(tokens[0]) or (tokens[0][0] == "." and tokens[0][1:2].isdigit()):
            return tokens[0][0] in "0123456789.\"'+-, "
        return tokens[0][0] != "." and tokens[1:2] in ((), (",",))

    def _operands(self, tokens: Tokens, kept: int = 0) -> tuple[list[Operand], bool]:
        """With known symbols put in, but for the first so many; and whether they have any."""
        syntax, image = self._architecture.syntax, self.image
        operands = syntax.operands(tokens)
        names = {name for operand in operands[kept:] for name in symbols_in(operand)}
        if names:
            known = {x: y for x in names if isinstance(y := image.symbols.get(x), int | float)}
            known[HERE] = image.address
            operands[kept:] = [syntax.folded_operand(each, known) for each in operands[kept:]]
        return operands, bool(names)

    def _directive(self, name: str, tokens: Tokens) -> None:
        is_global = name in (".globl", ".global")
        operands, _ = self._operands(
            tokens, len(tokens) if is_global else name in directives.DEFINING
        )
        self._open_list = name if name in directives.LISTS else None
        self._directives[name](name, operands)
        self._doubt(name, operands)
        if operands or not self._open_list:
            self.image.settle_labels()

    def _instruction(self, name: str, tokens: Tokens) -> None:
        image = self.image
        if not image.is_in_text:
            image.is_in_text = True  # so that this is said once
            raise BadLine(
                f"{name} is an instruction, and this is the data section; put .text before it"
            )
        operations = self._expansions.get(tokens)
        if operations is None:
            operands, has_symbols = self._operands(tokens[1:])
            if not has_symbols and self._has_distance(name, operands):
                operands[-1] = Compound("+", (HERE, operands[-1]))  # type: ignore[arg-type]
            operations = [*self._architecture.expand(name, operands)]
            self._doubt(name, operands)
            if not has_symbols:
                self._expansions[tokens] = operations
        image.operations += operations
        parts = len(operations)
        image.written += [Written(image.line or None, tokens, n, parts) for n in range(parts)]

    def _has_distance(self, name: str, operands: list[Operand]) -> bool:
        is_numeral = bool(operands) and isinstance(operands[-1], int)
        is_relative = is_numeral and self._architecture.has_relative_jumps
        return is_relative and self._architecture.ends_with_jump_label(name)

    def _doubt(self, name: str, operands: list[Operand]) -> None:
        if self.image.line and (message := self._architecture.doubt(name, operands)):
            self.image.doubts.setdefault(message, self.image.line)

    def _why_unknown(self, tokens: Tokens) -> str:
        architecture, name = self._architecture, tokens[0]
        if refusal := {".include": _NO_INCLUDE, **architecture.refusals}.get(name.lower()):
            return refusal
        if self.preprocessor.has_macro(name):
            return self.preprocessor.why_no_macro(tokens)
        if not NAME.fullmatch(name) or name in architecture.syntax.registers:
            found = character_name(name) if len(name) == 1 else quoted(name)
            return f"found {found}; expected an instruction, a directive or a label"
        if name[0] == ".":
            near = suggestion(name, [*self._directives, *macros.DIRECTIVES])
            return f"there is no directive {name}{near}"
        if f".{name.lower()}" in self._directives:
            return f"a directive starts with a dot: .{name.lower()}"
        following = "".join(tokens[1:2]).lower()
        if tokens[2:3] == (":",):
            return f"a label has no blank in it: {name}_{tokens[1]}:"
        if following in self._directives or following in architecture.patterns:
            return f"a label ends with a colon: {name}:"
        near = suggestion(name, architecture.patterns, 0.6 if tokens[1:] else 0.8)
        cure = near or ("" if tokens[1:] else f"; a label ends with a colon: {name}:")
        return f"{architecture.name} has no instruction {name}{cure}{look_alike(''.join(tokens))}"


def _link(image: Image) -> Iterator[tuple[str, int]]:
    """Fills in what was not known. Gives the errors, each with its line."""
    if "%pcrel_hi" in image.architecture.functions:
        yield from _relative_to_pc(image)
    for index, operation in enumerate(image.operations):
        if any(isinstance(value, str | Compound) for value in operation.values.values()):
            try:
                image.operations[index] = _linked(image, operation, image.address_of(index))
            except BadLine as bad:
                yield str(bad), image.written[index].line or 1
    for index, datum in enumerate(image.data):
        if not isinstance(datum.value, bytes):
            try:
                value = _value(image, datum.value, image.symbols)
                image.data[index] = datum._replace(value=little_endian(value, datum.size))
            except BadLine as bad:
                yield str(bad), datum.line


def _relative_to_pc(image: Image) -> Iterator[tuple[str, int]]:
    """%pcrel_lo takes the label of an instruction with %pcrel_hi, and gives the rest of that."""
    uses = [
        (index, slot, value.operator.replace("pcrel_", ""), value.operands[0])
        for index, operation in enumerate(image.operations)
        for slot, value in operation.values.items()
        if isinstance(value, Compound) and value.operator.startswith("%pcrel_")
    ]
    distances: dict[int | None, Expression] = {
        index: Compound("-", (operand, image.address_of(index)))
        for index, _, function, operand in uses
        if function == "%hi"
    }
    for index, slot, function, operand in uses:
        label = next(symbols_in(operand), "")
        distance = distances.get(index if function == "%hi" else image.code_labels.get(label))
        if distance is None:
            line = image.written[index].line or 1
            yield "%pcrel_lo takes the label of an auipc that has %pcrel_hi", line
        elif function == "%lo":  # what is added to the label is added to the distance
            distance = Compound("+", (distance, Compound("-", (operand, label))))
        form, values = image.operations[index]
        image.operations[index] = Operation(
            form, {**values, slot: Compound(function, (distance or 0,))}
        )


def _linked(image: Image, operation: Operation, address: int) -> Operation:
    symbols = ChainMap[str, Expression]({HERE: address}, image.symbols)
    values = dict(operation.values)
    for name, unknown in operation.values.items():
        slot = image.architecture.slots[name]
        if isinstance(unknown, str | Compound) and isinstance(slot, NumberSlot):
            values[name] = value = _value(image, unknown, symbols)
            if not slot.holds(value):
                symbol = next(symbols_in(unknown), as_written(unknown))
                raise BadLine(f"this needs {slot.description}, and with {symbol} it is {value}")
    return Operation(operation.form, values)


def _value(image: Image, value: Expression, symbols: Mapping[str, Expression]) -> int:
    syntax = image.architecture.syntax
    for _ in range(_LONGEST_CHAIN):
        if isinstance(value := syntax.folded(value, symbols), int):
            return value
        names = [*symbols_in(value)]
        if missing := next((name for name in names if name not in symbols), None):
            raise BadLine(why_missing(image, missing))
        if not 0 < len(names) <= _LONGEST_CHAIN:
            break
    raise BadLine("this has no value as a whole number; is a name defined by itself?")


def why_missing(image: Image, name: str) -> str:
    registers = image.architecture.syntax.registers
    if f"${name}" in registers:
        return f"there is no label {name}; the register is written ${name}"
    if name in registers:
        uses = f"0({name}) is the memory that it points to, and jr {name} jumps there"
        return f"this needs a label, and {name} is a register: {uses}"
    if name.startswith(".L") and "$" in name:
        return f"there is no label {name[2:].partition('$')[0]}: in that direction"
    if name[0] == "$" and name[1:].isdecimal():
        return f"there is no register {name}; a number is written with no $"
    if name[0] == "$" and (near := image.architecture.register_like(name)):
        return f"there is no register {name}{near}"
    return f"there is no label {name}{suggestion(name, image.symbols)}"
