"""Sorts all characters into the classes that a set of patterns can tell apart."""

import re
import string
import sys
from array import array
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from sdt.patterns.nfa import Nfa

_LAST = 0x10FFFF
_LAST_CASED = 0x1E943
_KINDS = [re.compile(kind) for kind in (r"\d", r"\s", r"[^\W\d]", r"[^\w\s]")]
# One of each kind beyond ASCII, and the four that match an ASCII letter when case is ignored.
_BEYOND_ASCII = "\u0660\u00a0\u00e9\u00a7\u0130\u0131\u017f\u212a"
# Examples are made of the first character of each class, so the plainest come first.
_ASCII = (
    string.ascii_letters + string.digits + " " + string.punctuation + bytes(range(128)).decode()
)


class Alphabet:
    def __init__(self, nfas: Iterable[Nfa]) -> None:
        nfas = list(nfas)
        atoms = sorted({atom for nfa in nfas for atom in nfa.atoms if atom})
        ignores_case = any(atom.startswith(("(?i", "(?ai")) for atom in atoms)
        samples = _samples({pair for nfa in nfas for pair in nfa.ranges}, ignores_case)
        matched = {atom: set(re.findall(atom, samples)) for atom in atoms}
        classes: dict[tuple[bool, ...], str] = {}
        for character in samples:
            classes.setdefault(tuple(character in matched[atom] for atom in atoms), character)
        self.characters = list(classes.values())
        # The classes that each atom matches, as bits.
        self.classes_of: dict[str | None, int] = {None: 0}
        for atom in atoms:
            bits = (1 << n for n, each in enumerate(self.characters) if each in matched[atom])
            self.classes_of[atom] = sum(bits)


def _samples(ranges: set[tuple[int, int]], ignores_case: bool) -> str:
    """At least one character of every class."""
    edges = {edge for low, high in ranges for edge in (low, high + 1) if edge > 128}
    samples = _ASCII + _BEYOND_ASCII
    if not edges:
        return samples
    for start, end in pairwise(sorted({128, *edges, _LAST + 1})):
        samples += _one_of_each_kind(start, end)
    return samples + _cased() if ignores_case else samples


@cache
def _one_of_each_kind(start: int, end: int) -> str:
    codes = array("I", range(start, end)).tobytes()
    run = codes.decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
    return "".join(found[0] for kind in _KINDS if (found := kind.search(run)))


@cache
def _cased() -> str:
    return "".join(c for c in map(chr, range(128, _LAST_CASED + 1)) if c.lower() != c.upper())
