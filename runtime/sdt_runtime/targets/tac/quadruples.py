"""Quadruples: `(op,a,b,result)` as Louden has them, and `(OP,result,a,b)`."""

from typing import Any, NamedTuple

from sdt_runtime.machine.named.declarations import DIRECTIVES
from sdt_runtime.targets.tac.names import is_temporary
from sdt_runtime.targets.tac.other_spellings import TO_REAL
from sdt_runtime.targets.tac.quad import Quad, Real, Ref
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
    "ASIGN_C": "=",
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
_SIGNS = {**{op: op for op in _RELATIONS}, "=": "==", "<>": "!="}
# Other people's names, for either order. None of them tells which it is.
_OTHER_NAMES = {
    **{f"{j}{sign}": f"if{op}" for j in ("j", "if") for sign, op in _SIGNS.items()},
    **{f"j{word}": f"if{op}" for op, word in _RELATIONS.items()},
    "je": "if==",
    "jl": "if<",
    "jg": "if>",
    "<>": "!=",
    "neq": "!=",
    ":=": "=",
    "&&": "and",
    "||": "or",
    "!": "not",
    "=[]": "=[]",
    "[]": "=[]",
    "[]=": "[]=",
    **dict.fromkeys(("j", "jp", "jmp", "jump"), "goto"),
    **dict.fromkeys(("jnz", "jt", "jtrue", "ifnz", "iftrue", "gotot", "gotov"), "if"),
    **dict.fromkeys(("jz", "jf", "jfalse", "jez", "ifz", "iffalse", "gotof"), "if_false"),
    **dict.fromkeys(("minus", "menos", "@"), "neg"),
    **dict.fromkeys(("stop", "end", "exit"), "halt"),
    **dict.fromkeys(TO_REAL, "neg"),  # it has that form
    "input": "read",
    **dict.fromkeys(("output", "wr"), "write"),
}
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


class Vocabulary(NamedTuple):
    """How a file writes its quadruples."""

    result_first: bool
    has_functions: bool = False

    def op(self, word: str) -> str:
        """Raises BadLine."""
        short, long = _BY_SHORT_NAME.get(word.lower()), _BY_LONG_NAME.get(word.upper())
        if long in ("CALL", "RETURN") and not self.result_first:
            return long.lower() if self.has_functions or word == "call" else long
        op = (long or short if self.result_first else short or long) or _OTHER_NAMES.get(
            word.lower()
        )
        if op is None:
            known = _BY_LONG_NAME if self.result_first or word.isupper() else _BY_SHORT_NAME
            raise BadLine(f"there is no operator {word}{suggestion(word, known)}")
        return op


def filled_fields(tokens: list[Any]) -> list[Any]:
    """Blank fields may stand anywhere."""
    return [x for x in with_addresses(tokens) if x not in (",", "/") and x not in _BLANKS]


def read_quadruple(word: str, tokens: list[Any], vocabulary: Vocabulary) -> Quad:
    """Raises BadLine."""
    op, given = vocabulary.op(word), filled_fields(tokens)
    if len(given) > len(_FORMS[op].fields):
        given = [each for each in given if each not in ("None", "null")]
    if op == "=" and len(given) == 3 and given[1] == 0:  # some write 0 for the blank
        del given[1]
    if op in ("-", "neg") and word.lower() in ("-", "minus"):
        op = "neg" if len(given) == 2 and tokens.count(",") == 2 else op
        op = "-" if len(given) == 3 else op
    if word == "[]=" and len(given) == 3 and _has_array_last(given[0], given[2]):
        given.reverse()
    return quad_of(op, word, given, vocabulary.result_first)


def _has_array_last(first: Any, last: Any) -> bool:
    """Books write `[]=` both ways round."""
    is_array = [isinstance(each, str) and not is_temporary(each.lower()) for each in (first, last)]
    if all(is_array):
        raise BadLine(f"either {first} or {last} could be the array; write (stx,array,index,value)")
    return is_array[1]


def quad_of(op: str, word: str, given: list[Any], result_first: bool) -> Quad:
    """Raises BadLine."""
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
    if word.lower() in TO_REAL:
        return Quad("*", result, (*args, Real(1.0)))
    return Quad(op, result, tuple(args), subject)
