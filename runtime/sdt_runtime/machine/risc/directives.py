"""The assembler's directives."""

import math
import re
import struct
from collections.abc import Callable, Sequence
from functools import partial

from sdt_runtime.machine.risc.asm_operands import (
    Compound,
    Operand,
    Register,
    Repeated,
    symbols_in,
    written,
)
from sdt_runtime.machine.risc.image import Image
from sdt_runtime.text.diagnostics import quoted
from sdt_runtime.text.listings import BadLine
from sdt_runtime.words import LOWEST

Operands = Sequence[Operand]

TEXT = (".ascii", ".asciiz", ".asciz", ".string")
# Those whose first operand is a name that they define.
DEFINING = (".comm", ".lcomm", ".extern", ".equ", ".equiv", ".set", ".lab")
INTEGER_SIZES = {
    ".byte": 1,
    **dict.fromkeys([".half", ".short", ".hword", ".2byte"], 2),
    **dict.fromkeys([".word", ".long", ".int", ".4byte"], 4),
    **dict.fromkeys([".dword", ".quad", ".8byte"], 8),
}
LISTS = (*TEXT, *INTEGER_SIZES, ".float", ".double")
_DATA_SECTIONS = (".data", ".rdata", ".rodata", ".sdata", ".bss", ".sbss", ".kdata")
SECTIONS = (".text", *_DATA_SECTIONS)
SECTION_CHANGES = (".section", ".pushsection", ".popsection", ".previous")
DATA = (*LISTS, ".single", ".space", ".zero", ".skip", ".fill")
_NAMED_REAL = re.compile(r"(?i)0?(-?(?:inf|infinity|nan))")  # a minus has been read as 0-
_MOST_REPEATED_LABELS = 1 << 16


