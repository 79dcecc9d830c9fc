"""Integers as the machines have them: 32 bits, wrapping, with division that truncates."""

LOWEST = -(1 << 31)
HIGHEST = (1 << 31) - 1


def wrap(number: int) -> int:
    return ((number - LOWEST) & 0xFFFF_FFFF) + LOWEST


def wrap_to(bits: int, number: int) -> int:
    half = 1 << (bits - 1)
    return (number + half) % (2 * half) - half


def quotient(dividend: int, divisor: int) -> int:
    size = abs(dividend) // abs(divisor)
    return size if (dividend < 0) == (divisor < 0) else -size


def remainder(dividend: int, divisor: int) -> int:
    return dividend - divisor * quotient(dividend, divisor)


def parse_word(text: str, bits: int = 32) -> int | None:
    """The value of a decimal numeral with an optional sign, or None if the text is not one."""
    digits = text[1:] if text.startswith(("+", "-")) else text
    if not (digits.isascii() and digits.isdigit()):
        return None
    # 2**n divides 10**n, so earlier digits change nothing; int() refuses very many.
    size = int(digits[-bits:])
    return wrap_to(bits, -size if text[0] == "-" else size)
