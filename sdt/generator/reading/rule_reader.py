"""Reads a rule: its alternatives, and the groups, repeats and settings in them."""

import re
from typing import NoReturn

from sdt.generator.reading.cursor import DIRECTIVE, Cursor, Unreadable
from sdt.generator.reading.limits import DEEPEST_NESTING, MOST_STATES, TOO_MANY_STATES, FewestStates
from sdt.generator.reading.problems import Span
from sdt.generator.reading.python import scan_python
from sdt.generator.reading.written import (
    Alternative,
    Binding,
    Group,
    Item,
    Part,
    Repeat,
    Rule,
    Setting,
    Word,
)
from sdt_runtime.text.diagnostics import TranslationError

PYTHON_NAME = re.compile(r"[^\W\d]\w*")
_SETTING = re.compile(r"\(\s*[^\W\d]\w*\s*=")
_OPERATOR = re.compile(r"\*\*|\+\+|[?*+]")
_NEXT_ALTERNATIVE = re.compile(r"$|(?<=\s)[|;]", re.MULTILINE)

_OTHER_NOTATIONS = [
    (re.compile(r"<[^\W\d][\w -]*>"), "a symbol's name stands without < and >"),
    (re.compile(r"[∈∅]"), "an empty alternative is written %empty"),
    (
        re.compile(r"/[^/\s][^/\n]*/"),
        "a rule cannot hold a pattern; declare it, as in %token NUM /[0-9]+/, and write NUM here",
    ),
]


class RuleReader:
    """Reads Yacc's rules with sdt's additions."""

    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.problems = cursor.problems
        self._depth = 0
        self._states = FewestStates()

    def rule(self, name: Word) -> Rule:
        """The cursor stands after the name."""
        cursor = self.cursor
        rule = Rule(name, self.alias())
        cursor.take(":")
        while True:
            rule.alternatives.append(self._alternative(name.name))
            while cursor.take(";"):
                pass
            if not cursor.take("|"):
                return rule

    def alias(self) -> Word | None:
        if not self.cursor.take("["):
            return None
        name = self.cursor.name()
        if name is None or not self.cursor.take("]"):
            raise self.cursor.unexpected(
                "a name and ']', as in exp[left]; an option is written x?, and a literal '['"
            )
        return name

    def _alternative(self, owner: object) -> Alternative:
        """`owner` is the same for all the alternatives of one rule or group."""
        cursor = self.cursor
        start, opener = cursor.at, cursor.span(cursor.last_end - 1, cursor.last_end)
        alternative = Alternative(opener)
        empty: Span | None = None
        depth, beginning = self._depth, 0
        while not self._alternative_ends():
            at = cursor.at
            try:
                if directive := cursor.match(DIRECTIVE):
                    empty = directive.span if directive.name == "%empty" else empty
                    self.directive(directive, alternative)
                else:
                    alternative.parts.append(part := self.part())
                    beginning = self._counted(owner, beginning, part)
            except Unreadable:
                self._depth = depth
                cursor.skip_to(_NEXT_ALTERNATIVE, at)
        if cursor.last_end > start:
            alternative.span = cursor.since(start)
        if empty and any(isinstance(part.content, Item) for part in alternative.parts):
            self.problems.error("%empty stands in an alternative that is not empty", empty)
        return alternative

    def _counted(self, owner: object, beginning: int, part: Part) -> int:
        if isinstance(part.content, Word):
            beginning = self._states.after(owner, beginning, part.content.name)
            if self._states.count > MOST_STATES:
                self._refuse(TOO_MANY_STATES, part.content.span)
        return beginning

    def _refuse(self, message: str, span: Span) -> NoReturn:
        self.problems.error(message, span)
        raise TranslationError(self.problems.in_order())

    def _alternative_ends(self) -> bool:
        cursor = self.cursor
        if cursor.at_end() or cursor.sees("|", ";", "%%", "%{") or cursor.sees_rule():
            return True
        if directive := DIRECTIVE.match(cursor.text, cursor.at):
            return self.is_declaration(directive[0])
        return self._depth > 0 and cursor.sees(")")

    def is_declaration(self, directive: str) -> bool:
        return directive not in ("%prec", "%empty")

    def directive(self, directive: Word, alternative: Alternative) -> None:
        if directive.name == "%prec":
            token = self.cursor.symbol()
            if token is None:
                raise self.cursor.unexpected("a token after %prec")
            if alternative.precedence:
                self.problems.error("an alternative takes only one %prec", directive.span)
            alternative.precedence = token

    def part(self) -> Part:
        cursor = self.cursor
        if cursor.sees("{"):
            return Part(cursor.action(), self.alias())
        start, outside = cursor.at, self._depth
        item: Item = self._group() if cursor.sees("(") else self.symbol()
        alias = None
        while True:
            if alias is None and cursor.sees("["):
                alias = self.alias()
            elif _SETTING.match(cursor.text, cursor.at):
                bindings = self._bindings()
                item = Setting(cursor.since(start), item, bindings)
            elif operator := cursor.match(_OPERATOR):
                separator = self._separator(operator.name) if len(operator.name) == 2 else None
                item = Repeat(cursor.since(start), item, operator.name[0], separator)
            else:
                self._depth = outside
                return Part(item, alias)
            self._go_deeper()

    def symbol(self) -> Word:
        symbol = self.cursor.symbol()
        if symbol is None:
            self._refuse_other_notations()
            raise self.cursor.unquoted("a symbol, an action, '|' or ';'")
        return symbol

    def _refuse_other_notations(self) -> None:
        cursor = self.cursor
        for pattern, message in _OTHER_NOTATIONS:
            if found := cursor.match(pattern):
                self.problems.error(message, found.span)
                raise Unreadable

    def _separator(self, operator: str) -> Word:
        separator = None if self.cursor.sees_rule() else self.cursor.symbol()
        if separator is None:
            raise self.cursor.unexpected(
                f"the token between the items, as in exp {operator} ','. A literal needs quotes:"
                f" '{operator}'"
            )
        return separator

    def _group(self) -> Group:
        cursor = self.cursor
        opening = cursor.ahead()
        self._go_deeper()
        cursor.take("(")
        alternatives = [self._alternative(opening.start)]
        while cursor.take("|"):
            alternatives.append(self._alternative(opening.start))
        if not cursor.take(")"):
            self.problems.error("this ( is never closed; a literal is written '('", opening)
        self._depth -= 1
        return Group(cursor.since(opening.start), alternatives)

    def _go_deeper(self) -> None:
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            message = f"groups and repeats are nested over the limit of {DEEPEST_NESTING} deep"
            self._refuse(message, self.cursor.ahead())

    def _bindings(self) -> list[Binding]:
        cursor = self.cursor
        opening = cursor.ahead()
        cursor.take("(")
        bindings = []
        while not cursor.take(")"):
            name = cursor.match(PYTHON_NAME)
            if name is None or not cursor.sees("="):
                raise cursor.unexpected("name = value")
            value = scan_python(cursor.span(cursor.at + 1, len(cursor.text)), ")")
            if not value.is_closed:
                self.problems.error("this ( is never closed", opening)
                raise Unreadable
            bindings.append(Binding(name, cursor.noted(value)))
            cursor.move_to(value.span.end)
            cursor.take(",")
        return bindings
