"""Tells Louden's TM from Idaho's, and the versions of that from each other."""

import re

from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.description import imported
from sdt_runtime.targets.tm.idaho_reader import read_what_fits
from sdt_runtime.targets.tm.operations import (
    IDAHO,
    IDAHOS_HEADING,
    LITERAL,
    LOUDEN,
    LOUDENS_JUMPS,
    OLD_IDAHO,
    OPS,
    TmDialect,
)
from sdt_runtime.targets.tm.tm_machine import TinyMachine
from sdt_runtime.text.code_listing import CodeListing
from sdt_runtime.text.diagnostics import Diagnostic, Severity, TranslationError, diagnose
from sdt_runtime.text.source import Source
from sdt_runtime.tm import PC

_OWN_OPS = ({*IDAHO.ops, *OLD_IDAHO.ops} - {*LOUDEN.ops}) | {LITERAL}
_OWN_OP = re.compile(
    rf"(?m)^[ \t]*+(?:[0-9]++[ \t]*+:[ \t]*+)?({'|'.join(sorted(_OWN_OPS))})\b"
    r"""(?:(?<=NOP)|[ \t]*+[-0-9'"])"""
)
_LOUDENS_JUMP = re.compile(rf"(?m)^[ \t]*+[0-9]++[ \t]*+:[ \t]*+({'|'.join(LOUDENS_JUMPS)})\b")
# Other people add MOD, AND or JMP to their TMs too. Only Idaho's has these.
_EARLY_OPS = frozenset(("INB", "OUTB", "OUTC", "OUTNL"))
_LATER_OPS = frozenset(("JZR", "JNZ", "TLT", "TLE", "TGT", "TGE", "TEQ", "TNE", LITERAL))


def machine_for(listing: Source, dialect: str | None) -> type[CoreMachine]:
    if dialect is None and not isinstance(listing, CodeListing):
        dialect = IDAHO.name if _is_extended(listing.text) else None
    if dialect in (None, LOUDEN.name):
        return TinyMachine
    machine: type[CoreMachine] = imported(f"{__package__}.idaho_machine:IdahoMachine")
    return machine


def _is_extended(text: str) -> bool:
    """Whether it is no code for Louden's TM, and may be for one of Idaho's."""
    if text.startswith(IDAHOS_HEADING):
        return True
    ops = {*_OWN_OP.findall(text)}
    return bool(ops & (_EARLY_OPS | _LATER_OPS) or (ops and not _LOUDENS_JUMP.search(text)))


def version_of(listing: Source) -> tuple[TmDialect, Diagnostic | None]:
    """And a warning, if there is little to go by. Raises TranslationError for one not run."""
    if listing.text.startswith(IDAHOS_HEADING):
        return IDAHO, None
    found = {each[1]: each for each in reversed([*_OWN_OP.finditer(listing.text)])}

    def said(severity: Severity, message: str, where: re.Match[str]) -> Diagnostic:
        return diagnose(severity, message, listing.place(*where.span(1)))

    runs = "sdt runs versions 3.4 and 4.6"
    if (jump := _LOUDENS_JUMP.search(listing.text)) and found.keys().isdisjoint(_LATER_OPS):
        message = f"this is code for Idaho's TM before version 3.1, which has {jump[1]}; {runs}"
        raise TranslationError([said("error", message, jump)])
    newer = [each for op, each in found.items() if op not in (*OLD_IDAHO.ops, LITERAL)]
    is_old = _reads_top_from_word_0(listing)
    if is_old and newer:
        message = (
            "this is code for Idaho's TM 4.0 to 4.5, or for a TM of your own:"
            f" it has {newer[0][1]}, but takes the top of memory from word 0;"
            f" {runs}, and 4.6 has that in register 0"
        )
        raise TranslationError([said("error", message, newer[0])])
    has_older = any(op not in (*IDAHO.ops, LITERAL) for op in found)
    dialect = OLD_IDAHO if is_old or (has_older and not newer) else IDAHO
    if found.keys() & (_EARLY_OPS | _LATER_OPS):
        return dialect, None
    first = min(found.values(), key=re.Match.start)
    message = (
        f"Louden's TM has no {first[1]}, so this runs on {dialect.title};"
        f" if that is meant, say --dialect {dialect.name}"
    )
    return dialect, said("warning", message, first)


def _reads_top_from_word_0(listing: Source) -> bool:
    """Whether the first thing that it does with register 0 or with memory is `LD r,0(0)`."""
    (instructions, _, _), literals = read_what_fits(listing, IDAHO)
    at = 0
    for _ in instructions:
        if at not in instructions:
            break
        number, r, s, t = instructions[at]
        op, at = OPS[number], at + 1
        if op == "LD":
            return s == t == 0 and 0 not in literals
        if op in ("LDA", "JMP") and r == s == PC:
            at += t
        elif op not in ("LDC", "NOP") or r in (0, PC):
            break
    return False
