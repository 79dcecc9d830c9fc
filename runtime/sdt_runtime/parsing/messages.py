"""The wording of a syntax error."""

from sdt_runtime.parsing.repair import Repair
from sdt_runtime.parsing.scanner import Scanner
from sdt_runtime.parsing.tables import END, INVALID, Frame, Token
from sdt_runtime.parsing.trial import Trials
from sdt_runtime.text.diagnostics import Diagnostic, listed, quoted
from sdt_runtime.text.source import diagnose

_MOST_LISTED = 10


def syntax_error(
    scanner: Scanner, trials: Trials, before: Frame, token: Token, repair: Repair | None = None
) -> Diagnostic:
    names = _expected_names(scanner, trials, before)
    shown = names
    if len(names) > _MOST_LISTED:
        shown = [*names[: _MOST_LISTED - 2], f"one of {len(names) - _MOST_LISTED + 2} more"]
    expectation = f"; expected {listed(shown)}" if shown else ""
    found = describe(scanner, token).removeprefix("the " if token[0] == END else "")
    message, details = f"unexpected {found}{expectation}", []
    if repair and _is_missing_literals(scanner, repair, token):
        missing = _names(scanner, repair)
        where = "at" if token[0] == END else "before"
        message = f"missing {missing} {where} {describe(scanner, token)}"
        message += "" if names == [missing] else expectation
    elif repair:
        details = _assumption(scanner, repair, token)
    place = scanner.token_place(token[2])
    return diagnose("error", message, place, *details)._replace(expected=tuple(names))


def _is_missing_literals(scanner: Scanner, repair: Repair, token: Token) -> bool:
    """Which name or number is missing is anyone's guess, so those are not claimed."""
    is_here = repair.at[2] == token[2]
    is_fixed = all(kind in scanner.fixed_kinds for kind in repair.inserted)
    return is_here and is_fixed and not repair.deleted


def _assumption(scanner: Scanner, repair: Repair, token: Token) -> list[str]:
    if token[0] == INVALID and not repair.inserted:
        return []
    deleted = " ".join(describe(scanner, each, briefly=True) for each in repair.deleted)
    if not repair.inserted:
        change = f"without {deleted}"
    elif repair.deleted:
        change = f"with {_names(scanner, repair)} in place of {deleted}"
    else:
        change = f"with {_names(scanner, repair)} before {describe(scanner, repair.at)}"
    if repair.at[2] != token[2]:
        place = scanner.token_place(repair.at[2])
        change += f", at line {place.line}, column {place.column}"
    return [f"the input would fit {change}"]


def _names(scanner: Scanner, repair: Repair) -> str:
    return " ".join(scanner.tables.token_names[kind] for kind in repair.inserted)


def _expected_names(scanner: Scanner, trials: Trials, before: Frame) -> list[str]:
    """Named tokens, then literals, each in alphabetical order; the end of the input last."""
    names = scanner.tables.token_names
    kinds = [kind for kind, _ in trials.successors(before)]
    kinds.sort(key=lambda kind: (kind == END, _is_literal(names[kind]), names[kind]))
    return [names[kind] for kind in kinds]


def describe(scanner: Scanner, token: Token, briefly: bool = False) -> str:
    kind, _, mark = token
    if kind == INVALID:
        return quoted(scanner.text_of(mark)) if briefly else scanner.describe_invalid(mark)
    name = scanner.tables.token_names[scanner.declared_kind(kind)]
    if kind == END or _is_literal(name):
        return name
    return f"{name} {quoted(scanner.text_of(mark))}"


def _is_literal(name: str) -> bool:
    return name.startswith(("'", '"'))
