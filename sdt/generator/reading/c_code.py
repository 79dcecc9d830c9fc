"""Just enough of C to find where a piece of it ends."""

import re

# A quote that is never closed ends with its line, as in `#error don't`.
COMMENT = r"/\*(?s:.*?)(?:\*/|\Z)|//(?:\\\n|.)*"
QUOTED = r""""(?:\\(?s:.)|[^\\"\n])*"?|'(?:\\(?s:.)|[^\\'\n])*'?"""

_IN_BRACES = re.compile(rf"{COMMENT}|{QUOTED}|(?P<open>\{{|<%)|(?P<close>\}}|%>)")
_IN_PROLOGUE = re.compile(rf"{COMMENT}|{QUOTED}|(?P<close>%\}})")


def end_of_braces(text: str, start: int) -> int | None:
    """The offset after the `}` that closes the `{` at `start`."""
    depth = 0
    for match in _IN_BRACES.finditer(text, start):
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        if not depth:
            return match.end()
    return None


def end_of_prologue(text: str, start: int) -> int | None:
    """The offset after the next `%}`."""
    return next((m.end() for m in _IN_PROLOGUE.finditer(text, start) if m.lastgroup), None)
