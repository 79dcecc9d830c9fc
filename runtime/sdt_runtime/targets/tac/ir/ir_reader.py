"""Reads Nanjing's three-address code."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from sdt_runtime.machine.named.outline import Program, Role
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, quoted, suggestion
from sdt_runtime.text.listings import BadLine, LoadErrors, read_instructions
from sdt_runtime.text.source import Source
from sdt_runtime.words import parse_word

WORD = 4  # bytes
LARGEST_BLOCK = 1 << 27

_VALUE = r"(#[-+]?[0-9]+|[&*]?\w+)"
_PLACE = r"(\*?\w+)"
_STATEMENTS = {
    "FUNCTION": (r"(\w+) ?:?", "FUNCTION f :"),
    "LABEL": (r"(\w+) ?:?", "LABEL l :"),
    "GOTO": (r"(\w+)", "GOTO l"),
    "IF": (rf"{_VALUE} ?([<>]=?|[=!]=) ?{_VALUE} GOTO (\w+)", "IF x < #1 GOTO l"),
    "RETURN": (_VALUE, "RETURN x"),
    "DEC": (r"(\w+) ([0-9]{1,12})", "DEC a 40"),
    "ARG": (_VALUE, "ARG x"),
    "CALL": (r"(\w+)", "x := CALL f"),
    "PARAM": (r"(\w+)", "PARAM x"),
    "READ": (_PLACE, "READ x"),
    "WRITE": (_VALUE, "WRITE x"),
}
KEYWORDS = frozenset(_STATEMENTS)
_OPERANDS = {word: re.compile(pattern) for word, (pattern, _) in _STATEMENTS.items()}
_ASSIGNMENT = re.compile(rf"{_PLACE} ?:= ?(?:CALL (\w+)|{_VALUE}(?: ?([-+*/]) ?{_VALUE})?)")
_ASSIGNMENTS = "`x := y`, `x := y + z` or `x := CALL f`, and an operand is #1, x, &x or *x"
_COMMENT = re.compile(r"//.*|;.*|^\s*#.*")
_ROLES = {
    "FUNCTION": Role.ENTRY,
    "LABEL": Role.LABEL,
    "GOTO": Role.JUMP,
    "IF": Role.BRANCH,
    "CALL": Role.CALL,
    "RETURN": Role.RETURN,
}


class Term(NamedTuple):
    """`x`, `&x` or `*x`."""

    mark: str
    name: str

    def __str__(self) -> str:
        return self.mark + self.name


Value = int | Term


class Statement(NamedTuple):
    """`op` is a keyword or `:=`. `subject` is a label, a function's name, or DEC's bytes."""

    op: str
    result: Term | None = None
    args: tuple[Value, ...] = ()
    operator: str = ""
    subject: Any = None

    def __str__(self) -> str:
        op, result, args, operator, subject = self
        values = f" {operator} ".join(f"#{x}" if isinstance(x, int) else str(x) for x in args)
        if op == ":=":
            return f"{result} := {values}"
        if op == "CALL":
            return f"{result} := CALL {subject}" if result else f"CALL {subject}"
        if op == "IF":
            return f"IF {values} GOTO {subject}"
        colon = ":" if op in ("FUNCTION", "LABEL") else None
        return " ".join(str(part) for part in (op, result, values, subject, colon) if part)

    @property
    def role(self) -> Role:
        return _ROLES.get(self.op, Role.OTHER)

    def mentions(self) -> Iterator[str]:
        return (each.name for each in (*self.args, self.result) if isinstance(each, Term))


class IrProgram(Program[Statement]):
    def _end(self, room: range) -> int:
        return room.stop

    def sizes(self, function: str) -> dict[str, int]:
        """The bytes of each of a function's variables, in the order of first use."""
        body = [self.instructions[at] for at in self.functions[function].addresses]
        sizes = {name: WORD for statement in body for name in statement.mentions()}
        return sizes | {str(each.result): each.subject for each in body if each.op == "DEC"}


def read_ir(listing: Source) -> IrProgram:
    """Raises TranslationError."""
    statements, lines = read_instructions(listing, read_line)
    errors = LoadErrors(listing)
    if statements and statements[0].op != "FUNCTION":
        errors.add_for_line("this is in no function; begin with `FUNCTION main :`", lines[0])
    blocks: dict[Term | None, int] = {}
    for statement, line in zip(statements, lines, strict=True):
        if statement.op == "FUNCTION":
            blocks.clear()
        elif statement.op == "DEC" and (first := blocks.setdefault(statement.result, line)) != line:
            errors.add_for_line(f"{statement.result} already has a DEC, on line {first}", line)
    errors.stop_if_any()
    program = IrProgram(listing, statements, lines)
    if "main" not in program.functions:
        message = "there is no `FUNCTION main :`, where the program would start"
        raise TranslationError([Diagnostic("error", message, listing.name)])
    return program


def read_line(line: str) -> list[Statement]:
    """Raises BadLine."""
    text = " ".join(_COMMENT.sub("", line).split())
    return [read_statement(text)] if text else []


def read_statement(text: str) -> Statement:
    """Its words are one blank apart. Raises BadLine."""
    if found := _ASSIGNMENT.fullmatch(text):
        result, function, left, operator, right = found.groups()
        if function:
            return Statement("CALL", _term(result), subject=function)
        return Statement(":=", _term(result), _values(left, right), operator or "")
    if "=" in text.split()[:2] or ":=" in text:
        raise BadLine(f"an assignment is {_ASSIGNMENTS}")
    op, _, rest = text.partition(" ")
    if op not in KEYWORDS:
        near = suggestion(op.upper(), KEYWORDS) or f"; an assignment is {_ASSIGNMENTS}"
        if op.upper() in KEYWORDS:
            near = f"; write it in capitals: {op.upper()}"
        raise BadLine(f"there is no instruction {op}{near}")
    if not (found := _OPERANDS[op].fullmatch(rest)):
        raise BadLine(f"wrong operands for {op}; write `{_STATEMENTS[op][1]}`")
    if op == "IF":
        return Statement(op, None, _values(found[1], found[3]), found[2], found[4])
    if op == "DEC":
        if (size := int(found[2])) % WORD or not 0 < size <= LARGEST_BLOCK:
            raise BadLine(f"DEC takes a multiple of 4 bytes, up to {LARGEST_BLOCK:,}, not {size}")
        return Statement(op, _term(found[1]), subject=size)
    if op in ("PARAM", "READ"):
        return Statement(op, _term(found[1]))
    if op in ("RETURN", "ARG", "WRITE"):
        return Statement(op, None, _values(found[1]))
    return Statement(op, subject=found[1])


def _values(*words: str | None) -> tuple[Value, ...]:
    return tuple(parse_word(x[1:]) or 0 if x[0] == "#" else _term(x) for x in words if x)


def _term(word: str) -> Term:
    name = word.lstrip("&*")
    if name.isdecimal():
        raise BadLine(f"found {quoted(word)}; expected a name, or a constant as in #{name}")
    return Term(word.removesuffix(name), name)
