"""Writes a pattern again, with no groups, in the forms that `re` runs fastest.

`re` is quick over a run of one class, and passes over a choice by its first character. It is slow
to enter a repeated group, and to keep a way back that it will never take. So one pass commits
the repeats that need no way back, and another chooses the form of each.
"""

from dataclasses import replace

from sdt.generator.patterns.contest import never_gives_back
from sdt.generator.patterns.nfa import Nfa
from sdt.generator.patterns.regex_tree import (
    ANY,
    Atom,
    Choice,
    Greed,
    Repeat,
    Sequence,
    Tree,
    choice,
    has_empty_rounds,
    sequence,
    walk,
    with_flags,
)
from sdt.generator.patterns.syntax import compiled

_LONGEST_COPIED = 80
_BATCH = 500


def tuned(tree: Tree) -> str:
    """It matches as the pattern does, if its automaton is exact and what follows cannot fail."""
    flags = {x.flags for x in walk(tree) if isinstance(x, Atom) and x.text not in (".", ANY)}
    shared = flags.pop() if len(flags) == 1 else ""
    return with_flags(_Writer(shared).text(_committed(tree)), shared)


def repeated(body: str, greed: Greed) -> str:
    """`(?:body)*`, entered only where the body has matched once."""
    rest = f"{_rounds(body, greed)}*"
    return f"(?:{body}{rest}|)" if len(body) <= _LONGEST_COPIED else rest


def _rounds(body: str, greed: Greed) -> str:
    """What to repeat. `re` keeps a way back into each round, and an atomic batch drops those.

    A possessive repeat would too, but before Python 3.11.5 it can match a group wrongly.
    """
    return f"(?>(?:{body}){{1,{_BATCH}}})" if greed is Greed.COMMITTED else f"(?:{body})"


def _committed(tree: Tree) -> Tree:
    """For a tree that `re` never comes back into once it has matched."""
    match tree:
        case Choice(items):
            return Choice(tuple(map(_committed, items)))
        case Sequence(items):
            # Nothing can fail after the last item that cannot be skipped.
            last = max((at for at, item in enumerate(items) if not _is_optional(item)), default=0)
            return sequence(
                _committed(item) if at >= last or _is_safe_loop(item, items[at + 1 :]) else item
                for at, item in enumerate(items)
            )
        case Repeat(item, least, most, Greed.GREEDY) if not has_empty_rounds(tree):
            # If a second round has to follow, it may fail and go back into the first.
            return Repeat(_committed(item) if least <= 1 else item, least, most, Greed.COMMITTED)
    return tree


def _is_optional(tree: Tree) -> bool:
    return isinstance(tree, Repeat) and tree.least == 0


def _is_safe_loop(tree: Tree, rest: tuple[Tree, ...]) -> bool:
    """Whether it is a repeated group that the rest gains nothing by going back into."""
    if not isinstance(tree, Repeat) or tree.most is not None or _as_atom(tree.item):
        return False
    return tree.greed is Greed.GREEDY and never_gives_back(Nfa(tree.item), Nfa(Sequence(rest)))


class _Writer:
    def __init__(self, flags: str) -> None:
        self._flags = flags  # those that are in force around the text

    def text(self, tree: Tree, is_first: bool = True) -> str:
        match tree:
            case Atom():
                return tree.text if tree.flags == self._flags else tree.regex
            case Sequence(items):
                return "".join([self.text(item, at == 0) for at, item in enumerate(items)])
            case Choice(items):
                return f"(?:{'|'.join(map(self.text, items))})"
        assert isinstance(tree, Repeat), "nothing else has an exact automaton"
        if atom := _as_atom(tree.item):
            return self._run(self.text(atom), tree, is_first)
        return self._loop(tree)

    def _run(self, atom: str, repeat: Repeat, is_first: bool) -> str:
        count = _count(repeat)
        if repeat.greed is Greed.LAZY:
            return f"{atom}{count}?"
        run = f"{atom}{atom}*" if is_first and count == "+" else atom + count
        return f"{run}+" if repeat.greed is Greed.COMMITTED else run

    def _loop(self, repeat: Repeat) -> str:
        count = _count(repeat)
        if repeat.greed is Greed.LAZY or has_empty_rounds(repeat):
            return f"(?:{self.text(repeat.item)}){count}{'?' * (repeat.greed is Greed.LAZY)}"
        if count == "*" and (split := _split_off_atom(repeat.item)):
            # `(?:a|b)*` as `a*(?:ba*)*`: the inside of a string
            atom, others = split
            run = self.text(replace(repeat, item=atom))
            return run + repeated(self.text(others) + run, repeat.greed)
        body = self.text(repeat.item)
        if count == "*":
            return repeated(body, repeat.greed)
        if count == "+":
            return f"{_rounds(body, repeat.greed)}+"
        return f"(?:{body}|)" if count == "?" else f"(?:{body}){count}"


def _count(repeat: Repeat) -> str:
    signs = {(0, 1): "?", (0, None): "*", (1, None): "+"}
    most = "" if repeat.most is None else repeat.most
    return signs.get((repeat.least, repeat.most)) or f"{{{repeat.least},{most}}}"


def _as_atom(tree: Tree) -> Atom | None:
    if not isinstance(tree, Choice):
        return tree if isinstance(tree, Atom) else None
    # `(.|\n)`, the usual way to say "any character"
    atoms = [atom.regex for item in tree.items if (atom := _as_atom(item))]
    if (
        len(atoms) == len(tree.items)
        and "." in atoms
        and any(compiled(x).match("\n") for x in atoms)
    ):
        return Atom(ANY)
    return None


def _split_off_atom(tree: Tree) -> tuple[Atom, Tree] | None:
    """A choice of one character that may as well be tried first, and the other choices."""
    items = tree.items if isinstance(tree, Choice) else ()
    for at, item in enumerate(items):
        atom = _as_atom(item)
        if atom and all(_starts_outside(atom, earlier) for earlier in items[:at]):
            return atom, choice([*items[:at], *items[at + 1 :]])
    return None


def _starts_outside(atom: Atom, tree: Tree) -> bool:
    """Whether the tree starts with one fixed character, which the atom does not match."""
    first = tree.items[0] if isinstance(tree, Sequence) and tree.items else tree
    if not isinstance(first, Atom) or "i" in first.flags or first.text.startswith("["):
        return False
    return bool(first.ranges) and not compiled(atom.regex).match(chr(first.ranges[0][0]))
