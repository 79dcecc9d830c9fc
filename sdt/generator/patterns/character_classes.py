"""Writes some of an alphabet's classes as a regex for one character."""

from sdt.generator.graphs import members
from sdt.generator.patterns.alphabet import KINDS, Alphabet, matched_among
from sdt.generator.patterns.contest import Undecided
from sdt.generator.patterns.regex_tree import ANY, Atom, Tree, choice
from sdt.generator.patterns.syntax import categories_in, parse, range_text

_CATEGORIES = (r"\w", r"\S", r"\D", r"\W", r"\d", r"\s")


class ClassWriter:
    """It names categories and never their members, which change with Python's version."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        samples = "".join(band.samples for band in alphabet.bands)
        self._all = set(samples)
        named = {x[2:] for atom in alphabet.classes_of for x in categories_in(atom or "")}
        self._categories = [*(rf"\{sign}{x}" for x in sorted(named) for sign in "pP"), *_CATEGORIES]
        self._in = {each: matched_among(f"[{each}]", samples) for each in self._categories}
        self._in |= {kind: matched_among(kind, samples) for kind in KINDS}
        self._written: dict[int, Tree] = {}

    def tree(self, classes: int) -> Tree:
        """Raises Undecided if Python's classes cannot say it."""
        if classes not in self._written:
            wanted = set().union(*(self._alphabet.samples_of[n] for n in members(classes)))
            self._written[classes] = self._atom(wanted) or self._by_kind(wanted)
        return self._written[classes]

    def _by_kind(self, wanted: set[str]) -> Tree:
        atoms = [self._atom(part) for kind in KINDS if (part := wanted & self._in[kind])]
        if None in atoms:
            raise Undecided
        return choice(filter(None, atoms))

    def _atom(self, wanted: set[str]) -> Tree | None:
        if wanted == self._all:
            return Atom(ANY)
        forms = [("", self._members(wanted)), ("^", self._members(self._all - wanted))]
        texts = [f"[{sign}{inside}]" for sign, inside in forms if inside]
        return parse(min(texts, key=len)) if texts else None

    def _members(self, wanted: set[str]) -> str | None:
        """What stands between the brackets of a class that has just these."""
        text, covered = "", set[str]()
        for category in self._categories:
            if self._in[category] <= wanted and not self._in[category] <= covered:
                text += category
                covered |= self._in[category]
        ranges: list[tuple[int, int]] = []
        for low, high, samples in self._alphabet.bands:
            if wanted.issuperset(samples) and not covered.issuperset(samples):
                covered.update(samples)
                ranges.append(
                    (ranges.pop()[0] if ranges and ranges[-1][1] == low - 1 else low, high)
                )
        return text + "".join(range_text(*each) for each in ranges) if covered == wanted else None
