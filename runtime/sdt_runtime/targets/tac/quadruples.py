"""Quadruples: Louden's `(op,a,b,result)`, and `(OP,result,a,b)`."""

from typing import Any, NamedTuple

from sdt_runtime.machine.named.declarations import DIRECTIVES
from sdt_runtime.targets.tac.quad import Quad, Ref
from sdt_runtime.targets.tac.tac_tokens import name, operand, target, with_addresses
from sdt_runtime.text.diagnostics import suggestion
from sdt_runtime.text.listings import BadLine


class _Form(NamedTuple):
    """In `fields`: r is the result, a an argument, v an array, t a target, s a name, n a count.

    One in capitals may be left out.
    """

    short: str
    long: str
    fields: str


_RELATIONS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_FORMS = {
    "=": _Form("asn", "ASSIGN", "ar"),
    "+": _Form("add", "ADD", "aar"),
    "-": _Form("sub", "SUB", "aar"),
    "*": _Form("mul", "MULT", "aar"),
    "/": _Form("div", "DIV", "aar"),
    "%": _Form("rem", "MOD", "aar"),
    "and": _Form("and", "AND", "aar"),
    "or": _Form("or", "OR", "aar"),
    **{op: _Form(word, word.upper(), "aar") for op, word in _RELATIONS.items()},
    "neg": _Form("neg", "NEG", "ar"),
    "not": _Form("not", "NOT", "ar"),
    "=[]": _Form("ldx", "GET_ELEMENT", "var"),
    "[]=": _Form("stx", "SET_ELEMENT", "vaa"),
    "=*": _Form("ld", "LOAD", "ar"),
    "*=": _Form("st", "STORE", "aa"),
    "*=*": _Form("mov", "MOVE", "aa"),
    "label": _Form("lab", "LABEL", "s"),
    "goto": _Form("goto", "GOTO", "t"),
    "if": _Form("if_t", "IF_TRUE", "at"),
    "if_false": _Form("if_f", "IF_FALSE", "at"),
    **{f"if{op}": _Form(f"if_{w}", f"IF_{w.upper()}", "aat") for op, w in _RELATIONS.items()},
    "read": _Form("rd", "READ", "r"),
    "write": _Form("wri", "WRITE", "a"),
    "halt": _Form("halt", "HALT", ""),
    "entry": _Form("entry", "ENTRY", "s"),
    "begin_args": _Form("begin_args", "BEGIN_ARGS", ""),
    "arg": _Form("arg", "ARG", "a"),
    "param": _Form("param", "PARAM", "a"),
    "call": _Form("call", "INVOKE", "sNR"),
    "return": _Form("ret", "LEAVE", "A"),
    "PUSH": _Form("push", "PUSH", "a"),
    "POP": _Form("pop", "POP", "r"),
    "CALL": _Form("jsr", "CALL", "t"),
    "RETURN": _Form("rts", "RETURN", "aA"),
}
SHORT_NAMES = {op: form.short for op, form in _FORMS.items()}
_BY_SHORT_NAME = {form.short: op for op, form in _FORMS.items()}
_BY_LONG_NAME = {form.long: op for op, form in _FORMS.items()} | {
    "ASSIGN_C": "=",
    "ASSIGN_V": "=",
    "UMINUS": "neg",
    "MUL": "*",
    "PRINT": "write",
    "ISEQUAL": "==",
    "ISBIGGER": ">",
    "ISSMALLER": "<",
    "IF": "if",
    **{op.upper(): op for op in ("=", "+", "-", "*", "/", "%", *_RELATIONS)},
}
ONLY_LOUDENS = frozenset(short for short in _BY_SHORT_NAME if short.upper() not in _BY_LONG_NAME)
ONLY_RESULT_FIRST = frozenset(
    long.lower() for long in _BY_LONG_NAME if long.isalpha() and long.lower() not in _BY_SHORT_NAME
)
_BLANKS = ("_", "__", "NULL", "-", "--", "\u2013", None)
_READERS = {"r": name, "a": operand, "t": target, "n": operand}
_FIELD_NAMES = {
    "r": "result",
    "a": "operand",
    "v": "array",
    "t": "target",
    "s": "name",
    "n": "count",
}


def _layout(op: str, result_first: bool) -> str:
    fields = _FORMS[op].fields
    return fields[-1] + fields[:-1] if result_first and fields.endswith(("r", "R")) else fields


def as_quadruple(quad: Quad, result_first: bool) -> str:
    if quad.op in DIRECTIVES:
        return str(quad)
    args = iter(quad.args)
    fields: list[Any] = []
    for kind in _layout(quad.op, result_first).lower():
        field: Any = (
            quad.result if kind == "r" else quad.subject if kind in "st" else next(args, None)
        )
        fields.append(field.name if kind == "v" else field)
    blank, op = ("NULL", _FORMS[quad.op].long) if result_first else ("_", _FORMS[quad.op].short)
    words = [blank if field is None else str(field) for field in [*fields, None, None, None][:3]]
    return f"({','.join([op, *words])})"


def read_quadruple(word: str, tokens: list[Any], result_first: bool) -> Quad:
    """Blank fields may stand anywhere. Raises BadLine."""
    known = _BY_LONG_NAME if result_first else _BY_SHORT_NAME
    op = known.get(word.upper() if result_first else word.lower())
    if op is None:
        raise BadLine(f"there is no operator {word}{suggestion(word, known)}")
    given = [token for token in with_addresses(tokens) if token != "," and token not in _BLANKS]
    layout = _layout(op, result_first)
    if not any(isinstance(token, int) for token in given):
        layout = layout.replace("N", "")
    if len(given) < len(layout):
        layout = layout.replace("R", "").replace("A", "")
    if len(given) != len(layout):
        wanted = [_FIELD_NAMES[kind] for kind in _layout(op, result_first).lower()]
        raise BadLine(f"wrong operands for {word}; write ({','.join([word, *wanted])})")
    result, args, subject = None, [], None
    for kind, token in zip(layout.lower(), given, strict=True):
        if kind == "r":
            result = name(token)
        elif kind in "st":
            is_number = op == "label" and isinstance(token, int)
            subject = str(token) if is_number else _READERS.get(kind, name)(token)
        elif kind == "n" and not (isinstance(token, int) and token >= 0):
            raise BadLine(f"found {token}; expected the count of arguments")
        else:
            args.append(Ref(name(token)) if kind == "v" else operand(token))
    return Quad(op, result, tuple(args), subject)
