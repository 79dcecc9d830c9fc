"""C's arithmetic and comparisons, on values that are already Python."""

import re
from dataclasses import replace

from sdt.importing.c.c_constants import folded
from sdt.importing.c.c_conversions import as_number, as_text, number, wrapped
from sdt.importing.c.c_parsing import NotConverted
from sdt.importing.c.c_types import FLOAT, INT, LONG, SIZE, TEXT, Type, common_type, pointer_to
from sdt.importing.c.c_values import Binding, Value, integer, negated, truth

_BINDINGS = {
    "|": Binding.BIT_OR,
    "^": Binding.BIT_XOR,
    "&": Binding.BIT_AND,
    **dict.fromkeys(["<<", ">>"], Binding.SHIFT),
    **dict.fromkeys("+-", Binding.SUM),
    **dict.fromkeys(["*", "/", "//", "%"], Binding.PRODUCT),
}
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


def binary(sign: str, left: Value, right: Value) -> Value:
    if sign in COMPARISONS:
        constant = folded(sign, left.constant, right.constant)
        return replace(_comparison(sign, left, right), constant=constant)
    if left.type.is_address or right.type.is_address:
        return _moved(sign, left, right)
    is_shift = sign in ("<<", ">>")
    common = common_type(left.type, INT if is_shift else right.type)
    if common.kind == "real":
        return _real(sign, left, right, common)
    left, right = _operand(left, common), number(right) if is_shift else _operand(right, common)
    constant = folded(sign, left.constant, right.constant)
    is_natural = common.is_unsigned or (left.is_natural and right.is_natural)
    if sign in ("/", "%") and not is_natural:
        helper = "c_div" if sign == "/" else "c_mod"
        return Value(f"{helper}({left.text}, {right.text})", common, constant=constant)
    result = _infix("//" if sign == "/" else sign, left, right, common)
    result = replace(result, constant=constant, is_natural=is_natural and sign != "-")
    is_length = "len(" in result.text and sign in ("+", "-") and common.size == 8
    if is_length:
        return result.typed(INT)
    if (common.is_unsigned and sign in ("+", "-", "*", "<<")) or (sign == "<<"):
        return wrapped(result, common)
    return result


def _operand(value: Value, common: Type) -> Value:
    if value.type.size == 8 and value.is_natural:
        return value
    return as_number(value, common)


def _infix(sign: str, left: Value, right: Value, result: Type) -> Value:
    binding = _BINDINGS[sign]
    return Value(f"{left.within(binding)} {sign} {right.within(binding + 1)}", result, binding)


def _real(sign: str, left: Value, right: Value, common: Type) -> Value:
    if sign not in ("+", "-", "*", "/"):
        raise NotConverted(f"{sign} on a real")
    if common == FLOAT:
        left, right = as_number(left, FLOAT), as_number(right, FLOAT)
    result = _infix(sign, left, right, common)
    if sign == "/" and not (right.constant or re.fullmatch(r"[0.]*[1-9][\d.]*", right.text)):
        result = Value(f"c_fdiv({left.text}, {right.text})", common)
    return Value(f"c_float({result.text})", FLOAT) if common == FLOAT else result


def _moved(sign: str, left: Value, right: Value) -> Value:
    """A pointer into text is the rest of that text, so it can move on and not back."""
    if sign == "+" and right.type.is_address:
        left, right = right, left
    if sign == "-" and left.type.is_text and right.type.is_text:
        return Value(f"len({as_text(right).text}) - len({as_text(left).text})", LONG, Binding.SUM)
    if sign == "+" and right.type.kind == "integer" and (right.constant or 0) >= 0:
        if left.type.is_text:
            return Value(f"{as_text(left).atom}[{right.text}:]", TEXT, is_borrowed=True)
        if left.type.is_list and left.type.target.kind == "struct":
            return Value(f"{left.atom}[{right.text}]", pointer_to(left.type.target))
        if left.type.is_list:
            return Value(f"Pointer({left.text}, {right.text})", pointer_to(left.type.target))
    raise NotConverted("pointer arithmetic")


def _comparison(sign: str, left: Value, right: Value) -> Value:
    if left.type.is_number and right.type.is_number:
        if left.character and right.character:
            return truth(f"{left.character} {sign} {right.character}")
        common = common_type(left.type, right.type)
        is_length = any(each.type == SIZE and each.is_natural for each in (left, right))
        if (common.kind == "integer" and not is_length) or common == FLOAT:
            left, right = _operand(left, common), _operand(right, common)
    elif sign not in ("==", "!="):
        raise NotConverted("pointer arithmetic")
    elif left.is_null or right.is_null:
        other = left if right.is_null else right
        return truth(f"{other.within(Binding.BIT_OR)} {'is' if sign == '==' else 'is not'} None")
    elif left.type.is_text and right.type.is_text:
        raise NotConverted(f"{sign} on the addresses of two strings")
    elif left.type.is_number or right.type.is_number:
        raise NotConverted("a pointer used as a number")
    else:
        sign = "is" if sign == "==" else "is not"
    return truth(f"{left.within(Binding.BIT_OR)} {sign} {right.within(Binding.BIT_OR)}")


def unary(sign: str, operand: Value) -> Value:
    constant = operand.constant
    if sign == "!":
        return replace(negated(operand), constant=None if constant is None else int(not constant))
    common = common_type(operand.type)
    if sign == "+":
        return as_number(operand, common)
    if constant is not None:
        constant = -constant if sign == "-" else ~constant
    result = Value(f"{sign}{number(operand).atom}", common, Binding.SIGN, constant)
    return wrapped(result, common) if common.is_unsigned else result


ONE = integer(1)
