"""A grammar's files, and where the Python in them is."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sdt.course.assignment import is_within_folder
from sdt.generator.neighbours import allow_imports
from sdt.generator.pipeline import analyse, read_grammar
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.python import PythonText
from sdt.generator.reading.sdt_file import read_sdt
from sdt.generator.reading.written import (
    Action,
    Alternative,
    Group,
    Repeat,
    Setting,
    WrittenGrammar,
)
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.translating.translator import Translator, translator_of


class RuleAction(NamedTuple):
    rule: str
    code: PythonText


def read_written(path: Path) -> WrittenGrammar:
    problems = Problems()
    written = read_sdt(read_grammar(str(path)), problems)
    problems.stop_if_wrong()
    for name in written.files:
        if not is_within_folder(name):
            message = f"it includes {name}; an assignment's files have to be within its folder"
            raise TranslationError([Diagnostic("error", message, str(path))])
    return written


def loaded_translator(path: Path) -> Translator:
    analysis = analyse(read_grammar(str(path)))
    allow_imports(analysis.automaton.grammar.written)
    return translator_of(analysis.load())


def actions_of(written: WrittenGrammar) -> Iterator[RuleAction]:
    for rule in written.rules:
        for code in _actions_in(rule.alternatives):
            yield RuleAction(rule.name.name, code)


def _actions_in(alternatives: list[Alternative]) -> Iterator[PythonText]:
    for part in (part for alternative in alternatives for part in alternative.parts):
        content = part.content
        while isinstance(content, Repeat | Setting):
            content = content.item
        if isinstance(content, Group):
            yield from _actions_in(content.alternatives)
        elif isinstance(content, Action) and content.code:
            yield content.code


def setup_code(written: WrittenGrammar) -> list[PythonText]:
    """What runs before any action does."""
    return [*written.prologue, *written.epilogue, *written.init]


def all_code(written: WrittenGrammar) -> list[PythonText]:
    tokens = (token.action.code for token in written.tokens if token.action and token.action.code)
    return [*setup_code(written), *tokens, *(action.code for action in actions_of(written))]
