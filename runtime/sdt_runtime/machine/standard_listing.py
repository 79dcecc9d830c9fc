"""The listing of a target that brings no reader and printer: `op a, b`, `name:` and `; note`."""

import json
import re
from collections.abc import Iterator, Sequence

from sdt_runtime.emission.code import Instruction
from sdt_runtime.machine.operand_kinds import LABEL_NAME
from sdt_runtime.text.diagnostics import character_name

LABEL = "label"

# A line may start with its number, which is only for the eye.
_START = re.compile(rf"\s*+(?:[0-9]++\s++)?(?:({LABEL_NAME}):)?\s*+(\.?[^\W\d][\w.]*+)?\s*+")
_OPERAND = re.compile(r"""\s*+(?:("(?:\\.|[^"\\])*+")\s*+|([^,;"]*+))([,;]|$)""")
_NEEDS_NO_QUOTES = re.compile(r"""[^\s,;"]+""")


def read_line(line: str) -> list[tuple[str, ...]]:
    """Each instruction on it, as its operation and its operands. Raises ValueError."""
    start = _START.match(line)
    assert start is not None  # all its parts are optional
    label, op = start.groups()
    rest = line[start.end() :]
    instructions: list[tuple[str, ...]] = [(LABEL, label)] if label else []
    is_over = not rest or rest[0] == ";"
    if op:
        instructions.append((op,) if is_over else (op, *_operands(rest)))
    elif not is_over:
        raise ValueError(f"found {character_name(rest[0])}; expected an instruction")
    return instructions


def _operands(text: str) -> Iterator[str]:
    at, separator = 0, ","
    while separator == ",":
        operand = _OPERAND.match(text, at)
        if operand is None:
            raise ValueError("text in quotes has to be closed, and to be a whole operand")
        in_quotes, plain, separator = operand.groups()
        if not (in_quotes or plain.strip()):
            raise ValueError("an operand is missing beside a comma")
        yield _unquoted(in_quotes) if in_quotes else plain.strip()
        at = operand.end()


def _unquoted(text: str) -> str:
    try:
        return str(json.loads(text, strict=False))
    except ValueError:
        raise ValueError(f"{text} has an unknown escape; a backslash is written \\\\") from None


def print_line(index: int, instruction: Instruction, comment: str | None) -> str:
    op, *operands = (str(int(part) if type(part) is bool else part) for part in instruction)
    line = f"{operands[0]}:" if op == LABEL and len(operands) == 1 else standard_line(op, operands)
    return line if comment is None else with_comment(line, comment)


def with_comment(line: str, comment: str, mark: str = ";") -> str:
    return f"{line:19} {mark} {comment}"


def standard_line(op: str, operands: Sequence[str]) -> str:
    return f"{op} {', '.join(map(_quoted_if_needed, operands))}" if operands else op


def _quoted_if_needed(text: str) -> str:
    if text.isprintable() and _NEEDS_NO_QUOTES.fullmatch(text):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())
