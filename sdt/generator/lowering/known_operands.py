"""What can be told of an `emit`'s parts when the grammar is built."""

import ast
from collections import Counter

import sdt_runtime.tm
from sdt.generator.lowering.grammar import Grammar, Rule, Symbol
from sdt.generator.lowering.python.scopes import assigned_names, names_bound_by
from sdt.generator.lowering.steering import Steering


class KnownOperands:
    def __init__(self, grammar: Grammar) -> None:
        self.constants = _constants(grammar)
        statements = (x for block in grammar.blocks() for x in block.tree.body)
        imports = (x for x in statements if isinstance(x, ast.ImportFrom))
        self._registers = self.constants.keys() & set().union(*map(_constants_of, imports))
        self._text_tokens = _text_tokens(grammar)

    def value_of(self, part: ast.expr) -> str | int | None:
        """Of a literal or a constant."""
        match part:
            case ast.Name(name):
                return self.constants.get(name)
        return _literal(part)

    def are_plain(self, rule: Rule, parts: list[ast.expr]) -> bool:
        """Whether each is sure to be a str or an int. A caller may set a constant of the module."""
        reduction = rule.reduction
        slots = [*reduction.own, *reduction.beneath]
        texts = {slot.value for slot in slots if slot.symbols[0] in self._text_tokens}
        texts.difference_update(*(step.block.names.bound for step in reduction.steps))
        return all(
            _literal(part) is not None
            or isinstance(part, ast.JoinedStr)
            or (isinstance(part, ast.Name) and part.id in texts | self._registers)
            for part in parts
        )


def _literal(node: ast.expr | None) -> str | int | None:
    match node:
        case ast.Constant(str() | int() as value) if not isinstance(value, bool):
            return value
        case ast.UnaryOp(ast.USub(), ast.Constant(int(value))):
            return -value
    return None


def _constants(grammar: Grammar) -> dict[str, str | int]:
    """The module's names that nothing binds but one literal, or an import of TM's registers."""
    found: dict[str, str | int] = {}
    giving: Counter[str] = Counter()
    for block in [*grammar.code.prologue, *grammar.code.epilogue]:
        for statement in block.tree.body:
            for name, value in _constants_of(statement).items():
                giving[name] += found.setdefault(name, value) == value
    nodes = (node for block in grammar.blocks() for node in ast.walk(block.tree))
    bindings = Counter(name for node in nodes for name in names_bound_by(node))
    return {
        name: value
        for name, value in found.items()
        if bindings[name] == giving[name] and name not in grammar.code.params
    }


def _constants_of(statement: ast.stmt) -> dict[str, str | int]:
    if isinstance(statement, ast.ImportFrom) and statement.module == sdt_runtime.tm.__name__:
        registers = {name: n for name, n in vars(sdt_runtime.tm).items() if type(n) is int}
        aliases = (alias for alias in statement.names if alias.name in registers)
        return {alias.asname or alias.name: registers[alias.name] for alias in aliases}
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        value = _literal(statement.value)
        names = (name.id for name in assigned_names(statement) if name.id.isupper())
        return {} if value is None else dict.fromkeys(names, value)
    return {}


def _text_tokens(grammar: Grammar) -> set[Symbol]:
    """The tokens whose value is still their text when an action reads it."""
    for rule in grammar.rules:
        reduction = rule.reduction
        bound = set().union(*(step.block.names.bound for step in reduction.steps))
        assigns = {*filter(grammar.code.variables.is_generated, bound)} - {
            f"{grammar.code.prefix}val"
        }
        if assigns and (reduction.beneath or reduction.depths_below):
            return set()  # it may change a value that another action reads
    if Steering(grammar).may_set_token():
        return set()
    with_actions = {each.token for each in grammar.matches if each.action}
    with_actions |= {name for word, name in grammar.fallbacks.items() if word in with_actions}
    return {lexeme.token for lexeme in grammar.lexemes if lexeme.token} - with_actions
