"""What `ecall` does: RARS has the call's number in a7, and Venus has it in a0."""

import math
import re
from collections.abc import Mapping

from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.machine.risc.byte_console import ByteConsole
from sdt_runtime.machine.risc.byte_memory import ByteMemory, hexadecimal
from sdt_runtime.machine.risc.directives import single_bits
from sdt_runtime.text.diagnostics import quoted
from sdt_runtime.words import wrap

RARS_CALLS = {
    1: "print_integer(a0)",
    2: "print_real(single(fa0.pair), 0)",
    3: "print_real(double(fa0.pair), 1)",
    4: "print_string(a0)",
    5: "a0 = read_integer()",
    6: "fa0.pair = as_single(read_real())",
    7: "fa0.pair = as_double(read_real())",
    8: "read_string(a0, a1)",
    9: "a0 = sbrk(a0)",
    10: "exit(0)",
    11: "print_byte(a0)",
    12: "a0 = read_byte()",
    30: "a0 = read_clock(); a1 = 0",
    32: "sleep(a0)",
    34: "print_digits(a0, '{:#010x}')",
    35: "print_digits(a0, '{:032b}')",
    36: "print_integer(unsigned(a0))",
    40: "seed_random(a0, a1)",
    41: "a0 = random_word(a0)",
    42: "a0 = random_below(a0, a1)",
    43: "fa0.pair = as_single(random_single(a0))",
    44: "fa0.pair = as_double(random_double(a0))",
    63: "a0 = read_file(a0, a1, a2)",
    64: "a0 = write_file(a0, a1, a2)",
    93: "exit(a0)",
    # These two are only Linux's.
    94: "exit(a0)",
    214: "a0 = move_break(a0)",
}
VENUS_CALLS = {
    1: "print_integer(a1)",
    4: "print_string(a1)",
    5: "a0 = integer_in_text(a1)",
    8: "a0 = take_line(a1, a2)",
    9: "a0 = sbrk(a1)",
    10: "exit(0)",
    11: "print_byte(a1)",
    14: "a0 = read_file(a1, a2, a3)",
    15: "a0 = write_file(a1, a2, a3 * a4) / (a4 if a4 else 1)",
    17: "exit(a1)",
    18: "a0 = flush_or_fill()",
    34: "print_digits(a1, '0x{:08X}')",
    0x3CC: "a0 = manage_heap(a6, a1, a2)",
}
_NO_FILES = "is about a file, and a program cannot reach the host's files"
_REFUSED = {
    "a7": {
        **dict.fromkeys([17, 56, 57, 62, 80, 1024], _NO_FILES),
        **dict.fromkeys([31, 33], "plays a note, and sdt has no sound"),
        **dict.fromkeys([*range(50, 56), *range(58, 61)], "opens a dialog, and sdt has no windows"),
    },
    "a0": dict.fromkeys([13, 16, 19, 20], _NO_FILES),
}
_LONGEST_LINE = 1 << 24


def _meaning(register: str, calls: Mapping[int, str]) -> str:
    cases = (f"if {register} == {number}: {call}\n" for number, call in calls.items())
    return "el".join(cases) + f"else: refuse_call('{register}', {register})"


OF_RARS, OF_VENUS = _meaning("a7", RARS_CALLS), _meaning("a0", VENUS_CALLS)


def refusal(register: str, number: int) -> Fault:
    if reason := _REFUSED[register].get(number):
        return Fault(f"system call {number} {reason}")
    places = "RARS takes the call's number in a7, and Venus in a0"
    own, other = ("RARS", "venus") if register == "a7" else ("Venus", "rars")
    return Fault(
        f"there is no system call {number}; {register} has to hold the call's number, such as 1 to"
        " print an integer, 4 to print text, or 10 to exit",
        f"{places}; this runs as on {own}, and --dialect {other} would choose the other",
    )


def as_java(value: float, is_single: bool) -> str:
    """With the fewest digits that tell it from its neighbours, and two at least."""
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "-Infinity" if value < 0 else "Infinity"
    same = single_bits if is_single else float
    text = next(x for n in range(1, 17) if same(float(x := f"{value:.{n}e}")) == same(value))
    if not value or 1e-3 <= abs(value) < 1e7:
        return repr(float(text))
    digits, exponent = text.split("e")
    return f"{digits}E{int(exponent)}"


class RarsConsole(ByteConsole):
    """A line that is not just the number asked for ends the run."""

    def _numeral(self, pattern: re.Pattern[bytes], wanted: str) -> bytes:
        line = self.whole_line()
        if pattern.fullmatch(numeral := line.strip()) and len(numeral) < 1000:
            return numeral
        found = f"has {quoted(numeral.decode(errors='replace'))}" if line else "has run out"
        cure = (
            "; give each number a line of its own"
            if pattern.match(numeral) and b" " in numeral
            else ""
        )
        raise Fault(f"the program reads {wanted}, but its input {found}{cure}")

    def read_integer(self) -> int:
        value = int(self._numeral(re.compile(rb"[-+]?[0-9]+"), "an integer"))
        if wrap(value) != value:
            raise Fault(f"the program reads {value}, which does not fit in a word")
        return value

    def whole_line(self) -> bytes:
        return self.read_line(_LONGEST_LINE)


class Heap:
    """Venus's malloc, calloc, realloc and free, and its count of the blocks in use."""

    def __init__(self, memory: ByteMemory) -> None:
        self._memory = memory
        self._sizes: dict[int, int] = {}  # of the blocks in use, by address
        self._free: dict[int, list[int]] = {}  # by size

    def serve(self, function: int, first: int, second: int) -> int:
        match function:
            case 1:
                return self._allocate(first)
            case 2:
                address = self._allocate(first * second)
                self._memory.store_bytes(address, bytes(self._sizes.get(address, 0)))
                return address
            case 3:
                kept = self._memory.load_bytes(first, min(self._release(first), second))
                self._memory.store_bytes(address := self._allocate(second), kept)
                return address
            case 4:
                self._release(first)
                return 0
            case 5:
                return len(self._sizes)
        raise Fault(f"a6 holds {function}, and Venus's heap has the functions 1 to 5")

    def _allocate(self, size: int) -> int:
        if size <= 0:
            return 0
        free = self._free.get(size)
        address = free.pop() if free else self._memory.sbrk(size)
        self._sizes[address] = size
        return address

    def _release(self, address: int) -> int:
        if not address:
            return 0
        if address not in self._sizes:
            raise Fault(f"the program frees {hexadecimal(address)}, which is no block in use")
        size = self._sizes.pop(address)
        self._free.setdefault(size, []).append(address)
        return size
