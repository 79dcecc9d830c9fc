"""The functions and constants of C's library."""

import re
from collections.abc import Callable

from pycparser import c_ast

from sdt.importing.c.c_conversions import as_character, as_number, as_text
from sdt.importing.c.c_formats import CONVERSION, formatted
from sdt.importing.c.c_parsing import Node, NotConverted, called, walk
from sdt.importing.c.c_scopes import Body
from sdt.importing.c.c_storage import (
    assign,
    peek,
    store,
    store_characters,
    store_text,
    text_place,
)
from sdt.importing.c.c_types import ANY, DOUBLE, FILE, FLOAT, INT, LONG, SIZE, TEXT, VOID, Type
from sdt.importing.c.c_values import NULL, Binding, Value, integer, is_simple, string

NOTHING = Value("", VOID)
CONSTANTS = {
    "NULL": NULL,
    **{name: Value(f"sys.{name}", FILE) for name in ("stdout", "stderr")},
    **dict.fromkeys(["false", "EXIT_SUCCESS"], integer(0)),
    **dict.fromkeys(["true", "EXIT_FAILURE"], integer(1)),
    "EOF": integer(-1),
    "BUFSIZ": integer(8192),
    "INT_MAX": integer(2**31 - 1),
    "INT_MIN": integer(-(2**31)),
    "LONG_MAX": integer(2**63 - 1, LONG),
    "LONG_MIN": integer(-(2**63), LONG),
    "M_PI": Value("math.pi", DOUBLE),
    "M_E": Value("math.e", DOUBLE),
    "NAN": Value("math.nan", DOUBLE),
    **dict.fromkeys(["INFINITY", "HUGE_VAL"], Value("math.inf", DOUBLE)),
}
_CLASSES = {
    "isalpha": "[A-Za-z]",
    "isdigit": "[0-9]",
    "isalnum": "[A-Za-z0-9]",
    "isupper": "[A-Z]",
    "islower": "[a-z]",
    "isxdigit": "[0-9A-Fa-f]",
    "isspace": r"[ \t-\r]",
    "isblank": r"[ \t]",
    "isprint": "[ -~]",
    "isgraph": "[!-~]",
    "iscntrl": "[^ -~]",
    "ispunct": "(?![A-Za-z0-9])[!-~]",
}
_MAY_FAIL = "sqrt pow exp log log2 log10 asin acos fmod sinh cosh"
# Those with no effect. A letter for each argument: text, character, integer, real or file.
_PURE: dict[str, tuple[str, str, Type]] = {
    "strlen": ("t", "len({})", SIZE),
    "strcmp": ("tt", "strcmp({}, {})", INT),
    "strncmp": ("tti", "strcmp({0}[:{2}], {1}[:{2}])", INT),
    "strcasecmp": ("tt", "strcmp({}.lower(), {}.lower())", INT),
    "strncasecmp": ("tti", "strcmp({0}[:{2}].lower(), {1}[:{2}].lower())", INT),
    "strdup": ("t", "{}", TEXT),
    "strndup": ("ti", "{}[:{}]", TEXT),
    "strstr": ("tt", "strstr({}, {})", TEXT),
    "strchr": ("tc", "strstr({}, {})", TEXT),
    "strrchr": ("tc", "strstr({}, {}, last=True)", TEXT),
    "atoi": ("t", "atoi({})", INT),
    "atof": ("t", "atof({})", DOUBLE),
    "strtod": ("t0", "atof({})", DOUBLE),
    "strtof": ("t0", "c_float(atof({}))", FLOAT),
    "fopen": ("tt", "fopen({}, {})", FILE),
    "fclose": ("f", "{}.close()", VOID),
    "fflush": ("f", "{}.flush()", VOID),
    "exit": ("i", "c_exit({})", VOID),
    "abort": ("", "c_exit(134)", VOID),
    "abs": ("i", "abs({})", INT),
    "fabs": ("r", "abs({})", DOUBLE),
    "round": ("r", "c_round({})", DOUBLE),
    "fmax": ("rr", "max({}, {})", DOUBLE),
    "fmin": ("rr", "min({}, {})", DOUBLE),
    **dict.fromkeys(["atol", "atoll"], ("t", "atoi({})", LONG)),
    **dict.fromkeys(["strtol", "strtoll", "strtoul"], ("t0i", "atoi({}, {})", LONG)),
    **{name: ("i", f"{name}({{}})", INT) for name in ("toupper", "tolower")},
    **{name: ("i", f'is_among({{}}, r"{chars}")', INT) for name, chars in _CLASSES.items()},
    **{name: ("r", f"math.{name}({{}})", INT) for name in ("isnan", "isinf")},
    **{name: ("r", f"float(math.{name}({{}}))", DOUBLE) for name in ("floor", "ceil", "trunc")},
    **{n: ("r", f"math.{n}({{}})", DOUBLE) for n in ("sin", "cos", "tan", "atan", "tanh", "cbrt")},
    **{name: ("rr", f"math.{name}({{}}, {{}})", DOUBLE) for name in ("atan2", "hypot")},
    **{name: ("r", f"c_math(math.{name}, {{}})", DOUBLE) for name in _MAY_FAIL.split()},
    **{name: ("rr", f"c_math(math.{name}, {{}}, {{}})", DOUBLE) for name in ("pow", "fmod")},
}


