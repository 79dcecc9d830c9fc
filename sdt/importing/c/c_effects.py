"""The functions of C's library that print or store, and so are statements in Python."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from pycparser import c_ast

from sdt.importing.c import c_storage as storage
from sdt.importing.c.c_conversions import as_character, as_text
from sdt.importing.c.c_formats import CONVERSION, formatted
from sdt.importing.c.c_library import CONSTANTS, NOTHING, arguments_of, has_effect, pure_call
from sdt.importing.c.c_parsing import Node, NotConverted, called
from sdt.importing.c.c_scopes import Body
from sdt.importing.c.c_types import ANY, DOUBLE, INT, TEXT
from sdt.importing.c.c_values import Binding, Value, condition, integer, is_simple, string


@dataclass
class _Call:
    body: Body
    node: Node
    name: str
    arguments: list[Node]
    is_used: bool


def library_call(body: Body, node: Node, is_used: bool) -> Value | None:
    name, arguments = called(node), node.args.exprs if node.args else []
    if name not in _FUNCTIONS:
        return pure_call(body, name, arguments)
    fewest, convert = _FUNCTIONS[name]
    if len(arguments) < fewest:
        raise NotConverted(f"a call of {name} with too few arguments")
    result = convert(_Call(body, node, name, arguments, is_used))
    if result is None and is_used:
        raise NotConverted(f"the result of {name}")
    return result if result and is_used else NOTHING


def write(body: Body, form: Value, values: list[Value], file: Value | None = None) -> None:
    is_line = (form.literal or "").endswith("\n")
    text = formatted(form, values, "\n" * is_line, is_printed=True).text
    parts = [] if text == '""' else [text]
    parts += [] if is_line else ['end=""']
    parts += [f"file={file.text}"] if file and file.text != "sys.stdout" else []
    body.lines.append(f"print({', '.join(parts)})")


def _format_and_values(call: _Call, first: int) -> tuple[Value, list[Value]]:
    form, *values = arguments_of(call.body, call.arguments[first:])
    return (
        (Value(form.text, TEXT), [Value("*rest", ANY)]) if call.name[0] == "v" else (form, values)
    )


def _printf(call: _Call) -> None:
    write(call.body, *_format_and_values(call, 0))


def _fprintf(call: _Call) -> None:
    write(call.body, *_format_and_values(call, 1), call.body.value(call.arguments[0]))


def _put(call: _Call) -> None:
    form = {"puts": "%s\n", "perror": "%s\n", "fputs": "%s"}.get(call.name, "%c")
    value, *files = arguments_of(call.body, call.arguments)
    files.append(CONSTANTS["stderr" if call.name == "perror" else "stdout"])
    write(call.body, string(form), [value], files[0])


def _sprintf(call: _Call) -> Value:
    body, target, is_bounded = call.body, call.arguments[0], "snprintf" in call.name
    text = formatted(*_format_and_values(call, 1 + is_bounded))
    text = body.keep(text, "written") if call.is_used else text
    if call.name == "asprintf":
        storage.store(body, body.value(c_ast.UnaryOp("*", target)), text)
    elif not is_bounded:
        storage.store_text(body, target, text)
    elif not storage.peek(body, target).is_null:
        size = body.value(call.arguments[1])
        most = f"{size.within(Binding.SUM)} - 1" if size.constant is None else size.constant - 1
        storage.store_text(body, target, Value(f"{text.atom}[:{most}]", TEXT))
    return Value(f"len({text.text})", INT, is_natural=True)


def _strcpy(call: _Call) -> Value:
    body, target = call.body, call.arguments[0]
    text = as_text(body.value(call.arguments[1]))
    if call.name == "strncat":
        text = Value(f"{text.atom}[:{body.value(call.arguments[2]).text}]", TEXT)
    while isinstance(target, c_ast.Cast):
        target = target.expr
    if called(target) in ("malloc", "calloc"):
        return Value(text.text, TEXT, text.binding)
    if called(target) and call.name != "strcpy":
        start = body.value(target)
        if not start.is_stored:
            return Value(f"{start.within(Binding.SUM)} + {text.atom}", TEXT, Binding.SUM)
        storage.assign(body, start, f"{as_text(start).text} + {text.atom}")
        return start
    return storage.store_text(body, target, text, appends=call.name != "strcpy")


def _strncpy(call: _Call) -> Value:
    """It ends the string only if there is room."""
    body = call.body
    text, count = as_text(body.value(call.arguments[1])), body.value(call.arguments[2])
    target, offset = storage.text_place(body, call.arguments[0])
    if not offset and count.constant and count.constant + 1 >= (target.type.length or 2**31):
        storage.assign(body, target, f"{text.atom}[:{count.text}]")
    else:
        characters = f'({text.within(Binding.SUM)} + "\\0")[:{count.text}]'
        storage.store_characters(body, target, offset or integer(0), characters)
    return target


def _strtok(call: _Call) -> Value:
    """It also ends the string after the first token."""
    body = call.body
    text, separators = arguments_of(body, call.arguments[:2])
    start = "None" if text.is_null else as_text(text).text
    token = Value(f"strtok({start}, {as_text(separators).text})", TEXT, is_borrowed=True)
    token = body.keep(token, "token")
    if text.is_stored:
        storage.assign(body, text, f"up_to({start}, {token.text})")
    return token


def _memset(call: _Call) -> None:
    body, node = call.body, call.arguments[0]
    target, filler, size = (storage.peek(body, each) for each in call.arguments[:3])
    own = target.type.target if target.type.is_object else target.type
    if own.is_text and filler.constant == 0:
        storage.store_text(body, node, string(""))
    elif own.is_text:
        target, offset = storage.text_place(body, node)
        characters = f"{as_character(filler)} * {size.atom}"
        storage.store_characters(body, target, offset or integer(0), characters)
    elif filler.constant != 0 or size.constant != own.bytes or not own.is_aggregate:
        raise NotConverted("memset of a part, or with other bytes than 0")
    elif own.struct:
        body.lines.append(f"{target.atom}.__init__()")
    else:
        body.lines.append(f"{target.atom}[:] = {own.zero()}")


def _sscanf(call: _Call) -> None:
    body, target = call.body, call.arguments[2]
    text, form = (as_text(body.value(each)) for each in call.arguments[:2])
    match = CONVERSION.fullmatch(form.literal or "")
    if match is None or match[2] or not re.fullmatch("[diuxofgesc]", letter := match[5]):
        raise NotConverted("sscanf of more than one plain value")
    if letter == "s":
        storage.store_text(body, target, Value(f'"".join({text.atom}.split()[:1])', TEXT))
        return
    base = {"i": ", 0", "x": ", 16", "o": ", 8"}.get(letter, "")
    value = Value(f"char_at({text.text}, 0)" if letter == "c" else f"atoi({text.text}{base})", INT)
    value = Value(f"atof({text.text})", DOUBLE) if letter in "fge" else value
    storage.store(body, body.value(c_ast.UnaryOp("*", target)), value)


def _malloc(call: _Call) -> Value:
    return Value("", ANY, allocation=call.node)


def _free(call: _Call) -> None:
    node = call.arguments[0]
    if has_effect(node) and not is_simple(text := call.body.value(node).text):
        call.body.lines.append(text)


def _assert(call: _Call) -> None:
    call.body.lines.append(f"assert {condition(call.body.value(call.arguments[0])).text}")


# Each with the fewest arguments that it takes.
_FUNCTIONS: dict[str, tuple[int, Callable[[_Call], Value | None]]] = {
    **dict.fromkeys(["printf", "vprintf"], (1, _printf)),
    **dict.fromkeys(["fprintf", "vfprintf"], (2, _fprintf)),
    **dict.fromkeys(["sprintf", "vsprintf", "asprintf"], (2, _sprintf)),
    **dict.fromkeys(["snprintf", "vsnprintf"], (3, _sprintf)),
    **dict.fromkeys(["putchar", "putc", "fputc", "puts", "fputs", "perror"], (1, _put)),
    **dict.fromkeys(["strcpy", "strcat"], (2, _strcpy)),
    **dict.fromkeys(["strncpy", "memcpy", "memmove"], (3, _strncpy)),
    **dict.fromkeys(["calloc", "realloc"], (2, _malloc)),
    **dict.fromkeys(["free", "va_start", "va_end"], (1, _free)),
    "strncat": (3, _strcpy),
    "strtok": (2, _strtok),
    "memset": (3, _memset),
    "sscanf": (3, _sscanf),
    "malloc": (1, _malloc),
    "assert": (1, _assert),
}
