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
    decimals = min(decimals, _MOST_DECIMALS)
    text = repr(value)
    if "e" not in text:
        if len(text) - text.index(".") - 1 > decimals:
            return _rounded(text, decimals)
        if abs(value) >= 1:
            return _rounded(f"{value:#.17g}", decimals)
    unit, digits = Decimal(1).scaleb(-decimals), Decimal(text)
    if digits != _EXACT.quantize(digits, unit):
        return f"{_EXACT.quantize(digits, unit):f}"
    return f"{_EXACT.quantize(_digits(value), unit):f}"


def _rounded(text: str, decimals: int) -> str:
    """A numeral with a point, rounded half up. This is several times as quick as a Decimal."""
    cut = text.index(".") + 1 + decimals
    if cut >= len(text):
        return text.ljust(cut, "0")
    kept = text[:cut] if decimals else text[: cut - 1]
    if text[cut] < "5":
        return kept
    if kept[-1] != "9":
        return kept[:-1] + chr(ord(kept[-1]) + 1)
    return f"{_EXACT.quantize(Decimal(text), Decimal(1).scaleb(-decimals)):f}"


def scientific(value: float, width: int) -> str:
    if not math.isfinite(value):
        return _not_finite(value)
    decimals = max(1, min(width - len("-0.e+000"), 16))
    mantissa, _, exponent = f"{value: .16e}".partition("e")
    digits = mantissa[1:] if decimals == 16 else _rounded(mantissa[1:], decimals)
    if digits[1] != ".":  # it was rounded up to 10
        return f"{mantissa[0]}1.{digits[3:]}e{int(exponent) + 1:+04d}"
    return f"{mantissa[0]}{digits}e{exponent.zfill(4)}"
