"""What the whole program declares, and what is known inside one function or action."""

import builtins
import keyword
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from sdt.generator.reading.problems import Span
from sdt.importing.c import c_support
from sdt.importing.c.c_parsing import Node, NotConverted, Parsed
from sdt.importing.c.c_types import STANDARD_TYPES, Struct, Type, Variable
from sdt.importing.c.c_values import Value, quoted
from sdt_runtime.text.diagnostics import readable

# What converted code calls, and what a built module keeps for itself.
_CALLED = """
    abs bool chr float int isinstance len max min open ord print range str vars next enumerate self
    sys each rest warning set_token set_mode push_mode pop_mode give_token TOKEN_NAMES parse_status
    translate translate_file translate_tokens translate_lines tokenize TranslationError
"""
_RESERVED = frozenset(
    [
        *keyword.kwlist,
        *_CALLED.split(),
        *(name for name in vars(c_support) if not name.startswith("__")),
        *(name for name in vars(builtins) if name.endswith("Error")),
    ]
)


def python_name(name: str) -> str:
    """A built module's own names begin with yy."""
    name = name.replace("$", "_")
    name = f"c_{name}" if name.startswith(("yy", "__")) else name
    return f"{name}_" if name in _RESERVED else name


def file_and_line(span: Span) -> str:
    return f"{readable(os.path.basename(span.source.name))}:{span.line}"


@dataclass
class Globals:
    variables: dict[str, Variable] = field(default_factory=dict)
    private: dict[tuple[str, str], Variable] = field(default_factory=dict)  # by file and name
    types: dict[str, Type] = field(default_factory=lambda: dict(STANDARD_TYPES))
    tags: dict[str, Struct] = field(default_factory=dict)
    structs: list[Struct] = field(default_factory=list)
    names: set[str] = field(default_factory=set)  # as Python has them
    # A declaration gives the same thing on every pass, so that what was learnt of it stays.
    declared: dict[Node, Variable] = field(default_factory=dict)
    declared_types: dict[Node, Type] = field(default_factory=dict)
    constants: dict[Variable, str] = field(default_factory=dict)
    statics: dict[Variable, list[str]] = field(default_factory=dict)
    pointed_at: set[Struct] = field(default_factory=set)
    # Each line that stands for C which was left, with its place and its cause.
    left: dict[str, tuple[Span, str]] = field(default_factory=dict)
    assumed: dict[str, Span] = field(default_factory=dict)  # notes on what the C leaves open
    has_learnt: bool = False

    def new_name(self, name: str) -> str:
        name = python_name(name)
        while name in self.names:
            name += "_"
        self.names.add(name)
        self.has_learnt = True
        return name

    def learn(self, variable: Variable, flag: str) -> None:
        """The code that has been written so far is then out of date."""
        self.has_learnt |= not getattr(variable, flag)
        setattr(variable, flag, True)

    def refusal(self, span: Span, cause: str) -> str:
        line = f"not_converted({quoted(f'{file_and_line(span)}: {cause}')})"
        self.left[line] = span, cause
        return line


class Body:
    """One function or action, while its Python is written."""

    def __init__(self, program: Globals, parsed: Parsed) -> None:
        self.program = program
        self.parsed = parsed
        self.lines: list[str] = []
        self.scopes: list[dict[str, Variable]] = [{}]
        self.used: dict[Variable, None] = {}
        self.rebound: dict[str, None] = {}
        # The `i++` whose step can wait until the end of the statement, and those steps.
        self.can_wait: list[Node] = []
        self.waiting: list[str] = []
        self.allocated: set[str] = set()  # the pointers that were last given new memory
        self._temporaries: set[str] = set()
        self._words = {token.text for token in parsed.tokens}

    def value(self, node: Node) -> Value:
        """Effects that Python cannot have inside an expression are added to `lines`."""
        raise NotImplementedError

    def special(self, node: Node) -> Value | None:
        """The meaning of what belongs to Yacc or Lex."""
        raise NotImplementedError

    def find(self, name: str) -> Variable | None:
        for scope in reversed(self.scopes):
            if name in scope:
                return scope[name]
        file = self.parsed.tokens[0].span.source.name
        return self.program.private.get((file, name)) or self.program.variables.get(name)

    def variable(self, name: str) -> Variable:
        found = self.find(name)
        if found is None or not found.is_defined:
            raise NotConverted(f"{name}, which these files do not define")
        self.used[found] = None
        return found

    def local_name(self, name: str) -> str:
        name = python_name(name)
        visible = {each.name for scope in self.scopes for each in scope.values()}
        while name in self.program.names or name in visible or name in self._temporaries:
            name += "_"
        return name

    def temporary(self, stem: str) -> str:
        name, number = stem, 1
        while name in self._words or name != self.local_name(name):
            number += 1
            name = f"{stem}{number}"
        self._temporaries.add(name)
        return name

    def keep(self, value: Value, stem: str) -> Value:
        """The value as it is now, under a name."""
        name = self.temporary(stem)
        self.lines.append(f"{name} = {value.text}")
        return Value(name, value.type, is_truth=value.is_truth, is_borrowed=value.is_borrowed)

    @contextmanager
    def aside(self) -> Iterator[list[str]]:
        outer, self.lines = self.lines, []
        try:
            yield self.lines
        finally:
            self.lines = outer

    @contextmanager
    def scope(self) -> Iterator[None]:
        self.scopes.append({})
        try:
            yield
        finally:
            self.scopes.pop()


def indented(lines: list[str]) -> list[str]:
    has_code = any(line and not line.startswith("#") for line in lines)
    return [f"    {line}".rstrip() for line in (lines if has_code else [*lines, "pass"])]
