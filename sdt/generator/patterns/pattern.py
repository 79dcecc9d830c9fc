"""One token's regular expression, and the form in which it is safe to scan."""

import re
import warnings
from functools import cached_property
from typing import NamedTuple

from sdt.generator.patterns.ambiguity import most_ways
from sdt.generator.patterns.contest import Runner, Undecided, match_alike
from sdt.generator.patterns.deterministic import deterministic
from sdt.generator.patterns.nfa import Nfa
from sdt.generator.patterns.regex_tree import Tree, has_empty_rounds, shortest, walk
from sdt.generator.patterns.steps import steps_of
from sdt.generator.patterns.syntax import (
    BadPattern,
    categories_in,
    compiled,
    parse,
    without_categories,
)
from sdt.generator.patterns.tuning import tuned
from sdt_runtime.parsing.lockstep import Step

# As `most_ways` counts them. Each cure costs more than the one before, so it takes more to ask
# for it: about cubic time, the fourth power, and the sixth.
_WAYS_TO_REWRITE = 2500
_WAYS_TO_LEAVE_RE = 250_000
_WAYS_TO_WARN = 2_500_000_000
_MOST_STATES = 100
_MOST_PARTS = 1000


class Scanned(NamedTuple):
    """How a pattern is matched: by `re` with this regex and tree, or else by these steps."""

    regex: str
    tree: Tree
    steps: list[Step] | None = None
    can_hang: bool = False


class Pattern:
    """`regex` holds its flags, all but MULTILINE, which every pattern has."""

    def __init__(self, source: str, flags: str = "", may_be_empty: bool = False) -> None:
        self.source = source
        flags = "".join(sorted(set(flags)))
        self.regex = f"(?{flags}){source}" if flags else source
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                re.compile(without_categories(self.regex), re.MULTILINE)
                self.tree = parse(self.regex)
            except re.error as failure:
                at = max((failure.pos or 0) - (len(self.regex) - len(source)), 0)
                raise BadPattern(f"bad pattern: {failure.msg}", at) from None
            except (OverflowError, RecursionError, ValueError) as failure:
                deep = isinstance(failure, RecursionError)
                reason = "it is nested too deeply" if deep else failure
                raise BadPattern(f"bad pattern: {reason}") from None
        if not (may_be_empty or shortest(self.tree)):
            raise BadPattern("this pattern can match the empty string, and a token cannot be empty")
        self.pythons_warning = str(caught[0].message) if caught else None

    @classmethod
    def of_text(cls, text: str, flags: str = "") -> "Pattern":
        return cls(re.escape(text), flags)

    @property
    def has_categories(self) -> bool:
        return bool(categories_in(self.regex))

    def takes(self, text: str) -> bool:
        return compiled(self.regex).fullmatch(text) is not None

    @cached_property
    def nfa(self) -> Nfa:
        return Nfa(self.tree)

    @property
    def first(self) -> str:
        """A regex for the characters that a match may start with."""
        return "|".join(self.nfa.first_atoms())

    @cached_property
    def is_plain(self) -> bool:
        """Whether it is exact with no `x` flag and no repeat of something that can be empty."""
        is_verbose = re.search(r"(?<!\\)\(\?[a-z]*x", self.regex)
        return (
            self.nfa.is_exact and not is_verbose and not any(map(has_empty_rounds, walk(self.tree)))
        )

    @cached_property
    def scanned(self) -> Scanned:
        try:
            ways = most_ways(self.tree)
            if ways > _WAYS_TO_REWRITE and (tree := self._unambiguous()):
                return Scanned(tuned(tree), tree)
            steps = steps_of(self.tree) if ways > _WAYS_TO_LEAVE_RE else None
        except RecursionError:
            return Scanned(self.regex, self.tree, can_hang=True)
        return Scanned(self.regex, self.tree, steps, can_hang=ways > _WAYS_TO_WARN and not steps)

    def _unambiguous(self) -> Tree | None:
        try:
            tree = deterministic(Runner(self.nfa), _MOST_STATES)
            if tree and len(list(walk(tree))) <= _MOST_PARTS and match_alike(self.nfa, Nfa(tree)):
                return tree
        except Undecided:
            pass
        return None
