"""C's types, and what holds a value of each in Python.

A `char *` or an array of `char` is a str, a struct or a pointer to one is an object, and any other
array or pointer is a list.
"""

from dataclasses import dataclass, field
from typing import Literal

from sdt.importing.c.c_parsing import NotConverted

Kind = Literal["integer", "real", "pointer", "array", "struct", "function", "void", "file", "place"]


@dataclass(eq=False)
class Struct:
    name: str
    is_union: bool
    fields: dict[str, "Variable"] = field(default_factory=dict)


@dataclass(frozen=True)
class Type:
    kind: Kind
    size: int = 8
    is_unsigned: bool = False
    inner: "Type | None" = None  # what it points to, holds or returns
    length: int | None = None
    length_text: str = ""
    struct: Struct | None = None
    parameters: tuple["Variable", ...] | None = None
    takes_more: bool = False

    @property
    def target(self) -> "Type":
        if self.inner is None:
            raise NotConverted("a value used as a pointer")
        return self.inner

    @property
    def is_number(self) -> bool:
        return self.kind in ("integer", "real")

    @property
    def is_address(self) -> bool:
        return self.kind in ("pointer", "array")

    @property
    def is_text(self) -> bool:
        return self.is_address and self.target.kind == "integer" and self.target.size == 1

    @property
    def is_object(self) -> bool:
        return self.kind == "pointer" and self.target.kind in (
            "struct",
            "file",
            "function",
            "place",
        )

    @property
    def is_list(self) -> bool:
        is_other = self.is_text or self.is_object
        return self.is_address and not is_other and self.target.kind != "void"

    @property
    def is_aggregate(self) -> bool:
        """Whether it lies inside its owner, and so is copied with it."""
        return self.kind == "struct" or (self.is_list and self.length is not None)

    @property
    def bytes(self) -> int:
        if self.struct:
            sizes = [each.type.bytes for each in self.struct.fields.values()] or [1]
            return max(sizes) if self.struct.is_union else sum(sizes)
        return self.size if self.length is None else self.length * self.target.bytes

    def zero(self) -> str:
        if self.struct:
            return f"{self.struct.name}()"
        if self.kind == "array" and self.is_text:
            return '""'
        if self.length_text:
            return self.target.zeros(self.length_text)
        return {"integer": "0", "real": "0.0"}.get(self.kind, "None")

    def zeros(self, count: str) -> str:
        if self.is_aggregate:
            return f"[{self.zero()} for _ in range({count})]"
        return f"[{self.zero()}] * {f'({count})' if ' ' in count else count}"

    def copy(self, text: str) -> str:
        if self.struct:
            return f"{text}.copy()"
        if self.is_aggregate and self.target.is_aggregate:
            return f"[{self.target.copy('each')} for each in {text}]"
        return f"{text}[:]" if self.is_aggregate else text


@dataclass(eq=False)
class Variable:
    """Also a field, a function or a constant. The flags are learnt from how it is used."""

    name: str
    type: Type
    is_global: bool = False
    is_parameter: bool = False
    constant: int | None = None
    is_constant: bool = False
    is_defined: bool = True
    is_match: bool = False  # it is yytext
    is_boxed: bool = False  # its address is taken, so it is kept in a list of one
    is_buffer: bool = False  # characters are stored in it singly, so it may hold a NUL
    is_alias: bool = False  # it may point into another variable's text
    is_indexed: bool = False  # it points to several structs
    sources: set["Variable | None"] = field(default_factory=set)  # the buffers that it is set to
    buffer: "Variable | None" = None  # it is kept as an index into this


BOOL = Type("integer", 0, is_unsigned=True)
CHAR = Type("integer", 1)
INT = Type("integer", 4)
LONG = Type("integer", 8)
SIZE = Type("integer", 8, is_unsigned=True)
FLOAT = Type("real", 4)
DOUBLE = Type("real", 8)
VOID = Type("void", 1)
PLACE = Type("place")


def pointer_to(target: Type) -> Type:
    return Type("pointer", inner=target)


TEXT = pointer_to(CHAR)
ANY = pointer_to(VOID)
FILE = pointer_to(Type("file"))
STANDARD_TYPES = {
    "FILE": FILE.target,
    "bool": BOOL,
    "size_t": SIZE,
    "ssize_t": LONG,
    "va_list": ANY,
    "YYLTYPE": PLACE,
    "YY_BUFFER_STATE": ANY,
    "uint": Type("integer", 4, is_unsigned=True),
    **{f"int{8 * size}_t": Type("integer", size) for size in (1, 2, 4, 8)},
    **{f"uint{8 * size}_t": Type("integer", size, is_unsigned=True) for size in (1, 2, 4, 8)},
}


def basic_type(words: list[str]) -> Type:
    for word, found in ("void", VOID), ("double", DOUBLE), ("float", FLOAT), ("_Bool", BOOL):
        if word in words:
            return found
    size = 1 if "char" in words else 2 if "short" in words else 8 if "long" in words else 4
    return Type("integer", size, "unsigned" in words)


def common_type(left: Type, right: Type = INT) -> Type:
    """C's usual arithmetic conversions."""
    if not (left.is_number and right.is_number):
        raise NotConverted("pointer arithmetic")
    return max(left, right, INT, key=lambda t: (t.kind == "real", t.size, t.is_unsigned))
