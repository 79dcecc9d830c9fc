"""What sets the dialects apart, and how a file shows which one it is in."""

import re
from typing import NamedTuple

from sdt_runtime.machine.semicolons import comments, reads
from sdt_runtime.targets.pmachine.cells import ADDRESS, BOOLEAN, CHARACTER, INTEGER, REAL
from sdt_runtime.targets.pmachine.p_statements import (
    FORMS,
    INPUT,
    NAME,
    OUTPUT,
    TEXT,
    read_statement,
)
from sdt_runtime.text.diagnostics import TranslationError, diagnose
from sdt_runtime.text.source import Source


class Dialect(NamedTuple):
    """The defaults are the book's."""

    name: str
    # The text.
    literal: str = rf"'''(?=[ \t]*(?:;|$))(?![^\n]*')|{TEXT}"
    comment: str = r"\{[^}]*+\}|(?://|#|\\\\).*"
    continuation: str = "(?!)"  # what carries an instruction on to the next line
    has_io: bool = True
    undefined_labels_load: bool = False
    # The values.
    bits: int = 32
    saturates_literals: bool = False
    floors: bool = False
    address_tag: int = INTEGER
    byte_characters: bool = False
    equates_anything: bool = False
    # The memory.
    first_ep: int = 0
    negative_heap: bool = False  # and then EP is never tested
    guards_the_gap: bool = False  # whether a cell between the stack and the heap is out of reach
    clears_new_cells: bool = False
    slack: int = 0  # how far the stack may grow past the store, unchecked
    # The calls.
    return_bias: int = 0  # what is added to a stored code address in order to go on
    loose_links: bool = False
    indirect_descriptors: bool = False

    def tag(self, letter: str) -> int:
        tags = {"i": INTEGER, "r": REAL, "b": BOOLEAN, "c": CHARACTER, "a": self.address_tag}
        return tags.get(letter, 0)

    def without_comments(self, text: str) -> str:
        """Everything else keeps its offset."""
        pattern = re.compile(rf"(?m)(?=['{{/#\\;])(?:({self.literal})|{self.comment})")
        return pattern.sub(lambda found: found[1] or _NOT_A_LINE_END.sub(" ", found[0]), text)


BOOK = Dialect("book")
ANTWERP = Dialect(
    "antwerp",
    literal=r"'\\.'|'.'",
    comment=r";.*",
    undefined_labels_load=True,
    saturates_literals=True,
    address_tag=ADDRESS,
    byte_characters=True,
    negative_heap=True,
    guards_the_gap=True,
    clears_new_cells=True,
    return_bias=1,
    loose_links=True,
)
MADRID = Dialect(
    "madrid",
    continuation=r"\n\s*+(?=[-0-9]|true\b|false\b)",
    has_io=False,
    bits=64,
    floors=True,
    equates_anything=True,
    first_ep=-1,
    guards_the_gap=True,
    slack=1 << 20,
    indirect_descriptors=True,
)
# Haifa's web page has no procedures. Its later script has, and divides integers as integers.
HAIFA_PAGE = Dialect(
    "haifa-page",
    comment=rf"/\*[\s\S]*?(?:\*/|\Z)|{BOOK.comment}",
    bits=64,
    guards_the_gap=True,
    clears_new_cells=True,
)
HAIFA_PROC = HAIFA_PAGE._replace(name="haifa-proc", floors=True)
DIALECTS = {each.name: each for each in (BOOK, ANTWERP, MADRID, HAIFA_PAGE, HAIFA_PROC)}

