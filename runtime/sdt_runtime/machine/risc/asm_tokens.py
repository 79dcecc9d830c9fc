"""The words of a line of assembly, and the values of its literals."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from sdt_runtime.text.listings import BadLine

Tokens = tuple[str, ...]

# Commas may be left out, so the blank is what tells `.word 1 -2` from `.word 1 - 2`.
LEADING_MINUS = " -"
NAME = re.compile(r"(?:[^\W\d]|[.$]|@(?=[\w.$]))[\w.$]*")  # Venus allows the @

_TOKEN = re.compile(
    r"""(?:\#|//).* | /\*.*?\*/ | @plt\b | :(?=:) | (
        "(?:\\.|[^"\\])*+" | '(?:\\.[0-9A-Fa-f]*|[^\\])'
        | [0-9]+\.?[0-9]*[eE][-+][0-9]+ | [%\\@]?[\w.$]+ | << | >> | \s-(?=\S) | \S
    )""",
    re.VERBOSE,
)
# Text that reaches another directive's opening quote has only lost its own closing one.
_LINE = re.compile(
    r"""[^"\#\n]*?\.asciiz?[ \t]*+"(?:(?!\.ascii)(?:\\.|[^"\\]))*+"[ \t]*+(?:\#.*)?\n|.*\n"""
)
_INTEGER = re.compile(r"0[xX][0-9a-fA-F]{1,40}|0[bB][01]{1,80}|([0-9]{1,40})")
_REAL = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_ESCAPE = re.compile(
    rb"\\(?:([0-3][0-7]{2}|[0-7]{1,2})|[xX]([0-9a-fA-F]{1,2})|u([0-9a-fA-F]{4})|(.))", re.DOTALL
)
_ESCAPED = dict(zip(b"abfnrtv\\'\"", b"\a\b\f\n\r\t\v\\'\"", strict=True))


def lines(text: str) -> Iterator[tuple[int, str]]:
    """With their numbers. As in SPIM, the text of a directive may go on over line ends."""
    number = 1
    # DOS editors ended a file with Ctrl-Z.
    for found in _LINE.finditer(text.rstrip("\x1a\n") + "\n"):
        yield number, found[0][:-1]
        number += found[0].count("\n")


def statements(line: str) -> Iterator[Tokens]:
    """A `;` ends a statement, as the end of the line does."""
    tokens: list[str] = []
    for token in _TOKEN.findall(line):
        if token == ";":
            yield tuple(tokens)
            tokens = []
        elif token:
            tokens.append(LEADING_MINUS if token[0].isspace() else token)
    yield tuple(tokens)


def spelled(tokens: Sequence[str]) -> str:
    """A statement as text again."""
    text = tokens[0]
    for at, (before, token) in enumerate(pairwise(tokens)):
        are_words = _is_word(before) and _is_word(token)
        text += f" {token.strip()}" if are_words or before == "," or not at else token
    return text


def _is_word(token: str) -> bool:
    return token[-1].isalnum() or token[-1] in "_.$\"'"


def number(token: str, has_octal: bool) -> int | float | None:
    """The value of a numeral or of a character in quotes."""
    if found := _INTEGER.fullmatch(token):
        if not found[1]:
            return int(token, 0)
        return int(token, 8 if has_octal and re.fullmatch("0[0-7]+", token) else 10)
    if token[0] == "'" and len(token) > 1:
        return string(token)[0] if token[1] == "\\" else ord(token[1])
    return float(token) if _REAL.fullmatch(token) else None


def string(token: str) -> bytes:
    """As UTF-8. A backslash that starts no escape stands for itself, as in SPIM."""
    try:
        return _ESCAPE.sub(_unescaped, token[1:-1].encode())
    except UnicodeError:
        raise BadLine("this text has a character that UTF-8 cannot hold") from None


def _unescaped(escape: re.Match[bytes]) -> bytes:
    octal, hexadecimal, code_point, letter = escape.groups()
    if code_point:  # as in RARS
        return chr(int(code_point, 16)).encode()
    if letter:
        return bytes([_ESCAPED[letter[0]]]) if letter[0] in _ESCAPED else escape[0]
    return bytes([int(octal, 8) if octal else int(hexadecimal, 16)])


def in_quotes(text: str, byte_escape: str) -> str:
    """`byte_escape` is the format for a byte that cannot stand as it is."""

    def written(character: str) -> str:
        if character in '\n\t"':
            return {"\n": "\\n", "\t": "\\t", '"': '\\"'}[character]
        if character.isprintable() and character != "\\":
            return character
        return "".join(map(byte_escape.format, character.encode(errors="replace")))

    return f'"{"".join(map(written, text))}"'
