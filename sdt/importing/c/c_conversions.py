"""What C does to a value that goes where another type is wanted."""

from dataclasses import replace

from pycparser import c_ast

from sdt.importing.c.c_parsing import Node, NotConverted, called
from sdt.importing.c.c_scopes import Body
from sdt.importing.c.c_support import c_signed
from sdt.importing.c.c_types import BOOL, CHAR, FLOAT, INT, TEXT, Type
from sdt.importing.c.c_values import NULL, Binding, Value, condition, integer, quoted


def number(value: Value) -> Value:
    """A bool would be printed as True."""
    if value.is_truth:
        return Value(f"int({value.text})", INT, constant=value.constant, is_natural=True)
    return value


def wrapped(value: Value, wanted: Type) -> Value:
    """Cut to the width of an integer type."""
    bits = 8 * wanted.size
    if value.constant is not None:
        cut = value.constant % 2**bits if wanted.is_unsigned else c_signed(value.constant, bits)
        is_kept = cut == value.constant or (value.character is not None and wanted.size == 1)
        return value.typed(wanted) if is_kept else integer(cut, wanted)
    if wanted.is_unsigned:
        text = f"{value.within(Binding.PRODUCT)} % 2**{bits}"
        return Value(text, wanted, Binding.PRODUCT, is_natural=True)
    return Value(f"c_signed({value.text}, {bits})", wanted)


def as_number(value: Value, wanted: Type) -> Value:
    given = value.type
    if wanted == BOOL:
        is_bit = value.is_truth or given == BOOL or value.constant in (0, 1)
        bit = number(value) if is_bit else Value(f"int(bool({condition(value).text}))", BOOL)
        return bit.typed(BOOL)
    if not given.is_number:
        if value.is_null:
            return as_number(integer(0), wanted)
        raise NotConverted("a pointer used as a number")
    value = number(value)
    if wanted.kind == "real":
        if value.text.lstrip("-").isdigit() and abs(int(value.text)) < 2**24:
            return Value(f"{value.text}.0", wanted, value.binding)
        if wanted == FLOAT and given != FLOAT:
            return Value(f"c_float({value.text})", wanted)
        return (
            value.typed(wanted) if given.kind == "real" else Value(f"float({value.text})", wanted)
        )
    if given.kind == "real":
        return as_number(
            Value(f"int({value.text})", replace(wanted, size=max(wanted.size, 4))), wanted
        )
    is_natural = value.is_natural or given.is_unsigned
    if wanted.is_unsigned:
        fits = is_natural and given.size <= wanted.size
    else:
        fits = given.size + given.is_unsigned <= wanted.size
    is_length = value.text.startswith("len(") and wanted.size >= 4 and value.binding == Binding.ATOM
    if fits or is_length or given == wanted or value.character is not None:
        return replace(value, type=wanted, is_natural=is_natural)
    return wrapped(value, wanted)


def as_text(value: Value) -> Value:
    if value.type.is_text and value.owner and value.owner.is_buffer:
        return Value(f"text_in({value.text})", TEXT, is_borrowed=True)
    if not value.type.is_address or not (value.type.is_text or value.type.target.kind == "void"):
        raise NotConverted("a value that is not text, used as text")
    return value


def as_character(value: Value) -> str:
    if value.character is not None and not value.character.endswith(":1]"):
        return value.character
    code = as_number(value, INT)
    if code.constant is not None:
        return quoted(chr(code.constant % 256))
    is_byte = value.type.size == 1 or code.text.startswith(("toupper(", "tolower("))
    return f"chr({code.text})" if is_byte else f"chr({code.within(Binding.PRODUCT)} % 256)"


def converted(body: Body, value: Value, wanted: Type) -> Value:
    given = value.type
    if wanted.is_number:
        return as_number(value, wanted)
    if wanted.kind == "void":
        return value
    if wanted.kind in ("struct", "place"):
        if given.kind != wanted.kind or given.struct is not wanted.struct:
            raise NotConverted("a value used as a struct of another type")
        return Value(wanted.copy(value.atom), wanted) if value.is_stored else value
    if value.allocation is not None and not (value.text and wanted.target.kind == "void"):
        return _allocated(body, value.allocation, wanted)
    if value.is_null:
        return NULL.typed(wanted)
    if not given.is_address and given.kind != "function":
        raise NotConverted("a number used as a pointer")
    if given.is_text:
        value = as_text(value)
    if given.kind == "function" or "void" in (wanted.target.kind, given.target.kind):
        return value.typed(wanted)
    if wanted.is_object and given.is_list and given.target == wanted.target:
        return Value(f"{value.atom}[0]", wanted)
    if (given.is_text, given.is_list) != (wanted.is_text, wanted.is_list):
        if wanted.is_list and given.is_object and value.owner and value.owner.type == given:
            body.program.learn(value.owner, "is_indexed")
        raise NotConverted("a pointer used as one of another type")
    return value.typed(wanted)


def _allocated(body: Body, call: Node, wanted: Type) -> Value:
    name, arguments = called(call), call.args.exprs
    if wanted.is_text:
        return body.value(arguments[0]) if name == "realloc" else Value('""', wanted)
    if wanted.target.kind == "void":
        raise NotConverted("memory with no type")
    size = c_ast.BinaryOp("*", *arguments) if name == "calloc" else arguments[-1]
    if wanted.is_object:
        if wanted.target.struct is None:
            raise NotConverted("memory with no type")
        return Value(wanted.target.zero(), wanted)
    count = _count(body, size, wanted.target)
    zeros = wanted.target.zeros(count.text)
    if name == "realloc":
        old = body.value(arguments[0]).atom
        return Value(f"(({old} or []) + {zeros})[:{count.text}]", wanted)
    return Value(zeros, wanted, Binding.PRODUCT)


def _count(body: Body, size: Node, element: Type) -> Value:
    if isinstance(size, c_ast.BinaryOp) and size.op == "*":
        for one, other in (size.left, size.right), (size.right, size.left):
            is_size = isinstance(one, c_ast.UnaryOp) and one.op == "sizeof"
            if is_size and body.value(one).constant == element.bytes:
                return body.value(other)
    total, each = body.value(size), max(element.bytes, CHAR.size)
    if total.constant is not None:
        return integer(max(total.constant // each, 1))
    return Value(f"{total.within(Binding.PRODUCT)} // {each}", INT, Binding.PRODUCT)
