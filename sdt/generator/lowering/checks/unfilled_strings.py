"""Strings that are written as if values went into them, and come out as they stand."""

import ast
import re
from collections.abc import Iterator

from sdt.generator.lowering.checks.survey import Piece, Survey
from sdt.generator.lowering.grammar import Symbol
from sdt.generator.lowering.python.scopes import own_nodes

_WRITERS = ("emit", "print", "error", "warning")
_WITHOUT_DOLLARS = (
    "tac",
    "quads",
    "nanjing",
    "idaho",
    "haifa",
    "pcode",
    "pmachine",
    "tm",
    "accumulator",
    "vm",
)
_FIELD = re.compile(r"(?<![{$])\{(\$\$|[$@][0-9]+|\$?[^\W\d]\w*)[^{}\s]*\}")
_DOLLAR = re.compile(r"\$(\$|[0-9]+\b)?")
_FORMAT = re.compile(r"%[-0-9.]*[difs](?!\w)")


def warn_of_unfilled_strings(survey: Survey) -> None:
    pieces = [piece for piece in survey.pieces if piece.is_action]
    target = survey.written.target.name if survey.written.target else None
    # In assembly, $1 is a register or a constant. Such a grammar has some $ that is no reference.
    has_own_dollars = target not in _WITHOUT_DOLLARS and (
        target is not None
        or any(
            not _could_be_reference(survey, piece, found[1])
            for piece in survey.pieces
            for _, text in _strings(piece.block.tree)
            for found in _DOLLAR.finditer(text)
        )
    )
    for piece in pieces:
        for node, message in _doubts(survey, piece, has_own_dollars):
            survey.problems.warning(message, piece.span_of(node))


def _strings(tree: ast.AST) -> Iterator[tuple[ast.Constant, str]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node, node.value


def _could_be_reference(survey: Survey, piece: Piece, key: str | None) -> bool:
    if key == "$":
        return survey.result in piece.block.names.bound
    if piece.rule is None or key is None or len(key) > 3:
        return False
    reduction = piece.rule.reduction
    slots = reduction.numbered or reduction.beneath[: reduction.alternative_depth][::-1]
    if not 1 <= int(key) <= len(slots):
        return False
    slot = slots[int(key) - 1]
    symbol: Symbol = slot.symbols[0]
    is_operator = int(key) == 2 and len(slots) == 3
    return (symbol.text is None or is_operator) and slot.value not in piece.block.names.mentioned


def _doubts(survey: Survey, piece: Piece, has_own_dollars: bool) -> Iterator[tuple[ast.expr, str]]:
    for node in own_nodes(piece.block.tree):
        match node:
            case ast.Call(ast.Name(writer), parts) if writer in _WRITERS:
                if message := _printf(survey, parts):
                    yield parts[0], message
            case ast.Assign([ast.Name(name)], value) if name == survey.result:
                parts = [value]
            case _:
                continue
        for part in parts:
            if isinstance(part, ast.Constant) and isinstance(part.value, str):
                message = _missing_f(survey, piece, part.value)
                if message := message or (None if has_own_dollars else _dollar(part.value)):
                    yield part, message


def _missing_f(survey: Survey, piece: Piece, text: str) -> str | None:
    nodes = ast.walk(piece.block.tree)
    read = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Load)}
    for field in _FIELD.finditer(text):
        is_reference = re.fullmatch(r"\$\$|[$@][1-9]", field[1])
        if is_reference or field[1] in survey.own_names(piece) - read:
            return f'{field[0]} is filled in only in an f-string; put f before the quote: f"..."'
    return None


def _dollar(text: str) -> str | None:
    found = next((each[0] for each in _DOLLAR.finditer(text) if each[1]), None)
    if found == text:
        return f"in quotes, {found} is only text; for the value, leave the quotes out"
    return found and f'in quotes, {found} is only text; for the value, write f"...{{{found}}}..."'


def _printf(survey: Survey, parts: list[ast.expr]) -> str | None:
    """Code in C or LLVM has such text of its own."""
    target = survey.written.target
    match parts:
        case [ast.Constant(str(text)), *values] if not target or target.name in _WITHOUT_DOLLARS:
            formats = _FORMAT.findall(text)
            is_code = re.search(r"""["']|printf|\bi[0-9]+\b""", text)
            has_text = any(isinstance(value, ast.Constant) for value in values)
            if formats and len(formats) == len(values) and not is_code and not has_text:
                return (
                    f"{formats[0]} is not filled in as by printf: the arguments are only joined"
                    ' with blanks; leave it out, or write an f-string, as in f"value {$1}"'
                )
    return None
