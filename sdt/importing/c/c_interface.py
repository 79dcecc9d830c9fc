"""What the C of a parser and a scanner can refer to: tokens, the types of values, and modes."""

import re
from dataclasses import dataclass, field

from sdt.generator.reading import c_code
from sdt.generator.reading.written import WrittenGrammar
from sdt.importing.c.c_parsing import Node, NotConverted
from sdt.importing.c.c_types import INT, Type, Variable
from sdt.importing.symbol_names import Names
from sdt_runtime.parsing.tables import FIRST_TOKEN

_DECLARATION = re.compile(
    rf"{c_code.COMMENT}|(?P<directive>%[\w-]+)|<(?P<tag>[^<>\n]*)>"
    rf"|(?P<number>0[xX][0-9a-fA-F]+|\d+)|(?P<symbol>[A-Za-z_.][\w.-]*|{c_code.QUOTED})"
)
_LISTS_SYMBOLS = (
    "%token",
    "%term",
    "%type",
    "%nterm",
    "%left",
    "%right",
    "%nonassoc",
    "%precedence",
)
_FIRST_NUMBER = 258
# A token's spelling is settled only once the scanner is converted, so its key stands in for it.
_SPELLING = re.compile("\0([^\0]*)\0")


@dataclass
class Interface:
    names: Names
    prefix: str = ""
    tags: dict[str, str] = field(default_factory=dict)  # by a symbol's name
    numbers: dict[str, int] = field(default_factory=dict)  # by a token's key
    modes: dict[str, str] = field(default_factory=dict)
    functions: dict[str, Node] = field(default_factory=dict)  # their definitions
    value_type: Type = INT
    member_names: dict[str, str] = field(
        default_factory=dict
    )  # under `%define api.value.type union`
    values_read: dict[str, Type] = field(default_factory=dict)  # by a symbol's key
    counts_lines: bool = False
    # Lex's variables that more than its actions use, so that every token has to set them.
    shared: dict[str, Variable] = field(default_factory=dict)
    yyerror: Node = None  # its definition, if it does more than say the message
    after_parsing: str = ""  # the call that does what main did after yyparse; {} is its result

    def type_of(self, tag: str | None) -> Type:
        if tag is None:
            return self.value_type
        struct, tag = self.value_type.struct, self.member_names.get(tag, tag)
        if struct is None or tag not in struct.fields:
            raise NotConverted(f"a value of the type <{tag}>")
        return struct.fields[tag].type

    @property
    def has_members(self) -> bool:
        """If so, a value is just the member that is in use."""
        struct = self.value_type.struct
        return bool(self.tags or (struct and struct.is_union))

    def token_called(self, name: str) -> str | None:
        key = name.removeprefix(self.prefix)
        return key if key in self.numbers else None

    def spelling(self, key: str) -> str:
        return f"\0{key}\0"

    def spelt(self, text: str) -> str:
        def spelling(match: re.Match[str]) -> str:
            name = self.names.spelt(match[1])
            return name if name[0] in "'\"" else f'"{name}"'

        return _SPELLING.sub(spelling, text)


def read_interface(written: WrittenGrammar, names: Names) -> Interface:
    assert written.yacc is not None
    interface = Interface(names, written.yacc.token_prefix)
    text = written.source.text[: written.rules[0].name.span.start]
    for span in [*written.yacc.c_code, *written.yacc.c_declarations]:
        if span.start < len(text) and not span.text.startswith(_LISTS_SYMBOLS):
            text = text[: span.start] + "%code".ljust(len(span.text)) + text[span.end :]
    given: dict[str, int] = {}
    directive, tag, symbol = "", None, ""
    for match in _DECLARATION.finditer(text.rpartition("%%")[0]):
        if match["directive"]:
            directive, tag = match["directive"], None
        elif match["tag"] is not None:
            tag = match["tag"].strip()
        elif match["number"] and directive in _LISTS_SYMBOLS:
            given[symbol] = int(match["number"], 16 if "x" in match["number"].lower() else 10)
        elif match["symbol"] and directive in _LISTS_SYMBOLS:
            symbol = match["symbol"]
            if tag and symbol in names.grammar.by_name:
                interface.tags[names.grammar.by_name[symbol].name] = tag
    number = max([_FIRST_NUMBER - 1, *given.values()])
    tokens = [
        name for name, each in names.grammar.token_names.items() if each.number >= FIRST_TOKEN
    ]
    order = {
        word: n
        for n, word in reversed(
            [*enumerate(re.findall(r"[\w.]+", re.sub(c_code.COMMENT, "", text)))]
        )
    }
    for name in sorted(
        filter(str.isidentifier, tokens), key=lambda name: order.get(name, len(text))
    ):
        number += name not in given
        interface.numbers[name] = given.get(name, number)
    interface.numbers |= dict.fromkeys(written.yacc.end_names, 0)
    interface.numbers |= {key: ord(own) for key, own in names.texts.items() if len(own) == 1}
    return interface
