"""Values in a field, as Free Pascal writes them."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

_MOST_DECIMALS = 216
_EXACT = Context(prec=600, rounding=ROUND_HALF_UP)
_POWERS = [float(10**n) for n in range(23)]  # those that a double holds exactly
_FIXED = [f"%.{n}f" for n in range(23)]


def cut_to(width: int, text: str) -> str:
    return text[:width].rjust(width) if width >= 0 else text


def _digits(value: float) -> Decimal:
    # Free Pascal rounds a double's 17 digits, not its exact value.
    return Decimal(f"{value:.16e}")


def _not_finite(value: float) -> str:
    return "Nan" if math.isnan(value) else "+Inf" if value > 0 else "-Inf"


def fixed(value: float, decimals: int) -> str:
    # Up to 15 digits Python rounds alike, but for a value that reads as an exact half.
    if decimals < len(_POWERS) and -1e14 < (scaled := value * (power := _POWERS[decimals])) < 1e14:
        if (half := scaled // 1 + 0.5) / power == value:
            value = (half + math.copysign(0.5, value)) / power
        return _FIXED[decimals] % value
    return _fixed_in_decimal(value, decimals)


def _fixed_in_decimal(value: float, decimals: int) -> str:
    if not math.isfinite(value):
        return _not_finite(value)
    unit = Decimal(1).scaleb(-min(decimals, _MOST_DECIMALS))
    digits = Decimal(repr(value))
    if digits != _EXACT.quantize(digits, unit):
        return f"{_EXACT.quantize(digits, unit):f}"
    return f"{_EXACT.quantize(_digits(value), unit):f}"


def scientific(value: float, width: int) -> str:
    if not math.isfinite(value):
        return _not_finite(value)
    decimals = 16 if width >= 24 else max(1, width - len("-0.e+000"))
    text = f"{value: .16e}"
    if decimals < 16:
        text = _rounded(text, decimals)
    return text if text[-4] != "e" else f"{text[:-2]}0{text[-2:]}"


def _rounded(text: str, decimals: int) -> str:
    """17 digits in scientific notation, rounded half up to fewer."""
    cut = len("-0.") + decimals
    if text[cut] < "5":
        return text[:cut] + text[19:]
    if text[cut - 1] != "9":
        return text[: cut - 1] + chr(ord(text[cut - 1]) + 1) + text[19:]
    digits = str(int(text[1] + text[3:cut]) + 1)
    exponent = int(text[20:]) + (len(digits) > decimals + 1)
    return f"{text[0]}{digits[0]}.{digits[1 : decimals + 1]}e{exponent:+03d}"
