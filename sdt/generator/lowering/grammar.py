"""The lowered grammar: numbered symbols, and rules that are plain sequences of them."""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.python.outside import reaches_outside
from sdt.generator.lowering.python.variables import Variables
from sdt.generator.patterns.pattern import Pattern
from sdt.generator.reading.problems import Span
from sdt.generator.reading.written import Associativity, WrittenGrammar
from sdt_runtime.parsing.tables import END


class Role(Enum):
    TOKEN = auto()
    RULE = auto()
    # The rest are helpers. The user never named them, so each is shown as it was written.
    MID_RULE = auto()
    GROUP = auto()
    REPEAT = auto()
    MARKER = auto()
    ROOT = auto()


class Precedence(NamedTuple):
    level: int
    associativity: Associativity


@dataclass(eq=False)
class Symbol:
    name: str
    role: Role
    span: Span
    number: int = -1
    precedence: Precedence | None = None
    text: str | None = None  # of a token that is always spelt the same
    is_hidden: bool = False  # a token that selects a start rule, and is never in the input

    @property
    def is_token(self) -> bool:
        return self.role is Role.TOKEN

    def __repr__(self) -> str:
        return self.name


class Slot(NamedTuple):
    """A place on the parser's stack, and the variables that its value and mark go to."""

    value: str
    mark: str
    symbols: tuple[Symbol, ...]
    optional: bool = False  # a repeat's list, which is not there for the first item


class Step(NamedTuple):
    block: Block
    attribute: str | None = None  # the inherited attribute that the block's value sets
    with_emits: Block | None = None  # the block before its emits were made plain appends


@dataclass
class Reduction:
    """What is done when a rule is reduced, and where on the stack it finds its values."""

    own: list[Slot] = field(default_factory=list)  # the rule's symbols, from the left
    beneath: list[Slot] = field(default_factory=list)  # what is known to lie under them, top first
    alternative_depth: int = 0  # how many of `beneath` belong to the same alternative
    steps: list[Step] = field(default_factory=list)
    # The alternative's first marker, whose value holds the attributes from outside it.
    outer_scope: Slot | None = None
    depths_below: frozenset[int] = frozenset()  # 0 for $0, 1 for $-1
    attributes: frozenset[str] = frozenset()  # the inherited attributes that it reads
    aliases: frozenset[str] = frozenset()  # the [name]s that it can reach
    list_value: str | None = None  # for a repeat: "empty", "first" or "append"

    @property
    def numbered(self) -> list[Slot]:
        """`$1`, `$2` and so on, in a last action."""
        return [
            slot
            for slot in self.own
            if slot.symbols[0].role is not Role.MARKER and not slot.symbols[0].is_hidden
        ]


@dataclass(eq=False)
class Rule:
    left: Symbol
    right: tuple[Symbol, ...]
    span: Span
    reduction: Reduction = field(default_factory=Reduction)
    declared_precedence: Symbol | None = None
    number: int = -1
    # For a mid-rule action or a marker: the rule that it stands in.
    host: "Rule | None" = None

    def __str__(self) -> str:
        return f"{self.left.name} : {' '.join(symbol.name for symbol in self.right) or '%empty'}"


@dataclass(eq=False)
class Lexeme:
    """One way to match a token, or with no token to match ignored text."""

    token: Symbol | None
    span: Span
    pattern: Pattern
    literal: str | None
    modes: tuple[str, ...]
    action: Block | None = None


@dataclass(eq=False)
class Ending:
    """What `<<EOF>>` gives where the input ends in one of these modes."""

    token: Symbol | None
    span: Span
    modes: tuple[str, ...]
    action: Block | None = None


@dataclass
class UserCode:
    """The Python that is not in an action."""

    variables: Variables
    prologue: list[Block] = field(default_factory=list)
    epilogue: list[Block] = field(default_factory=list)
    init: list[Block] = field(default_factory=list)
    params: dict[str, Block] = field(default_factory=dict)
    inherited: dict[str, Block] = field(default_factory=dict)
    shared: frozenset[str] = frozenset()  # the names that %init and %param bind
    future_imports: list[str] = field(default_factory=list)

    @property
    def prefix(self) -> str:
        return self.variables.prefix


