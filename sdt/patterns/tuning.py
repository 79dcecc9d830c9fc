"""Writes a pattern again, with no groups, in the forms that `re` runs fastest.

`re` is quick over a run of one class, and passes over a choice by its first character. It is slow
to enter a repeated group, and to keep a way back that it will never take.
"""

import re
from collections.abc import Sequence
from typing import Any

from sdt.patterns.contest import never_gives_back
from sdt.patterns.nfa import Nfa
from sdt.patterns.syntax import ANY, ATOMS, ENDLESS, atom_text, parse

Items = Sequence[tuple[Any, Any]]

_FLAGS = {"a": re.ASCII, "i": re.IGNORECASE, "s": re.DOTALL}
_LONGEST_COPIED = 80
_BATCH = 500


def tuned(tree: Any) -> str:
    """It matches as the pattern does, if its automaton is exact and what follows cannot fail."""
    flags = tree.state.flags & ~re.UNICODE
    return _with_flags(_sequence(tree, flags, is_final=True), flags, 0)


def repeated(body: str, is_final: bool) -> str:
    """`(?:body)*`, entered only where the body has matched once."""
    rest = f"{_rounds(body, is_final)}*"
    return f"(?:{body}{rest}|)" if len(body) <= _LONGEST_COPIED else rest


def _rounds(body: str, is_final: bool) -> str:
    """What to repeat. `re` keeps a way back into each round, and an atomic batch drops those.

    A possessive repeat would too, but before Python 3.11.5 it can match a group wrongly.
    """
    return f"(?>(?:{body}){{1,{_BATCH}}})" if is_final else f"(?:{body})"


def _with_flags(text: str, added: int, removed: int) -> str:
    on, off = ("".join(c for c, flag in _FLAGS.items() if flag & each) for each in (added, removed))
    on += "u" if added & re.UNICODE else ""
    return f"(?{on}{off and '-' + off}:{text})" if on or off else text


def _sequence(items: Items, flags: int, is_final: bool) -> str:
    """`is_final`: nothing after these can fail, so `re` never comes back into them."""
    texts, rest_can_fail = [], False
    for at in reversed(range(len(items))):
        op, argument = str(items[at][0]), items[at][1]
        stays = is_final and (not rest_can_fail or _is_safe_loop(items[at:], flags))
        texts.append(_item(op, argument, flags, stays, is_first=at == 0))
        rest_can_fail |= op != "MAX_REPEAT" or argument[0] > 0
    return "".join(reversed(texts))


def _is_safe_loop(items: Items, flags: int) -> bool:
    """Whether these start with a repeated group that the rest gains nothing by going back into."""
    (op, argument), *rest = items
    if str(op) != "MAX_REPEAT" or argument[1] != ENDLESS or _atom(argument[2]):
        return False
    texts = (_sequence(each, flags, is_final=False) for each in (argument[2], rest))
    return never_gives_back(*(Nfa(parse(_with_flags(x, flags & ~re.UNICODE, 0))) for x in texts))


def _item(op: str, argument: Any, flags: int, is_final: bool, is_first: bool) -> str:
    if op in ATOMS:
        return atom_text(op, argument)
    if op == "BRANCH":
        return _choice(argument[1], flags, is_final)
    if op == "SUBPATTERN":
        _, added, removed, items = argument
        inner = (flags | added) & ~removed & ~(re.ASCII if added & re.UNICODE else 0)
        return _with_flags(_sequence(items, inner, is_final), added, removed)
    least, most, items = argument
    count = _count(least, most)
    if op == "MIN_REPEAT":
        return f"{_atom(items) or f'(?:{_sequence(items, flags, False)})'}{count}?"
    if atom := _atom(items):
        run = f"{atom}{atom}*" if is_first and count == "+" else atom + count
        return run + "+" * is_final
    if count == "*" and (unrolled := _unrolled(items, flags, is_final)):
        return unrolled
    body = _sequence(items, flags, is_final and least <= 1)
    if count == "*":
        return repeated(body, is_final)
    if count == "+":
        return f"{_rounds(body, is_final)}+"
    return f"(?:{body}|)" if count == "?" else f"(?:{body}){count}"


def _choice(choices: Sequence[Items], flags: int, is_final: bool) -> str:
    texts = [_sequence(each, flags, is_final) for each in choices]
    return texts[0] if len(texts) == 1 else f"(?:{'|'.join(texts)})"


def _count(least: int, most: int) -> str:
    signs = {(0, 1): "?", (0, ENDLESS): "*", (1, ENDLESS): "+"}
    return signs.get((least, most)) or f"{{{least},{'' if most == ENDLESS else most}}}"


def _bare(items: Items) -> Items:
    """Without the groups around them that change nothing."""
    while len(items) == 1 and str(items[0][0]) == "SUBPATTERN" and not any(items[0][1][1:3]):
        items = items[0][1][3]
    return items


def _atom(items: Items) -> str | None:
    items = _bare(items)
    if len(items) == 1 and str(items[0][0]) in ATOMS:
        return atom_text(str(items[0][0]), items[0][1])
    atoms = [_atom(choice) for choice in _choices(items)]
    # `(.|\n)`, the usual way to say "any character"
    if "." in atoms and all(atoms) and any(re.match(atom, "\n") for atom in filter(None, atoms)):
        return ANY
    return None


def _choices(items: Items) -> Sequence[Items]:
    items = _bare(items)
    return items[0][1][1] if len(items) == 1 and str(items[0][0]) == "BRANCH" else []


def _unrolled(items: Items, flags: int, is_final: bool) -> str | None:
    """`(?:a|b)*` as `a*(?:ba*)*`, where `a` is one character: the inside of a string."""
    choices = _choices(items)
    for at, choice in enumerate(choices):
        atom = _atom(choice)
        if atom and all(_starts_outside(atom, each, flags) for each in choices[:at]):
            run = f"{atom}*{'+' * is_final}"
            others = _choice([*choices[:at], *choices[at + 1 :]], flags, is_final)
            return run + repeated(others + run, is_final)
    return None


def _starts_outside(atom: str, items: Items, flags: int) -> bool:
    if not items or str(items[0][0]) != "LITERAL" or flags & re.IGNORECASE:
        return False
    return not re.match(_with_flags(atom, flags & ~re.UNICODE, 0), chr(items[0][1]))
