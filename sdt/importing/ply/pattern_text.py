"""A regex of PLY's or sly's, as sdt must be given it to match the same."""

import re

_PIECE = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\\\]])*\]|\(\?#[^)]*\)|.", re.DOTALL)
_LEADING_FLAGS = re.compile(r"\s*\(\?([aimsux]+)\)")
_FLAGS = {"a": re.ASCII, "i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.VERBOSE}
# Without MULTILINE, which every pattern of sdt's has.
_ANCHORS = {"^": r"\A", "$": r"(?=\n?\Z)"}
_PLAIN = re.compile(r"\\([^\w\s])|\[([^\\^])\]|([^\\.^$*+?()[|{])|\A(\{)\Z")


def regex_and_flags(regex: str, flags: int) -> tuple[str, str]:
    """On one line, not verbose, and fit to stand between slashes."""
    if leading := _LEADING_FLAGS.match(regex):
        regex = regex[leading.end() :]
        for letter in leading[1]:
            flags |= _FLAGS.get(letter, 0)
    pieces, at = [], 0
    while match := _PIECE.match(regex, at):
        piece, at = match[0], match.end()
        if flags & re.VERBOSE and piece == "#":
            at = (regex + "\n").index("\n", at)
        elif not (flags & re.VERBOSE and piece in " \t\n\r\f\v"):
            pieces.append(piece if flags & re.MULTILINE else _ANCHORS.get(piece, piece))
    plain = {"/": r"\/", r"\#": "#", r"\'": "'", r"\"": '"'}
    text = re.sub(r"(?s)\\?.", _visible, "".join(plain.get(piece, piece) for piece in pieces))
    letters = "".join(letter for letter in "is" if flags & _FLAGS[letter])
    return "(?a)" * bool(flags & re.ASCII) + text, letters


def _visible(match: re.Match[str]) -> str:
    return match[0] if match[0].isprintable() else ascii(match[0][-1])[1:-1]


def character_class(characters: str) -> str:
    """What goes between the brackets."""
    escaped = (f"\\{x}" if x in "\\]^-[" else x for x in dict.fromkeys(characters))
    return re.sub(r"(?s)\\?.", _visible, "".join(escaped))


def only_text(regex: str, flags: str) -> str | None:
    """The one text that the regex matches, if it is written as no more than that."""
    if _PLAIN.sub("", regex):
        return None
    text = "".join("".join(groups) for groups in _PLAIN.findall(regex))
    return None if "i" in flags and text.lower() != text.upper() else text
