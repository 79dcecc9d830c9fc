"""Shows rules, inputs and readings in the terms that the user wrote them in."""

from collections.abc import Sequence

from sdt.generator.conflicts.facts import Facts, Item
from sdt.generator.conflicts.readings import Node, Reading
from sdt.generator.lowering.grammar import Role, Rule, Symbol
from sdt_runtime.parsing.tables import END

DOT = "•"
_TOKENS_EACH_SIDE = 14
_MOST_BRACKETS = 8
_LONGEST_RULE = 24


def symbol_text(symbol: Symbol) -> str:
    return "<end>" if symbol.number == END else symbol.name


def item_text(item: Item) -> str:
    names = [symbol_text(symbol) for symbol in item.rule.right]
    before, after = names[: item.dot], names[item.dot :]
    if len(names) > _LONGEST_RULE:
        before, after = _cut(before, after)
    return " ".join([item.rule.left.name, ":", *before, DOT, *after])


def rule_text(rule: Rule) -> str:
    """A helper's rule is told by what it does, since the user never wrote it."""
    name = rule.left.name
    match rule.left.role:
        case Role.MID_RULE:
            return f"the mid-rule action {name}"
        case Role.MARKER if rule.reduction.steps:
            return f"the setting {name}"
        case Role.MARKER:
            return "the end of an inherited attribute's setting"
        case Role.REPEAT if rule.reduction.list_value == "empty" and not rule.right:
            return f"the start of {name}"
        case Role.REPEAT:
            return f"an item of {name}" if rule.right else f"an empty {name}"
        case Role.ROOT:
            return "the whole input"
    return (
        item_text(Item(rule, len(rule.right))).removesuffix(f" {DOT}") if rule.right else str(rule)
    )


def input_text(facts: Facts, before: Sequence[Symbol], after: Sequence[Symbol]) -> str:
    """A shortest input for the symbols, with the conflict's place marked."""
    sides = facts.tokens(before, from_end=True), facts.tokens(after)
    words = [[_spelling(t) for t in side if t.number != END and not t.is_hidden] for side in sides]
    left, right = _cut(*words)
    return " ".join([*left, DOT, *right])


def _cut(left: list[str], right: list[str]) -> tuple[list[str], list[str]]:
    if len(left) > _TOKENS_EACH_SIDE:
        left = ["...", *left[-_TOKENS_EACH_SIDE:]]
    if len(right) > _TOKENS_EACH_SIDE:
        right = [*right[:_TOKENS_EACH_SIDE], "..."]
    return left, right


def _spelling(token: Symbol) -> str:
    text = token.text
    return text if text and text.isprintable() and " " not in text else token.name


def draw(reading: Reading, outside: Sequence[Symbol] = ()) -> list[str]:
    """The symbols on one line, and under them a bracket for each rule, innermost first."""
    line = "".join(f"{symbol_text(symbol)} " for symbol in outside if not symbol.is_hidden)
    brackets: dict[tuple[int, int], list[Node]] = {}
    ends = 0  # of the last symbol, so that a bracket does not take in the dot
    pending: list[tuple[Node, int | None]] = [(reading.root, None)]
    while pending:
        node, start = pending.pop()
        if node.symbol is None:
            line += f"{DOT} "
        elif node.symbol.is_hidden:
            continue
        elif node.children is None or (node is reading.core and len(node.children) == 1):
            is_empty_rule = node.children is not None
            if is_empty_rule and node.symbol.role not in (Role.MID_RULE, Role.MARKER):
                line += f"<empty {node.symbol.name}>"
            else:
                line += symbol_text(node.symbol)
            ends = len(line)
            line += f" {DOT} " if is_empty_rule else " "
        elif start is None:
            pending.append((node, len(line)))
            pending += [(child, None) for child in reversed(node.children)]
        elif start < ends and node.symbol.role is not Role.ROOT:
            start += 2 * line.startswith(DOT, start)
            brackets.setdefault((start, ends), []).append(node)
    rows = [_bracket(*extent, nodes) for extent, nodes in brackets.items()]
    if len(rows) > _MOST_BRACKETS:
        rows[_MOST_BRACKETS - 1 : -1] = []
    return [line.rstrip(), *rows]


def _bracket(start: int, end: int, nodes: list[Node]) -> str:
    """Rules over the same symbols share a bracket."""
    names = [node.symbol.name for node in nodes if node.symbol]
    if len(names) > 3:
        names[1:-1] = ["..."]
    shape = "╵" if end - start < 2 else f"└{'─' * (end - start - 2)}┘"
    return f"{' ' * start}{shape} {' → '.join(names)}"
