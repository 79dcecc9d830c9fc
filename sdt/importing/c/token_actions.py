"""The action of a Lex rule."""

from dataclasses import dataclass

from pycparser import c_ast

from sdt.importing.c import c_flow as flow
from sdt.importing.c.c_functions import GrammarCode
from sdt.importing.c.c_library import NOTHING, has_effect
from sdt.importing.c.c_parsing import Node, NotConverted, called, names_in, walk
from sdt.importing.c.c_storage import peek
from sdt.importing.c.c_types import INT, PLACE, TEXT, Variable
from sdt.importing.c.c_values import Value
from sdt.importing.c.returned_tokens import changes_text, is_first_character, origins

OWN_CHARACTER = "yytext[0]"
_END = "0"


@dataclass(frozen=True)
class ConvertedAction:
    """The code calls `set_token` wherever the C returns another token than `token`."""

    token: str | None  # a key of `Names`, or OWN_CHARACTER; None for an `%ignore`
    code: list[str]


class TokenAction(GrammarCode):
    def convert(self) -> ConvertedAction:
        items, shared = flow.items_of(self.tree), self.interface.shared
        self._text = self._name_for_text()
        self._members: list[str | None] = []
        self._value_start: str | None = None
        self._origins = origins(self.tree, self.interface.functions)
        returns = [each.expr for each in walk(self.tree) if isinstance(each, c_ast.Return)]
        known = [key for key in map(self._key, returns) if key not in (None, _END)]
        known.sort(key=lambda key: key == OWN_CHARACTER)  # so that literals need no names
        returns_always = flow.always_leaves(self.tree) and not any(
            flow.own_jumps(self.tree, c_ast.Break)
        )
        self._token = known[-1] if known and returns_always else None
        self._sets_value = "yylval" in names_in(self.tree)
        if self._sets_value and not returns:
            # A later token takes this value.
            self.shared("yylval", INT if self.interface.has_members else self.interface.value_type)
        self.statements(items, is_last=True)
        self.comments_to(len(self.parsed.tokens))

        first = []
        if "yylineno" in shared and self.interface.counts_lines:
            first.append(f"{shared['yylineno'].name} = @$.end_line")
        if self._text != "$$" and (returns or self.lines):
            first.append(f"{self._text} = $$")
        first += [f"$$ = {self._value_start}"] if self._value_start else []
        return ConvertedAction(self._token, [*first, *self.lines])

    def _name_for_text(self) -> str:
        """`$$` holds the text only until it is given the value."""
        if "yytext" in self.interface.shared:
            return self.interface.shared["yytext"].name
        statements = flow.items_of(self.tree)
        reads = [
            n
            for n, each in enumerate(statements)
            if {"yytext", "yyleng", "ECHO"} & {*names_in(each)}
            and not _returns_first_character(each)
        ]
        writes = [n for n, each in enumerate(statements) if "yylval" in names_in(each)]
        if not reads or not writes:
            return "$$"
        first = statements[writes[0]]
        is_single = isinstance(first, c_ast.Assignment | c_ast.FuncCall)
        struct = self.interface.value_type.struct
        fields = struct.fields if struct else {}
        aggregates = {name for name, field in fields.items() if field.type.is_aggregate}
        is_whole = struct is None or (
            self.interface.has_members
            and not any(
                isinstance(each, c_ast.StructRef)
                and (
                    isinstance(each.name, c_ast.StructRef | c_ast.ArrayRef)
                    or each.field.name in aggregates
                )
                for each in walk(self.tree)
            )
        )
        is_safe = reads[-1] < writes[0] or (reads[-1] == writes[0] and is_single)
        return "$$" if is_safe and is_whole else self.temporary("text")

    def yytext(self) -> Value:
        owner = Variable(self._text, TEXT, is_match=True)
        return Value(self._text, TEXT, owner=owner, is_stored=True)

    def yyleng(self) -> Value:
        is_changed = any(line.startswith(f"{self._text} = ") for line in self.lines)
        return Value("len(@$.text)", INT, is_natural=True) if is_changed else super().yyleng()

    def yylval(self, tag: str | None) -> Value:
        if "yylval" in self.interface.shared:
            return super().yylval(tag)
        own = self.interface.type_of(tag)
        self._members.append(tag)
        self._value_start = own.zero() if own.is_aggregate else self._value_start
        return Value("$$", own, is_stored=True)

    def special(self, node: Node) -> Value | None:
        if isinstance(node, c_ast.Assignment) and names_in(node.lvalue) == ["yylloc"]:
            # sdt keeps places by itself.
            self.effect(node.rvalue)
            return NOTHING
        return super().special(node)

    def special_name(self, node: Node) -> Value | None:
        is_counted = self.interface.counts_lines and "yylineno" not in self.interface.shared
        if node.name == "yylineno" and is_counted and "yylineno" not in flow.changed_in(self.tree):
            return Value("@$.end_line", INT, is_natural=True)
        return Value("@$", PLACE) if node.name == "yylloc" else super().special_name(node)

    def special_call(self, name: str, nodes: list[Node]) -> Value | None:
        if name == "yyless" and nodes and self._text != "$$":
            count = self.keep(self.value(nodes[0]), "count").text
            self.lines += [f"yyless({count})", f"{self._text} = {self._text}[:{count}]"]
            return NOTHING
        return super().special_call(name, nodes)

    def _key(self, node: Node) -> str | None:
        """The token that a return gives, if that is known now."""
        if node is None or getattr(node, "name", None) == "YY_NULL":
            return _END
        node = self._origins[node]
        if is_first_character(node):
            return None if changes_text(self.tree) else OWN_CHARACTER
        if isinstance(node, c_ast.ID) and (key := self.interface.token_called(node.name)):
            return key if self.interface.numbers[key] else _END
        if any(map(called, walk(node))):
            return None
        try:
            number = peek(self, node).constant
        except NotConverted:
            return None
        if number is None or number <= 0:
            return None if number is None else _END
        keys = [key for key, each in self.interface.numbers.items() if each == number]
        return keys[0] if keys else repr(chr(number)) if number < 256 else None

    def leave(self, node: Node, is_last: bool) -> None:
        key = self._key(node)
        if key is not None and has_effect(node):
            self.effect(node)
        if key == _END:
            self.lines.append("yyterminate()")
            return
        if key is None or key != self._token:
            if key in self.interface.numbers:
                self.lines.append(f"set_token({self.interface.spelling(str(key))})")
            else:
                number = "ord(@$.text[0])" if key == OWN_CHARACTER else self.value(node).text
                self.lines.append(f"give_token({number})")
        self._give_value(key)
        self.lines += [] if is_last else ["return"]

    def _give_value(self, key: str | None) -> None:
        """In C, a token whose action sets no value has that of an earlier one."""
        read = self.interface.values_read
        is_character = key == OWN_CHARACTER
        types = [
            own for each, own in read.items() if each == key or (is_character and each[0] == "'")
        ]
        if not self._sets_value and any(own.is_number for own in types):
            self.shared("yylval", types[0])
        tag, variables = self.interface.tags.get(key or ""), self.interface.shared
        if types and self._members and tag and tag not in self._members:
            message = f"{key} is read as <{tag}>, and this sets another member of yylval"
            self.program.assumed[message] = self.parsed.tokens[0].span
        tags = [tag] if key else set(self.interface.tags.values())
        structs = [variables[name] for each in tags if (name := f"yylval.{each}") in variables]
        shared = structs[0] if structs else variables.get("yylval")
        if shared and (structs or types or key is None or self._sets_value):
            self.lines.append(f"$$ = {shared.type.copy(shared.name)}")


def _returns_first_character(statement: Node) -> bool:
    return isinstance(statement, c_ast.Return) and is_first_character(statement.expr)