def has_effect(node: Node) -> bool:
    return any(
        isinstance(each, c_ast.Assignment)
        or (isinstance(each, c_ast.UnaryOp) and each.op.endswith(("++", "--")))
        or (isinstance(each, c_ast.FuncCall) and called(each) not in _PURE)
        for each in walk(node)
    )


def arguments_of(body: Body, nodes: list[Node]) -> list[Value]:
    """C leaves the order open. Programs come to depend on gcc's, which is from right to left."""
    effects = [has_effect(node) for node in nodes]
    values: list[Value] = []
    for at in reversed(range(len(nodes))):
        value = body.value(nodes[at])
        is_shared = value.owner and value.owner.is_global and value.type.is_number
        if (is_shared or not is_simple(value.text)) and any(effects[:at]) and not value.allocation:
            value = body.keep(value, "argument")
        values.insert(0, value)
    return values


def library_call(body: Body, call: Node, is_used: bool) -> Value | None:
    name, nodes = called(call), call.args.exprs if call.args else []
    if name in _PURE:
        return _pure(name, arguments_of(body, nodes))
    if name not in _WITH_EFFECTS:
        return None
    fewest, write = _WITH_EFFECTS[name]
    if len(nodes) < fewest:
        raise NotConverted(f"a call of {name} with too few arguments")
    result = write(body, call, nodes)
    if result is None and is_used:
        raise NotConverted(f"the result of {name}")
    return result or NOTHING


def _pure(name: str, values: list[Value]) -> Value:
    kinds, form, result = _PURE[name]
    if len(values) != len(kinds):
        raise NotConverted(f"a call of {name} with {len(values)} arguments")
    texts = []
    for kind, value in zip(kinds, values, strict=True):
        if kind == "0" and not value.is_null:
            raise NotConverted(f"the end pointer of {name}")
        if kind in "ir":
            is_as_wanted = value.type.kind == "integer" and kind == "i"
            texts.append(
                (value if is_as_wanted else as_number(value, INT if kind == "i" else DOUBLE)).text
            )
        elif kind == "t":
            texts.append(
                as_text(value).text
                if "{0}" not in form and "{}[" not in form and "{}." not in form and form != "{}"
                else as_text(value).atom
            )
        elif kind != "0":
            texts.append(as_character(value) if kind == "c" else value.atom)
    return Value(
        form.format(*texts),
        result,
        is_truth=name.startswith("is"),
        is_natural=name in ("strlen", "abs"),
        is_borrowed="strstr" in form,
    )


