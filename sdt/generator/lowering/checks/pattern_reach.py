"""Patterns that take more of the input than their author expects, or less."""

import re
from itertools import pairwise

from sdt.generator.graphs import reachable
from sdt.generator.lowering.checks.value_flow import ARITHMETIC, takes
from sdt.generator.lowering.grammar import Grammar, Lexeme, Symbol
from sdt.generator.reading.problems import Problems

_GREEDY = re.compile(r"(.+?)(\.|\[\\s\\S\]|\((?:\?:)?\.\|\\n\))([*+])(?![?+])(.+)")
_QUOTES = [(each, each) for each in ('"', "'", '"""', "'''", "`")]
_COMMENTS = [("/*", "*/"), ("(*", "*)"), ("<!--", "-->"), ("{-", "-}")]
_CLASS = re.compile(r"\\.|\[(?!\^)((?:\\.|[^\]\\])+)\]")


def warn_of_pattern_reach(grammar: Grammar, problems: Problems) -> None:
    for lexeme in grammar.lexemes:
        if lexeme.literal is None and (
            doubt := _greedy(lexeme)
            or _choice_in_class(lexeme.span.text)
            or _anchored(grammar, lexeme)
            or _swallowed_line_end(grammar, lexeme)
        ):
            problems.warning(doubt, lexeme.span)


def _greedy(lexeme: Lexeme) -> str | None:
    if found := _GREEDY.fullmatch(lexeme.span.text):
        opener, anything, repeat, closer = found.groups()
        pair = opener.replace("\\", ""), closer.replace("\\", "")
        if pair in _QUOTES + _COMMENTS or (pair == ("{", "}") and lexeme.token is None):
            return (
                f"{anything}{repeat} runs on to the last {pair[1]} that it can reach, over all that"
                f" stands between two of these; to stop at the first, write {anything}{repeat}?"
            )
    return None


def _choice_in_class(regex: str) -> str | None:
    """`[+|-]` works by luck, and `[&|^]` is meant. A repeated character shows that this is not."""
    for found in _CLASS.finditer(regex):
        members = found[1] or ""
        choices = re.sub(r"\\(\W)", r"\1", members).split("|")
        if len(choices) < 2 or not all(choices) or re.search(r"\w-\w|\\\w", members):
            continue
        characters = "".join(choices)
        are_words = all(len(each) > 1 and each.isalpha() for each in choices)
        are_operators = max(map(len, choices)) == 2 and len(set(characters)) < len(characters)
        if (are_words or are_operators) and regex[found.end() :][:1] not in ("+", "*"):
            cure = "|".join(re.sub(r"[+*?^.$()/]", r"\\\g<0>", each) for each in choices)
            return f"[...] matches just one character; for a choice of texts, write ({cure})"
    return None


def _anchored(grammar: Grammar, lexeme: Lexeme) -> str | None:
    """A token may well be a whole line, but not if it is an operand."""
    regex = lexeme.span.text
    starts, ends = regex.startswith("^"), bool(re.search(r"(?<!\\)\$$", regex))
    if not (starts or ends) or "|" in regex or lexeme.token is None:
        return None
    if sum(other.token is lexeme.token for other in grammar.lexemes) > 1:
        return None

    def wholes(part: Symbol) -> list[Symbol]:
        return [rule.left for rule in grammar.rules if rule.right == (part,)]

    operands = set(reachable([lexeme.token], wholes))
    for before, after in (pair for rule in grammar.rules for pair in pairwise(rule.right)):
        if (starts and before.text in ARITHMETIC and after in operands) or (
            ends and before in operands and after.text in ARITHMETIC
        ):
            return (
                "^ and $ match only where a line starts and ends, so this token cannot stand"
                " beside an operator; leave them out, since a pattern always matches a whole token"
            )
    return None


def _swallowed_line_end(grammar: Grammar, ignored: Lexeme) -> str | None:
    if ignored.token or ignored.action or not (takes(ignored, " \n") and takes(ignored, "\n")):
        return None
    used = {symbol for rule in grammar.rules for symbol in rule.right}
    for lexeme in grammar.lexemes:
        if lexeme.token in used and set(lexeme.modes) & set(ignored.modes):
            is_line_end = takes(lexeme, "\n") and not takes(lexeme, "a")
            if is_line_end and not takes(lexeme, " \n"):
                return (
                    "this also skips a line end that has a blank beside it, and the rules need"
                    r" line ends; to skip only blanks, write /[ \t]+/"
                )
    return None
