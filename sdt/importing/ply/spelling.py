"""How each of the program's symbols is written in the grammar."""

import re

from sdt.importing.ply.finding.whole_program import Program
from sdt.importing.symbol_names import character_name, literal

_NAME = re.compile(r"[A-Za-z_](?:[A-Za-z0-9_-]*[A-Za-z0-9_])?")


class Spelling:
    def __init__(self, program: Program) -> None:
        parser, lexer = program.parser, program.lexer
        scanned = {x.name for x in lexer.rules if x.kind == "literal"} if lexer else set()
        tokens = lexer.tokens if lexer else set()
        # To PLY and sly, 'a' and a are one symbol.
        self.literals = (parser.literals | scanned) - parser.rule_names - tokens
        self.renamed: dict[str, str] = {}
        self._taken = {*parser.used, *parser.rule_names, *tokens}
        for symbol in sorted(self._taken - self.literals):
            if not _NAME.fullmatch(symbol):
                self.give_name(symbol)

    def give_name(self, symbol: str) -> None:
        words = character_name(symbol) if len(symbol) == 1 else symbol
        name = re.sub(r"[^A-Za-z0-9]+", "_", words)
        name = name if _NAME.fullmatch(name) else f"_{name}"
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        self.renamed[symbol] = name

    def of(self, symbol: str) -> str:
        return self.renamed.get(symbol) or (literal(symbol) if symbol in self.literals else symbol)
