from typing import Any, NamedTuple


class Value(NamedTuple):
    kind: str
    held: Any  # by a register, or as an operand of LLVM's


def word(numeral: str) -> int:
    """A numeral wraps to 32 bits, as all arithmetic does. Only its last 32 digits can matter."""
    return (int(numeral[-32:]) + 2**31) % 2**32 - 2**31
