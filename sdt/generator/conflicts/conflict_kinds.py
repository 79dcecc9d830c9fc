"""What to call each kind of conflict, and what is known of it when no cure is found."""

from enum import Enum, auto
from typing import NamedTuple

from sdt.generator.conflicts.causes import Cause, Kind
from sdt.generator.lowering.grammar import Grammar, Role, Rule, Symbol
from sdt_runtime.text.diagnostics import listed

_MOST_NAMES = 8
_SHARING = " Write one empty rule, such as M : %empty { $$ = nextquad() }, and use it in each."


class Finding(Enum):
    """What the search for an example showed."""

    AMBIGUOUS = auto()
    SAME_PREFIX = auto()  # no input with two parses was found
    MERGED_STATES = auto()  # the grammar is LR(1) here, but not LALR(1)
    UNKNOWN = auto()


class Advice(NamedTuple):
    title: str
    hint: str


def some_names(symbols: list[Symbol], conjunction: str) -> str:
    names = list(dict.fromkeys(symbol.name for symbol in symbols))
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 2 :] = [f"{len(names) - _MOST_NAMES + 2} others"]
    return listed(names, conjunction)


def advice(grammar: Grammar, cause: Cause, finding: Finding) -> Advice:
    token = cause.conflicts[0].token.name
    culprit = cause.culprit.name if cause.culprit else ""
    match cause.kind:
        case Kind.DANGLING_ELSE:
            return Advice(
                "a dangling else",
                f"Shifting gives {token} to the nearest construct, as most languages do."
                " If you want that, count the conflict in %expect.",
            )
        case Kind.PRECEDENCE:
            return Advice(
                _missing_precedence(grammar, cause),
                "Precedence settles a conflict only if both the token and the rule have one."
                " A rule has that of its %prec, or else of its last token.",
            )
        case Kind.MARKER_BEFORE_ELSE:
            return Advice(
                f"the {_marker_kind(cause.culprit)} {culprit} stands before {token}",
                f"The parser must reduce it before it knows which construct {token} belongs to.",
            )
        case Kind.MARKER if finding is not Finding.MERGED_STATES:
            return Advice(
                _marker_title(cause.markers),
                "The parser must reduce it before it knows which alternative it is in. Alternatives"
                " that begin alike need the very same markers until they differ."
                + (
                    _SHARING
                    if sum(each.role is not Role.MARKER for each in cause.markers) > 1
                    else ""
                ),
            )
        case Kind.EMPTY_REPEAT:
            return Advice(
                f"the item of {culprit} can be empty",
                "Nothing tells how many empty items there are. An item must match at least one"
                " token; only the list or option around it may be empty.",
            )
        case Kind.SAME_RULE:
            return Advice("the same alternative is written twice", "Only the first is ever used.")
    return _by_finding(cause, finding)


def _missing_precedence(grammar: Grammar, cause: Cause) -> str:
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
    titles = []
    if unranked:
        titles.append(f"no precedence for {some_names(unranked, 'and')}")
    if unassociated:
        titles.append(f"no associativity for {some_names(unassociated, 'and')}")
    if tokenless:
        titles.append(f"no precedence for {tokenless[0]}")
    return "; ".join(titles)


def _marker_kind(marker: Symbol | None) -> str:
    kinds = {Role.MID_RULE: "mid-rule action", Role.MARKER: "setting"}
    return kinds.get(marker.role, "marker") if marker else "marker"


def _marker_title(markers: list[Symbol]) -> str:
    kind, *other_kinds = dict.fromkeys(map(_marker_kind, markers))
    if len(markers) == 1:
        return f"the {kind} comes before the parser knows the alternative"
    count = "two" if len(markers) == 2 else len(markers)
    return "markers clash" if other_kinds else f"{count} {kind}s clash"


def _by_finding(cause: Cause, finding: Finding) -> Advice:
    if finding is Finding.MERGED_STATES:
        return Advice(
            "LALR(1) merges two states that should stay apart",
            "The two contexts stay apart only if they do not share these rules.",
        )
    if finding is Finding.AMBIGUOUS:
        hint = "Decide which reading you mean, and rewrite the rules so that only that one is left."
        if not cause.conflicts[0].is_shift:
            hint += " If only a symbol table can tell, use one rule and decide in its action."
        return Advice("the grammar is ambiguous", hint)
    return Advice(
        "one token of lookahead cannot decide",
        "No input with two parses was found, so later tokens may tell. The choice is put off"
        " until then if both readings share their rules until they differ.",
    )
