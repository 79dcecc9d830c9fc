"""C's literals, and the values of its constant expressions."""

import operator
import re
from collections.abc import Callable

from pycparser import c_ast

from sdt.importing.c.c_parsing import Node
from sdt.importing.c.c_support import c_div, c_mod
from sdt.importing.c.c_types import CHAR, DOUBLE, FLOAT, INT, Type
from sdt.importing.c.c_values import Value, integer, quoted, string

_ESCAPE = re.compile(r"\\(?:([0-7]{1,3})|x([0-9a-fA-F]+)|u([0-9a-fA-F]{4})|(.))", re.DOTALL)
_ESCAPED = dict(zip("abefnrtv", "\a\b\x1b\f\n\r\t\v", strict=True))
_OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": c_div,
    "%": c_mod,
    "<<": lambda number, count: number << min(count, 64),
    ">>": operator.rshift,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "&&": lambda left, right: bool(left and right),
    "||": lambda left, right: bool(left or right),
}


def folded(sign: str, left: int | None, right: int | None) -> int | None:
    if left is None or right is None:
        return None
    try:
        return int(_OPERATIONS[sign](left, right))
    except (ZeroDivisionError, ValueError):
        return None


def unescaped(text: str) -> str:
    def character(match: re.Match[str]) -> str:
        if match[4]:
            return _ESCAPED.get(match[4], match[4])
        return chr(
            int(match[3], 16)
            if match[3]
            else int(match[1] or match[2], 8 if match[1] else 16) % 256
        )

    return _ESCAPE.sub(character, text)


def literal(kind: str, text: str) -> Value:
    if kind == "string":
        return string(unescaped(text[text.index('"') + 1 : -1]).partition("\0")[0])
    if text.endswith("'"):
        characters = unescaped(text[text.index("'") + 1 : -1])
        if len(characters) > 1 or characters == "\0":
            return integer(int.from_bytes(characters.encode()))
        own = quoted(characters)
        return Value(f"ord({own})", CHAR, constant=ord(characters), is_natural=True, character=own)
    if "int" not in kind:
        digits = text.rstrip("fFlL")
        real = float.fromhex(digits) if digits[:2].lower() == "0x" else float(digits)
        return Value(repr(real).replace("inf", "1e999"), FLOAT if kind == "float" else DOUBLE)
    digits = text.rstrip("uUlL").lower()
    digits = f"0o{digits[1:]}" if re.fullmatch(r"0[0-9]+", digits) else digits
    number, is_decimal = int(digits, 0), digits.isdigit()
    is_unsigned = "unsigned" in kind
    size = (
        8 if "long" in kind or number >= 2 ** (31 if is_decimal and not is_unsigned else 32) else 4
    )
    is_unsigned |= number >= 2 ** (8 * size - 1)
    own_type = INT if size == 4 and not is_unsigned else Type("integer", size, is_unsigned)
    return Value(digits, own_type, constant=number, is_natural=True)


def value_of(node: Node) -> int | None:
    """For `#if`."""
    match node:
        case c_ast.Constant():
            return literal(node.type, node.value).constant
        case c_ast.BinaryOp():
            return folded(node.op, value_of(node.left), value_of(node.right))
        case c_ast.UnaryOp(op="!" | "-" | "+"):
            return folded("==" if node.op == "!" else node.op, 0, value_of(node.expr))
        case c_ast.TernaryOp():
            return value_of(node.iftrue if value_of(node.cond) else node.iffalse)
    return None
