"""A grammar as it was written, with the place of every piece."""

from dataclasses import dataclass, field
from typing import Literal

from sdt.generator.reading.problems import Span
from sdt.generator.reading.python import PythonText
from sdt_runtime.text.source import Source

Associativity = Literal["left", "right", "nonassoc", "precedence"]


@dataclass(frozen=True)
class Word:
    """A name, or a literal: then `name` has its quotes, and `text` is what it stands for."""

    span: Span
    name: str
    text: str | None = None


@dataclass(frozen=True)
class Action:
    span: Span
    code: PythonText | None  # None for C, and for code whose end could not be found


@dataclass(frozen=True)
class Group:
    span: Span
    alternatives: list["Alternative"]


@dataclass(frozen=True)
class Repeat:
    span: Span
    item: "Item"
    operator: str  # ? * +
    separator: Word | None = None


@dataclass(frozen=True)
class Binding:
    """`name = python`"""

    name: Word
    value: PythonText


@dataclass(frozen=True)
class Setting:
    """`item(name = python)`"""

    span: Span
    item: "Item"
    bindings: list[Binding]


Item = Word | Group | Repeat | Setting


@dataclass(frozen=True)
class Part:
    """What takes one `$n` place."""

    content: Item | Action
    alias: Word | None = None


@dataclass
class Alternative:
    span: Span
    parts: list[Part] = field(default_factory=list)
    precedence: Word | None = None


@dataclass
class Rule:
    name: Word
    alias: Word | None
    alternatives: list[Alternative] = field(default_factory=list)


@dataclass(frozen=True)
class Regex:
    span: Span  # between the slashes
    flags: str
    names_before: int = 0  # how many a `%pattern` has declared by then


@dataclass(frozen=True)
class Ending:
    """`<<EOF>>`"""

    span: Span


@dataclass(frozen=True)
class Fallback:
    name: Word
    keywords: list[Word]


@dataclass(frozen=True)
class Token:
    """One name of a `%token`, or with no name an `%ignore`."""

    name: Word | None
    pattern: Regex | Word | Ending | None = None
    action: Action | None = None
    modes: tuple[Word, ...] = ()


@dataclass(frozen=True)
class Level:
    associativity: Associativity
    tokens: list[Word]


@dataclass(frozen=True)
class Expectation:
    span: Span
    count: int


@dataclass
class YaccDetails:
    """What only a `.y` file has."""

    end_names: list[str] = field(default_factory=lambda: ["YYEOF"])  # as in `%token END 0`
    nonterminals: list[Word] = field(default_factory=list)
    rules_take_precedence: bool = True  # from their last token
    keeps_unreachable_states: bool = False
    token_prefix: str = ""
    comments: list[Span] = field(default_factory=list)
    c_code: list[Span] = field(default_factory=list)
    c_declarations: list[Span] = field(default_factory=list)
    unsupported: list[Span] = field(default_factory=list)  # it changes how Bison would parse


@dataclass
class WrittenGrammar:
    source: Source
    yacc: YaccDetails | None = None
    # Every file that was read, by its path from the grammar's folder.
    files: dict[str, Source] = field(default_factory=dict)
    tokens: list[Token] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    starts: list[Word] = field(default_factory=list)
    expected_shift_reduce: Expectation | None = None
    expected_reduce_reduce: Expectation | None = None
    modes: list[tuple[Word, bool]] = field(default_factory=list)  # and whether input may end there
    ignore_case: bool = False
    keeps_line_ends: bool = False
    end_names: list[Word] = field(default_factory=list)  # as in `%token END 0`
    layout: list[Word] = field(default_factory=list)
    fallbacks: list[Fallback] = field(default_factory=list)
    max_errors: Expectation | None = None
    first_match: bool = False
    named_patterns: list[tuple[Word, Regex | Word | None]] = field(default_factory=list)
    target: Word | None = None
    target_file: Source | None = None  # with a machine of the user's own; `target` has its path
    prologue: list[PythonText] = field(default_factory=list)
    epilogue: list[PythonText] = field(default_factory=list)
    init: list[PythonText] = field(default_factory=list)
    params: list[Binding] = field(default_factory=list)
    inherited: list[Binding] = field(default_factory=list)
    python_names: set[str] = field(default_factory=set)
    action_names: set[str] = field(default_factory=set)  # those outside module-level code
    # Some text could not be read, so a symbol that seems unused or undefined may not be.
    has_gaps: bool = False
