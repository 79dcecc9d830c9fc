"""One way to read the input around a conflict, as a tree that grows outward from it."""

from collections import deque
from dataclasses import dataclass

from sdt.generator.conflicts.facts import Item
from sdt.generator.lowering.grammar import Grammar, Rule, Symbol


@dataclass(eq=False)
class Node:
    symbol: Symbol | None  # None marks the place of the conflict
    children: "list[Node] | None" = None  # None for a leaf


class Reading:
    def __init__(self, item: Item) -> None:
        self.item = item
        children = [Node(symbol) for symbol in item.rule.right]
        # The leaves to the right of the conflict that are still to be looked at.
        self.pending = deque(children[item.dot :])
        self.behind = item.dot  # how many leaves lie to the left of it
        self.core = self.root = Node(item.rule.left, children)
        children.insert(item.dot, Node(None))

    def rise(self, parent: Item) -> None:
        children = [Node(symbol) for symbol in parent.rule.right]
        children[parent.dot] = self.root
        self.pending += children[parent.dot + 1 :]
        self.behind += parent.dot
        self.root = Node(parent.rule.left, children)

    def expand(self, rule: Rule | None) -> None:
        """Derive the first pending leaf by a rule, or with None derive nothing from it."""
        children = [Node(symbol) for symbol in rule.right] if rule else []
        self.pending.popleft().children = children
        self.pending.extendleft(reversed(children))

    def rules(self, grammar: Grammar) -> list[Rule]:
        """Those that it uses, the outermost first."""
        found, nodes = [], [self.root]
        for node in nodes:
            if node.symbol and node.children is not None:
                nodes += node.children
                right = tuple(child.symbol for child in node.children if child.symbol)
                found += [rule for rule in grammar.rules_of[node.symbol] if rule.right == right]
        return found

    def around(self) -> tuple[list[Symbol], list[Symbol]]:
        """The leaves before the conflict, and those after it."""
        sides: list[list[Symbol]] = [[]]
        pending = [self.root]
        while pending:
            node = pending.pop()
            if node.symbol is None:
                sides.append([])
            elif node.children is None:
                sides[-1].append(node.symbol)
            else:
                pending += reversed(node.children)
        return sides[0], sides[1]
