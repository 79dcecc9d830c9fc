"""One token's regular expression."""

import re
import warnings
from functools import cached_property

from sdt.patterns.nfa import Nfa
from sdt.patterns.syntax import parse


class BadPattern(Exception):
    def __init__(self, message: str, at: int | None = None) -> None:
        self.message = message
        self.at = at


class Pattern:
    """`regex` holds its flags, all but MULTILINE, which every pattern has."""

    def __init__(self, source: str, flags: str = "") -> None:
        flags = "".join(sorted(set(flags)))
        self.regex = f"(?{flags}){source}" if flags else source
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                self.tree = parse(self.regex)
                re.compile(self.regex, re.MULTILINE)
            except re.error as failure:
                at = max((failure.pos or 0) - (len(self.regex) - len(source)), 0)
                raise BadPattern(f"bad pattern: {failure.msg}", at) from None
            except (OverflowError, RecursionError, ValueError) as failure:
                deep = isinstance(failure, RecursionError)
                reason = "it is nested too deeply" if deep else failure
                raise BadPattern(f"bad pattern: {reason}") from None
        if self.tree.getwidth()[0] == 0:
            raise BadPattern("this pattern can match the empty string, and a token cannot be empty")
        self.doubts = [_doubt(str(warning.message), source) for warning in caught[:1]]

    @classmethod
    def of_text(cls, text: str, flags: str = "") -> "Pattern":
        return cls(re.escape(text), flags)

    @cached_property
    def nfa(self) -> Nfa:
        return Nfa(self.tree)

    @property
    def first(self) -> str:
        """A regex for the characters that a match may start with."""
        return "|".join(self.nfa.first_atoms())


def _doubt(message: str, source: str) -> str:
    if re.search(r"\[:[a-z]+:\]", source):
        return "Python's patterns have no classes like [:alpha:]; write [A-Za-z]"
    return f"Python warns of this pattern: {message.partition(' at position')[0].lower()}"