@dataclass
class Grammar:
    written: WrittenGrammar
    tokens: list[Symbol]
    nonterminals: list[Symbol]
    rules: list[Rule]  # rule 0 accepts
    useless_rules: list[Rule]
    by_name: dict[str, Symbol]  # a literal's name has its quotes
    lexemes: list[Lexeme]
    modes: dict[str, bool]  # whether the input may end in each
    code: UserCode
    selectors: dict[str, Symbol]  # with several start rules, the hidden token before each
    endings: list[Ending] = field(default_factory=list)
    layout: list[Symbol] = field(default_factory=list)  # NEWLINE, INDENT and DEDENT
    fallbacks: dict[Symbol, Symbol] = field(default_factory=dict)  # for each soft keyword

    @cached_property
    def symbols(self) -> list[Symbol]:
        return [*self.tokens, *self.nonterminals]

    @cached_property
    def token_names(self) -> dict[str, Symbol]:
        return {n: s for n, s in self.by_name.items() if s.is_token and n[0] not in "'\""}

    @cached_property
    def matches(self) -> list[Lexeme | Ending]:
        return [*self.lexemes, *self.endings]

    @cached_property
    def token_actions(self) -> list[Block]:
        return [each.action for each in self.matches if each.action]

    @cached_property
    def scanned_tokens(self) -> set[Symbol]:
        """Those that the scanner gives with no help from an action."""
        return {self.tokens[END], *self.layout, *(x.token for x in self.matches if x.token)}

    @cached_property
    def shifts_end(self) -> bool:
        return any(self.tokens[END] in rule.right for rule in self.rules[1:])

    @cached_property
    def rules_of(self) -> dict[Symbol, list[Rule]]:
        found: dict[Symbol, list[Rule]] = {symbol: [] for symbol in self.nonterminals}
        for rule in self.rules:
            found[rule.left].append(rule)
        return found

    @cached_property
    def nullable(self) -> set[Symbol]:
        return deriving(self.rules, set())

    @property
    def stops_at_first_error(self) -> bool:
        limit = self.written.max_errors
        return limit is not None and limit.count == 1

    @cached_property
    def has_error_rules(self) -> bool:
        return any(self.by_name["error"] in rule.right for rule in self.rules)

    def blocks(self) -> list[Block]:
        """All the user's Python."""
        code = self.code
        setup = [*code.params.values(), *code.init, *code.inherited.values()]
        in_rules = [step.block for rule in self.rules for step in rule.reduction.steps]
        return [*code.prologue, *setup, *self.token_actions, *in_rules, *code.epilogue]

    @cached_property
    def is_self_contained(self) -> bool:
        """Whether all that its actions can do is there to be read in the grammar."""
        return not self.code.params and not any(map(reaches_outside, self.blocks()))

    def precedence_token(self, rule: Rule) -> Symbol | None:
        """The token whose level the rule takes: its `%prec`, else its last token."""
        yacc = self.written.yacc
        if rule.declared_precedence or (yacc and not yacc.rules_take_precedence):
            return rule.declared_precedence
        return next((symbol for symbol in reversed(rule.right) if symbol.is_token), None)


def deriving(rules: list[Rule], given: set[Symbol]) -> set[Symbol]:
    """The given symbols, and all that derive some string of them."""
    found = set(given)
    missing = {rule: set(rule.right) - given for rule in rules}
    waiting: dict[Symbol, list[Rule]] = {}
    for rule, symbols in missing.items():
        for symbol in symbols:
            waiting.setdefault(symbol, []).append(rule)
    ready = [rule for rule in rules if not missing[rule]]
    for rule in ready:
        if rule.left not in found:
            found.add(rule.left)
            for user in waiting.get(rule.left, ()):
                missing[user].remove(rule.left)
                if not missing[user]:
                    ready.append(user)
    return found
