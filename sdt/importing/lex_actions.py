"""Works out what a Lex action does to the stream of tokens."""

import re
from dataclasses import dataclass

from sdt.generator.reading import c_code
from sdt.generator.reading.problems import Span
from sdt.importing import c_actions
from sdt.importing.c.c_program import CProgram
from sdt.importing.c.token_actions import OWN_CHARACTER

_READS_INPUT = re.compile(r"\b(?:yy)?input\s*\(")
_LAST_RETURN = re.compile(r"(?:^|[;}])\s*return\b([^;{}]*);\s*$")
_ONLY_STORES = re.compile(r"#.*|[\w$.]+ = .*|")


@dataclass
class Meaning:
    token: str | None  # a name, or a character in quotes
    gives_own_character: bool
    python: list[str]
    reads_input: bool  # by itself, or maybe through the one function that it calls
    puts_back: bool


def meaning_of(action: Span, program: CProgram) -> Meaning:
    converted = program.token_action(action)
    code = re.sub(f"{c_code.COMMENT}|{c_code.QUOTED}", "", c_actions.body(action))
    is_a_call = re.fullmatch(r"\w+\s*\(\s*\)", code.strip("; \t\n"))
    reached = action.source.text if is_a_call else code
    is_own = converted.token == OWN_CHARACTER
    token = None if is_own else converted.token or _likely_token(code, program)
    puts_back = bool(re.search(r"\bunput\s*\(", reached))
    return Meaning(token, is_own, converted.code, bool(_READS_INPUT.search(reached)), puts_back)


def _likely_token(code: str, program: CProgram) -> str | None:
    """The one that the last `return` names, in C++ too. The action's code has the last word."""
    last = None if re.search(r"\bbreak\b", code) else _LAST_RETURN.search(code)
    words = re.findall(r"\w+", last[1]) if last else []
    tokens = [key for word in words if (key := program.token_called(word.removeprefix("make_")))]
    return tokens[-1] if tokens else None


def only_stores(python: list[str]) -> bool:
    """Whether it prints nothing, and leaves the token and the scanner alone."""
    return all(map(_ONLY_STORES.fullmatch, python))
