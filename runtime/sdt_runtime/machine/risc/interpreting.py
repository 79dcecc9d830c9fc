"""Meanings as Python: for each instruction a function, which gives the index of the next."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from operator import attrgetter
from typing import Any

from sdt_runtime.machine.risc.architecture import Form, Operation
from sdt_runtime.machine.risc.asm_operands import Register
from sdt_runtime.machine.risc.meanings import (
    Applied,
    Assign,
    Choice,
    Constant,
    Effect,
    Given,
    Held,
    If,
    Jump,
    Meanings,
    Temporary,
    Term,
)
from sdt_runtime.words import wrap

Step = Callable[[], int]

_COMPILED: "dict[Form, _Maker]" = {}  # for every run, since a grader makes thousands


def slot_numbers(operation: Operation) -> dict[str, int]:
    return {
        name: value.number if isinstance(value, Register) else wrap(value)
        for name, value in operation.values.items()
    }


class Interpreter:
    """`names` has each view of the registers, and `transfer`, which makes a jump or a call."""

    def __init__(self, machine: object, meanings: Meanings, names: Mapping[str, Any]) -> None:
        self.names = dict(names)
        self._machine = machine
        self._meanings = meanings
        self._makers: dict[Form, Callable[..., Step]] = {}

    def step_for(self, operation: Operation, index: int, address: int) -> Step:
        form = operation.form
        if form not in self._makers:
            if form not in _COMPILED:
                _COMPILED[form] = _Maker(self._meanings[form], operation.values)
            maker = _COMPILED[form]
            exec(maker.code, self.names)  # all of it is from the architecture's tables
            functions = (
                attrgetter(each)(self._machine) if isinstance(each, str) else each
                for each in maker.functions
            )
            self._makers[form] = partial(self.names["make"], *functions)
        return self._makers[form](index, address, *slot_numbers(operation).values())


class _Maker:
    """The code of `make`, which takes the functions, an index, an address and the slots."""

    def __init__(self, effects: list[Effect], slots: Iterable[str]) -> None:
        self.functions: list[Callable[..., Any] | str] = []
        body = [*self._lines(effects, "  "), "  return index + 1"]
        functions = (f"function{number}" for number in range(len(self.functions)))
        parameters = ", ".join([*functions, "index", "pc", *(f"{name}_" for name in slots)])
        lines = [f"def make({parameters}):", " def step():", *body, " return step"]
        self.code = compile("\n".join(lines), "<meaning>", "exec")

    def _lines(self, effects: list[Effect], indent: str) -> Iterator[str]:
        if not effects:
            yield f"{indent}pass"
        for effect in effects:
            match effect:
                case Assign(Held(register, "general") as place, value):
                    yield f"{indent}value = {self._text(value)}"
                    # Register 0 stays zero.
                    yield f"{indent}if {_number(register)}: {self._text(place)} = value"
                case Assign(place, value):
                    yield f"{indent}{self._text(place)} = {self._text(value)}"
                case If(test, then, otherwise):
                    yield f"{indent}if {self._text(test)}:"
                    yield from self._lines(then, indent + " ")
                    yield f"{indent}else:"
                    yield from self._lines(otherwise, indent + " ")
                case Jump(address, link):
                    linked = _number(link.register) if link else 0
                    base = _number(effect.base.register) if effect.base else None
                    yield f"{indent}return transfer(index, {self._text(address)}, {linked}, {base})"
                case Applied():
                    yield f"{indent}{self._text(effect)}"

    def _text(self, term: Term) -> str:
        match term:
            case Constant(value):
                return repr(value)
            case Given(name):
                return name if name == "pc" else f"{name}_"
            case Temporary(name):
                return f"{name}_"
            case Held(register, view):
                return f"{view}[{_number(register)}{' >> 1' if view in ('pair', 'double') else ''}]"
            case Choice(test, then, otherwise):
                return f"({self._text(then)} if {self._text(test)} else {self._text(otherwise)})"
            case Applied(primitive, arguments):
                name = f"function{len(self.functions)}"
                self.functions.append(primitive.python)
                return f"{name}({', '.join(map(self._text, arguments))})"


def _number(register: str | int) -> str:
    return f"{register}_" if isinstance(register, str) else str(register)
