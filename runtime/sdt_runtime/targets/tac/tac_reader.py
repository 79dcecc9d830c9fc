"""Reads a file of three-address code, as text, quadruples or triples."""

import re
from contextlib import suppress
from functools import partial

from sdt_runtime.machine.named.declarations import DIRECTIVES, NAME
from sdt_runtime.machine.named.outline import Program
from sdt_runtime.targets.tac.columns import with_rows_as_tuples
from sdt_runtime.targets.tac.field_order import Reading, in_likelier_order
from sdt_runtime.targets.tac.quad import Quad
from sdt_runtime.targets.tac.quadruples import (
    ONLY_LOUDENS,
    ONLY_RESULT_FIRST,
    Vocabulary,
    read_quadruple,
)
from sdt_runtime.targets.tac.statements import read_text
from sdt_runtime.targets.tac.tac_tokens import is_name, name, tokens_of
from sdt_runtime.targets.tac.triple_reader import REFERENCE, Triple, Triples, is_only_a_triple
from sdt_runtime.text.code_listing import CodeListing
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.listings import BadLine, LoadErrors, read_instructions
from sdt_runtime.text.source import Source

_NUMBER = r"[ \t]*+(?:\(?([0-9]{1,9})(?:[ \t]*[:.)]|[ \t]|(?=\())[ \t]*+)?"
_LINE = re.compile(rf"{_NUMBER}(?:({NAME})\s*:(?!=))?\s*+((?:[^;#/]++|/(?!/))*+)")
_QUADRUPLE = re.compile(r"\(\s*([^,()]+?)\s*(?:,(.*))?\)")
_OPERATORS = re.compile(rf"(?m)^{_NUMBER}\([ \t]*(\w+)(?:[ \t]\w+)?[ \t]*,")
_SIGN = re.compile(rf"(?m)^{_NUMBER}\([ \t]*[jJ]?[-+*/%<>=:!]++[ \t]*,.*,.*\)")
_ONLY_RESULT_LAST = re.compile(rf"(?m)^{_NUMBER}\([ \t]*(?::=|[jJ][<>=!]*+)[ \t]*,")
_AS_SDT_LISTS = re.compile(r"(?m)^\((?:ASSIGN|NEG|NOT),[^\s,]+,[^\s,]+,NULL\)")
_ELSE = re.compile(r"(?i)(if\b.*\bgoto\b.*)\belse\s+(goto\b.*)")
_ANY_INSTRUCTION = re.compile(
    rf"(?m)^{_NUMBER}(?:\(\w+,.*,.*\)|\*?{NAME}(?:\[.*\])?[ \t]*=[^=;\n]*+"
    rf"|(?:read|write|goto|label|entry) {NAME}|halt)[ \t]*(?:;|$)"
)
_NANJING = re.compile(r"(?m)^[ \t]*FUNCTION[ \t]+\w+[ \t]*:?[ \t]*(?:$|//|;)")
_NANJINGS_CONSTANT = re.compile(r"(?m)^[ \t]*\w+[ \t]*:=[ \t]*#-?[0-9]+[ \t]*$")


def is_nanjing(text: str) -> bool:
    return bool(_NANJING.search(text) or _NANJINGS_CONSTANT.search(text))


def is_tac(text: str) -> bool:
    return bool(_ANY_INSTRUCTION.search(text) or _SIGN.search(text)) or is_nanjing(text)


def read_tac(listing: Source, dialect: str | None = None) -> Program[Quad]:
    """Raises TranslationError."""
    try:
        return _read_tac(listing, dialect)
    except TranslationError as wrong:
        if (text := with_rows_as_tuples(listing.text, read_line)) == listing.text:
            raise
        try:
            return _read_tac(Source(text, listing.name), dialect)
        except TranslationError as as_table:
            raise min(wrong, as_table, key=lambda each: len(each.diagnostics)) from None


def _read_tac(listing: Source, dialect: str | None) -> Program[Quad]:
    is_text = not isinstance(listing, CodeListing)
    if is_text and "(" in listing.text:
        (quads, lines), doubt = _read_with_tuples(listing, dialect)
    else:
        (quads, lines), doubt = read_instructions(listing, read_line), None
    if is_text and any(isinstance(quad.subject, int) for quad in quads):
        _follow_written_numbers(listing, quads, lines)
    program = Program(listing, quads, lines)
    program.doubts = [doubt] if doubt else []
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


