"""The wording of a syntax error."""

from sdt_runtime.hints import NamedTuple
from sdt_runtime.parsing.misreading import misreading, reserved_word
from sdt_runtime.parsing.respelling import Repair
from sdt_runtime.parsing.slips import Costs
from sdt_runtime.parsing.tables import END, INVALID, Frame, Token
from sdt_runtime.parsing.text_scanner import TextScanner
from sdt_runtime.parsing.trial import Trials
from sdt_runtime.parsing.vocabulary import Vocabulary, is_literal
from sdt_runtime.text.diagnostics import Diagnostic, Kind, diagnose, listed, quoted

_MOST_LISTED = 10


class Wording(NamedTuple):
    """A message that serves any token of one kind after one stack of states."""

    kind: Kind
    unexpected: str
    opening: str
    shows_text: bool  # whether the token's text comes next
    closing: str
    expected: tuple[str, ...]


def syntax_error(
    vocabulary: Vocabulary, trials: Trials, before: Frame, token: Token, repair: Repair | None
) -> Diagnostic:
    names = vocabulary.scanner.tables.token_names
    kinds = _expected_kinds(vocabulary, trials, before)
    is_scanned = isinstance(vocabulary.scanner, TextScanner)
    is_here = repair is not None and repair.at[2] == token[2]
    shown = _listing(vocabulary, kinds, repair.inserted[:1] if repair and is_here else ())
    expectation = _expectation(shown)
    message, details = _unexpected(vocabulary, token) + expectation, []
    if cause := misreading(vocabulary, token, kinds):
        details = [cause]
    # Which name or number is missing is anyone's guess, so those are not claimed.
    elif (
        repair and is_here and not repair.deleted and all(map(vocabulary.is_fixed, repair.inserted))
    ):
        missing = _inserted(vocabulary, repair)
        where = "at" if token[0] == END else "before"
        message = f"missing {missing} {where} {_describe(vocabulary, token)}"
        message += "" if shown == [missing] else expectation
    elif repair and (token[0] != INVALID or (repair.inserted and is_scanned)):
        is_for_operand = is_here and len(repair.inserted) == len(repair.deleted) == 1
        is_for_operand = is_for_operand and repair.inserted[0] not in vocabulary.texts
        keyword = reserved_word(vocabulary, token, kinds) if is_for_operand else None
        details = [keyword or _assumption(vocabulary, repair, is_here)]
    diagnostic = diagnose("error", message, vocabulary.place_of(token), *details)
    diagnostic = diagnostic._replace(expected=tuple(names[kind] for kind in kinds))
    diagnostic.kind, diagnostic.found = _kind_of(token), vocabulary.text_of(token)
    diagnostic.unexpected = _name_of(vocabulary, token)
    return diagnostic


def plain_wording(vocabulary: Vocabulary, trials: Trials, before: Frame, token: Token) -> Wording:
    """What was found and what was expected, with no guess at a cause or a repair."""
    kinds = _expected_kinds(vocabulary, trials, before)
    opening, text = _unexpected(vocabulary, token), quoted(vocabulary.text_of(token))
    shows_text = token[0] != INVALID and opening.endswith(text)
    return Wording(
        _kind_of(token),
        _name_of(vocabulary, token),
        opening.removesuffix(text) if shows_text else opening,
        shows_text,
        _expectation(_listing(vocabulary, kinds, ())),
        tuple(vocabulary.scanner.tables.token_names[kind] for kind in kinds),
    )


def _kind_of(token: Token) -> Kind:
    return "character" if token[0] == INVALID else "syntax"


def _name_of(vocabulary: Vocabulary, token: Token) -> str:
    scanner = vocabulary.scanner
    return (
        "" if token[0] == INVALID else scanner.tables.token_names[scanner.declared_kind(token[0])]
    )


def _expected_kinds(vocabulary: Vocabulary, trials: Trials, before: Frame) -> list[int]:
    names = vocabulary.scanner.tables.token_names
    kinds = [kind for kind, _ in trials.successors(before)]
    return sorted(kinds, key=lambda kind: _alphabetical(kind, names[kind]))


def _unexpected(vocabulary: Vocabulary, token: Token) -> str:
    found = _describe(vocabulary, token)
    return f"unexpected {found.removeprefix('the ') if token[0] == END else found}"


def _expectation(shown: list[str]) -> str:
    return f"; expected {listed(shown)}" if shown else ""


def _alphabetical(kind: int, name: str) -> tuple[bool, bool, str]:
    """Named tokens, then literals; the end of the input last."""
    return kind == END, is_literal(name), name


def _listing(vocabulary: Vocabulary, kinds: list[int], proposed: tuple[int, ...]) -> list[str]:
    # If no text gives any of them, the grammar's author needs to see which they are.
    may_end = vocabulary.scanner.mode.may_end
    kinds = [x for x in kinds if (may_end if x == END else x in vocabulary.possible)] or kinds
    kinds = sorted(kinds, key=lambda kind: _alphabetical(kind, vocabulary.shown(kind)))
    if len(kinds) > _MOST_LISTED:
        costs = Costs(vocabulary)
        kinds.sort(key=lambda kind: (kind not in proposed, costs.rank(kind)))
    shown = list(dict.fromkeys(map(vocabulary.shown, kinds)))
    if len(shown) > _MOST_LISTED:
        return [*shown[: _MOST_LISTED - 2], f"one of {len(shown) - _MOST_LISTED + 2} more"]
    return shown


def _assumption(vocabulary: Vocabulary, repair: Repair, is_here: bool) -> str:
    deleted = " ".join(_describe(vocabulary, each, briefly=True) for each in repair.deleted)
    if not repair.inserted:
        change = f"without {deleted}"
    elif repair.deleted:
        change = f"with {_inserted(vocabulary, repair)} in place of {deleted}"
    else:
        change = f"with {_inserted(vocabulary, repair)} before {_describe(vocabulary, repair.at)}"
    if not is_here:
        place = vocabulary.place_of(repair.at)
        change += f", at line {place.line}, column {place.column}"
    return f"the input would fit {change}"


def _inserted(vocabulary: Vocabulary, repair: Repair) -> str:
    return repair.respelt or " ".join(map(vocabulary.shown, repair.inserted))


def _describe(vocabulary: Vocabulary, token: Token, briefly: bool = False) -> str:
    scanner, text = vocabulary.scanner, quoted(vocabulary.text_of(token))
    if token[0] == INVALID:
        return text if briefly else scanner.describe_invalid(token[2])
    kind = scanner.declared_kind(token[0])
    name = scanner.tables.token_names[kind]
    if kind == END or is_literal(name) or kind in scanner.lexicon.layout or text == "''":
        return name
    if vocabulary.is_fixed(kind):
        # The value of a token from the caller's scanner need not be its text.
        return text if isinstance(scanner, TextScanner) else vocabulary.shown(kind)
    return f"{name} {text}"
