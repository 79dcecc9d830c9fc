"""Sorts all characters into the classes that a set of patterns can tell apart."""

import re
import string
import sys
from array import array
from collections.abc import Iterable
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from sdt.generator.patterns.nfa import Nfa
from sdt.generator.patterns.syntax import compiled

_LAST = 0x10FFFF
_LAST_CASED = 0x1E943
KINDS = (r"\d", r"\s", r"[^\W\d]", r"[^\w\s]")  # each character is of just one
_LIKE_ASCII = "\u0130\u0131\u017f\u212a"  # they match an ASCII letter when case is ignored
_BEYOND_ASCII = "\u0660\u00a0\u00e9\u00a7" + _LIKE_ASCII  # first, one of each kind
# Examples are made of the first character of each class, so the plainest come first.
_ASCII = (
    string.ascii_letters + string.digits + " " + string.punctuation + bytes(range(128)).decode()
)


class Band(NamedTuple):
    """Code points that only a category, such as `\\w`, can tell apart; and one of each kind."""

    low: int
    high: int
    samples: str


class Alphabet:
    def __init__(self, nfas: Iterable[Nfa]) -> None:
        nfas = list(nfas)
        atoms = sorted({atom for nfa in nfas for atom in nfa.atoms if atom})
        self._ignores_case = any(atom.startswith(("(?i", "(?ai")) for atom in atoms)
        ranges = (pair for nfa in nfas for pair in nfa.ranges)
        self._edges = {edge for low, high in ranges for edge in (low, high + 1) if edge > 128}
        samples = _ASCII + _BEYOND_ASCII
        if self._edges:
            samples += "".join(band.samples for band in self.bands)
        matched = {atom: matched_among(atom, samples) for atom in atoms}
        classes: dict[tuple[bool, ...], str] = {}
        for character in samples:
            classes.setdefault(tuple(character in matched[atom] for atom in atoms), character)
        self.characters = list(classes.values())
        # The classes that each atom matches, as bits.
        self.classes_of: dict[str | None, int] = {None: 0}
        for atom in atoms:
            bits = (1 << n for n, each in enumerate(self.characters) if each in matched[atom])
            self.classes_of[atom] = sum(bits)

    @cached_property
    def bands(self) -> list[Band]:
        edges = {*range(129), *self._edges, _LAST + 1}
        if self._ignores_case:
            apart = _cased() if self._edges else _LIKE_ASCII
            edges.update(ord(each) + step for each in apart for step in (0, 1))
        pairs = pairwise(sorted(edges))
        return [Band(start, end - 1, _one_of_each_kind(start, end)) for start, end in pairs]

    @cached_property
    def samples_of(self) -> list[set[str]]:
        """For each class, the samples of the bands that are in it."""
        samples = "".join(band.samples for band in self.bands)
        found = [set(samples) for _ in self.characters]
        for atom, bits in self.classes_of.items():
            matched = matched_among(atom, samples) if atom else set()
            for number, own in enumerate(found):
                found[number] = own & matched if bits >> number & 1 else own - matched
        return found


def matched_among(atom: str, characters: str) -> set[str]:
    # A search skips ahead by the pattern's first class, and forgets that class's inline flags.
    return set(compiled(f"(?=({atom}))").findall(characters))


@cache
def _one_of_each_kind(start: int, end: int) -> str:
    codes = array("I", range(start, end)).tobytes()
    run = codes.decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
    return "".join(found[0] for kind in KINDS if (found := re.search(kind, run)))


@cache
def _cased() -> str:
    return "".join(c for c in map(chr, range(128, _LAST_CASED + 1)) if c.lower() != c.upper())