_NOT_A_LINE_END = re.compile(r".")
_HEADING = re.compile(r"[^\n]{0,9}P-machine, (book|antwerp|madrid|haifa) dialect")
_HLT = re.compile(r"(?mi)^[ \t]*+hlt[ \t]*+(?:;|$)")
_STP = re.compile(r"(?mi)(?:^|[;:])[ \t]*+stp[ \t]*+(?:;|$)")
_LABELS = re.compile(rf"(?:\s*+(?:{NAME}|[0-9]++)[ \t]*+:)*+\s*+")
_HAIFA = re.compile(r"(?mi)^[ \t]*+(?:\w++:[ \t]*+)?(print|pass)[ \t]*+$")
_SSP = re.compile(rf"(?mi)^[ \t]*+(?:{NAME}[ \t]*+:[ \t]*+)*ssp\b")
_MADRID = re.compile(
    rf"(?:\s*+(?!(?:{'|'.join(INPUT + OUTPUT)})\b)[a-z]++(?:\s*+(?:-?[0-9]++|true|false))*+\s*+;)++"
    r"[\s\x1a]*+"
)
_TYPED = re.compile(r"(?m)^[ \t]*+(?:ldc[ \t]+[irbca][ \t]+\S|(?:in|out)[ \t]+[irbca]\b)")
_MNEMONIC = rf"(?:{'|'.join(FORMS)})"
# `DEC a 40` and `new := #1` are Nanjing's three-address code.
_INSTRUCTION = re.compile(
    rf"(?mi)^[ \t]*+(?:\w++:[ \t]*+)?(?=[a-z]{{3}})(?!(?-i:DEC)\s+\w+\s+[0-9]+\s*$)"
    rf"{_MNEMONIC}(?![a-z]| *=|\w*\s*:=)"
)


def dialect_of(listing: Source) -> Dialect:
    """Raises TranslationError if it cannot tell."""
    if heading := _HEADING.match(listing.text):
        return DIALECTS.get(heading[1]) or haifas_version(listing.text)
    if _HLT.search(listing.text):
        return _antwerp_unless_code_is_lost(listing)
    text = BOOK.without_comments(listing.text)
    if _MADRID.fullmatch(text):
        return MADRID
    if may_be_haifas(text) and _HAIFA.search(HAIFA_PAGE.without_comments(listing.text)):
        return haifas_version(listing.text)
    if not _STP.search(text) and _TYPED.search(text):
        return _antwerp_unless_code_is_lost(listing)
    return BOOK


def may_be_haifas(text: str) -> bool:
    """A quick test, which saves most files a full guess."""
    return bool(re.search("print|pass|haifa", text.lower()))


def haifas_version(text: str) -> Dialect:
    return HAIFA_PROC if _SSP.search(HAIFA_PAGE.without_comments(text)) else HAIFA_PAGE


def _antwerp_unless_code_is_lost(listing: Source) -> Dialect:
    """What follows a `;` is a comment there, and the next instruction in the book's dialect."""
    found = [*comments(listing.text, ANTWERP.without_comments(listing.text))]
    code = [each for each in found if each.reads_as_code(_read_labelled)]
    if not code:
        return ANTWERP
    if all(each.code.strip() for each in found) and _reads_as_book(listing.text):
        return BOOK
    is_mostly_prose = 2 * len(code) < len(found)
    if is_mostly_prose and all(each.code.endswith((" ", "\t")) for each in code):
        return ANTWERP
    message = (
        "cannot tell whether an instruction follows this ; or a comment does:"
        " name --dialect book for an instruction, or --dialect antwerp for a comment"
    )
    start = code[0].start
    raise TranslationError([diagnose("error", message, listing.place(start, start + 1))])


def _without_labels(piece: str) -> str:
    return _LABELS.sub("", piece, count=1).strip(" \t\r\x1a")


def _read_labelled(piece: str) -> object:
    # A comment in braces may go on past the piece's end.
    return read_statement(_without_labels(BOOK.without_comments(f"{piece} {{}}")))


def _reads_as_book(text: str) -> bool:
    pieces = re.findall(rf"(?m)(?:[^;\n']++|{BOOK.literal}|')++", BOOK.without_comments(text))
    statements = filter(None, map(_without_labels, set(pieces)))
    return all(reads(read_statement, each) for each in statements)


def is_pmachine_code(text: str) -> bool:
    return bool(_HEADING.match(text) or _INSTRUCTION.search(BOOK.without_comments(text)))
