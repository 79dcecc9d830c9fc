"""The constants of C's library, and those of its functions that are one expression in Python."""

import re

from pycparser import c_ast

from sdt.importing.c.c_conversions import as_character, as_number, as_text
from sdt.importing.c.c_parsing import Node, NotConverted, called, walk
from sdt.importing.c.c_scopes import Body
from sdt.importing.c.c_types import DOUBLE, FILE, FLOAT, INT, LONG, SIZE, TEXT, VOID, Type
from sdt.importing.c.c_values import NULL, Binding, Value, integer, is_simple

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
# A letter for each argument: text, character, integer, real, file, or 0 for NULL.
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
    **dict.fromkeys(["exit", "_exit"], ("i", "c_exit({})", VOID)),
    "abort": ("", "c_exit(134)", VOID),
    "labs": ("i", "abs({})", LONG),
    "strcspn": ("tt", "strcspn({}, {})", SIZE),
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
        # A function reads a buffer only after all its arguments have been worked out.
        fills = effects[at] and any(_is_shared_buffer(body, node) for node in nodes[:at])
        is_early = (is_shared or not is_simple(value.text)) and (any(effects[:at]) or fills)
        if is_early and not value.allocation:
            value = body.keep(value, "argument")
        values.insert(0, value)
    return values


def _is_shared_buffer(body: Body, node: Node) -> bool:
    variable = body.find(node.name) if isinstance(node, c_ast.ID) else None
    return bool(variable and variable.is_global and variable.type.is_text)


def pure_call(body: Body, name: str, nodes: list[Node]) -> Value | None:
    if name not in _PURE:
        return None
    kinds, form, result = _PURE[name]
    if len(nodes) != len(kinds):
        raise NotConverted(f"a call of {name} with {len(nodes)} arguments")
    values = arguments_of(body, nodes)
    if name == "strdup":
        text = as_text(values[0])
        return Value(text.text, TEXT, text.binding, literal=text.literal)
    is_postfix = bool(re.search(r"\}[.\[]", form))
    given = [_argument(name, kind, value) for kind, value in zip(kinds, values, strict=True)]
    texts = [each.atom if is_postfix else each.text for each in given if each]
    return Value(
        form.format(*texts),
        result,
        is_truth=name.startswith("is"),
        is_natural=name in ("strlen", "abs"),
        is_borrowed="strstr" in form,
    )


def _argument(name: str, kind: str, value: Value) -> Value | None:
    match kind:
        case "0" if not value.is_null:
            raise NotConverted(f"the end pointer of {name}")
        case "0":
            return None
        case "t":
            return as_text(value)
        case "c":
            return Value(as_character(value), TEXT)
        case "i" | "r" if value.type.kind != "integer":
            return as_number(value, INT if kind == "i" else DOUBLE)
    return value


def compared_texts(body: Body, node: Node) -> tuple[str, str] | None:
    """The two strings of a call of strcmp, which Python compares by itself."""
    if called(node) != "strcmp" or not node.args or len(node.args.exprs) != 2:
        return None
    left, right = (
        as_text(each).within(Binding.SUM) for each in arguments_of(body, node.args.exprs)
    )
    return left, right
