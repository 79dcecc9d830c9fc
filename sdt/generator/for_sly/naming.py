"""Names that sly and Python accept for a grammar's symbols, and that take none of its own."""

import ast
import keyword
import re
import string
import unicodedata
from collections.abc import Iterable

from sdt.generator.lowering.grammar import Grammar, Role, Symbol
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.python.scopes import names_bound_by
from sdt_runtime.on_sly.sly_tables import SLYS_END
from sdt_runtime.parsing.lexicon import INITIAL
from sdt_runtime.parsing.tables import END, FIRST_TOKEN

_FIXED_TYPES = [SLYS_END, "error", "$invalid", "$unread"]
# sly takes the quotes off a literal, so a letter could be mistaken for a name. Its items hold dots.
_LITERALS = set(string.punctuation) - set("'\"\\_.")
# Tokens and rules are attributes of the classes, as these are.
_SLYS_OWN = {
    "accept",
    "at_end",
    "before",
    "begin",
    "debugfile",
    "errok",
    "error",
    "ignore",
    "literals",
    "log",
}
_SLYS_OWN |= {
    "expected_reduce_reduce",
    "expected_shift_reduce",
    "mark",
    "mro",
    "parse",
    "pop_state",
}
_SLYS_OWN |= {"precedence", "push_state", "reflags", "regex_module", "reject", "restart", "start"}
_SLYS_OWN |= {"index_position", "line_position", "tokenize", "tokens", "track_positions"}
_CHARACTERS = {"*": "STAR", "/": "SLASH", "-": "MINUS", ".": "DOT", "!": "BANG", "|": "BAR"}
_CHARACTERS |= {"<": "LESS", ">": "GREATER", "\n": "NEWLINE", "\t": "TAB", "\r": "RETURN"}


class Namer:
    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)

    def take(self, wanted: str) -> str:
        name, count = wanted, 1
        while name in self._taken or keyword.iskeyword(name):
            count += 1
            name = f"{wanted}_{count}"
        self._taken.add(name)
        return name


class SlyNames:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        code = grammar.code
        self._attributes = Namer(_SLYS_OWN)
        # For a token its type, and for a nonterminal its method.
        self.types = dict(zip(grammar.tokens, _FIXED_TYPES, strict=False))
        symbols = grammar.symbols[FIRST_TOKEN:]
        for symbol in sorted(symbols, key=lambda each: not each.name.isidentifier()):
            is_literal = symbol.name[0] in "'\"" and symbol.text in _LITERALS
            self.types[symbol] = str(symbol.text) if is_literal else self.take(self._wanted(symbol))
        # No rule can take sly's own end, so it is then a token, and rule 0 is written out.
        self.rules = grammar.rules if grammar.shifts_end else grammar.rules[1:]
        self.start = self.types[grammar.rules[0].right[0]]
        if grammar.shifts_end:
            self.types[grammar.tokens[END]] = self.take("END")
            self.start = self.types[grammar.rules[0].left]

        in_module = Namer([*grammar.written.python_names, *code.variables.references])
        self.sly, self.parser, self.state = map(in_module.take, ["sly", "Parser", "Shared"])
        self.lexers = {
            mode: in_module.take("Lexer" if mode == INITIAL else f"{_plain(mode).title()}Lexer")
            for mode in grammar.modes
        }
        nodes = (node for block in blocks_in_methods(grammar) for node in ast.walk(block.tree))
        used = [name for node in nodes for name in _names_of(node)]
        in_methods = Namer([*used, *code.shared, *code.variables.references])
        self.this, self.p, self.t, self.shared = map(in_methods.take, ["self", "p", "t", "shared"])

    def take(self, wanted: str) -> str:
        """A new name for an attribute of the classes."""
        is_special = not wanted[:1].isalpha() or wanted.startswith(
            ("ignore_", self._grammar.code.prefix)
        )
        return self._attributes.take(f"a_{wanted}" if is_special else wanted)

    def is_literal(self, symbol: Symbol) -> bool:
        return self.types[symbol] in _LITERALS

    def in_rule(self, symbol: Symbol) -> str:
        return f"'{self.types[symbol]}'" if self.is_literal(symbol) else self.types[symbol]

    def _wanted(self, symbol: Symbol) -> str:
        if symbol.is_token and symbol.name[0] in "'\"":
            return "_".join(map(_spelt, re.findall(r"(?s)[A-Za-z0-9]+|.", str(symbol.text))))
        if symbol is self._grammar.rules[0].left:
            return "whole_input"
        if symbol.role in (Role.TOKEN, Role.RULE, Role.ROOT):
            return _plain(symbol.name).strip("_")
        rules = self._grammar.rules_of[symbol]
        if symbol.role is Role.REPEAT:
            item, has_list = rules[-1].right[-1], any(x.reduction.list_value for x in rules)
            name = self._wanted(item).lower().removesuffix("_list")
            return f"{name}_{'list' if has_list else 'option'}"
        user = symbol
        while user.role is not Role.RULE:
            user = next(
                x.left for x in self._grammar.rules if user in x.right and x.left is not user
            )
        kind = {Role.MID_RULE: "action", Role.GROUP: "group", Role.MARKER: "setting"}[symbol.role]
        return f"{self._wanted(user)}_{kind}"


def blocks_in_methods(grammar: Grammar) -> list[Block]:
    """All the user's Python but the module's, with each `emit` as it was written."""
    code = grammar.code
    steps = (step for rule in grammar.rules for step in rule.reduction.steps)
    in_rules = [step.with_emits or step.block for step in steps]
    setup = [*code.params.values(), *code.init, *code.inherited.values()]
    return [*setup, *grammar.token_actions, *in_rules]


def _names_of(node: ast.AST) -> list[str]:
    own = (
        [node.id] if isinstance(node, ast.Name) else [node.arg] if isinstance(node, ast.arg) else []
    )
    return [*own, *names_bound_by(node)]


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "_", name)


def _spelt(piece: str) -> str:
    """A word or one other character of a literal, as part of a token's name."""
    if piece.isascii() and piece.isalnum():
        return piece.upper()
    # Not the names beyond ASCII, which depend on the version of Python.
    name = unicodedata.name(piece, "") if piece.isascii() else ""
    return _CHARACTERS.get(piece) or _plain(name.removesuffix(" SIGN")) or f"U{ord(piece):04X}"
