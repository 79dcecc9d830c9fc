"""Reads a file of three-address code, as text or as quadruples."""

import re
from functools import partial

from sdt_runtime.machine.named.declarations import NAME
from sdt_runtime.machine.named.outline import Program
from sdt_runtime.targets.tac.quad import Quad
from sdt_runtime.targets.tac.quadruples import ONLY_LOUDENS, ONLY_RESULT_FIRST, read_quadruple
from sdt_runtime.targets.tac.statements import read_text
from sdt_runtime.targets.tac.tac_tokens import name, tokens_of
from sdt_runtime.text.code_listing import CodeListing
from sdt_runtime.text.listings import BadLine, LoadErrors, read_instructions
from sdt_runtime.text.source import Source

_NUMBER = r"[ \t]*+(?:\(?([0-9]{1,9})(?:[ \t]*[:.)]|[ \t])[ \t]*+)?"
_LINE = re.compile(rf"{_NUMBER}(?:({NAME})\s*:(?!=))?\s*+((?:[^;#/]++|/(?!/))*+)")
_QUADRUPLE = re.compile(r"\(\s*([^,()]+?)\s*(?:,(.*))?\)")
_OPERATORS = re.compile(rf"(?m)^{_NUMBER}\([ \t]*(\w+)(?:[ \t]\w+)?[ \t]*,")
_TRIPLE = re.compile(r",\s*\([0-9]+\)")
_ANY_INSTRUCTION = re.compile(
    rf"(?m)^{_NUMBER}(?:\(\w+,.*,.*\)|\*?{NAME}(?:\[.*\])?[ \t]*=[^=;\n]*+"
    rf"|(?:read|write|goto|label|entry) {NAME}|halt)[ \t]*(?:;|$)"
)


def is_tac(text: str) -> bool:
    return bool(_ANY_INSTRUCTION.search(text))


def read_tac(listing: Source) -> Program[Quad]:
    """Raises TranslationError."""
    is_text = not isinstance(listing, CodeListing)
    reader = partial(_read_line, is_text and _has_result_first(listing.text))
    quads, lines = read_instructions(listing, reader)
    if is_text and any(isinstance(quad.subject, int) for quad in quads):
        _follow_written_numbers(listing, quads, lines)
    program = Program(listing, quads, lines)
    errors = LoadErrors(listing)
    for at, quad in enumerate(quads):
        if quad.op in ("CALL", "RETURN") and program.owners[at].name:
            message = f"{quad.op} cannot be used after an entry; write {quad.op.lower()}"
            errors.add_for_line(message, lines[at])
    errors.stop_if_any()
    return program


def return_points(program: Program[Quad]) -> dict[int, int]:
    """Where RETURN may go: after a CALL. That place is known by its number, or by `label N`."""
    quads, points = program.instructions, {}
    for after in (at + 1 for at, quad in enumerate(quads) if quad.op == "CALL"):
        is_named = (
            after < len(quads) and quads[after].op == "label" and quads[after].subject.isdigit()
        )
        points[int(quads[after].subject) if is_named else after] = after
    return points


def _has_result_first(text: str) -> bool:
    words = {word for _, word in _OPERATORS.findall(text)}
    if words & ONLY_LOUDENS:
        return False
    return bool(words & ONLY_RESULT_FIRST) or any(word.isupper() for word in words)


def read_line(line: str) -> list[Quad]:
    """By itself. Raises BadLine."""
    return _read_line(_has_result_first(line), line)


def _read_line(result_first: bool, line: str) -> list[Quad]:
    _, label, text = _LINE.match(line).groups()  # type: ignore[union-attr]
    quads = [Quad("label", subject=name(label))] if label else []
    if found := _QUADRUPLE.fullmatch(text.strip()):
        if _TRIPLE.search(text):
            raise BadLine("this is a triple; sdt prints those, but reads only text and quadruples")
        word = "_".join(found[1].split())
        quads.append(read_quadruple(word, tokens_of(found[2] or ""), result_first))
    elif text.strip():
        quads.append(read_text(tokens_of(text)))
    return quads


def _follow_written_numbers(listing: Source, quads: list[Quad], lines: list[int]) -> None:
    """A listing may number its instructions itself, as from 100."""
    texts = listing.text.split("\n")
    written = (re.match(_NUMBER, texts[line - 1])[1] for line in lines)  # type: ignore[index]
    places = {int(number): at for at, number in reversed([*enumerate(written)]) if number}
    if not places:
        return
    places[max(places) + 1] = len(quads)
    errors = LoadErrors(listing)
    for at, quad in enumerate(quads):
        if isinstance(quad.subject, int):
            if quad.subject not in places:
                errors.add_for_line(f"no instruction has the number {quad.subject}", lines[at])
            quads[at] = quad._replace(subject=places.get(quad.subject))
    errors.stop_if_any()
