"""A lexer and a parser as their library sees them, in terms common to PLY and sly."""

import ast
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from sdt.importing.ply.finding.namespaces import Function, Namespace
from sdt.importing.ply.finding.python_files import Line


@dataclass(eq=False)
class TokenRule:
    kind: Literal["pattern", "blanks", "literal", "error", "eof"]
    name: str  # of its token. A literal's is its character
    text: str  # the regex, or the characters
    line: Line
    function: Function | None = None
    is_ignored: bool = False
    flags: int = 0
    remapped: dict[str, str] = field(default_factory=dict)

    @property
    def is_skipped(self) -> bool:
        returns = (
            (x for x in ast.walk(self.function.node) if isinstance(x, ast.Return))
            if self.function
            else ()
        )
        return self.is_ignored or bool(self.function and not any(x.value for x in returns))

    @property
    def title(self) -> str:
        """For messages."""
        if self.kind == "literal":
            return repr(self.name)
        return self.function.node.name if self.function else self.name


@dataclass
class LexerSpec:
    space: Namespace
    is_sly: bool
    tokens: set[str]
    states: dict[str, list[TokenRule]]  # each in the order in which its rules are tried
    classes: list[Namespace] = field(default_factory=list)  # in sly, a class for each state

    @property
    def rules(self) -> list[TokenRule]:
        return list(dict.fromkeys(rule for rules in self.states.values() for rule in rules))


class Group(NamedTuple):
    """sly's `{ a b }`, `[ a b ]` and `a|b`."""

    kind: Literal["repeat", "option", "choice"]
    parts: tuple["Part", ...]


Part = str | Group  # a literal is its character


@dataclass(eq=False)
class Alternative:
    left: str
    parts: tuple[Part, ...]
    precedence: str | None
    function: Function
    line: Line

    @property
    def symbols(self) -> list[str]:
        return symbols_in(self.parts)


@dataclass
class ParserSpec:
    space: Namespace
    is_sly: bool
    alternatives: list[Alternative]  # in the order in which they win a reduce/reduce conflict
    start: str
    levels: list[tuple[str, list[str]]]
    on_error: Function | None
    literals: set[str]
    tracks_rules: bool = True  # whether a rule has a line number, as a token has

    @cached_property
    def rule_names(self) -> set[str]:
        return {each.left for each in self.alternatives}

    @cached_property
    def used(self) -> list[str]:
        return list(dict.fromkeys(x for each in self.alternatives for x in each.symbols))


def symbols_in(parts: tuple[Part, ...]) -> list[str]:
    return [x for part in parts for x in ([part] if isinstance(part, str) else symbols_in(part[1]))]
