"""Values in a field, as Free Pascal writes them."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

_MOST_DECIMALS = 216
_EXACT = Context(prec=600, rounding=ROUND_HALF_UP)


def cut_to(width: int, text: str) -> str:
    return text[:width].rjust(width) if width >= 0 else text


def _digits(value: float) -> Decimal:
    # Free Pascal rounds a double's 17 digits, not its exact value.
    return Decimal(f"{value:.16e}")


def _not_finite(value: float) -> str:
    return "Nan" if math.isnan(value) else "+Inf" if value > 0 else "-Inf"


def fixed(value: float, decimals: int) -> str:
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
    decimals = max(1, min(width - len("-0.e+000"), 16))
    number = Context(prec=decimals + 1, rounding=ROUND_HALF_UP).abs(_digits(value))
    mantissa, exponent = f"{number:.{decimals}e}".split("e")
    sign = "-" if math.copysign(1, value) < 0 else " "
    return f"{sign}{mantissa}e{int(exponent) if value else 0:+04d}"