def _read_with_tuples(listing: Source, dialect: str | None) -> tuple[Reading, Diagnostic | None]:
    text = listing.text
    words = {word for _, word in _OPERATORS.findall(text)}
    has_functions = bool(re.search(r"(?i)\bentry\b", text))
    triples = _triples_in(text, dialect == "triples")

    def read(result_first: bool) -> Reading:
        vocabulary = Vocabulary(result_first, has_functions)
        if triples:
            return _read_triples(listing, triples, vocabulary)
        return read_instructions(listing, partial(_read_line, vocabulary))

    if dialect in ("result-first", "result-last"):
        return read(dialect == "result-first"), None
    if triples:  # only an assignment has an order: Louden's, or the one in `(=,x,(0))`
        if "asn" in words:
            return read(False), None
        try:
            return in_likelier_order(listing, read, usual=True)
        except TranslationError:
            if either_way := _with_variables_last(triples):
                return _read_triples(listing, either_way, Vocabulary(False, has_functions)), None
            raise
    usual = _has_result_first(text) and not _ONLY_RESULT_LAST.search(text)
    if words & ONLY_LOUDENS or not (_has_result_first(text) or _SIGN.search(text)):
        return read(False), None
    if usual and _AS_SDT_LISTS.search(text):
        with suppress(TranslationError):
            return read(True), None
    return in_likelier_order(listing, read, usual)


def _triples_in(text: str, is_told: bool) -> dict[int, Triple | None]:
    """By line, if the file holds triples. None stands for a line that is something else."""
    triples: dict[int, Triple | None] = {}
    number = -1
    for line, each in enumerate(text.rstrip("\x1a\n").split("\n"), 1):
        written, label, rest = _parts(each)
        found = _QUADRUPLE.fullmatch(rest)
        if found and not label:
            number = int(written) if written else number + 1
            triples[line] = Triple(number, "_".join(found[1].split()), found[2] or "")
        elif (rest or label) and not is_told:
            return {}
        elif rest or label:
            triples[line] = None
    tuples = [each for each in triples.values() if each]
    # Where most have four fields, one that lacks a field is a quadruple with a mistake.
    long = sum(x.fields.count(",") > 1 and x.word not in DIRECTIVES for x in tuples)
    is_like = 2 * long < len(tuples) and any(is_only_a_triple(*x[1:]) for x in tuples)
    return triples if is_told or is_like else {}


def _with_variables_last(triples: dict[int, Triple | None]) -> dict[int, Triple | None] | None:
    """For a file that has assignments both ways round. None if one could be read either way."""
    turned = triples.copy()
    for line, triple in triples.items():
        if triple and triple.word.lower() in ("assign", "=", ":="):
            first, _, last = (each.strip() for each in triple.fields.partition(","))
            if is_name(first) == is_name(last):
                return None
            turned[line] = triple._replace(fields=f"{last},{first}") if is_name(first) else triple
    return turned


def _read_triples(
    listing: Source, triples: dict[int, Triple | None], vocabulary: Vocabulary
) -> Reading:
    reader = Triples([each for each in triples.values() if each], vocabulary)
    quads, errors, lines = [], LoadErrors(listing), dict[int, int]()
    for line, triple in triples.items():
        try:
            if triple is None:
                raise BadLine("this is no triple; write one as in `(1) (add,x,(0))`")
            if (first := lines.setdefault(triple.number, line)) != line:
                raise BadLine(f"triple ({triple.number}) is already on line {first}")
            quads.append(reader.quad(triple))
        except BadLine as bad:
            errors.add_for_line(bad, line)
    errors.stop_if_any()
    return quads, [*triples]


def read_line(line: str) -> list[Quad]:
    """By itself. Raises BadLine."""
    return _read_line(Vocabulary("(" in line and _has_result_first(line)), line)


def _parts(line: str) -> tuple[str | None, str | None, str]:
    """A line's number, its label and its instruction."""
    number, label, text = _LINE.match(line).groups()  # type: ignore[union-attr]
    return number, label, text.strip()


def _read_line(vocabulary: Vocabulary, line: str) -> list[Quad]:
    _, label, text = _parts(line)
    quads = [Quad("label", subject=name(label))] if label else []
    if found := _QUADRUPLE.fullmatch(text):
        word, fields = "_".join(found[1].split()), found[2] or ""
        if found[2] is None and len(words := found[1].split()) > 2:  # as in (+ a b t)
            word, fields = words[0], ",".join(words[1:])
        quad = read_quadruple(word, tokens_of(REFERENCE.sub(r"\1", fields)), vocabulary)
        if len(REFERENCE.findall(fields)) > isinstance(quad.subject, int):
            raise BadLine("a number in parentheses names a triple, and this file has quadruples")
        quads.append(quad)
    elif found := _ELSE.fullmatch(text):
        quads += (read_text(tokens_of(each)) for each in found.groups())
    elif text:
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
