"""What P-code and three-address code need in order to run arrays, records and parameters."""

import re
from typing import NamedTuple

from sdt_runtime.text.diagnostics import quoted
from sdt_runtime.text.listings import BadLine

NAME = r"(?:[^\W\d]|\$)[\w$.]*+"
MEASURE = rf"elem_size\s*\(\s*({NAME})\s*\)|field_offset\s*\(\s*(\*?{NAME})\s*,\s*({NAME})\s*\)"
DIRECTIVES = ("var", "par", "rec")
LARGEST_VARIABLE = 1 << 27

_MEASURE = re.compile(MEASURE)
_COUNT = r"[1-9][0-9]{0,8}"
_FORMS = {
    "var": (
        re.compile(rf"{NAME}(?:(?: {NAME})*+|(?: {_COUNT}){{1,2}})"),
        "`var x y`, `var a 10` for ten elements, or `var a 10 3` if each has three cells",
    ),
    "par": (re.compile(rf"(?:{NAME}(?: {NAME})*+)?"), "`par x y`"),
    "rec": (
        re.compile(rf"\*?{NAME}(?: {NAME}(?::{_COUNT})?)++"),
        "`rec x i j:3` for a field of one cell and one of three, or `rec *p i j` for a pointer",
    ),
}


class Measure(NamedTuple):
    """A constant that the declarations give: an element's size, or with a field its offset."""

    variable: str
    field: str | None = None

    def __str__(self) -> str:
        if self.field is None:
            return f"elem_size({self.variable})"
        return f"field_offset({self.variable},{self.field})"


def read_measure(text: str) -> Measure | None:
    found = _MEASURE.fullmatch(text)
    return found and Measure(found[1] or found[2], found[3])


class Declaration(NamedTuple):
    directive: str
    words: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join([self.directive, *self.words])

    @property
    def names(self) -> tuple[str, ...]:
        if self.directive == "rec" or (self.words and self.words[-1].isdigit()):
            return self.words[:1]
        return self.words


def read_declaration(directive: str, rest: str) -> Declaration:
    words = tuple(rest.replace(",", " ").split())
    form, usage = _FORMS[directive]
    if not form.fullmatch(" ".join(words)):
        raise BadLine(f"{directive} cannot take {quoted(rest)}; write {usage}")
    return Declaration(directive, words)


class Shape(NamedTuple):
    length: int = 1
    element: int = 1

    @property
    def size(self) -> int:
        return self.length * self.element


class Scope:
    """What the main program or one function declares."""

    def __init__(self) -> None:
        self.parameters: list[str] | None = None
        self.variables: dict[str, Shape] = {}
        self.records: dict[str, dict[str, int]] = {}
        self._with_var: set[str] = set()

    def declare(self, declaration: Declaration) -> None:
        directive, words = declaration
        if directive == "rec":
            self._declare_record(words[0], words[1:])
            return
        if directive == "par":
            self.parameters = [*(self.parameters or ()), *words]
        shape = Shape(*map(int, words[len(declaration.names) :]))
        for name in declaration.names:
            if name in self._with_var:
                raise BadLine(f"{name} is declared twice")
            self._with_var.add(name)
            self._reserve(name, shape)

    def _declare_record(self, name: str, fields: tuple[str, ...]) -> None:
        if name in self.records:
            raise BadLine(f"the fields of {name} are declared twice")
        offsets, size = self.records.setdefault(name, {}), 0
        for field, _, cells in (each.partition(":") for each in fields):
            if field in offsets:
                raise BadLine(f"{name} has two fields called {field}")
            offsets[field] = size
            size += int(cells or 1)
        if name not in self.variables and not name.startswith("*"):
            self._reserve(name, Shape(1, size))

    def _reserve(self, name: str, shape: Shape) -> None:
        if shape.size > LARGEST_VARIABLE:
            raise BadLine(f"{name} has {shape.size:,} cells; the most is {LARGEST_VARIABLE:,}")
        self.variables[name] = shape
