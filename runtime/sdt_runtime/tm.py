"""Names for TM's registers, as Louden's compiler uses them."""

from sdt_runtime.hints import Final

AC: Final = 0  # accumulator
AC1: Final = 1  # second accumulator
FP: Final = 4  # frame pointer, for languages with functions
GP: Final = 5  # base of the global variables
MP: Final = 6  # top of memory; temporaries grow down from it
PC: Final = 7  # program counter