def compared_texts(body: Body, node: Node) -> tuple[str, str] | None:
    """The two strings of a call of strcmp, which Python compares by itself."""
    if called(node) != "strcmp" or not node.args or len(node.args.exprs) != 2:
        return None
    left, right = (
        as_text(each).within(Binding.SUM) for each in arguments_of(body, node.args.exprs)
    )
    return left, right


def write(body: Body, form: Value, values: list[Value], file: Value | None = None) -> None:
    is_line = (form.literal or "").endswith("\n")
    text = formatted(form, values, "\n" * is_line, is_printed=True).text
    parts = [] if text == '""' else [text]
    parts += [] if is_line else ['end=""']
    parts += [f"file={file.text}"] if file and file.text != "sys.stdout" else []
    body.lines.append(f"print({', '.join(parts)})")


def _format_and_values(body: Body, call: Node, nodes: list[Node]) -> tuple[Value, list[Value]]:
    form, *values = arguments_of(body, nodes)
    if called(call).startswith("v"):
        return Value(form.text, TEXT), [Value("*rest", ANY)]
    return form, values


def _printf(body: Body, call: Node, nodes: list[Node]) -> None:
    write(body, *_format_and_values(body, call, nodes))


def _fprintf(body: Body, call: Node, nodes: list[Node]) -> None:
    write(body, *_format_and_values(body, call, nodes[1:]), body.value(nodes[0]))


def _writer(form: str, is_error: bool = False) -> Callable[[Body, Node, list[Node]], None]:
    def put(body: Body, call: Node, nodes: list[Node]) -> None:
        value, *file = arguments_of(body, nodes)
        write(
            body, string(form), [value], CONSTANTS["stderr"] if is_error else next(iter(file), None)
        )

    return put


def _sprintf(body: Body, call: Node, nodes: list[Node]) -> Value | None:
    is_bounded = "snprintf" in called(call)
    text = formatted(*_format_and_values(body, call, nodes[1 + is_bounded :]))
    if is_bounded and peek(body, nodes[0]).is_null:
        return Value(f"len({text.text})", INT, is_natural=True)
    if is_bounded:
        size = body.value(nodes[1])
        most = f"{size.within(Binding.SUM)} - 1" if size.constant is None else size.constant - 1
        store_text(body, nodes[0], Value(f"{text.atom}[: {most}]", TEXT))
        return (
            Value(f"len({text.text})", INT)
            if is_simple(text.text) and _is_apart(body, nodes)
            else None
        )
    if called(call) == "asprintf":
        store(body, body.value(c_ast.UnaryOp("*", nodes[0])), text)
        return integer(0)
    target = store_text(body, nodes[0], text)
    if isinstance(nodes[0], c_ast.BinaryOp | c_ast.UnaryOp):
        return (
            Value(f"len({text.text})", INT)
            if is_simple(text.text) and _is_apart(body, nodes)
            else None
        )
    return Value(f"len({target.text})", INT, is_natural=True)


def _is_apart(body: Body, nodes: list[Node]) -> bool:
    """Whether the values that were written are still the same afterwards."""
    written = {each.name for each in walk(nodes[0]) if isinstance(each, c_ast.ID)}
    return not any(
        getattr(n, "name", None) in written
        for node in nodes[2:]
        for n in walk(node)
        if isinstance(n, c_ast.ID)
    )


def _strcpy(body: Body, call: Node, nodes: list[Node]) -> Value:
    text, name = as_text(body.value(nodes[1])), called(call)
    if name == "strncat":
        text = Value(f"{text.atom}[: {body.value(nodes[2]).text}]", TEXT)
    if called(nodes[0]) in ("malloc", "calloc"):
        return Value(text.text, TEXT, text.binding)
    if called(nodes[0]) in ("strcpy", "strcat"):
        body.value(nodes[0])
    target = nodes[0]
    while called(target) in ("strcpy", "strcat"):
        target = target.args.exprs[0]
    if called(target) == "strdup" and name != "strcpy":
        return Value(f"{body.value(target).text} + {text.atom}", TEXT, Binding.SUM)
    return store_text(body, target, text, appends=name != "strcpy")


