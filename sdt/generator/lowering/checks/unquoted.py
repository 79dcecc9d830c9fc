"""Operators and brackets that were meant as tokens, but mean repeats, groups and names."""

from collections.abc import Iterator

from sdt.generator.lowering.symbols import SymbolTable
from sdt.generator.reading.problems import Span
from sdt.generator.reading.written import Action, Alternative, Group, Part, Repeat, Setting, Word

_REPEATS = {"+": "one or more", "*": "any number of", "?": "an optional"}


def warn_of_unquoted(symbols: SymbolTable) -> None:
    for rule in symbols.written.rules:
        for alternative in _alternatives(rule.alternatives):
            for message, span in _doubts(alternative, rule.name.name, symbols):
                symbols.problems.warning(message, span)


def _alternatives(outermost: list[Alternative]) -> Iterator[Alternative]:
    pending = list(outermost)
    for alternative in pending:
        yield alternative
        for part in alternative.parts:
            item = part.content
            while isinstance(item, Repeat | Setting):
                item = item.item
            if isinstance(item, Group):
                pending += item.alternatives


def _doubts(
    alternative: Alternative, left: str, symbols: SymbolTable
) -> Iterator[tuple[str, Span]]:
    parts = alternative.parts
    actions = [part.content.code for part in parts if isinstance(part.content, Action)]
    keys = {reference.key for code in actions if code for reference in code.references}
    items = sum(not isinstance(part.content, Action) for part in parts[-1:]) + len(parts) - 1
    counts_more = any(key.isdecimal() and int(key[:9]) > items for key in keys)
    for part, following in zip(parts, [*parts[1:], None], strict=False):
        item = part.content
        if isinstance(item, Repeat) and _is_operator(item, following, left, counts_more, symbols):
            sign, end = item.operator, item.span.end
            meaning = f"{_REPEATS[sign]} {item.item.span.text}"
            message = f"this {sign} means {meaning}; for the operator, write '{sign}'"
            yield message, item.span.part(end - 1, end)
        if isinstance(item, Group) and not part.alias and _groups_nothing(item, items, counts_more):
            yield "these parentheses only group; for the tokens, write '(' and ')'", item.span
        if part.alias and _is_bracketed_symbol(part, part.alias, symbols):
            name = part.alias.name
            message = (
                f"[{name}] only names what stands before it; for the tokens, write"
                f" '[' {name} ']', and for an option {name}?"
            )
            yield message, part.alias.span


def _is_operator(
    repeat: Repeat, following: Part | None, left: str, counts_more: bool, symbols: SymbolTable
) -> bool:
    if repeat.separator or not isinstance(repeat.item, Word):
        return False
    after = following.content if following else None
    while isinstance(after, Repeat):
        after = after.item
    if not isinstance(after, Word):
        return False
    before = repeat.item
    is_apart = before.span.end < repeat.span.end - 1
    is_infix = is_apart or after.span.start == repeat.span.end
    sign = symbols.by_name.get(repr(repeat.operator))
    is_unused = sign is not None and sign not in symbols.used
    is_recursive = left == before.name or (left == after.name and repeat.operator != "?")
    has_operands = before.text is None and after.text is None
    seems_meant = before.name == after.name or is_recursive or is_unused
    return is_infix and (counts_more or (has_operands and seems_meant))


def _groups_nothing(group: Group, items: int, counts_more: bool) -> bool:
    """Whether it has one alternative, and the rule would be the same without the parentheses."""
    if len(group.alternatives) > 1 or group.alternatives[0].precedence:
        return False
    parts = group.alternatives[0].parts
    if any(part.alias or not isinstance(part.content, Word | Repeat) for part in parts):
        return False
    match parts:
        case []:
            return True
        case [Part(Word(name=name, text=None))] if items > 1 or not name.isupper():
            return True
    return counts_more


def _is_bracketed_symbol(part: Part, alias: Word, symbols: SymbolTable) -> bool:
    if alias.name not in symbols.by_name:
        return False
    text, span = alias.span.source.text, alias.span
    is_spaced = text[span.start - 1] != "[" and text[span.end] != "]"
    is_own_name = isinstance(part.content, Word) and part.content.name == alias.name
    return not is_own_name and (is_spaced or not _is_ever_used(alias))


def _is_ever_used(alias: Word) -> bool:
    text = alias.span.source.text
    return f"${alias.name}" in text or f"@{alias.name}" in text
