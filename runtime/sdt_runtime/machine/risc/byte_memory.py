"""A 32-bit address space in one buffer: the data and the heap, and the stack."""

import mmap
import struct
from collections.abc import Iterator
from typing import Any

from sdt_runtime.machine.outcomes import Fault, OutsideMemory
from sdt_runtime.machine.risc.image import Image
from sdt_runtime.machine.store import HEADER, Movable
from sdt_runtime.words import wrap, wrap_to

STACK_TOP = 0x8000_0000
SMALL = 1 << 16  # below this a word is taken for a number, even where code starts at 0

# The places in the buffer of what the interpreter and native code both keep there.
GENERAL_AT = HEADER  # up to 64 registers
FLOATING_AT = GENERAL_AT + 256
DATA_SIZE = FLOATING_AT + 256  # a word: the bytes from the bottom of the data to the heap's end
CALLS_END = DATA_SIZE + 4  # a word: the place after the last call in progress
CALLS = DATA_SIZE + 128

_PAGE = 1 << 12
_BLANK = bytes(_PAGE)
_WORD, _HALF, _BYTE = (struct.Struct(f"<{letter}") for letter in "ihb")
_READS_TEXT = "reads text"
_SIZES = {1: "byte", 2: "halfword", 4: "word"}


class NotAligned(Fault):
    pass


