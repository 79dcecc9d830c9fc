"""Runs the parser with no actions, to see what it would do.

A trial's stack is a frame of the real stack, or one of the same shape with no value or mark.
"""

from sdt_runtime.parsing.tables import ACCEPT, END, FIRST_TOKEN, Frame, Tables

ACCEPTED: Frame = ([], None, None, None)

# Only a grammar with a cycle reduces this often in a row without getting lower in the stack.
_ENDLESS = 100_000


class EndlessReductions(Exception):
    pass


def advance(tables: Tables, top: Frame, kind: int) -> Frame | None:
    """The stack after the token is shifted; ACCEPTED; or None if it does not fit."""
    try:
        return advance_or_raise(tables, top, kind)
    except EndlessReductions:
        return None


def advance_or_raise(tables: Tables, top: Frame, kind: int) -> Frame | None:
    rules = tables.rules
    height = spins = 0
    while True:
        action = top[0][kind]
        if action.__class__ is list:
            return action, None, None, top
        if action <= ACCEPT:
            return ACCEPTED if action == ACCEPT else None
        left, length, _ = rules[action]
        height += 1 - length
        while length:
            top = top[3]
            length -= 1
        top = top[0][left], None, None, top
        if height < 0:
            height = spins = 0
        elif (spins := spins + 1) > _ENDLESS:
            raise EndlessReductions


def expected(tables: Tables, top: Frame) -> list[int]:
    """Exactly the kinds of token that could come next."""
    kinds = [*range(FIRST_TOKEN, len(tables.token_names)), END]
    return [kind for kind in kinds if advance(tables, top, kind)]
