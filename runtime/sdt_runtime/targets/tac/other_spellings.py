"""Other people's ways to write an instruction, tried where the usual notation does not fit."""

from typing import Any

from sdt_runtime.targets.tac.quad import Real

_STATEMENTS = {
    **{word: word for word in ("if", "if_false", "goto", "label", "read", "write", "halt")},
    **{word: word for word in ("param", "arg", "entry")},
    **dict.fromkeys(("print", "println", "output"), "write"),
    **dict.fromkeys(("ifz", "if_z", "iffalse", "ifnot", "if_not"), "if_false"),
    **dict.fromkeys(("ifnz", "if_nz", "iftrue", "if_true"), "if"),
    **dict.fromkeys(("stop", "exit"), "halt"),
    "input": "read",
}
_OPERATORS = {"uminus": "-", "minus": "-", "menos": "-", "neg": "-", "not": "not"}
_INFIX = {"and": "and", "or": "or", "mod": "%", "div": "/"}
TO_REAL = ("inttoreal", "inttofloat", "int_to_real", "int_to_float")


def respelt(tokens: list[Any]) -> list[Any]:
    match tokens:
        case [result, "=", str(word), *rest] if word.lower() in TO_REAL:
            return [result, "=", *_unbracketed(rest), "*", Real(1.0)]
        case [result, "=", "(", "float" | "real", ")", source]:
            return [result, "=", source, "*", Real(1.0)]
        case [result, "=", left, str(word), right] if word.lower() in _INFIX:
            return [result, "=", left, _INFIX[word.lower()], right]
        case [result, "=", str(word), *rest] if word.lower() in _OPERATORS:
            return [result, "=", _OPERATORS[word.lower()], *_unbracketed(rest)]
        case [str(word), *rest] if word.lower() in _STATEMENTS and rest[:1] not in (["="], ["["]):
            return _statement(_STATEMENTS[word.lower()], rest)
    return tokens


def _statement(op: str, rest: list[Any]) -> list[Any]:
    words = [each.lower() if isinstance(each, str) else None for each in rest]
    if op not in ("if", "if_false") or "goto" not in words:
        is_closed = op == "label" and rest[-1:] == [":"]
        return [op, *_unbracketed(rest[:-1] if is_closed else rest)]
    at = words.index("goto")
    test = _unbracketed(rest[: at - 1 if at > 1 and words[at - 1] == "then" else at])
    if len(test) > 1 and str(test[0]).lower() == "not":
        op, test = "if" if op == "if_false" else "if_false", _unbracketed(test[1:])
    return [op, *test, "goto", *_unbracketed(rest[at + 1 :])]


def _unbracketed(tokens: list[Any]) -> list[Any]:
    return tokens[1:-1] if tokens[:1] == ["("] and tokens[-1:] == [")"] else tokens
