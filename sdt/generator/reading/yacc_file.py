"""Reads a Yacc or Bison `.y` file. Its C is skipped, and kept only for `sdt import`."""

import json
import os
import re
from collections.abc import Callable

from sdt.generator.reading import c_code
from sdt.generator.reading.cursor import Cursor, Unreadable
from sdt.generator.reading.problems import Problems, Span
from sdt.generator.reading.rule_reader import RuleReader
from sdt.generator.reading.sections import SectionReader
from sdt.generator.reading.written import (
    Action,
    Alternative,
    Part,
    Token,
    Word,
    WrittenGrammar,
    YaccDetails,
)
from sdt_runtime.text.source import Source

YACC_ENDINGS = (".y", ".yy", ".ypp", ".yxx", ".y++", ".yacc", ".bison")

_ONLY_FOR_C = """
    code debug defines destructor error-verbose file-prefix fixed-output-files header
    initial-action language lex-param locations name-prefix no-lines output param parse-param
    printer pure-parser require skeleton token-table type union verbose yacc ident
"""
_NUMBER = re.compile(r"0[xX][0-9a-fA-F]+|[0-9]+")
_TAG_PIECE = re.compile(r"->|[<>\n]")
_IN_RULES = ("%prec", "%empty", "%dprec", "%merge", "%expect", "%expect-rr")


def read_yacc(source: Source, problems: Problems) -> WrittenGrammar:
    details = YaccDetails()
    grammar = WrittenGrammar(source, details, {os.path.basename(source.name): source})
    cursor = _YaccCursor(source, grammar, problems)
    _YaccReader(cursor, details).read()
    details.comments = cursor.comments
    return grammar


class _YaccCursor(Cursor):
    name_pattern = re.compile(r"[A-Za-z_.][A-Za-z0-9_.-]*")
    blank_pattern = re.compile(r"[ \t\n\f\v\x1a,]+|(/\*(?s:.*?)\*/|//.*)|(?m:^)#\s*line\b.*")

    def literal_word(self, span: Span, text: str) -> Word:
        # 'a' and "a" are different tokens, and the second only names one.
        return Word(
            span, json.dumps(text) if span.text[0] == '"' else f"'{repr(text)[1:-1]}'", text
        )

    def action(self) -> Action:
        return Action(self.code("{", c_code.end_of_braces), None)

    def code(self, opener: str, find_end: Callable[[str, int], int | None]) -> Span:
        start, end = self.at, find_end(self.text, self.at)
        if end is None:
            self.problems.error(f"this {opener} is never closed", self.ahead(len(opener)))
            self.move_to(len(self.text))
            raise Unreadable
        self.move_to(end)
        return self.span(start, end)

    def tag(self) -> bool:
        """Skip a `<type>`, which may hold others."""
        if not self.sees("<"):
            return False
        depth = 0
        for piece in _TAG_PIECE.finditer(self.text, self.at):
            depth += (piece[0] == "<") - (piece[0] == ">")
            if piece[0] == "\n":
                break
            if not depth:
                self.move_to(piece.end())
                return True
        raise self.unexpected("a <type> that is closed on its line")


class _YaccRules(RuleReader):
    def __init__(self, cursor: _YaccCursor, details: YaccDetails) -> None:
        super().__init__(cursor)
        self._tag = cursor.tag
        self._details = details

    def is_declaration(self, directive: str) -> bool:
        return directive not in _IN_RULES

    def directive(self, directive: Word, alternative: Alternative) -> None:
        if directive.name in ("%prec", "%empty"):
            super().directive(directive, alternative)
            return
        if not self._tag():
            self.cursor.number(f"a number after {directive.name}")
        self._details.unsupported.append(self.cursor.since(directive.span.start))

    def part(self) -> Part:
        cursor, start = self.cursor, self.cursor.at
        if cursor.take("%?"):
            self._details.unsupported.append(cursor.since(start))
        elif not self._tag():
            cursor.take("=")
        return Part(cursor.action() if cursor.sees("{") else self.symbol(), self.alias())


class _YaccReader(SectionReader):
    def __init__(self, cursor: _YaccCursor, details: YaccDetails) -> None:
        super().__init__(cursor, _YaccRules(cursor, details))
        self._cursor = cursor
        self._details = details
        self.declarations |= {
            **{f"%{name}": self._only_for_c for name in _ONLY_FOR_C.split()},
            **dict.fromkeys(["%token", "%term"], self._token),
            **dict.fromkeys(["%glr-parser", "%nondeterministic-parser"], self._glr),
            **dict.fromkeys(["%default-prec", "%no-default-prec"], self._default_precedence),
            "%binary": lambda directive: self.level(Word(directive.span, "%nonassoc")),
            "%nterm": self._nonterminals,
            "%define": self._define,
        }

    def prologue(self) -> None:
        self._details.c_code.append(self._cursor.code("%{", c_code.end_of_prologue))

    def epilogue(self, start: int) -> None:
        span = self.cursor.span(start, len(self.cursor.text))
        if span.text.strip():
            self._details.c_code.append(span)

    def next_symbol(self) -> Word | None:
        while self._cursor.tag():
            pass
        word = super().next_symbol()
        if word and (number := self.cursor.match(_NUMBER)) and not number.name.strip("0xX"):
            self._details.end_names.append(word.name)
        return word

    def _token(self, directive: Word) -> None:
        cursor = self.cursor
        while name := self.next_symbol():
            is_translated = cursor.take("_(")
            alias = cursor.literal() if cursor.sees('"') else None
            if is_translated:
                cursor.take(")")
            self.grammar.tokens.append(Token(name, alias))

    def _nonterminals(self, directive: Word) -> None:
        self._details.nonterminals += self.symbols("names after %nterm")
        self._details.c_declarations.append(self.cursor.since(directive.span.start))

    def _arguments(self) -> list[str]:
        cursor, found = self._cursor, []
        while not cursor.sees_rule():
            if cursor.sees("{"):
                found.append(cursor.action().span.text[1:-1].strip())
            elif text := cursor.match(re.compile(c_code.QUOTED)):
                found.append(text.name[1:-1])
            elif word := cursor.name() or cursor.match(_NUMBER):
                found.append(word.name)
            elif not (cursor.tag() or cursor.take("=")):
                break
        return found

    def _only_for_c(self, directive: Word) -> None:
        self._arguments()
        self._details.c_declarations.append(self.cursor.since(directive.span.start))

    def _define(self, directive: Word) -> None:
        name, value, *_ = [*self._arguments(), "", ""]
        span = self.cursor.since(directive.span.start)
        if name == "api.token.prefix":
            self._details.token_prefix = value
        elif name.replace("_", "-").startswith("lr.keep-unreachable-state"):
            self._details.keeps_unreachable_states = value != "false"
        if name == "lr.type" and value != "lalr":
            self.problems.warning(f"sdt builds LALR(1) tables, not {value}", span)
        changes_parser = name.startswith("lr.") and value != "lalr"
        (self._details.unsupported if changes_parser else self._details.c_declarations).append(span)

    def _glr(self, directive: Word) -> None:
        self._details.unsupported.append(directive.span)

    def _default_precedence(self, directive: Word) -> None:
        self._details.rules_take_precedence = not directive.name.startswith("%no")
