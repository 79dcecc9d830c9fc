"""The instructions of the Wilhelm-Maurer P-machine, and how one is written."""

import re
from typing import Any, NamedTuple

from sdt_runtime.text.diagnostics import character_name, quoted, suggestion
from sdt_runtime.text.listings import BadLine

HEADING = "{ P-machine, book dialect }"
LETTERS = ("i", "r", "b", "c", "a")
NIL = -(1 << 30)  # so far from any address that a field of it is still recognised
DEEPEST = 10_000

MATHS = ("sqrt", "sin", "cos", "atan", "exp", "ln", "round")
INPUT = ("in", "rdl", "eol", "eof")
OUTPUT = ("out", "wrw", "wrd", "wrs", "wrl")

# T is a type letter, which may be left out, and U one that may not. `depth` counts static links.
_FORMS = {
    "": "new retp retf stp hlt rdl eol eof wrd wrl flo",
    "T": "add sub mul div mod neg abs and or xor not equ neq les leq grt geq"
    " ind sto dpl sli pop in out wrw " + " ".join(MATHS),
    "T constant": "ldc",
    "T number": "ldo sro inc dec",
    "T depth number": "lod lda str",
    "target": "ujp fjp ixj",
    "number": "ixa ldd chd movd",
    "number number": "chk",
    "depth": "mst",
    "depth number": "mstf cupi",
    "size": "ssp sep smp movs stos cmp wrs",
    "size size": "ent",
    "size target": "cup",
    "U U": "conv",
    "text": "lds",
}
FORMS = {op: form.split() for form, ops in _FORMS.items() for op in ops.split()}
JUMPS = frozenset(op for op, form in FORMS.items() if "target" in form)

_LETTERS_TAKEN = {
    **dict.fromkeys(("add", "sub", "mul", "div", "neg", "abs"), "irca"),
    **dict.fromkeys(("and", "or", "xor", "not"), "b"),
    **dict.fromkeys(MATHS, "r"),
    "mod": "i",
    "lda": "a",
}
_WANTED = {
    "constant": "a constant such as 5, 2.5, true, 'x' or a label",
    "number": "an integer",
    "depth": f"a count of static links, 0 to {DEEPEST:,}",
    "size": "a count of cells, 0 or more",
    "target": "a label or an instruction's number",
    "text": "text in single quotes",
    "U": "a type letter: i, r, b, c or a",
}
_KINDS = {"i": "an integer", "r": "a real", "b": "t or f", "c": "a character", "a": "an address"}
_TRUTHS = {"true": True, "false": False}
_ESCAPES = dict(zip("ntvbra0\\", "\n\t\v\b\r\a\0\\", strict=True))

NAME = r"(?:[^\W\d]|[$.])[\w$.]*"
TEXT = r"'(?:[^'\n]|'')*+'"
_MNEMONIC = re.compile(r"[A-Za-z]*")
_OPERAND = re.compile(rf"'''$|{TEXT}|[-+]?[0-9][\w.]*(?:(?<=[eE])[-+][0-9]+)?|{NAME}|[^\s(),]")
_NAME = re.compile(NAME)
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_REAL = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")


class Label(str):
    __slots__ = ()


class Statement(NamedTuple):
    """One instruction. `letter` is its type letter, or empty."""

    op: str
    letter: str
    operands: tuple[Any, ...]


def read_statement(text: str) -> Statement:
    """Raises BadLine."""
    word = _MNEMONIC.match(text)[0]  # type: ignore[index]
    if not word:
        found = character_name(text[0]) if text else "nothing"
        raise BadLine(f"found {found}; expected an instruction such as ldc")
    op, words = word.lower(), _OPERAND.findall(text, len(word))
    if op not in FORMS:
        raise BadLine(f"the P-machine has no instruction {quoted(word)}{suggestion(op, FORMS)}")
    if op == "out" and [each.lower() for each in words] == ["r", "i"]:
        return Statement(op, "r", ("i",))
    form = ["text"] if op == "out" and words and words[0][0] == "'" else FORMS[op]
    letter = ""
    if form[:1] == ["T"]:
        form = form[1:]
        if len(words) > len(form) and words[0].lower() in LETTERS:
            letter = words.pop(0).lower()
    if letter not in _LETTERS_TAKEN.get(op, letter):
        raise BadLine(f"{op} does not take the type letter {letter}")
    for each in words:
        if len(each) == 1 and not (each.isalnum() or each in "_$."):
            raise BadLine(f"found {character_name(each)}; write `{_usage(op)}`")
    if len(words) != len(form):
        raise BadLine(f"wrong operands for {op}; write `{_usage(op)}`")
    operands = (_operand(kind, each, letter) for kind, each in zip(form, words, strict=True))
    return Statement(op, letter, tuple(operands))


def _usage(op: str) -> str:
    return " ".join([op, *({"T": "[type]", "U": "type"}.get(each, each) for each in FORMS[op])])


def _operand(kind: str, word: str, letter: str) -> Any:
    if kind == "constant":
        return _constant(word, letter)
    if kind == "U" and word.lower() in LETTERS:
        return word.lower()
    if kind == "text" and word[0] == "'":
        return _unquoted(word)
    if kind == "target" and _NAME.fullmatch(word):
        return Label(word)
    if kind not in ("U", "text") and _INTEGER.fullmatch(word):
        lowest = 0 if kind in ("depth", "size") else -(1 << 31)
        if lowest <= int(word) <= (DEEPEST if kind == "depth" else (1 << 31) - 1):
            return int(word)
    raise BadLine(f"found {quoted(word)}; expected {_WANTED[kind]}")


def _constant(word: str, letter: str) -> Any:
    """A bool, an int, a float, a character or a Label."""
    lower = word.lower()
    if letter == "b" and lower in ("t", "f", "1", "0"):
        return lower in ("t", "1")
    if lower in _TRUTHS:
        if letter in ("", "b"):
            return _TRUTHS[lower]
    elif _INTEGER.fullmatch(word) and letter not in ("r", "b"):
        return int(word)
    elif _REAL.fullmatch(word) and letter in ("", "r"):
        return float(word)
    elif word[0] == "'" and letter in ("", "c") and len(_unquoted(word)) == 1:
        return _unquoted(word)
    elif _NAME.fullmatch(word) and letter in ("", "a", "i"):
        return NIL if lower == "nil" else Label(word)
    raise BadLine(f"found {quoted(word)}; expected {_KINDS.get(letter, _WANTED['constant'])}")


def _unquoted(word: str) -> str:
    text = word[1:-1].replace("''", "'")
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[0]), text)


def quote(text: str) -> str:
    """Text as an operand."""
    escaped = {character: "\\" + letter for letter, character in _ESCAPES.items()} | {"'": "''"}
    return "'" + "".join(escaped.get(character, character) for character in text) + "'"
