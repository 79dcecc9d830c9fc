"""A Python expression with the type that it has in C."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum

from sdt.importing.c.c_parsing import Node
from sdt.importing.c.c_types import ANY, INT, TEXT, Type, Variable


class Binding(IntEnum):
    """How tightly Python holds an expression together."""

    CHOICE = 1
    OR = 2
    AND = 3
    NOT = 4
    COMPARISON = 5
    BIT_OR = 6
    BIT_XOR = 7
    BIT_AND = 8
    SHIFT = 9
    SUM = 10
    PRODUCT = 11
    SIGN = 12
    ATOM = 13


@dataclass(frozen=True)
class Value:
    text: str
    type: Type
    binding: Binding = Binding.ATOM
    constant: int | None = None
    is_truth: bool = False  # a Python bool, where C has 0 or 1
    is_natural: bool = False  # known not to be negative
    character: str | None = None  # the same as a str, for a char
    literal: str | None = None  # what a string constant holds
    owner: Variable | None = None  # the variable or field in which it is kept
    is_stored: bool = False  # it can be assigned to
    is_borrowed: bool = False  # text that lies in some variable's buffer
    allocation: Node = None  # the call of malloc, until it is known what that is for

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    @property
    def atom(self) -> str:
        return self.within(Binding.ATOM)

    @property
    def is_null(self) -> bool:
        return self.text == "None" or self.constant == 0

    def typed(self, type: Type) -> "Value":
        return replace(self, type=type)


NULL = Value("None", ANY)


def integer(number: int, type: Type = INT) -> Value:
    binding = Binding.SIGN if number < 0 else Binding.ATOM
    return Value(str(number), type, binding, number, is_natural=number >= 0)


def truth(text: str, binding: Binding = Binding.COMPARISON) -> Value:
    return Value(text, INT, binding, is_truth=True, is_natural=True)


def quoted(text: str) -> str:
    escaped = "".join(c if c.isprintable() and c != "\\" else ascii(c)[1:-1] for c in text)
    if '"' in text and "'" not in text:
        return f"'{escaped}'"
    return '"' + escaped.replace('"', '\\"') + '"'


def string(text: str) -> Value:
    return Value(quoted(text), TEXT, literal=text)


def condition(value: Value) -> Value:
    """An empty str or list is false in Python, and a pointer to one is true in C."""
    if value.type.is_address and not value.type.is_object:
        return truth(f"{value.within(Binding.BIT_OR)} is not None")
    return value


def negated(value: Value) -> Value:
    value = condition(value)
    if value.binding == Binding.COMPARISON:
        for one, other in (
            (" is not ", " is "),
            (" is ", " is not "),
            (" == ", " != "),
            (" != ", " == "),
        ):
            if len(re.findall(r" (?:is|in|[=!<>]=?) ", value.text)) == value.text.count(one) == 1:
                return truth(value.text.replace(one, other))
    return truth(f"not {value.within(Binding.NOT)}", Binding.NOT)


def is_simple(text: str) -> bool:
    """Whether it can be written twice: it calls nothing that may have an effect."""
    return not re.search(
        r"[\w\])]\(", re.sub(r"\b(len|ord|chr|int|char_at|c_div|c_mod)\(", "", text)
    )