def _strncpy(body: Body, call: Node, nodes: list[Node]) -> Value:
    """It ends the string only if there is room."""
    text, count = as_text(body.value(nodes[1])), body.value(nodes[2])
    target, offset = text_place(body, nodes[0])
    if not offset and count.constant and count.constant + 1 >= (target.type.length or 2**31):
        assign(body, target, f"{text.atom}[: {count.text}]")
    else:
        characters = f'({text.within(Binding.SUM)} + "\\0")[: {count.text}]'
        store_characters(body, target, offset or integer(0), characters)
    return target


def _memset(body: Body, call: Node, nodes: list[Node]) -> None:
    target, filler, size = (peek(body, node) for node in nodes[:3])
    own = target.type.target if target.type.is_object else target.type
    if own.is_text and filler.constant == 0:
        store_text(body, nodes[0], string(""))
    elif own.is_text:
        target, offset = text_place(body, nodes[0])
        store_characters(
            body, target, offset or integer(0), f"{as_character(filler)} * {size.atom}"
        )
    elif filler.constant != 0 or size.constant != own.bytes or not own.is_aggregate:
        raise NotConverted("memset of a part, or with other bytes than 0")
    elif own.struct:
        body.lines.append(f"{target.atom}.__init__()")
    else:
        body.lines.append(f"{target.atom}[:] = {own.zero()}")


def _sscanf(body: Body, call: Node, nodes: list[Node]) -> None:
    text, form = as_text(body.value(nodes[0])).text, body.value(nodes[1]).literal or ""
    match = CONVERSION.fullmatch(form)
    if match is None or match[2] or not re.fullmatch("[diuxofgesc]", match[5]):
        raise NotConverted("sscanf of more than one plain value")
    if match[5] == "s":
        store_text(body, nodes[2], Value(f'"".join({text}.split()[:1])', TEXT))
        return
    base = {"i": ", 0", "x": ", 16", "o": ", 8"}.get(match[5], "")
    value = (
        Value(f"atof({text})", DOUBLE) if match[5] in "fge" else Value(f"atoi({text}{base})", INT)
    )
    value = Value(f"char_at({text}, 0)", INT) if match[5] == "c" else value
    store(body, body.value(c_ast.UnaryOp("*", nodes[2])), value)


def _malloc(body: Body, call: Node, nodes: list[Node]) -> Value:
    return Value("", ANY, allocation=call)


def _free(body: Body, call: Node, nodes: list[Node]) -> None:
    if has_effect(nodes[0]) and not is_simple(text := body.value(nodes[0]).text):
        body.lines.append(text)


def _assert(body: Body, call: Node, nodes: list[Node]) -> None:
    body.lines.append(f"assert {body.value(c_ast.UnaryOp('!', c_ast.UnaryOp('!', nodes[0]))).text}")


_WITH_EFFECTS: dict[str, tuple[int, Callable[[Body, Node, list[Node]], Value | None]]] = {
    **dict.fromkeys(["printf", "vprintf"], (1, _printf)),
    **dict.fromkeys(["fprintf", "vfprintf"], (2, _fprintf)),
    **dict.fromkeys(["sprintf", "vsprintf", "asprintf"], (2, _sprintf)),
    **dict.fromkeys(["snprintf", "vsnprintf"], (3, _sprintf)),
    **dict.fromkeys(["putchar", "putc", "fputc"], (1, _writer("%c"))),
    **dict.fromkeys(["strcpy", "strcat"], (2, _strcpy)),
    **dict.fromkeys(["strncpy", "memcpy"], (3, _strncpy)),
    **dict.fromkeys(["calloc", "realloc"], (2, _malloc)),
    **dict.fromkeys(["free", "va_start", "va_end"], (1, _free)),
    "puts": (1, _writer("%s\n")),
    "fputs": (2, _writer("%s")),
    "perror": (1, _writer("%s\n", is_error=True)),
    "strncat": (3, _strcpy),
    "memset": (3, _memset),
    "sscanf": (3, _sscanf),
    "malloc": (1, _malloc),
    "assert": (1, _assert),
}
