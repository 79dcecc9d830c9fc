"""Reads an instruction in the usual notation."""

from typing import Any

from sdt_runtime.machine.named.declarations import DIRECTIVES, read_declaration
from sdt_runtime.machine.named.operators import BINARY, RELATIONS
from sdt_runtime.targets.tac.other_spellings import respelt
from sdt_runtime.targets.tac.quad import Quad, Ref
from sdt_runtime.targets.tac.tac_tokens import is_name, name, operand, target, with_addresses
from sdt_runtime.text.diagnostics import suggestion
from sdt_runtime.text.listings import BadLine
from sdt_runtime.words import wrap

_SPELLINGS = {"ifFalse": "if_false", "iffalse": "if_false", "push": "PUSH", "pop": "POP"}
_NEGATED = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_USAGE = {
    "if": "`if x goto L` or `if x < y goto L`",
    "if_false": "`if_false x goto L`",
    "call": "`call f,n` or `x = call f,n`",
    "return": "`return` or `return x`",
    "RETURN": "`RETURN address` or `RETURN address x`",
    **{op: f"`{op} L`" for op in ("goto", "label", "CALL")},
    **{op: f"`{op} x`" for op in ("read", "write", "param", "arg", "PUSH", "POP")},
    **{op: f"`{op}` alone" for op in ("halt", "begin_args")},
    "entry": "`entry f`",
}
_ASSIGNMENTS = "`x = y op z`, `x = -y`, `x = y`, `x = a[i]`, `a[i] = x`, `x = *p` or `*p = x`"


def negated(relation: str) -> str:
    return _NEGATED[relation]


def read_text(tokens: list[Any]) -> Quad:
    """Raises BadLine."""
    try:
        return _read_usual(tokens.copy())
    except BadLine:
        if (usual := respelt(tokens)) == tokens:
            raise
    return _read_usual(usual)


def _read_usual(tokens: list[Any]) -> Quad:
    match with_addresses(tokens):
        case [result, "=", *value]:
            return _assignment(name(result), value)
        case [array, "[", index, "]", "=", value]:
            return Quad("[]=", None, (Ref(name(array)), operand(index), operand(value)))
        case ["*", pointer, "=", value]:
            return Quad("*=", None, (operand(pointer), operand(value)))
        case ["*", pointer, "=", "*", source]:
            return Quad("*=*", None, (operand(pointer), operand(source)))
        case [first, *rest] if is_name(first) and rest[:1] != ["["]:
            return _statement(_SPELLINGS.get(first, first), rest)
    raise BadLine(f"this is no instruction; an assignment is {_ASSIGNMENTS}")


def _assignment(result: str, value: list[Any]) -> Quad:
    match value:
        case [source]:
            return Quad("=", result, (operand(source),))
        case [left, str(op), right] if op in BINARY:
            return Quad(op, result, (operand(left), operand(right)))
        case [left, "mod", right]:
            return Quad("%", result, (operand(left), operand(right)))
        case ["-" | "minus", source]:
            return Quad("neg", result, (operand(source),))
        case ["not", source]:
            return Quad("not", result, (operand(source),))
        case ["*", pointer]:
            return Quad("=*", result, (operand(pointer),))
        case [array, "[", index, "]"]:
            return Quad("=[]", result, (Ref(name(array)), operand(index)))
        case ["call", *rest]:
            return _statement("call", rest)._replace(result=result)
    raise BadLine(f"an assignment has one operator at most: {_ASSIGNMENTS}")


def _statement(op: str, rest: list[Any]) -> Quad:
    if op in DIRECTIVES:
        words = [name(each) if is_name(each) else str(each) for each in rest]
        text = " ".join(words).replace(" : ", ":").replace("* ", "*")
        return Quad(op, subject=read_declaration(op, text))
    match op, [token for token in rest if token != ","]:
        case "if" | "if_false", [test, "goto", goal]:
            return Quad(op, None, (operand(test),), target(goal))
        case "if" | "if_false", [left, str(test), right, "goto", goal] if test in (*RELATIONS, "="):
            relation = "==" if test == "=" else test
            relation = relation if op == "if" else negated(relation)
            return Quad(f"if{relation}", None, (operand(left), operand(right)), target(goal))
        case "goto" | "CALL", [goal]:
            return Quad(op, subject=target(goal))
        case "label", [int(number)] if number >= 0:
            return Quad(op, subject=str(number))
        case "label" | "entry" | "call", [subject]:
            return Quad(op, subject=name(subject))
        case "call", [function, int(count)] if count >= 0:
            return Quad(op, None, (count,), name(function))
        case "read" | "POP", [variable]:
            return Quad(op, name(variable))
        case "RETURN", [address, "-", int(magnitude)]:
            return Quad(op, None, (operand(address), wrap(-magnitude)))
        case ("write" | "param" | "arg" | "PUSH" | "return" | "RETURN", [_] as values) | (
            ("RETURN", [_, _] as values) | ("halt" | "begin_args" | "return", [] as values)
        ):
            return Quad(op, None, tuple(map(operand, values)))
    if op in _USAGE:
        raise BadLine(f"wrong operands for {op}; write {_USAGE[op]}")
    near = suggestion(op, _USAGE) or f"; an assignment is {_ASSIGNMENTS}"
    raise BadLine(f"there is no instruction {op}{near}")
