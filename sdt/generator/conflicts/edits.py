"""A change that a user could make to a grammar, and the grammar that comes of it."""

from dataclasses import dataclass, field, replace
from itertools import chain, count
from typing import NamedTuple

from sdt.generator.graphs import reachable
from sdt.generator.lowering.grammar import Grammar, Precedence, Role, Rule, Symbol
from sdt.generator.reading.written import Associativity


class NewLevel(NamedTuple):
    after: int  # the declared level that it comes under, or 0 to come above them all
    associativity: Associativity
    tokens: list[Symbol]


@dataclass
class Levels:
    """Changes to the lines of precedence, which are numbered from 1."""

    added: list[NewLevel] = field(default_factory=list)
    joined: dict[Symbol, int] = field(default_factory=dict)
    associated: dict[int, Associativity] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.added or self.joined or self.associated)

    def precedences(self, grammar: Grammar) -> dict[Symbol, Precedence]:
        """Of every token that has one after the change."""
        declared = {token: token.precedence.level for token in grammar.tokens if token.precedence}
        room = len(self.added) + 1
        found = {}
        for token, level in (declared | self.joined).items():
            written = grammar.written.levels[level - 1].associativity
            found[token] = Precedence(level * room, self.associated.get(level, written))
        for number, new in enumerate(self.added, 1):
            precedence = Precedence(new.after * room + number, new.associativity)
            found |= dict.fromkeys(new.tokens, precedence)
        return found


@dataclass
class Edit:
    reason: str
    rules: dict[Rule, list[Rule]] = field(default_factory=dict)  # what takes the place of each
    levels: Levels = field(default_factory=Levels)
    # Whether precedence may then also choose to reduce, as it does between operators.
    lets_precedence_choose: bool = False

    @property
    def keeps_states(self) -> bool:
        """Whether only precedence changes."""
        return all(
            [(rule.left, rule.right) for rule in new] == [(old.left, old.right)]
            for old, new in self.rules.items()
        )


class Edited:
    """The edited grammar. Its rules are copies, and so are its tokens if precedence changes."""

    def __init__(self, original: Grammar, edit: Edit) -> None:
        self.edit = edit
        pairs = [(old, new) for old in original.rules for new in edit.rules.get(old, [old])]
        pairs.sort(key=lambda pair: pair[0].left is not pair[1].left)  # a new rule is written last
        below: dict[Symbol, list[Symbol]] = {}
        for _, new in pairs:
            below.setdefault(new.left, []).extend(new.right)
        used = set(reachable([original.rules[0].left], lambda symbol: below.get(symbol, [])))
        self.unused = [s for s in original.nonterminals if s not in used and s.role is Role.RULE]
        ranked = edit.levels.precedences(original) if edit.levels else {}
        copies = {token: replace(token, precedence=level) for token, level in ranked.items()}
        self.origin: dict[Rule, Rule] = {}
        for old, new in pairs:
            if new.left in used:
                rule = replace(new, right=tuple(copies.get(s, s) for s in new.right))
                rule.number = len(self.origin)
                if token := new.declared_precedence:
                    rule.declared_precedence = copies.get(token, token)
                self.origin[rule] = old
        self.grammar = replace(
            original,
            tokens=[copies.get(token, token) for token in original.tokens],
            nonterminals=list(dict.fromkeys([*original.nonterminals, *below])),
            rules=list(self.origin),
        )

    def then(self, further: Edit) -> Edit:
        """This edit and one of the edited grammar, as one edit of the original."""
        changed = [*self.edit.rules, *(self.origin[rule] for rule in further.rules)]
        rules: dict[Rule, list[Rule]] = {old: [] for old in changed}
        for rule, old in self.origin.items():
            if old in rules:
                rules[old] += further.rules.get(rule, [rule])
        return Edit(
            f"{self.edit.reason} {further.reason}",
            rules,
            further.levels,
            self.edit.lets_precedence_choose or further.lets_precedence_choose,
        )


def unused_name(grammar: Grammar, wanted: str) -> str:
    taken = {*grammar.by_name, *(symbol.name for symbol in grammar.nonterminals)}
    names = chain([wanted], (f"{wanted}{number}" for number in count(2)))
    return next(name for name in names if name not in taken)


def can_be_rewritten(rule: Rule) -> bool:
    """Whether the user wrote it as an alternative of its own, with the symbols that it has here."""
    return rule.left.role is Role.RULE and all(s.role is not Role.MARKER for s in rule.right)


def is_absent_option(rule: Rule) -> bool:
    """Whether it is the empty rule of an `x?`."""
    return rule.left.role is Role.REPEAT and not rule.right and not rule.reduction.list_value
