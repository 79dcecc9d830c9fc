"""Writes a Yacc file's declarations and rules as `.sdt`, each comment where it stood."""

import re
from collections import deque
from collections.abc import Iterator

from sdt.generator.reading.problems import Span
from sdt.generator.reading.written import (
    Action,
    Alternative,
    Rule,
    Word,
    WrittenGrammar,
    YaccDetails,
)
from sdt.importing import c_actions, layout
from sdt.importing.c.c_program import CProgram
from sdt.importing.symbol_names import Names, literal

_NO_PRECEDENCE = "NO_PRECEDENCE"
_INDENT = 6


class GrammarConverter:
    def __init__(
        self, written: WrittenGrammar, yacc: YaccDetails, names: Names, program: CProgram
    ) -> None:
        self.written = written
        self.yacc = yacc
        self.names = names
        self.program = program
        self._comments = deque(yacc.comments)

    def _comments_before(self, offset: int) -> Iterator[str]:
        while self._comments and self._comments[0].start < offset:
            yield from layout.comment_lines(self._comments.popleft())

    def _with_comment(self, lines: list[str], end: int) -> list[str]:
        """Adds the comments up to the end of the original line."""
        comments = list(self._comments_before(self.written.source.line_end(end)))
        if len(comments) == 1 and lines and not lines[-1].lstrip().startswith("#"):
            return [*lines[:-1], f"{lines[-1]}  {comments[0]}"]
        return [*lines, *comments]

    def declarations(self, scanned: set[str] | None) -> list[str]:
        """`scanned` has the tokens that the scanner's part declares, if there is one."""
        pieces = sorted(self._pieces(scanned), key=lambda piece: piece[0].start)
        lines: list[str] = []
        first_rule = self.written.rules[0].name.span.start
        for span, own in pieces:
            if span.start < first_rule:
                lines += self._comments_before(span.start)
                own = self._with_comment(own, min(span.end, first_rule))
            lines += own
        lines += self._comments_before(self.written.source.text.rfind("%%", 0, first_rule))
        return [*lines, *self._undeclared(scanned or set())]

    def _pieces(self, scanned: set[str] | None) -> Iterator[tuple[Span, list[str]]]:
        written, names = self.written, self.names
        by_line: dict[int, list[tuple[Word, Word | None]]] = {}
        for token in written.tokens:
            if token.name and names.of(token.name) != "error" and not names.is_end(token.name):
                alias = token.pattern if isinstance(token.pattern, Word) else None
                by_line.setdefault(token.name.span.line, []).append((token.name, alias))
        commented = {comment.line for comment in self.yacc.comments}
        for line, tokens in by_line.items():
            words = [
                self._declared(name, alias if scanned is None else None)
                for name, alias in tokens
                # A literal needs no declaration, and after a name it would be that name's text.
                if names.of(name)[0] not in "'\""
                and (line in commented or names.key(name) not in (scanned or ()))
            ]
            yield tokens[0][0].span.to(tokens[-1][0].span), layout.wrapped("%token", words)
        for level in written.levels:
            words = list(map(names.of, level.tokens))
            span = level.tokens[0].span.to(level.tokens[-1].span)
            yield span, layout.wrapped(f"%{level.associativity}", words)
        for start in [] if self.program.after_parsing else written.starts:
            yield start.span, [f"%start {names.of(start)}"]
        for directive, expectation in [
            ("%expect", written.expected_shift_reduce),
            ("%expect-rr", written.expected_reduce_reduce),
        ]:
            if expectation:
                yield expectation.span, [f"{directive} {expectation.count}"]
        for span in self.yacc.c_declarations:
            is_read = span in self.program.declarations_read
            yield span, [] if is_read else c_actions.as_comment(span.text)

    def _declared(self, name: Word, alias: Word | None) -> str:
        """An alias is the token's text only if it looks like it: "<=" and "if", not "number"."""
        text = (alias.text or "") if alias and name.text is None else ""
        is_text = not re.search(r"[\w\s]", text) or text.lower() == name.name.lower()
        is_free = bool(text) and repr(text) not in self.names.texts
        return self.names.of(name) + (f" {literal(text)}" if is_text and is_free else "")

    def _undeclared(self, scanned: set[str]) -> list[str]:
        """Tokens that Yacc knows without a declaration, or under another name."""
        known = {
            self.names.of(token.name)
            for token in self.written.tokens
            if token.name and not self.names.is_end(token.name)
        }
        known |= {self.names.spelt(key) for key in scanned}
        known |= {self.names.of(word) for level in self.written.levels for word in level.tokens}
        known |= {self.names.of(rule.name) for rule in self.written.rules} | {"error"}
        words = [w for r in self.written.rules for a in r.alternatives for w in _words(a)]
        spelt = [self.names.of(word) for word in words]
        spelt += [] if self.yacc.rules_take_precedence else [_NO_PRECEDENCE]
        ends = dict.fromkeys(self.names.of(word) for word in words if self.names.is_end(word))
        ends = ends or dict.fromkeys([self._end] * bool(self.program.after_parsing))
        known |= ends.keys()
        new = [name for name in dict.fromkeys(spelt) if name not in known and name[0] not in "'\""]
        return [*(f"%token {name} 0" for name in ends), *layout.wrapped("%token", new)]

    def rules(self) -> list[str]:
        lines = self._rule_for_main()
        for rule in self.written.rules:
            lines += [*self._comments_before(rule.name.span.start), *self._rule(rule), ""]
        return [*lines, *self._comments_before(len(self.written.source.text))]

    def _rule_for_main(self) -> list[str]:
        """It waits for the end of the input, as yyparse does before it returns."""
        if not self.program.after_parsing:
            return []
        start = self.names.of((self.written.starts or [self.written.rules[0].name])[0])
        action = f"{{ {self.program.after_parsing} }}"
        return [self._unused_name("main"), f"    : {start} {self._end} {action}", "    ;", ""]

    @property
    def _end(self) -> str:
        words = [w for r in self.written.rules for a in r.alternatives for w in _words(a)]
        ends = (self.names.of(word) for word in words if self.names.is_end(word))
        return next(ends, self._unused_name("END"))

    def _unused_name(self, name: str) -> str:
        while name in self.names.grammar.by_name:
            name += "_"
        return name

    def _rule(self, rule: Rule) -> Iterator[str]:
        yield self.names.of(rule.name) + _alias(rule.alias)
        for number, alternative in enumerate(rule.alternatives):
            yield from (f"    {line}" for line in self._comments_before(alternative.span.start))
            lines = self._alternative(f"    {'|' if number else ':'}", alternative)
            following = rule.alternatives[number + 1 : number + 2]
            shares_line = following and following[0].span.line == alternative.span.line
            yield from lines if shares_line else self._with_comment(lines, alternative.span.end)
        yield "    ;"

    def _alternative(self, opener: str, alternative: Alternative) -> list[str]:
        parts = alternative.parts
        ends_with_action = bool(parts) and isinstance(parts[-1].content, Action)
        is_empty = len(parts) == ends_with_action
        lines = [f"{opener} %empty" if is_empty else opener]
        precedence = self.names.of(alternative.precedence) if alternative.precedence else None
        precedence = precedence or (None if self.yacc.rules_take_precedence else _NO_PRECEDENCE)
        for part in parts:
            if isinstance(part.content, Word):
                lines[-1] += f" {self.names.of(part.content)}"
            elif isinstance(part.content, Action):
                if precedence and part is parts[-1]:
                    lines[-1], precedence = f"{lines[-1]} %prec {precedence}", None
                lines += layout.with_action(
                    lines.pop(), self.program.rule_action(part.content.span), _INDENT
                )
            lines[-1] += _alias(part.alias)
        lines[-1] += f" %prec {precedence}" if precedence else ""
        return lines


def _words(alternative: Alternative) -> list[Word]:
    words = [part.content for part in alternative.parts if isinstance(part.content, Word)]
    return [*words, *filter(None, [alternative.precedence])]


def _alias(alias: Word | None) -> str:
    return f"[{alias.name.strip('.-') or '_'}]" if alias else ""
