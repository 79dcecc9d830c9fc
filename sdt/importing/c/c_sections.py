"""Arranges converted definitions in a grammar's three places for Python."""

import ast
import re
from dataclasses import dataclass
from importlib import resources

from sdt.importing.c.c_comments import with_comments
from sdt.importing.c.c_declarations import class_of
from sdt.importing.c.c_definitions import Definition, Definitions
from sdt.importing.c.c_interface import Interface
from sdt.importing.c.c_tokens import extent
from sdt.importing.c.c_types import Struct, Variable

_NOT_CODE = re.compile(
    r"""#.*|(?<!f)(?:"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|(f"(?:\\.|[^"\\\n])*"|f'(?:\\.|[^'\\\n])*')"""
)
_MODULES = ("math", "re", "struct", "sys")
_IMPORTS = {
    "collections.abc": ["Callable"],
    "typing": ["IO", "Any", "NoReturn"],
    "sdt_runtime.v1": ["Aborted", "Accepted"],
}
_GIVE_TOKEN = """\
def give_token(number):
    \"\"\"Lex's `return`, of a number that is known only now.\"\"\"
    if number <= 0:
        yyterminate()
    elif number in TOKEN_NAMES:
        set_token(TOKEN_NAMES[number])
    else:
        error(f"the scanner gives the token {number}, which the grammar does not have")"""


@dataclass
class Sections:
    prologue: list[str]
    init: list[str]
    epilogue: list[str]


def words_in(lines: list[str]) -> set[str]:
    code = _NOT_CODE.sub(lambda m: " ".join(re.findall(r"\{.*?\}", m[1] or "")), "\n".join(lines))
    return set(re.findall(r"(?<![\w.])\w+|\.copy", code))


def spaced(blocks: list[list[str]], gap: int) -> list[str]:
    return [line for block in blocks if block for line in [*[""] * gap, *block]][gap:]


def arranged(
    definitions: Definitions, kept: list[Definition], main: list[list[str]], actions: list[str]
) -> Sections:
    """A function that uses an `%init` name has to be in `%init` itself."""
    program = definitions.program
    has_state = {each.variable for each in kept if not each.is_function} | {*program.statics}
    while more := {d.variable for d in kept if has_state.intersection(d.used)} - has_state:
        has_state |= more
    functions = {each.variable for each in kept if each.is_function}
    variables = [each for each in kept if not each.is_function]
    late = [each for each in variables if (functions & has_state).intersection(each.used)]
    first = [line for each in variables if each not in late for line in each.lines]
    first += [line for lines in program.statics.values() for line in lines]
    own = [each.lines for each in kept if each.is_function and each.variable in has_state]
    init = spaced([first, *own, [line for each in late for line in each.lines], *main], 1)
    free = [each.lines for each in kept if each.is_function and each.variable not in has_state]

    words = words_in([*init, *actions, *spaced(free, 0)])
    classes: dict[Struct, list[str]] = {}
    while new := [s for s in program.structs if s.name in words and s not in classes]:
        classes |= {struct: class_of(struct, ".copy" in words) for struct in new}
        words |= words_in(spaced(list(classes.values()), 0))
    constants = [
        line
        for constant, text in program.constants.items()
        for line in _commented(definitions, constant, [f"{constant.name} = {text}"])
    ]
    ordered = [_commented(definitions, s, classes[s]) for s in program.structs if s in classes]
    support = _support(words, definitions.interface)
    words |= words_in([*spaced(support, 0), *constants])
    imports = [f"import {name}" for name in _MODULES if name in words]
    for module, names in _IMPORTS.items():
        if wanted := [name for name in names if name in words]:
            imports.append(f"from {module} import {', '.join(wanted)}")
    heading = ["# What C has and Python lacks."] if support else []
    return Sections(
        spaced([imports, constants], 1),
        init,
        spaced([*ordered, *free, definitions.left, heading, *support], 2),
    )


def _commented(definitions: Definitions, key: Struct | Variable, lines: list[str]) -> list[str]:
    for parsed in definitions.comments.get(key, ()):
        return with_comments(lines, parsed.tokens[0].comments, extent(parsed.tokens))
    return lines


def _support(words: set[str], interface: Interface) -> list[list[str]]:
    text = resources.files(__package__).joinpath("c_support.py").read_text("utf-8")
    lines = text.split("\n")
    blocks = [
        lines[node.lineno - 1 : node.end_lineno]
        for node in ast.parse(text).body
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name in words
    ]
    if "give_token" in words:
        numbers = [(number, key) for key, number in interface.numbers.items() if number]
        pairs = [f"    {number}: {interface.spelling(key)}," for number, key in sorted(numbers)]
        blocks += [["TOKEN_NAMES = {", *pairs, "}"], _GIVE_TOKEN.split("\n")]
    return blocks
