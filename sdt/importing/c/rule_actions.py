"""The action of a Yacc rule."""

import re

from pycparser import c_ast

from sdt.generator.reading.written import Alternative, Part, Rule, Word
from sdt.importing.c import c_flow as flow
from sdt.importing.c.c_functions import GrammarCode
from sdt.importing.c.c_library import NOTHING
from sdt.importing.c.c_parsing import REFERENCE, Node, NotConverted
from sdt.importing.c.c_types import PLACE, Type
from sdt.importing.c.c_values import Value, integer
from sdt.importing.c.missing_functions import stand_in

_REFERENCE = re.compile(r"([$@])(?:<(.*)>)?\[?(.+?)\]?")


class RuleAction(GrammarCode):
    def convert(self, rule: Rule, alternative: Alternative, part: Part) -> list[str]:
        self._rule = rule
        self._parts = alternative.parts[: [*map(id, alternative.parts)].index(id(part))]
        self._is_final = part is alternative.parts[-1]
        self._result: Type | None = None
        items = flow.items_of(self.tree)
        self.statements(items, is_last=True)
        self.comments_to(len(self.parsed.tokens))
        code = [line for line in self.lines if not line.startswith("#")]
        if self._result and self._result.is_aggregate and not code[0].startswith("$$ = "):
            self.lines.insert(0, f"$$ = {self._first_value(self._result)}")
        return (
            []
            if self.lines == ["$$ = $1"] and len(self._parts) == 1 and self._is_final
            else self.lines
        )

    def _first_value(self, own: Type) -> str:
        """`$$` starts as a copy of `$1`."""
        if not (self._parts and self._is_final and own.struct):
            return own.zero()
        tag = self._tag(self._parts[0].content)
        if self.interface.has_members and (tag is None or self.interface.type_of(tag) != own):
            return own.zero()
        return f"$1.copy() if isinstance($1, {own.struct.name}) else {own.zero()}"

    def _tag(self, symbol: object) -> str | None:
        if not isinstance(symbol, Word):
            return None
        return self.interface.tags.get(self.interface.names.grammar.by_name[symbol.name].name)

    def special(self, node: Node) -> Value | None:
        if isinstance(node, c_ast.StructRef) and getattr(node.name, "name", None) == REFERENCE:
            sign, tag, name = self._pieces(node.name)
            if (
                sign == "$"
                and self.interface.has_members
                and not (tag or self._tag(self._symbol(name)[1]))
            ):
                return self._reference(sign, node.field.name, name)
        return super().special(node)

    def special_name(self, node: Node) -> Value | None:
        if node.name == REFERENCE:
            return self._reference(*self._pieces(node))
        if node.name in ("YYACCEPT", "YYABORT"):
            self._finish(integer(int(node.name == "YYABORT")))
        elif node.name == "YYERROR":
            self.lines.append(node.name)
        else:
            return super().special_name(node)
        return NOTHING

    def _call(self, node: Node, is_used: bool) -> Value:
        return stand_in(self, node, is_used) or super()._call(node, is_used)

    def _pieces(self, node: Node) -> tuple[str, str | None, str]:
        match = _REFERENCE.fullmatch(self.parsed.token(node).text)
        if match is None:
            raise NotConverted("this reference")
        return match[1], match[2], match[3]

    def _symbol(self, name: str) -> tuple[str, object]:
        """What follows the `$` in Python, and the symbol that it stands for."""
        if re.fullmatch(r"-?\d+", name):
            if int(name) > len(self._parts):
                raise NotConverted(f"${name}, which is past the action")
            return name, self._parts[int(name) - 1].content if int(name) > 0 else None
        for number, part in enumerate(self._parts, 1):
            if part.alias and part.alias.name == name:
                return name if name.isidentifier() else str(number), part.content
            if not part.alias and isinstance(part.content, Word) and part.content.name == name:
                return str(number), part.content
        return "$", self._rule.name if self._is_final else None

    def _reference(self, sign: str, tag: str | None, name: str) -> Value:
        name, symbol = self._symbol(name)
        if sign == "@":
            return Value(f"@{name}", PLACE)
        own = self.interface.type_of(tag or self._tag(symbol))
        if name != "$":
            self._note_read(symbol, own)
        self._result = own if name == "$" else self._result
        return Value(f"${name}", own, is_stored=True)

    def _note_read(self, symbol: object, own: Type) -> None:
        """An alternative with no action passes on the value of its first symbol."""
        names, read = self.interface.names, self.interface.values_read
        if not isinstance(symbol, Word) or names.key(symbol) in read:
            return
        read[names.key(symbol)] = own
        for rule in names.grammar.written.rules:
            for parts in (
                each.parts for each in rule.alternatives if rule.name.name == symbol.name
            ):
                if parts and isinstance(parts[-1].content, Word):
                    self._note_read(parts[0].content, own)

    def leave(self, node: Node, is_last: bool) -> None:
        status = self.value(node) if node else integer(0)
        if status.constant is None:
            self.lines += [f"if {status.text}:", *self._ending(status.text, "YYABORT", "    ")]
        self._finish(integer(status.constant or 0))

    def _finish(self, status: Value) -> None:
        self.lines += self._ending(status.text, "YYABORT" if status.constant else "YYACCEPT")

    def _ending(self, status: str, word: str, indent: str = "") -> list[str]:
        lines = [self.interface.after_parsing.format(status), word]
        return [indent + line for line in lines if line]
