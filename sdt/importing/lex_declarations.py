"""Writes the scanner's part of the `.sdt` file."""

from dataclasses import dataclass, field

from sdt.generator.reading.problems import Span
from sdt.importing import layout
from sdt.importing.lex_tree import Named, Tree, regex_of, with_each_part
from sdt.importing.symbol_names import Names, literal
from sdt_runtime.parsing.lexicon import INITIAL


@dataclass
class Entry:
    """One declaration. `token` is a key of `Names`, or None for ignored text."""

    token: str | None
    regex: str
    modes: tuple[str, ...]
    text: str | None = None  # if it is written as a literal, and so wins every tie
    code: list[str] = field(default_factory=list)
    comments: list[Span] = field(default_factory=list)
    tree: Tree | None = None  # the same as the regex, with the names of definitions
    is_ending: bool = False  # it is for <<EOF>>, and its regex is empty


class DeclarationWriter:
    def __init__(self, names: Names, modes: dict[str, str]) -> None:
        self.names = names
        self.modes = modes
        self._parts: dict[str, Tree] = {}

    def lines(self, entries: list[Entry]) -> list[str]:
        lines: list[str] = []
        for entry in entries:
            for comment in entry.comments:
                lines += layout.comment_lines(comment)
            lines += self._declaration(entry)
        return [*(f"%pattern {name} /{regex_of(x)}/" for name, x in self._parts.items()), *lines]

    def _with_parts_declared(self, tree: Tree) -> Tree:
        """A definition that had to be reordered for one use stands there in full."""
        tree = with_each_part(tree, self._with_parts_declared)
        if isinstance(tree, Named) and self._parts.setdefault(tree.name, tree.item) != tree.item:
            return tree.item
        return tree

    def _pattern(self, entry: Entry) -> str:
        if entry.is_ending:
            return "<<EOF>>"
        if entry.text:
            return literal(entry.text)
        return f"/{regex_of(self._with_parts_declared(entry.tree)) if entry.tree else entry.regex}/"

    def _declaration(self, entry: Entry) -> list[str]:
        name = self.names.spelt(entry.token) if entry.token else ""
        pattern = self._pattern(entry)
        modes = f"<{', '.join(self.modes[mode] for mode in entry.modes)}>"
        if len(entry.modes) == len(self.modes):
            modes = "<*>"
        if entry.modes == (INITIAL,):
            modes = ""
        is_implicit = name == pattern and not modes
        words = ["%token" if name else "%ignore", modes, "" if name == pattern else name, pattern]
        head = " ".join(filter(None, words))
        # An action that is only a comment would slow the scanner down for nothing.
        if all(line.startswith("#") for line in entry.code):
            if entry.is_ending and not name:
                return entry.code
            if len(entry.code) == 1:
                return [f"{head}  {entry.code[0]}"]
            return [*entry.code, head] if entry.code or not is_implicit else []
        return layout.with_action(head, entry.code, 0)
