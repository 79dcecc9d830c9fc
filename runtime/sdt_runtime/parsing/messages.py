"""The wording of a syntax error."""

from sdt_runtime.parsing.scanner import Scanner
from sdt_runtime.parsing.tables import END, INVALID, Frame, Token
from sdt_runtime.parsing.trial import expected
from sdt_runtime.text.diagnostics import Diagnostic, listed, quoted
from sdt_runtime.text.source import diagnose


def syntax_error(scanner: Scanner, before: Frame, token: Token) -> Diagnostic:
    message = f"unexpected {describe(scanner, token)}"
    if names := expected_names(scanner, before):
        message += f"; expected {listed(names)}"
    return diagnose("error", message, scanner.token_place(token[2]))


def expected_names(scanner: Scanner, before: Frame) -> list[str]:
    """Named tokens, then literals, each in alphabetical order; the end of the input last."""
    names = scanner.tables.token_names
    kinds = expected(scanner.tables, before)
    kinds.sort(key=lambda kind: (kind == END, _is_literal(names[kind]), names[kind]))
    return [names[kind] for kind in kinds]


def describe(scanner: Scanner, token: Token) -> str:
    kind, _, mark = token
    if kind == INVALID:
        return scanner.describe_invalid(mark)
    name = scanner.tables.token_names[scanner.declared_kind(kind)]
    if kind == END or _is_literal(name):
        return name
    return f"{name} {quoted(scanner.text_of(mark))}"


def _is_literal(name: str) -> bool:
    return name.startswith(("'", '"'))