class Directives:
    """Each takes the directive's name and its operands, and raises BadLine."""

    def __init__(self, image: Image, is_alone: bool = False) -> None:
        self._image = image
        self._is_alone = is_alone  # only one statement is being checked, with no symbols
        self._aligns = True
        self.by_name: dict[str, Callable[[str, Operands], None]] = {
            ".text": self._text,
            **dict.fromkeys(_DATA_SECTIONS, self._data),
            **dict.fromkeys(TEXT, self._strings),
            **dict.fromkeys(INTEGER_SIZES, self._integers),
            **dict.fromkeys([".float", ".single"], partial(self._reals, single_bits)),
            ".double": partial(self._reals, struct.Struct("<d").pack),
            **dict.fromkeys([".space", ".zero", ".skip"], self._space),
            **dict.fromkeys([".align", ".p2align", ".balign"], self._align),
            **dict.fromkeys([".comm", ".lcomm", ".extern"], self._common),
            **dict.fromkeys([".equ", ".equiv", ".set"], self._constant),
            ".fill": self._fill,
            ".error": self._error,
            **dict.fromkeys([".globl", ".global"], self._global),
            ".lab": self._label,
        }

    def _known(self, name: str, operand: Operand, lowest: int = 0) -> int:
        if isinstance(operand, str | Compound):
            if self._is_alone:
                return lowest
            raise BadLine(f"{name} needs the value of {next(symbols_in(operand))} before this line")
        if not isinstance(operand, int) or operand < lowest:
            raise BadLine(f"{name} takes a whole number from {lowest} up, not {written(operand)}")
        return operand

    def _need_data(self, name: str) -> None:
        if self._image.is_in_text and not self._is_alone:
            self._image.is_in_text = False  # so that this is said once
            raise BadLine(f"{name} makes data, and this is the text section; put .data before it")

    def _text(self, name: str, operands: Operands) -> None:
        image = self._image
        image.is_in_text = True
        _count(name, operands, 0, 1, "at most an address")
        start = image.architecture.text_start
        if operands and not start <= self._known(name, operands[0], start) <= image.address:
            image.doubts.setdefault("sdt puts code right after the code before it", image.line)

    def _data(self, name: str, operands: Operands) -> None:
        self._image.is_in_text, self._aligns = False, True
        _count(name, operands, 0, 1, "at most an address")
        if operands:
            self._image.move_to(
                self._known(name, operands[0], self._image.architecture.data_bottom)
            )

    def _repeats(self, name: str, operands: Operands) -> list[tuple[Operand, int]]:
        self._need_data(name)
        return [
            (each.value, self._known(name, each.times)) if isinstance(each, Repeated) else (each, 1)
            for each in operands
        ]

    def _strings(self, name: str, operands: Operands) -> None:
        for text, times in self._repeats(name, operands):
            if not isinstance(text, bytes):
                raise BadLine(f"{name} takes text in double quotes, not {written(text)}")
            text += b"" if name == ".ascii" else b"\0"
            self._image.put(text, len(text), times)

    def _integers(self, name: str, operands: Operands) -> None:
        size, repeats = INTEGER_SIZES[name], self._repeats(name, operands)
        self._image.align(min(size, 4) if self._aligns else 1)
        for value, times in repeats:
            if isinstance(value, Register) and value.name[0] != "$":
                value = value.name
            if isinstance(value, int):
                if not -(1 << 8 * size - 1) <= value < 1 << 8 * size:
                    message = f"{value} does not fit in a {name}, which keeps its low bits"
                    self._image.doubts.setdefault(message, self._image.line)
                self._image.put(little_endian(value, size), size, times)
            elif isinstance(value, str | Compound) and times <= _MOST_REPEATED_LABELS:
                self._image.put(value, size, times)
            else:
                cure = {bytes: "; text takes .asciiz", float: "; that takes .float or .double"}
                found = f"{written(value)}{cure.get(type(value), '')}"
                raise BadLine(f"{name} takes whole numbers and labels, not {found}")

    def _reals(self, pack: Callable[[float], bytes], name: str, operands: Operands) -> None:
        size, repeats = len(pack(0.0)), self._repeats(name, operands)
        self._image.align(size if self._aligns else 1)
        for value, times in repeats:
            if named := _NAMED_REAL.fullmatch(written(value)):
                value = float(named[1])
            if not isinstance(value, int | float):
                raise BadLine(f"{name} takes numbers, not {written(value)}")
            self._image.put(pack(value), size, times)

    def _space(self, name: str, operands: Operands) -> None:
        self._need_data(name)
        _count(name, operands, 1, 2, "a number of bytes")
        filling = little_endian(self._known(name, operands[1]) if operands[1:] else 0, 1)
        self._image.put(filling, 1, self._known(name, operands[0]))

    def _fill(self, name: str, operands: Operands) -> None:
        self._need_data(name)
        _count(name, operands, 1, 3, "a count, a size and a value")
        defaults: list[Operand] = [1, 0]
        times, size, value = [*operands, *defaults[len(operands) - 1 :]]
        size = min(self._known(name, size), 8)
        filling = little_endian(self._known(name, value, LOWEST) & 0xFFFF_FFFF, size)
        self._image.put(filling, size, self._known(name, times))

    def _error(self, name: str, operands: Operands) -> None:
        texts = (each.decode(errors="replace") for each in operands if isinstance(each, bytes))
        raise BadLine(f"{name}: {quoted(' '.join(texts), 200)}")

    def _align(self, name: str, operands: Operands) -> None:
        _count(name, operands, 1, 3, "a number")
        amount = self._known(name, operands[0])
        if name != ".balign" and amount > 20:
            raise BadLine(f"{name} takes a power of two: {name} 2 aligns to 4 bytes")
        if self._image.is_in_text:
            return
        # As in SPIM, .align 0 stops .half and .word from aligning themselves.
        self._aligns = bool(amount) and self._aligns
        self._image.align(max(amount, 1) if name == ".balign" else 1 << amount)

    def _common(self, name: str, operands: Operands) -> None:
        image = self._image
        if name == ".extern" and len(operands) == 1:
            return
        _count(name, operands, 2, 3, "a name and a number of bytes")
        symbol, size = written(operands[0]), self._known(name, operands[1])
        if name == ".extern" and symbol in image.symbols:
            return
        # What is small goes where one instruction reaches it from the global pointer.
        is_near = name == ".extern" or (name == ".lcomm" and size <= 8)
        if is_near and image.extern_address + size <= image.architecture.data_start:
            image.extern_address += -image.extern_address % 4
            image.define(symbol, image.extern_address)
            image.extern_address += size
        else:
            image.align(max(4, self._known(name, operands[2]) if operands[2:] else 0))
            image.define(symbol, image.data_address)
            image.put(b"", size)
        image.data_labels.append(symbol)

    def _constant(self, name: str, operands: Operands) -> None:
        if name == ".set" and len(operands) == 1:  # an option, such as noat
            return
        _count(name, operands, 2, 2, "a name and its value")
        symbol, value = written(operands[0]), operands[1]
        if not isinstance(value, int | float | str | Compound):
            raise BadLine(f"a name can stand for {written(value)} only by .eqv")
        is_label = symbol in self._image.code_labels or symbol in self._image.data_labels
        if name != ".equiv" and not is_label:
            self._image.symbols.pop(symbol, None)
        self._image.define(symbol, value)

    def _global(self, name: str, operands: Operands) -> None:
        if not operands or not all(isinstance(each, str | Register) for each in operands):
            raise BadLine(f"{name} takes a label, as in {name} main")
        self._image.global_names.update(map(written, operands))

    def _label(self, name: str, operands: Operands) -> None:
        _count(name, operands, 1, 1, "a name")
        self._image.place_label(written(operands[0]))


def _count(name: str, operands: Operands, fewest: int, most: int, wanted: str) -> None:
    if not fewest <= len(operands) <= most:
        raise BadLine(f"{name} takes {wanted}")


def little_endian(value: int, size: int) -> bytes:
    return (value % (1 << 8 * size)).to_bytes(size, "little")


def single_bits(value: float) -> bytes:
    try:
        return struct.pack("<f", value)
    except OverflowError:
        return struct.pack("<f", math.copysign(math.inf, value))
