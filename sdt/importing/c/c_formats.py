"""printf's formats as f-strings."""

import re

from sdt.importing.c.c_conversions import as_character, as_number, as_text, number
from sdt.importing.c.c_parsing import NotConverted
from sdt.importing.c.c_types import DOUBLE, TEXT, Type
from sdt.importing.c.c_values import Binding, Value, quoted, string

CONVERSION = re.compile(r"%([-+ #0]*)(\*|\d*)(\.(?:\*|\d*))?(hh|h|ll|l|L|z|j|t)?([a-zA-Z%])")
_NOT_IN_A_FIELD = re.compile(r"""["'\\#{}]|!=""")


def formatted(
    form: Value, arguments: list[Value], ending: str = "", is_printed: bool = False
) -> Value:
    """Without `ending`, which the format is known to have."""
    if form.literal is None:
        values = [as_text(v) if v.type.is_text else number(v) for v in [form, *arguments]]
        return Value(f"c_format({', '.join(value.text for value in values)})", TEXT)
    text, pending = form.literal.removesuffix(ending), arguments[::-1]
    # The same three times over: as it is, for an f-string, and for the % operator.
    plain = braced = percent = ""
    operands: list[str] = []
    fits_braces, at = True, 0
    for match in [*CONVERSION.finditer(text), None]:
        fixed = text[at : match.start() if match else None]
        if match and match[0] == "%s" and pending and pending[-1].literal is not None:
            fixed, at, match = fixed + (pending.pop().literal or ""), match.end(), None
        elif match and match[5] == "%":
            fixed, at, match = fixed + "%", match.end(), None
        plain += fixed
        braced += fixed.replace("{", "{{").replace("}", "}}")
        percent += fixed.replace("%", "%%")
        if match is None:
            continue
        at = match.end()
        if len(pending) <= match[0].count("*"):
            raise NotConverted("a format with too few values")
        operands += [pending.pop().text for _ in range(match[0].count("*"))]
        operand, letter = _operand(pending.pop(), match)
        operands.append(operand.text)
        percent += f"%{match[1]}{match[2]}{match[3] or ''}{letter}"
        style = _style(match, letter)
        fits_braces &= style is not None and not _NOT_IN_A_FIELD.search(operand.text)
        braced += f"{{{operand.text}{style}}}"
    if not operands:
        return string(plain)
    if percent == "%s" or (percent == "%d" and is_printed):
        return Value(operands[0], TEXT, operand.binding)
    if fits_braces:
        return Value(f"f{quoted(braced)}", TEXT)
    listed = ", ".join(operands) + "," * (len(operands) == 1)
    return Value(f"{quoted(percent)} % ({listed})", TEXT, Binding.PRODUCT)


def _operand(value: Value, match: re.Match[str]) -> tuple[Value, str]:
    letter = match[5]
    if letter == "s":
        return as_text(value), "s"
    if letter == "c":
        return Value(as_character(value), TEXT), "s"
    if letter in "feEgGF":
        return value if value.type.kind == "real" else as_number(value, DOUBLE), letter
    if letter not in "diuxXo" or (letter == "o" and "#" in match[1]):
        raise NotConverted(f"the format {match[0]}")
    size = {None: 4, "h": 2, "hh": 1}.get(match[4], 8)
    wanted = Type("integer", size, is_unsigned=letter not in "di")
    return as_number(value, wanted), "d" if letter in "diu" else letter


def _style(match: re.Match[str], letter: str) -> str | None:
    """What follows the value in an f-string's field, if one can say the same."""
    flags, width, precision = match[1], match[2], match[3] or ""
    if "*" in match[0] or flags not in ("", "-", "0") or precision == ".":
        return None
    if (precision and letter in "dxXo") or (flags == "0" and letter == "s"):
        return None
    side = "" if not width else "<" if flags == "-" else ">" if letter == "s" else flags
    style = f"{side}{width}{precision}{'' if letter in 'sd' else letter}"
    return f":{style}" if style else ""
