"""Gives each name and literal of a grammar its symbol."""

from sdt.generator.lowering.grammar import Precedence, Role, Symbol
from sdt.generator.reading.problems import Problems, Span
from sdt.generator.reading.written import Word, WrittenGrammar
from sdt_runtime.parsing.tables import END, ERROR, FIRST_TOKEN, INVALID
from sdt_runtime.text.diagnostics import suggestion

_RESERVED = ("the end of the input", "error", "an invalid character", "ignored text")

_NOTHING = ("epsilon", "eps", "empty", "lambda", "ε", "ϵ", "λ")
_END_OF_INPUT = ("EOF", "YYEOF")


class SymbolTable:
    def __init__(self, written: WrittenGrammar, problems: Problems) -> None:
        self.written = written
        self.problems = problems
        self.nowhere = Span(written.source, 0, 0)
        self.tokens = [Symbol(name, Role.TOKEN, self.nowhere) for name in _RESERVED]
        assert len(self.tokens) == FIRST_TOKEN
        self.end = self.tokens[END]
        self.by_name = {"error": self.tokens[ERROR]}
        self.used: set[Symbol] = set()  # in a rule, or after %prec
        self.literals_in_rules: dict[Symbol, Word] = {}
        if written.yacc:
            self.by_name |= dict.fromkeys(written.yacc.end_names, self.end)
            self.by_name |= {"YYerror": self.tokens[ERROR], "YYUNDEF": self.tokens[INVALID]}
        self.by_name |= dict.fromkeys(map(self.key, written.end_names), self.end)
        self._declare_tokens()
        self._declare_levels()
        self._declare_rules()

    def key(self, word: Word) -> str:
        return word.name.lower() if word.text and self.written.ignore_case else word.name

    def token(self, word: Word) -> Symbol:
        """The word's symbol; a new token if it has none."""
        key = self.key(word)
        if key not in self.by_name:
            self.by_name[key] = Symbol(word.name, Role.TOKEN, word.span, text=word.text)
            self.tokens.append(self.by_name[key])
        return self.by_name[key]

    def use(self, word: Word) -> Symbol:
        """The symbol for a word in a rule."""
        if word.text is None and word.name not in self.by_name:
            self._report_undefined(word)
            return Symbol(word.name, Role.TOKEN, word.span)
        symbol = self.token(word)
        self.used.add(symbol)
        if word.text is not None and symbol is not self.end:
            self.literals_in_rules.setdefault(symbol, word)
        return symbol

    def use_for_precedence(self, word: Word) -> Symbol:
        if word.text is None and word.name not in self.by_name:
            near = self._nearest(word) or "; give it one with %left, %right or %precedence"
            self.problems.warning(f"{word.name} has no precedence{near}", word.span)
        symbol = self.token(word)
        if not symbol.is_token:
            self.problems.error(f"%prec takes a token, and {word.name} is a rule", word.span)
        self.used.add(symbol)
        return symbol

    def _report_undefined(self, word: Word) -> None:
        if word.name.lower() in _NOTHING:
            message = f"{word.name} is not defined; an empty alternative is written %empty"
            self.problems.error(message, word.span)
            return
        if word.name in _END_OF_INPUT:
            message = f"{word.name} is not defined; remove it: the input ends after the start rule"
            cure = f"for a rule that has to see the end, declare %token {word.name} 0"
            self.problems.error(message, word.span, cure)
            return
        if any(name.name == word.name for name, _ in self.written.named_patterns):
            message = f"{word.name} is a %pattern, which only other patterns can use"
            cure = f"for a token, declare %token {word.name} /{{{word.name}}}/"
            self.problems.error(message, word.span, cure)
            return
        advice = f'; write a rule for it, declare it with %token, or quote it: "{word.name}"'
        self.problems.error(f"{word.name} is not defined{self._nearest(word) or advice}", word.span)

    def _nearest(self, word: Word) -> str:
        return suggestion(word.name, [name for name in self.by_name if name[0] not in "'\""])

    def _declare_tokens(self) -> None:
        for declared in self.written.tokens:
            if declared.name is None:
                continue
            symbol = self.token(declared.name)
            if symbol is self.tokens[ERROR] and declared.pattern and not self.written.yacc:
                message = "error is the token for recovery, and cannot have a pattern"
                self.problems.error(message, declared.name.span)
            elif symbol is self.end and not self.written.yacc:
                message = f"{declared.name.name} is already a name for the end of the input"
                self.problems.error(message, declared.name.span)
            elif isinstance(declared.pattern, Word):
                self.by_name.setdefault(self.key(declared.pattern), symbol)
                symbol.text = None if self.written.yacc else declared.pattern.text

    def _declare_levels(self) -> None:
        for number, level in enumerate(self.written.levels, 1):
            for word in level.tokens:
                symbol = self.token(word)
                if symbol.precedence:
                    self.problems.error(f"{word.name} already has a precedence", word.span)
                symbol.precedence = Precedence(number, level.associativity)

    def _declare_rules(self) -> None:
        declared = self.written.yacc.nonterminals if self.written.yacc else []
        for word in [*(rule.name for rule in self.written.rules), *declared]:
            symbol = self.by_name.setdefault(word.name, Symbol(word.name, Role.RULE, word.span))
            if symbol is self.tokens[ERROR]:
                self.problems.error("error is the token for recovery, and has no rules", word.span)
            elif symbol is self.end:
                self.problems.error(
                    f"{word.name} is the end of the input, and has no rules", word.span
                )
            elif symbol.is_token:
                where = symbol.span.file_and_line
                self.problems.error(
                    f"{word.name} is a token ({where}), and has no rules", word.span
                )
