"""What to call each kind of conflict, and what to do about it."""

from enum import Enum, auto
from typing import NamedTuple

from sdt.conflicts.causes import Cause, Kind
from sdt.lowering.grammar import Grammar, Role, Rule, Symbol
from sdt_runtime.text.diagnostics import listed

_MOST_NAMES = 8


class Finding(Enum):
    """What the search for an example showed."""

    AMBIGUOUS = auto()
    SAME_PREFIX = auto()  # no input with two parses was found
    MERGED_STATES = auto()  # the grammar is LR(1) here, but not LALR(1)
    UNKNOWN = auto()


class Advice(NamedTuple):
    title: str
    cure: str


def some_names(symbols: list[Symbol], conjunction: str) -> str:
    names = list(dict.fromkeys(symbol.name for symbol in symbols))
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 2 :] = [f"{len(names) - _MOST_NAMES + 2} others"]
    return listed(names, conjunction)


def advice(grammar: Grammar, cause: Cause, finding: Finding) -> Advice:
    conflict = cause.conflicts[0]
    token = conflict.token.name
    culprit = cause.culprit.name if cause.culprit else ""
    match cause.kind:
        case Kind.DANGLING_ELSE:
            return _dangling_else(grammar, cause)
        case Kind.PRECEDENCE:
            return _precedence(grammar, cause)
        case Kind.MARKER_BEFORE_ELSE:
            return Advice(
                f"the {_marker_kind(cause.culprit)} {culprit} stands before {token}",
                f"Move it to just after {token}; it emits at the same point in the code."
                " That leaves the usual dangling else, which shifting gets right.",
            )
        case Kind.MARKER if finding is not Finding.MERGED_STATES:
            return _marker(cause)
        case Kind.EMPTY_REPEAT:
            return Advice(
                f"the item of {culprit} can be empty",
                "Nothing tells how many empty items there are. Make the item match at least one"
                " token, and let the list or option around it be what is empty.",
            )
        case Kind.SAME_RULE:
            return Advice("the same alternative is written twice", "Remove one of them.")
    return _by_finding(cause, finding)


def _dangling_else(grammar: Grammar, cause: Cause) -> Advice:
    conflict = cause.conflicts[0]
    token = conflict.token.name
    source = grammar.precedence_token(conflict.loser)
    cure = (
        f"Shifting gives {token} to the nearest construct, as most languages do. To say so, write"
    )
    if conflict.loser.left.role is Role.REPEAT:
        return Advice("a dangling else", f"{cure} %expect with the number of such conflicts.")
    lower = source.name if source else "THEN"
    cure += f" %precedence {lower} and under it %precedence {token}"
    if source is None:
        cure += f", and end the short alternative with %prec {lower}"
    return Advice("a dangling else", f"{cure}. Or count it in %expect.")


def _precedence(grammar: Grammar, cause: Cause) -> Advice:
    unranked: list[Symbol] = []
    unassociated: list[Symbol] = []
    tokenless: list[Rule] = []
    for conflict in cause.conflicts:
        source = grammar.precedence_token(conflict.loser)
        if source is None:
            tokenless.append(conflict.loser)
        elif source.precedence and conflict.token.precedence:
            unassociated.append(conflict.token)
        unranked += [each for each in (source, conflict.token) if each and not each.precedence]
    titles, cures = [], []
    if unranked:
        titles.append(f"no precedence for {some_names(unranked, 'and')}")
        cures.append(
            f"Declare each with %left, %right or %nonassoc, as in %left {unranked[0].name};"
            " a later line binds tighter."
        )
    if unassociated:
        titles.append(f"no associativity for {some_names(unassociated, 'and')}")
        cures.append("Equal levels need %left, %right or %nonassoc, not %precedence.")
    if tokenless:
        titles.append(f"no precedence for {tokenless[0]}")
        cures.append(
            "A rule takes the precedence of its last token. Where it has none, end it with %prec"
            " and a token, or write an alternative for each operator."
        )
    return Advice("; ".join(titles), " ".join(cures))


def _marker_kind(marker: Symbol | None) -> str:
    role = marker.role if marker else None
    return (
        "mid-rule action"
        if role is Role.MID_RULE
        else "setting"
        if role is Role.MARKER
        else "marker"
    )


def _marker(cause: Cause) -> Advice:
    conflict = cause.conflicts[0]
    kind = _marker_kind(cause.culprit)
    winner = conflict.winners[0].rule
    if not conflict.is_shift and not winner.right and not conflict.loser.right:
        return Advice(
            f"two {kind}s clash"
            if winner.left.role is conflict.loser.left.role
            else "markers clash",
            "The parser must choose before it knows which alternative it is in. If they do the"
            " same, put that in one empty rule and use it in both. If not, move them to after the"
            " point where the alternatives differ.",
        )
    return Advice(
        f"the {kind} comes before the parser knows the alternative",
        "Move it to after the point where the alternatives differ, or give them all the same"
        " marker there: one empty rule that holds the action.",
    )


def _by_finding(cause: Cause, finding: Finding) -> Advice:
    conflict = cause.conflicts[0]
    if finding is Finding.MERGED_STATES:
        return Advice(
            "LALR(1) merges two states that should stay apart",
            "Give each of the two contexts its own rule, or write the rules' symbols in place.",
        )
    if finding is Finding.AMBIGUOUS:
        settle = (
            "If shifting is what you want, count it in %expect or give both a precedence."
            if conflict.is_shift
            else "If only a symbol table can tell, use one rule and decide in its action."
        )
        return Advice(
            "the grammar is ambiguous",
            f"Rewrite the rules so that only one reading is left. {settle}",
        )
    return Advice(
        "one token of lookahead cannot decide",
        "No input with two parses was found, so later tokens may tell. Put the choice off until"
        f" then: write the alternatives of {conflict.loser.left.name} in place where it is used,"
        " or let both readings share one rule until they differ.",
    )
