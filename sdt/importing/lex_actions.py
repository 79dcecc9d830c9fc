"""Works out what a Lex action does to the stream of tokens."""

import re
from dataclasses import dataclass

from sdt.generator.reading import c_code
from sdt.generator.reading.problems import Span
from sdt.importing.c.c_program import CProgram
from sdt.importing.c.token_actions import OWN_CHARACTER

_READS_INPUT = re.compile(r"\b(?:yy)?input\s*\(")


@dataclass
class Meaning:
    token: str | None  # a name, or a character in quotes
    gives_own_character: bool
    python: list[str]
    reads_input: bool  # by itself, or maybe through the one function that it calls


def meaning_of(action: Span, program: CProgram) -> Meaning:
    converted = program.token_action(action)
    code = re.sub(f"{c_code.COMMENT}|{c_code.QUOTED}", "", action.text)
    is_a_call = re.fullmatch(r"\w+\s*\(\s*\)", code.strip("{}; \t\n"))
    reads_input = _READS_INPUT.search(action.source.text if is_a_call else code)
    is_own = converted.token == OWN_CHARACTER
    return Meaning(None if is_own else converted.token, is_own, converted.code, bool(reads_input))
