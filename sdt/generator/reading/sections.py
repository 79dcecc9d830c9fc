"""The three sections of a grammar file, and the declarations that sdt shares with Bison."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import cast

from sdt.generator.reading.cursor import DIRECTIVE, Cursor, Unreadable
from sdt.generator.reading.problems import Span
from sdt.generator.reading.rule_reader import RuleReader
from sdt.generator.reading.written import Associativity, Expectation, Level, Word
from sdt_runtime.text.diagnostics import suggestion

_NEXT_DECLARATION_OR_RULE = re.compile(r"^[ \t]*(?:%|[^\W\d][\w.-]*(?:\[\w+\])?\s*:)", re.MULTILINE)
_PYTHON = re.compile(
    r"[ \t]*((?:(?:import|from|def|class) \w|\w+ *= *(?:[\[{\d-]|[\w.]+\(|None|True|False|\"\")).*)"
)
_OTHER_COLON = re.compile(r"::=|:=|->|=>|=|→")


class SectionReader(ABC):
    def __init__(self, cursor: Cursor, rules: RuleReader) -> None:
        self.cursor = cursor
        self.rules = rules
        self.grammar = cursor.grammar
        self.problems = cursor.problems
        self.declarations: dict[str, Callable[[Word], None]] = {
            **dict.fromkeys(["%left", "%right", "%nonassoc", "%precedence"], self.level),
            **dict.fromkeys(["%expect", "%expect-rr"], self._expect),
            "%start": self._start,
        }

    @abstractmethod
    def prologue(self) -> None:
        """The cursor stands at `%{`."""

    @abstractmethod
    def epilogue(self, start: int) -> None: ...

    def read(self, needs_mark: bool = True) -> None:
        cursor = self.cursor
        in_rules = False
        while not cursor.at_end():
            start = cursor.at
            if in_rules and cursor.sees("%%"):
                self.epilogue(start + 2)
                return
            try:
                if cursor.take("%%"):
                    in_rules = True
                elif cursor.sees("%"):
                    self._declaration()
                elif in_rules or cursor.sees_rule():
                    if needs_mark and not in_rules:
                        message = "rules come after a line that holds %%"
                        self.problems.error(message, cursor.ahead())
                    in_rules = True
                    self._rule()
                elif cursor.sees(","):
                    raise cursor.unexpected("the next symbol, with only a blank before it")
                elif line := self._line_of_python():
                    message = (
                        "Python among the declarations stands in %init { ... }, which runs for"
                        " each translation, or in %{ ... %}, which runs once"
                    )
                    self.problems.error(message, line)
                    raise Unreadable
                elif not cursor.take(";"):
                    raise cursor.unexpected("a declaration such as %token, or %% before the rules")
            except Unreadable:
                cursor.skip_to(_NEXT_DECLARATION_OR_RULE, start)

    def _line_of_python(self) -> Span | None:
        cursor = self.cursor
        found = _PYTHON.match(cursor.text, cursor.text.rfind("\n", 0, cursor.at) + 1)
        return cursor.span(*found.span(1)) if found and not self.grammar.yacc else None

    def _rule(self) -> None:
        cursor = self.cursor
        if cursor.take(";"):
            return
        name = cursor.name()
        if name is None and cursor.sees("{"):
            message = "this action comes after the ; that ends its rule; move it before that"
            self.problems.error(f"{message}, or for the token write ';'", cursor.action().span)
            return
        if name is None and cursor.sees("<"):
            raise cursor.unexpected("a rule's name, without < and >")
        if name is None:
            raise cursor.unexpected("a rule, as in `name : symbols ;`")
        if not cursor.sees(":", "[") or cursor.sees("::=", ":="):
            cursor.unexpected(f"a plain ':' after the rule's name, {name.name}")
            cursor.match(_OTHER_COLON)
        self.grammar.rules.append(self.rules.rule(name))

    def _declaration(self) -> None:
        if self.cursor.sees("%{"):
            self.prologue()
            return
        directive = self.cursor.match(DIRECTIVE)
        if directive is None:
            raise self.cursor.unexpected("a declaration such as %token")
        self.declarations.get(directive.name.replace("_", "-"), self.unknown)(directive)

    def unknown(self, directive: Word) -> None:
        near = suggestion(directive.name, [*self.declarations, "%prec", "%empty"])
        if directive.name in ("%prec", "%empty"):
            near = "; it belongs in a rule"
        self.problems.error(f"{directive.name} is not a declaration{near}", directive.span)
        raise Unreadable

    def next_symbol(self) -> Word | None:
        """The next of a declaration's symbols, if it has another."""
        return None if self.cursor.sees_rule() else self.cursor.symbol()

    def symbols(self, wanted: str) -> list[Word]:
        words = list(iter(self.next_symbol, None))
        if not words:
            raise self.cursor.unquoted(wanted)
        return words

    def level(self, directive: Word) -> None:
        tokens = self.symbols(f"tokens after {directive.name}")
        self.grammar.levels.append(Level(cast(Associativity, directive.name[1:]), tokens))

    def _start(self, directive: Word) -> None:
        self.grammar.starts += self.symbols("a rule's name after %start")

    def _expect(self, directive: Word) -> None:
        count = self.cursor.number(f"a number after {directive.name}")
        expectation = Expectation(self.cursor.since(directive.span.start), count)
        if directive.name == "%expect":
            self.grammar.expected_shift_reduce = expectation
        else:
            self.grammar.expected_reduce_reduce = expectation