class ByteMemory(Movable):
    """The heap and the stack can each grow by `words`."""

    def __init__(self, image: Image, words: int, room_for_calls: int) -> None:
        architecture = image.architecture
        self._code = range(architecture.text_start, image.address_of(len(image.operations)))
        self._checks_alignment = architecture.checks_alignment
        self.data_bottom = architecture.data_bottom
        self.heap_start = max(architecture.heap_start, image.data_end + -image.data_end % 8)
        self.data_room = self.heap_start - self.data_bottom + 4 * words
        self.stack_room = 4 * words + -4 * words % _PAGE + 2 * _PAGE
        self.stack_bottom = STACK_TOP - self.stack_room
        self.stack_at = CALLS + room_for_calls + -(CALLS + room_for_calls) % _PAGE
        self.data_at = self.stack_at + self.stack_room
        self.size = self.data_at + self.data_room + _PAGE  # so that the last page is whole
        self.last_store: tuple[int, int] | None = None  # an address and a size
        self._touched: set[int] = set()  # the pages of the buffer that may hold data
        self._has_moved = False  # native code keeps no such list
        # The system hands these pages out only when they are touched.
        self._view(memoryview(mmap.mmap(-1, self.size, access=mmap.ACCESS_COPY)))
        self.words[DATA_SIZE // 4] = self.heap_start - self.data_bottom
        for address, size, value, _ in image.data:
            at = self.data_at + address - self.data_bottom
            assert isinstance(value, bytes)
            self.buffer[at : at + size] = value
            self._touched.update(range(at // _PAGE, (at + size) // _PAGE + 1))

    def _view(self, buffer: memoryview) -> None:
        self.buffer = buffer
        self.words = buffer[: self.stack_at].cast("i")
        floats = buffer[FLOATING_AT:DATA_SIZE]
        self.views: dict[str, Any] = {
            "general": buffer[GENERAL_AT:FLOATING_AT].cast("i"),
            "word": floats.cast("i"),
            "pair": floats.cast("q"),
            "single": floats.cast("f"),
            "double": floats.cast("d"),
        }

    def move_to(self, buffer: memoryview) -> None:
        """Go on in another buffer, which is all zeros."""
        kept = slice(HEADER, self.words[CALLS_END // 4])
        for page in (kept, *self._pages_in_use()):
            buffer[page] = self.buffer[page]
        self._view(buffer)
        self._has_moved = True

    def _pages_in_use(self) -> Iterator[slice]:
        end = self.data_at + self.words[DATA_SIZE // 4]
        every = range(self.stack_at // _PAGE, end // _PAGE + 1)
        for number in every if self._has_moved else sorted(self._touched):
            if not _BLANK.startswith(
                self.buffer[(page := slice(number * _PAGE, (number + 1) * _PAGE))]
            ):
                yield page

    def addresses_in_use(self) -> Iterator[int]:
        """Of the words that are not zero."""
        for page in self._pages_in_use():
            is_stack = page.start < self.data_at
            first = page.start - self.data_at + (STACK_TOP if is_stack else self.data_bottom)
            words = enumerate(self.buffer[page].cast("i"))
            yield from (first + 4 * number for number, word in words if word)

    @property
    def heap_end(self) -> int:
        return self.data_bottom + self.words[DATA_SIZE // 4]

    def sbrk(self, size: int) -> int:
        end = self.heap_end
        if size < 0:
            raise Fault(f"sbrk is asked for {size} bytes, and cannot give memory back")
        if end - self.data_bottom + size > self.data_room:
            raise OutsideMemory(
                f"the heap is full: it has {end - self.heap_start:,} bytes, and sbrk is asked for"
                f" {size:,} more; --memory gives the machine more"
            )
        self.words[DATA_SIZE // 4] += size + -size % 4
        return end

    def place(self, address: int, size: int, verb: str = "reads") -> int:
        """Where an address is in the buffer. Raises Fault."""
        if address & size - 1 and not self._checks_alignment:
            self.place(wrap(address + size - 1), 1, verb)
        elif address & size - 1:
            self.place(address, 1, verb)  # that there is no memory says more
            raise NotAligned(
                f"the program {verb} a {_SIZES[size]} at {hexadecimal(address)}, which is not"
                f" aligned: the address has to be a multiple of {size}"
            )
        if address >= self.stack_bottom:
            at = self.stack_at + address - self.stack_bottom
        elif 0 <= address - self.data_bottom < self.words[DATA_SIZE // 4]:
            at = self.data_at + address - self.data_bottom
        else:
            raise OutsideMemory(self._why_outside(address, verb))
        self._touched.add(at // _PAGE)
        return at

    def _why_outside(self, address: int, verb: str) -> str:
        start = f"the program {verb} at {hexadecimal(address)}"
        if 0 < self.stack_bottom - address < 1 << 26:
            return (
                f"stack overflow: {start}, below the stack's {self.stack_room:,} bytes;"
                " --memory gives the machine more"
            )
        if address in self._code and address >= SMALL:
            return f"{start}, which is in its code; data go after .data"
        if address >> 8 == -0x100:
            return f"{start}; there is no memory-mapped console, only the system calls"
        if abs(address) < SMALL:
            return f"{start}, where there is no memory; is {address} a value, and not an address?"
        if 0 <= address - self.heap_end < 1 << 26:
            return f"{start}, past the end of its data and heap at {self.heap_end:#x}"
        if address < -STACK_TOP + (1 << 26):
            return f"{start}, above the top of the stack; has it popped more than it pushed?"
        cure = "; the address of text is loaded with la" if verb == _READS_TEXT else ""
        return f"{start}, where there is no memory{cure}"

    def load_word(self, address: int) -> int:
        value: int = _WORD.unpack_from(self.buffer, self.place(address, 4))[0]
        return value

    def load_half(self, address: int) -> int:
        value: int = _HALF.unpack_from(self.buffer, self.place(address, 2))[0]
        return value

    def load_byte(self, address: int) -> int:
        value: int = _BYTE.unpack_from(self.buffer, self.place(address, 1))[0]
        return value

    def store_word(self, address: int, value: int) -> None:
        _WORD.pack_into(self.buffer, self.place(address, 4, "writes"), value)
        self.last_store = address, 4

    def store_half(self, address: int, value: int) -> None:
        _HALF.pack_into(self.buffer, self.place(address, 2, "writes"), wrap_to(16, value))
        self.last_store = address, 2

    def store_byte(self, address: int, value: int) -> None:
        self.buffer[self.place(address, 1, "writes")] = value & 0xFF
        self.last_store = address, 1

    def load_bytes(self, address: int, size: int) -> bytes:
        return bytes(self.load_byte(wrap(address + n)) & 0xFF for n in range(size))

    def store_bytes(self, address: int, content: bytes) -> None:
        for offset, byte in enumerate(content):
            self.store_byte(wrap(address + offset), byte)

    def load_string(self, address: int) -> bytes:
        """Up to a zero byte."""
        text = bytearray()
        while True:
            at = self.place(wrap(address + len(text)), 1, _READS_TEXT)
            end = STACK_TOP if address >= self.stack_bottom else self.heap_end
            size = min(256, end - address - len(text))
            piece, zero, _ = bytes(self.buffer[at : at + size]).partition(b"\0")
            text += piece
            if zero:
                return bytes(text)


def hexadecimal(word: int) -> str:
    return f"{word & 0xFFFF_FFFF:#010x}"
