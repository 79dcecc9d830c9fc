"""Syntax errors that come of how the text was cut into tokens, which no repair would explain."""

import re

from sdt_runtime.parsing.lexicon import Pattern
from sdt_runtime.parsing.tables import END, INVALID, UNREAD, Token
from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.parsing.vocabulary import ForeignMark, Vocabulary
from sdt_runtime.text.diagnostics import quoted

_FILE_NAME = re.compile(r"[\w/\\:.~-]{2,200}\.[a-z]{2,5}")
_NEAR = 40  # characters that are looked at on each side


def misreading(vocabulary: Vocabulary, token: Token, expected: list[int]) -> str | None:
    scanner = vocabulary.scanner
    if not isinstance(scanner, TextScanner) or isinstance(token[2], ForeignMark):
        return None
    source = scanner.source_at(token[2], None).text
    if scanner.name == "<input>" and _FILE_NAME.fullmatch(source):
        return "translate() takes the text itself; for a file, call translate_file()"
    if scanner.lexicon.layout and (cause := _against_layout(scanner, token, expected)):
        return cause
    if token[0] == END:
        return None
    start, end = scanner.offsets(token[2], None)
    text, before, after = (
        source[start:end],
        source[max(start - _NEAR, 0) : start],
        source[end : end + _NEAR],
    )
    names, patterns = scanner.tables.token_names, scanner.mode.patterns
    wanted = {spelt for kind in expected for spelt in vocabulary.texts.get(kind, [])}
    kind = scanner.declared_kind(token[0])
    if text == "." and (whole := re.search(r"(?<![\w.])[0-9]+$", before)):
        fraction = re.match(r"[0-9]+", after)
        number = f"{whole[0]}.{fraction[0] if fraction else ''}"
        if kind == INVALID and fraction and not any(_takes(x, number) for x in patterns):
            return f"no token matches a number with a point, such as {number}"
    if text == "\n" and (mistyped := wanted & {"\\n", "/n"}):
        return f"the grammar's {quoted(min(mistyped))} is two characters; a line end is '\\n'"
    if kind == INVALID and text in " \t" and not any(_takes(x, " ") for x in patterns):
        return r"no %ignore of the grammar skips blanks, as %ignore /[ \t]+/ would"
    if kind == INVALID:
        return _stopped_at_line_end(scanner, source[start : start + 100 * _NEAR])
    follows_closely = bool(re.search(r"[\w)\]]$", before))
    if re.match(r"[-+][0-9]", text) and text[0] in wanted and follows_closely:
        return (
            f"the longest match wins, so {names[kind]} took the {text[0]!r} for a sign;"
            " put a blank after it, or leave the sign out of the token's pattern"
        )
    if text.isdigit() and before[-1:].isdigit():
        return f"the pattern of {names[kind]} cut this number in two; a + in it repeats a digit"
    return None


def _against_layout(scanner: TextScanner, token: Token, expected: list[int]) -> str | None:
    _, indent, dedent = scanner.lexicon.layout
    if scanner.unclosed and scanner.unclosed[0] == token[2]:
        return f"a bracket has been open since line {scanner.unclosed[1]}, so that line goes on"
    if expected == [indent]:
        return "an indented block has to follow the line before"
    if token[0] == indent:
        return "this line is indented further than the one before, which opens no block"
    if token[0] == dedent:
        return "the indented block ends here"
    return None


def reserved_word(vocabulary: Vocabulary, token: Token, expected: list[int]) -> str | None:
    """If a keyword stands where a name could, and would be one if it were no keyword."""
    scanner, text = vocabulary.scanner, vocabulary.text_of(token)
    is_keyword = text.isalpha() and scanner.declared_kind(token[0]) in vocabulary.texts
    if isinstance(scanner, TextScanner) and is_keyword:
        for pattern in scanner.mode.patterns:
            kind = scanner.declared_kind(pattern.kind)
            if kind in expected and kind not in vocabulary.texts and _takes(pattern, text):
                name = scanner.tables.token_names[kind]
                return f"{quoted(text)} is a keyword, so it cannot be used as {name}"
    return None


def _takes(pattern: Pattern, text: str) -> bool:
    match = pattern.matcher(text, 0)
    return match is not None and match.end() == len(text)


def _stopped_at_line_end(scanner: TextScanner, ahead: str) -> str | None:
    """Whether a comment's pattern would match here, if its line ends were blanks."""
    for pattern in scanner.mode.patterns_starting_with(ahead[0]):
        is_ignored = scanner.declared_kind(pattern.kind) == UNREAD
        has_dot = re.search(r"\.[*+]", pattern.regex)
        if is_ignored and has_dot and pattern.matcher(ahead.replace("\n", " "), 0):
            return "it ends on a later line, and a . matches a line end only in /.../s"
    return None
